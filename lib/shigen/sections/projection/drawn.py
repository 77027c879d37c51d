"""A projection whose replicates each start from one of the assessment's draws."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from shigen.numerics.arrays import Floats
from shigen.numerics.forecast.policies import ConstantF, Policy
from shigen.numerics.forecast.recruitment import Recruitment
from shigen.sections.current.timeline import current_settings, past_years
from shigen.sections.projection.plans import Plan


class Drawn:
    """Gives replicate i the draw i, and begins again with the first when the draws run out.

    A draw brings its own starting numbers, past spawners, F and current F. Years that were not
    drawn keep their estimates. Recruitment's parameters, its random numbers and the reference
    points are those of the `usual` plan.
    """

    def __init__(self, usual: Plan, draws: pd.DataFrame) -> None:
        self.usual, self._conditions = usual, usual.conditions
        self._draws = draws.pivot(index=["year", "age"], columns="draw", values=["numbers", "f"])
        self.count = min(draws["draw"].nunique(), usual.world.replicates)
        self._taken = np.arange(usual.world.replicates) % self.count
        self._ages = len(usual.world.start.numbers)

    @cached_property
    def plan(self) -> Plan:
        """The usual plan, with the drawn start."""
        world, year = self.usual.world, self._conditions.start_year
        earlier = [self.ssb(past) for past in range(year - len(world.start.earlier_ssb), year)]
        numbers = self._cells("numbers", year)[: self._ages]
        start = replace(world.start, numbers=numbers, earlier_ssb=np.array(earlier))
        recruitment = self._recruitment(numbers[0], year - len(earlier))
        return replace(self.usual, world=replace(world, start=start, recruitment=recruitment))

    def policies(self, usual: list[Policy]) -> list[Policy]:
        """Return the same, with each draw's own F wherever that is the assessment's."""
        own = [ConstantF(self._current_f) if isinstance(p, ConstantF) else p for p in usual]
        if self._conditions.start_f is not None:
            own[0] = ConstantF(self._cells("f", self._conditions.start_year)[: self._ages])
        return own

    def ssb(self, year: int) -> Floats:
        """Return each replicate's spawning biomass in an assessed year, in tonnes."""
        return self._spawning_weight(year) @ self._cells("numbers", year)

    def estimated_ssb(self, year: int) -> float:
        """Return the assessment's own."""
        return float(self._spawning_weight(year) @ self._conditions.at_age[year]["numbers"])

    def _spawning_weight(self, year: int) -> Floats:
        rows, tonnes = self._conditions.at_age[year], self._conditions.stock.units.to_tonnes
        return (rows["weight"] * rows["maturity"]).to_numpy(np.float64) * tonnes

    def _cells(self, column: str, year: int) -> Floats:
        """Return a year's values by age and replicate."""
        rows = self._conditions.at_age[year]
        drawn = self._draws[column].reindex([(year, age) for age in rows["age"]])
        values = drawn.to_numpy(np.float64)
        return np.where(np.isnan(values), rows[[column]].to_numpy(), values)[:, self._taken]

    @cached_property
    def _current_f(self) -> Floats:
        """Current F, changed at each age as the draw changes the mean F of its years."""
        conditions, current = self._conditions, current_settings(self._conditions.stock)
        if current.f is not None:
            return conditions.current_f
        drawn, estimated = np.zeros((self._ages, self._taken.size)), np.zeros((self._ages, 1))
        for year in past_years(conditions.stock, current.years):
            f = conditions.at_age[year][["f"]].to_numpy()
            ages = np.minimum(np.arange(self._ages), len(f) - 1)  # a younger plus group lends its F
            drawn, estimated = drawn + self._cells("f", year)[ages], estimated + f[ages]
        ratio = np.divide(drawn, estimated, out=np.ones_like(drawn), where=estimated > 0)
        return conditions.current_f[:, None] * ratio

    def _recruitment(self, recruits: Floats, spawned: int) -> Recruitment:
        """Autocorrelated recruitment goes on from each draw's own last residual."""
        world, usual = self.usual.world, self.usual.world.recruitment
        if not (usual.rho.any() and world.start.numbers[0] > 0):
            return usual
        estimated = usual.median(np.full(world.replicates, self.estimated_ssb(spawned)))
        change = recruits / world.start.numbers[0] * estimated / usual.median(self.ssb(spawned))
        fading = usual.rho ** np.arange(len(usual.factors))[:, None]
        return replace(usual, factors=usual.factors * change**fading)
