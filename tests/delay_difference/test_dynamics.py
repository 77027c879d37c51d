"""Growth, the recursions, their equilibria and the projection, against explicit ages."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import shigen
from shigen.sections.delay_difference.fit import growth_constants
from shigen.sections.delay_difference.model.equilibrium import equilibrium
from shigen.sections.delay_difference.model.hindcast import log_predictions, project
from shigen.sections.delay_difference.model.layout import RECRUITMENT
from tests.delay_difference.cases import (
    HS,
    KINDS,
    YEARS,
    Cohorts,
    mean_recruits,
    small_model,
    some_stock,
    steady,
)
from tests.support import EXAMPLES

EXACT = 1e-9


def explicit(posterior, recruits=None, f=None):
    model, start = posterior.model, posterior.states[0].start
    first_f = (start.z - model.natural_mortality) / model.steps
    recruits = posterior.recruits[0] if recruits is None else recruits
    return Cohorts(model, recruits[0], first_f, recruits, posterior.f[0] if f is None else f)


@pytest.mark.parametrize(
    ("name", "published", "decimals"),
    [
        ("yearly_bh", (92.284, 0.98949, 16.323), (3, 5, 3)),
        ("monthly_bh", (6.09, 1, 3.29), (2, 5, 2)),
    ],
)
def test_growth_constants_are_the_published_ones(name, published, decimals):
    found = growth_constants(shigen.read_stock(EXAMPLES / "sim_aji_monthly"), name).iloc[0]
    assert tuple(map(round, found[["omega", "rho", "w0"]], decimals)) == published


@pytest.mark.parametrize("kind", KINDS)
def test_the_recursion_equals_a_sum_over_ages(kind):
    model = small_model(*kind)
    posterior = some_stock(model)
    stock, years, steps = explicit(posterior), range(YEARS), range(model.steps)
    biomass = [np.mean([stock.total(y, s) for s in steps]) for y in years]
    assert_allclose(posterior.biomass[0], biomass, rtol=EXACT)
    assert_allclose(posterior.ssb[0], [stock.ssb(y) for y in years], rtol=EXACT)
    catch = [[stock.catch(y, s) for s in steps] for y in years]
    assert_allclose(np.exp(posterior.log_catch[0]), catch, rtol=EXACT)
    for survey, fit in zip(model.surveys, posterior.index_fits, strict=True):
        tracked = [stock.tracked(survey, y) for y in survey.rows]
        assert_allclose(np.exp(fit.log_fitted - fit.log_q)[0], tracked, rtol=EXACT)


@pytest.mark.parametrize("kind", KINDS)
def test_the_stock_starts_on_its_curve_and_recruits_from_the_right_parents(kind):
    model = small_model(*kind)
    posterior = some_stock(model)
    stock, (ssb0, depletion, shape) = explicit(posterior), posterior.structure[:, 0]
    assert_allclose(stock.ssb(-1), depletion * ssb0, rtol=EXACT)
    assert_allclose(
        posterior.recruits[0, 0], mean_recruits(model, ssb0, shape, stock.ssb(-1)), rtol=EXACT
    )
    parents = np.array([stock.ssb(y - model.recruit_age) for y in range(1, YEARS)])
    deviations = np.log(posterior.recruits[0, 1:] / mean_recruits(model, ssb0, shape, parents))
    assert_allclose(posterior.residuals(RECRUITMENT)[0], deviations + 0.3**2 / 2, atol=EXACT)


@pytest.mark.parametrize("kind", KINDS)
def test_msy_is_the_best_equilibrium_of_an_explicit_stock(kind):
    model = small_model(*kind)
    posterior = some_stock(model)
    msy, (ssb0, _, shape) = posterior.msy, posterior.structure[:, 0]
    f = msy.multiplier[0] * posterior.recent_f[0]
    recruits = msy.ssb[0] / steady(model, 1.0, f).ssb(0)
    stock, steps = steady(model, recruits, f), range(model.steps)
    assert_allclose(recruits, mean_recruits(model, ssb0, shape, stock.ssb(0)), rtol=EXACT)
    assert_allclose(msy.catch[0], sum(stock.catch(1, s) for s in steps), rtol=EXACT)
    assert_allclose(msy.biomass[0], np.mean([stock.total(1, s) for s in steps]), rtol=EXACT)

    (a,), (b,) = posterior.curve
    for factor in [*np.linspace(0.05, 3, 60), 0.999, 1.001]:
        catch, _, ssb = equilibrium(model.life, a, b, np.roll(f, -model.recruit_step), factor)
        collapsed = model.form == HS and ssb < shape
        assert collapsed or catch <= msy.catch[0] * (1 + 1e-7)


@pytest.mark.parametrize("kind", KINDS)
def test_a_hindcast_takes_the_given_catch_at_median_recruitment(kind):
    model = small_model(*kind)
    posterior, catch = some_stock(model), 0.9 * model.catch[-1]
    ((log_recruits, path),) = project(posterior, catch)
    m, first = model.natural_mortality / model.steps, posterior.timeline.first_step
    f = (-np.log(path[-1, first:][: (YEARS + 1) * model.steps]) - m).reshape(YEARS + 1, -1)
    stock = explicit(posterior, np.exp(log_recruits[-YEARS - 1 :]), f)
    assert_allclose([stock.catch(YEARS, s) for s in range(model.steps)], catch, rtol=EXACT)
    ssb0, _, shape = posterior.structure[:, 0]
    mean = mean_recruits(model, ssb0, shape, stock.ssb(YEARS - model.recruit_age))
    assert_allclose(np.exp(log_recruits[-1]), mean * np.exp(-(0.3**2) / 2), rtol=EXACT)
    predicted = log_predictions(posterior, catch)
    for survey, fit in zip(model.surveys, posterior.index_fits, strict=True):
        expected = fit.log_q[0, -1] + np.log(stock.tracked(survey, YEARS))
        assert_allclose(predicted[survey.name], expected, atol=EXACT)


def test_a_peel_shares_out_early_catches_by_its_own_months_only():
    model = small_model(12, HS)
    peeled = model.peeled(3)
    assert_allclose(
        peeled.catch[0] / model.yearly_catch[0], model.split_catch[0] / model.split_catch[0].sum()
    )
