"""The likelihood of a stock-recruit curve, and the nested searches that maximise it.

For a given b and rho, the best ln a and the best sd have closed forms. So the fit is a search in
ln b, with a search in rho inside it when rho is estimated jointly, or a search in ln a around it
when regimes share a. Every ``misfit`` is a negative log-likelihood.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shigen.numerics.arrays import Floats
from shigen.numerics.compiled import formula, kernel
from shigen.numerics.curves import Form
from shigen.sections.recruitment.model.line_search import minimiser, tie_finder

MAX_RHO = 0.99
RHO_NODES = np.array([-MAX_RHO, -0.5, 0.0, 0.5, MAX_RHO])
SMALLEST_SD = 1e-8  # keeps the likelihood finite for pairs that lie exactly on a curve

# One record per pair, ordered by regime and then year. One array is much cheaper to pass than many.
ROW = np.dtype(
    [
        ("ssb", "f8"),
        ("log_ssb", "f8"),
        ("log_rps", "f8"),  # ln(recruits / ssb)
        ("gap", "i8"),  # years since the row before; 0 starts a series
        ("regime_size", "i8"),
        ("fixed_log_a", "f8"),  # NaN leaves it to be estimated
        ("first_node", "i8"),  # this regime's ln b is searched over nodes[first_node:end_node]
        ("end_node", "i8"),
        # Working space.
        ("level", "f8"),  # the ln a that would put the curve through this pair
        ("target", "f8"),  # the innovation is target - weight * ln a
        ("weight", "f8"),
        ("order", "i8"),  # the regime's rows by target / weight, as last sorted
        # Results; low and high are the ends of a tie.
        ("log_a", "f8"),
        ("log_a_low", "f8"),
        ("log_a_high", "f8"),
        ("log_b", "f8"),
        ("log_b_low", "f8"),
        ("log_b_high", "f8"),
        ("rho", "f8"),
    ]
)
Rows = NDArray[np.void]


class Likelihood(NamedTuple):
    """What a kernel needs to know of the model."""

    form: int
    laplace: bool
    joint_rho: bool
    shared_b: bool
    shared_sd: bool


@formula
def log_survival(form: int, b: Any, log_b: Any, ssb: Any, log_ssb: Any) -> Any:
    """Return ln(median recruits / (a * ssb)), without the logarithms that slow a search."""
    if form == Form.HOCKEY_STICK:
        return np.minimum(log_b - log_ssb, 0.0)
    if form == Form.BEVERTON_HOLT:
        return -np.log(1.0 + b * ssb)
    return -b * ssb


@formula
def carry_over(rho: float, gap: int) -> tuple[float, float]:
    """Return the share of a residual left after ``gap`` years, and sd / the prediction's sd."""
    if gap == 1 or rho == 0.0:
        return rho, 1.0
    share = rho ** float(gap) if gap > 0 else 0.0
    return share, np.sqrt((1.0 - rho * rho) / (1.0 - share * share))


@formula
def _misfit_of_loss(loss: float, n: int, laplace: bool) -> float:
    if laplace:
        return n * (np.log(2.0 * max(loss / n, SMALLEST_SD)) + 1.0)
    return 0.5 * n * (np.log(2.0 * np.pi * max(loss / n, SMALLEST_SD**2)) + 1.0)


@formula
def _tolerance(model: Likelihood) -> float:
    # An error in a parameter costs likelihood in proportion at a kink, but its square in a bowl.
    return 1e-9 if model.laplace else 1e-6


@kernel
def _median_interval(rows: Rows, start: int, end: int) -> tuple[float, float]:
    """Return the ends of the weighted median of target / weight."""
    half = 0.0
    for i in range(start, end):  # insertion sort: the order barely changes between calls
        half += 0.5 * rows[i]["weight"]
        moving, j = rows[i]["order"], i
        target, weight = rows[start + moving]["target"], rows[start + moving]["weight"]
        while j > start:
            other = rows[j - 1]["order"]
            if rows[start + other]["target"] * weight <= target * rows[start + other]["weight"]:
                break
            rows[j]["order"] = other
            j -= 1
        rows[j]["order"] = moving
    below, low, value = 0.0, np.inf, 0.0
    for i in range(start, end):
        row = rows[start + rows[i]["order"]]
        below += row["weight"]
        if below > half - 1e-12:
            value = row["target"] / row["weight"]
            low = min(low, value)
            if below > half + 1e-12:
                break
    return low, value


