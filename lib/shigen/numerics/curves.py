"""The stock-recruit curves, defined once for fitting and for projection."""

from enum import IntEnum
from typing import Any

import numpy as np

from shigen.numerics.compiled import formula


class Form(IntEnum):
    """A curve's shape. The lower-case name is its spelling in settings and results."""

    HOCKEY_STICK = 0
    BEVERTON_HOLT = 1
    RICKER = 2
    CONSTANT = HOCKEY_STICK  # with its break point far below any spawning biomass seen


@formula
def median_recruits(form: int, a: Any, b: Any, ssb: Any) -> Any:
    """Return the median recruitment, in the stock's unit of numbers.

    It is a min(SB, b) for the hockey stick, a SB / (1 + b SB) for Beverton-Holt, and
    a SB exp(−b SB) for Ricker.

    Parameters
    ----------
    a
        Recruits per tonne at the origin.
    b
        The hockey stick's break point in tonnes, and per tonne for the other curves.
    ssb
        Spawning biomass in tonnes. All three may be numbers or arrays that broadcast.

    Examples
    --------
    >>> median_recruits(Form.HOCKEY_STICK, 0.5, 100.0, np.array([40.0, 300.0])).tolist()
    [20.0, 50.0]
    >>> median_recruits(Form.BEVERTON_HOLT, 0.5, 0.01, 100.0)
    25.0
    """
    if form == Form.HOCKEY_STICK:
        return a * np.minimum(ssb, b)
    if form == Form.BEVERTON_HOLT:
        return a * ssb / (1.0 + b * ssb)
    return a * ssb * np.exp(-b * ssb)
