"""The status that several models give together."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from shigen.numerics.arrays import Floats

REGION = float(np.sqrt(-2 * np.log(0.1)))  # the root of the 90% point of χ² with 2 degrees


def region(mean: Floats, covariance: Floats, points: int = 90) -> Floats:
    """Return the outline, [point, 2], of the 90% region of two ratios with normal logarithms."""
    values, vectors = np.linalg.eigh(covariance)
    angles = np.linspace(0, 2 * np.pi, points + 1)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.exp(mean + REGION * circle @ (vectors * np.sqrt(values.clip(min=0))) @ vectors.T)


def side(logs: Floats, errors: Floats) -> int:
    """Return 1 if every model's 90% region lies above 1 on this axis, −1 if below, or else 0.

    >>> side(np.log([1.5, 1.4]), np.array([0.1, 0.1])), side(np.log([1.5]), np.array([0.2]))
    (1, 0)
    """
    return int((logs > REGION * errors).all()) - int((logs < -REGION * errors).all())


def pooled(logs: Floats, errors: Floats, levels: Sequence[float] = (0.5, 0.05, 0.95)) -> Floats:
    """Return quantiles of an equal mixture of lognormals: what endless pooled draws would give."""
    errors = np.maximum(errors, 1e-12)
    ends = (logs - 9 * errors).min() - 1e-9, (logs + 9 * errors).max() + 1e-9

    def excess(x: float, level: float) -> float:
        return float(ndtr((x - logs) / errors).mean() - level)

    return np.exp([brentq(excess, *ends, args=(level,)) for level in levels])
