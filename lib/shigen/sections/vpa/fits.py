"""Tidy tables of how the estimate fits its indices, and of how it was found."""

from functools import partial

import numpy as np
import pandas as pd

from shigen.age_structured import history
from shigen.messages import msg
from shigen.numerics.statistics import autocorrelation
from shigen.results.trends import ssb_change_per_year
from shigen.sections.vpa import words
from shigen.sections.vpa.estimates import Estimate
from shigen.sections.vpa.model.criteria import Likelihood
from shigen.sections.vpa.model.fit import Fit
from shigen.sections.vpa.model.indices import tracked


def index_values(estimate: Estimate) -> pd.DataFrame:
    """Return each index's values by year and, if tuned, its fitted values and log residuals."""
    parts = history.observed_indices(estimate.inputs, partial(words.tracks, estimate.inputs))
    if fit := estimate.fit:
        for part, index, fitted in zip(parts, fit.model.indices, fit.index_fits, strict=True):
            with np.errstate(invalid="ignore"):  # the extra year has no selectivity
                part["tracked"] = tracked(index, estimate.fishery, fit.cohorts)[index.rows]
            part["fitted"] = np.exp(fitted.log_fitted)
            part["residual"] = np.log(part["observed"]) - fitted.log_fitted
            part["standardised"] = part["residual"] / part["residual"].std()
            part["q_period"] = index.periods + 1
    return history.stacked_indices(parts)


def index_parameters(estimate: Estimate) -> pd.DataFrame:
    """Return q, b, sigma and the residuals' autocorrelation: a row per index and q period."""
    fit, inputs, rows = tuned_fit(estimate), estimate.inputs, []
    for index, fitted, sigma in zip(fit.model.indices, fit.index_fits, fit.sigmas, strict=True):
        years = np.array(inputs.years)[index.rows]
        for period in np.unique(index.periods):
            within = index.periods == period
            rows.append(
                {
                    "index": index.name,
                    "q": np.exp(fitted.log_q[within][0]),
                    "b": fitted.exponent[0],
                    "sigma": sigma,
                    "label": inputs.index_label(index.name),
                    "tracks": words.tracks(inputs, index.name),
                    "first_year": years[within][0],
                    "last_year": years[within][-1],
                    "b_estimated": index.exponent is None,
                    "weight": index.weight,
                    "n": len(years),
                    "rss": fitted.squares,
                    "autocorrelation": float(autocorrelation(fitted.residuals)),
                    "autocorrelation_limit": 1.96 / np.sqrt(len(years)),
                }
            )
    return pd.DataFrame(rows)


def restarts(estimate: Estimate) -> pd.DataFrame:
    """Return where the search from each starting value ended.

    `shortfall` is how far its objective is from the best, in units of log-likelihood.
    """
    fit = tuned_fit(estimate)
    assert fit.searches is not None
    values = fit.searches.value
    if isinstance(fit.model.criterion, Likelihood):
        shortfall = (values - values.min()) / (1 - fit.model.ridge.weight)
    else:
        count = sum(len(index.rows) for index in fit.model.indices if index.weight > 0)
        shortfall = count / 2 * np.log(values / values.min())
    table = pd.DataFrame(
        {
            "start": np.arange(len(values)) + 1,
            "objective": values,
            "shortfall": shortfall,
            "converged": fit.searches.converged,
            "at_estimate": fit.starts_agreeing,
        }
    )
    for age, log_f in zip(fit.model.unknown_ages, fit.searches.x.T, strict=True):
        table["f" if age is None else f"f_{estimate.inputs.stock.ages[age]}"] = np.exp(log_f)
    return table


def summary(estimate: Estimate) -> pd.DataFrame:
    """Return single figures by name: the SSB trend, and the objective and its parts if tuned."""
    trend = ssb_change_per_year(estimate.by_year.query("has_catch"))
    figures = {"ssb_change_per_year": trend, "implied_catch_error": _catch_error(estimate)}
    if estimate.tuned:
        fit = tuned_fit(estimate)
        figures |= {
            "objective": fit.objective,
            "misfit": fit.misfit,
            "penalty": fit.penalty,
            "log_likelihood": fit.log_likelihood,
            "largest_gradient": fit.gradient,
            "unknowns": len(fit.unknowns),
            "lambda": fit.model.ridge.weight,
            "eta": np.nan if fit.model.ridge.eta is None else fit.model.ridge.eta,
        }
    return pd.DataFrame({"name": list(figures), "value": list(figures.values())})


def summary_values(estimate: Estimate) -> dict[str, float]:
    table = summary(estimate)
    return dict(zip(table["name"], table["value"], strict=True))


def tuned_fit(estimate: Estimate) -> Fit:
    if estimate.fit is None or not estimate.tuned:
        raise ValueError(msg("this needs an estimate that is tuned to indices"))
    return estimate.fit


def _catch_error(estimate: Estimate) -> float:
    """Return the largest relative gap between the catch and what N and F imply.

    Imported tables are often rounded, so they are judged on each year's catch in weight. A fit
    can miss only at the oldest age.
    """
    table = estimate.at_age.query("has_catch")
    if estimate.fit is None:
        catches = table[["implied_catch_numbers", "catch_numbers"]]
        table = catches.mul(table["catch_weight"], axis="index").groupby(table["year"]).sum()
    else:
        table = table.groupby("year").last()
    table = table[table["catch_numbers"] > 0]
    errors = (table["implied_catch_numbers"] / table["catch_numbers"] - 1).abs()
    return float(np.max(errors.to_numpy(), initial=0))
