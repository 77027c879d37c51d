"""The fit against truth, brute force and closed forms."""

import numpy as np
import pytest
from scipy.optimize import differential_evolution

from shigen.sections.production.model import refits
from shigen.sections.production.model.old_rule import OldRule, advise
from shigen.sections.production.model.schaefer import Curve, Fit, Observations, replay
from shigen.sections.production.model.search import Model, at_limits, search
from tests.production.simulated import ONE_WAY, K, quantities, simulate, trial

FREE, TIED = Model((0.01, 2.0)), Model((0.01, 2.0), b0_over_k=1.0)


@pytest.mark.parametrize(
    ("model", "stock"),
    [
        (TIED, {"r": 0.3}),
        (FREE, {"r": 1.6, "depletion": 0.15, "pressure": (1.8, 1.5, 0.6)}),
        (FREE, {"r": 0.8, "pressure": (0.5, 2.5, 3.0), "years": 25}),
        (TIED, {"r": 0.15, "years": 70}),
    ],
    ids=["tied", "recovering", "collapsed", "long"],
)
def test_exact_data_give_back_the_truth(model, stock):
    truth = simulate(np.random.default_rng(1), sigma=0, **stock)
    truth.data.index[[3, 11]] = np.nan
    best = search(truth.data, model).best
    np.testing.assert_allclose(quantities(best), quantities(truth), rtol=1e-4)
    np.testing.assert_allclose(best.biomass, truth.biomass, rtol=1e-4)


def brute_force_ss(data):
    def ss(logs):
        r, k, biomass = np.exp(logs)
        path = []
        for catch in data.catch:
            path.append(biomass)
            biomass = biomass + r * biomass * (1 - biomass / k) - catch
            biomass = np.where(biomass > 0, biomass, np.nan)
        total = len(path) * np.log(data.index[:, None] / np.array(path)).var(axis=0)
        return np.where(np.isnan(biomass), 1e6, total)

    bounds = np.log([(0.01, 2), (K / 10, 30 * K), (K / 30, 30 * K)])
    options = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 1e-7}
    return differential_evolution(ss, bounds, seed=1, popsize=30, **options).fun


@pytest.mark.parametrize("seed", range(6))
def test_no_forward_search_beats_the_optimum_and_it_obeys_the_model(seed):
    rng = np.random.default_rng(seed)
    shape = {"r": rng.uniform(0.2, 1.2), "depletion": rng.uniform(0.4, 1), "years": 20}
    data = simulate(rng, pressure=rng.uniform(0.2, 1.9, 4), sigma=0.2, **shape).data
    best = search(data, FREE).best
    assert best.ss <= brute_force_ss(data) + 1e-8
    forward = replay(best.curve, best.biomass[0], data.catch)
    np.testing.assert_allclose(forward, best.biomass, rtol=1e-6)


def test_units_do_not_matter():
    data = simulate(np.random.default_rng(2)).data
    plain = search(data, FREE).best
    scaled = search(Observations(data.catch * 1e-4, data.index * 1e7), FREE).best
    np.testing.assert_allclose(scaled.biomass * 1e4, plain.biomass, rtol=1e-5)
    assert scaled.q == pytest.approx(plain.q * 1e11, rel=1e-5)


def test_a_range_that_excludes_the_truth_is_named():
    data, narrow = simulate(np.random.default_rng(3), sigma=0.02).data, Model((0.01, 0.2), 1.0)
    assert at_limits(search(data, narrow).best, narrow) == ["r"]
    assert at_limits(search(data, TIED).best, TIED) == []


def test_intervals_cover_the_truth_about_nine_times_in_ten():
    rng = np.random.default_rng(4)
    ratios, covered = zip(*(trial(simulate(rng), TIED, 60, rng) for _ in range(50)), strict=True)
    np.testing.assert_allclose(np.median(ratios, axis=0), 1, atol=0.06)
    # Two binomial standard errors of 50 trials either side of 0.9.
    assert 0.815 < np.mean(covered) < 0.985


def test_the_profile_ends_where_an_f_test_rejects():
    best = search(simulate(np.random.default_rng(5), pressure=ONE_WAY, sigma=0.05).data, TIED).best
    profile = refits.profile(best, TIED)
    inside = [fit for fit in profile.fits if fit.ss <= profile.threshold]
    assert profile.threshold / best.ss == pytest.approx(1 + 1.7033**2 / 27, rel=1e-4)  # t(27)
    assert [inside[0].ss, inside[-1].ss] == pytest.approx([profile.threshold] * 2, rel=1e-3)
    assert min(fit.ss for fit in profile.fits) >= best.ss - 1e-9


@pytest.mark.parametrize(
    ("b0", "catch", "next_catch", "abc"),
    [
        (50, 10, None, 0.8 * 0.2 * 50),  # at rest at Bmsy
        (10, 3.6, None, 0.8 * 0.2 * 10 * 10 / 25),  # at rest below Blimit
        (50, 10, 30, 0.8 * 0.2 * 30),
        (50, 10, 70, 0),
    ],
)
def test_the_old_rule_by_hand(b0, catch, next_catch, abc):
    curve, data = Curve(r=0.4, k=100), Observations(np.full(3, float(catch)), np.ones(3))
    fit = Fit(data, curve, replay(curve, b0, data.catch))
    advice = advise(fit, OldRule(0.5, 0.8, 0.8, next_catch))
    assert (advice.abc, advice.abc_target) == pytest.approx((abc, 0.8 * abc))
