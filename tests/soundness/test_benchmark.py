"""A small version of benchmarks/soundness.py: the first seeds of each outcome."""

import pytest

from tests.soundness.stocks import KINDS
from tests.soundness.trials import trial

pytestmark = pytest.mark.slow


def test_an_ordinary_stock_of_each_kind_gets_advice_near_the_truth_and_is_not_stopped():
    trials = [trial(seed) for seed in range(0, 2 * len(KINDS), 2)]
    assert {one.kind for one in trials} == set(KINDS)
    assert [one for one in trials if one.stopped or not 1 / 3 < one.ratio < 3] == []


@pytest.mark.parametrize("seed", [1, 27, 57, 67, 147, 157])
def test_advice_far_above_that_from_the_true_state_is_critical(seed):
    one = trial(seed)
    assert one.far_off and one.critical
