"""Options that have no reference results, against closed forms and a scalar loop."""

from dataclasses import replace
from math import exp, log

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from shigen.numerics.curves import Form, median_recruits
from shigen.numerics.forecast.deviations import Backward, Draws, Purpose, Resampled
from shigen.numerics.forecast.growth import Growth, draw_weight_noise, regress_weight
from shigen.numerics.forecast.policies import ChangeLimit, ConstantF, ControlRule, GivenCatch
from shigen.numerics.forecast.recruitment import draw_stocked
from shigen.numerics.forecast.simulation import simulate
from shigen.numerics.forecast.summaries import project, side_by_side
from tests.projection.worlds import BIOLOGY, F, small_world, source

RULE = ControlRule(F, 0.8, 300_000.0, 60_000.0)
PRECOCIOUS = np.array([0.3, 0.8, 1, 1])


def one_replicate(world, i, seed=1):
    """The method's steps as written, one fish stock at a time, from the raw innovations."""
    b, (model, _) = world.biology[0], world.recruitment.groups[0]
    process, n, ssbs = model.process, list(world.start.numbers), list(world.start.earlier_ssb)
    residual, catches = process.last_residual, []

    def ssb(recruits):
        return float(np.sum([recruits, *n[1:]] * b.weight * b.maturity))

    def median(recruits):
        parents = ssbs[-b.first_age] if b.first_age else ssb(recruits)
        return median_recruits(model.form, model.a, model.b, parents)

    for t in range(world.years):
        stocked = 0 if world.stocked is None else world.stocked[t, i]
        if t in world.given_recruits:
            n[0] = world.given_recruits[t][i]
            residual = log((n[0] - stocked) / median(n[0]))
        elif t:
            z = Draws(seed, world.replicates).normal(Purpose.RECRUITMENT, t - 1)[i]
            residual = process.rho * residual + process.sd * z
            luck = exp(residual - process.sd**2 / (2 * (1 - process.rho**2)))
            n[0] = brentq(lambda r, k=luck, s=stocked: median(r) * k + s - r, 0, 1e9, xtol=1e-10)
        ssbs.append(ssb(n[0]))
        f = 0.8 * min(max((ssbs[-1] - 60_000) / 240_000, 0), 1) * F
        m = b.natural_mortality
        pope = -np.expm1(-f) * np.exp(-b.catch_timing * m)
        share = f / (f + m) * (1 - np.exp(-f - m)) if b.baranov else pope
        catches.append(np.sum(n * b.catch_weight * share))
        left = n * np.exp(-f - m)
        n = [0, *left[:-2], left[-2] + b.plus_group * left[-1]]
    return ssbs[b.first_age :], catches


@pytest.mark.parametrize("form", Form)
@pytest.mark.parametrize(
    "changes",
    [
        {"plus_group": False, "baranov": True},
        {"first_age": 2, "catch_timing": 0.8},
        {"first_age": 1, "maturity": PRECOCIOUS},
        {"maturity": PRECOCIOUS},
    ],
)
@pytest.mark.parametrize(("rho", "given_in"), [(0.6, 3), (-0.4, 0)])
def test_paths_match_a_scalar_loop(form, changes, rho, given_in):
    world = small_world(
        source(form, rho=rho, last=-0.5),
        biology=replace(BIOLOGY, **changes),
        replicates=3,
        given_recruits={given_in: np.array([900.0, 4000, 9000])},
        stocked=draw_stocked(np.array([50.0, 300]), Draws(1, 3), 12),
    )
    paths = project(world, [RULE] * 12)
    for i in range(3):
        ssb, catch = one_replicate(world, i)
        np.testing.assert_allclose(paths.ssb[:, i], ssb, rtol=1e-9)
        np.testing.assert_allclose(paths.catch[:, i], catch, rtol=1e-9)


def test_mean_recruitment_follows_the_stationary_bias_correction():
    world = small_world(source(sd=0.5, rho=0.7, last=-0.6), years=6, replicates=200_000)
    j, c = np.arange(1, 6), 0.5**2 / (2 * (1 - 0.7**2))
    expected = np.exp(0.7**j * -0.6 - c * 0.7 ** (2 * j))
    np.testing.assert_allclose(world.recruitment.factors[1:].mean(axis=1), expected, rtol=0.008)


def test_bias_correction_can_be_turned_off():
    on, off = (small_world(source(corrects_bias=b)).recruitment.factors for b in (True, False))
    np.testing.assert_allclose(off / on, exp(0.4**2 / 2))


def test_more_years_and_replicates_leave_earlier_draws_alone():
    few = small_world(source(rho=0.5), years=5, replicates=10).recruitment.factors
    many = small_world(source(rho=0.5), years=9, replicates=50).recruitment.factors
    np.testing.assert_array_equal(many[:5, :10], few)


def test_resampling_draws_the_pool_evenly_and_keeps_the_mean_on_the_curve():
    process = Resampled(np.array([-0.9, 0.1, 0.2, 1.3]))
    drawn = process.residuals(Draws(1, 50_000), 2)
    values, counts = np.unique(drawn, return_counts=True)
    np.testing.assert_array_equal(values, process.pool)
    np.testing.assert_allclose(counts / drawn.size, 0.25, atol=0.006)
    assert np.exp(drawn - process.bias).mean() == pytest.approx(1, abs=0.01)


def test_backward_resampling_reaches_one_block_further_in_each_run():
    # Years 0-10 in blocks of 3: the latest is 8-10, then 5-7, and 0-4 takes the remainder.
    drawn = Backward(np.arange(11.0), 3).residuals(Draws(1, 40_000), 12)
    block = np.digitize(drawn, [5, 8])
    for run, shares in enumerate([[0, 0, 1], [0, 0.5, 0.5], *[[5 / 11, 3 / 11, 3 / 11]] * 2]):
        years = block[3 * run : 3 * run + 3]
        assert (years == years[0]).all()
        np.testing.assert_allclose(np.bincount(years[0]) / 40_000, shares, atol=0.01)
    np.testing.assert_allclose(np.bincount(drawn[-1].astype(int)) / 40_000, 1 / 11, atol=0.01)


