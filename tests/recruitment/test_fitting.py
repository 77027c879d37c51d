"""The optimum against brute force, simulated truth and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shigen.numerics.curves import Form, median_recruits
from shigen.numerics.refits import FitError
from shigen.sections.recruitment.model.fitting import fit
from shigen.sections.recruitment.model.residuals import log_residuals
from shigen.sections.recruitment.model.types import Curve, Model, Pairs
from shigen.sections.recruitment.model.unfished import steepness, unfished_ssb
from tests.recruitment.support import TRUE_B, brute_force, curve, log_likelihood, simulate

METHODS = ["least_squares", "least_absolute"]
SHARED = ["", "a", "b", "sd", "a b", "a sd", "b sd"]


def assert_global(model, pairs):
    best = fit(model, pairs)
    found = best.curve
    at_estimate = log_likelihood(model, pairs, found.a, found.b, found.rho)
    assert best.log_likelihood == pytest.approx(at_estimate, abs=1e-8)
    assert best.log_likelihood >= brute_force(model, pairs, draws=300, polished=2) - 1e-6
    return best


@pytest.mark.parametrize("form", Form)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("autocorrelation", ["none", "joint"])
def test_no_point_beats_the_fit_to_a_series_with_gaps(form, method, autocorrelation):
    pairs = simulate(form, seed=3, sd=0.7, rho=0.5)
    gappy = pairs.where(~np.isin(pairs.year, [1984, 1990, 1991, 1992]))
    assert_global(Model(form, method, autocorrelation), gappy)


@pytest.mark.parametrize("form", Form)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shared", SHARED)
def test_no_point_beats_the_fit_with_regimes(form, method, shared):
    model = Model(form, method, shared=frozenset(shared.split()))
    best = assert_global(model, simulate(form, seed=len(shared), regimes=True))
    assert best.parameter_count == 6 - len(model.shared)
    for name in ("a", "b", "sd"):
        first, second = getattr(best.curve, name)
        assert (first == second) == (name in model.shared)


@pytest.mark.parametrize("form", Form)
@pytest.mark.parametrize(
    ("autocorrelation", "rho"), [("none", 0.0), ("two_step", 0.6), ("joint", 0.6), ("joint", -0.5)]
)
def test_a_long_series_with_gaps_recovers_the_truth(form, autocorrelation, rho):
    pairs = simulate(form, seed=1, n=900, sd=0.15, rho=rho)
    found = fit(
        Model(form, "least_squares", autocorrelation), pairs.where(pairs.year % 3 > 0)
    ).curve
    assert [*found.a, *found.b, *found.sd] == pytest.approx([0.02, TRUE_B[form], 0.15], rel=0.1)
    assert found.rho == pytest.approx(rho, abs=0.08)


def test_pairs_in_alternate_years_are_given_a_positive_rho():
    pairs = simulate(Form.RICKER, seed=1, n=400, rho=0.8)
    best = fit(Model(Form.RICKER, autocorrelation="joint"), pairs.where(pairs.year % 2 == 0))
    assert best.curve.rho == pytest.approx(0.8, abs=0.08)


def test_ricker_by_least_squares_is_a_linear_regression():
    pairs = simulate(Form.RICKER, seed=2)
    slope, intercept = np.polyfit(pairs.ssb, np.log(pairs.recruits / pairs.ssb), 1)
    found = fit(Model(Form.RICKER), pairs).curve
    assert [*found.a, *found.b] == pytest.approx([np.exp(intercept), -slope], rel=1e-5)


def test_regimes_keep_their_parameters_whatever_their_order():
    pairs = simulate(Form.HOCKEY_STICK, seed=4, regimes=True)
    model = Model(Form.HOCKEY_STICK, "least_absolute")
    found, swapped = fit(model, pairs), fit(model, replace(pairs, regime=1 - pairs.regime))
    assert swapped.curve.a[::-1] == pytest.approx(found.curve.a)
    assert swapped.curve.sd[::-1] == pytest.approx(found.curve.sd)


def test_a_tie_is_reported_and_broken_in_the_middle():
    # Four pairs on the slope and four on the plateau: each half leaves its median open.
    ssb = np.array([1, 2, 3, 4, 100, 200, 300, 400.0])
    recruits = np.array([0.5, 1.8, 3.3, 8, 10, 18, 22, 40.0])
    pairs = Pairs(np.arange(8), ssb, recruits, np.zeros(8, np.int64))
    best = fit(Model(Form.HOCKEY_STICK, "least_absolute"), pairs)
    assert best.tied[0]
    assert best.a_range[0] == pytest.approx([0.9, 1.1], rel=1e-5)
    assert best.b_range[0] == pytest.approx([18 / 1.1, 22 / 0.9], rel=1e-5)
    assert best.curve.a[0] == pytest.approx(np.sqrt(0.9 * 1.1), rel=1e-5)
    assert best.curve.b[0] == pytest.approx(np.sqrt(18 * 22 / 0.99), rel=1e-5)


@pytest.mark.parametrize("form", Form)
def test_recruitment_in_proportion_to_ssb_puts_b_at_its_bound(form):
    pairs = simulate(form, seed=5)
    best = fit(Model(form), replace(pairs, recruits=0.01 * pairs.ssb**1.05))
    assert (best.no_density_dependence[0], best.no_stock_dependence[0]) == (True, False)


@pytest.mark.parametrize("form", [Form.HOCKEY_STICK, Form.BEVERTON_HOLT])
def test_recruitment_that_ignores_ssb_puts_b_at_its_other_bound(form):
    pairs = simulate(form, seed=5)
    best = fit(Model(form), replace(pairs, recruits=1e3 * pairs.ssb**-0.05))
    assert (best.no_density_dependence[0], best.no_stock_dependence[0]) == (False, True)


def test_pairs_that_cannot_determine_a_curve_are_refused():
    pairs = simulate(Form.RICKER, seed=6)
    with pytest.raises(FitError, match="at least 5 pairs"):
        fit(Model(Form.RICKER), pairs.where(pairs.year < 1984))
    with pytest.raises(FitError, match="the same in every year"):
        fit(Model(Form.RICKER), replace(pairs, ssb=np.full(len(pairs), 1e4)))


@pytest.mark.parametrize("form", Form)
def test_projections_and_fits_use_the_same_curve(form):
    pairs, a, b = simulate(form, seed=7), np.array([0.02]), np.array([TRUE_B[form]])
    median = curve(form, a, b, pairs.ssb)
    assert median_recruits(form, a, b, pairs.ssb) == pytest.approx(median)
    residuals = log_residuals(Curve(form, a, b, np.ones(1), 0.0), pairs)
    assert residuals == pytest.approx(np.log(pairs.recruits / median))


@pytest.mark.parametrize("form", Form)
def test_a_stock_that_cannot_replace_itself_has_no_unfished_biomass(form):
    parameters = (form, np.array(0.02), np.array(TRUE_B[form]), 40.0)
    assert unfished_ssb(*parameters) == 0
    assert np.isnan(steepness(*parameters))


@settings(max_examples=30, deadline=None, derandomize=True, database=None)
@given(st.sampled_from(Form), st.sampled_from(METHODS), st.integers(0, 999), st.floats(-8, 8))
def test_units_change_the_parameters_and_not_the_fit(form, method, seed, log_factor):
    pairs, factor, model = simulate(form, seed), np.exp(log_factor), Model(form, method)
    best = fit(model, pairs)
    scaled = fit(model, replace(pairs, ssb=pairs.ssb * factor, recruits=pairs.recruits * 1e3))
    assert scaled.log_likelihood == pytest.approx(best.log_likelihood, abs=1e-6)
    assert scaled.curve.a == pytest.approx(best.curve.a * 1e3 / factor, rel=1e-3)
