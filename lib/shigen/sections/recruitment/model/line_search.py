"""A compiled global search along one parameter, which can be nested inside another.

SciPy's minimisers cannot be called from a kernel, and a bootstrap needs a million searches.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.compiled import formula, kernel

GOLDEN_SECTION = 0.3819660112501051
TIE_TOLERANCE = 1e-7  # log-likelihoods this close are equal
NARROWEST_TIE = 2e-3  # a narrower stretch of equal values is just the bottom of a bowl

Objective = Callable[[float, Any], float]
Minimiser = Callable[[Floats, float, Any], tuple[float, float]]
TieFinder = Callable[[Floats, float, float, Any], tuple[float, float, float]]


def minimiser(objective: Objective) -> Minimiser:
    """Make ``minimise(nodes, tolerance, context)``, which returns the best point and its value.

    Every local minimum among the ascending nodes is refined by Brent's method. The result is
    global if the nodes bracket each of the objective's minima.
    """

    def minimise(nodes: Floats, tolerance: float, context: Any) -> tuple[float, float]:
        best, lowest = nodes[0], np.inf
        before, here, after = np.inf, np.inf, objective(nodes[0], context)
        last = len(nodes) - 1
        for i in range(last + 1):
            before, here = here, after
            after = objective(nodes[i + 1], context) if i < last else np.inf
            if here < before and here <= after:
                low, high = nodes[max(i - 1, 0)], nodes[min(i + 1, last)]
                x, value = refine(low, nodes[i], high, before, here, after, tolerance, context)
                if value < lowest - 1e-12:
                    best, lowest = x, value
        return best, lowest

    refine = _brent(objective)
    return _compile(minimise, objective)


def tie_finder(objective: Objective) -> TieFinder:
    """Make ``centre(nodes, best, lowest, context)``: the middle and the ends of a flat optimum."""

    def centre(nodes: Floats, best: float, lowest: float, context: Any) -> tuple[float, ...]:
        level, probe = lowest + TIE_TOLERANCE, 0.5 * NARROWEST_TIE
        flat_below = best - probe > nodes[0] and objective(best - probe, context) <= level
        flat_above = best + probe < nodes[-1] and objective(best + probe, context) <= level
        low, high = best, best
        for bound in (nodes[0], nodes[-1]):
            inside, outside = best, bound
            while (flat_below or flat_above) and abs(outside - inside) > 1e-8:
                halfway = 0.5 * (inside + outside)
                if objective(halfway, context) <= level:
                    inside = halfway
                else:
                    outside = halfway
            low, high = min(low, inside), max(high, inside)
        if high - low < NARROWEST_TIE:
            return best, best, best
        middle = 0.5 * (low + high)
        return (middle if objective(middle, context) <= level else best), low, high

    return _compile(centre, objective)


def _brent(objective: Objective) -> Any:
    def refine(
        low: float,
        x: float,
        high: float,
        at_low: float,
        at_x: float,
        at_high: float,
        tolerance: float,
        context: Any,
    ) -> tuple[float, float]:
        second, at_second, third, at_third = low, at_low, high, at_high
        step = earlier_step = high - low
        while max(x - low, high - x) > 2.0 * tolerance:
            far_end = high if high - x > x - low else low
            jump = _to_vertex(x, at_x, second, at_second, third, at_third)
            if abs(jump) < 0.5 * abs(earlier_step) and low < x + jump < high:
                earlier_step, step = step, jump
            else:
                earlier_step, step = far_end - x, GOLDEN_SECTION * (far_end - x)
            if min(abs(step), x + step - low, high - x - step) < tolerance:
                step = tolerance if far_end > x else -tolerance
            trial = x + step
            at_trial = objective(trial, context)
            if at_trial < at_x:
                x, at_x, trial, at_trial = trial, at_trial, x, at_x
            low, high = (trial, high) if trial < x else (low, trial)
            if at_trial <= at_second:
                third, at_third, second, at_second = second, at_second, trial, at_trial
            elif at_trial <= at_third:
                third, at_third = trial, at_trial
        return x, at_x

    return _compile(refine, objective)


@formula
def _to_vertex(x: float, fx: float, y: float, fy: float, z: float, fz: float) -> float:
    """Return the step from x to the vertex of a parabola; not finite if there is none."""
    p, q = (x - y) * (fx - fz), (x - z) * (fx - fy)
    return 0.5 * ((x - z) * q - (x - y) * p) / (p - q)


def _compile(function: Any, objective: Objective) -> Any:
    # numba names machine code after the function, so each copy needs a name of its own.
    function.__qualname__ = f"{function.__name__}_{objective.__name__}"
    return kernel(function)
