"""The matrix products, on both sides of the size at which they turn to single precision."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from shigen.sections.delay_difference.model.products import LARGE, add_rows, packed, times


@pytest.mark.parametrize(("shape", "error"), [((0, 9), 0), ((23, 31), 1e-13), ((203, 301), 1e-5)])
def test_products_equal_numpys(shape, error):
    rng = np.random.default_rng(1)
    matrix = rng.integers(-30_000, 30_000, shape) / 2 ** rng.integers(18, 24, (shape[0], 1))
    rows = packed(matrix)  # which holds these exactly
    weights, vector = rng.normal(size=shape[0]), rng.normal(size=shape[1])
    assert (rows.size > LARGE) == (error > 1e-9)
    assert_allclose(times(rows, vector), matrix @ vector, rtol=0, atol=error)
    total = vector.copy()
    add_rows(total, rows, weights)
    assert_allclose(total, vector + weights @ matrix, rtol=0, atol=error)


def test_each_row_is_packed_as_finely_whatever_its_size():
    matrix = np.random.default_rng(1).normal(size=(5, 40)) * np.c_[[1e-9, 1e-3, 1, 1e6, 0]]
    unpacked = np.transpose([times(packed(matrix), column) for column in np.eye(40)])
    assert (np.abs(unpacked - matrix).max(axis=1) <= np.abs(matrix).max(axis=1) / 32_000).all()
