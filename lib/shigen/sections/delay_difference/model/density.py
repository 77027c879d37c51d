"""The log posterior density and its gradient, derived by hand in reverse order."""

from typing import NamedTuple

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.compiled import kernel
from shigen.numerics.curves import median_recruits
from shigen.sections.delay_difference.model.bounds import log_uniform
from shigen.sections.delay_difference.model.dynamics import (
    BIOMASS,
    SURVIVAL,
    add_up,
    add_up_back,
    run,
    run_back,
)
from shigen.sections.delay_difference.model.equilibrium import harvest_rate
from shigen.sections.delay_difference.model.layout import (
    CATCH,
    FIRST_INDEX,
    RECRUITMENT,
    SEASON,
    STRUCTURAL,
    TREND,
    Layout,
)
from shigen.sections.delay_difference.model.unknowns import (
    Fishing,
    Start,
    curve_slopes,
    fishing_back,
    fishing_of,
    start_back,
    start_of,
)


class State(NamedTuple):
    """All that follows from the unknowns."""

    start: Start
    fishing: Fishing
    log_recruits: Floats
    path: Floats
    totals: Floats
    terms: Floats
    residuals: Floats


@kernel
def _walk_residuals(layout: Layout, trend: Floats, season: Floats, residuals: Floats) -> None:
    first, difference = layout.group_first, layout.difference
    walk, sums = (
        residuals[first[TREND] : first[SEASON]],
        residuals[first[SEASON] : first[FIRST_INDEX]],
    )
    for lag in range(len(difference)):
        later = trend[lag:]
        for t in range(len(walk)):
            walk[t] += difference[lag] * later[t]
    for lag in range(layout.steps):
        earlier = season[len(season) - len(sums) - lag :]
        for t in range(len(sums)):
            sums[t] += earlier[t]


@kernel
def _walk_back(layout: Layout, d_residuals: Floats, d_trend: Floats, d_season: Floats) -> None:
    first, difference = layout.group_first, layout.difference
    d_walk = d_residuals[first[TREND] : first[SEASON]]
    d_sums = d_residuals[first[SEASON] : first[FIRST_INDEX]]
    for lag in range(len(difference)):
        d_later = d_trend[lag:]
        for t in range(len(d_walk)):
            d_later[t] += difference[lag] * d_walk[t]
    for lag in range(layout.steps):
        d_earlier = d_season[len(d_season) - len(d_sums) - lag :]
        for t in range(len(d_sums)):
            d_earlier[t] += d_sums[t]


@kernel
def _index_residuals(layout: Layout, totals: Floats, residuals: Floats) -> None:
    """Centre each q's residuals, which is what integrating a flat log q out leaves."""
    at, parents = layout.group_first[FIRST_INDEX], layout.group_first[CATCH]
    q_first, log_index = layout.q_first, layout.log_index
    for q in range(len(q_first) - 1):
        first, end, summed = q_first[q], q_first[q + 1], 0.0
        for i in range(first, end):
            residuals[at + i] = log_index[i] - np.log(totals[parents + i])
            summed += residuals[at + i]
        for i in range(first, end):
            residuals[at + i] -= summed / (end - first)


@kernel
def catch_state_of(layout: Layout, x: Floats) -> State:
    """Return a state as far as the catches: it has no sums, and its other residuals are 0."""
    life, steps, first_step = layout.life, layout.steps, layout.first_step
    start, fishing, at_catch = start_of(layout, x), fishing_of(layout, x), layout.group_first[CATCH]
    settled = layout.early_years + 1  # the first year's recruitment has no error either
    log_recruits, z = np.empty(settled + at_catch), np.empty(layout.length)
    f, m, log_catch = fishing.f, life.natural_mortality / steps, layout.log_catch
    for cohort in range(len(log_recruits)):
        drawn = cohort >= settled
        log_recruits[cohort] = x[STRUCTURAL + cohort - settled] if drawn else start.log_recruits
    for t in range(len(z)):
        z[t] = m + f[t - first_step] if t >= first_step else start.z / steps
    path, residuals = run(life, steps, log_recruits, z), np.zeros(layout.group_first[-1])
    for k in range(len(log_catch)):
        catch = (
            harvest_rate(f[k], m, path[SURVIVAL, first_step + k]) * path[BIOMASS, first_step + k]
        )
        residuals[at_catch + k] = log_catch[k] - np.log(catch)
    return State(start, fishing, log_recruits, path, z[:0], z[:0], residuals)


