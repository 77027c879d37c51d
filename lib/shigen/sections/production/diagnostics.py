"""Intervals, the profile of r, residual tests and retrospective analysis."""

import zlib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.refits import mohn_rho, peel
from shigen.numerics.statistics import rests_on_bound
from shigen.sections.production.fits import Estimate, Fitted, own_settings
from shigen.sections.production.frames import paths, quantities, trajectory
from shigen.sections.production.model import refits
from shigen.sections.production.model.schaefer import Fit
from shigen.sections.production.model.search import at_limits
from shigen.stock.spans import describe
from shigen.stock.stock import Stock

_NO_INTERVAL = ["ss", "sigma", "log_likelihood"]
_RHO_COLUMNS = {"rho": "biomass_t", "b_ratio_rho": "b_ratio", "f_ratio_rho": "f_ratio"}


def bootstrap(stock: Stock, estimates: Sequence[Fitted]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return 90% intervals of the single values, and of the trajectories by year."""
    replicates, intervals, bands = own_settings(stock).replicates, [], []
    for estimate in estimates:
        # A scenario's draws do not depend on which others there are.
        rng = np.random.default_rng([stock.settings.seed, zlib.crc32(estimate.scenario.encode())])
        fits = refits.bootstrap(estimate.search.optima, estimate.model, replicates, rng)
        if not (converged := [fit for fit in fits if fit]):
            cause = msg(
                "no bootstrap refit of scenario `{scenario}` converged", scenario=estimate.scenario
            )
            raise InputError(
                Problem("production", cause, msg("Narrow `r_range`, or set `b0_over_k`"))
            )
        intervals.append(_intervals(estimate, converged).assign(failed=len(fits) - len(converged)))
        bands.append(_bands(estimate, converged))
    return pd.concat(intervals, ignore_index=True), pd.concat(bands, ignore_index=True)


def _intervals(estimate: Fitted, fits: list[Fit]) -> pd.DataFrame:
    values = pd.DataFrame([quantities(fit, estimate.rule) for fit in fits])
    values = values.drop(columns=_NO_INTERVAL)
    best = quantities(estimate.fit, estimate.rule)
    lower, upper = refits.interval(values.to_numpy())
    lower_se, upper_se = refits.interval_error(values.to_numpy())
    limited = np.array([bool(at_limits(fit, estimate.model)) for fit in fits])
    held = [
        rests_on_bound(draws, limited, ends)
        for draws, *ends in zip(values.to_numpy().T, lower, upper, strict=True)
    ]
    return pd.DataFrame(
        {
            "scenario": estimate.scenario,
            "quantity": values.columns,
            "estimate": [best[name] for name in values.columns],
            "lower": lower,
            "upper": upper,
            "lower_se": lower_se,
            "upper_se": upper_se,
            **dict(zip(("lower_at_bound", "upper_at_bound"), np.transpose(held), strict=True)),
        }
    )


def _bands(estimate: Estimate, fits: list[Fit]) -> pd.DataFrame:
    table, each = trajectory(estimate)[["scenario", "year"]], [paths(fit) for fit in fits]
    for name in each[0]:
        ends = refits.interval(np.array([path[name] for path in each]))
        table[[f"{name}_lower", f"{name}_upper"]] = ends.T
    return table


def profile_r(estimates: Sequence[Fitted]) -> pd.DataFrame:
    """Refit with r held across its range. Rows that are `accepted` form its 90% interval."""
    rows = []
    for estimate in estimates:
        profile = refits.profile(estimate.fit, estimate.model)
        rows += [
            {
                "scenario": estimate.scenario,
                "r": fit.curve.r,
                "k_t": fit.curve.k,
                "msy_t": fit.curve.msy,
                "ss": fit.ss,
                "threshold": profile.threshold,
                "accepted": fit.ss <= profile.threshold,
            }
            for fit in profile.fits
        ]
    return pd.DataFrame(rows)


def residual_tests(estimates: Sequence[Estimate]) -> pd.DataFrame:
    """Return the residuals' lag-1 autocorrelation with its 5% bound, and Shapiro-Wilk's p."""
    from scipy.stats import shapiro

    rows = []
    for estimate in estimates:
        residuals, ss = estimate.fit.residuals, estimate.fit.ss
        # What is left of an exact fit is rounding error.
        testable = ss > 1e-12
        lagged = np.nansum(residuals[1:] * residuals[:-1])
        rows.append(
            {
                "scenario": estimate.scenario,
                "autocorrelation": lagged / ss if testable else np.nan,
                "bound": 1.96 / np.sqrt(estimate.fit.data.count),
                "normality_p": shapiro(residuals, nan_policy="omit").pvalue if testable else np.nan,
            }
        )
    return pd.DataFrame(rows)


def retrospective(stock: Stock, estimates: Sequence[Fitted]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Refit without the last years. Return the trajectories (peel 0 is the fit), and Mohn's ρ.

    A peel's row after its `last_year` is a one-year hindcast. Peeling stops where too few index
    values would be left.
    """
    tables, summary = [], []
    for estimate in estimates:
        runs = peel(own_settings(stock).peels, estimate.peeled)
        peels, full = runs.fits, paths(estimate.fit)
        for n, one in {0: estimate, **peels}.items():
            tables.append(trajectory(one).assign(peel=n, last_year=one.last_year))
        # A path runs a year past its last catch.
        rho = {
            column: mohn_rho(
                [paths(one.fit)[name][-2] for one in peels.values()],
                [full[name][-2 - n] for n in peels],
            )
            for column, name in _RHO_COLUMNS.items()
        }
        failed = describe(estimate.last_year - n for n in runs.failures if estimate.can_lose(n))
        summary.append(
            {"scenario": estimate.scenario, **rho, "peels": len(peels), "failed": failed}
        )
    return pd.concat(tables, ignore_index=True), pd.DataFrame(summary)
