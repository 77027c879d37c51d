"""The model against theory and simulated truth, and the ways in which a fit goes wrong."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from shigen.sections.spict.model import projection, status
from shigen.sections.spict.model.equations import Equations
from shigen.sections.spict.model.fit import search
from shigen.sections.spict.model.grid import Grid, Index
from shigen.sections.spict.model.setup import Prior
from tests.spict.cases import fitted
from tests.spict.simulated import AGENCY_PRIORS, simulate
from tests.support import REFERENCE

CASE = REFERENCE / "spict_sim_two_index"


def parameters(n, sigma=0.1):
    logs = np.log([10_000, 100_000, n, sigma])
    return SimpleNamespace(log_m=logs[0], log_k=logs[1], log_n=logs[2], log_sigma_biomass=logs[3])


@pytest.mark.parametrize("n", [0.6, 1, 1 + 1e-9, 2, 4])
def test_production_peaks_at_bmsy_with_the_value_m(n):
    p, b = parameters(n), np.linspace(1, 100_000, 100_000)
    production = b * Equations().growth(p, np.log(b))
    bmsy, fmsy, msy = Equations().reference_points(p, stochastic=False)
    assert_allclose([b[production.argmax()], production.max()], [bmsy, msy], rtol=1e-4)
    assert fmsy * bmsy == pytest.approx(10_000)


def test_n_of_one_is_foxs_model_and_can_be_fitted():
    assert Equations().growth(parameters(1), np.log(5e4)) == pytest.approx(0.1 * np.e * np.log(2))
    fits = [search(replace(fitted(CASE).setup, fixed={("n", ""): n}), 0, 0) for n in (1, 1.0001)]
    assert all(fit.best.converged and fit.best.parameter(("r", "")).se > 0 for fit in fits)
    assert fits[0].best.fit.objective == pytest.approx(fits[1].best.fit.objective, abs=1e-3)
    assert [fit.best.kind for fit in fits] == ["deterministic", "stochastic"]


@pytest.mark.parametrize(("timing", "point"), [(0, 1), (0.5, 1), (0.51, 2)])
def test_an_index_meets_the_nearest_point(timing, point):
    grid = Grid.of({2000: 1, 2001: 1, 2002: 1}, [Index("a", {2001: 1}, timing)], 1)
    assert (grid.value_point, grid.last_point, len(grid.times)) == ([point], 2, 5)


def times(values, factor):
    return {year: factor * value for year, value in values.items()}


def test_other_units_give_the_same_relative_results():
    base = fitted(CASE)
    cpue, survey = base.setup.indices
    indices = [
        cpue._replace(values=times(cpue.values, 1e7)),
        survey._replace(values=times(survey.values, 1e-3)),
    ]
    other = search(
        replace(base.setup, catch=times(base.setup.catch, 1e-3), indices=indices), 0, 0
    ).best
    assert other.fit.objective == pytest.approx(base.fit.objective, abs=1e-7)
    for name, factor in [("biomass_t", 1e3), ("f", 1), ("b_ratio", 1), ("f_ratio", 1)]:
        ours, theirs = getattr(other.by_year, name), getattr(base.by_year, name)
        assert_allclose(ours.value + np.log(factor), theirs.value, atol=1e-5)
        assert_allclose(ours.se, theirs.se, rtol=1e-3)


def test_a_shared_q_and_sigma_fit_a_split_index_as_one():
    base = fitted(CASE)
    cpue, survey = base.setup.indices
    halves = [
        cpue._replace(values={y: v for y, v in cpue.values.items() if y <= 2000}),
        Index("later", {y: v for y, v in cpue.values.items() if y > 2000}, q="cpue", sigma="cpue"),
    ]
    split = search(replace(base.setup, indices=[*halves, survey]), 0, 0).best
    assert split.fit.objective == pytest.approx(base.fit.objective, abs=1e-7)


def test_a_collapsed_variance_is_not_convergence():
    setup = fitted(CASE).setup
    cpue = setup.indices[0]
    twins = [cpue, cpue._replace(name="copy"), setup.indices[1]]  # which agree without error
    assert not search(replace(setup, indices=twins), 0, 0).best.converged


def test_a_stock_too_large_for_its_catch_to_matter_has_run_away():
    setup = fitted(CASE).setup
    priors = {**setup.priors, ("q", "survey"): Prior(1e-5, 0.1), ("bkfrac", ""): Prior(1, 0.1)}
    best = search(replace(setup, priors=priors), 0, 0).best
    assert best.fit.verdict.at_minimum and best.outcome == "ran_away"


@pytest.mark.slow
def test_errors_in_the_status_are_about_as_large_as_claimed():
    scores = []
    for seed in range(15):
        truth = simulate(seed)
        now = search(truth.setup(priors=AGENCY_PRIORS), 0, 0).best.status
        pairs = [(now.b_ratio, truth.b_ratio), (now.f_ratio, truth.f_ratio)]
        scores += [(own.value[0] - np.log(true)) / own.se[0] for own, true in pairs]
    assert 0.6 < np.sqrt(np.mean(np.square(scores))) < 1.7


def test_the_region_holds_nine_draws_in_ten():
    from matplotlib.path import Path

    mean, covariance = np.log([0.8, 1.3]), np.array([[0.09, -0.05], [-0.05, 0.06]])
    draws = np.exp(np.random.default_rng(1).multivariate_normal(mean, covariance, 20_000))
    inside = Path(status.region(mean, covariance)).contains_points(draws)
    assert inside.mean() == pytest.approx(0.9, abs=0.007)


def test_a_side_needs_every_models_region():
    errors = np.array([0.1, 0.1])
    sides = [status.side(np.array(logs), errors) for logs in ([-0.3, -0.22], [-0.3, 0.3], [0.2, 1])]
    assert sides == [-1, 0, 0]


def test_pooled_quantiles_are_those_of_pooled_draws():
    logs, errors = np.array([0.0, 1.0]), np.array([0.2, 0.6])
    draws = np.exp(np.random.default_rng(1).normal(logs, errors, (100_000, 2)))
    assert_allclose(status.pooled(logs, errors), np.quantile(draws, [0.5, 0.05, 0.95]), rtol=0.02)


def schaefer(steps, sigma=1e-9, count=1):
    p = SimpleNamespace(**{n: np.full(count, v) for n, v in vars(parameters(2, sigma)).items()})
    values = (np.full(count, value) for value in (np.log(30_000), 0.3, 50_000, 0.2))
    return projection.Draws(Equations(), steps, p, *values)


def test_schaefers_limit_has_a_closed_form():
    assert schaefer(1).below_bmsy(0.6) == pytest.approx(50_000 * (1 - np.sqrt(0.4)))


@pytest.mark.parametrize("dynamics", ["model", "difference"])
@pytest.mark.parametrize("steps", [1, 4])
@pytest.mark.parametrize(("beta", "f"), [(0, 0), (0.8, 0.16), (None, 0.3)])
def test_a_projection_settles_at_the_equilibrium(beta, f, steps, dynamics):
    rule = projection.Rule(np.array([0.2]), np.array([18_000]), np.array([2_500]))
    paths = projection.project(schaefer(steps), rule, beta, 150, [1], dynamics)
    assert paths.f[0] == 0.3 and paths.biomass_t[0] == pytest.approx(30_000)
    b = 100_000 * (1 - f / 0.4)
    assert_allclose([paths.biomass_t[-1, 0], paths.catch_t[-1, 0]], [b, f * b], rtol=1e-5)


@pytest.mark.parametrize(("dynamics", "factor"), [("model", np.exp(-0.02)), ("difference", 0.98)])
def test_process_error_keeps_the_mean(dynamics, factor):
    rule = projection.Rule(np.array([0.2]), np.array([40_000]), np.array([20_000]))
    paths = projection.project(schaefer(1, 0.3, 50_000), rule, 0.8, 2, [1], dynamics)
    b = paths.biomass_t[1]
    assert b.mean() == pytest.approx(30_000 * factor, rel=0.005)
    assert np.log(b).std() == pytest.approx(0.3, rel=0.02)
    assert_allclose(paths.f[1], np.interp(b, [20_000, 40_000], [0, 0.16]))


def test_draws_start_from_the_year_after_the_last_catch():
    own = fitted(CASE)
    draws = projection.draw(own, 4000, np.random.default_rng(1))
    for drawn, logs in [(draws.log_b, own.by_year.biomass_t[40]), (np.log(draws.f), own.status.f)]:
        assert drawn.mean() == pytest.approx(logs.value[0], abs=0.015)
        assert drawn.std() == pytest.approx(logs.se[0], rel=0.05)
