"""The Laplace approximation, against statsmodels, dense algebra and importance sampling."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import linalg, special, stats
from statsmodels.tsa.arima_process import arma_acovf

from shigen.sections.effort.model import banded
from shigen.sections.effort.model.days import design
from shigen.sections.effort.model.families import Binomial, Gamma
from shigen.sections.effort.model.glm import fit_glm
from shigen.sections.effort.model.laplace import Laplace, approximate
from shigen.sections.effort.model.latent import Latent
from shigen.sections.effort.model.second_order import SecondOrder
from tests.effort.support import TRUE_COVARIATES, simulated_days

N_DAYS = 14
OBSERVED = np.array([0, 1, 2, 4, 5, 8, 9, 10, 12])


def covariance(latent, n):
    return linalg.toeplitz(arma_acovf([1, -latent.rho1, -latent.rho2], [1], n, latent.sigma**2))


def dense(bands):
    lower = sum(np.diag(bands[j, :-j], -j) for j in (1, 2))
    return np.diag(bands[0]) + lower + lower.T


def short_series(part):
    """Return a family, its offsets and process, and scipy's log density of the same data."""
    rng = np.random.default_rng(3)
    latent = Latent(0.34, 0.35, 0.7) if part == "fleets" else Latent(0.89, 0.06, 0.3)
    path = rng.multivariate_normal(np.zeros(N_DAYS), covariance(latent, N_DAYS))[OBSERVED]
    offset = rng.normal(-1 if part == "fleets" else 6, 0.3, OBSERVED.size)
    if part == "fleets":
        out = rng.binomial(39, special.expit(offset + path)).astype(float)
        family = Binomial(out, np.full(out.size, 39.0))
        return family, offset, latent, lambda eta: stats.binom.logpmf(out, 39, special.expit(eta))
    catch = rng.gamma(2.5, np.exp(offset + path) / 2.5)
    family = Gamma(catch, 2.5)
    return family, offset, latent, lambda eta: stats.gamma.logpdf(catch, 2.5, 0, np.exp(eta) / 2.5)


def importance_sampled(offset, latent, log_density, centre):
    prior = covariance(latent, N_DAYS)[np.ix_(OBSERVED, OBSERVED)]
    up, at, down = (log_density(offset + centre + step) for step in (1e-3, 0, -1e-3))
    spread = np.linalg.inv(np.linalg.inv(prior) + np.diag((2 * at - up - down) / 1e-6))
    proposal = stats.multivariate_t(centre, spread, df=10, seed=1)
    paths = proposal.rvs(100_000)
    weights = stats.multivariate_normal(cov=prior).logpdf(paths) - proposal.logpdf(paths)
    return special.logsumexp(weights + log_density(offset + paths).sum(axis=1)) - np.log(len(paths))


@pytest.mark.parametrize("sigma", [0.0, 1e-7])
@pytest.mark.parametrize("part", ["fleets", "catch"])
def test_without_latent_variance_the_likelihood_is_the_glms(part, sigma):
    data = design(simulated_days(1, years=3), part)
    family, matrix = data.family, data.matrix(TRUE_COVARIATES[part])[1]
    ours = fit_glm(data, TRUE_COVARIATES[part])
    if part == "fleets":
        counts = np.column_stack([family.observed, family.trials - family.observed])
        model, scale = sm.GLM(counts, matrix, sm.families.Binomial()), 1.0
    else:
        family = replace(family, shape=ours.coefficients.estimates["shape"])
        model = sm.GLM(family.observed, matrix, sm.families.Gamma(sm.families.links.Log()))
        scale = 1 / family.shape
    theirs = model.fit(scale=scale)
    offset, start = matrix @ theirs.params, np.zeros(data.n_days)
    laplace = approximate(family, data.days, offset, Latent(0.6, 0.2, sigma), start)
    assert laplace.log_likelihood == pytest.approx(theirs.llf, abs=1e-7)
    assert ours.log_likelihood == pytest.approx(theirs.llf, abs=1e-6)
    assert list(ours.coefficients.errors.values())[: len(theirs.bse)] == pytest.approx(theirs.bse)


