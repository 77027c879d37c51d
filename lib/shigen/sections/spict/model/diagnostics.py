"""One-step-ahead residuals and their tests, the retrospective analysis and the hindcast."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from shigen.numerics import laplace, refits
from shigen.numerics.arrays import Floats
from shigen.numerics.refits import Refits
from shigen.sections.spict.model.fit import Fitted, refit
from shigen.sections.spict.model.grid import CATCH, TINY

TESTS = ["p_bias", "p_acf", "p_box_pierce", "p_shapiro"]
_LAGS = 4
Columns = dict[str, Any]


def residuals(fitted: Fitted) -> Columns:
    """Return each observation: series, time, observed, fitted, predicted and residual.

    `predicted` and the one-step-ahead `residual` use only what was known before. The first year
    has neither.
    """
    grid, data = fitted.setup.grid, fitted.fit.data
    count = len(grid.catch_years)
    times = np.array([*grid.catch_years, *grid.value_time])
    known = times + (np.arange(len(times)) < count) * (1 - TINY)  # a catch, as its year ends
    seen = [
        laplace.Observation(name, f"{name}_used", place)
        for name in ("catch", "index")
        for place in range(len(data[name]))
    ]
    order = [k for k in np.argsort(known, kind="stable") if times[k] >= grid.years[0] + 1]
    found = np.full((2, len(times)), np.nan)
    found[:, order] = laplace.one_step_residuals(fitted.fit, [seen[k] for k in order])
    return {
        "series": [CATCH] * count + list(grid.value_name),
        "time": times,
        "observed": np.exp([*data["catch"], *data["index"]]),
        "fitted": np.exp([*fitted.catch.value[grid.catch_place], *fitted.log_index]),
        "predicted": np.exp(found[1]),
        "residual": found[0],
    }


def residual_tests(residuals: Floats) -> dict[str, float]:
    """Return the p-values of a series' bias, autocorrelation and normality.

    They are the t-test; the largest autocorrelation of lags 1 to 4; Box and Pierce's test of those
    four, which spict calls Ljung–Box; and Shapiro and Wilk's. Five residuals are needed.
    """
    e = residuals[np.isfinite(residuals)]
    if len(e) <= _LAGS:
        return dict.fromkeys(TESTS, np.nan)
    centred = e - e.mean()
    rho = np.array([centred[lag:] @ centred[:-lag] for lag in range(1, _LAGS + 1)])
    rho /= centred @ centred
    values = [
        stats.ttest_1samp(e, 0).pvalue,
        2 * stats.norm.sf(np.abs(rho).max() * np.sqrt(len(e))),
        stats.chi2.sf(len(e) * rho @ rho, _LAGS - 1),
        stats.shapiro(e).pvalue,
    ]
    return dict(zip(TESTS, map(float, values), strict=True))


def peels(full: Fitted, count: int) -> Refits[int, Fitted]:
    """Refit to the data that were known 1, 2, … `count` years before the last point."""
    grid = full.setup.grid

    def fit(years: int) -> Fitted:
        until = grid.times[grid.last_point] - years + TINY
        catches = np.add(grid.catch_years, 1 - grid.step) <= until
        return refit(full, catches, np.less_equal(grid.value_time, until))

    return refits.peel(count, fit)


def last_catch_year(peel: Fitted) -> int:
    """Return the last year whose catch a refit has used."""
    return peel.setup.grid.catch_years[np.flatnonzero(peel.fit.data["catch_used"])[-1]]


def year_means(fitted: Fitted, kind: str) -> dict[str, Floats]:
    """Return B, F and their ratios in each of the grid's years, as the mean over its points."""
    steps = fitted.setup.steps_per_year
    return {name: path[:-1].reshape(-1, steps).mean(1) for name, path in fitted.paths(kind).items()}


def mohn_rho(full: Fitted, peeled: Refits[int, Fitted], later: int = 0) -> dict[str, float]:
    """Return Mohn's ρ of B, F and their ratios, in each peel's last catch year or one `later`.

    With yearly steps spict compares the year after, in which F is only a forecast.
    """
    first = full.setup.grid.years[0]
    ends = [last_catch_year(peel) + later - first for peel in peeled.fits.values()]
    own = [year_means(peel, full.kind) for peel in peeled.fits.values()]
    return {
        name: refits.mohn_rho([t[name][end] for t, end in zip(own, ends, strict=True)], whole[ends])
        for name, whole in year_means(full, full.kind).items()
    }


def hindcast(full: Fitted, year: int) -> Fitted:
    """Refit to the catches up to and including `year`, and the index values before it."""
    grid = full.setup.grid
    return refit(full, np.less_equal(grid.catch_years, year), np.less(grid.value_time, year))


def hindcast_errors(run: Fitted, year: int) -> Iterator[dict[str, Any]]:
    """Yield each index value of the year that a hindcast predicts, with ln(predicted / observed).

    The naive prediction is the series' previous value, so its first is left out.
    """
    grid, logs, predicted = run.setup.grid, run.fit.data["index"], run.log_index
    for k in np.flatnonzero(np.floor(grid.value_time) == year):
        if k and grid.value_name[k - 1] == grid.value_name[k]:
            yield {
                "index": grid.value_name[k],
                "year": year,
                "observed": np.exp(logs[k]),
                "predicted": np.exp(predicted[k]),
                "sigma": np.exp(np.atleast_1d(run.p.log_sigma_index)[grid.value_sigma[k]]),
                "model_error": predicted[k] - logs[k],
                "naive_error": logs[k - 1] - logs[k],
            }


def mase(errors: ArrayLike, naive_errors: ArrayLike) -> float:
    """Return mean |model's error| / mean |naive error|. Below 1, the model beats "no change"."""
    naive = np.abs(naive_errors).sum()
    return float(np.abs(errors).sum() / naive) if naive else np.nan


def causes_of_change(fitted: Fitted) -> Columns:
    """Split each catch year's change in biomass into production, the catch and process error."""
    grid, log_b = fitted.setup.grid, fitted.fit.states["log_b"]
    rate = fitted.setup.graph.equations.growth(fitted.p, log_b[:-1])
    production = (grid.step * rate * np.exp(log_b[:-1])).reshape(len(grid.years), -1).sum(1)
    change, catch = np.diff(np.exp(log_b[:: grid.steps_per_year])), np.exp(fitted.catch.value)
    table = {
        "year": np.array(grid.years),
        "change_t": change,
        "production_t": production,
        "catch_t": catch,
        "process_error_t": change - production + catch,
    }
    fished = slice(grid.catch_place[0], grid.catch_place[-1] + 1)
    return {name: values[fished] for name, values in table.items()}
