"""Where b may lie, and the points from which its global search starts."""

import numpy as np

from shigen.models.arrays import Floats
from shigen.models.curves import Form
from shigen.models.recruitment.types import Model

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
    spacing = 0.7 if model.method == "least_squares" else 0.15
    even = np.linspace(low, high, int((high - low) / spacing) + 2)
    if model.form != Form.HOCKEY_STICK:
        return even
    kinks = np.log(ssb)
    nodes = np.concatenate([even, kinks - BESIDE_KINK, kinks, kinks + BESIDE_KINK])
    return np.unique(np.clip(nodes, low, high))


def bounds_reached(form: Form, low: float, high: float, ssb: Floats) -> tuple[bool, bool]:
    """Say whether equally good values of b reach (no density dependence, no stock dependence)."""
    if form == Form.HOCKEY_STICK:
        return high > 0.99 * ssb.max(), low < 1.01 * ssb.min()
    steepest = min(10 / ssb.min(), 0.99 * b_limits(form, ssb)[1])
    return low < 0.1 / ssb.max(), high > steepest
