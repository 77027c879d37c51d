"""Diagnostics of one model's optimum, as tidy tables. Each is empty if there is no optimum."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from shigen.numerics.arrays import Floats
from shigen.numerics.statistics import rests_on_bound
from shigen.sections.recruitment.estimates import curve_row
from shigen.sections.recruitment.model import refits, residual_tests
from shigen.sections.recruitment.model.residuals import (
    EXACT_FIT_SD,
    fit_autoregression,
    log_residuals,
    standard_innovations,
)
from shigen.sections.recruitment.model.types import Fit
from shigen.sections.recruitment.relationships import Relationship, section_settings
from shigen.sections.recruitment.unfished import UNFISHED, PerRecruit, with_unfished
from shigen.stock.stock import Stock

INTERVAL = (0.1, 0.9)
_PARAMETERS = ["a", "b", "sd", "rho"]
_SHOCKS = {"parametric": refits.normal_shocks, "residuals": refits.resampled_shocks}


def standardised_residuals(model: Relationship) -> pd.DataFrame:
    """Return the residuals of the fitted years, standardised, with their trend.

    `innovation` is what autocorrelation leaves unexplained. `probability` is its cumulative
    probability under the fit's distribution, and `expected_probability` that of its rank.
    """
    best = _scattered(model)
    columns = ["year", "regime", "standardised", "trend", "innovation", "probability"]
    if best is None:
        return pd.DataFrame(columns=[*columns, "expected_probability"])
    standardised, innovations = _standardised(best), standard_innovations(best)
    tests = residual_tests.distribution(innovations, best.model.method)
    regimes = np.array(model.regimes)[best.pairs.regime]
    trend = residual_tests.trend(standardised, best.pairs.year)
    values = [best.pairs.year, regimes, standardised, trend, innovations, tests.probability]
    table = pd.DataFrame(dict(zip(columns, values, strict=True)))
    return table.assign(expected_probability=tests.expected_probability)


def correlogram(model: Relationship) -> pd.DataFrame:
    """Return autocorrelations and Ljung-Box p-values by lag.

    `series` is `residual`, and also `innovation` for a model with autocorrelation.
    """
    best = _scattered(model)
    if best is None:
        return pd.DataFrame(columns=["series", "lag", "correlation", "limit", "ljung_box_p"])
    found = {"residual": residual_tests.correlogram(_standardised(best), best.pairs.year)}
    if best.model.autocorrelation != "none":
        found["innovation"] = _innovation_correlogram(best)
    tables = [pd.DataFrame({"series": name, **vars(own)}) for name, own in found.items()]
    return pd.concat(tables, ignore_index=True)


def residual_test_summary(model: Relationship) -> pd.DataFrame:
    """Return one row: the innovations' tests of distribution and independence, and an AR(1) fit.

    `delta_aic` is AR(1)'s AIC less AR(0)'s on the residuals, so a negative value favours AR(1).
    """
    best = _scattered(model)
    columns = ["shapiro_p", "kolmogorov_p", "ljung_box_lag", "ljung_box_p", "rho", "delta_aic"]
    if best is None:
        return pd.DataFrame(columns=columns)
    tests = residual_tests.distribution(standard_innovations(best), best.model.method)
    lags = _innovation_correlogram(best)
    # The usual rule: 10 lags, or a fifth of a short series.
    last = min(np.clip(len(best.pairs) // 5, 2, 10), len(lags.lag)) - 1
    ljung_box = (lags.lag[last], lags.ljung_box_p[last]) if last >= 0 else (np.nan, np.nan)
    first_order = fit_autoregression(_standardised(best), best.pairs.gaps)
    row = (tests.shapiro_p, tests.kolmogorov_p, *ljung_box, first_order.rho, first_order.delta_aic)
    return pd.DataFrame([row], columns=columns)


def jackknife(model: Relationship) -> pd.DataFrame:
    """Refit without each `year` in turn. A refit that fails has `ok` false and no parameters."""
    if model.fit is None:
        return _refit_table(model, "year", [], [])
    return _refit_table(model, "year", model.fit.pairs.year.tolist(), refits.jackknife(model.fit))


def influence(model: Relationship, refitted: pd.DataFrame) -> pd.DataFrame:
    """Return, for each regime's a and b, the year whose removal changes it most.

    `change` is the absolute change as a share of the estimate.
    """
    columns = ["regime", "parameter", "year", "change"]
    if model.fit is None:
        return pd.DataFrame(columns=columns)
    rows = []
    for regime, own in refitted[refitted["ok"]].set_index("year").groupby("regime", sort=False):
        estimate = curve_row(model.fit.curve, model.regimes.index(str(regime)))
        for name in ("a", "b"):
            change = (own[name] / estimate[name] - 1).abs()
            rows.append((regime, name, change.idxmax(), change.max()))
    return pd.DataFrame(rows, columns=columns)


def bootstrap(
    stock: Stock, model: Relationship, per_recruit: PerRecruit | None = None
) -> pd.DataFrame:
    """Refit to `replicates` simulated series of recruitment, a row per replicate and regime."""
    settings, fits = section_settings(stock), []
    if model.fit:
        rng = np.random.default_rng(stock.settings.seed)
        shocks = _SHOCKS[settings.bootstrap](model.fit, settings.replicates, rng)
        fits = refits.bootstrap(model.fit, shocks)
    return with_unfished(
        _refit_table(model, "replicate", range(1, len(fits) + 1), fits), per_recruit
    )


def bootstrap_intervals(
    model: Relationship, draws: pd.DataFrame, per_recruit: PerRecruit | None = None
) -> pd.DataFrame:
    """Return each quantity's estimate, bootstrap median and 80% interval, by regime.

    `low_at_bound` and `high_at_bound` mark an end that the limits of b have set.
    """
    columns = ["regime", "regime_label", "quantity", "estimate", "low", "median", "high"]
    columns += ["low_at_bound", "high_at_bound"]
    if model.fit is None:
        return pd.DataFrame(columns=columns)
    estimates = with_unfished(_refit_table(model, "replicate", [0], [model.fit]), per_recruit)
    unestimated = {"rho"} if model.fit.model.autocorrelation == "none" else set()
    rows = [
        (
            *(regime, model.regime_label(regime), quantity, estimate[quantity]),
            *_interval(draws[draws["ok"] & (draws["regime"] == regime)], quantity),
        )
        for regime, (_, estimate) in zip(model.regimes, estimates.iterrows(), strict=True)
        for quantity in [*_PARAMETERS, *UNFISHED]
        if quantity not in unestimated and pd.notna(estimate[quantity])
    ]
    return pd.DataFrame(rows, columns=columns)


def _interval(draws: pd.DataFrame, quantity: str) -> list[float | bool]:
    low, median, high = draws[quantity].quantile([INTERVAL[0], 0.5, INTERVAL[1]])
    # The bound is on b, and the scatter is estimated freely whatever b is.
    limited = draws["at_bound"].to_numpy(bool) & (quantity not in ("sd", "rho"))
    return [
        low,
        median,
        high,
        *rests_on_bound(draws[quantity].to_numpy(float), limited, (low, high)),
    ]


def profile_likelihood(model: Relationship) -> pd.DataFrame:
    """Return the log-likelihood on a grid of each regime's a and b, the rest re-maximised."""
    if model.fit is None:
        return pd.DataFrame(columns=["regime", "a", "b", "log_likelihood"])
    tables = []
    for number, regime in enumerate(model.regimes):
        surface = refits.profile(model.fit, number)
        a, b = np.meshgrid(surface.a, surface.b, indexing="ij")
        grid = {"a": a.ravel(), "b": b.ravel(), "log_likelihood": surface.log_likelihood.ravel()}
        tables.append(pd.DataFrame({"regime": regime, **grid}))
    return pd.concat(tables, ignore_index=True)


