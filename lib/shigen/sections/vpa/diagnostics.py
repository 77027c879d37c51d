"""Diagnostics that refit the model, as tidy tables."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shigen.age_structured.diagnostics import (
    COLUMNS,
    QUANTITIES,
    Diagnostic,
    last_year_ratios,
    mohn_table,
    peel_errors,
)
from shigen.assessment import draws_table
from shigen.messages import msg
from shigen.numerics.statistics import quantile_error
from shigen.sections.vpa.estimates import Estimate
from shigen.sections.vpa.fits import tuned_fit
from shigen.sections.vpa.model import bootstrap as resampling
from shigen.sections.vpa.model import refits
from shigen.sections.vpa.model.fishery import totals
from shigen.sections.vpa.model.fit import Fit

COVERAGE = 0.95
_ERRORS = {
    "normal": resampling.normal_errors,
    "resample": resampling.resampled_errors,
    "smoothed": resampling.smoothed_errors,
}


def retrospective(estimate: Estimate) -> Diagnostic:
    """Refit without the last years, one more at a time. The summary holds Mohn's rho."""
    if estimate.fit is None:
        return Diagnostic("retrospective")
    options = estimate.inputs.settings.retrospective
    peels = refits.retrospective(estimate.fit, options.peels, hold_exponents=options.hold_exponents)
    pairs = refits.revisions(estimate.fit, peels, oldest_f=options.oldest_f)
    errors = peel_errors(pairs, peels.fits)
    mohn = mohn_table(errors, oldest_f=options.oldest_f)
    paths = _paths(estimate, "peel", {0: estimate.fit, **peels.fits})
    # Only errors upwards count: the others are harmless, and have no limit on this scale.
    spread = np.sqrt((np.log1p(errors["survivors"].clip(lower=0)) ** 2).mean())
    return replace(Diagnostic.of("retrospective", peels, paths, mohn), survivors_sd=spread)


def m_sensitivity(estimate: Estimate) -> Diagnostic:
    """Refit with M multiplied by each of `vpa.m_factors`. The summary compares the last year."""
    if estimate.fit is None:
        return Diagnostic("m_sensitivity")
    factors = sorted(set(estimate.inputs.settings.m_factors) - {1})
    runs = refits.vary_natural_mortality(estimate.fit, factors)
    paths = _paths(estimate, "m_factor", {1.0: estimate.fit, **runs.fits})
    return Diagnostic.of("m_sensitivity", runs, paths, last_year_ratios(estimate.inputs, paths))


def leave_one_out(estimate: Estimate) -> Diagnostic:
    """Refit without each index in turn. The summary compares the last year."""
    if not estimate.tuned:
        return Diagnostic("leave_one_out")
    fit = tuned_fit(estimate)
    runs = refits.leave_one_index_out(fit)
    paths = _paths(estimate, "index", {"": fit, **runs.fits})
    labels = {"": "", **{name: estimate.inputs.index_label(name) for name in runs.fits}}
    paths.insert(1, "label", paths["index"].map(labels))
    return Diagnostic.of("leave_one_out", runs, paths, last_year_ratios(estimate.inputs, paths))


def bootstrap(estimate: Estimate) -> Diagnostic:
    """Refit to simulated indices, for 95% intervals. The summary has the last year's F by age."""
    if not estimate.tuned:
        return Diagnostic("bootstrap")
    fit, inputs, fishery = tuned_fit(estimate), estimate.inputs, estimate.fishery
    replicates = inputs.settings.replicates
    draws = resampling.bootstrap(fit, replicates, _ERRORS[inputs.settings.bootstrap])
    failures = {str(n): msg("it did not converge, or F ran to its bound") for n in draws.failed}
    if len(failures) == replicates:
        return Diagnostic("bootstrap", attempts=replicates, failures=failures)

    oldest_f = inputs.settings.retrospective.oldest_f
    point = totals(fishery, fit.cohorts, oldest_f=oldest_f)
    drawn = totals(fishery, draws.cohorts, oldest_f=oldest_f)
    parts = [
        pd.DataFrame({"quantity": q, "year": inputs.years, **_interval(point[q], drawn[q])})
        for q in QUANTITIES
    ]
    by_year = pd.concat(parts, ignore_index=True)
    by_year = by_year[(by_year["quantity"] != "f") | (by_year["year"] <= inputs.last_year)]
    ages = slice(fishery.last_oldest + 1)
    f = _interval(fit.cohorts.f[fishery.last, ages], draws.cohorts.f[:, fishery.last, ages])
    terminal = pd.DataFrame({"age": inputs.stock.ages[ages], **f})
    survivors = np.log(drawn["survivors"][:, fishery.last] / point["survivors"][fishery.last])
    # Refits run away on one side, towards no F or no survivors. The other side holds the error.
    spread = np.diff(np.quantile(survivors, [0.16, 0.5, 0.84])).min()
    states = draws_table(inputs.years, inputs.stock.ages, draws.cohorts.numbers, draws.cohorts.f)
    return Diagnostic("bootstrap", by_year, terminal, replicates, failures, spread, states)


def summed_ages(estimate: Estimate) -> int:
    """Count the ages whose F the diagnostics sum, or return 0 if that changes over the years."""
    counts = set(estimate.at_age.groupby("year").size())
    oldest_f = estimate.inputs.settings.retrospective.oldest_f
    return int(counts.pop()) - (not oldest_f) if len(counts) == 1 else 0


def _paths(estimate: Estimate, case_column: str, fits: Mapping[Any, Fit]) -> pd.DataFrame:
    oldest_f, parts = estimate.inputs.settings.retrospective.oldest_f, []
    for case, fit in fits.items():
        fishery = fit.model.fishery
        sums = totals(fishery, fit.cohorts, oldest_f=oldest_f)
        columns = {COLUMNS[name]: sums[name][: fishery.last + 1] for name in COLUMNS}
        years = estimate.inputs.years[: fishery.last + 1]
        parts.append(pd.DataFrame({case_column: case, "year": years, **columns}))
    return pd.concat(parts, ignore_index=True)


def _interval(point: np.ndarray, draws: np.ndarray) -> dict[str, np.ndarray]:
    """Return percentiles, with their Monte Carlo errors from the neighbouring order statistics."""
    columns = {"estimate": point, "median": np.median(draws, axis=0)}
    for name, level in (("lower", (1 - COVERAGE) / 2), ("upper", (1 + COVERAGE) / 2)):
        columns[name] = np.quantile(draws, level, axis=0)
        columns[f"{name}_se"] = quantile_error(draws, level)
    return columns
