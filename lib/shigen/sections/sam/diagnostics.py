"""Diagnostics that refit the model, as tidy tables."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from shigen.age_structured import diagnostics as shared
from shigen.age_structured.diagnostics import COLUMNS, QUANTITIES, Diagnostic
from shigen.numerics import laplace, refits
from shigen.sections.sam.estimates import Fitted
from shigen.sections.sam.model import fitting

SAME_MAXIMUM = 0.01  # in log-likelihood


def retrospective(own: Fitted) -> Diagnostic:
    """Refit without the last years, one more at a time.

    The summary holds Mohn's rho, and `forecast_rho`: the same a year after each peel's last catch.
    """
    options, last = own.inputs.settings.retrospective, own.inputs.last_year
    peel = partial(fitting.peel, own.setup, own.fit, hold_exponents=options.hold_exponents)
    peels = refits.peel(options.peels, peel)
    paths = _paths(own, "peel", {0: own.fit, **peels.fits})
    values = paths.set_index(["peel", "year"])

    def errors(ahead: int) -> pd.DataFrame:
        peeled = values.loc[[(n, last - n + ahead) for n in peels.fits]]
        full = values.loc[[(0, last - n + ahead) for n in peels.fits]]
        pairs = {q: (peeled[c].to_numpy(), full[c].to_numpy()) for q, c in COLUMNS.items()}
        return shared.peel_errors(pairs, peels.fits)

    mohn = shared.mohn_table(errors(0), oldest_f=False)
    mohn["forecast_rho"] = errors(1)[list(QUANTITIES)].mean().to_numpy()
    fitted = paths[paths["year"] <= last - paths["peel"]].reset_index(drop=True)
    return Diagnostic.of("retrospective", peels, fitted, mohn)


def m_sensitivity(own: Fitted) -> Diagnostic:
    """Refit with M multiplied by each of `sam.m_factors`. The summary compares the last year."""
    factors = sorted(set(own.inputs.settings.m_factors) - {1})
    runs = refits.refit_each(factors, partial(fitting.with_mortality, own.setup, own.fit))
    paths = _paths(own, "m_factor", {1.0: own.fit, **runs.fits})
    return Diagnostic.of("m_sensitivity", runs, paths, shared.last_year_ratios(own.inputs, paths))


def leave_one_out(own: Fitted) -> Diagnostic:
    """Refit without each index in turn, if there are several. The summary has the last year."""
    inputs, names = own.inputs, list(own.inputs.indices)
    cases = names if len(names) > 1 else []
    runs = refits.refit_each(cases, lambda name: fitting.without_index(own.fit, names.index(name)))
    paths = _paths(own, "index", {"": own.fit, **runs.fits})
    paths.insert(
        1, "label", paths["index"].map({"": ""} | {n: inputs.index_label(n) for n in names})
    )
    return Diagnostic.of("leave_one_out", runs, paths, shared.last_year_ratios(inputs, paths))


def restarts(own: Fitted) -> pd.DataFrame:
    """Return where the search from each start ended, and its last SSB over the estimate's."""
    count = max(own.inputs.settings.restarts + 1, own.start)
    search = partial(fitting.from_start, own.setup, own.fit.model, own.inputs.stock.settings.seed)
    runs = refits.refit_each(
        range(1, count + 1), lambda n: own.fit if n == own.start else search(n)
    )
    fits = [runs.fits.get(n) for n in range(1, count + 1)]

    def last_ssb(fit: laplace.Fit) -> float:
        numbers = np.exp(fit.states["log_n"])
        ssb = (numbers * own.setup.weight * own.setup.maturity).sum(axis=0)
        return float(ssb[own.setup.fished_years - 1])

    table = pd.DataFrame(
        {
            "start": np.arange(count) + 1,
            "converged": [fit is not None for fit in fits],
            "log_likelihood": [-fit.objective if fit else np.nan for fit in fits],
            "ssb_ratio": [last_ssb(fit) / last_ssb(own.fit) if fit else np.nan for fit in fits],
        }
    )
    gain = table["log_likelihood"] + own.fit.objective
    return table.assign(gain=gain, at_estimate=gain.abs() < SAME_MAXIMUM)


def _paths(own: Fitted, case_column: str, fits: Mapping[Any, laplace.Fit]) -> pd.DataFrame:
    """Return each fit's totals in the years with a catch. F is summed below the oldest age."""
    s, parts = own.setup, []
    for case, fit in fits.items():
        numbers, f = own.quantities.numbers_and_f(
            fit, corrected=own.inputs.settings.bias_correction
        )
        columns = {
            "year": own.inputs.years,
            "biomass_t": (numbers * s.weight).sum(axis=0),
            "ssb_t": (numbers * s.weight * s.maturity).sum(axis=0),
            "recruits": numbers[0],
            "f": f[:-1].sum(axis=0),
            "numbers": numbers.sum(axis=0),
        }
        parts.append(pd.DataFrame({case_column: case, **columns})[: s.fished_years])
    return pd.concat(parts, ignore_index=True)
