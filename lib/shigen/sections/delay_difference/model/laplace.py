"""A normal approximation to the posterior, which only serves to reparameterise it."""

from dataclasses import dataclass

import numpy as np

from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.numerics.curves import Form
from shigen.numerics.refits import FitError
from shigen.sections.delay_difference.model.density import log_density, state_of
from shigen.sections.delay_difference.model.equilibrium import equilibrium
from shigen.sections.delay_difference.model.layout import (
    FIRST_INDEX,
    RECRUITMENT,
    STRUCTURAL,
    F,
    Layout,
)
from shigen.sections.delay_difference.model.model import Model
from shigen.sections.delay_difference.model.unknowns import places

_ROUNDS = 15
_NUDGE = 1e-6


@dataclass(frozen=True)
class Laplace:
    """The residuals as linear in the unknowns, each divided by its standard deviation."""

    x: Floats
    sigma: Floats  # by group
    residuals: Floats
    jacobian: Floats  # [residual, unknown]
    precision: Floats  # [unknown, unknown]


def linearise(layout: Layout, x: Floats, sigma: Floats) -> Laplace:
    def residuals_at(point: Floats) -> Floats:
        return state_of(layout, point, sigma[RECRUITMENT]).residuals / scale

    scale = np.repeat(sigma, np.diff(layout.group_first))
    residuals = residuals_at(x)
    moved = np.array([residuals_at(point) for point in x + _NUDGE * np.eye(len(x))])
    jacobian = np.nan_to_num((moved - residuals).T / _NUDGE, posinf=0, neginf=0)
    # This stands in for the bounds, which are all that holds an unknown that the data do not.
    held = np.where(np.arange(len(x)) < STRUCTURAL, 2.0, 1e-3)
    return Laplace(x, sigma, residuals, jacobian, jacobian.T @ jacobian + np.diag(held))


def rough_fit(model: Model, layout: Layout) -> Laplace:
    """Return the approximation at a stock that fits the data, for a pilot run to start from.

    It is not the joint mode, which lies far from the posterior's mass: there F is very high and
    the random effects vanish. So the standard deviations are guessed, and F is tethered.
    """
    low, high, margin = layout.sigma_bounds.T
    guess = [0.4, 0.1, 0.15 / model.steps, 0.1, *[0.5] * (len(low) - FIRST_INDEX)]
    sigma = np.exp(np.clip(np.log(guess), low + margin, high - margin))
    x = guessed = first_guess(model, layout)
    if not np.isfinite(log_density(layout, x, sigma)[0]):
        raise FitError(msg("the priors allow no stock to start from"))
    tether = np.zeros(len(x))
    tether[slice(*places(layout)[:2])] = 2 / model.steps

    def height(point: Floats) -> float:
        density = log_density(layout, point, sigma)[0] - tether @ (point - guessed) ** 2 / 2
        return float(np.nan_to_num(density, nan=-np.inf))

    for _ in range(_ROUNDS):
        found = linearise(layout, x, sigma)
        gradient = log_density(layout, x, sigma)[1] - tether * (x - guessed)
        step = np.linalg.solve(found.precision + np.diag(tether), gradient)
        step /= max(1.0, np.abs(step).max())
        x = max((x + step / 2**halvings for halvings in range(12)), key=height)
        if height(x) < height(found.x) + 0.5:
            break
    return found


def by_group(layout: Layout, values: Floats) -> Floats:
    """Sum values [residual, ...] within each group."""
    return np.array([own.sum(axis=0) for own in np.split(values, layout.group_first[1:-1])])


def first_guess(model: Model, layout: Layout) -> Floats:
    """Return a steady stock that yields the mean catch, fished at a little under M."""
    (low, high), margin = layout.soft_f, layout.bounds[F, 2]
    log_f = np.clip(
        np.log(0.8 * model.natural_mortality / model.steps), low + margin, high - margin
    )
    one_recruit = model.life._replace(form=int(Form.HOCKEY_STICK))
    catch, _, ssb = equilibrium(one_recruit, 1.0, 1.0, np.ones(model.steps), float(np.exp(log_f)))
    recruits = model.yearly_catch.mean() / catch
    shape = recruits * ssb if model.form == Form.HOCKEY_STICK else 0.6
    wanted = np.log([recruits * layout.unfished_spr, ssb / layout.unfished_spr, shape])
    structure = np.clip(wanted, *layout.bounds[:STRUCTURAL, :2].T)
    structure[1] += structure[0]
    at_trend, at_pattern, at_free = places(layout)
    season = (np.log(model.catch) - np.log(model.catch).mean(axis=1, keepdims=True)).mean(axis=0)
    free_years = len(model.split_catch) if model.steps > 1 else 0
    return np.concatenate(
        [
            structure,
            np.full(at_trend - STRUCTURAL, np.log(recruits)),
            np.full(at_pattern - at_trend, log_f),
            season[: at_free - at_pattern],
            np.tile(season, free_years),
        ]
    )
