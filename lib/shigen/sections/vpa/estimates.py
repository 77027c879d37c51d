"""The main estimate: numbers and F at age, fitted here or taken from elsewhere."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.numerics.refits import FitError
from shigen.sections.vpa import setup
from shigen.sections.vpa.contrast import CONTRAST_FIX, lacking_contrast
from shigen.sections.vpa.inputs import VpaInputs
from shigen.sections.vpa.model import fit as fitting
from shigen.sections.vpa.model.cohorts import next_numbers
from shigen.sections.vpa.model.fishery import (
    Cohorts,
    Fishery,
    GivenRecruitsError,
    NoRootError,
    totals,
)
from shigen.sections.vpa.model.model import Model
from shigen.sections.vpa.model.ridge_search import BiasSearch
from shigen.sections.vpa.settings import RidgeSettings
from shigen.sections.vpa.zeros import Zeros
from shigen.stock.stock import Stock, required

QUANTITIES = ("biomass", "ssb", "recruits", "f")


@dataclass(frozen=True, eq=False)
class Estimate:
    """A stock's reconstructed history.

    Attributes
    ----------
    at_age, by_year
        The tidy tables that later sections read.
    tuned
        Whether it was fitted to indices.
    ridge_search
        Mohn's rho at each ridge weight tried; empty unless a weight was left to choose.
    """

    inputs: VpaInputs
    fishery: Fishery
    cohorts: Cohorts
    fit: fitting.Fit | None = None
    ridge_search: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def tuned(self) -> bool:
        return self.fit is not None and bool(self.fit.model.indices)

    @cached_property
    def at_age(self) -> pd.DataFrame:
        inputs, fishery, numbers = self.inputs, self.fishery, self.cohorts.numbers
        year, age = np.meshgrid(inputs.years, inputs.stock.ages, indexing="ij")
        fished = year <= inputs.last_year
        implied = np.where(fished, self._implied_catch, np.nan)
        has_catches = inputs.stock.data.catch_at_age is not None
        catch = np.where(fished, fishery.catch, np.nan) if has_catches else implied
        catch_weight = self._catch_weight
        oldest = np.arange(fishery.n_ages) == fishery.oldest[:, None]
        columns = {
            "year": year,
            "age": age,
            "numbers": numbers,
            "f": self.cohorts.f,
            "catch_numbers": catch,
            "weight": setup.biology(inputs, "weight"),
            "catch_weight": catch_weight,
            "maturity": fishery.maturity,
            "natural_mortality": fishery.natural_mortality,
            "plus_group": oldest & fishery.plus_group,
            "biomass_t": numbers * fishery.weight,
            "ssb_t": numbers * fishery.weight * fishery.maturity,
            "catch_t": catch * catch_weight * inputs.stock.units.to_tonnes,
            "implied_catch_numbers": implied,
            "has_catch": fished,
            "recruits_given": np.isin(year - age + inputs.stock.ages[0], inputs.assumed_cohorts)
            & ~oldest,
        }
        return pd.DataFrame({name: values[fishery.present] for name, values in columns.items()})

    @cached_property
    def by_year(self) -> pd.DataFrame:
        at_age, sums = self.at_age, totals(self.fishery, self.cohorts)
        catch = at_age.groupby("year")["catch_t"].sum(min_count=1).to_numpy()
        exposed = (self.cohorts.numbers * self._catch_weight).sum(axis=1)
        table = pd.DataFrame(
            {
                "year": self.inputs.years,
                "biomass_t": sums["biomass"],
                "ssb_t": sums["ssb"],
                "recruits": sums["recruits"],
                "catch_t": catch,
                "exploitation_rate": catch / (exposed * self.inputs.stock.units.to_tonnes),
                "has_catch": np.isfinite(catch),
                "numbers": sums["numbers"],
                "catch_numbers": at_age.groupby("year")["catch_numbers"].sum(min_count=1).array,
            }
        )
        # A year class that recruits at age r was spawned r years earlier.
        spawners = table["ssb_t"].where(table["ssb_t"] > 0)
        born = table["recruits"].shift(-self.inputs.stock.ages[0])
        return table.assign(recruits_per_spawner=born / spawners)

    @property
    def _implied_catch(self) -> Floats:
        return self.cohorts.numbers * self.fishery.caught(self.cohorts.f)

    @cached_property
    def _catch_weight(self) -> Floats:
        """Catch weights; an extra year that the table lacks repeats the last year's."""
        inputs = self.inputs
        weights = required(inputs.stock.data.catch_weight, "data.weight")
        table = weights.table(y for y in inputs.years if y in (weights.years or inputs.years))
        return setup.year_by_age(inputs, table.reindex(columns=inputs.years).ffill(axis="columns"))


