"""Rules 2-1 (by an index) and 2-2 (by catch) of the basic rules before 2019."""

from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.sections.catch_rule.model.scales import Range
from shigen.sections.catch_rule.model.series import known, recent_mean

GRADES = ("high", "middle", "low")


@dataclass(frozen=True)
class Rule:
    """ABClimit = δ·C·(1 + k·b/Ī), with a δ for each of `GRADES`."""

    delta: tuple[float, ...]
    k: float
    safety: float
    catch_years: int
    trend_years: int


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


def advise(catch: Floats, series: Floats, rule: Rule, grade: str | None = None) -> Steps:
    """Return each step to the ABC. Without a `grade`, thirds of the series' range give it."""
    scale = Range(known(series))
    high_from, middle_from = scale.value(2 / 3), scale.value(1 / 3)
    grade = grade or GRADES[int(series[-1] < high_from) + int(series[-1] < middle_from)]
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
    )
