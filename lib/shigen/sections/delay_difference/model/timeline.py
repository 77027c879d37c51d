"""The model's time axis, and sums over ages on it.

The axis starts some years before the data, at a step of recruitment. Those years are at
equilibrium, and hold the cohorts that are still young when the data begin. Cohort c enters at step
c × steps.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.sections.delay_difference.model.dynamics import ALL_BIOMASS, ALL_NUMBERS, Sums, add_up
from shigen.sections.delay_difference.model.model import Model, Survey

Term = tuple[int, int, float]  # step, cohort and coefficient


@dataclass(frozen=True)
class Timeline:
    """`years` may be more than the model has catches for, to project."""

    model: Model
    years: int

    @property
    def early_years(self) -> int:
        return len(self.model.maturity) + self.model.recruit_age

    @property
    def first_step(self) -> int:
        """Where the first year of data starts."""
        return self.early_years * self.model.steps - self.model.recruit_step

    @property
    def fished(self) -> slice:
        """The steps of `years`."""
        return slice(self.first_step, self.first_step + self.years * self.model.steps)

    @property
    def length(self) -> int:
        """All the steps, with those after the last year that an index runs into."""
        ends = [survey.steps[-1] + 1 - self.model.steps for survey in self.model.surveys]
        return self.fished.stop + max([0, *ends])

    def spawners(self, year: int) -> list[Term]:
        """Return SSB in a year, which is negative for the early ones."""
        return list(self._terms(year, self.model.recruit_step, self.model.maturity, "biomass"))

    def tracked(self, survey: Survey, year: int) -> list[Term]:
        """Return what an index follows: its cohorts, averaged over its steps."""
        shares = survey.counted / len(survey.steps)
        return [
            term for step in survey.steps for term in self._terms(year, step, shares, survey.of)
        ]

    def _terms(self, year: int, step: int, shares: Floats, of: str) -> Iterator[Term]:
        """Count the whole stock like the oldest age, then correct for each younger cohort."""
        steps = self.model.steps
        now, newest = self.first_step + year * steps + step, self.early_years + year
        if shares[-1]:
            yield now, ALL_BIOMASS if of == "biomass" else ALL_NUMBERS, shares[-1]
        # Age -1 is next year's cohort, which an index that runs on does not count.
        for age, share in enumerate([0.0, *shares[:-1]], start=-1):
            cohort = newest - age
            lived = now - cohort * steps
            if share != shares[-1] and lived >= 0 and cohort < self.early_years + self.years:
                size = self._weights[lived] if of == "biomass" else 1.0
                yield now, cohort, (share - shares[-1]) * size

    @cached_property
    def _weights(self) -> Floats:
        return self.model.growth.weights((len(self.model.maturity) + 2) * self.model.steps)


def as_sums(sums: Iterable[list[Term]]) -> Sums:
    """Lay sums out for kernels."""
    listed = list(sums)
    terms = [term for own in listed for term in own]
    return Sums(
        first=np.cumsum([0, *map(len, listed)], dtype=np.int64),
        step=np.array([term[0] for term in terms], dtype=np.int64),
        cohort=np.array([term[1] for term in terms], dtype=np.int64),
        coefficient=np.array([term[2] for term in terms], dtype=np.float64),
    )


def evaluate(sums: Sums, steps: int, stocks: Iterable[tuple[Floats, Floats]]) -> Floats:
    """Return [stock, sum], for stocks given as their log recruitment and path."""
    return np.array([add_up(sums, steps, log_recruits, path)[0] for log_recruits, path in stocks])
