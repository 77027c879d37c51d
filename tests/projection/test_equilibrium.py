from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from shigen.numerics.curves import Form
from shigen.numerics.forecast.policies import ConstantF
from shigen.numerics.forecast.summaries import project
from shigen.numerics.per_recruit import spawners_per_recruit, yield_per_recruit
from shigen.sections.reference_points.model import msy
from shigen.sections.reference_points.model.equilibrium import Equilibrium
from tests.projection.worlds import BIOLOGY, CURVES, F, small_world, source

PRECOCIOUS = np.array([0.3, 0.8, 1, 1])
VARIANTS = [
    {},
    {"plus_group": False, "baranov": True},
    {"first_age": 3, "catch_timing": 0.2},
    {"first_age": 1, "maturity": PRECOCIOUS},
    {"maturity": PRECOCIOUS},
]
LEAD_IN = [ConstantF(F)] * 2


@pytest.mark.parametrize("changes", VARIANTS)
def test_equilibrium_is_the_last_year_of_a_projection(changes):
    sources = [source(form, rho=0.4) for form in Form]
    world = small_world(*sources, years=30, replicates=900, biology=replace(BIOLOGY, **changes))
    last = Equilibrium(world, LEAD_IN, F).at(0.7)
    paths = project(world, [*LEAD_IN, *[ConstantF(0.7 * F)] * 28])
    np.testing.assert_allclose(last.season.ssb, paths.ssb[-1], rtol=1e-12)
    np.testing.assert_allclose(last.catch, paths.catch[-1], rtol=1e-12)


@pytest.mark.parametrize("changes", VARIANTS)
def test_deterministic_msy_has_its_closed_form(changes):
    biology, (a, b) = replace(BIOLOGY, **changes), CURVES[Form.BEVERTON_HOLT]

    def equilibrium_yield(x):
        spr = spawners_per_recruit(biology, x * F)
        return (a * spr - 1) / b / spr * yield_per_recruit(biology, x * F)

    exact = minimize_scalar(lambda x: -equilibrium_yield(x), bounds=(0, 2), options={"xatol": 1e-9})
    world = small_world(source(Form.BEVERTON_HOLT, sd=0), years=200, replicates=2, biology=biology)
    found = msy.maximum_yield(Equilibrium(world, LEAD_IN, F))
    assert (found.multiplier, found.catch) == pytest.approx((exact.x, -exact.fun), rel=1e-5)
    assert found.ssb_se == 0


@pytest.mark.parametrize("scale", [1e-4, 30])
def test_the_points_do_not_depend_on_how_hard_the_stock_is_fished_now(scale):
    world = small_world(years=50, replicates=200)
    usual, scaled = (msy.maximum_yield(Equilibrium(world, LEAD_IN, k * F)) for k in (1, scale))
    assert scaled.ssb == pytest.approx(usual.ssb, rel=1e-4)


def test_what_cannot_be_reached_is_none():
    # Fish spawn twice before they are first caught, so no F collapses the stock.
    world, late = small_world(years=50, replicates=50), np.array([0, 0, 1, 1.0])
    equilibrium = Equilibrium(world, LEAD_IN, late)
    unfished = msy.unfished(equilibrium)
    assert msy.at_share_of_msy(equilibrium, msy.maximum_yield(equilibrium), 0.1) is None
    assert msy.maximum_yield(Equilibrium(world, LEAD_IN, np.array([0, 0, 0, 1.0]))) is None
    assert msy.at_ssb(equilibrium, 0.01 * unfished.ssb) is None
    assert msy.at_ssb(equilibrium, 1.01 * unfished.ssb) is None
    assert msy.at_ssb(equilibrium, 0.5 * unfished.ssb).ssb == pytest.approx(
        0.5 * unfished.ssb, 1e-5
    )


def test_drift_tells_a_short_run_from_a_long_one():
    short, long = (
        Equilibrium(small_world(years=years, replicates=100), LEAD_IN, F).drift(0.0)
        for years in (10, 70)
    )
    assert short < -0.05
    assert abs(long) < 1e-4


@pytest.mark.parametrize("forms", [[Form.HOCKEY_STICK], [Form.BEVERTON_HOLT, Form.HOCKEY_STICK]])
def test_errors_match_the_spread_over_seeds(forms):
    values, errors = [], []
    for seed in range(80):
        sources = [source(form, sd=0.5, rho=0.4) for form in forms]
        world = small_world(*sources, years=40, replicates=500, seed=seed)
        equilibrium = Equilibrium(world, LEAD_IN, F)
        target = msy.maximum_yield(equilibrium)
        points = [
            target,
            msy.at_share_of_msy(equilibrium, target, 0.6),
            msy.at_ssb(equilibrium, 0.1 * equilibrium.at(0.0).season.ssb),
        ]
        values.append([(p.multiplier, p.ssb, p.catch) for p in points])
        errors.append([(p.multiplier_se, p.ssb_se, p.catch_se) for p in points])
    # The spread of 80 repeats is known to 8%.
    np.testing.assert_allclose(np.mean(errors, axis=0), np.std(values, axis=0, ddof=1), rtol=0.25)
