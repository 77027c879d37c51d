import numpy as np
import pytest

from shigen.numerics.forecast.summaries import interval


@pytest.mark.parametrize("replicates", [1, 2, 20, 21, 1000])
def test_the_interval_is_numpys_quantiles_exactly(replicates):
    values = np.random.default_rng(replicates).lognormal(size=(3, 4, replicates))
    values[1, 2, 0] = np.nan
    np.testing.assert_array_equal(interval(values), np.quantile(values, [0.05, 0.95], axis=-1))
    assert list(interval(values[0, 0])) == list(np.quantile(values[0, 0], [0.05, 0.95]))
