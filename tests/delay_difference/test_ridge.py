"""The coordinates along the ridge between SSB0 and the curve's shape."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from shigen.sections.delay_difference.model.layout import SHAPE
from shigen.sections.delay_difference.model.ridge import bent, ridge_through, straight
from shigen.sections.delay_difference.model.unknowns import start_of
from tests.delay_difference.cases import BH, HS, mean_recruits, small_model, some_stock


@pytest.mark.parametrize(("form", "reach"), [(BH, 0.25), (HS, 1.0)])
def test_moving_the_shape_alone_keeps_the_mean_recruitment(form, reach):
    posterior = some_stock(small_model(1, form))
    layout, x = posterior.layout, posterior.x[0]
    ridge = ridge_through(layout, posterior.states[0])
    centre, move = straight(layout, ridge, x), reach * np.eye(len(x))[SHAPE]
    assert_allclose(bent(layout, ridge, centre, 0 * move), x)

    def log_recruits(unknowns):
        ssb0, _, shape = (np.exp(own.value) for own in start_of(layout, unknowns)[:3])
        return np.log(mean_recruits(posterior.model, ssb0, shape, posterior.ssb[0])).mean()

    followed = [bent(layout, ridge, centre, sign * move) for sign in (-1, 1)]
    plain = [np.where(move, own, x) for own in followed]
    kept, lost = (np.ptp([log_recruits(own) for own in pair]) for pair in (followed, plain))
    assert kept < lost / 4
