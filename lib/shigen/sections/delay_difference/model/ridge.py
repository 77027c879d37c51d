"""Coordinates that follow the bent ridge between SSB0 and the curve's shape.

The data tell the mean recruitment at the SSBs that the stock has had, and many curves share it. So
the sampler moves in log SSB0 less its `rise` along those curves, which has a Jacobian of 1.

A break point is free below the lowest SSB, and tightly held above it. So its coordinate is its log
below a knee, and the break point itself above.
"""

from typing import NamedTuple

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.compiled import formula, kernel
from shigen.numerics.curves import Form
from shigen.sections.delay_difference.model.bounds import bounded
from shigen.sections.delay_difference.model.density import State
from shigen.sections.delay_difference.model.layout import CATCH, SHAPE, SSB0, Layout
from shigen.sections.delay_difference.model.unknowns import places

_LEAST_SPREAD = 0.2  # of log SSB
_KNEE = 3.0  # widths below the mean log SSB
_ROUNDING = 0.3  # of the pole where no SSB0 gives a Beverton-Holt curve that recruitment


class Ridge(NamedTuple):
    """Logs. The same catch at a higher F means a smaller stock, so SSB moves against `log_f`."""

    ssb: float
    width: float  # of a logistic distribution that stands in for the years' log SSB
    unfished: float  # the SSB that the mean recruitment would keep up without fishing
    log_f: float  # the trend's mean


def ridge_through(layout: Layout, state: State) -> Ridge:
    log_ssb = np.log(state.totals[: layout.group_first[CATCH]])
    width = np.hypot(log_ssb.std(), _LEAST_SPREAD) * np.sqrt(3) / np.pi
    unfished = np.log(np.exp(state.log_recruits).mean() * layout.unfished_spr)
    return Ridge(*map(float, (log_ssb.mean(), width, unfished, state.fishing.trend.mean())))


@formula
def _softplus(value: float) -> float:
    return float(max(value, 0.0) + np.log1p(np.exp(-abs(value))))


@formula
def _knee(ridge: Ridge) -> float:
    return ridge.ssb - _KNEE * ridge.width


@kernel
def rise(layout: Layout, ridge: Ridge, x: Floats) -> tuple[float, float, float]:
    """Return what log SSB0 has gained along the ridge, and its slopes by the shape and log SSB."""
    (first, end, _), log_ssb = places(layout), ridge.ssb + ridge.log_f
    for t in range(first, end):
        log_ssb -= x[t] / (end - first)
    if layout.life.form == Form.HOCKEY_STICK:  # a smooth max(0, log(break point / SSB))
        past = (x[SHAPE] - log_ssb) / ridge.width
        slope = 1 / (1 + np.exp(-past))
        return ridge.width * _softplus(past), slope, -slope
    bounds = layout.bounds
    shape = bounded(x[SHAPE], bounds[SHAPE, 0], bounds[SHAPE, 1], bounds[SHAPE, 2])
    h, fished_down = np.exp(shape.value), np.exp(ridge.unfished - log_ssb)
    loss = (1 - h) / (5 * h - 1)
    left = 1 - loss * (fished_down - 1)  # the mean recruitment over R0
    root = np.sqrt(left**2 + _ROUNDING**2)
    by_shape = -4 * h * shape.slope * (fished_down - 1) / (5 * h - 1) ** 2
    return -np.arcsinh(left / _ROUNDING), by_shape / root, -loss * fished_down / root


@kernel
def stretch(layout: Layout, ridge: Ridge, x: Floats) -> tuple[float, float]:
    """Return the slope of the shape by its coordinate, and the slope of its log by the shape."""
    if layout.life.form != Form.HOCKEY_STICK:
        return 1.0, 0.0
    knees = np.exp(x[SHAPE] - _knee(ridge))
    return -np.expm1(-knees) / knees, knees / np.expm1(knees) - 1


@kernel
def bent(layout: Layout, ridge: Ridge, centre: Floats, offset: Floats) -> Floats:
    """Return the unknowns."""
    x = np.empty(len(centre))
    for j in range(len(x)):
        x[j] = centre[j] + offset[j]
    if layout.life.form == Form.HOCKEY_STICK:
        x[SHAPE] = _knee(ridge) + np.log(_softplus(x[SHAPE]))
    x[SSB0] += rise(layout, ridge, x)[0]
    return x


@kernel
def bent_back(layout: Layout, ridge: Ridge, x: Floats, d_x: Floats) -> None:
    (first, end, _), (_, by_shape, by_ssb) = places(layout), rise(layout, ridge, x)
    d_x[SHAPE] = (d_x[SHAPE] + d_x[SSB0] * by_shape) * stretch(layout, ridge, x)[0]
    d_trend = -d_x[SSB0] * by_ssb / (end - first)
    for t in range(first, end):
        d_x[t] += d_trend


def straight(layout: Layout, ridge: Ridge, x: Floats) -> Floats:
    """Return the centre that `bent` takes to `x`."""
    centre = x.copy()
    centre[SSB0] -= rise(layout, ridge, x)[0]
    if layout.life.form == Form.HOCKEY_STICK:
        knees = np.exp(x[SHAPE] - _knee(ridge))
        centre[SHAPE] = knees + np.log(-np.expm1(-knees))
    return centre
