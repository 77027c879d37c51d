"""Parameters and residuals as tidy tables."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from shigen.sections.recruitment.model.residuals import log_residuals
from shigen.sections.recruitment.model.types import Curve, Fit, Pairs
from shigen.sections.recruitment.relationships import Relationship
from shigen.sections.recruitment.saved import tied_parameters
from shigen.sections.recruitment.unfished import PerRecruit, with_unfished
from shigen.stock.spans import describe

FIT_COLUMNS = [
    *("regime", "regime_label", "form", "method", "autocorrelation", "years"),
    *("a", "b", "sd", "rho", "a_low", "a_high", "b_low", "b_high", "tied", "bound"),
    *("n", "k", "log_likelihood", "aic", "aicc", "bic"),
]
_RESIDUAL_COLUMNS = ["model", "year", "ssb_t", "recruits", "regime", "used", "residual"]


def parameters(
    models: Mapping[str, Relationship], per_recruit: PerRecruit | None = None
) -> pd.DataFrame:
    """Return the parameters that later sections use, a row per model and regime.

    Beside them are the deterministic sb0_t, r0, b0_t and steepness, if `per_recruit` is known.
    Constant recruitment has its level as `mean_recruits`.
    """
    rows = []
    for model in models.values():
        given = model.settings.given
        own_fit = None if given else model.fit
        rows += [
            {
                "model": model.name,
                "regime": regime,
                **curve_row(model.curve, number),
                "form": model.settings.form,
                "aicc": own_fit.aicc if own_fit else np.nan,
                "future": regime == model.future_regime,
                "last_residual": given.last_residual if given else None,
                "label": model.label,
                "regime_label": model.regime_label(regime),
                "given": given is not None,
                "method": own_fit.model.method if own_fit else model.settings.fit,
                "autocorrelation": (own_fit.model if own_fit else model.settings).autocorrelation,
                "years": describe(model.years[regime]),
            }
            for number, regime in enumerate(model.regimes)
        ]
    table = with_unfished(pd.DataFrame(rows), per_recruit)
    if (constant := table["form"] == "constant").any():
        table["mean_recruits"] = (table["a"] * table["b"]).where(constant)
        table["steepness"] = table["steepness"].mask(constant)
    return table


def optima(models: Mapping[str, Relationship]) -> pd.DataFrame:
    """Return each model's optimum (for a given model, its refit) with its ties and bounds.

    `shortfall` is how far a given model's log-likelihood is below that optimum.
    """
    rows = [
        {"model": model.name, **row, "shortfall": model.shortfall}
        for model in models.values()
        if model.fit
        for row in fit_rows(model.fit, model)
    ]
    return pd.DataFrame(rows, columns=["model", *FIT_COLUMNS, "shortfall"])


def residuals(pairs: pd.DataFrame, models: Mapping[str, Relationship]) -> pd.DataFrame:
    """Return every pair's log residual about each model, whether it was fitted or not.

    A year in no regime is measured against the future regime's curve.
    """
    tables = [_residuals(pairs, model) for model in models.values()]
    return pd.concat(tables, ignore_index=True)[_RESIDUAL_COLUMNS]


def _residuals(pairs: pd.DataFrame, model: Relationship) -> pd.DataFrame:
    # Stated years, so that an excluded year keeps its regime.
    stated = model.settings.model_copy(update={"years": None}).years_by_regime(
        tuple(pairs.loc[pairs["has_catch"], "year"].tolist())
    )
    regime_of = {year: regime for regime, years in stated.items() for year in years}
    regime_of |= {year: regime for regime, years in model.years.items() for year in years}
    regimes = [regime_of.get(year, model.future_regime) for year in pairs["year"]]
    numbers = np.array([model.regimes.index(regime) for regime in regimes], dtype=np.int64)
    year, ssb, recruits = (pairs[name].to_numpy() for name in ("year", "ssb_t", "recruits"))
    return pairs.assign(
        model=model.name,
        regime=regimes,
        used=pairs["year"].isin([year for years in model.years.values() for year in years]),
        residual=log_residuals(model.curve, Pairs(year, ssb, recruits, numbers)),
    )


def curve_row(curve: Curve, regime: int) -> dict[str, Any]:
    return {
        "form": curve.form.name.lower(),
        "a": curve.a[regime],
        "b": curve.b[regime],
        "sd": curve.sd[regime],
        "rho": curve.rho,
    }


def fit_rows(best: Fit, named: Relationship | None) -> list[dict[str, Any]]:
    """Describe a fit in `FIT_COLUMNS`, with the regimes of `named` if it has any."""
    names = named.regimes if named else ["all"]
    rows = [
        {
            "regime": regime,
            "regime_label": named.regime_label(regime) if named else "",
            "method": best.model.method,
            "autocorrelation": best.model.autocorrelation,
            "years": describe(best.pairs.year[best.pairs.regime == number]),
            **curve_row(best.curve, number),
            **dict(zip(("a_low", "a_high"), best.a_range[number], strict=True)),
            **dict(zip(("b_low", "b_high"), best.b_range[number], strict=True)),
            "bound": _bound(best, number),
            "n": len(best.pairs),
            "k": best.parameter_count,
            "log_likelihood": best.log_likelihood,
            "aic": best.aic,
            "aicc": best.aicc,
            "bic": best.bic,
        }
        for number, regime in enumerate(names)
    ]
    return [row | {"tied": bool(tied_parameters(row))} for row in rows]


def _bound(best: Fit, regime: int) -> str:
    if best.no_density_dependence[regime]:
        return "no_density_dependence"
    return "no_stock_dependence" if best.no_stock_dependence[regime] else "none"
