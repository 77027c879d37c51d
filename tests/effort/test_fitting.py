"""The daily models recover the generator's truth, and are ranked and averaged as stated."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from shigen.sections.effort.model.days import Calendar, Days, design
from shigen.sections.effort.model.fits import Coefficients, Fit
from shigen.sections.effort.model.glm import fit_glm
from shigen.sections.effort.model.laplace import approximate
from shigen.sections.effort.model.latent import Latent
from shigen.sections.effort.model.residuals import correlogram, forecast_residuals
from shigen.sections.effort.model.selection import Ranking, rank_forms
from shigen.sections.effort.model.state_space import fit_state_space, profile_intervals
from tests.effort.support import (
    TRUE_COVARIATES,
    both_forms,
    changed_truth,
    simulated_days,
)
from tools.simulate_saba import TRUTH

SETS = 6


def z(fit, term, truth=0.0):
    return (fit.coefficients.estimates[term] - truth) / fit.coefficients.errors[term]


@pytest.fixture(scope="module", params=["fleets", "catch"])
def fits(request):
    part = request.param
    sets = [simulated_days(seed) for seed in range(SETS)]
    pairs = [both_forms(days, part, "pC") for days in sets]
    return part, TRUTH[part], pairs, [design(days, part) for days in sets]


def test_state_space_fits_recover_the_truth_within_their_errors(fits):
    part, truth, pairs, _ = fits
    assert all(gassm.converged and gassm.aicc < glm.aicc for glm, gassm in pairs)
    found = [gassm.coefficients.estimates for _, gassm in pairs]
    persistence = np.mean([estimates["ρ1"] + estimates["ρ2"] for estimates in found])
    assert persistence == pytest.approx(truth["ρ1"] + truth["ρ2"], abs=0.05)
    # Of the published process of catch, standard errors do not describe these: see below.
    confounded = ("ρ1", "ρ2", "σ", "shape") if part == "catch" else ()
    terms = [term for term in truth if term not in ("MON7", *confounded)]
    scores = np.array([[z(fit, term, truth[term]) for term in terms] for _, fit in pairs])
    assert np.abs(scores.mean(axis=0)).max() < 3.5 / np.sqrt(SETS)
    assert 0.7 < scores.std() < 1.4


def test_profile_intervals_cover_the_truth_where_standard_errors_do_not_serve(fits):
    part, truth, pairs, designs = fits
    found = [profile_intervals(data, fit) for data, (_, fit) in zip(designs, pairs, strict=True)]
    for term in ("ρ1", "ρ2"):
        low, high = np.array([intervals[term] for intervals in found]).T
        estimates = np.array([fit.coefficients.estimates[term] for _, fit in pairs])
        assert np.all((low < estimates) & (estimates < high))
        if part == "catch":
            assert np.sum((low < truth[term]) & (truth[term] < high)) >= SETS - 1
        else:  # nearly quadratic, so the two kinds of interval agree
            errors = np.array([fit.coefficients.errors[term] for _, fit in pairs])
            assert high - low == pytest.approx(2 * 1.96 * errors, rel=0.05)


def test_a_profile_interval_ends_where_the_likelihood_ratio_test_rejects():
    data = design(simulated_days(0, years=2), "catch")
    fit = fit_state_space(data, fit_glm(data, ("log L",)))
    matrix, found = data.matrix(fit.covariates)[1], fit.coefficients.estimates

    def cost(free, rho1):
        *beta, log_room, sigma, shape = free
        latent = Latent(rho1, 1 - rho1 - np.exp(log_room), sigma)
        family, start = replace(data.family, shape=shape), np.zeros(data.n_days)
        return -approximate(family, data.days, matrix @ beta, latent, start).log_likelihood

    start = [found["intercept"], found["log L"], -3, found["σ"], found["shape"]]
    limits = [(None, None), (0, 3), (-7, -2), (0.02, 1), (1, 9)]
    for end in profile_intervals(data, fit)["ρ1"]:
        held = optimize.minimize(cost, start, args=(end,), bounds=limits)
        assert 2 * (fit.log_likelihood + held.fun) == pytest.approx(
            stats.chi2.ppf(0.95, 1), abs=0.01
        )


def test_only_the_glm_finds_a_rebound_that_is_not_there(fits):
    glm, gassm = np.array([[z(fit, "pC") for fit in pair] for pair in fits[2]]).T
    assert glm.min() > 0
    assert glm.mean() > 3
    assert abs(gassm.mean()) < 3 / np.sqrt(SETS)


def test_the_state_space_model_finds_a_real_rebound():
    _, gassm = both_forms(simulated_days(1, truth=changed_truth(catch={"pC": 0.6})), "catch", "pC")
    assert z(gassm, "pC") > 3
    assert abs(z(gassm, "pC", 0.6)) < 3


@pytest.mark.parametrize("part", ["closure", "fishing"])
def test_the_bernoulli_parts_recover_the_truth(part):
    fit = fit_glm(design(simulated_days(7, years=15), part), TRUE_COVARIATES[part])
    assert max(abs(z(fit, t, TRUTH[part][t])) for t in fit.coefficients.estimates) < 3.5


@pytest.mark.parametrize("part", ["fleets", "catch"])
def test_a_fishery_with_no_latent_process_is_fitted_no_worse_than_by_the_glm(part):
    calm = changed_truth(fleets={"σ": 0}, catch={"σ": 0})
    glm, gassm = both_forms(simulated_days(2, years=3, truth=calm), part)
    assert gassm.converged
    assert -1e-5 < gassm.log_likelihood - glm.log_likelihood < 6
    assert np.isfinite(gassm.coefficients.errors["chiom"])


@pytest.mark.parametrize("part", ["fleets", "catch"])
def test_forecast_residuals_are_white_noise_under_the_true_model(part):
    data, rng = design(simulated_days(0), part), np.random.default_rng(0)
    residuals = forecast_residuals(data, TRUTH[part], rng)
    assert np.nanmean(residuals) == pytest.approx(0, abs=0.1)
    assert np.nanstd(residuals) == pytest.approx(1, abs=0.07)
    assert correlogram(residuals, 20).p_value(fitted=0) > 0.01
    ignoring = forecast_residuals(data, TRUTH[part] | {"σ": 0}, rng)
    assert correlogram(ignoring, 20).p_value(fitted=0) < 1e-9


def test_covariates_of_a_few_days_worked_by_hand():
    catch = np.array([3000.0, 0, 2500, 500, 0, 0, 100])
    closed, ones = np.array([0, 1, 0, 0, 1, 0, 0]) == 1, np.ones(7, int)
    calendar = Calendar(ones, ones, 2000.0 * ones, 9 * ones, np.nan * ones)
    days = Days(calendar, 5e5 * ones, closed, np.array([4, 0, 9, 2, 0, 0, 1]), catch)
    closure, fleets = design(days, "closure"), design(days, "fleets")
    assert {name: column[name].tolist() for name, column in closure.columns.items()} == {
        "D": [-1, 0.25, -0.75, -1, -1],
        "ppC": [0, 0, 1, 0, 0],
        "pC": [1, 0, 0, 1, 0],
        "pF": [0, 1, 1, 0, 0],
    }
    assert design(days, "fishing").days.tolist() == [2, 3, 5, 6]
    assert (fleets.family.observed.tolist(), set(fleets.family.trials)) == ([8, 1, 0], {8})


def made_up(aicc, unbounded=frozenset(), **estimates):
    coefficients = Coefficients(estimates, dict.fromkeys(estimates, 0.1), unbounded)
    fit = Fit(tuple(estimates), coefficients, 0.0, 100, converged=True)
    assert fit.aicc == pytest.approx(2 * fit.k + 2 * fit.k * (fit.k + 1) / (99 - fit.k))
    return replace(fit, log_likelihood=(fit.aicc - aicc) / 2)


def test_the_average_takes_the_best_models_up_to_ninety_per_cent():
    first, second, third = -2 * np.log([0.69, 0.23, 0.08])
    failed = replace(made_up(-50, a=9.0), converged=False)
    fits = [made_up(third, a=7.0), failed, made_up(second, a=2.0, b=4.0), made_up(first, a=1.0)]
    ranking = Ranking.of(fits)
    assert ranking.failed == (failed,)
    assert ranking.shares == pytest.approx([0.75, 0.25, 0])
    assert ranking.average.estimates == pytest.approx({"a": 1.25, "b": 1.0})
    assert ranking.average.errors["b"] == pytest.approx(np.sqrt(0.75 * 1 + 0.25 * (0.01 + 9)))


def test_an_infinite_estimate_stays_out_of_the_average():
    ranking = Ranking.of([made_up(0, a=1.0), made_up(1, frozenset("b"), a=1.0, b=-25.0)])
    assert ranking.average.estimates == {"a": 1.0}


def test_two_years_cannot_carry_both_biomasses():
    ranking = rank_forms(design(simulated_days(0, years=2), "fishing"))["glm"]
    assert (len(ranking.fits), len(ranking.failed)) == (32 - 8, 0)


def test_a_month_without_fishing_is_marked_as_unbounded():
    days = simulated_days(0, years=3, truth=changed_truth(fishing={"MON7": -50}))
    found = fit_glm(design(days, "fishing"), ("MON",)).coefficients
    assert found.unbounded == {"MON7"}
    assert np.isnan(found.errors["MON7"])
