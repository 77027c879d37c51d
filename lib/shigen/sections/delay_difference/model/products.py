"""Products of a matrix and a vector, which are most of a monthly gradient's time.

They are not BLAS, whose order of adding depends on the number of cores.
"""

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from shigen.numerics.arrays import Floats
from shigen.numerics.compiled import kernel

Singles = NDArray[np.float32]
Numbers = NDArray[np.floating]

# A matrix with more entries is also summed in single precision, which is three times as fast.
# That rounds where a point lands, by about 1e-7; the density there is still found in doubles.
LARGE = 20_000


@kernel
def times(rows: Singles, vector: Floats) -> Floats:
    products = np.empty(len(rows))
    if rows.size > LARGE:
        _times(rows, _singles(vector), np.float32(0), products)
    else:
        _times(rows, vector, 0.0, products)
    return products


@kernel
def add_rows(total: Floats, rows: Singles, weights: Floats) -> None:
    """Add each row, times its weight, to `total`."""
    if rows.size > LARGE:
        added = np.zeros(len(total), np.float32)
        _add_rows(added, rows, _singles(weights))
        for j in range(len(total)):
            total[j] += added[j]
    else:
        _add_rows(total, rows, weights)


@register_jitable
def _singles(vector: Floats) -> Singles:
    rounded = np.empty(len(vector), np.float32)
    for j in range(len(vector)):
        rounded[j] = vector[j]
    return rounded


@register_jitable(fastmath={"reassoc", "contract"})
def _times(rows: Singles, vector: Numbers, zero: float | np.float32, products: Floats) -> None:
    for i in range(len(rows) - 1, -1, -1):  # the last rows are still in the cache
        row, total = rows[i], zero
        for j in range(len(vector)):
            total += row[j] * vector[j]
        products[i] = total


@register_jitable(fastmath={"contract"})
def _add_rows(total: Numbers, rows: Singles, weights: Numbers) -> None:
    whole = len(rows) - len(rows) % 4
    for i in range(0, whole, 4):
        a, b, c, d = rows[i], rows[i + 1], rows[i + 2], rows[i + 3]
        p, q, r, s = weights[i], weights[i + 1], weights[i + 2], weights[i + 3]
        for j in range(len(total)):
            total[j] += p * a[j] + q * b[j] + r * c[j] + s * d[j]
    for i in range(whole, len(rows)):
        for j in range(len(total)):
            total[j] += weights[i] * rows[i, j]
