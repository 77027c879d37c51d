"""Quantities worked out from the parameters and states, with the derivatives that errors need."""

from functools import cached_property

import casadi
import numpy as np

from shigen.numerics.arrays import Floats, Ints
from shigen.numerics.laplace import symbols
from shigen.numerics.laplace.objective import Expression, Mode, Objective
from shigen.numerics.laplace.symbols import Compiled


class Quantities:
    """The vector g(θ, u). A matrix is taken column by column."""

    def __init__(self, objective: Objective, function: Expression) -> None:
        self._objective = objective
        self._g = casadi.densify(casadi.vec(objective.express(function)))
        self._value = Compiled(objective.inputs, [self._g])

    def value(self, mode: Mode) -> Floats:
        return self._value(*mode.at)[0]

    def slopes(self, mode: Mode) -> tuple[Floats, Floats]:
        """Return ∂g/∂θ and ∂g/∂u, each with a row for each quantity."""
        function, places = self._jacobian
        slopes = np.zeros((self._g.numel(), len(mode.theta) + len(mode.u)))
        slopes[places] = function(*mode.at)[0]
        return slopes[:, : len(mode.theta)], slopes[:, len(mode.theta) :]

    def bend(self, mode: Mode) -> Floats:
        """Return trace(H⁻¹ ∂²g/∂u²) of each quantity."""
        function, places = self._traces
        return function(*mode.at, mode.hessian.solve(np.eye(len(mode.u)))[places])[0]

    @cached_property
    def _jacobian(self) -> tuple[Compiled, tuple[Ints, Ints]]:
        theta, u, _ = inputs = self._objective.inputs
        # Apart, as the few dense columns of θ would hide how sparse those of u are.
        jacobian = casadi.horzcat(casadi.jacobian(self._g, theta), casadi.jacobian(self._g, u))
        return Compiled(inputs, [jacobian]), symbols.entries(jacobian)

    @cached_property
    def _traces(self) -> tuple[Compiled, tuple[Ints, Ints]]:
        # The trace for a weighted sum of the quantities is linear in the weights, so its gradient
        # in them gives every quantity's own from one Hessian.
        u, weights = self._objective.u.symbol, casadi.SX.sym("l", self._g.numel())
        hessian = symbols.lower_hessian(casadi.gradient(casadi.dot(weights, self._g), u), u)
        inverse = casadi.SX.sym("w", hessian.nnz())
        traces = symbols.gradient(symbols.trace_of_product(hessian, inverse), weights)
        traces = casadi.substitute(traces, weights, casadi.SX.ones(weights.shape))
        return Compiled([*self._objective.inputs, inverse], [traces]), symbols.entries(hessian)
