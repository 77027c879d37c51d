"""The coordinates that the sampler moves in, where the posterior is nearly a standard normal.

The unknowns are x = centre + u · basis. The basis makes the normal approximation's precision
diagonal, and nearly does the same for each group of residuals alone. So for any standard
deviations, each u has a known approximate mean and spread, and the sampler's coordinate is u
standardised by them. That removes the correlations, and the funnels of the random effects.
The indices have `funnels` of their own, and the curve has its `ridge`.

The catches confine the stock to a thin, curved sheet. So the last u's, those that the catches pin
down, are placed after the others, with the mean that cancels the catch residuals that those leave.
A monthly model takes two Newton steps; the first is a trial that moves only the most tightly held.

Each step's Jacobian is counted, so the posterior sampled is the exact one.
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
from shigen.sections.delay_difference.model.funnels import Funnels, narrow, narrow_back
from shigen.sections.delay_difference.model.layout import CATCH, SHAPE, TREND, Layout
from shigen.sections.delay_difference.model.products import Packed, add_rows, dot, times
from shigen.sections.delay_difference.model.ridge import Ridge, bent, bent_back, stretch


class Transport(NamedTuple):
    """A point holds one coordinate for each unknown, then one for each of the `free` groups."""

    centre: Floats
    basis: Packed  # [u, unknown]
    catch_pull: Packed  # [pinned u, catch]: the gradient by u of each unit of catch residual
    trial_share: Floats  # [u of the trial step]: the catches' part of its precision
    other_pull: Floats  # [u]: the other groups' gradient by a pinned u
    free: Ints  # the groups whose standard deviation is estimated
    log_sigma: Floats  # by group, at the approximation
    spread: Floats  # of log sigma, by free group
    share: Floats  # [group before the indices, u]: its part of u's precision, at the approximation
    pull: Floats  # like `share`: its part of the gradient by u, there
    funnels: Funnels
    ridge: Ridge


class Place(NamedTuple):
    """A point in the model's terms, and the steps on the way there."""

    x: Floats
    sigma: Floats
    weight: Floats  # by group: its precision over that at the approximation
    mean: Floats  # of u before the funnels and the catches move it, like `spread`
    spread: Floats
    unpinned: Floats  # x before the pinned u's are added
    unpinned_state: State
    trial: Floats  # x after the trial step
    trial_state: State
    placing: Floats  # what the catches add to each pinned u
    along: Floats  # by direction of the funnels
    log_narrowing: float


@register_jitable
def _last(rows: Packed, count: int) -> Packed:
    return rows[len(rows) - count :]


@register_jitable
def _catches(layout: Layout, residuals: Floats) -> Floats:
    return residuals[layout.group_first[CATCH] : layout.group_first[TREND]]


@kernel
def _sigmas(layout: Layout, transport: Transport, point: Floats) -> tuple[Floats, Floats]:
    """Return each group's standard deviation and weight."""
    count, bounds = len(transport.centre), layout.sigma_bounds
    sigma, weight = np.empty(len(bounds)), np.ones(len(bounds))
    for group in range(len(sigma)):
        sigma[group] = np.exp(transport.log_sigma[group])
    for k, group in enumerate(transport.free):
        raw = transport.log_sigma[group] + transport.spread[k] * point[count + k]
        log_sigma = bounded(raw, bounds[group, 0], bounds[group, 1], bounds[group, 2]).value
        sigma[group] = np.exp(log_sigma)
        weight[group] = np.exp(2 * (transport.log_sigma[group] - log_sigma))
    return sigma, weight


@kernel
def _moments(transport: Transport, weight: Floats) -> tuple[Floats, Floats]:
    """Return u's mean (less the catches' pull) and spread."""
    count = len(transport.centre)
    mean, precision, spread = transport.other_pull.copy(), np.ones(count), np.empty(count)
    for group in range(len(transport.share)):
        extra, share, pull = weight[group] - 1, transport.share[group], transport.pull[group]
        for j in range(count):
            precision[j] += extra * share[j]
            mean[j] += extra * pull[j]
    for j in range(count):
        mean[j] /= precision[j]
        spread[j] = 1 / np.sqrt(precision[j])
    return mean, spread


