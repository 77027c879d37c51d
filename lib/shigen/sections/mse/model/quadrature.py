"""What a manager expects of two unknown recruitments, as weighted nodes to sum over."""

from dataclasses import dataclass
from enum import Enum
from functools import cache

import numpy as np

from shigen.numerics.arrays import Floats, Ints
from shigen.numerics.forecast.deviations import Backward, Lognormal, Resampled
from shigen.numerics.forecast.recruitment import Source

_USUAL_STEP = 0.18
_FINEST_STEP = 0.02
_LOWEST, _HIGHEST = -4.5, 6.0  # standard normal deviates
_NEGLIGIBLE = 1e-5  # of the largest weight


class SpawningCohorts(Enum):
    """Which unknown recruitments bear on spawning biomass. The catch is linear in the others."""

    NEITHER = 0
    FIRST = 1
    BOTH = 2


@dataclass(frozen=True)
class Quadrature:
    """At node j, recruitment k is its median times ``scales[rows[j, k]] * factors[j, k]``."""

    scales: Floats  # rows by replicates
    rows: Ints
    factors: Floats
    weights: Floats


def recruitment_quadrature(
    source: Source,
    residuals: list[Floats],
    *,
    first_is_known: bool,
    spawning: SpawningCohorts,
    ramp: float,
    replicates: int,
) -> Quadrature:
    """Return the nodes for last year's recruitment and this year's.

    ``residuals`` are those seen since the simulation began, against this source's curve.
    ``ramp`` is ln(limit / ban): a short one makes the catch bend sharply, and needs more nodes.
    """
    if isinstance(source.process, Resampled):
        return _resampled(source, source.process, residuals, spawning, replicates)
    latest = residuals[-1] if residuals else np.full(replicates, source.process.last_residual)
    return _lognormal(source, source.process, latest, first_is_known, spawning, ramp)


def _lognormal(
    source: Source,
    process: Lognormal,
    latest: Floats,
    first_is_known: bool,
    spawning: SpawningCohorts,
    ramp: float,
) -> Quadrature:
    sd, rho = process.sd, process.rho
    carried = np.array([0.0, rho] if first_is_known else [rho, rho**2])
    scales = np.exp(carried[:, None] * latest - source.correction)
    inherited = 0.0 if first_is_known else rho
    if sd == 0 or spawning is SpawningCohorts.NEITHER:
        logs, weights = sd**2 / 2 * np.array([[1, 1 + inherited**2]]), np.ones(1)
    else:
        step = max(_USUAL_STEP * np.sqrt(min(ramp / (2 * sd), 1.0)), _FINEST_STEP)
        if spawning is SpawningCohorts.FIRST:
            first, weights = _line(step, sd)
            second = np.full(first.size, sd / 2)  # gives the mean of exp(sd z)
        else:
            first, second, weights = _plane(step, sd)
        logs = sd * np.column_stack([first, inherited * first + second])
    return Quadrature(scales, np.tile(np.arange(2), (weights.size, 1)), np.exp(logs), weights)


@cache
def _line(step: float, sd: float) -> tuple[Floats, Floats]:
    """Return the trapezoid rule for a standard normal deviate, with steps that shorten upwards.

    The rule bends the catch at the ban level, which Gauss-Hermite nodes would straddle. Near a
    closure the whole mean comes from the upper tail, so that is where the nodes crowd.
    """
    stretched = np.arange(np.exp(_LOWEST / 4), np.exp(max(_HIGHEST, 2 * sd + 4) / 4), step / 4)
    z = 4 * np.log(stretched)
    weights = np.exp(-(z**2) / 2) / stretched
    return z, weights / weights.sum()


@cache
def _plane(step: float, sd: float) -> tuple[Floats, Floats, Floats]:
    """Return a rule for two deviates: fine along their sum, which crosses every bend."""
    along, weights = _line(step, sd)
    across = np.arange(-4.0, 5.0)
    together = np.outer(weights, np.exp(-(across**2) / 2))
    # Bad years add little to the mean, so their remote corners are dropped.
    kept = (along[:, None] > 0) | (together > _NEGLIGIBLE * together.max())
    first, second = ((along[:, None] + sign * across)[kept] / np.sqrt(2) for sign in (1, -1))
    return first, second, together[kept] / together[kept].sum()


def _resampled(
    source: Source,
    process: Resampled,
    residuals: list[Floats],
    spawning: SpawningCohorts,
    replicates: int,
) -> Quadrature:
    """Sum over the whole pool, which the years seen since have joined."""
    past = np.broadcast_to(process.pool[:, None], (process.pool.size, replicates))
    pool = np.exp(np.vstack([past, *residuals]))
    if source.corrects_bias:
        pool /= pool.mean(axis=0)
    if isinstance(process, Backward) and len(pool) >= 2 * process.block_years:
        pool = pool[-process.block_years :]
    members, mean = np.arange(len(pool)), np.array([len(pool)])
    first = mean if spawning is SpawningCohorts.NEITHER else members
    second = members if spawning is SpawningCohorts.BOTH else mean
    rows = np.column_stack([np.repeat(first, second.size), np.tile(second, first.size)])
    scales = np.vstack([pool, pool.mean(axis=0)])
    return Quadrature(scales, rows, np.ones(rows.shape), np.full(len(rows), 1 / len(rows)))
