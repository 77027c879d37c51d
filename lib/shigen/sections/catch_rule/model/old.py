"""Rules 2-1 (by an index) and 2-2 (by catch) of the basic rules before 2019."""

from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.sections.catch_rule.model.scales import Range
from shigen.sections.catch_rule.model.series import known, recent_mean

GRADES = ("high", "middle", "low")


@dataclass(frozen=True)
class Rule:
    """ABClimit = δ·C·(1 + k·b/Ī), with a δ for each of `GRADES`.

    The middle grade lies between `grade_bounds`, which are multiples of the series' mean and
    belong to it. Without them, it is the middle third of the series' range.
    """

    delta: tuple[float, ...]
    k: float
    safety: float
    catch_years: int
    trend_years: int
    grade_bounds: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Steps:
    high_from: float
    middle_from: float
    grade: str
    delta: float
    trend: float
    trend_mean: float
    gamma: float
    multiplier: float
    mean_catch_t: float
    abc_t: float
    abc_target_t: float
    over_mean: float


def advise(catch: Floats, series: Floats, rule: Rule, grade: str | None = None) -> Steps:
    """Return each step to the ABC. Without a `grade`, the series' last value gives it."""
    middle_from, high_from, found = _graded(known(series), rule.grade_bounds)
    grade = grade or found
    delta = rule.delta[GRADES.index(grade)]
    recent = series[-rule.trend_years :]
    years = np.arange(len(recent)) - (len(recent) - 1) / 2
    trend, mean = float(years @ recent / (years @ years)), float(recent.mean())
    gamma = max(1 + rule.k * trend / mean, 0.0)  # a steep fall must not give a negative catch
    mean_catch = recent_mean(catch, rule.catch_years)
    abc = delta * gamma * mean_catch
    return Steps(
        high_from=high_from,
        middle_from=middle_from,
        grade=grade,
        delta=delta,
        trend=trend,
        trend_mean=mean,
        gamma=gamma,
        multiplier=delta * gamma,
        mean_catch_t=mean_catch,
        abc_t=abc,
        abc_target_t=rule.safety * abc,
        over_mean=float(series[-1] / known(series).mean()),
    )


def _graded(values: Floats, bounds: tuple[float, ...] | None) -> tuple[float, float, str]:
    """Return the lower and upper bound of the middle grade, and the last value's grade."""
    last = values[-1]
    if bounds is None:
        lower, upper = Range(values).value(1 / 3), Range(values).value(2 / 3)
        return lower, upper, GRADES[int(last < upper) + int(last < lower)]
    mean = float(values.mean())
    ratio = round(last / mean, 12)  # binary noise must not move a value off a bound
    grade = GRADES[int(ratio <= bounds[1]) + int(ratio < bounds[0])]
    return bounds[0] * mean, bounds[1] * mean, grade
