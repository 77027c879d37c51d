"""What a curve implies for a stock without fishing or recruitment variation."""

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.curves import Form, median_recruits


def unfished_ssb(form: Form, a: Floats, b: Floats, spr0: float) -> Floats:
    """Return SB0 in tonnes: 0 if the stock cannot replace itself.

    >>> unfished_ssb(Form.BEVERTON_HOLT, np.array([0.5, 0.01]), np.array(0.125), 10.0).tolist()
    [32.0, 0.0]
    """
    replacement = a * spr0
    if form == Form.HOCKEY_STICK:
        return np.where(replacement >= 1, replacement * b, 0.0)
    surplus = replacement - 1 if form == Form.BEVERTON_HOLT else np.log(replacement)
    return np.maximum(surplus, 0.0) / b


def steepness(form: Form, a: Floats, b: Floats, spr0: float) -> Floats:
    """Return the share of R0 that 20% of SB0 gives, or NaN if SB0 is 0.

    The hockey stick's is 1 - b / SB0 by convention, and is not comparable with the others.
    """
    ssb = unfished_ssb(form, a, b, spr0)
    ssb = np.where(ssb > 0, ssb, np.nan)
    if form == Form.HOCKEY_STICK:
        return 1 - b / ssb
    return median_recruits(form, a, b, 0.2 * ssb) * spr0 / ssb
