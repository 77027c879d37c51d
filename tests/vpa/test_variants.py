"""Variants with no reference case: recovery of simulated truth, and brute force."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import differential_evolution

from shigen.numerics.biology import caught_share
from shigen.sections import vpa
from shigen.sections.vpa.model.cohorts import back_calculate
from shigen.sections.vpa.model.fishery import Fishery
from shigen.sections.vpa.model.newton import minimise
from tests.vpa.stocks import INDICES, TUNED, by_age, reference_stock, simulate, with_index

WORLDS = {
    "pope": {},
    "baranov": {"equation": "baranov"},
    "baranov, ratio": {"equation": "baranov", "ratio": 0.4},
    "pope, no plus group, ratio": {"plus_group": False, "ratio": 0.4},
    "baranov, no plus group, ratio": {"equation": "baranov", "plus_group": False, "ratio": 1.5},
    "pope, younger plus group": {"oldest": lambda year: 4 if year < 2016 else 3},
    "pope, older plus group": {"oldest": lambda year: 3 if year < 2016 else 4},
    "baranov, younger": {"equation": "baranov", "oldest": lambda year: 4 if year < 2016 else 3},
    "baranov, older": {"equation": "baranov", "oldest": lambda year: 3 if year < 2016 else 4},
    "caught on the first day": {"timing": 0},
    "caught late, no plus group": {"timing": 0.9, "plus_group": False, "ratio": 0.4},
    "recruiting at 2": {"first_age": 2},
    "barely fished": {"level": 0.01},
    "collapsed": {"level": 1.6, "equation": "baranov"},
}


def assert_recovers(estimate, truth, rtol=1e-4):
    assert_allclose(by_age(estimate, "numbers"), truth.numbers, rtol=rtol)
    assert_allclose(by_age(estimate, "f"), truth.f, rtol=rtol)


@pytest.mark.parametrize("world", WORLDS.values(), ids=WORLDS)
def test_all_f_recovers_the_truth(tmp_path, world):
    truth = simulate(**world)
    ages = truth.numbers.index[:4]
    series = {f"n{a}": truth.noisy(truth.numbers.loc[a], a, 1e-7) for a in ages}
    settings = {
        "terminal_f": "all",
        "oldest_f_ratio": world.get("ratio", 1),
        "indices": {f"n{a}": {"of": "numbers", "ages": a} for a in ages},
    }
    assert_recovers(vpa.estimate(truth.stock(tmp_path, settings, series)), truth)


@pytest.mark.parametrize(
    "settings",
    [
        {"terminal_f": "fixed_selectivity", "selectivity": [0.1, 0.3, 0.5, 0.5, 0.5]},
        {"terminal_f": "selectivity_update"},
        {"terminal_f": "selectivity_update", "selectivity_scale": "oldest"},
        {"terminal_f": "selectivity_update", "selectivity_scale": "sum"},
        {"terminal_f": "selectivity_update", "fit": "least_squares_unlogged"},
    ],
)
def test_one_unknown_recovers_a_stock_whose_selectivity_is_steady(tmp_path, settings):
    truth = simulate()
    series = {"b": truth.noisy(truth.biomass.sum(), sd=1e-7)}
    stock = truth.stock(tmp_path, {**settings, "indices": {"b": {"of": "biomass"}}}, series)
    assert_recovers(vpa.estimate(stock), truth)


def test_each_kind_of_index_is_fitted_with_its_true_q_and_b(tmp_path):
    truth = simulate(equation="baranov")
    n, f, b, m = truth.numbers, truth.f, truth.biomass, truth.m
    mid_year = np.exp(-0.5 * f.add(m, axis="index"))
    before_fishing = np.exp(-0.25 * m)
    share = pd.DataFrame({y: [1, 0.5, 0.2, 0, 0] if y < 2010 else [0.3] * 5 for y in n})
    shares = {2000: [1, 0.5, 0.2, 0, 0], 2010: [0.3] * 5}
    own_maturity = [0, 0, 0.5, 1, 1]
    kinds = [
        ({"of": "numbers", "ages": "1-2", "timing": 0.5}, (n * mid_year).loc[1:2]),
        ({"of": "biomass", "timing": 0.5}, b * mid_year),
        (
            {"of": "ssb", "timing": 0.25, "fished": 0},
            b.mul(truth.maturity * before_fishing, axis=0),
        ),
        ({"of": "ssb", "maturity": own_maturity}, b.mul(own_maturity, axis=0)),
        ({"of": "numbers", "ages": 0, "timing": -1}, n.loc[[0]] * np.exp(m[0])),
        ({"of": "numbers", "selected": True}, n * f / f.max()),
        ({"of": "biomass", "selected": True}, b * f / f.max()),
        ({"of": "biomass", "catch_share": shares}, b * share * f / (share * f).sum()),
        ({"of": "f", "ages": "1-2"}, f.loc[1:2] / 2),
        ({"of": "f", "catch_share": shares}, f * share / 5),
    ]
    indices = {f"i{k}": {**index, "exponent": "estimate"} for k, (index, _) in enumerate(kinds)}
    series = {f"i{k}": truth.noisy(3 * x.sum() ** 0.7, k, 1e-7) for k, (_, x) in enumerate(kinds)}
    estimate = vpa.estimate(
        truth.stock(tmp_path, {"terminal_f": "all", "indices": indices}, series)
    )
    assert_recovers(estimate, truth)
    assert_allclose(vpa.index_parameters(estimate)[["q", "b"]], [[3, 0.7]] * len(kinds), rtol=1e-4)


def test_q_breaks_and_index_years(tmp_path):
    truth = simulate()
    series = truth.noisy(truth.biomass.sum() ** 0.8, sd=1e-7)
    series *= np.where(series.index < 2012, 2, 5)
    series[2000] *= 10
    index = {"of": "biomass", "q_breaks": [2012], "years": "2001-2019", "exponent": "estimate"}
    settings = {"terminal_f": "selectivity_update", "indices": {"b": index}}
    estimate = vpa.estimate(truth.stock(tmp_path, settings, {"b": series}))
    assert_recovers(estimate, truth)
    found = vpa.index_parameters(estimate)[["first_year", "q", "b"]]
    assert_allclose(found, [[2001, 2, 0.8], [2012, 5, 0.8]], rtol=1e-4)


@pytest.mark.parametrize("equation", ["pope", "baranov"])
def test_given_recruits_replace_a_recruitment_index(tmp_path, equation):
    truth = simulate(equation=equation)
    settings = {
        "terminal_f": "all",
        "given_recruits": truth.numbers.loc[0, [2018, 2019]].to_dict(),
        "indices": {f"n{a}": {"of": "numbers", "ages": a} for a in (2, 3)},
    }
    series = {f"n{a}": truth.noisy(truth.numbers.loc[a], a, 1e-7) for a in (2, 3)}
    assert_recovers(vpa.estimate(truth.stock(tmp_path, settings, series)), truth)


def test_two_step_keeps_the_untuned_selectivity(tmp_path):
    untuned = by_age(vpa.estimate(reference_stock(tmp_path, {})), "f")[2019]
    settings = {"terminal_f": "fixed_selectivity", "indices": INDICES}
    tuned = by_age(vpa.estimate(reference_stock(tmp_path, settings)), "f")[2019]
    assert_allclose(tuned / tuned.max(), untuned / untuned.max(), rtol=1e-9)
    assert abs(tuned.max() / untuned.max() - 1) > 0.01


def test_tuned_mean_frees_only_the_oldest_age(tmp_path):
    f = by_age(vpa.estimate(reference_stock(tmp_path, {"indices": INDICES})), "f")
    assert_allclose(f.loc[:2, 2019], f.loc[:2, 2016:2018].mean(axis="columns"), rtol=1e-12)
    assert abs(f.loc[3, 2019] / f.loc[2, 2019] - 1) > 0.01


def plain_objective(folder, settings):
    """The objective of all-F with Pope's equations, written out year by year."""
    stock = reference_stock(folder, settings)
    catch, table = stock.data.catch_at_age.to_numpy(), stock.data.indices.loc[list(INDICES)]
    w, mature = (
        x.table(table.columns).to_numpy() for x in (stock.data.weight, stock.data.maturity)
    )
    half, ridge = np.exp(0.25), settings.get("ridge", {"lambda": 0})
    seen = table.notna().to_numpy()
    observed, count = [row[~np.isnan(row)] for row in table.to_numpy()], seen.sum(axis=1)
    weights = np.array([index.get("weight", 1) for index in settings["indices"].values()])
    pooled = ["sigma_group" in index for index in settings["indices"].values()]

    def objective(log_f):
        last = np.exp(log_f[[0, 1, 2, 2]])
        n = np.empty((4, 35, last.shape[1]))
        n[:, -1] = catch[:, -1, None] * half / (1 - np.exp(-last))
        for y in range(33, -1, -1):
            split = catch[2:, y, None] / catch[2:, y].sum()
            n[:, y] = np.vstack([n[1:3, y + 1], split * n[3, y + 1]]) * half**2
            n[:, y] += catch[:, y, None] * half
        f = -np.log(1 - catch[..., None] * half / n)
        b = n * w[..., None]
        xs = [n[0], n[1], b[2:].sum(0), (b * mature[..., None]).sum(0), b[1:].sum(0)]
        pairs = [(i[:, None], x[s]) for i, x, s in zip(observed, xs, seen, strict=True)]
        if settings["fit"] == "least_squares_unlogged":
            ss = [((i - (i * x).sum(0) / (x * x).sum(0) * x) ** 2).sum(0) for i, x in pairs]
        else:
            ss = [np.log(i / x).var(axis=0) * len(i) for i, x in pairs]
        terms = ss = np.array(ss)
        if settings["fit"] == "likelihood":
            variance = ss / count[:, None]
            variance[pooled] = ss[pooled].sum(0) / max(count[pooled].sum(), 1)
            terms = count[:, None] / 2 * np.log(2 * np.pi * variance) + ss / variance / 2
        values = f / f.max(axis=0) if ridge.get("penalty") == "selectivity_change" else f
        size = values[:3, -1] - ("penalty" in ridge) * values[:3, -4:-1].mean(axis=1)
        penalty = (np.abs(size) ** ridge.get("exponent", 2)).sum(0)
        return (1 - ridge["lambda"]) * (weights @ terms) + ridge["lambda"] * penalty

    return stock, objective


