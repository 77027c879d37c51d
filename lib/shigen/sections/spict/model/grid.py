"""The time grid, and where each observation lies on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from shigen.numerics.arrays import Floats

CATCH = "catch_t"  # its name among the series
TINY = 1e-9  # years
Key = tuple[str, str]  # a quantity, and its index or ""


class Index(NamedTuple):
    """An index's positive values by year. Indices that name the same `q` or `sigma` share it."""

    name: str
    values: Mapping[int, float]
    timing: float = 0.0
    q: str = ""
    sigma: str = ""


@dataclass(frozen=True)
class Grid:
    """Points from the first year with data to a year after the last, `steps_per_year` apart.

    The index values of all series stand in one vector, and each `value_…` has an entry for each.
    Models with equal grids share their derivatives.
    """

    steps_per_year: int
    catch_years: tuple[int, ...]
    value_name: tuple[str, ...]
    value_time: tuple[float, ...]
    value_q: tuple[int, ...]
    value_sigma: tuple[int, ...]
    q_names: tuple[str, ...]
    sigma_names: tuple[str, ...]

    @classmethod
    def of(cls, catch: Mapping[int, float], indices: Sequence[Index], steps_per_year: int) -> Self:
        each = [(own, year) for own in indices for year in own.values]
        qs = [own.q or own.name for own, _ in each]
        sigmas = [own.sigma or own.name for own, _ in each]
        q_names, sigma_names = tuple(dict.fromkeys(qs)), tuple(dict.fromkeys(sigmas))
        return cls(
            steps_per_year,
            tuple(map(int, catch)),
            tuple(own.name for own, _ in each),
            tuple(float(year + own.timing) for own, year in each),
            tuple(map(q_names.index, qs)),
            tuple(map(sigma_names.index, sigmas)),
            q_names,
            sigma_names,
        )

    @property
    def step(self) -> float:
        return 1 / self.steps_per_year

    @property
    def observed_until(self) -> float:
        """The end of the last catch year, or the last index's time if that is later."""
        return max(self.catch_years[-1] + 1, *self.value_time)

    @property
    def years(self) -> range:
        """The years that the grid spans, of which the last is a forecast."""
        first = min(self.catch_years[0], int(min(self.value_time)))
        return range(first, int(np.ceil(self.observed_until)) + 1)

    @property
    def times(self) -> Floats:
        return self.years[0] + np.arange(len(self.years) * self.steps_per_year + 1) * self.step

    @property
    def catch_place(self) -> list[int]:
        first = self.years[0]
        return [year - first for year in self.catch_years]

    @property
    def value_point(self) -> list[int]:
        """The point nearest each index value, the earlier one in a tie."""
        steps = (np.array(self.value_time) - self.years[0]) * self.steps_per_year
        return np.ceil(steps - 0.5 - TINY).astype(int).tolist()

    @property
    def last_point(self) -> int:
        """The point of the current status: the last that the data have reached."""
        latest = max(self.catch_years[-1] + 1 - self.step, *self.value_time)
        return int((latest - self.years[0]) * self.steps_per_year + TINY)

    @property
    def last_year(self) -> int:
        """The year in which `last_point` lies."""
        return self.years[self.last_point // self.steps_per_year]

    def points(self, year: int) -> slice:
        """Return the points of one year."""
        first = (year - self.years[0]) * self.steps_per_year
        return slice(first, first + self.steps_per_year)
