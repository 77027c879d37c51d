"""The models named in stock.yaml, fitted or given."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.curves import Form
from shigen.numerics.refits import FitError
from shigen.sections.recruitment.model.constant import constant_recruitment
from shigen.sections.recruitment.model.fitting import Fitter, fit, fit_each
from shigen.sections.recruitment.model.types import Autocorrelation, Curve, Fit, Model, Pairs
from shigen.sections.recruitment.settings import (
    JAPANESE,
    WHOLE_PERIOD,
    GivenParameters,
    RecruitmentModel,
    RecruitmentSettings,
)
from shigen.stock.stock import Stock, required

AS_GOOD_AS_OPTIMUM = 0.01  # in log-likelihood; allows for rounded parameters


@dataclass(frozen=True)
class Relationship:
    """One named model, with the parameters that projections use.

    Attributes
    ----------
    years
        The years of each regime, in the order of the curve's arrays.
    fit
        The optimum of its pairs. For a given model that is a refit, or None with too few pairs.
        Constant recruitment is a mean, and has none.
    shortfall
        How far the given parameters' log-likelihood is below the refit's.
    """

    name: str
    label: str
    settings: RecruitmentModel
    years: dict[str, tuple[int, ...]]
    curve: Curve
    fit: Fit | None
    shortfall: float | None = None

    @property
    def regimes(self) -> list[str]:
        """The regimes' names: just `all` for a model without regimes."""
        return list(self.years)

    @property
    def future_regime(self) -> str:
        """The regime that projections use."""
        return self.settings.future_regime or self.regimes[0]

    def regime_label(self, regime: str) -> str:
        """Return a regime's name in documents; empty for a model without regimes."""
        return (self.settings.regimes[regime].label or regime) if self.settings.regimes else ""


def section_settings(stock: Stock) -> RecruitmentSettings:
    return required(stock.settings.recruitment, "recruitment")


def fit_models(stock: Stock, pairs: pd.DataFrame) -> dict[str, Relationship]:
    """Fit every named model to its global optimum. A given one is refitted for comparison."""
    models = section_settings(stock).models
    labels = _labels(models)
    return {name: _relate(name, labels[name], model, pairs) for name, model in models.items()}


def _relate(name: str, label: str, settings: RecruitmentModel, table: pd.DataFrame) -> Relationship:
    years = settings.years_by_regime(tuple(table.loc[table["has_catch"], "year"].tolist()))
    pairs, form = _select(table, years), Form[settings.form.upper()]
    if given := settings.given:
        a, b, sd = np.array([[given.a], [given.b], [given.sd]])
        refit, shortfall = (None, None) if settings.constant else _refit(settings, given, pairs)
        curve = Curve(form, a, b, sd, given.rho)
        return Relationship(name, label, settings, years, curve, refit, shortfall)
    if settings.constant and len(pairs):
        curve = constant_recruitment(pairs.recruits, table["ssb_t"].min())
        used = {WHOLE_PERIOD: tuple(pairs.year.tolist())}
        return Relationship(name, label, settings, used, curve, None)
    method, autocorrelation = settings.fit or "least_squares", settings.autocorrelation or "none"
    try:
        best = fit(Model(form, method, autocorrelation, frozenset(settings.shared)), pairs)
        if pairs.regimes < len(years):
            raise FitError(msg("its last regime has no pairs"))
    except FitError as error:
        cause, fix = (
            msg("the model cannot be fitted: {error}", error=error),
            msg("Change its years, or use `given`"),
        )
        raise InputError(Problem(f"recruitment.models.{name}", cause, fix)) from None
    used = {
        regime: tuple(pairs.year[pairs.regime == number].tolist())
        for number, regime in enumerate(years)
    }
    return Relationship(name, label, settings, used, best.curve, best)


def _select(table: pd.DataFrame, years: dict[str, tuple[int, ...]]) -> Pairs:
    regime = {year: number for number, own in enumerate(years.values()) for year in own}
    used = table[table["year"].isin(regime)]
    return Pairs(
        year=used["year"].to_numpy(np.int64),
        ssb=used["ssb_t"].to_numpy(np.float64),
        recruits=used["recruits"].to_numpy(np.float64),
        regime=np.array([regime[year] for year in used["year"]], dtype=np.int64),
    )


def _refit(
    settings: RecruitmentModel, given: GivenParameters, pairs: Pairs
) -> tuple[Fit | None, float | None]:
    """Refit as stated. Otherwise, by a method that the given a and b solve, or least squares."""
    form = Form[settings.form.upper()]
    unstated: list[Autocorrelation] = ["joint", "two_step"] if given.rho else ["none"]
    models = [
        Model(form, method, autocorrelation)
        for method in ([settings.fit] if settings.fit else ("least_squares", "least_absolute"))
        for autocorrelation in (
            [settings.autocorrelation] if settings.autocorrelation else unstated
        )
    ]
    attempts = fit_each(lambda model: fit(model, pairs), models)
    refits = [(refit, _shortfall(refit, given)) for refit in attempts if refit]
    solved = [(refit, gap) for refit, gap in refits if gap <= AS_GOOD_AS_OPTIMUM]
    return (solved or refits)[0] if refits else (None, None)


def _shortfall(refit: Fit, given: GivenParameters) -> float:
    at_given = Fitter(refit.model, refit.pairs).profile(0, np.array([given.a]), np.array([given.b]))
    return max(refit.log_likelihood - at_given.item(), 0.0)


def _labels(models: dict[str, RecruitmentModel]) -> dict[str, str]:
    """Name an unlabelled model after its curve, adding its key if that is ambiguous."""
    unlabelled = Counter(model.form for model in models.values() if not model.label)
    return {
        name: model.label
        or JAPANESE[model.form] + (f"（{name}）" if unlabelled[model.form] > 1 else "")
        for name, model in models.items()
    }
