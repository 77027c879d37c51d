"""The type-2 rule (2系): recent catch, scaled by where the index stands in its history."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.sections.catch_rule.model import scales
from shigen.sections.catch_rule.model.series import (
    annual_variation,
    known,
    recent_mean,
    trailing_means,
)


@dataclass(frozen=True)
class Rule:
    """α = exp(k·(D − target)), where k steepens below the limit."""

    target: float
    limit: float
    ban: float
    delta: tuple[float, ...]
    beta: float
    catch_years: int
    aav: float | None = None
    max_change: float | None = None

    def slope(self, level: float, aav: float) -> float:
        """Return k, or NaN at or below the ban level."""
        if level <= self.ban:
            return np.nan
        first, second, third = self.delta
        shortfall = max(self.limit - level, 0.0) / (level - self.ban)
        return float(first + second * (1 + aav**2) ** third * shortfall)

    def alpha(self, level: float, aav: float) -> float:
        """Return the multiplier of recent catch, α = exp(k (D − target)), or 0 up to the ban.

        k = δ1 + δ2 (1 + AAV²)^δ3 max(limit − D, 0) / (D − ban).

        Parameters
        ----------
        level
            D, where the index stands in its history, from 0 to 1.
        aav
            The index's mean relative change between years.

        Examples
        --------
        >>> rule = Rule(0.8, 0.56, 0.0, delta=(0.5, 0.4, 0.4), beta=1, catch_years=5)
        >>> [round(rule.alpha(level, aav=0.2), 3) for level in (0.0, 0.8, 1.0)]
        [0.0, 1.0, 1.105]
        """
        if level <= self.ban:
            return 0.0
        return float(np.exp(self.slope(level, aav) * (level - self.target)))


@dataclass(frozen=True)
class Reading:
    """How the index is read. `reference` counts the years of a fixed period, from the first."""

    distribution: Literal["normal", "empirical", "range"] = "normal"
    smoothing: Literal["latest", "series"] | None = None
    window: int = 3
    reference: int | None = None

    def judged(self, index: Floats) -> Floats:
        """Return each year's value whose level counts."""
        return trailing_means(index, self.window) if self.smoothing else index

    def basis(self, index: Floats) -> Floats:
        """Return the values that fix the scale."""
        series = self.judged(index) if self.smoothing == "series" else index
        return known(series[: self.reference])

    def scale(self, index: Floats) -> scales.Scale:
        basis = self.basis(index)
        if self.distribution == "range":
            return scales.Range(basis) if self.reference is None else scales.SteppedRange(basis)
        return scales.Normal(basis) if self.distribution == "normal" else scales.Empirical(basis)


@dataclass(frozen=True)
class Steps:
    index_mean: float
    index_sd: float
    index_value: float
    index_at_target: float
    index_at_limit: float
    index_at_ban: float
    level: float
    aav: float
    k: float
    alpha: float
    multiplier: float
    mean_catch_t: float
    unlimited_t: float
    abc_t: float


def advise(catch: Floats, index: Floats, rule: Rule, reading: Reading) -> Steps:
    """Return each step to the ABC. The last year must have a catch and an index value."""
    scale, basis, value = reading.scale(index), reading.basis(index), reading.judged(index)[-1]
    level = scale.level(value)
    aav = annual_variation(index) if rule.aav is None else rule.aav
    alpha, mean_catch = rule.alpha(level, aav), recent_mean(catch, rule.catch_years)
    abc = unlimited = rule.beta * alpha * mean_catch
    # A closure outranks the limit on change.
    if rule.max_change is not None and level > rule.ban:
        abc = np.clip(abc, (1 - rule.max_change) * catch[-1], (1 + rule.max_change) * catch[-1])
    return Steps(
        index_mean=float(basis.mean()),
        index_sd=float(basis.std(ddof=1)),
        index_value=float(value),
        index_at_target=scale.value(rule.target),
        index_at_limit=scale.value(rule.limit),
        index_at_ban=scale.value(rule.ban),
        level=level,
        aav=aav,
        k=rule.slope(level, aav),
        alpha=alpha,
        multiplier=rule.beta * alpha,
        mean_catch_t=mean_catch,
        unlimited_t=unlimited,
        abc_t=float(abc),
    )
