"""The Laplace approximation to a state-space model's likelihood, and its exact gradient.

With eta = offset + sigma u, Q the precision of u, and W the observations' weights at the mode,

    log L = log p(data | eta) - u'Qu / 2 + log|Q| / 2 - log|Q + sigma² W| / 2.

`GammaLaplace` adds the second-order terms. A binomial does without them: where every fleet or only
one is out on many days, they grow without limit in sigma.
"""

from dataclasses import dataclass, replace

import numpy as np

from shigen.numerics.arrays import Floats, Ints
from shigen.sections.effort.model import banded
from shigen.sections.effort.model.families import Family, Gamma
from shigen.sections.effort.model.latent import Latent
from shigen.sections.effort.model.second_order import SecondOrder

_NEWTON_STEPS = 100
_HALVINGS = 40
# Newton's method squares the error, so a step this short leaves none that matters.
_LAST_STEP = 1e-6


class ModeError(ArithmeticError):
    """The most likely latent path was not found."""


@dataclass(frozen=True)
class Gradient:
    offset: Floats
    rho1: float
    rho2: float
    sigma: float
    shape: float


class Laplace:
    """The approximation for observations on `days`. The mode is sought from `start`, [all days]."""

    def __init__(
        self, family: Family, days: Ints, offset: Floats, latent: Latent, start: Floats
    ) -> None:
        self._family, self._days, self._offset, self._latent = family, days, offset, latent
        self._precision = latent.precision(start.size)
        self.mode = self._find_mode(start)
        self._at_mode = family.derivatives(self._eta(self.mode))
        self._hessian = self._factor(self._at_mode.weight)
        spread = self._hessian.log_determinant - latent.log_determinant
        self.log_likelihood = self._joint(self.mode) - spread / 2

    def gradient(self) -> Gradient:
        """Differentiate the approximation, allowing for the shift of the mode."""
        latent, days, mode, sigma = self._latent, self._days, self.mode, self._latent.sigma
        score, weight, weight_slope = self._at_mode
        covariance, variance = self._sensitivities()
        through_determinant = -(sigma**2) * variance * weight_slope / 2
        adjoint = self._hessian.solve(self._on_all_days(sigma * through_determinant))
        offset = score + through_determinant - sigma * weight * adjoint[days]
        rho1, rho2 = (
            (determinant - banded.trace_of_product(covariance, slope)) / 2
            - float((mode / 2 + adjoint) @ banded.product(slope, mode))
            for slope, determinant in zip(
                latent.precision_slopes(mode.size), latent.log_determinant_slopes, strict=True
            )
        )
        shift, spread = float(adjoint[days] @ score), float(variance @ weight)
        shape = 0.0
        if isinstance(family := self._family, Gamma):
            indirect = (sigma * shift - sigma**2 * spread / 2) / family.shape
            shape = family.shape_score(self._eta(mode)) + indirect
        by_sigma = float(mode[days] @ offset) - sigma * spread + shift
        return Gradient(offset, rho1, rho2, by_sigma, shape)

    def information(self, matrix: Floats) -> Floats:
        """Return roughly the information on the coefficients of a design matrix."""
        weighted = self._at_mode.weight[:, None] * matrix
        absorbed = [self._hessian.solve(self._on_all_days(c))[self._days] for c in weighted.T]
        return weighted.T @ (matrix - self._latent.sigma**2 * np.column_stack(absorbed))

    def _sensitivities(self) -> tuple[Floats, Floats]:
        """Return -2 times the derivatives, through the Hessian, in Q and in each sigma² W."""
        covariance = self._hessian.inverse_bands
        return covariance, covariance[0, self._days]

    def _find_mode(self, path: Floats) -> Floats:
        height = self._joint(path)
        for _ in range(_NEWTON_STEPS):
            score, weight, _ = self._family.derivatives(self._eta(path))
            slope = self._on_all_days(self._latent.sigma * score)
            step = self._factor(weight).solve(slope - banded.product(self._precision, path))
            if np.abs(step).max() < _LAST_STEP:
                return path + step
            path, height = self._climb(path, step, height)
        raise ModeError

    def _climb(self, path: Floats, step: Floats, height: float) -> tuple[Floats, float]:
        for _ in range(_HALVINGS):
            if (reached := self._joint(path + step)) > height - 1e-9 * (1 + abs(height)):
                return path + step, reached
            step = step / 2
        raise ModeError

    def _joint(self, path: Floats) -> float:
        prior = path @ banded.product(self._precision, path)
        return float(self._family.log_density(self._eta(path)).sum() - prior / 2)

    def _eta(self, path: Floats) -> Floats:
        return self._offset + self._latent.sigma * path[self._days]

    def _factor(self, weight: Floats) -> banded.Factor:
        return banded.Factor(self._precision, self._on_all_days(self._latent.sigma**2 * weight))

    def _on_all_days(self, values: Floats) -> Floats:
        spread = np.zeros(self._precision.shape[1])
        spread[self._days] = values
        return spread


class GammaLaplace(Laplace):
    """The approximation to second order, for gamma observations."""

    def __init__(
        self, family: Gamma, days: Ints, offset: Floats, latent: Latent, start: Floats
    ) -> None:
        super().__init__(family, days, offset, latent, start)
        weight = self._on_all_days(latent.sigma**2 * self._at_mode.weight)
        self._terms = SecondOrder(self._hessian, weight)
        self.log_likelihood += latent.sigma**2 * self._terms.value

    def gradient(self) -> Gradient:
        by = super().gradient()
        return replace(by, sigma=by.sigma + 2 * self._latent.sigma * self._terms.value)

    def _sensitivities(self) -> tuple[Floats, Floats]:
        slopes, scale = self._terms.slopes(), 2 * self._latent.sigma**2
        covariance = self._hessian.inverse_bands - scale * slopes.hessian
        return covariance, (covariance[0] - scale * slopes.weight)[self._days]


def approximate(
    family: Family, days: Ints, offset: Floats, latent: Latent, start: Floats
) -> Laplace:
    """Return the approximation by which every model of this family is fitted and ranked."""
    if isinstance(family, Gamma):
        return GammaLaplace(family, days, offset, latent, start)
    return Laplace(family, days, offset, latent, start)
