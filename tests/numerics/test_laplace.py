"""The Laplace engine against a Kalman filter, finite differences, quadrature and closed forms."""

import casadi
import numpy as np
import pytest
from scipy import integrate, optimize, stats

from shigen.numerics import laplace
from shigen.numerics.laplace import normal, total
from shigen.numerics.laplace.banded import Band
from shigen.numerics.refits import FitError

YEARS = 60


def linear(p, u, d):
    """An AR(1) about a mean, seen with error."""
    rho = casadi.tanh(p.rho)
    first = normal(u.x[0], p.mean, p.log_sd[0] - casadi.log(1 - rho**2) / 2)
    steps = normal(u.x[1:], p.mean + rho * (u.x[:-1] - p.mean), p.log_sd[0])
    return first + total(steps) + total(d.used * normal(d.y, u.x, p.log_sd[1]))


def kalman(theta, y, used):
    """Return −ln L, the innovations and predictions, and the last state's mean and variance."""
    mean, rho, (q, r) = theta[0], np.tanh(theta[1]), np.exp(2 * np.asarray(theta[2:]))
    state, variance, height, innovations, predictions = mean, q / (1 - rho**2), 0, [], []
    for value, seen in zip(y, used, strict=True):
        state, variance = mean + rho * (state - mean), rho**2 * variance + q
        if seen:
            height -= stats.norm.logpdf(value, state, np.sqrt(variance + r))
            innovations.append((value - state) / np.sqrt(variance + r))
            predictions.append(state)
            gain = variance / (variance + r)
            state, variance = state + gain * (value - state), (1 - gain) * variance
    return height, innovations, predictions, state, variance


def slope_of(function, at, step=1e-5):
    moves = step * np.eye(len(at))
    return np.array([(function(at + move) - function(at - move)) / (2 * step) for move in moves])


@pytest.fixture(scope="module")
def fit():
    rng = np.random.default_rng(3)
    x = np.zeros(YEARS)
    for year in range(1, YEARS):
        x[year] = 0.8 * x[year - 1] + rng.normal(0, 0.5)
    data = {"y": 2 + x + rng.normal(0, 0.4, YEARS), "used": np.arange(YEARS) % 11 != 4}
    start = {"mean": 0.0, "rho": 0.0, "log_sd": np.zeros(2)}
    return laplace.Model(linear, start, {"x": np.zeros(YEARS)}, data).fit()


def filtered(fit, theta=None):
    return kalman(fit.mode.theta if theta is None else theta, fit.data["y"], fit.data["used"])


def test_a_linear_model_has_the_kalman_filters_likelihood_and_estimates(fit):
    best = optimize.minimize(lambda theta: filtered(fit, theta)[0], [2, 1, -1, -1], tol=1e-5)
    assert fit.verdict.converged
    assert fit.objective == pytest.approx(filtered(fit)[0], abs=1e-9)
    assert fit.mode.theta == pytest.approx(best.x, abs=1e-4)


def test_errors_are_the_filters_plus_what_the_parameters_add(fit):
    def slope(theta):
        return slope_of(lambda moved: filtered(fit, moved)[0], theta, 1e-4)

    covariance = np.linalg.inv(slope_of(slope, fit.mode.theta, 1e-4))
    moves = slope_of(lambda theta: filtered(fit, theta)[3], fit.mode.theta)
    *_, state, variance = filtered(fit)
    last = fit.estimate(lambda p, u, d: u.x[-1])
    assert fit.covariance == pytest.approx(covariance, rel=1e-4, abs=1e-7)
    assert last.value == pytest.approx(state, abs=1e-9)
    assert last.se**2 == pytest.approx(variance + moves @ covariance @ moves, rel=1e-5)


def test_one_step_residuals_are_the_filters_innovations(fit):
    seen = [laplace.Observation("y", "used", year) for year in np.flatnonzero(fit.data["used"])]
    residuals, predictions = laplace.one_step_residuals(fit, seen)
    assert residuals == pytest.approx(filtered(fit)[1], abs=1e-7)
    assert predictions == pytest.approx(filtered(fit)[2], abs=1e-7)


def test_joint_draws_have_the_covariance_of_the_delta_method(fit):
    p, u = fit.draws(40_000, np.random.default_rng(1))
    drawn = np.cov([p["mean"], p["log_sd"][:, 1], u["x"][:, 4], u["x"][:, 5]])
    expected = fit.estimate(lambda p, u, d: casadi.vertcat(p.mean, p.log_sd[1], u.x[4], u.x[5]))
    assert np.abs((drawn - expected.covariance) / np.outer(expected.se, expected.se)).max() < 0.03