@kernel
def locate(layout: Layout, transport: Transport, point: Floats) -> Place:
    centre, ridge = transport.centre, transport.ridge
    sigma, weight = _sigmas(layout, transport, point)
    mean, spread = _moments(transport, weight)
    loose, u = len(mean) - len(transport.catch_pull), np.empty(len(mean))
    for j in range(len(u)):
        u[j] = mean[j] + spread[j] * point[j]
    along, narrowing = narrow(transport.funnels, weight, u)
    offset, tried = np.zeros(len(u)), len(transport.trial_share)
    add_rows(offset, transport.basis[:loose], u[:loose])
    unpinned, tried_offset = bent(layout, ridge, centre, offset), offset.copy()
    state = catch_state_of(layout, unpinned)
    step = times(_last(transport.catch_pull, tried), _catches(layout, state.residuals))
    add_rows(tried_offset, _last(transport.basis, tried), step)
    trial = bent(layout, ridge, centre, tried_offset)
    trial_state = catch_state_of(layout, trial) if tried else state
    pull = times(transport.catch_pull, _catches(layout, trial_state.residuals))
    for j in range(tried):
        pull[len(pull) - tried + j] += transport.trial_share[j] * step[j]
    for j in range(loose, len(u)):
        pull[j - loose] *= weight[CATCH] * spread[j] ** 2
        u[j] += pull[j - loose]
    add_rows(offset, transport.basis[loose:], u[loose:])
    x = bent(layout, ridge, centre, offset)
    return Place(
        x, sigma, weight, mean, spread, unpinned, state, trial, trial_state, pull, along, narrowing
    )


@kernel
def _pull_back(
    layout: Layout, ridge: Ridge, rows: Packed, x: Floats, state: State, d_pull: Floats
) -> Floats:
    """Return the gradient by the offset of d_pull · (`rows` times the catch residuals)."""
    d_residuals = np.zeros(len(state.residuals))
    add_rows(_catches(layout, d_residuals), rows, d_pull)
    d_x = state_back(layout, x, state, d_residuals, 0.0)
    bent_back(layout, ridge, x, d_x)
    return d_x


@kernel
def _basis_back(
    layout: Layout, transport: Transport, place: Place, d_x: Floats, d_log_sigma: Floats
) -> Floats:
    """Return the gradient by u."""
    rows, ridge, spread = transport.catch_pull, transport.ridge, place.spread
    loose, tried = len(d_x) - len(rows), len(transport.trial_share)
    bent_back(layout, ridge, place.x, d_x)
    d_pinned, d_pull = times(transport.basis[loose:], d_x), np.empty(len(rows))
    for j in range(len(d_pinned)):
        d_pull[j] = d_pinned[j] * spread[loose + j] ** 2 * place.weight[CATCH]
        d_log_sigma[CATCH] -= 2 * d_pinned[j] * place.placing[j]
    d_trial = _pull_back(layout, ridge, rows, place.trial, place.trial_state, d_pull)
    d_step, d_unpinned = times(_last(transport.basis, tried), d_trial), np.zeros(len(d_x))
    for j in range(tried):
        d_step[j] += transport.trial_share[j] * d_pull[len(d_pull) - tried + j]
    if tried:
        rows = _last(rows, tried)
        d_unpinned = _pull_back(layout, ridge, rows, place.unpinned, place.unpinned_state, d_step)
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
    stretched, d_stretch = stretch(layout, transport.ridge, place.x)
    d_x[SHAPE] += d_stretch
    d_u = _basis_back(layout, transport, place, d_x, d_log_sigma)
    count, bounds, mean, spread = len(d_u), layout.sigma_bounds, place.mean, place.spread
    gradient, d_pull, d_share = np.empty(len(point)), np.empty(count), np.zeros(count)
    for k, j in enumerate(range(count - len(place.placing), count)):
        d_share[j] = -(spread[j] ** 2) * d_u[j] * place.placing[k]
    narrow_back(transport.funnels, place.weight, place.along, d_u, d_log_sigma)
    density += place.log_narrowing + np.log(stretched)
    for j in range(count):
        density += np.log(spread[j])
        gradient[j] = d_u[j] * spread[j]
        d_pull[j] = d_u[j] * spread[j] ** 2
        d_share[j] -= spread[j] ** 2 * (d_u[j] * (mean[j] + spread[j] * point[j] / 2) + 0.5)
    for group in range(len(transport.share)):
        d_weight = dot(transport.share[group], d_share) + dot(transport.pull[group], d_pull)
        d_log_sigma[group] -= 2 * place.weight[group] * d_weight
    for k, group in enumerate(transport.free):
        raw = transport.log_sigma[group] + transport.spread[k] * point[count + k]
        log_sigma = bounded(raw, bounds[group, 0], bounds[group, 1], bounds[group, 2])
        density += log_uniform(log_sigma)
        slope = d_log_sigma[group] + 1
        gradient[count + k] = (slope * log_sigma.slope + log_sigma.bend) * transport.spread[k]
    return density, gradient