@kernel
def _misfit_at_rho(rho: float, context: tuple[Rows, Likelihood]) -> float:
    """Evaluate the rows' levels, and leave each regime's best ln a in its first row."""
    rows, model = context
    misfit, pooled_loss, previous, start = 0.0, 0.0, 0.0, 0
    while start < len(rows):
        first = rows[start]
        end = start + first["regime_size"]
        product, square, jacobian = 0.0, 0.0, 1.0
        for i in range(start, end):
            row = rows[i]
            share, scale = carry_over(rho, row["gap"])
            target, weight = scale * (row["level"] - share * previous), scale * (1.0 - share)
            row["target"], row["weight"], previous = target, weight, row["level"]
            product += target * weight
            square += weight * weight
            jacobian *= scale
        low = high = first["fixed_log_a"]
        if np.isnan(low):
            low = high = product / square
            if model.laplace:
                low, high = _median_interval(rows, start, end)
        log_a, loss = 0.5 * (low + high), 0.0
        first["log_a"], first["log_a_low"], first["log_a_high"] = log_a, low, high
        for i in range(start, end):
            innovation = rows[i]["target"] - log_a * rows[i]["weight"]
            loss += abs(innovation) if model.laplace else innovation * innovation
        misfit -= np.log(jacobian)
        if not model.shared_sd:
            misfit += _misfit_of_loss(loss, end - start, model.laplace)
        pooled_loss += loss
        start = end
    if model.shared_sd:
        misfit += _misfit_of_loss(pooled_loss, len(rows), model.laplace)
    return misfit


_search_rho = minimiser(_misfit_at_rho)


@kernel
def best_rho(rows: Rows, model: Likelihood) -> tuple[float, float]:
    """Return the best rho for the rows' levels, and its misfit."""
    return _search_rho(RHO_NODES.copy(), _tolerance(model), (rows, model))


@kernel
def _misfit_at_b(log_b: float, context: tuple[Rows, Likelihood]) -> float:
    rows, model = context
    b = np.exp(log_b)
    for i in range(len(rows)):
        row = rows[i]
        survival = log_survival(model.form, b, log_b, row["ssb"], row["log_ssb"])
        row["level"] = row["log_rps"] - survival
    rows[0]["rho"] = best_rho(rows, model)[0] if model.joint_rho else 0.0
    return _misfit_at_rho(rows[0]["rho"], context)


_search_b = minimiser(_misfit_at_b)
_centre_b = tie_finder(_misfit_at_b)


@kernel
def best_b(rows: Rows, nodes: Floats, model: Likelihood) -> float:
    """Fit every b, and every a that is not fixed. Return the misfit; results are in the rows."""
    start = 0
    while start < len(rows):
        first = rows[start]
        end = len(rows) if model.shared_b else start + first["regime_size"]
        own_nodes, context = (
            nodes[first["first_node"] : first["end_node"]],
            (rows[start:end], model),
        )
        log_b, misfit = _search_b(own_nodes, _tolerance(model), context)
        log_b, low, high = _centre_b(own_nodes, log_b, misfit, context)
        _misfit_at_b(log_b, context)
        for i in range(start, end):
            rows[i]["log_b"], rows[i]["log_b_low"], rows[i]["log_b_high"] = log_b, low, high
        start = end
    return _misfit_at_rho(rows[0]["rho"], (rows, model))


@kernel
def _misfit_at_a(log_a: float, context: tuple[Rows, Floats, Likelihood]) -> float:
    rows, nodes, model = context
    for i in range(len(rows)):
        rows[i]["fixed_log_a"] = log_a
    return best_b(rows, nodes, model)


_search_a = minimiser(_misfit_at_a)
_centre_a = tie_finder(_misfit_at_a)


@kernel
def best_shared_a(
    rows: Rows, nodes: Floats, model: Likelihood, a_nodes: Floats
) -> tuple[float, float, float]:
    """Return the best ln a common to all regimes, and the ends of its tie."""
    context = (rows, nodes, model)
    log_a, misfit = _search_a(a_nodes, _tolerance(model), context)
    return _centre_a(a_nodes, log_a, misfit, context)
