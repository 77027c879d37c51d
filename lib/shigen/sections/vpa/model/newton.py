"""Bounded Newton minimisation of many small problems at once.

SciPy's optimisers take one problem and one point at a time, and their overhead would be most of
a bootstrap's cost. Here each iteration is two calls of the objective, whatever the batch.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from shigen.numerics.arrays import Flags, Floats, Ints

# Takes points [point, unknown] and the problem that each belongs to; returns their values.
Objective = Callable[[Floats, Ints], Floats]

_DIFFERENCE = 1e-3
_STEP_LENGTHS = np.array([3, 1, 1 / 3, 1 / 10, 1 / 50, 1 / 500])
_LONGEST_STEP = 1.0
_SETTLED = 1e-5  # a Newton step this short is the last one
_FLAT = 1e-8  # curvature below this share of the objective is rounding error
_MAX_ITERATIONS = 100


@dataclass(frozen=True)
class Minima:
    """Where each search ended. `converged` means a strict minimum, on a bound or not."""

    x: Floats
    value: Floats
    converged: Flags
    gradient: Floats  # 0 for an unknown held by its bound
    flattest: Floats  # the direction of least curvature
    flat: Flags


def minimise(objective: Objective, starts: Floats, bounds: tuple[float, float]) -> Minima:
    """Search from each row of `starts`; the objective may return NaN where it is undefined."""

    def evaluate(points: Floats, problems: Ints) -> Floats:
        rows = points.reshape(-1, points.shape[-1])
        values = objective(rows, np.repeat(problems, points.shape[1])).reshape(points.shape[:2])
        return np.where(np.isfinite(values), values, np.inf)

    x = np.clip(starts, *bounds)
    gradient, flattest = np.zeros((2, *x.shape))
    converged, flat = np.zeros((2, len(x)), dtype=bool)
    live = np.arange(len(x))
    with np.errstate(all="ignore"):
        for _ in range(_MAX_ITERATIONS):
            values = evaluate(x[live, None] + _stencil(x.shape[1]), live)
            defined = np.isfinite(values).all(axis=1)
            live, values = live[defined], values[defined]
            if not len(live):
                break
            step, gradient[live], flattest[live], curvature = _newton_step(values, x[live], bounds)
            flat[live] = np.abs(curvature) <= 1
            length = np.abs(step).max(axis=1)
            step /= np.maximum(length / _LONGEST_STEP, 1)[:, None]

            trials = np.clip(x[live, None] + _STEP_LENGTHS[:, None] * step[:, None], *bounds)
            tried = evaluate(trials, live)
            better = tried.min(axis=1) < values[:, 0]
            x[live[better]] = trials[better, tried.argmin(axis=1)[better]]
            # At a kink no step helps, though differences across it still suggest a short one.
            settled = (length < _SETTLED) | (~better & (length < _DIFFERENCE))
            converged[live] = settled & (curvature > 1)
            live = live[better & ~settled]
            if not len(live):
                break
        value = evaluate(x[:, None], np.arange(len(x)))[:, 0]
    return Minima(x, value, converged, gradient, flattest, flat)


@cache
def _stencil(n: int) -> Floats:
    """Return the offsets for central differences: none, then each step, then its opposite."""
    first, second = np.triu_indices(n, 1)
    steps = np.vstack([np.eye(n), np.eye(n)[first] + np.eye(n)[second]])
    return _DIFFERENCE * np.vstack([np.zeros(n), steps, -steps])


def _derivatives(values: Floats, n: int) -> tuple[Floats, Floats]:
    ahead, behind = np.split(values[:, 1:] - values[:, :1], 2, axis=1)
    bend = (ahead + behind) / _DIFFERENCE**2
    first, second = np.triu_indices(n, 1)
    hessian = bend[:, :n, None] * np.eye(n)
    mixed = (bend[:, n:] - bend[:, first] - bend[:, second]) / 2
    hessian[:, first, second] = hessian[:, second, first] = mixed
    return (ahead - behind)[:, :n] / (2 * _DIFFERENCE), hessian


def _newton_step(
    values: Floats, x: Floats, bounds: tuple[float, float]
) -> tuple[Floats, Floats, Floats, Floats]:
    """Return the step, the gradient, the flattest direction, and its curvature over the noise."""
    n = x.shape[1]
    gradient, hessian = _derivatives(values, n)
    noise = _FLAT * np.abs(values[:, :1]) + np.finfo(float).tiny
    free = ~(((x <= bounds[0]) & (gradient > 0)) | ((x >= bounds[1]) & (gradient < 0)))
    gradient *= free
    hessian *= free[:, :, None] & free[:, None, :]
    hessian += (~free * noise / _FLAT)[:, :, None] * np.eye(n)
    curvatures, axes = np.linalg.eigh(hessian)
    # Taking absolute curvatures turns a saddle's uphill directions round.
    along = np.einsum("bij,bi->bj", axes, gradient) / np.maximum(np.abs(curvatures), noise)
    step = -np.einsum("bij,bj->bi", axes, along)
    return step, gradient, axes[:, :, 0], curvatures[:, 0] / noise[:, 0]