def estimate(stock: Stock) -> Estimate:
    """Run the cohort analysis that the stock's `vpa` settings describe.

    Ridge weights set to `retrospective` are chosen first. Numbers and F that were estimated
    elsewhere are taken as they are. Raises `InputError` if the fit does not converge.
    """
    inputs = VpaInputs(stock)
    if inputs.imported:
        return _imported(inputs)
    model, search = setup.build_model(inputs), pd.DataFrame()
    try:
        if (ridge := inputs.settings.ridge) and ridge.searched:
            model, search = _choose_ridge(inputs, ridge, model)
        fit = fitting.fit(model, stock.settings.seed)
    except FitError as error:
        raise InputError(_explained(error, inputs)) from None
    return Estimate(inputs, model.fishery, fit.cohorts, fit, search)


def _imported(inputs: VpaInputs) -> Estimate:
    data, fishery = inputs.stock.data, setup.build_fishery(inputs)
    numbers = setup.year_by_age(inputs, required(data.numbers_at_age, "data.numbers_at_age"))
    f = setup.year_by_age(inputs, required(data.f_at_age, "data.f_at_age")[inputs.catch_years])
    cohorts = Cohorts(numbers, f)
    if inputs.settings.extra_year:
        if not numbers[-1].any():
            numbers[-1] = next_numbers(fishery, cohorts)
        numbers[-1, 0] = inputs.settings.extra_year.recruits
    return Estimate(inputs, fishery, cohorts)


def _choose_ridge(
    inputs: VpaInputs, ridge: RidgeSettings, model: Model
) -> tuple[Model, pd.DataFrame]:
    options = inputs.settings.retrospective
    search = BiasSearch(
        model,
        ridge.bias_of,
        options.peels,
        inputs.stock.settings.seed,
        options.hold_exponents,
        options.oldest_f,
        logarithmic=ridge.search == "logarithmic",
    )
    if ridge.eta != "retrospective":
        candidates = search.over_lambda()
    else:
        candidates = search.over_both() if ridge.weight == "retrospective" else search.over_eta()
    best = search.best(candidates)
    rows = [
        {"lambda": c.weight, "eta": np.nan if c.eta is None else c.eta}
        | {f"rho_{name}": c.rho.get(name, np.nan) for name in QUANTITIES}
        | {"converged": bool(c.rho), "chosen": c is best}
        for c in candidates
    ]
    return search.model_at(best.weight, best.eta), pd.DataFrame(rows)


def _explained(error: FitError, inputs: VpaInputs) -> Problem:
    cause = msg("the cohort analysis did not converge: {error}", error=error)
    if isinstance(error, GivenRecruitsError):
        return Problem("vpa.given_recruits", str(error), msg("Check its value and unit"))
    catch = required(inputs.stock.data.catch_at_age, "data.catch_at_age")
    if closure := Zeros(inputs, catch[inputs.catch_years]).obstacle():
        return closure
    if not inputs.settings.indices or isinstance(error, NoRootError):
        fix = msg("Try other reference years or another `oldest_f_ratio`, or tune all F to indices")
        return Problem("vpa.reference_years", cause, fix)
    if flat := lacking_contrast(inputs):
        cause += msg(". The index_contrast check fails for {flat}", flat=", ".join(flat))
        return Problem("vpa.indices", cause, CONTRAST_FIX)
    if isinstance(error, fitting.UndeterminedError) and error.age is not None:
        age = inputs.stock.ages[error.age]
        fix = msg(
            "Add an index that covers age {age} in {last_year}, give that cohort in "
            "`vpa.given_recruits`, or use `terminal_f: selectivity_update`",
            age=age,
            last_year=inputs.last_year,
        )
        return Problem("vpa.terminal_f", msg("{cause} at age {age}", cause=cause, age=age), fix)
    fix = msg(
        "Add `vpa.ridge`, estimate fewer unknowns, or let short indices share a `sigma_group`"
    )
    return Problem("vpa", cause, fix)
