"""Step an operating model through its years."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.forecast.operating_model import OperatingModel, Season, spawning_biomass
from shigen.numerics.forecast.policies import Fishing, Policy, fish

_FEWEST_WILD_RECRUITS = 1e-3


@dataclass(frozen=True)
class Outcome:
    """One year of every replicate."""

    season: Season
    fishing: Fishing
    catch: Floats

    @property
    def f_at_age(self) -> Floats:
        return _by_replicate(self.fishing.f) * self.fishing.effort

    @property
    def catch_numbers(self) -> Floats:
        return self.season.numbers * self.season.biology.caught(self.f_at_age.T).T


def simulate(operating_model: OperatingModel, policies: Sequence[Policy]) -> Iterator[Outcome]:
    """Yield one year for each policy, from year 0."""
    nursery = _Nursery(operating_model)
    numbers = _by_replicate(operating_model.start.numbers) * np.ones(operating_model.replicates)
    catch = np.full(operating_model.replicates, operating_model.start.earlier_catch)
    carried: Floats | float = 0.0
    for year, policy in enumerate(policies):
        biology = operating_model.biology[year]
        numbers[0], ssb = nursery.recruit(year, numbers)
        weight, catch_weight = _weights(operating_model, year, numbers)
        if ssb is None:
            ssb = spawning_biomass(numbers, weight, biology)
        nursery.remember(ssb)
        season = Season(year, biology, numbers, weight, catch_weight, ssb, catch, carried)
        fishing = policy(season)
        carried = fishing.carried_out
        catch, numbers = fish(season, fishing)
        yield Outcome(season, fishing, catch)


def _by_replicate(by_age: Floats) -> Floats:
    """Return a column for each replicate, or the one that they share."""
    return np.ascontiguousarray(by_age).reshape(len(by_age), -1)


def _weights(operating_model: OperatingModel, year: int, numbers: Floats) -> tuple[Floats, Floats]:
    biology = operating_model.biology[year]
    if operating_model.growth and year >= operating_model.growth.first_year:
        return operating_model.growth.weights(year, numbers, biology)
    return biology.weight[:, None], biology.catch_weight[:, None]


class _Nursery:
    """Turns spawners into recruits, and holds what that needs from earlier years."""

    def __init__(self, operating_model: OperatingModel) -> None:
        self.operating_model = operating_model
        self.waiting = [
            np.full(operating_model.replicates, ssb) for ssb in operating_model.start.earlier_ssb
        ]
        # A given recruitment restarts the AR(1) recursion. That is linear, so the restart is a
        # shift of the residuals already drawn, which fades by rho a year.
        self.shift: Floats | None = None

    def remember(self, ssb: Floats) -> None:
        self.waiting = [*self.waiting, ssb][1:]

    def recruit(self, year: int, numbers: Floats) -> tuple[Floats, Floats | None]:
        """Return the year's recruits, and its spawning biomass if that came out on the way."""
        operating_model, biology = self.operating_model, self.operating_model.biology[year]
        stocked = 0.0 if operating_model.stocked is None else operating_model.stocked[year]
        if year in operating_model.given_recruits:
            return self._restart(year, numbers, stocked), None
        if year == 0 and operating_model.start.has_recruits:
            return numbers[0], None
        factors = operating_model.recruitment.factors[year]
        if self.shift is not None:
            self.shift = self.shift * operating_model.recruitment.rho
            factors = factors * np.exp(self.shift)
        parents = self._parents(year, numbers, stocked)
        spawning_weight = biology.weight[0] * biology.maturity[0]
        if spawning_weight and not self.waiting:
            parents = operating_model.recruitment.ssb_with_recruits(
                parents, factors * spawning_weight
            )
        recruits = operating_model.recruitment.median(parents) * factors + stocked
        return recruits, None if spawning_weight or self.waiting else parents

    def _parents(self, year: int, numbers: Floats, known_recruits: Floats | float) -> Floats:
        if self.waiting:
            return self.waiting[0]
        numbers[0] = known_recruits
        weight, _ = _weights(self.operating_model, year, numbers)
        return spawning_biomass(numbers, weight, self.operating_model.biology[year])

    def _restart(self, year: int, numbers: Floats, stocked: Floats | float) -> Floats:
        recruitment, given = (
            self.operating_model.recruitment,
            self.operating_model.given_recruits[year],
        )
        if recruitment.rho.any():
            wild = np.maximum(given - stocked, _FEWEST_WILD_RECRUITS)
            residual = np.log(wild / recruitment.median(self._parents(year, numbers, given)))
            self.shift = residual - np.log(recruitment.factors[year]) - recruitment.correction
        return given
