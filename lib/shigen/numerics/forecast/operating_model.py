"""The simulated stock: what is fixed before a run, and its state within one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.biology import Biology
from shigen.numerics.forecast import kernels
from shigen.numerics.forecast.growth import Growth
from shigen.numerics.forecast.recruitment import Recruitment


@dataclass(frozen=True)
class Start:
    """The stock on the first day of year 0. Its arrays may have a last axis of replicates."""

    numbers: Floats  # by age; the first is NaN if it is to be simulated
    earlier_ssb: Floats  # of as many years as the recruitment age, oldest first
    earlier_catch: float = np.nan  # of the year before

    @property
    def has_recruits(self) -> bool:
        return not np.isnan(self.numbers[0]).any()


@dataclass(frozen=True)
class OperatingModel:
    """All that management does not control. Years count from 0, the year of ``start``."""

    start: Start
    biology: tuple[Biology, ...]  # by year
    recruitment: Recruitment
    given_recruits: Mapping[int, Floats] = field(default_factory=dict)  # by replicate
    stocked: Floats | None = None  # years by replicates
    growth: Growth | None = None

    @property
    def years(self) -> int:
        return len(self.biology)

    @property
    def replicates(self) -> int:
        return int(self.recruitment.factors.shape[1])

    def shortened(self, by: int) -> "OperatingModel":
        """Return one that ends sooner, with the same deviations in its last years."""
        return replace(
            self,
            biology=self.biology[: self.years - by],
            recruitment=replace(self.recruitment, factors=self.recruitment.factors[by:]),
            stocked=None if self.stocked is None else self.stocked[by:],
            growth=self.growth and replace(self.growth, noise=self.growth.noise[by:]),
        )


@dataclass(frozen=True)
class Season:
    """Every replicate on the first day of a year, recruits included."""

    year: int
    biology: Biology
    numbers: Floats  # ages by replicates
    weight: Floats  # a column, or one for each replicate
    catch_weight: Floats
    ssb: Floats
    previous_catch: Floats
    carried_in: Floats | float = 0.0  # tonnes left from last year, or if negative borrowed by it

    @property
    def biomass(self) -> Floats:
        return mass(self.numbers, self.weight)

    @property
    def catchable_biomass(self) -> Floats:
        """Biomass in catch weights: the denominator of the exploitation rate."""
        return mass(self.numbers, self.catch_weight)


def mass(numbers: Floats, weight: Floats, floor: float = 0.0) -> Floats:
    """Return numbers times weight, summed over ages, for each replicate."""
    total = np.empty(numbers.shape[1])
    kernels.mass(numbers, np.array(weight, dtype=float, order="C"), floor, total)
    return total


def spawning_biomass(numbers: Floats, weight: Floats, biology: Biology) -> Floats:
    """Return each replicate's spawning biomass. The floor keeps its logarithm finite."""
    return mass(numbers, weight * biology.maturity[:, None], kernels.SSB_FLOOR)
