"""The measures, against their definitions taken one replicate at a time."""

import statistics
from itertools import pairwise

import numpy as np
import pytest

from shigen.numerics.forecast import performance


def by_definition(values):
    def of(function, numbers):
        return function(numbers) if numbers else np.nan

    changes = [(now - before) / before for before, now in pairwise(values) if before > 0]
    sizes, mean = [abs(change) for change in changes], statistics.mean(values)
    return {
        "mean": mean,
        "median": statistics.median(values),
        "minimum": min(values),
        "maximum": max(values),
        "cv": statistics.stdev(values) / mean if mean else np.nan,
        "aav": of(statistics.mean, sizes),
        "median_change": of(statistics.median, sizes),
        "mean_decline": of(statistics.mean, [change for change in changes if change <= 0]),
        "largest_decline": of(lambda found: min(*found, 0), changes),
        "halving": float(any(now < before / 2 for before, now in pairwise(values))),
    }


@pytest.mark.parametrize("years", [2, 5, 10])
def test_measures_follow_their_definitions_through_closures(years):
    rng = np.random.default_rng(years)
    values = rng.lognormal(0, 0.5, (years, 200)) * (rng.random((years, 200)) > 0.25)
    values[:, 0], values[:, 1] = 0, 3
    found = performance.level_measures(values) | performance.change_measures(values)
    expected = [by_definition(replicate) for replicate in values.T.tolist()]
    assert found.keys() == expected[0].keys()
    for name, measure in found.items():
        np.testing.assert_allclose(measure, [one[name] for one in expected], err_msg=name)


def test_risk_counts_a_replicate_once_and_only_strictly_below():
    ssb = np.array([[5.0, 1, 2], [5, 1, 9], [1, 1, 9]])
    assert performance.ever_below(ssb, 2).tolist() == [1, 1, 0]


def test_an_average_leaves_out_replicates_without_a_value():
    assert performance.average(np.array([1, np.nan, 3])) == (2, pytest.approx(1))
    assert np.isnan(performance.average(np.full(3, np.nan))).all()


def test_every_rank():
    chances, risks = [0.494, 0.495, 0.6], [0.21, 0.2, 0.1]
    found = [[performance.rank(p, r, (0.5, 0.6), (0.1, 0.2)) for r in risks] for p in chances]
    assert found == [[0, 0, 0], [1, 2, 2.5], [1.5, 2.5, 3]]
