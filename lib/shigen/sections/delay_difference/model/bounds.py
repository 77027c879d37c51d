"""Keep an unconstrained unknown within the bounds of its prior."""

from typing import NamedTuple

import numpy as np

from shigen.numerics.compiled import formula, kernel


class Bounded(NamedTuple):
    value: float
    slope: float
    log_slope: float
    bend: float  # the slope of `log_slope`


@kernel
def bounded(x: float, low: float, high: float, margin: float) -> Bounded:
    """Map a number into (low, high): unchanged in the middle, and by tanh within a margin.

    A logit would bend the ridges that are straight on the log scale.
    """
    edge = min(max(x, low + margin), high - margin)
    if x == edge:
        return Bounded(x, 1.0, 0.0, 0.0)
    beyond = (x - edge) / margin
    squeezed, slope = np.tanh(beyond), 1 / np.cosh(beyond) ** 2
    return Bounded(edge + margin * squeezed, slope, np.log(slope), -2 * squeezed / margin)


@formula
def log_uniform(value: Bounded) -> float:
    """Return the log density of an unknown whose bounded value is the log of a uniform one."""
    return value.value + value.log_slope