@kernel
def state_of(layout: Layout, x: Floats, sigma_r: float) -> State:
    start, fishing, log_recruits, path, _, _, residuals = catch_state_of(layout, x)
    totals, terms = add_up(layout.sums, layout.steps, log_recruits, path)
    form, settled = layout.life.form, layout.early_years + 1
    for year in range(layout.group_first[CATCH]):
        expected = median_recruits(form, start.a, start.b, totals[year])
        residuals[year] = log_recruits[settled + year] - np.log(expected) + sigma_r**2 / 2
    _walk_residuals(layout, fishing.trend, fishing.season, residuals)
    _index_residuals(layout, totals, residuals)
    return State(start, fishing, log_recruits, path, totals, terms, residuals)


@kernel
def _totals_back(layout: Layout, state: State, d_residuals: Floats) -> tuple[Floats, float, float]:
    """Return the gradient by each sum, and by log a and log b."""
    at_index, parents = layout.group_first[FIRST_INDEX], layout.group_first[CATCH]
    totals, d_totals, d_log_a, d_log_b = state.totals, np.empty(len(state.totals)), 0.0, 0.0
    for year in range(parents):
        by_ssb, by_b = curve_slopes(layout.life.form, state.start.b, totals[year])
        d_totals[year] = -d_residuals[year] * by_ssb / totals[year]
        d_log_a -= d_residuals[year]
        d_log_b -= d_residuals[year] * by_b
    for i in range(len(layout.log_index)):  # centred residuals sum to 0, so the mean drops out
        d_totals[parents + i] = -d_residuals[at_index + i] / totals[parents + i]
    return d_totals, d_log_a, d_log_b


@kernel
def state_back(
    layout: Layout, x: Floats, state: State, d_residuals: Floats, d_prior: float
) -> Floats:
    """Return the gradient of d_residuals · residuals + d_prior × the uniform priors' density."""
    life, steps, first_step = layout.life, layout.steps, layout.first_step
    path, f, count = state.path, state.fishing.f, len(layout.log_catch)
    d_x, d_z, d_path = np.zeros(len(x)), np.zeros(layout.length), np.zeros((3, layout.length))
    d_log_recruits, d_trend = np.zeros(len(state.log_recruits)), np.empty(count)
    at_catch, m = layout.group_first[CATCH], life.natural_mortality / steps
    for k in range(count):
        t, d_log_catch = first_step + k, -d_residuals[at_catch + k]
        d_trend[k], d_path[BIOMASS, t] = d_log_catch, d_log_catch / path[BIOMASS, t]
        d_z[t] = d_log_catch * (path[SURVIVAL, t] / (1 - path[SURVIVAL, t]) - 1 / (m + f[k]))
    whole, d_log_a, d_log_b = len(state.totals) > 0, 0.0, 0.0
    if whole:
        d_totals, d_log_a, d_log_b = _totals_back(layout, state, d_residuals)
        add_up_back(layout.sums, steps, state.terms, d_totals, d_log_recruits, d_path)
    run_back(life, steps, state.log_recruits, path, d_path, d_log_recruits, d_z)

    for k in range(len(f)):
        d_trend[k if k < count else k - steps] += d_z[first_step + k] * f[k]
    d_season = d_trend.copy()
    if whole:
        _walk_back(layout, d_residuals, d_trend, d_season)
    fishing_back(layout, x, d_prior, d_trend, d_season, d_x)

    settled, d_first_recruits, d_first_z = layout.early_years + 1, 0.0, 0.0
    for year in range(at_catch):
        d_x[STRUCTURAL + year] = d_residuals[year] + d_log_recruits[settled + year]
    for cohort in range(settled):
        d_first_recruits += d_log_recruits[cohort]
    for t in range(first_step):
        d_first_z += d_z[t] / steps
    start_back(layout, state.start, d_prior, d_log_a, d_log_b, d_first_recruits, d_first_z, d_x)
    return d_x


@kernel
def log_density(layout: Layout, x: Floats, sigma: Floats) -> tuple[float, Floats, Floats]:
    """Return the log density up to a constant, and its gradients by `x` and by log `sigma`."""
    state = state_of(layout, x, sigma[RECRUITMENT])
    start, residuals, first = state.start, state.residuals, layout.group_first
    density = log_uniform(start.ssb0) + log_uniform(start.depletion) + log_uniform(start.shape)
    density += state.fishing.log_prior
    d_residuals, d_log_sigma = np.empty(len(residuals)), np.empty(len(sigma))
    for group in range(len(sigma)):
        precision, squares = 1 / sigma[group] ** 2, 0.0
        own, d_own = residuals[first[group] : first[group + 1]], d_residuals[first[group] :]
        for i in range(len(own)):
            squares += own[i] ** 2
            d_own[i] = -precision * own[i]
        density -= precision * squares / 2 + layout.freedom[group] * np.log(sigma[group])
        d_log_sigma[group] = precision * squares - layout.freedom[group]
    for year in range(first[CATCH]):
        d_log_sigma[RECRUITMENT] -= residuals[year]  # through the bias correction
    return density, state_back(layout, x, state, d_residuals, 1.0), d_log_sigma
