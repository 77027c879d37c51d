"""The coupled simulation, against the generator and against hand calculation."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from shigen.sections.effort.model.day_by_day import binomial_quantile
from shigen.sections.effort.model.fishery import NO_RULE, STRICT_RULE, Behaviour, Fishery
from shigen.sections.effort.model.population import CATCH_CAP, Population
from shigen.sections.effort.model.simulation import paired_ratio, simulate, unpaired_ratio
from tests.effort.support import BIOMASS_T, changed_truth, simulated_days
from tools import simulate_saba as saba

TRUE = Behaviour(saba.TRUTH)
CALENDAR = simulated_days(0, years=2).calendar
START = np.array([2500.0, 800, 250, 90, 30, 10, 5])
STOCK = Population(
    start=START,
    recruits=np.array([2500.0, 1500, 1800]),
    weight=np.tile(saba.WEIGHT, (3, 1)),
    catch_weight=np.tile(saba.WEIGHT, (2, 1)),
    natural_mortality=np.full((2, 7), saba.M),
    selectivity=np.tile(saba.SELECTIVITY, (2, 1)),
    other_f=np.zeros(2),
    oldest=np.full(3, 6),
    plus_group=True,
    baranov=False,
)


def first_year(behaviour, replicates=20, calendar=CALENDAR):
    ones = np.ones(replicates)
    fishery = Fishery(behaviour, calendar, 1, range(replicates))
    return fishery.fish(0, BIOMASS_T[0] * ones, np.inf * ones)


def test_simulated_days_are_distributed_as_the_generators():
    truth = changed_truth(catch={"pC": 0.5, "σ": 0.15}, fleets={"pC": 0.5}, fishing={"pC": 1})
    theirs = [simulated_days(seed, years=1, truth=truth) for seed in range(60)]
    ours = first_year(Behaviour(truth), 1000)
    for name in ("closed", "fleets", "catch"):
        totals = [getattr(days, name).sum() for days in theirs]
        assert stats.ks_2samp(totals, getattr(ours, name).sum(axis=0)).pvalue > 0.01


@pytest.mark.parametrize("trials", [0, 1, 39, 5000])
def test_binomial_quantiles_match_scipy(trials):
    rng = np.random.default_rng(trials)
    for chance, logit in zip(rng.random(40), rng.normal(0, 3, 40), strict=True):
        expected = stats.binom.ppf(chance, trials, special.expit(logit))
        assert binomial_quantile(chance, trials, logit) == expected


def test_with_closures_off_in_both_arms_the_paired_ratio_is_exactly_one():
    never = replace(CALENDAR, trigger=np.full_like(CALENDAR.trigger, 1e15))
    managed = simulate(TRUE.closing_by(STRICT_RULE), never, STOCK, 300, seed=1)
    free = simulate(TRUE.closing_by(NO_RULE), CALENDAR, STOCK, 300, seed=1)
    for quantity, values in managed.outcomes.items():
        assert (paired_ratio(values, free.outcomes[quantity]) == 1).all()
        assert unpaired_ratio(values, free.outcomes[quantity]).std() > 0.05


@pytest.mark.parametrize("length", [1, 3])
def test_a_strict_rule_closes_exactly_the_days_after_a_large_catch(length):
    days = first_year(replace(TRUE.closing_by(STRICT_RULE), closure_length=length))
    expected = np.zeros_like(days.closed)
    for day, replicate in np.argwhere(days.catch > 2000):
        expected[day + 1 : day + 1 + length, replicate] = 1
    assert expected.any()
    np.testing.assert_array_equal(days.closed, expected)
    assert not (days.closed * (days.catch + days.fleets)).any()


def test_nothing_closes_before_the_rule_is_in_force():
    late = replace(CALENDAR, trigger=np.where(np.arange(CALENDAR.year.size) < 100, np.nan, 2000))
    at_random = replace(TRUE.closing_by(NO_RULE), random_closures=np.full((20, 2), 30))
    for behaviour in (TRUE, at_random):
        closed = first_year(behaviour, calendar=late).closed
        assert closed[101:].any()
        assert not closed[:101].any()


def test_random_closures_are_as_many_and_save_less():
    managed = simulate(TRUE, CALENDAR, STOCK, 300, seed=1)
    planned = replace(TRUE.closing_by(NO_RULE), random_closures=managed.closed_days.astype(int))
    at_random = simulate(planned, CALENDAR, STOCK, 300, seed=1)
    np.testing.assert_array_equal(at_random.closed_days, managed.closed_days)
    assert np.median(at_random.biomass[:, -1] / managed.biomass[:, -1]) < 0.98


def test_a_catch_larger_than_the_stock_is_capped_and_counted():
    run = simulate(Behaviour(changed_truth(catch={"intercept": 4})), CALENDAR, STOCK, 30, seed=1)
    assert run.capped.all()
    assert run.catch[:, 0] == pytest.approx(CATCH_CAP * START @ saba.WEIGHT * np.exp(-saba.M / 2))
    assert (run.biomass[:, 1] > 1500 * saba.WEIGHT[0]).all()
    light = simulate(Behaviour(changed_truth(catch={"intercept": -5})), CALENDAR, STOCK, 30, seed=1)
    assert not light.capped.any()


@pytest.mark.parametrize(("baranov", "timing"), [(False, 0.5), (False, 0.2), (True, 0.5)])
@pytest.mark.parametrize(("f", "other"), [(0.7, 0), (1e-7, 0), (0.3, 0.5), (0, 0.5)])
def test_a_catch_is_turned_back_into_the_f_that_took_it(f, other, baranov, timing):
    at_age = (f + other) * saba.SELECTIVITY
    z = at_age + saba.M
    pope = (1 - np.exp(-at_age)) * np.exp(-timing * saba.M)
    share = at_age / z * (1 - np.exp(-z)) if baranov else pope
    catch = f / (f + other) * (START * share) @ saba.WEIGHT
    stock = replace(STOCK, baranov=baranov, catch_timing=timing, other_f=np.full(2, float(other)))
    left = START * np.exp(-z)
    expected = [1500, *left[:5], left[5:].sum()]
    assert stock.after(0, START[None], np.array([catch]))[0] == pytest.approx(expected, rel=1e-10)


def test_the_oldest_age_follows_each_years_plus_group():
    left, nothing = START * np.exp(-saba.M), np.zeros(1)
    younger = replace(STOCK, oldest=np.array([6, 4, 4])).after(0, START[None], nothing)[0]
    assert younger == pytest.approx([1500, *left[:3], left[3:].sum(), 0, 0])
    without = replace(STOCK, plus_group=False).after(0, START[None], nothing)[0]
    assert without == pytest.approx([1500, *left[:6]])
