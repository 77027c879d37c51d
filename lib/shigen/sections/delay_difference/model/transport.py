"""The coordinates that the sampler moves in, where the posterior is nearly a standard normal.

The unknowns are x = centre + u · basis. The basis makes the normal approximation's precision
diagonal, and nearly does the same for each group of residuals alone. So for any standard
deviations, each u has a known approximate mean and spread, and the sampler's coordinate is u
standardised by them. That removes the correlations, and the funnels of the random effects.

The catches confine the stock to a thin, curved sheet. So the last u's, those that the catches pin
down, are placed after the others, with the mean that cancels the catch residuals that those leave.
A monthly model takes two Newton steps; the first is a trial that moves only the most tightly held.

The map is triangular and its Jacobian is counted, so the posterior sampled is the exact one.
"""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from shigen.numerics.arrays import Floats, Ints
from shigen.numerics.compiled import kernel
from shigen.sections.delay_difference.model.bounds import bounded, log_uniform
from shigen.sections.delay_difference.model.density import (
    State,
    catch_state_of,
    log_density,
    state_back,
)
from shigen.sections.delay_difference.model.layout import CATCH, TREND, Layout
from shigen.sections.delay_difference.model.products import Singles, add_rows, times


class Transport(NamedTuple):
    """A point holds one coordinate for each unknown, then one for each of the `free` groups."""

    centre: Floats
    basis: Singles  # [u, unknown]
    catch_pull: Singles  # [pinned u, catch]: the gradient by u of each unit of catch residual
    trial_share: Floats  # [u of the trial step]: the catches' part of its precision
    other_pull: Floats  # [u]: the other groups' gradient by a pinned u
    free: Ints  # the groups whose standard deviation is estimated
    log_sigma: Floats  # by group, at the approximation
    spread: Floats  # of log sigma, by free group
    share: Singles  # [free group, u]: its part of u's precision, at the approximation
    pull: Singles  # [free group, u]: its part of the gradient by u, there


class Place(NamedTuple):
    """A point in the model's terms, and the steps on the way there."""

    x: Floats
    sigma: Floats
    mean: Floats  # of u, like `spread`
    spread: Floats
    unpinned: Floats  # x before the pinned u's are added
    unpinned_state: State
    trial: Floats  # x after the trial step
    trial_state: State
    catch_pull: Floats


@register_jitable
def _last(rows: Singles, count: int) -> Singles:
    return rows[len(rows) - count :]


@register_jitable
def _catches(layout: Layout, residuals: Floats) -> Floats:
    return residuals[layout.group_first[CATCH] : layout.group_first[TREND]]


