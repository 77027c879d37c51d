"""The second-order terms of the Laplace approximation for gamma observations.

The first order treats the latent path as normal about its mode. A gamma's log-likelihood is skewed
in eta, and ignoring that favours too smooth a process. Its third and fourth derivatives are W and
-W, so with d = sigma² W, S the inverse of Q + diag(d), and v = d diag(S), the next terms are

    sigma² (v'Sv / 8 - sum d[i] S[i,i]² / 8 + sum d[i] d[j] S[i,j]³ / 12).

The last sum runs over all pairs of days. Above its diagonal, each row of S is a combination of the
next two, so four running sums give it exactly in linear time.
"""

from typing import NamedTuple

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.compiled import kernel
from shigen.sections.effort.model import banded


class Slopes(NamedTuple):
    """Derivatives in the Hessian, as a symmetric matrix's bands, and in d at a fixed Hessian."""

    hessian: Floats
    weight: Floats


class SecondOrder:
    """The terms, without their factor sigma². `weight` is d, [all days]."""

    def __init__(self, hessian: banded.Factor, weight: Floats) -> None:
        self._hessian, self._weight = hessian, weight
        self._variance = variance = hessian.inverse_bands[0]
        self._solved = hessian.solve(weight * variance)
        self._sums = np.zeros((4, weight.size + 1))
        _sum_cubes(hessian.bands, hessian.inverse_bands, weight, self._sums)
        cubes = weight @ (2 * self._sums[0, :-1] - weight * variance**3)
        self.value = float((weight * variance) @ (self._solved - variance) / 8 + cubes / 12)

    def slopes(self) -> Slopes:
        hessian, weight, variance, solved = (
            self._hessian,
            self._weight,
            self._variance,
            self._solved,
        )
        by_factor, by_inverse = np.zeros((2, 3, weight.size))
        by_weight = np.zeros(weight.size)
        _differentiate_cubes(
            hessian.bands,
            hessian.inverse_bands,
            weight,
            self._sums,
            by_factor,
            by_inverse,
            by_weight,
        )
        by_factor, by_inverse = by_factor / 12, by_inverse / 12
        by_inverse[0] += weight * (solved - variance) / 4
        by_hessian = hessian.pull_back(by_factor, by_inverse) - banded.outer(solved) / 8
        return Slopes(by_hessian, by_weight / 12 + variance * (2 * solved - variance) / 8)


@kernel
def _sum_cubes(factor: Floats, inverse: Floats, weight: Floats, sums: Floats) -> None:
    """Set sums[k, t] to the sum over s >= t of weight[s] S[t, s]^(3 - k) S[t + 1, s]^k."""
    for t in range(weight.size - 1, -1, -1):
        a, b, x, y, d = -factor[1, t], -factor[2, t], inverse[0, t], inverse[1, t], weight[t]
        q0, q1, q2, q3 = sums[0, t + 1], sums[1, t + 1], sums[2, t + 1], sums[3, t + 1]
        r0, r1, r2 = a * q0 + b * q1, a * q1 + b * q2, a * q2 + b * q3
        s0, s1 = a * r0 + b * r1, a * r1 + b * r2
        sums[0, t] = a * s0 + b * s1 + d * x * x * x
        sums[1, t] = s0 + d * x * x * y
        sums[2, t] = r0 + d * x * y * y
        sums[3, t] = q0 + d * y * y * y


@kernel
def _differentiate_cubes(
    factor: Floats,
    inverse: Floats,
    weight: Floats,
    sums: Floats,
    by_factor: Floats,
    by_inverse: Floats,
    by_weight: Floats,
) -> None:
    """Run `_sum_cubes` in reverse; g0 to g3 are the double sum's derivatives in a day's sums."""
    g0 = g1 = g2 = g3 = 0.0
    for t in range(weight.size):
        a, b, x, y, d = -factor[1, t], -factor[2, t], inverse[0, t], inverse[1, t], weight[t]
        q0, q1, q2, q3 = sums[0, t + 1], sums[1, t + 1], sums[2, t + 1], sums[3, t + 1]
        r0, r1, r2 = a * q0 + b * q1, a * q1 + b * q2, a * q2 + b * q3
        g0 += 2 * d
        by_weight[t] = 2 * sums[0, t] + x * x * ((g0 - 2 * d) * x + g1 * y)
        by_weight[t] += y * y * (g2 * x + g3 * y)
        by_inverse[0, t] = d * (3 * (g0 - d) * x * x + 2 * g1 * x * y + g2 * y * y)
        by_inverse[1, t] = d * (g1 * x * x + 2 * g2 * x * y + 3 * g3 * y * y)
        by_factor[1, t] = -3 * g0 * (a * r0 + b * r1) - 2 * g1 * r0 - g2 * q0
        by_factor[2, t] = -3 * g0 * (a * r1 + b * r2) - 2 * g1 * r1 - g2 * q1
        g0, g1, g2, g3 = (
            a * (a * (a * g0 + g1) + g2) + g3,
            b * (a * (3 * a * g0 + 2 * g1) + g2),
            b * b * (3 * a * g0 + g1),
            b * b * b * g0,
        )
