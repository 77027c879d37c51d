"""The main estimate: numbers and F at age, fitted here or taken from elsewhere."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from shigen.age_structured import history
from shigen.age_structured.diagnostics import QUANTITIES
from shigen.errors import InputError, Problem
from shigen.messages import msg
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
)
from shigen.sections.vpa.model.model import Model
from shigen.sections.vpa.model.ridge_search import BiasSearch
from shigen.sections.vpa.settings import RidgeSettings
from shigen.sections.vpa.zeros import Zeros
from shigen.stock.stock import Stock, required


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
        inputs, numbers, f = self.inputs, self.cohorts.numbers, self.cohorts.f
        implied = numbers * self.fishery.caught(f)
        catch = implied if inputs.stock.data.catch_at_age is None else self.fishery.catch
        table = history.at_age(inputs, numbers, f, catch, implied)
        cohort = table["year"] - table["age"] + inputs.stock.ages[0]
        younger = table["age"] < table["year"].map(inputs.oldest)
        return table.assign(recruits_given=cohort.isin(inputs.assumed_cohorts) & younger)

    @cached_property
    def by_year(self) -> pd.DataFrame:
        return history.by_year(self.inputs, self.at_age)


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
    numbers = inputs.year_by_age(required(data.numbers_at_age, "data.numbers_at_age"))
    f = inputs.year_by_age(required(data.f_at_age, "data.f_at_age")[inputs.catch_years])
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
