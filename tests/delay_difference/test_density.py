"""The hand-written gradient, and the density and Jacobian that it belongs to."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

from shigen.sections.delay_difference.model.density import log_density
from shigen.sections.delay_difference.model.laplace import rough_fit
from shigen.sections.delay_difference.model.layout import RECRUITMENT, SOFT_SD, lay_out
from shigen.sections.delay_difference.model.posterior import Posterior
from shigen.sections.delay_difference.model.products import LARGE
from shigen.sections.delay_difference.model.reparameterisation import reparameterise
from shigen.sections.delay_difference.model.transport import locate, log_density_at
from shigen.sections.delay_difference.model.unknowns import places
from tests.delay_difference.cases import BH, HS, KINDS, small_model, some_stock, with_priors


def differences(function, point, step=1e-6):
    moves = step * np.eye(len(point))
    return np.array([function(point + h) - function(point - h) for h in moves]) / (2 * step)


def coordinates(model, seed):
    layout = lay_out(model)
    transport = reparameterise(layout, rough_fit(model, layout))
    size = len(transport.centre) + len(transport.free)
    return layout, transport, np.random.default_rng(seed).normal(0, 0.7, size)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_the_samplers_gradient_matches_finite_differences(kind, seed):
    model = small_model(*kind)
    model = with_priors(model, sigma_r=(0.4, 0.4), sigma_catch=(0.1, 0.1)) if seed == 2 else model
    layout, transport, point = coordinates(model, seed)
    density, gradient = log_density_at(layout, transport, point)
    assert np.isfinite(density)
    numerical = differences(lambda p: log_density_at(layout, transport, p)[0], point)
    assert_allclose(gradient, numerical, rtol=1e-5, atol=1e-5)


def test_the_gradient_holds_for_a_model_large_enough_for_single_precision():
    model = small_model(12, HS)
    longer = np.concatenate([model.yearly_catch, model.yearly_catch])
    surveys = tuple(replace(s, values=np.tile(s.values, 2)) for s in model.surveys)
    layout, transport, point = coordinates(replace(model, yearly_catch=longer, surveys=surveys), 0)
    assert transport.catch_pull.size > LARGE
    gradient = log_density_at(layout, transport, point)[1]
    slope = np.linalg.norm(gradient)
    # Rounding rules out a small step, so only the steepest direction is tried.
    along = differences(
        lambda t: log_density_at(layout, transport, point + t * gradient / slope)[0], [0.0], 0.01
    )
    assert along.item() == pytest.approx(slope, rel=2e-3)


@pytest.mark.parametrize("kind", KINDS[:4])
@pytest.mark.parametrize("shift", [-2.0, 1.7])
def test_the_gradient_holds_against_the_bounds(kind, shift):
    posterior = some_stock(small_model(*kind))
    layout, x, sigma = posterior.layout, posterior.x[0], posterior.sigma[0]
    x[: places(layout)[1]] += shift
    if shift > 0:
        x[1:3] = x[0] + 0.1, (x[0] if kind[1] == HS else 0.1)
    numerical = differences(lambda p: log_density(layout, p, sigma)[0], x)
    assert_allclose(log_density(layout, x, sigma)[1], numerical, rtol=1e-5, atol=1e-3)


def written_out(posterior):
    """Return the log density of the parameters as the manual states it."""
    model, sigma, fishing = posterior.model, posterior.sigma[0], posterior.states[0].fishing
    monthly = model.steps > 1
    density = norm.logpdf(posterior.residuals(RECRUITMENT), 0, sigma[0]).sum()
    density += norm.logpdf(np.log(model.catch), posterior.log_catch[0], sigma[1]).sum()
    density += norm.logpdf(np.diff(fishing.trend, 1 + monthly), 0, sigma[2]).sum()
    if monthly:
        first = 12 * model.unsplit_years
        sums = np.convolve(fishing.season, np.ones(12), "valid")
        assert_allclose(sums[: first - 11], 0, atol=1e-12)
        density += norm.logpdf(sums[first - 11 :], 0, sigma[3]).sum()
        beyond = fishing.trend - np.clip(fishing.trend, *np.log(model.priors.f))
        density += norm.logpdf(beyond, 0, SOFT_SD).sum() / 12
    log_q = np.linspace(-30, 5, 35_001)[:, None]
    for survey, fit, own in zip(model.surveys, posterior.index_fits, sigma[4:], strict=True):
        gaps = np.log(survey.values[survey.rows]) - (fit.log_fitted - fit.log_q)[0]
        for period in set(survey.period(survey.rows)):
            given_q = norm.logpdf(gaps[survey.period(survey.rows) == period], log_q, own)
            density += np.logaddexp.reduce(given_q.sum(axis=1))
    return density


@pytest.mark.parametrize("kind", [(1, BH, 0), (1, HS, 0), (12, BH, 0)])
def test_the_sampler_sees_the_stated_posterior_times_its_jacobian(kind):
    model = small_model(*kind)

    def gap(seed):
        layout, transport, point = coordinates(model, seed)

        def at(point):
            place = locate(layout, transport, point)
            posterior = Posterior(model, place.x[None], place.sigma[None], seed=1)
            vars(posterior)["layout"] = layout
            return posterior

        jacobian = differences(lambda p: parameters_of(at(p)), point)
        stated = written_out(at(point)) + np.linalg.slogdet(jacobian)[1]
        return log_density_at(layout, transport, point)[0] - stated

    assert gap(0) == pytest.approx(gap(1), abs=1e-4)


def parameters_of(posterior):
    """Return the quantities that the priors are stated for."""
    model, sigma, fishing = posterior.model, posterior.sigma[0], posterior.states[0].fishing
    season = [*fishing.season[:11], *fishing.season[12 * model.unsplit_years :], sigma[3]]
    return np.array(
        [
            *posterior.structure[:, 0],
            *np.log(posterior.recruits[0, 1:]),
            np.exp(fishing.trend[0]),
            *fishing.trend[1:],
            *np.delete(sigma, 3),
            *(season if model.steps > 1 else []),
        ]
    )
