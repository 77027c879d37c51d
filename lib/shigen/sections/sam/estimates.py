"""The main estimate: numbers and F at age, fitted here or taken from elsewhere."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from shigen.age_structured import history
from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics import laplace
from shigen.numerics.arrays import Floats
from shigen.numerics.refits import FitError
from shigen.sections.sam import setup
from shigen.sections.sam.inputs import SamInputs
from shigen.sections.sam.model import fitting
from shigen.sections.sam.model.quantities import Quantities
from shigen.sections.sam.model.setup import Setup
from shigen.stock.stock import Stock, required


@dataclass(frozen=True, eq=False)
class Estimate:
    """A stock's history. `numbers` and `f` are as reported, by [year, age]."""

    inputs: SamInputs
    numbers: Floats
    f: Floats

    @cached_property
    def at_age(self) -> pd.DataFrame:
        """The catch is as it was given. Only a blank is filled in, from N and F."""
        inputs, data = self.inputs, self.inputs.stock.data
        z = self.f + inputs.biology("natural_mortality")
        implied = self.numbers * self.f / np.where(z > 0, z, 1) * (1 - np.exp(-z))
        catch = (
            implied if data.catch_at_age is None else inputs.year_by_age(data.catch_at_age).copy()
        )
        for age, year in data.blank_catches:
            if year in inputs.years:
                place = inputs.years.index(year), inputs.stock.ages.index(age)
                catch[place] = implied[place]
        return history.at_age(inputs, self.numbers, self.f, catch, implied)

    @cached_property
    def by_year(self) -> pd.DataFrame:
        return history.by_year(self.inputs, self.at_age)


@dataclass(frozen=True, eq=False)
class Fitted(Estimate):
    """An estimate that was made here, and so has errors and diagnostics."""

    setup: Setup
    fit: laplace.Fit
    start: int
    quantities: Quantities


def estimate(stock: Stock) -> Estimate:
    """Fit the model that `sam` describes, or raise `InputError` if it does not converge."""
    inputs = SamInputs(stock)
    if inputs.imported:
        tables = (required(getattr(stock.data, key), key) for key in ("numbers_at_age", "f_at_age"))
        return Estimate(inputs, *map(inputs.year_by_age, tables))
    model = setup.build(inputs)
    try:
        fit, start = fitting.fit(model, stock.settings.seed, inputs.settings.start)
    except FitError as error:
        cause = msg("the state-space model did not converge: {error}", error=str(error))
        raise InputError(Problem("sam", cause, _remedy(inputs))) from None
    quantities = Quantities(model)
    numbers, f = quantities.numbers_and_f(fit, corrected=inputs.settings.bias_correction)
    if not (numbers > 0).all() or not (f > 0).all():
        cause = msg("the errors are too large for this correction, which makes N or F negative")
        raise InputError(Problem("sam.bias_correction", cause, msg("Remove it")))
    return Fitted(inputs, numbers.T, f.T, model, fit, start, quantities)


def _remedy(inputs: SamInputs) -> str:
    """Name a corner of the likelihood if the settings make one, as the search needs it smooth."""
    settings = inputs.settings
    if settings.recruitment == "hockey_stick":
        return msg("Use `recruitment: mesnil`, which is a hockey stick without the corner")
    selected = any(index.selected or index.catch_share for index in inputs.indices.values())
    if selected and settings.selectivity_scale == "max":
        return msg("Use `selectivity_scale: mean`, as the largest F jumps from age to age")
    return msg(
        "Estimate less: try `recruitment: random_walk`, `f_correlation: independent`, a number "
        "for `survival_sd`, or fewer groups of sigma"
    )