def test_backward_resampling_takes_blocks_of_one_year():
    drawn = Backward(np.arange(4.0), 1).residuals(Draws(1, 200), 3)
    assert [set(year) for year in drawn] == [{3}, {2, 3}, {1, 2, 3}]


def test_averaged_models_each_keep_their_replicates():
    first, second = source(rho=0.5, last=0.4, weight=3), source(Form.RICKER, sd=0.2)
    negligible = source(Form.BEVERTON_HOLT, weight=1e-6)
    mixed, *alone = (
        project(small_world(*sources, replicates=8), [RULE] * 12).ssb
        for sources in ([first, negligible, second], [first], [second])
    )
    np.testing.assert_array_equal(mixed, np.hstack([alone[0][:, :6], alone[1][:, 6:]]))


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.floats(0, 400_000), st.booleans())
def test_a_given_catch_is_met_up_to_99_percent_of_the_selected_fish(tonnes, baranov):
    world, f = small_world(biology=replace(BIOLOGY, baranov=baranov)), np.array([0, 0.01, 1, 2])
    year = next(simulate(world, [GivenCatch(f, tonnes)]))
    at_most = world.start.numbers * BIOLOGY.catch_weight
    at_most *= 1 if baranov else np.exp(-BIOLOGY.natural_mortality / 2)
    np.testing.assert_allclose(year.catch, min(tonnes, 0.99 * at_most[1:].sum()), 1e-9, 1e-8)


def test_a_given_catch_of_zero_is_no_fishing():
    assert not next(simulate(small_world(), [GivenCatch(F, 0)])).f_at_age.any()


def test_change_limits_clip_the_catch_that_the_rule_intends():
    limited = ChangeLimit(RULE, 0.8, 1.3)
    years = list(simulate(small_world(replicates=200), [RULE, *[limited] * 11]))[1:]
    clipped = 0
    for year in years:
        f = np.outer(RULE(year.season).effort, F)
        intended = (year.season.numbers.T * BIOLOGY.catch_weight * BIOLOGY.caught(f)).sum(axis=1)
        expected = np.clip(intended, *np.outer([0.8, 1.3], year.season.previous_catch))
        np.testing.assert_allclose(year.catch, expected, rtol=1e-9)
        clipped += np.count_nonzero(~np.isclose(expected, intended))
    assert 200 < clipped < 11 * 200


@pytest.mark.parametrize("rule", [replace(RULE, beta=0.0), replace(RULE, limit=9e6, ban=8e6)])
def test_a_lower_limit_overrides_a_closure(rule):
    catch = project(small_world(), [ConstantF(F), *[ChangeLimit(rule, 0.5, 1.1)] * 3]).catch
    np.testing.assert_allclose(catch[1:] / catch[:-1], 0.5, rtol=1e-9)


def test_the_ban_can_win_and_zero_is_then_a_real_catch():
    banned = ChangeLimit(replace(RULE, limit=9e6, ban=8e6), 0.5, 1.1, closes_at=8e6)
    catch = project(small_world(), [ConstantF(F), banned, ChangeLimit(RULE, 0.5, 1.1), RULE]).catch
    assert not catch[1:3].any()
    assert catch[3].all()


def test_weight_regression_is_least_squares_with_divisor_n():
    numbers, weight = np.random.default_rng(1).lognormal(size=(2, 3, 20))
    fit = regress_weight(numbers, weight)
    for age in range(3):
        line, (rss,), *_ = np.polyfit(np.log(numbers[age]), np.log(weight[age]), 1, full=True)
        ours = [fit.slope[age], fit.intercept[age], fit.sd[age]]
        np.testing.assert_allclose(ours, [*line, np.sqrt(rss / 20)])


def test_density_dependent_weight_has_the_regressions_mean_and_carries_the_catch_weight():
    rng = np.random.default_rng(2)
    past = rng.lognormal(7, 1, (4, 30))
    weights = BIOLOGY.weight[:, None] * (past / 1000) ** -0.2 * rng.lognormal(0, 0.15, past.shape)
    fit, noise = regress_weight(past, weights), draw_weight_noise(Draws(1, 20_000), 3, 4)
    world = small_world(years=3, replicates=20_000, growth=Growth(fit, None, noise, 1))
    first, _, year = simulate(world, [RULE] * 3)
    season = year.season
    np.testing.assert_array_equal(first.season.weight[:, 0], BIOLOGY.weight)
    relative = season.weight / np.exp(fit.intercept[:, None]) / season.numbers ** fit.slope[:, None]
    np.testing.assert_allclose(relative.mean(axis=1), 1, atol=0.004)
    np.testing.assert_allclose(np.log(relative).std(axis=1), fit.sd, rtol=0.02)
    np.testing.assert_allclose(season.catch_weight[0] / season.weight[0], 25 / 20)
    np.testing.assert_allclose(season.ssb, BIOLOGY.maturity @ (season.numbers * season.weight))
    np.testing.assert_allclose(year.catch, (year.catch_numbers * season.catch_weight).sum(axis=0))


def test_results_do_not_depend_on_the_number_of_threads():
    world = small_world(replicates=3000)

    def scenario(beta):
        return project(world, [replace(RULE, beta=beta)] * 12).catch

    one, many = (side_by_side(scenario, np.linspace(0, 1, 11), threads) for threads in (1, 5))
    np.testing.assert_array_equal(one, many)
