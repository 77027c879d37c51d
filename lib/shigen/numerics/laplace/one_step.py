"""One-step-ahead residuals, which are independent standard normals if the model is right."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import wrightomega

from shigen.numerics.arrays import Floats
from shigen.numerics.laplace.densities import HALF_LOG_TWO_PI
from shigen.numerics.laplace.fit import Fit
from shigen.numerics.refits import FitError


class Observation(NamedTuple):
    """The names of the data that hold an observation and its weight, and its place in both."""

    value: str
    weight: str
    place: int | tuple[int, ...]


def one_step_residuals(fit: Fit, observations: Sequence[Observation]) -> tuple[Floats, Floats]:
    """Return each observation's residual and prediction, given those before it.

    `observations` are in the order in which they become known. Any that are not listed are known
    from the start. With θ held, let D be the rise in L that observation w brings, and g = ∂L/∂w.
    The normal density of that height and slope gives

        residual e = sign(g) √W(g² exp(2D) / 2π),    prediction = w − e² / g,

    where W is Lambert's function (Thygesen et al. 2017). In a linear model these are the Kalman
    filter's. They are NaN where the earlier observations do not determine the states.
    """
    objective, mode, count = fit.model.objective, fit.mode, len(observations)
    places = [objective.data.position(seen.value, seen.place) for seen in observations]
    heights, slopes = np.full(count + 1, np.nan), np.full(count, np.nan)
    heights[count], data = fit.objective, mode.data
    with np.errstate(all="ignore"):
        for k in reversed(range(count)):  # each mode then starts from one with more data
            if np.isfinite(heights[k + 1]):
                slopes[k] = objective.by_data(mode)[places[k]]
            data = data.copy()
            data[objective.data.position(observations[k].weight, observations[k].place)] = 0
            try:
                mode = objective.mode(mode.theta, mode.u, data)
                heights[k] = mode.objective
            except FitError:
                continue
        log_sd_and_half_square = np.diff(heights) - HALF_LOG_TWO_PI
        squares = wrightomega(2 * (np.log(np.abs(slopes)) + log_sd_and_half_square))
        # e²/g = g s², which unlike the former has a value at g = 0.
        misses = slopes * np.exp(2 * log_sd_and_half_square - squares)
    return np.sign(slopes) * np.sqrt(squares), fit.mode.data[places] - misses
