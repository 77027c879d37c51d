"""A local least-squares fit in which every year's biomass is an unknown.

Below Bmsy an error in biomass grows each year, so a search over (r, K, B0) faces a ridge that
can be a millionth as wide as it is long. Here the yearly equations are constraints, met by the
method of multipliers (multiple shooting), and no error is carried for more than one year.

The unknowns `z` are the logs of B[0] … B[n], r, K and q. Each equation holds two neighbouring
biomasses, so the Hessian is tridiagonal with a border of three, and a step costs O(n).
"""

import math

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.compiled import formula, kernel

_TOLERANCE = 1e-11  # of each year's equation, relative to its biomass
_LARGEST_WEIGHT = 1e7
_ROUNDS = 30
_STEPS = 150
_LONGEST_STEP = 1.0


@kernel
def _objective(
    z: Floats, data: Floats, tie: float, weight: float, shift: Floats, gaps: Floats
) -> float:
    """Return SS plus the penalty, and leave in `gaps` how far each equation is from holding."""
    n = data.shape[1]
    r, k = math.exp(z[n + 1]), math.exp(z[n + 2])
    gaps[n] = 0.0 if math.isnan(tie) else z[0] - z[n + 2] - tie
    total = weight * gaps[n] * (gaps[n] + 2 * shift[n])
    following = math.exp(z[0])
    for t in range(n):
        biomass, following = following, math.exp(z[t + 1])
        gaps[t] = 1 + r * (1 - biomass / k) - (data[0, t] + following) / biomass
        total += weight * gaps[t] * (gaps[t] + 2 * shift[t])
        if not math.isnan(data[1, t]):
            total += (z[t] + z[n + 3] - data[1, t]) ** 2
    return float(total)


@kernel
def _derivatives(
    z: Floats, data: Floats, tie: float, weight: float, shift: Floats, gaps: Floats, out: Floats
) -> None:
    """Fill `out` with half the Hessian and gradient, a column per unknown.

    Its rows are the diagonal, the entries below it, the rows of r, K and q, and the gradient.
    """
    n = data.shape[1]
    at_r, at_k, at_q = n + 1, n + 2, n + 3
    for row in range(6):
        for i in range(n + 4):
            out[row, i] = 0.0
    r, k = math.exp(z[at_r]), math.exp(z[at_k])
    following = math.exp(z[0])
    for t in range(n):
        biomass, following = following, math.exp(z[t + 1])
        crowding, harvest, growth = r * biomass / k, data[0, t] / biomass, following / biomass
        by_b, by_r = harvest + growth - crowding, r - crowding
        pull, bend = weight * (gaps[t] + shift[t]), weight * shift[t]
        out[0, t] += weight * by_b * by_b - bend * (crowding + harvest + growth)
        out[0, t + 1] += (weight * growth - bend) * growth
        out[0, at_r] += (weight * by_r + bend) * by_r
        out[0, at_k] += (weight * crowding - bend) * crowding
        out[1, t] -= (weight * by_b - bend) * growth
        out[2, t] += weight * by_b * by_r - bend * crowding
        out[2, t + 1] -= weight * growth * by_r
        out[3, t] += (weight * by_b + bend) * crowding
        out[3, t + 1] -= weight * growth * crowding
        out[3, at_r] += (weight * by_r + bend) * crowding
        out[5, t] += pull * by_b
        out[5, t + 1] -= pull * growth
        out[5, at_r] += pull * by_r
        out[5, at_k] += pull * crowding
        if not math.isnan(data[1, t]):
            residual = z[t] + z[at_q] - data[1, t]
            out[0, t] += 1.0
            out[0, at_q] += 1.0
            out[4, t] += 1.0
            out[5, t] += residual
            out[5, at_q] += residual
    if not math.isnan(tie):
        out[0, 0] += weight
        out[0, at_k] += weight
        out[3, 0] -= weight
        out[5, 0] += weight * (gaps[n] + shift[n])
        out[5, at_k] -= weight * (gaps[n] + shift[n])


