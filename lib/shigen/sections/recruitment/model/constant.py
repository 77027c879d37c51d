"""Recruitment that does not depend on the spawners, as rule 1B assumes."""

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.curves import Form
from shigen.sections.recruitment.model.types import Curve

BREAK_POINT_SHARE = 0.01


def constant_recruitment(recruits: Floats, lowest_ssb: float) -> Curve:
    """Return a hockey stick that is flat at the geometric mean of `recruits`.

    b = 0.01 × `lowest_ssb`, a = exp(mean of ln R) / b, and sd is that of ln R, dividing by n.

    Parameters
    ----------
    recruits
        Of the chosen years, in the stock's unit of numbers.
    lowest_ssb
        Of all stock-recruit pairs, chosen or not, in tonnes.

    Examples
    --------
    >>> curve = constant_recruitment(np.array([10.0, 1000.0]), lowest_ssb=5000)
    >>> round(curve.a.item(), 6), curve.b.item()
    (2.0, 50.0)
    """
    logs, b = np.log(recruits), np.array([BREAK_POINT_SHARE * lowest_ssb])
    return Curve(Form.CONSTANT, np.exp(logs.mean()) / b, b, np.array([logs.std()]), rho=0.0)
