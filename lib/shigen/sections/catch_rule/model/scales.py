"""Ways to turn an index value into a stock level from 0 to 1, and back."""

from dataclasses import dataclass
from statistics import NormalDist
from typing import Protocol

import numpy as np

from shigen.numerics.arrays import Floats


class Scale(Protocol):
    def level(self, value: float) -> float: ...

    def value(self, level: float) -> float: ...


@dataclass(frozen=True, eq=False)
class Normal:
    """The normal distribution with the values' mean and sample standard deviation."""

    values: Floats

    @property
    def fitted(self) -> NormalDist:
        return NormalDist(self.values.mean(), self.values.std(ddof=1))

    def level(self, value: float) -> float:
        return self.fitted.cdf(value)

    def value(self, level: float) -> float:
        return self.fitted.inv_cdf(level) if 0 < level < 1 else np.nan


@dataclass(frozen=True, eq=False)
class Empirical:
    """The share of the values that are no larger; back by linear interpolation."""

    values: Floats

    def level(self, value: float) -> float:
        return float(np.mean(self.values <= value))

    def value(self, level: float) -> float:
        return float(np.quantile(self.values, level))


@dataclass(frozen=True, eq=False)
class Range:
    """The position between the smallest value and the largest."""

    values: Floats

    def level(self, value: float) -> float:
        return float((value - self.values.min()) / np.ptp(self.values))

    def value(self, level: float) -> float:
        return float(self.values.min() + level * np.ptp(self.values))


class SteppedRange(Range):
    """`Range`, rounded down to a level that the values hold, as a fixed period requires."""

    def level(self, value: float) -> float:
        return super().level(self.values[self.values <= value].max(initial=self.values.min()))