def test_a_refit_with_weights_of_zero_is_the_fit_of_the_shorter_series(fit):
    data = {name: values[:-9] for name, values in fit.data.items()}
    short = laplace.Model(linear, fit.parameters, {"x": data["y"]}, data).fit(fixed={"rho": True})
    peel = fit.refit({"used": np.r_[data["used"], np.zeros(9)]}, fixed={"rho": True})
    assert peel.parameters["rho"] == fit.parameters["rho"]
    assert peel.objective == pytest.approx(short.objective, abs=1e-8)
    assert peel.covariance == pytest.approx(short.covariance, abs=1e-5)


def test_the_correction_of_a_lognormal_state_is_half_its_variance(fit):
    *_, state, variance = filtered(fit)
    mean = fit.corrected(lambda p, u, d: casadi.exp(u.x[-1]))
    assert mean == pytest.approx(np.exp(state) * (1 + variance / 2), rel=1e-8)


def test_the_correction_of_a_skewed_state_nears_its_mean_by_quadrature():
    def count(p, u, d):
        return normal(u.x, p.mean, 0.0) + casadi.exp(u.x) - 6 * u.x

    def moment(power):
        return integrate.quad(lambda x: x**power * np.exp(6 * x - np.exp(x) - x**2 / 2), -9, 9)[0]

    fit = laplace.Model(count, {"mean": 0.0}, {"x": 0.0}, {}).fit(fixed={"mean": True})
    mean = moment(1) / moment(0)
    assert abs(fit.corrected(lambda p, u, d: u.x) - mean) < abs(fit.states["x"] - mean) / 20


@pytest.mark.parametrize("seed", range(3))
def test_the_gradient_of_a_nonlinear_model_equals_finite_differences(seed):
    def two_stocks(p, u, d):
        now, then = u.x[1:, :], u.x[:-1, :]
        crowding = casadi.repmat(casadi.sum2(casadi.exp(then - p.log_k)), 1, 2)
        growth = normal(now, then + casadi.exp(p.log_r) * (1 - crowding), p.log_sd)
        return total(growth) + total(casadi.exp(u.x) - d.counts * u.x)

    rng = np.random.default_rng(seed)
    counts = rng.poisson(9, (30, 2)) + 1
    start = dict(zip(("log_k", "log_r", "log_sd"), rng.normal([3, -1, -1], 0.2), strict=True))
    model = laplace.Model(two_stocks, start, {"x": np.log(counts)}, {"counts": counts})
    objective, mode = model.objective, model.mode()
    by_theta = slope_of(lambda at: objective.mode(at, mode.u, mode.data).objective, mode.theta)
    by_data = slope_of(lambda at: objective.mode(mode.theta, mode.u, at).objective, mode.data)
    assert objective.by_theta(mode) == pytest.approx(by_theta, abs=1e-4)
    assert objective.by_data(mode) == pytest.approx(by_data, abs=1e-4)


@pytest.mark.parametrize(("size", "width"), [(1, 1), (24, 2), (49, 3), (100, 31), (40, 40)])
def test_a_shuffled_band_is_solved_and_inverted_as_a_dense_matrix_is(size, width):
    rng = np.random.default_rng(size)
    root = np.triu(np.tril(rng.normal(size=(size, size))), 1 - width) + 6 * np.eye(size)
    order = rng.permutation(size)
    matrix = (root @ root.T)[np.ix_(order, order)]
    places = np.nonzero(np.tril(matrix))
    band = Band(*places, size)
    factor, inverse = band.factor(matrix[places]), np.linalg.inv(matrix)
    assert band.width < 2 * width
    assert factor.log_determinant == pytest.approx(np.linalg.slogdet(matrix)[1])
    assert factor.inverse_entries() == pytest.approx(inverse[places], abs=1e-10)
    assert factor.solve(np.eye(size)) == pytest.approx(inverse, abs=1e-10)


def test_a_variance_that_runs_to_zero_is_named_and_is_not_called_converged(fit):
    smooth = np.sin(np.arange(YEARS) / 5)
    verdict = fit.model.fit(data={"y": smooth}).verdict
    assert verdict.at_minimum
    assert verdict.flat == (("log_sd", 1),)
    assert not verdict.converged


def test_parameters_that_cannot_be_told_apart_are_not_called_converged():
    def twice(p, u, d):
        return total(normal(u.x, p.a + p.b, 0.0) + normal(d.y, u.x, 0.0))

    model = laplace.Model(twice, {"a": 0.0, "b": 0.0}, {"x": np.zeros(3)}, {"y": [1.0, 2.0, 4.0]})
    assert len(model.fit().verdict.flat) == 1


def test_a_likelihood_with_no_minimum_is_not_called_converged():
    model = laplace.Model(lambda p, u, d: u.x**2 - p.a, {"a": 0.0}, {"x": 1.0}, {})
    assert not model.fit().verdict.at_minimum


def test_states_with_no_mode_stop_the_fit():
    model = laplace.Model(lambda p, u, d: p.a**2 - u.x**2, {"a": 1.0}, {"x": 0.0}, {})
    with pytest.raises(FitError, match="most likely states"):
        model.fit()
