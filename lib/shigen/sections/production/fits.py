"""From a stock's settings to a trajectory for each scenario."""

from dataclasses import dataclass

import numpy as np

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.refits import FitError
from shigen.sections.production.inputs import production_data
from shigen.sections.production.model.old_rule import OldRule, advise
from shigen.sections.production.model.schaefer import Curve, Fit, Observations, replay
from shigen.sections.production.model.search import Model, Search, search
from shigen.sections.production.rules import FEWEST_VALUES
from shigen.sections.production.settings import ProductionSettings
from shigen.stock.stock import Stock, required


@dataclass(frozen=True, eq=False)
class Estimate:
    """One scenario's trajectory, which starts in `first_year`."""

    scenario: str
    first_year: int
    fit: Fit
    rule: OldRule

    @property
    def last_year(self) -> int:
        """The last year with a catch."""
        return self.first_year + len(self.fit.data.catch) - 1


@dataclass(frozen=True, eq=False)
class Fitted(Estimate):
    """An estimate that a search found."""

    model: Model
    search: Search

    def can_lose(self, years: int) -> bool:
        """Tell whether enough index values are left without the last `years` years."""
        data = self.fit.data
        return years < len(data.catch) and data.peeled(years).count >= FEWEST_VALUES

    def peeled(self, years: int) -> Estimate:
        """Search afresh without the last `years` years, or raise `FitError`."""
        if not self.can_lose(years):
            raise FitError(msg("too few index values are left"))
        if (fit := search(self.fit.data.peeled(years), self.model).best) is None:
            raise FitError(msg("no start converged"))
        return Estimate(self.scenario, self.first_year, fit, self.rule)


def own_settings(stock: Stock) -> ProductionSettings:
    return required(stock.settings.production, "production")


def fit_scenarios(stock: Stock) -> list[Fitted]:
    """Find each scenario's global optimum. The search draws no random numbers."""
    return [fit_scenario(stock, name) for name in own_settings(stock).scenarios]


def fit_scenario(stock: Stock, name: str) -> Fitted:
    settings = own_settings(stock)
    model = Model((settings.r_range[0], settings.r_range[1]), settings.b0_over_k)
    first_year, data = _observations(stock, name)
    found = search(data, model)
    if found.best is None:
        cause = msg("no trajectory was found that stays above zero and fits the index")
        fix = msg("Check the catch and the index, or widen `production.r_range`")
        raise InputError(Problem(f"production.scenarios.{name}", cause, fix))
    fitted = Fitted(name, first_year, found.best, _rule(settings), model, found)
    _require_survivors(fitted)
    return fitted


def replay_given(stock: Stock) -> list[Estimate]:
    """Run the model forward from the `given` parameters of each scenario that has them."""
    settings, estimates = own_settings(stock), []
    for name, scenario in settings.scenarios.items():
        if given := scenario.given:
            first_year, data = _observations(stock, name)
            curve = Curve(given.growth_rate, given.k_t)
            biomass = replay(curve, given.b0_t, data.catch)
            if np.isnan(biomass[-1]):
                cause = msg(
                    "the biomass reaches zero in {first_year}",
                    first_year=first_year + np.isnan(biomass).argmax(),
                )
                fix = msg(
                    "Check the parameters and `years`; a low biomass makes every decimal count"
                )
                raise InputError(Problem(f"production.scenarios.{name}.given", cause, fix))
            estimates.append(Estimate(name, first_year, Fit(data, curve, biomass), _rule(settings)))
    return estimates


def _observations(stock: Stock, scenario: str) -> tuple[int, Observations]:
    table = production_data(stock, scenario)
    return int(table.index[0]), Observations(table["catch_t"].to_numpy(), table["index"].to_numpy())


def _rule(settings: ProductionSettings) -> OldRule:
    abc = settings.abc
    return OldRule(abc.b_limit, abc.f_limit, abc.safety, abc.next_catch_t)


def _require_survivors(estimate: Estimate) -> None:
    advice = advise(estimate.fit, estimate.rule)
    if estimate.rule.next_catch and advice.biomass == 0:
        available = estimate.fit.curve.step(advice.next_biomass, 0)
        cause = msg(
            "scenario `{scenario}` leaves only {available:,.0f} t to catch that year",
            scenario=estimate.scenario,
            available=available,
        )
        raise InputError(
            Problem("production.abc.next_catch_t", cause, msg("Check it; it is in tonnes"))
        )
