"""Tidy tables of the fit: its likelihood, its errors, and how it meets the indices."""

import numpy as np
import pandas as pd

from shigen.age_structured import history
from shigen.assessment import MOST_DRAWS, draws_table
from shigen.numerics.statistics import autocorrelation
from shigen.sections.sam.estimates import Estimate, Fitted
from shigen.sections.sam.model.quantities import TOTALS
from shigen.sections.sam.parameters import Z


def likelihood(own: Fitted) -> pd.DataFrame:
    fit = own.fit
    row = {
        "log_likelihood": -fit.objective,
        "aic": 2 * fit.objective + 2 * len(fit.labels),
        "parameters": len(fit.labels),
        "states": len(fit.mode.u),
        "observations": int(fit.data["catch_used"].sum() + fit.data["index_used"].sum()),
        "distance_to_maximum": fit.verdict.distance,
        "bias_corrected": own.inputs.settings.bias_correction,
    }
    return pd.DataFrame([row])


def intervals(own: Fitted) -> pd.DataFrame:
    """Return the yearly totals with their standard errors and intervals.

    An interval is symmetric in the logarithm, about the likeliest value.
    """
    found = own.fit.estimate(own.quantities.totals)
    corrected = own.inputs.settings.bias_correction
    spread = np.exp(Z * found.se / found.value)
    columns = {
        "quantity": np.tile(TOTALS, len(own.inputs.years)),
        "year": np.repeat(own.inputs.years, len(TOTALS)),
        "estimate": own.fit.corrected(own.quantities.totals) if corrected else found.value,
        "likeliest": found.value,
        "se": found.se,
        "lower": found.value / spread,
        "upper": found.value * spread,
    }
    return pd.DataFrame(columns)


def errors_at_age(own: Fitted) -> pd.DataFrame:
    """Return the standard errors of ln N and ln F."""
    found = own.fit.estimate(own.quantities.at_age)
    numbers, f = np.split(own.quantities.by_year(found.se / found.value), 2)
    errors = {"log_numbers_se": numbers.ravel("F"), "log_f_se": f.ravel("F")}
    return own.at_age[["year", "age"]].assign(**errors)


def draws(own: Fitted) -> pd.DataFrame:
    """Draw the parameters and states together, and return N and F."""
    _, states = own.fit.draws(MOST_DRAWS, np.random.default_rng(own.inputs.stock.settings.seed))
    numbers, f = (np.exp(states[name]).transpose(0, 2, 1) for name in ("log_n", "log_f"))
    f = np.concatenate([f, own.setup.oldest_f_ratio * f[..., -1:]], axis=-1)
    return draws_table(own.inputs.years, own.inputs.stock.ages, numbers, f)


def index_values(own: Estimate) -> pd.DataFrame:
    """Return each index's values by year and, if it was fitted here, its fit and residuals."""
    parts = history.observed_indices(own.inputs, own.inputs.tracks)
    if isinstance(own, Fitted):
        fitted, tracked = own.quantities.part(own.fit, "indices"), own.quantities.tracked(own.fit)
        for k, part in enumerate(parts):
            at = k, part["year"].to_numpy() - own.inputs.years[0]
            part["tracked"], part["fitted"] = tracked[at], np.exp(fitted.expected[at])
            part["residual"] = (fitted.value - fitted.expected)[at]
            part["standardised"], part["q_period"] = fitted.standardised[at], 1
    return history.stacked_indices(parts)


def index_parameters(own: Fitted) -> pd.DataFrame:
    """Return q, b and sigma of each index."""
    values, rows = index_values(own), []
    log_b, log_sigma = (
        getattr(own.setup, name).logs(own.fit.parameters[f"log_{name}"]).full().ravel()
        for name in ("exponent", "sigma_index")
    )
    log_q = own.fit.value(own.quantities.parameters)  # they come first
    for k, (name, part) in enumerate(values.groupby("index", sort=False)):
        rows.append(
            {
                "index": name,
                "q": np.exp(log_q[k]),
                "b": np.exp(log_b[k]),
                "sigma": np.exp(log_sigma[k]),
                "label": part["label"].iloc[0],
                "tracks": part["tracks"].iloc[0],
                "first_year": part["year"].min(),
                "last_year": part["year"].max(),
                "b_estimated": own.inputs.indices[str(name)].exponent == "estimate",
                "weight": 1,
                "n": len(part),
                "autocorrelation": float(autocorrelation(part["residual"].to_numpy())),
            }
        )
    return pd.DataFrame(rows)