@pytest.mark.parametrize("part", ["fleets", "catch"])
def test_laplace_agrees_with_importance_sampling(part):
    family, offset, latent, log_density = short_series(part)
    laplace = approximate(family, OBSERVED, offset, latent, np.zeros(N_DAYS))
    centre = latent.sigma * laplace.mode[OBSERVED]
    exact = importance_sampled(offset, latent, log_density, centre)
    assert laplace.log_likelihood == pytest.approx(exact, abs=0.05)


def test_the_second_order_removes_most_of_the_gammas_error():
    family, offset, _, log_density = short_series("catch")
    latent = Latent(0.4, 0.2, 0.8)  # rough, so that the error stands clear of the sampling's
    first, second = (
        form(family, OBSERVED, offset, latent, np.zeros(N_DAYS)) for form in (Laplace, approximate)
    )
    exact = importance_sampled(offset, latent, log_density, latent.sigma * first.mode[OBSERVED])
    assert abs(second.log_likelihood - exact) < abs(first.log_likelihood - exact) / 4


@pytest.mark.parametrize("part", ["fleets", "catch"])
def test_the_gradient_matches_differences(part):
    family, offset, latent, _ = short_series(part)

    def at(family=family, offset=offset, latent=latent):
        return approximate(family, OBSERVED, offset, latent, np.zeros(N_DAYS))

    def slope(moved):
        return (moved(1e-5).log_likelihood - moved(-1e-5).log_likelihood) / 2e-5

    gradient = at().gradient()
    by_day = [slope(lambda h, day=day: at(offset=offset + h * day)) for day in np.eye(offset.size)]
    assert gradient.offset == pytest.approx(by_day, abs=1e-6)
    for name, value in vars(latent).items():
        found = slope(lambda h, n=name, v=value: at(latent=replace(latent, **{n: v + h})))
        assert getattr(gradient, name) == pytest.approx(found, abs=1e-5)
    if part == "catch":
        found = slope(lambda h: at(family=replace(family, shape=2.5 + h)))
        assert gradient.shape == pytest.approx(found, abs=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_banded_algebra_matches_dense(seed):
    rng = np.random.default_rng(seed)
    first, second, n = *rng.uniform(-0.95, 0.95, 2), 4 + seed
    latent = Latent(first * (1 - second), second, 1.0)
    precision, extra, vector = latent.precision(n), rng.exponential(size=n), rng.normal(size=n)
    np.testing.assert_allclose(dense(precision) @ covariance(latent, n), np.eye(n), atol=1e-9)
    assert latent.log_determinant == pytest.approx(np.linalg.slogdet(dense(precision))[1])
    factor, full = banded.Factor(precision, extra), dense(precision) + np.diag(extra)
    assert factor.log_determinant == pytest.approx(np.linalg.slogdet(full)[1])
    np.testing.assert_allclose(factor.solve(vector), np.linalg.solve(full, vector))
    within = np.triu(np.tril(np.linalg.inv(full), 2), -2)
    np.testing.assert_allclose(dense(factor.inverse_bands), within, atol=1e-12)
    inverse = np.linalg.inv(full)
    variance = np.diag(inverse)
    tilt = extra * variance
    terms = (tilt @ inverse @ tilt - tilt @ variance) / 8 + extra @ inverse**3 @ extra / 12
    assert SecondOrder(factor, extra).value == pytest.approx(terms)


def test_simulated_paths_are_stationary_from_the_first_day():
    latent = Latent(0.89, 0.06, 0.3)
    loadings = latent.paths(np.eye(8))
    np.testing.assert_allclose(loadings @ loadings.T, covariance(latent, 8))
