"""What a cohort analysis takes as known, and the stock that it reconstructs."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np

from shigen.numerics.arrays import Flags, Floats, Ints
from shigen.numerics.biology import MID_YEAR, caught_share, mortality_for_catch
from shigen.numerics.refits import FitError

LOWEST_F = 1e-5
USUAL_HIGHEST_F = 10.0

SelectivityScale = Literal["max", "oldest", "sum"]


class GivenRecruitsError(FitError):
    """A given recruitment cannot supply its cohort's catches."""


class NoRootError(FitError):
    """An untuned analysis has no solution."""


@dataclass(frozen=True)
class Fishery:
    """Catches and biology by [year, age]. Cells above a year's oldest age hold 0.

    With `extra_year`, the last row is a year without catch that the survivors are carried into.
    """

    catch: Floats
    natural_mortality: Floats
    weight: Floats  # tonnes per unit of numbers
    maturity: Floats
    oldest: Ints  # each year's last column
    given_recruits: Floats  # by year; NaN where recruitment is to be estimated
    plus_group: bool = True
    baranov: bool = False
    catch_timing: float = MID_YEAR
    oldest_f_ratio: float = 1.0
    selectivity_scale: SelectivityScale = "max"
    extra_year: bool = False
    highest_f: float = USUAL_HIGHEST_F  # where a search for the last year's F stops

    @property
    def f_bounds(self) -> tuple[float, float]:
        return LOWEST_F, self.highest_f

    @property
    def n_years(self) -> int:
        return len(self.catch)

    @property
    def n_ages(self) -> int:
        return self.catch.shape[1]

    @property
    def last(self) -> int:
        """The row of the last year with a catch."""
        return self.n_years - 1 - self.extra_year

    @property
    def last_oldest(self) -> int:
        return int(self.oldest[self.last])

    @cached_property
    def present(self) -> Flags:
        return np.arange(self.n_ages) <= self.oldest[:, None]

    def years(self, rows: slice) -> Self:
        return replace(
            self,
            catch=self.catch[rows],
            natural_mortality=self.natural_mortality[rows],
            weight=self.weight[rows],
            maturity=self.maturity[rows],
            oldest=self.oldest[rows],
            given_recruits=self.given_recruits[rows],
        )

    def caught(self, f: Floats, cells: Any = ...) -> Floats:
        """Return the share that `f` catches in `cells` of a table by [year, age]."""
        m = mortality_for_catch(self.natural_mortality[cells], self.catch_timing)
        return caught_share(f, m, baranov=self.baranov)

    def selectivity(self, f: Floats, rows: Ints | slice | int) -> Floats:
        """Divide F [..., age] of the years `rows` by its largest value, its oldest or its sum."""
        if self.selectivity_scale == "max":
            return f / f.max(axis=-1, keepdims=True)
        if self.selectivity_scale == "oldest":
            return f / f[..., -1:]
        return f / (f * self.present[rows]).sum(axis=-1, keepdims=True)


@dataclass(frozen=True)
class Cohorts:
    """Numbers and F by [..., year, age]. Above the oldest age, numbers are 0 and F repeats."""

    numbers: Floats
    f: Floats

    def __getitem__(self, candidate: int) -> "Cohorts":
        return Cohorts(self.numbers[candidate], self.f[candidate])


def totals(fishery: Fishery, cohorts: Cohorts, *, oldest_f: bool = True) -> dict[str, Floats]:
    """Return the yearly quantities that diagnostics compare.

    `f` is F summed over ages, and `survivors` the biomass that is still alive at the year's end.
    """
    biomass = cohorts.numbers * fishery.weight
    summed = np.arange(fishery.n_ages) < fishery.oldest[:, None] + oldest_f
    return {
        "numbers": cohorts.numbers.sum(axis=-1),
        "biomass": biomass.sum(axis=-1),
        "ssb": (biomass * fishery.maturity).sum(axis=-1),
        "survivors": (biomass * np.exp(-cohorts.f - fishery.natural_mortality)).sum(axis=-1),
        "recruits": cohorts.numbers[..., 0],
        "f": (cohorts.f * summed).sum(axis=-1),
    }