SHARED = with_index("age0_numbers", with_index("ssb_survey", sigma_group="a"), sigma_group="a")


@pytest.mark.parametrize(
    "settings",
    [
        with_index("ssb_survey", SHARED, weight=3),
        with_index("age1_numbers", {**TUNED, "fit": "least_squares"}, weight=0.2),
        with_index("ssb_survey", {**TUNED, "fit": "least_squares_unlogged"}, weight=0),
        {**TUNED, "ridge": {"lambda": 0.9, "penalty": "f_change"}},
        {**TUNED, "ridge": {"lambda": 0.9, "penalty": "selectivity_change"}},
        {**TUNED, "ridge": {"lambda": 0.7, "exponent": 1}},
        {**TUNED, "ridge": {"lambda": 0.7, "exponent": 1.5, "penalty": "f_change"}},
    ],
)
def test_the_optimum_is_that_of_a_brute_force_search(tmp_path, settings):
    stock, objective = plain_objective(tmp_path, settings)
    brute = differential_evolution(
        objective,
        [(-5, 1.5)] * 3,
        tol=1e-9,
        rng=0,
        vectorized=True,
        updating="deferred",
        polish=False,
    )
    fit = vpa.estimate(stock).fit
    assert fit.objective == pytest.approx(brute.fun, rel=1e-6)
    assert_allclose(fit.unknowns, np.exp(brute.x), rtol=1e-3)


