"""A state-space model, and what a fit of it offers."""

from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np

from shigen.numerics.arrays import Flags, Floats
from shigen.numerics.laplace.objective import Expression, Mode, Objective
from shigen.numerics.laplace.quantities import Quantities
from shigen.numerics.laplace.search import Search
from shigen.numerics.laplace.symbols import Arrays, Layout


class Model:
    """A joint negative log-likelihood, with its starting values and its data.

    Parameters
    ----------
    joint
        ``joint(p, u, d)`` returns J with all of its constants. Its arguments hold the parameters,
        the states and the data as CasADi symbols, under their names: ``p.log_k``. A symbol cannot
        be the condition of an `if`, and a slice that has a step needs an end that is not negative.
    parameters, states
        Starting values by name, of up to two dimensions, as logarithms or logits.
    data
        Whatever differs between fits, all finite. Give each observation a weight of 1 or 0 here,
        and peels, hindcasts and one-step residuals then share one set of derivatives.
    """

    def __init__(self, joint: Expression, parameters: Arrays, states: Arrays, data: Arrays) -> None:
        self._layouts = Layout(parameters), Layout(states), Layout(data)
        self.objective = Objective(joint, *self._layouts)
        self.quantities = cache(partial(Quantities, self.objective))

    def _packed(self, *given: Arrays | None) -> list[Floats]:
        return [own.pack(new, own.given) for own, new in zip(self._layouts, given, strict=True)]

    def joint(
        self,
        parameters: Arrays | None = None,
        states: Arrays | None = None,
        data: Arrays | None = None,
    ) -> float:
        """Return J. What is not given is as the model was made."""
        return self.objective.joint(*self._packed(parameters, states, data))

    def mode(
        self,
        parameters: Arrays | None = None,
        states: Arrays | None = None,
        data: Arrays | None = None,
    ) -> Mode:
        """Return the most likely states at given parameters, with J, H and L there."""
        with np.errstate(all="ignore"):
            return self.objective.mode(*self._packed(parameters, states, data))

    def fit(
        self,
        parameters: Arrays | None = None,
        states: Arrays | None = None,
        data: Arrays | None = None,
        fixed: Arrays | None = None,
    ) -> "Fit":
        """Minimise L. See the fit's `verdict`; where L has no value at all, raise `FitError`.

        `fixed` is true for the parameters, or their elements, that stay at their starting values.
        """
        theta = self.objective.theta
        free = theta.pack(fixed, np.zeros(theta.size)) == 0
        return Fit(self, self.mode(parameters, states, data), free)


@dataclass(frozen=True)
class Estimate:
    """Quantities at the estimates. Their covariance is `root` times its transpose."""

    value: Floats
    root: Floats

    @property
    def se(self) -> Floats:
        return np.linalg.norm(self.root, axis=1)

    @property
    def covariance(self) -> Floats:
        return self.root @ self.root.T


class Fit:
    """Where a search ended.

    Attributes
    ----------
    objective
        L, the negative logarithm of the marginal likelihood.
    parameters, states, data
        Arrays by name.
    covariance, labels
        V, the inverse Hessian of L, and the (name, place) of each of its rows. Those of fixed and
        flat parameters are 0.
    """

    def __init__(
        self, model: Model, start: Mode, free: Flags, curvature: Floats | None = None
    ) -> None:
        objective = model.objective
        with np.errstate(all="ignore"):
            search = Search(objective, start, free, curvature)
        self.model, self.mode, self.free = model, search.mode, free
        self.verdict, self.covariance = search.verdict, search.covariance
        self.objective, self.labels = self.mode.objective, objective.theta.labels
        self.parameters = objective.theta.unpack(self.mode.theta)
        self.states = objective.u.unpack(self.mode.u)
        self.data = objective.data.unpack(self.mode.data)
        self._curvature = search.curvature

    def refit(self, data: Arrays | None = None, fixed: Arrays | None = None) -> "Fit":
        """Fit again from these estimates, with some data changed or more parameters fixed."""
        start = self.model.mode(self.parameters, self.states, {**self.data, **(data or {})})
        held = self.model.objective.theta.pack(fixed, np.zeros(len(self.free)))
        free = self.free & (held == 0)
        still = free[self.free]
        return Fit(self.model, start, free, self._curvature[np.ix_(still, still)])

    def value(self, function: Expression) -> Floats:
        """Return ``g = function(p, u, d)`` at the estimates, as a vector, column by column.

        Pass the same function object to each fit of a model, and it is differentiated only once.
        """
        return self.model.quantities(function).value(self.mode)

    def estimate(self, function: Expression) -> Estimate:
        """Return `value` with its errors, by the delta method.

        Cov(g) = g_u H⁻¹ g_uᵀ + d V dᵀ, where d = g_θ + g_u ∂û/∂θ.
        """
        by_theta, by_u = self.model.quantities(function).slopes(self.mode)
        from_theta = (by_theta + by_u @ self._sensitivity) @ self._root
        from_states = self.mode.hessian.whiten(by_u.T).T
        return Estimate(self.value(function), np.hstack([from_states, from_theta]))

    def corrected(self, function: Expression) -> Floats:
        """Return the mean of g given the data, with θ held: the bias correction of TMB.

        E[g] ≈ g + ½ trace(H⁻¹ g_uu) − ½ g_u H⁻¹ ∇ ln det H (Thorson and Kristensen 2016).
        """
        quantities, shift = self.model.quantities(function), self.model.objective.mean_shift
        moved = quantities.slopes(self.mode)[1] @ shift(self.mode)
        return self.value(function) + quantities.bend(self.mode) / 2 + moved

    def draws(
        self, count: int, rng: np.random.Generator
    ) -> tuple[dict[str, Floats], dict[str, Floats]]:
        """Draw the parameters and states together, each array as [draw, ...].

        They are normal, with Cov(θ) = V and Cov(u) = H⁻¹ + G V Gᵀ, where G = ∂û/∂θ.
        """
        mode, objective = self.mode, self.model.objective
        theta = rng.standard_normal((count, len(mode.theta))) @ self._root.T
        own = mode.hessian.colour(rng.standard_normal((count, len(mode.u))).T).T
        u = theta @ self._sensitivity.T + own
        return objective.theta.unpack(mode.theta + theta), objective.u.unpack(mode.u + u)

    @cached_property
    def _sensitivity(self) -> Floats:
        return self.model.objective.sensitivity(self.mode)

    @cached_property
    def _root(self) -> Floats:
        """The Cholesky factor of V, which unlike its eigenvectors is the same on any machine."""
        varies = np.ix_(*[self.covariance.diagonal() > 0] * 2)
        root = np.zeros_like(self.covariance)
        root[varies] = np.linalg.cholesky(self.covariance[varies])
        return root
