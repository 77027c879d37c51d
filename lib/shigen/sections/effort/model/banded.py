"""Symmetric matrices with two bands beside the diagonal, in time linear in their size.

Row j of a `bands` array holds the elements [t + j, t], padded with zeros at its end.
"""

from functools import cached_property

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.compiled import kernel


def product(bands: Floats, vector: Floats) -> Floats:
    """Return A v."""
    result = bands[0] * vector
    for j in (1, 2):
        result[j:] += bands[j, :-j] * vector[:-j]
        result[:-j] += bands[j, :-j] * vector[j:]
    return result


def outer(vector: Floats) -> Floats:
    """Return the bands of a vector's product with its own transpose."""
    bands = np.zeros((3, vector.size))
    for j in range(3):
        bands[j, : vector.size - j] = vector[j:] * vector[: vector.size - j]
    return bands


def trace_of_product(first: Floats, second: Floats) -> float:
    """Return tr(A B) = Σ A[i, j] B[i, j], in which each band beside the diagonal counts twice."""
    return float(np.sum(first * second, axis=1) @ [1, 2, 2])


class Factor:
    """L D L' of a positive definite banded matrix with `extra` added to its diagonal.

    Its `bands` are D and the two bands of L below the diagonal.
    """

    def __init__(self, bands: Floats, extra: Floats) -> None:
        self.bands = bands.copy()
        self.bands[0] += extra
        _factorise(self.bands)

    @property
    def log_determinant(self) -> float:
        return float(np.log(self.bands[0]).sum())

    def solve(self, vector: Floats) -> Floats:
        solution = vector.copy()
        _substitute(self.bands, solution)
        return solution

    @cached_property
    def inverse_bands(self) -> Floats:
        """The inverse's elements within the bands, by Takahashi's recursion."""
        padded = np.zeros((3, self.bands.shape[1] + 2))
        _invert(self.bands, padded)
        return padded[:, :-2]

    def pull_back(self, by_factor: Floats, by_inverse: Floats) -> Floats:
        """Turn a function's derivatives in `bands` and `inverse_bands` into those in the matrix.

        `trace_of_product` of the result and a small change in the matrix is the function's change.
        """
        padded = np.zeros((3, 3, self.bands.shape[1] + 2))
        padded[:, :, :-2] = self.inverse_bands, by_inverse, by_factor
        inverse, by_inverse, slopes = padded
        _reverse_inversion(self.bands, inverse, by_inverse, slopes)
        _reverse_factorisation(self.bands, slopes)
        slopes[1:] /= 2
        return slopes[:, :-2]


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


@kernel
def _reverse_inversion(
    factor: Floats, inverse: Floats, by_inverse: Floats, by_factor: Floats
) -> None:
    for t in range(factor.shape[1]):
        near, far, g0 = factor[1, t], factor[2, t], by_inverse[0, t]
        g1, g2 = by_inverse[1, t] - near * g0, by_inverse[2, t] - far * g0
        by_factor[0, t] -= g0 / (factor[0, t] * factor[0, t])
        by_factor[1, t] -= g0 * inverse[1, t] + g1 * inverse[0, t + 1] + g2 * inverse[1, t + 1]
        by_factor[2, t] -= g0 * inverse[2, t] + g1 * inverse[1, t + 1] + g2 * inverse[0, t + 2]
        by_inverse[0, t + 1] -= near * g1
        by_inverse[1, t + 1] -= far * g1 + near * g2
        by_inverse[0, t + 2] -= far * g2


@kernel
def _reverse_factorisation(factor: Floats, by: Floats) -> None:
    for t in range(factor.shape[1] - 1, -1, -1):
        near, far = factor[1, t], factor[2, t]
        by_near, by_far = by[1, t] / factor[0, t], by[2, t] / factor[0, t]
        g0, g1, g2 = by[0, t + 1], by[1, t + 1], by[0, t + 2]
        by[0, t] += near * (near * g0 + far * g1 - by_near) + far * (far * g2 - by_far)
        by[1, t] = by_near - 2 * near * g0 - far * g1
        by[2, t] = by_far - 2 * far * g2 - near * g1
