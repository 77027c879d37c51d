"""Symmetric matrices with two bands beside the diagonal, in time linear in their size.

Row j of a `bands` array holds the elements [t + j, t], padded with zeros at its end.
"""

import numpy as np

from shigen.models.arrays import Floats
from shigen.models.compiled import kernel


def product(bands: Floats, vector: Floats) -> Floats:
    result = bands[0] * vector
    for j in (1, 2):
        result[j:] += bands[j, :-j] * vector[:-j]
        result[:-j] += bands[j, :-j] * vector[j:]
    return result


def trace_of_product(first: Floats, second: Floats) -> float:
    return float(np.sum(first * second, axis=1) @ [1, 2, 2])


class Factor:
    """L D L' of a positive definite banded matrix with `extra` added to its diagonal."""

    def __init__(self, bands: Floats, extra: Floats) -> None:
        self._factor = bands.copy()
        self._factor[0] += extra
        _factorise(self._factor)

    @property
    def log_determinant(self) -> float:
        return float(np.log(self._factor[0]).sum())

    def solve(self, vector: Floats) -> Floats:
        solution = vector.copy()
        _substitute(self._factor, solution)
        return solution

    def inverse_bands(self) -> Floats:
        """Return the inverse's elements within the bands, by Takahashi's recursion."""
        padded = np.zeros((3, self._factor.shape[1] + 2))
        _invert(self._factor, padded)
        return padded[:, :-2]


@kernel
def _factorise(a: Floats) -> None:
    n = a.shape[1]
    for t in range(n - 1):
        near, far = a[1, t] / a[0, t], a[2, t] / a[0, t]
        a[0, t + 1] -= near * a[1, t]
        if t + 2 < n:
            a[1, t + 1] -= near * a[2, t]
            a[0, t + 2] -= far * a[2, t]
        a[1, t], a[2, t] = near, far


@kernel
def _substitute(factor: Floats, x: Floats) -> None:
    n = x.size
    x[1] -= factor[1, 0] * x[0]
    for t in range(2, n):
        x[t] -= factor[1, t - 1] * x[t - 1] + factor[2, t - 2] * x[t - 2]
    x[n - 1] /= factor[0, n - 1]
    x[n - 2] = x[n - 2] / factor[0, n - 2] - factor[1, n - 2] * x[n - 1]
    for t in range(n - 3, -1, -1):
        x[t] = x[t] / factor[0, t] - factor[1, t] * x[t + 1] - factor[2, t] * x[t + 2]


@kernel
def _invert(factor: Floats, inverse: Floats) -> None:
    for t in range(factor.shape[1] - 1, -1, -1):
        near, far = factor[1, t], factor[2, t]
        inverse[2, t] = -near * inverse[1, t + 1] - far * inverse[0, t + 2]
        inverse[1, t] = -near * inverse[0, t + 1] - far * inverse[1, t + 1]
        inverse[0, t] = 1 / factor[0, t] - near * inverse[1, t] - far * inverse[2, t]
