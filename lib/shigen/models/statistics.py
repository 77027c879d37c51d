"""Statistics that several models report."""

import numpy as np

from shigen.models.arrays import Floats


def aicc(log_likelihood: float, parameters: int, observations: int) -> float:
    """Return AIC corrected for small samples; NaN if the observations are too few for it.

    >>> aicc(-10.0, parameters=2, observations=7)
    27.0
    """
    spare = observations - parameters - 1
    return 2 * parameters * observations / spare - 2 * log_likelihood if spare > 0 else np.nan


def autocorrelation(residuals: Floats) -> Floats:
    """Return the lag-1 autocorrelation about zero along the last axis; 0 if all are zero."""
    products = (residuals[..., 1:] * residuals[..., :-1]).sum(axis=-1)
    squares = (residuals**2).sum(axis=-1)
    return np.asarray(products / np.where(squares > 0, squares, 1.0))
