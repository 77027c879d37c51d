"""The search for the parameters, and the verdict on where it ended.

It is BFGS with backtracking, restarted from the true Hessian until Newton's step is nothing.
SciPy's line searches give up where the states have no mode, which a trial step often meets.
"""

from dataclasses import dataclass

import numpy as np

from shigen.messages import msg
from shigen.numerics.arrays import Flags, Floats
from shigen.numerics.laplace.objective import Mode, Objective
from shigen.numerics.refits import FitError

_ROUNDS, _STEPS, _CUTS = 5, 300, 12
_LONGEST_STEP = 1.5  # parameters are logarithms or logits
_DIFFERENCE = 1e-4
# Distances to the minimum, in standard errors: the one aimed at, and the most that is accepted.
_AIM, _NEAR_ENOUGH = 1e-5, 1e-2
_FLAT_SE = 30.0  # a logarithm with this standard error is not estimated at all
_SADDLE = -0.05  # a curvature that rounding does not explain


@dataclass(frozen=True)
class Verdict:
    """Whether a search found a minimum.

    Attributes
    ----------
    distance
        Newton's step to the minimum, in standard errors: √(∇Lᵀ V ∇L). It is infinite at a saddle.
        The gradient alone would mislead, as it is large along a parameter that a prior pins.
    flat
        The parameters that L hardly depends on, as (name, place in its array). They have run to
        a limit, such as a variance of 0, or cannot be told from others. Errors hold them fixed.
    """

    distance: float
    flat: tuple[tuple[str, int], ...]

    @property
    def at_minimum(self) -> bool:
        return self.distance < _NEAR_ENOUGH

    @property
    def converged(self) -> bool:
        """It is at a minimum, and every parameter is determined there."""
        return self.at_minimum and not self.flat


class Search:
    """One descent of L over the `free` parameters. `curvature` is a guess at its Hessian."""

    def __init__(
        self, objective: Objective, start: Mode, free: Flags, curvature: Floats | None
    ) -> None:
        self._objective, self._free = objective, free
        self.mode, self._slope = start, objective.by_theta(start)[free]
        self.curvature = self._differenced(central=False) if curvature is None else curvature
        for _ in range(_ROUNDS):
            before = self.mode.objective
            self._descend()
            self.curvature = self._differenced(central=True)
            self.covariance, self.verdict = self._judge()
            stuck = before - self.mode.objective < _AIM**2
            if stuck or self.verdict.distance < 3 * _AIM:
                break

    def _descend(self) -> None:
        inverse = _positive_inverse(self.curvature)
        for _ in range(_STEPS):
            step = -inverse @ self._slope
            if not -self._slope @ step > _AIM**2 or (found := self._lower(step)) is None:
                return
            slope = self._objective.by_theta(found)[self._free]
            moved, change = (found.theta - self.mode.theta)[self._free], slope - self._slope
            if (bend := moved @ change) > 1e-10 * np.linalg.norm(moved) * np.linalg.norm(change):
                turn = np.eye(len(step)) - np.outer(moved, change) / bend
                inverse = turn @ inverse @ turn.T + np.outer(moved, moved) / bend
            elif bend < 0:  # L is concave here, so the steps have been too timid
                inverse = 2 * inverse
            self.mode, self._slope = found, slope

    def _lower(self, step: Floats) -> Mode | None:
        """Return a lower point along a step, if there is one."""
        step = step / max(1.0, np.abs(step).max() / _LONGEST_STEP)
        height = self.mode.objective
        for _ in range(_CUTS):
            fall = -self._slope @ step
            try:
                found = self._moved(step)
            except FitError:
                step = step / 4
                continue
            rise = found.objective - height
            if rise < 1e-13 * (1 + abs(height)) - 1e-4 * fall:
                return found
            step = step * np.clip(fall / (2 * (rise + fall)), 0.1, 0.5)  # a parabola's minimum
        return None

    def _moved(self, step: Floats) -> Mode:
        theta = self.mode.theta.copy()
        theta[self._free] += step
        return self._objective.mode(theta, self.mode.u, self.mode.data)

    def _differenced(self, *, central: bool) -> Floats:
        """Return the Hessian of L, from differences of its exact gradient."""

        def slope_at(step: Floats) -> Floats:
            return self._objective.by_theta(self._moved(step))[self._free]

        size = len(self._slope)
        rows = [
            (slope_at(step) - slope_at(-step)) / 2 if central else slope_at(step) - self._slope
            for step in _DIFFERENCE * np.eye(size)
        ]
        hessian = np.reshape(rows, (size, size)) / _DIFFERENCE
        if not np.isfinite(hessian).all():
            raise FitError(msg("the likelihood has no finite slope"))
        return (hessian + hessian.T) / 2

    def _judge(self) -> tuple[Floats, Verdict]:
        """Return V over all the parameters, with zeros for those fixed or flat, and the verdict."""
        kept, inverse = _determined(self.curvature)
        places, labels = np.flatnonzero(self._free), self._objective.theta.labels
        covariance = np.zeros((len(labels), len(labels)))
        covariance[np.ix_(places[kept], places[kept])] = inverse
        # A flat parameter has no standard error to measure by, so it counts by its own slope.
        squared = self._slope[kept] @ inverse @ self._slope[kept] + (self._slope[~kept] ** 2).sum()
        saddle = np.linalg.eigvalsh(self.curvature).min(initial=0) < _SADDLE
        flat = tuple(labels[place] for place in places[~kept])
        return covariance, Verdict(np.inf if saddle else float(np.sqrt(squared)), flat)


def _positive_inverse(hessian: Floats) -> Floats:
    values, vectors = np.linalg.eigh(hessian)
    return (vectors / np.maximum(np.abs(values), _FLAT_SE**-2)) @ vectors.T


def _determined(hessian: Floats) -> tuple[Flags, Floats]:
    """Hold the flattest parameter until the rest have errors. Return the rest, and their V."""
    kept = np.ones(len(hessian), dtype=bool)
    while kept.any():
        values, vectors = np.linalg.eigh(hessian[np.ix_(kept, kept)])
        if values[0] > 0:
            inverse = (vectors / values) @ vectors.T
            if inverse.diagonal().max() < _FLAT_SE**2:
                return kept, inverse
        kept[np.flatnonzero(kept)[np.abs(vectors[:, 0]).argmax()]] = False
    return kept, np.zeros((0, 0))
