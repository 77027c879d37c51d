"""Where b may lie, and the points from which the global searches start."""

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.curves import Form
from shigen.sections.recruitment.model.types import Model

BESIDE_KINK = 1e-5


def b_limits(form: Form, ssb: Floats) -> tuple[float, float]:
    """Return b's range: the observed biomass, or so wide that the curve stops changing."""
    if form == Form.HOCKEY_STICK:
        return ssb.min(), ssb.max()
    if form == Form.BEVERTON_HOLT:
        return 1e-4 / ssb.max(), 1e3 / ssb.min()
    return 1e-4 / ssb.max(), 1e2 / ssb.max()


def log_b_nodes(model: Model, ssb: Floats) -> Floats:
    """Return ascending values of ln b that bracket every local optimum.

    The hockey stick's loss has a kink at each observed biomass and is convex between two. A node
    on each kink and one close on either side show which stretches dip, however briefly.
    """
    low, high = np.log(b_limits(model.form, ssb))
    absolute = model.method == "least_absolute"
    nodes = [_spaced(low, high, 0.5)]
    if model.form == Form.HOCKEY_STICK:
        kinks = np.log(ssb)
        nodes += [kinks - BESIDE_KINK, kinks, kinks + BESIDE_KINK]
        nodes += [_spaced(low, high, 0.15)] * absolute
    elif absolute:  # many shallow dips, wherever the curve bends within the data
        bend = ssb.min() if model.form == Form.BEVERTON_HOLT else ssb.max()
        nodes += [_spaced(np.log(0.1 / ssb.max()), np.log(10 / bend), 0.05)]
    return _distinct(np.clip(np.concatenate(nodes), low, high))


def log_a_nodes(model: Model, own: Floats, extremes: Floats, log_rps: Floats) -> Floats:
    """Return ascending values of a shared ln a to search from.

    The optimum lies within the ``extremes`` that regimes choose at the limits of b, and nearly
    always near their ``own`` optima. Absolute deviations have narrower dips, which for the hockey
    stick lie where its slope passes through a pair.
    """
    absolute = model.method == "least_absolute"
    near = np.linspace(own.min() - 0.3, own.max() + 0.3, 100 if absolute else 40)
    wide = extremes.min() - 0.5 + np.geomspace(0.5, np.ptp(extremes) + 0.5, 40 if absolute else 12)
    kinks = [log_rps] * (absolute and model.form == Form.HOCKEY_STICK)
    return _distinct(np.concatenate([near, wide, *kinks]))


def bounds_reached(form: Form, low: float, high: float, ssb: Floats) -> tuple[bool, bool]:
    """Say whether equally good values of b reach (no density dependence, no stock dependence)."""
    if form == Form.HOCKEY_STICK:
        return high > 0.99 * ssb.max(), low < 1.01 * ssb.min()
    steepest = min(10 / ssb.min(), 0.99 * b_limits(form, ssb)[1])
    return low < 0.1 / ssb.max(), high > steepest


def _spaced(low: float, high: float, spacing: float) -> Floats:
    return np.linspace(low, high, int((high - low) / spacing) + 2)


def _distinct(nodes: Floats) -> Floats:
    """Sort nodes, less those so close that rounding would decide which is lower."""
    ordered = np.sort(nodes)
    return ordered[np.diff(ordered, prepend=-np.inf) > 1e-9]
