"""From unconstrained unknowns to the curve, the start and F, and the gradient's way back."""

from typing import NamedTuple

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.compiled import formula, kernel
from shigen.numerics.curves import Form, median_recruits
from shigen.sections.delay_difference.model.bounds import Bounded, bounded
from shigen.sections.delay_difference.model.equilibrium import (
    curve_constants,
    mortality_at,
    spawners_per_recruit,
)
from shigen.sections.delay_difference.model.layout import (
    FIRST_SSB,
    SHAPE,
    SOFT_SD,
    SSB0,
    STRUCTURAL,
    F,
    Layout,
)


class Start(NamedTuple):
    """The curve, and the equilibrium that the stock starts from. `Bounded` values are logs."""

    ssb0: Bounded
    depletion: Bounded
    shape: Bounded
    a: float
    b: float
    log_recruits: float
    z: float  # per year


class Fishing(NamedTuple):
    """By step of the data. `f` runs on past them, repeating the year before."""

    trend: Floats  # logs, like `season`
    season: Floats
    f: Floats
    log_prior: float  # of the first F and the bounds; the random walks are residuals


@formula
def curve_slopes(form: int, b: float, ssb: float) -> tuple[float, float]:
    """Return the slopes of log recruitment by log SSB and by log b."""
    if form == Form.HOCKEY_STICK:
        return (1.0, 0.0) if ssb < b else (0.0, 1.0)
    free = 1 / (1 + b * ssb)
    return free, free - 1


@kernel
def start_of(layout: Layout, x: Floats) -> Start:
    life, bounds = layout.life, layout.bounds
    ssb0 = bounded(x[SSB0], bounds[SSB0, 0], bounds[SSB0, 1], bounds[SSB0, 2])
    depletion = bounded(
        x[FIRST_SSB] - ssb0.value, bounds[FIRST_SSB, 0], bounds[FIRST_SSB, 1], bounds[FIRST_SSB, 2]
    )
    highest = bounds[SHAPE, 1]
    if life.form == Form.HOCKEY_STICK:
        highest = min(highest, ssb0.value)
    shape = bounded(x[SHAPE], bounds[SHAPE, 0], highest, bounds[SHAPE, 2])
    a, b = curve_constants(life.form, layout.unfished_spr, np.exp(ssb0.value), np.exp(shape.value))
    ssb = np.exp(ssb0.value + depletion.value)
    recruits = median_recruits(life.form, a, b, ssb)
    return Start(ssb0, depletion, shape, a, b, np.log(recruits), mortality_at(life, ssb / recruits))


@kernel
def start_back(
    layout: Layout,
    start: Start,
    d_prior: float,
    d_log_a: float,
    d_log_b: float,
    d_log_recruits: float,
    d_z: float,
    d_x: Floats,
) -> None:
    life, ssb0, depletion, shape = layout.life, start.ssb0, start.depletion, start.shape
    d_log_spr = d_z / spawners_per_recruit(life, start.z)[1]
    d_log_recruits -= d_log_spr
    by_ssb, by_b = curve_slopes(life.form, start.b, np.exp(ssb0.value + depletion.value))
    d_log_a += d_log_recruits
    d_log_b += d_log_recruits * by_b
    d_log_ssb = d_log_spr + d_log_recruits * by_ssb
    d_x[FIRST_SSB] = (d_log_ssb + d_prior) * depletion.slope + d_prior * depletion.bend
    d_ssb0 = d_prior + d_log_ssb - d_x[FIRST_SSB]
    if life.form == Form.HOCKEY_STICK:
        d_shape = d_prior + d_log_b - d_log_a
        d_ssb0 += d_log_a
        if shape.bend < 0 and ssb0.value < layout.bounds[SHAPE, 1]:  # pressed against SSB0
            d_ssb0 += d_shape * (1 - shape.slope) - d_prior * shape.bend
    else:
        h = np.exp(shape.value)
        d_shape = d_prior + d_log_a / (1 - h) + d_log_b * (5 * h / (5 * h - 1) + h / (1 - h))
        d_ssb0 -= d_log_b
    d_x[SHAPE] = d_shape * shape.slope + d_prior * shape.bend
    d_x[SSB0] = d_ssb0 * ssb0.slope + d_prior * ssb0.bend


@formula
def places(layout: Layout) -> tuple[int, int, int]:
    """Return where the trend, the repeated pattern and the free seasonal terms start."""
    count = len(layout.log_catch)
    trend = STRUCTURAL + count // layout.steps - 1
    return trend, trend + count, trend + count + (layout.steps - 1 if layout.repeated else 0)


@formula
def _excess(bounds: tuple[float, float], value: float) -> float:
    return value - min(max(value, bounds[0]), bounds[1])


@kernel
def fishing_of(layout: Layout, x: Floats) -> Fishing:
    count, steps, repeated = len(layout.log_catch), layout.steps, layout.repeated
    low, high, margin = layout.bounds[F, 0], layout.bounds[F, 1], layout.bounds[F, 2]
    soft, (at_trend, at_pattern, at_free) = layout.soft_f, places(layout)
    trend, season, f = np.empty(count), np.zeros(count), np.empty(layout.length - layout.first_step)
    for month in range(at_free - at_pattern):
        season[month] = x[at_pattern + month]
        season[steps - 1] -= season[month]
    for t in range(steps, repeated):
        season[t] = season[t - steps]
    for k in range(len(x) - at_free):
        season[repeated + k] = x[at_free + k]
    log_prior = 0.0
    for t in range(count):
        level = bounded(x[at_trend + t], low, high, margin)
        trend[t], f[t] = level.value, np.exp(level.value + season[t])
        log_prior += level.log_slope - _excess(soft, level.value) ** 2 / (2 * steps * SOFT_SD**2)
    for t in range(count, len(f)):
        f[t] = f[t - steps]
    return Fishing(trend, season, f, log_prior + trend[0])  # the first F is uniform, not its log


@kernel
def fishing_back(
    layout: Layout, x: Floats, d_prior: float, d_trend: Floats, d_season: Floats, d_x: Floats
) -> None:
    steps, repeated = layout.steps, layout.repeated
    low, high, margin = layout.bounds[F, 0], layout.bounds[F, 1], layout.bounds[F, 2]
    soft, (at_trend, at_pattern, at_free) = layout.soft_f, places(layout)
    d_trend[0] += d_prior
    for t in range(len(d_trend)):
        level = bounded(x[at_trend + t], low, high, margin)
        d_level = d_trend[t] - d_prior * _excess(soft, level.value) / (steps * SOFT_SD**2)
        d_x[at_trend + t] = d_level * level.slope + d_prior * level.bend
    for first in range(0, repeated, steps):
        for month in range(steps - 1):
            d_x[at_pattern + month] += d_season[first + month] - d_season[first + steps - 1]
    for k in range(len(x) - at_free):
        d_x[at_free + k] = d_season[repeated + k]
