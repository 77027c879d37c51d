"""Diagnostics against statsmodels, regression theory and brute force."""

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize_scalar

from shigen.numerics.curves import Form
from shigen.sections.recruitment.model import fitting, refits, residual_tests
from shigen.sections.recruitment.model.change_years import change_year_sets, periods, recut
from shigen.sections.recruitment.model.fitting import fit
from shigen.sections.recruitment.model.residuals import accumulate, innovations
from shigen.sections.recruitment.model.types import Model
from tests.recruitment.support import log_likelihood, simulate


@pytest.mark.filterwarnings("ignore:acf currently returns")
def test_correlogram_agrees_with_statsmodels():
    from statsmodels.tsa.stattools import acf

    errors = np.random.default_rng(1).standard_normal(40)
    found = residual_tests.correlogram(errors, np.arange(40))
    correlation, _, p = acf(errors, nlags=16, qstat=True)[:3]
    assert found.correlation == pytest.approx(correlation[1:])
    assert found.ljung_box_p == pytest.approx(p)


def test_correlogram_joins_no_years_across_a_gap():
    errors = np.random.default_rng(1).standard_normal(20)
    assert (residual_tests.correlogram(errors, 2 * np.arange(20)).lag % 2 == 0).all()


@pytest.mark.parametrize(
    ("method", "suits"), [("least_squares", stats.norm), ("least_absolute", stats.laplace)]
)
def test_each_method_is_tested_against_its_own_distribution(method, suits):
    for source in (stats.norm, stats.laplace):
        errors = source.ppf((np.arange(2000) + 0.5) / 2000)
        found = residual_tests.distribution(errors / errors.std(), method)
        assert (found.kolmogorov_p > 0.05) == (source is suits)
        assert (found.shapiro_p > 0.05) == (source is stats.norm)


def test_simulated_residuals_have_the_covariance_of_a_process_with_gaps():
    years = np.array([0, 1, 4, 5, 7])
    gaps = np.diff(years, prepend=0)
    loadings = accumulate(np.eye(5), gaps, 0.7)
    assert loadings.T @ loadings == pytest.approx(0.7 ** np.abs(years[:, None] - years) / 0.51)
    assert innovations(loadings[2], gaps, 0.7) == pytest.approx(np.eye(5)[2])


@pytest.mark.parametrize("draw", [refits.normal_shocks, refits.resampled_shocks])
def test_bootstrap_gives_a_regression_slope_its_standard_error(draw):
    best = fit(Model(Form.RICKER), simulate(Form.RICKER, seed=1, sd=0.3))
    fits = refits.bootstrap(best, draw(best, 1000, np.random.default_rng(1)))
    slopes = np.array([refit.curve.b[0] for refit in fits])
    error = best.curve.sd[0] / (best.pairs.ssb.std() * np.sqrt(len(best.pairs)))
    assert slopes.std() == pytest.approx(error, rel=0.07)
    assert slopes.mean() == pytest.approx(best.curve.b[0], abs=0.1 * error)


@pytest.mark.parametrize("draw", [refits.normal_shocks, refits.resampled_shocks])
def test_bootstrap_keeps_rho_and_the_innovations_sd(draw):
    pairs = simulate(Form.RICKER, seed=2, n=200, rho=0.7)
    best = fit(Model(Form.RICKER, autocorrelation="joint"), pairs)
    curves = [r.curve for r in refits.bootstrap(best, draw(best, 100, np.random.default_rng(1)))]
    assert np.mean([curve.rho for curve in curves]) == pytest.approx(best.curve.rho, abs=0.03)
    assert np.mean([curve.sd for curve in curves]) == pytest.approx(best.curve.sd[0], rel=0.03)


def test_bootstrap_does_not_depend_on_the_number_of_cores(monkeypatch):
    best = fit(Model(Form.HOCKEY_STICK, "least_absolute"), simulate(Form.HOCKEY_STICK, seed=3))
    shocks = refits.normal_shocks(best, 120, np.random.default_rng(1))
    runs = []
    for cores in (1, 4):
        monkeypatch.setattr(fitting, "cores", lambda _, cores=cores: cores)
        runs.append([refit.curve.b[0] for refit in refits.bootstrap(best, shocks)])
    assert runs[0] == runs[1]


def test_jackknife_is_the_regression_without_each_year():
    pairs = simulate(Form.RICKER, seed=4, n=12)
    for year, refit in zip(
        pairs.year, refits.jackknife(fit(Model(Form.RICKER), pairs)), strict=True
    ):
        kept = pairs.year != year
        slope, _ = np.polyfit(pairs.ssb[kept], np.log(pairs.recruits / pairs.ssb)[kept], 1)
        assert refit.curve.b[0] == pytest.approx(-slope, rel=1e-5)


def test_profile_maximises_over_rho():
    model, pairs = Model(Form.RICKER, autocorrelation="joint"), simulate(Form.RICKER, 5, rho=0.5)
    best = fit(model, pairs)
    surface = refits.profile(best, 0)
    a, b = surface.a[[20]], surface.b[[30]]
    direct = minimize_scalar(lambda r: -log_likelihood(model, pairs, a, b, r), bounds=(-0.99, 0.99))
    assert surface.log_likelihood[20, 30] == pytest.approx(-direct.fun, abs=1e-6)
    assert 0 <= best.log_likelihood - surface.log_likelihood.max() < 0.05


@pytest.mark.parametrize("shared", ["a", "b"])
def test_profile_maximises_over_the_other_regime(shared):
    model = Model(Form.RICKER, shared=frozenset([shared]))
    pairs = simulate(Form.RICKER, seed=6, regimes=True)
    surface = refits.profile(fit(model, pairs), 1)

    def misfit(log_factor):
        a, b = np.full(2, surface.a[20]), np.full(2, surface.b[30])
        (b if shared == "a" else a)[0] *= np.exp(log_factor)
        return -log_likelihood(model, pairs, a, b)

    direct = minimize_scalar(misfit, bounds=(-4, 3))
    assert surface.log_likelihood[20, 30] == pytest.approx(-direct.fun, abs=1e-6)


def test_change_years_are_the_first_years_of_new_periods():
    pairs = simulate(Form.RICKER, seed=7, regimes=True)
    changes, regimes = periods(pairs)
    assert (changes, regimes.tolist()) == ((1990, 2000), [0, 1, 0])
    assert pairs.year[recut(pairs, (1985, 1988), regimes).regime == 1].tolist() == [
        1985,
        1986,
        1987,
    ]
    assert list(change_year_sets(pairs, [[1994, 1995], [1995]])) == [(1990, 2000), (1994, 1995)]
