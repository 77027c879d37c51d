"""Coordinates that narrow with each index's standard deviation.

An index whose σ may be near 0 makes a funnel, in the few directions that it informs. Those of
different indices overlap, so no one basis serves them all. Instead, each index in turn scales and
shifts u along its own directions, as the normal approximation says that its σ would.
"""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from shigen.numerics.arrays import Floats, Ints
from shigen.numerics.compiled import kernel
from shigen.sections.delay_difference.model.products import Singles, dot


class Funnels(NamedTuple):
    """By direction. Within one index, `reading` times `direction` is the identity."""

    group: Ints
    direction: Singles  # [direction, u]
    reading: Singles  # [direction, u]: how far along it u lies
    origin: Floats  # the reading at the centre
    share: Floats  # the index's part of its precision, at the approximation
    pull: Floats  # the index's part of the gradient along it, there


@register_jitable(fastmath={"contract"})
def _add(total: Floats, row: Singles, weight: float) -> None:
    for j in range(len(total)):
        total[j] += weight * row[j]


@kernel
def narrow(funnels: Funnels, weight: Floats, u: Floats) -> tuple[Floats, float]:
    """Move `u` in place. Return how far along each direction it was, and the log Jacobian.

    `weight` is each group's precision over that at the approximation.
    """
    group, direction, reading, origin, share, pull = funnels
    along, log_jacobian = np.empty(len(group)), 0.0
    for k in range(len(group)):
        extra = weight[group[k]] - 1
        spread = 1 / np.sqrt(1 + extra * share[k])
        along[k] = dot(reading[k], u) - origin[k]
        _add(u, direction[k], (spread - 1) * along[k] + extra * pull[k] * spread**2)
        log_jacobian += np.log(spread)
    return along, log_jacobian


@kernel
def narrow_back(
    funnels: Funnels, weight: Floats, along: Floats, d_u: Floats, d_log_sigma: Floats
) -> None:
    group, direction, reading, _, share, pull = funnels
    for k in range(len(group) - 1, -1, -1):
        spread = 1 / np.sqrt(1 + (weight[group[k]] - 1) * share[k])
        d_move = dot(direction[k], d_u)
        _add(d_u, reading[k], (spread - 1) * d_move)
        by_spread = -share[k] * (d_move * along[k] * spread + 1) / 2
        d_weight = spread**2 * (by_spread + d_move * pull[k] * spread**2)
        d_log_sigma[group[k]] -= 2 * weight[group[k]] * d_weight
