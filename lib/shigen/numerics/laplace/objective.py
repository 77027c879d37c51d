"""Laplace's approximation at given parameters: the most likely states, L, and its exact slopes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import casadi
import numpy as np

from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.numerics.laplace import symbols
from shigen.numerics.laplace.banded import Band, Factor
from shigen.numerics.laplace.densities import HALF_LOG_TWO_PI
from shigen.numerics.laplace.symbols import Compiled, Layout
from shigen.numerics.refits import FitError

Expression = Callable[[Any, Any, Any], Any]  # of the parameters, the states and the data

_NEWTON_STEPS, _HALVINGS = 200, 30
_EXACT, _ROUNDING = 1e-9, 1e-5  # a Newton step that is nothing, and one that may be only noise
_LONGEST_STEP = 3.0  # states are logarithms
_NO_MODE = msg("the most likely states were not found")


@dataclass(frozen=True)
class Mode:
    """The states that minimise J at given parameters and data, with J and H there."""

    theta: Floats
    u: Floats
    data: Floats
    joint: float
    hessian: Factor

    @property
    def objective(self) -> float:
        return self.joint + self.hessian.log_determinant / 2 - len(self.u) * HALF_LOG_TWO_PI

    @property
    def at(self) -> tuple[Floats, Floats, Floats]:
        return self.theta, self.u, self.data


class Objective:
    """The derivatives of one joint negative log-likelihood, built once for all of its fits."""

    def __init__(self, joint: Expression, theta: Layout, u: Layout, data: Layout) -> None:
        self.theta, self.u, self.data = theta, u, data
        self.inputs = [theta.symbol, u.symbol, data.symbol]
        self._joint = casadi.densify(self.express(joint))
        self._slope = symbols.gradient(self._joint, u.symbol)
        self._hessian = symbols.lower_hessian(self._slope, u.symbol)
        self._band = Band(*symbols.entries(self._hessian), u.size)
        self._height = Compiled(self.inputs, [self._joint])
        self._newton = Compiled(self.inputs, [self._joint, self._slope, self._hessian])

    def express(self, function: Expression) -> Any:
        return casadi.SX(function(self.theta.named, self.u.named, self.data.named))

    def joint(self, theta: Floats, u: Floats, data: Floats) -> float:
        return float(self._height(theta, u, data)[0][0])

    def mode(self, theta: Floats, u: Floats, data: Floats) -> Mode:
        """Find the most likely states by Newton's method from `u`, or raise `FitError`."""
        ridge, before = 0.0, np.inf
        for _ in range(_NEWTON_STEPS):
            (height,), slope, hessian = self._newton(theta, u, data)
            if not np.isfinite(height + slope.sum() + hessian.sum()):
                break
            factor, ridge = self._factor(hessian, ridge)
            step = -factor.solve(slope)
            length = np.abs(step).max()
            if length < _EXACT or before / 2 < length < _ROUNDING:
                if ridge:
                    break  # a saddle, or states that nothing determines
                return Mode(theta, u, data, float(height), factor)
            if ridge or length > _ROUNDING:
                step = self._shortened(
                    theta, u, data, step / max(1, length / _LONGEST_STEP), height
                )
            u, before = u + step, np.inf if ridge else length
        raise FitError(_NO_MODE)

    def _factor(self, hessian: Floats, last_ridge: float) -> tuple[Factor, float]:
        """Factor H, with a ridge on its diagonal if it needs one."""
        ridge = 0.0
        while (factor := self._band.factor(hessian, ridge)) is None:
            ridge = max(4 * ridge, last_ridge / 8, 1e-3)
            if ridge > 1e30:
                raise FitError(_NO_MODE)
        return factor, ridge

    def _shortened(
        self, theta: Floats, u: Floats, data: Floats, step: Floats, height: float
    ) -> Floats:
        for _ in range(_HALVINGS):
            if self.joint(theta, u + step, data) < height + 1e-10 * (1 + abs(height)):
                return step
            step = step / 2
        raise FitError(_NO_MODE)

    def by_theta(self, mode: Mode) -> Floats:
        """Return dL/dθ, which allows for the shift of the states."""
        return self._total_slope(mode, *self._theta_functions)

    def by_data(self, mode: Mode) -> Floats:
        return self._total_slope(mode, *self._data_functions)

    def mean_shift(self, mode: Mode) -> Floats:
        """Return the states' mean less their mode, to first order: −½ H⁻¹ ∇ ln det H."""
        by_u = self._theta_functions[0](*mode.at, mode.hessian.inverse_entries())[1]
        return -mode.hessian.solve(by_u)

    def sensitivity(self, mode: Mode) -> Floats:
        """Return ∂û/∂θ = −H⁻¹ ∂²J/∂u∂θ, [state, parameter]."""
        columns = [self._cross(*mode.at, unit)[0] for unit in np.eye(self.theta.size)]
        return -mode.hessian.solve(np.reshape(columns, (self.theta.size, self.u.size)).T)

    def _total_slope(self, mode: Mode, direct: Compiled, through_states: Compiled) -> Floats:
        # With W = H⁻¹ held fixed, T = J + ½ trace(W H) has the partial derivatives of L.
        by_outer, by_u = direct(*mode.at, mode.hessian.inverse_entries())
        return by_outer - through_states(*mode.at, mode.hessian.solve(by_u))[0]

    def _slope_functions(self, outer: Any) -> tuple[Compiled, Compiled]:
        inverse, shift = casadi.SX.sym("w", self._hessian.nnz()), casadi.SX.sym("v", self.u.size)
        surrogate = self._joint + symbols.trace_of_product(self._hessian, inverse) / 2
        slopes = symbols.gradient(surrogate, casadi.vertcat(outer, self.u.symbol))
        parts = casadi.vertsplit(slopes, [0, outer.numel(), slopes.numel()])
        through_states = symbols.gradient(casadi.dot(self._slope, shift), outer)
        return (
            Compiled([*self.inputs, inverse], parts),
            Compiled([*self.inputs, shift], [through_states]),
        )

    @cached_property
    def _theta_functions(self) -> tuple[Compiled, Compiled]:
        return self._slope_functions(self.theta.symbol)

    @cached_property
    def _data_functions(self) -> tuple[Compiled, Compiled]:
        return self._slope_functions(self.data.symbol)

    @cached_property
    def _cross(self) -> Compiled:
        direction = casadi.SX.sym("v", self.theta.size)
        moved = casadi.jtimes(self._slope, self.theta.symbol, direction)
        return Compiled([*self.inputs, direction], [casadi.densify(moved)])
