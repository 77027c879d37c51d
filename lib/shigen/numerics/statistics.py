"""Statistics that several models report."""

import numpy as np
from numpy.typing import ArrayLike

from shigen.numerics.arrays import Flags, Floats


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


def quantile_error(draws: Floats, levels: ArrayLike) -> Floats:
    """Return the Monte Carlo standard error of quantiles down the first axis, in the draws' unit.

    The rank of quantile p among n draws has the standard deviation s = sqrt(p (1 − p) / n), so
    the error is half the distance between the quantiles p − s and p + s.

    >>> quantile_error(np.linspace(0, 1, 100), [0.5]).round(3).tolist()
    [0.05]
    """
    p = np.asarray(levels, np.float64)
    spread = np.sqrt(p * (1 - p) / len(draws))
    below, above = (np.quantile(draws, (p + s).clip(0, 1), axis=0) for s in (-spread, spread))
    return np.asarray((above - below) / 2)


def rests_on_bound(draws: Floats, at_bound: Flags, ends: ArrayLike) -> tuple[bool, bool]:
    """Tell, of an interval's lower and upper end, whether a limit of the search has set it.

    It has if the draw nearest the end, and nine in ten of those beyond it, stopped at a limit.

    >>> draws = np.linspace(0, 1, 101).clip(max=0.8)
    >>> rests_on_bound(draws, draws == 0.8, np.quantile(draws, [0.1, 0.9]))
    (False, True)
    """

    def is_held(end: float, beyond: Flags) -> bool:
        nearest = np.nanargmin(np.abs(draws - end))
        return bool(at_bound[nearest] and at_bound[beyond].sum() >= 0.9 * beyond.sum())

    low, high = np.asarray(ends, np.float64)
    if not low <= high:
        return False, False
    return is_held(low, draws <= low), is_held(high, draws >= high)


def marginal_sd(sd: float, rho: float) -> float:
    """Return sd / sqrt(1 − ρ²), the spread of an AR(1) series whose innovations have `sd`."""
    return float(sd / np.sqrt(1 - rho**2))