@formula
def _substitute_back(work: Floats, step: Floats) -> None:
    size = len(step)
    border = size - 3
    for i in range(size - 1, -1, -1):
        known = work[5, i] + (work[1, i] * step[i + 1] if i + 1 < border else 0.0)
        for j in range(max(0, i + 1 - border), 3):
            known += work[2 + j, i] * step[border + j]
        step[i] = -known / work[0, i]


@kernel
def _newton_step(
    z: Floats, bounds: Floats, system: Floats, damping: float, work: Floats, step: Floats
) -> float:
    """Solve for `step` by elimination. Return the gain expected, or NaN if that is no descent."""
    size = len(z)
    border = size - 3
    for i in range(size):
        for row in range(6):
            work[row, i] = system[row, i]
        slope = system[5, i]
        held = (z[i] <= bounds[0, i] and slope >= 0) or (z[i] >= bounds[1, i] and slope <= 0)
        work[0, i] += 1e100 if held else damping
    gain = 0.0
    for i in range(size):
        if not work[0, i] > 0:
            return math.nan
        inverse = 1 / work[0, i]
        gain += work[5, i] ** 2 * inverse
        below = work[1, i] * inverse
        if i + 1 < border:
            work[0, i + 1] -= below * work[1, i]
            for row in range(2, 6):
                work[row, i + 1] -= below * work[row, i]
        for j in range(max(0, i + 1 - border), 3):
            factor = work[2 + j, i] * inverse
            work[0, border + j] -= factor * work[2 + j, i]
            for row in range(3 + j, 6):
                work[row, border + j] -= factor * work[row, i]
    _substitute_back(work, step)
    return gain


@kernel
def _descend(
    z: Floats, data: Floats, tie: float, bounds: Floats, weight: float, shift: Floats, work: Floats
) -> bool:
    """Minimise the penalised objective by damped Newton steps. Tell whether that converged."""
    system, factors, step, trial, gaps = work[:6], work[6:12], work[12], work[13], work[14]
    value = _objective(z, data, tie, weight, shift, gaps)
    _derivatives(z, data, tie, weight, shift, gaps, system)
    damping = 1e-6
    for _ in range(_STEPS):
        gain = _newton_step(z, bounds, system, damping, factors, step)
        if math.isnan(gain):
            damping = max(10 * damping, 1e-4)
            continue
        for i in range(len(z)):
            moved = z[i] + min(max(step[i], -_LONGEST_STEP), _LONGEST_STEP)
            trial[i] = min(max(moved, bounds[0, i]), bounds[1, i])
        reached = _objective(trial, data, tie, weight, shift, gaps)
        # The last step is too small for the objective to judge.
        done = gain < 1e-11 and reached < value + 1e-11
        if not (done or reached < value):
            damping = max(6 * damping, 1e-4)
            continue
        for i in range(len(z)):
            z[i] = trial[i]
        if done:
            return True
        value, damping = reached, max(damping / 4, 1e-8)
        _derivatives(z, data, tie, weight, shift, gaps, system)
    return False


@kernel
def minimise(
    starts: Floats,
    weights: Floats,
    data: Floats,
    tie: float,
    bounds: Floats,
    work: Floats,
    ss: Floats,
) -> None:
    """Move each row of `starts` to a local optimum, and put its SS (inf if it failed) in `ss`.

    `weights` are the starts' first penalties. `data` holds the catch and the log index, `tie`
    is log(B0/K) or NaN, and `work` comes from `workspace`.
    """
    n = data.shape[1]
    gaps, shift = work[14], work[15]
    for start in range(len(starts)):
        z, weight = starts[start], weights[start]
        ss[start] = math.inf
        for t in range(n + 1):
            shift[t] = 0.0
        for _ in range(_ROUNDS):
            settled = _descend(z, data, tie, bounds, weight, shift, work)
            squares = _objective(z, data, tie, 0.0, shift, gaps)
            heavier, widest = min(8 * weight, _LARGEST_WEIGHT), 0.0
            for t in range(n + 1):
                widest = max(widest, abs(gaps[t]))
                shift[t] = (shift[t] + gaps[t]) * weight / heavier
            if settled and widest < _TOLERANCE:
                ss[start] = squares
                break
            weight = heavier


def workspace(years: int) -> Floats:
    """Return scratch memory for `minimise`. Allocating it there would double the compile time."""
    return np.zeros((16, years + 4))
