"""A small version of benchmarks/soundness.py: the first seeds of each outcome."""

import pytest

from tests.soundness.stocks import KINDS
from tests.soundness.trials import trial

pytestmark = pytest.mark.slow


def test_ordinary_stocks_get_advice_near_the_truth_and_at_most_one_in_twenty_is_stopped():
    trials = [trial(seed) for seed in range(0, 6 * len(KINDS), 2)]
    assert {one.kind for one in trials} == set(KINDS)
    assert sum(one.stopped for one in trials) <= 0.05 * len(trials)
    assert [one for one in trials if not one.stopped and not 1 / 3 < one.ratio < 3] == []


@pytest.mark.parametrize("seed", [1, 27, 57, 67, 147, 157])
def test_advice_far_above_that_from_the_true_state_is_critical(seed):
    one = trial(seed)
    assert one.far_off and one.critical
