"""The matrix products, on both sides of the size at which they turn to single precision."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from shigen.sections.delay_difference.model.products import LARGE, add_rows, times


@pytest.mark.parametrize(("shape", "error"), [((0, 9), 0), ((23, 31), 1e-13), ((203, 301), 1e-5)])
def test_products_equal_numpys(shape, error):
    rng = np.random.default_rng(1)
    rows = rng.normal(0, 0.1, shape).astype(np.float32)
    weights, vector = rng.normal(size=shape[0]), rng.normal(size=shape[1])
    assert (rows.size > LARGE) == (error > 1e-9)
    assert_allclose(times(rows, vector), rows.astype(float) @ vector, rtol=0, atol=error)
    total = vector.copy()
    add_rows(total, rows, weights)
    assert_allclose(total, vector + weights @ rows.astype(float), rtol=0, atol=error)
