"""What a fit does when a run misses the criteria, with made-up runs in place of the sampler."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from shigen.sections.delay_difference.model import fitting, sampling
from shigen.sections.delay_difference.model.sampling import Draws, Effort
from tests.delay_difference.cases import BH, small_model, some_stock, with_priors


def fit(monkeypatch, draws, divergences, retries=2, first=1.0):
    """Fit with independent draws, of which each run has its share of `divergences`."""
    runs = []

    def sample(model, effort, seed, report, earlier=None):
        x = np.random.default_rng(seed).normal(size=(effort.chains, effort.draws, 1))
        diverged = np.zeros(x.shape[:2], dtype=bool)
        diverged[:, : round(divergences[len(runs)] * effort.draws)] = True
        runs.append((effort, x))
        return Draws(x, np.ones_like(x), diverged, 0)

    monkeypatch.setattr(fitting, "sample", sample)
    effort = Effort(4, 10, draws, 0.85)
    options = {"retries": retries, "seed": 1, "first": first}
    return fitting.fit(None, lambda p: {"x": p.x[:, 0]}, effort, **options), runs


def test_too_few_draws_are_added_to_chain_by_chain(monkeypatch):
    found, runs = fit(monkeypatch, 40, [0, 0, 0])
    assert found.converged
    assert len(runs) > 1
    by_chain = found.quantities["x"].reshape(4, found.effort.draws)
    assert_array_equal(by_chain, np.hstack([x[..., 0] for _, x in runs]))


def test_a_run_that_diverged_is_replaced_by_one_with_shorter_steps(monkeypatch):
    found, (_, (effort, x)) = fit(monkeypatch, 300, [0.05, 0])
    assert found.converged
    assert effort.target_accept > 0.85
    assert_array_equal(found.quantities["x"], x.ravel())


def test_a_later_run_that_diverged_is_dropped_and_the_first_is_kept(monkeypatch):
    found, ((_, first), _, (effort, last)) = fit(monkeypatch, 40, [0, 0.2, 0])
    assert effort.target_accept > 0.85
    assert_array_equal(found.quantities["x"], np.hstack([first, last]).ravel())


@pytest.mark.parametrize("retries", [0, 2])
def test_a_fit_that_keeps_diverging_is_not_called_converged(monkeypatch, retries):
    found, runs = fit(monkeypatch, 300, [0.05] * 3, retries)
    assert len(runs) == retries + 1
    assert not found.converged


def test_a_run_that_diverged_is_not_made_longer(monkeypatch):
    _, (_, (effort, _)) = fit(monkeypatch, 40, [0.3, 0], retries=1)
    assert effort.draws == 40


def test_a_fit_is_lengthened_only_so_far(monkeypatch):
    found, runs = fit(monkeypatch, 8, [0] * 5, retries=4)
    assert not found.converged
    assert sum(effort.draws for effort, _ in runs) == 9 * 8


def test_a_run_that_just_missed_is_kept_if_all_the_draws_then_meet_the_limit(monkeypatch):
    found, runs = fit(monkeypatch, 500, [0.012, 0.002])
    assert found.converged
    assert found.divergences == pytest.approx(0.007)
    assert_array_equal(found.quantities["x"], np.hstack([x for _, x in runs]).ravel())


@pytest.mark.parametrize(("draws", "runs"), [(400, 1), (40, 2)])
def test_a_short_first_run_is_added_to_only_if_it_misses(monkeypatch, draws, runs):
    found, made = fit(monkeypatch, draws, [0, 0], retries=0, first=0.5)
    assert found.converged == (runs == 1)
    assert (made[0][0].draws, len(made)) == (draws / 2, runs)


def test_a_fixed_sigma_is_the_same_to_the_last_digit_in_every_run():
    stock = some_stock(with_priors(small_model(1, BH), sigma_r=(0.367, 0.367)))
    stock.sigma[0, 0] = 0.367

    def after(draws):
        x, sigma = (np.tile(own, (4, draws, 1)) for own in (stock.x, stock.sigma))
        earlier = Draws(x, sigma, np.zeros((4, draws), bool), 0)
        return sampling._coordinates(stock.model, stock.layout, earlier).log_sigma[0]

    assert after(45) == after(1000) == after(1766)