@pytest.mark.parametrize("seed", range(20))
def test_baranov_returns_any_catches_and_survivors_exactly(seed):
    rng = np.random.default_rng(seed)
    shape = (8, rng.integers(2, 7))
    catch, m = np.exp(rng.normal(3, 2, shape)), rng.uniform(0, 1.2, shape)
    oldest, ones = np.full(8, shape[1] - 1), np.ones(shape)
    fishery = Fishery(catch, m, ones, ones, oldest, np.full(8, np.nan), baranov=True)
    fishery = replace(fishery, oldest_f_ratio=rng.uniform(0.2, 2))
    cohorts = back_calculate(fishery, np.exp(rng.uniform(-8, 2, (1, shape[1]))))[0]
    assert_allclose(cohorts.numbers * caught_share(cohorts.f, m, baranov=True), catch, rtol=1e-10)
    survivors = cohorts.numbers * np.exp(-cohorts.f - m)
    survivors[:, -2] += survivors[:, -1]
    assert_allclose(survivors[:-1, :-1], cohorts.numbers[1:, 1:], rtol=1e-10)


@pytest.mark.parametrize("equation", ["pope", "baranov"])
def test_an_unfished_age_keeps_its_fish(tmp_path, equation):
    truth = simulate(equation=equation)
    truth.catch.loc[0, 2005] = 0
    numbers = by_age(vpa.estimate(truth.stock(tmp_path, {})), "numbers")
    assert numbers.loc[0, 2005] == pytest.approx(numbers.loc[1, 2006] * np.exp(0.6))


def test_newton_tells_a_minimum_from_a_bound_and_a_flat_valley():
    def objective(x, problem):
        bowl = 100 * (x[:, 1] - x[:, 0] ** 2) ** 2 + (1 - x[:, 0]) ** 2
        return 1 + np.choose(problem, [bowl, (x[:, 0] - 5) ** 2 + x[:, 1] ** 2, x[:, 0] ** 2])

    found = minimise(objective, np.full((3, 2), -1.0), (-2, 2))
    assert_allclose(found.x[:2], [[1, 1], [2, 0]], atol=1e-3)
    assert found.converged.tolist() == [True, True, False]
    assert found.flat[2]