def _scattered(model: Relationship) -> Fit | None:
    """Return the model's fit, unless its pairs lie on the curve and leave nothing to test."""
    return model.fit if model.fit and model.fit.curve.sd.min() > EXACT_FIT_SD else None


def _standardised(best: Fit) -> Floats:
    residuals = log_residuals(best.curve, best.pairs)
    if best.model.autocorrelation == "none":
        return residuals / best.curve.sd[best.pairs.regime]
    return residuals / np.sqrt(np.mean(residuals**2))


def _innovation_correlogram(best: Fit) -> residual_tests.Correlogram:
    estimated = int(best.model.autocorrelation != "none")
    return residual_tests.correlogram(standard_innovations(best), best.pairs.year, estimated)


def _refit_table(
    model: Relationship, key: str, keys: Sequence[int], fits: Sequence[Fit | None]
) -> pd.DataFrame:
    rows = [
        {key: value, "regime": regime, "ok": best is not None, "form": model.settings.form}
        | ({**curve_row(best.curve, number), "at_bound": best.at_bound[number]} if best else {})
        for value, best in zip(keys, fits, strict=True)
        for number, regime in enumerate(model.regimes)
    ]
    return pd.DataFrame(rows, columns=[key, "regime", "ok", "form", *_PARAMETERS, "at_bound"])
