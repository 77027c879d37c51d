"""Products of a matrix and a vector, which are most of a monthly gradient's time.

They are not BLAS, whose order of adding depends on the number of cores. Their speed is that of
reading the matrix, so it is packed into 16 bits.
"""

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from shigen.numerics.arrays import Floats
from shigen.numerics.compiled import kernel

Packed = NDArray[np.int16]  # each row ends with the place in `_UNITS` of its entries' unit
Singles = NDArray[np.float32]
Numbers = NDArray[np.floating]

# A matrix with more entries is also summed in single precision, which is three times as fast.
# That rounds where a point lands, by about 1e-7; the density there is still found in doubles.
LARGE = 20_000
_UNITS = 2.0 ** np.arange(-60, 20)


def packed(matrix: Floats) -> Packed:
    """Round each row to about 1 part in 30,000 of its largest entry."""
    unit = np.searchsorted(_UNITS[:-1], np.abs(matrix).max(axis=1) / np.iinfo(np.int16).max)
    whole = np.column_stack([np.round(matrix / _UNITS[unit, None]), unit])
    return np.ascontiguousarray(whole, dtype=np.int16)


@kernel
def times(rows: Packed, vector: Floats) -> Floats:
    products = np.empty(len(rows))
    if rows.size > LARGE:
        _times(rows, _singles(vector), np.float32(0), products)
    else:
        _times(rows, vector, 0.0, products)
    for i in range(len(rows)):
        products[i] *= _UNITS[rows[i, -1]]
    return products


@kernel
def add_rows(total: Floats, rows: Packed, weights: Floats) -> None:
    """Add each row, times its weight, to `total`."""
    scaled = np.empty(len(rows))
    for i in range(len(rows)):
        scaled[i] = weights[i] * _UNITS[rows[i, -1]]
    if rows.size > LARGE:
        added = np.zeros(len(total), np.float32)
        _add_rows(added, rows, _singles(scaled))
        for j in range(len(total)):
            total[j] += added[j]
    else:
        _add_rows(total, rows, scaled)


@register_jitable(fastmath={"reassoc", "contract"})
def dot(row: Numbers, vector: Floats) -> float:
    total = 0.0
    for j in range(len(vector)):
        total += row[j] * vector[j]
    return total


@register_jitable
def _singles(vector: Floats) -> Singles:
    rounded = np.empty(len(vector), np.float32)
    for j in range(len(vector)):
        rounded[j] = vector[j]
    return rounded


@register_jitable(fastmath={"reassoc", "contract"})
def _times(rows: Packed, vector: Numbers, zero: float | np.float32, products: Floats) -> None:
    for i in range(len(rows) - 1, -1, -4):  # the last rows are still in the cache
        k, m, n = max(i - 1, 0), max(i - 2, 0), max(i - 3, 0)
        a, b, c, d = rows[i], rows[k], rows[m], rows[n]
        p, q, r, s = zero, zero, zero, zero
        for j in range(len(vector)):
            p += np.float32(a[j]) * vector[j]
            q += np.float32(b[j]) * vector[j]
            r += np.float32(c[j]) * vector[j]
            s += np.float32(d[j]) * vector[j]
        products[i], products[k], products[m], products[n] = p, q, r, s


@register_jitable(fastmath={"contract"})
def _add_rows(total: Numbers, rows: Packed, weights: Numbers) -> None:
    whole, single = len(rows) - len(rows) % 4, np.float32
    for i in range(0, whole, 4):
        a, b, c, d = rows[i], rows[i + 1], rows[i + 2], rows[i + 3]
        p, q, r, s = weights[i], weights[i + 1], weights[i + 2], weights[i + 3]
        for j in range(len(total)):
            total[j] += p * single(a[j]) + q * single(b[j]) + r * single(c[j]) + s * single(d[j])
    for i in range(whole, len(rows)):
        for j in range(len(total)):
            total[j] += weights[i] * single(rows[i, j])