@kernel
def _moments(layout: Layout, transport: Transport, point: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the standard deviations, and u's mean (less the catches' pull) and spread."""
    count, bounds = len(transport.centre), layout.sigma_bounds
    sigma, mean, precision = np.empty(len(bounds)), transport.other_pull.copy(), np.ones(count)
    for group in range(len(sigma)):
        sigma[group] = np.exp(transport.log_sigma[group])
    for k, group in enumerate(transport.free):
        raw = transport.log_sigma[group] + transport.spread[k] * point[count + k]
        log_sigma = bounded(raw, bounds[group, 0], bounds[group, 1], bounds[group, 2]).value
        sigma[group] = np.exp(log_sigma)
        extra = np.exp(2 * (transport.log_sigma[group] - log_sigma)) - 1
        share, pull = transport.share[k], transport.pull[k]
        for j in range(count):
            precision[j] += extra * share[j]
            mean[j] += extra * pull[j]
    spread = np.empty(count)
    for j in range(count):
        mean[j] /= precision[j]
        spread[j] = 1 / np.sqrt(precision[j])
    return sigma, mean, spread


@kernel
def locate(layout: Layout, transport: Transport, point: Floats) -> Place:
    sigma, mean, spread = _moments(layout, transport, point)
    loose, u = len(mean) - len(transport.catch_pull), np.empty(len(mean))
    for j in range(loose):
        u[j] = mean[j] + spread[j] * point[j]
    unpinned = transport.centre.copy()
    add_rows(unpinned, transport.basis[:loose], u[:loose])
    state, trial = catch_state_of(layout, unpinned), unpinned.copy()
    tried = len(transport.trial_share)
    step = times(_last(transport.catch_pull, tried), _catches(layout, state.residuals))
    add_rows(trial, _last(transport.basis, tried), step)
    trial_state = catch_state_of(layout, trial) if tried else state
    pull = times(transport.catch_pull, _catches(layout, trial_state.residuals))
    for j in range(tried):
        pull[len(pull) - tried + j] += transport.trial_share[j] * step[j]
    weight = np.exp(2 * transport.log_sigma[CATCH]) / sigma[CATCH] ** 2
    for j in range(loose, len(u)):
        pull[j - loose] *= weight
        mean[j] += pull[j - loose] * spread[j] ** 2
        u[j] = mean[j] + spread[j] * point[j]
    x = unpinned.copy()
    add_rows(x, transport.basis[loose:], u[loose:])
    return Place(x, sigma, mean, spread, unpinned, state, trial, trial_state, pull)


@kernel
def _pull_back(layout: Layout, rows: Singles, x: Floats, state: State, d_pull: Floats) -> Floats:
    """Return the gradient by x of d_pull · (`rows` times the catch residuals)."""
    d_residuals = np.zeros(len(state.residuals))
    add_rows(_catches(layout, d_residuals), rows, d_pull)
    return state_back(layout, x, state, d_residuals, 0.0)


@kernel
def _basis_back(
    layout: Layout, transport: Transport, place: Place, d_x: Floats, d_log_sigma: Floats
) -> Floats:
    """Return the gradient by u."""
    loose, tried = len(d_x) - len(transport.catch_pull), len(transport.trial_share)
    d_pinned, spread, pull = times(transport.basis[loose:], d_x), place.spread, place.catch_pull
    weight = np.exp(2 * transport.log_sigma[CATCH]) / place.sigma[CATCH] ** 2
    d_pull = np.empty(len(d_pinned))
    for j in range(len(d_pinned)):
        d_pull[j] = d_pinned[j] * spread[loose + j] ** 2 * weight
        d_log_sigma[CATCH] -= 2 * d_pull[j] * pull[j] / weight
    d_trial = _pull_back(layout, transport.catch_pull, place.trial, place.trial_state, d_pull)
    d_step, d_unpinned = times(_last(transport.basis, tried), d_trial), np.zeros(len(d_x))
    for j in range(tried):
        d_step[j] += transport.trial_share[j] * d_pull[len(d_pull) - tried + j]
    if tried:
        rows = _last(transport.catch_pull, tried)
        d_unpinned = _pull_back(layout, rows, place.unpinned, place.unpinned_state, d_step)
    for i in range(len(d_x)):
        d_unpinned[i] += d_trial[i] + d_x[i]
    d_loose, d_u = times(transport.basis[:loose], d_unpinned), np.empty(len(d_x))
    for j in range(len(d_u)):
        d_u[j] = d_loose[j] if j < loose else d_pinned[j - loose]
    return d_u


@kernel
def log_density_at(layout: Layout, transport: Transport, point: Floats) -> tuple[float, Floats]:
    """Return the log posterior density at a point, and its gradient."""
    place = locate(layout, transport, point)
    density, d_x, d_log_sigma = log_density(layout, place.x, place.sigma)
    d_u = _basis_back(layout, transport, place, d_x, d_log_sigma)
    count, bounds, mean, spread = len(d_u), layout.sigma_bounds, place.mean, place.spread
    gradient, d_pull, d_share = np.empty(len(point)), np.empty(count), np.empty(count)
    for j in range(count):
        density += np.log(spread[j])
        gradient[j] = d_u[j] * spread[j]
        d_pull[j] = d_u[j] * spread[j] ** 2
        d_share[j] = -(spread[j] ** 2) * (d_u[j] * (mean[j] + spread[j] * point[j] / 2) + 0.5)
    by_share, by_pull = times(transport.share, d_share), times(transport.pull, d_pull)
    for k, group in enumerate(transport.free):
        raw = transport.log_sigma[group] + transport.spread[k] * point[count + k]
        log_sigma = bounded(raw, bounds[group, 0], bounds[group, 1], bounds[group, 2])
        density += log_uniform(log_sigma)
        weight = np.exp(2 * (transport.log_sigma[group] - log_sigma.value))
        slope = d_log_sigma[group] - 2 * weight * (by_share[k] + by_pull[k]) + 1
        gradient[count + k] = (slope * log_sigma.slope + log_sigma.bend) * transport.spread[k]
    return density, gradient
