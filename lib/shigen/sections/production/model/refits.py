"""Refits that show how firmly the data determine the model."""

from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.statistics import quantile_error
from shigen.sections.production.model.schaefer import Fit, Observations
from shigen.sections.production.model.search import QUICK, THOROUGH, Model, search

CONFIDENCE = 0.9
_ENDS = np.array([1 - CONFIDENCE, 1 + CONFIDENCE]) / 2
_PROFILE_POINTS = 24
_BISECTIONS = 12


def bootstrap(
    optima: tuple[Fit, ...], model: Model, replicates: int, rng: np.random.Generator
) -> list[Fit | None]:
    """Refit to indices simulated around the best fit. A refit that fails is None.

    Each replicate draws its own σ² = SS/χ², which widens intervals as Student's t does. The
    fit's own σ would make them too narrow on a short series.
    """
    best = optima[0]
    data, freedom = best.data, best.data.count - model.parameters
    sigma = np.sqrt(best.ss / rng.chisquare(freedom, (replicates, 1)))
    errors = sigma * rng.standard_normal((replicates, len(data.index)))
    indices = data.index * np.exp(errors - best.residuals)
    return [
        search(Observations(data.catch, index), model, QUICK, optima, keep=1).best
        for index in indices
    ]


def interval(values: Floats) -> Floats:
    """Return the lower and upper ends of the central interval, down the first axis."""
    # These ranks give the stated coverage however few the replicates.
    return np.quantile(values, _ENDS, axis=0, method="weibull")


def interval_error(values: Floats) -> Floats:
    """Return the Monte Carlo error of each end, from the binomial spread of its rank."""
    return quantile_error(values, _ENDS)


@dataclass(frozen=True)
class Profile:
    """The best fit at each r, in order, and the SS under which a fit is not rejected."""

    fits: tuple[Fit, ...]
    threshold: float


def profile(best: Fit, model: Model) -> Profile:
    """Hold r at values across its range, and more closely where SS crosses the threshold."""
    from scipy.special import fdtri

    freedom = best.data.count - model.parameters
    threshold = best.ss * (1 + fdtri(1, freedom, CONFIDENCE) / freedom)
    fits = {best.curve.r: best}

    def accepts(r: float) -> bool:
        if r not in fits:
            nearest = fits[min(fits, key=lambda other: abs(np.log(other / r)))]
            if fit := search(best.data, model.holding(r), THOROUGH, (nearest,), keep=1).best:
                fits[r] = fit
        return r in fits and fits[r].ss <= threshold

    grid = sorted({*np.geomspace(*model.r_range, _PROFILE_POINTS).tolist(), best.curve.r})
    inside = [i for i, r in enumerate(grid) if accepts(r)]
    for inner, outer in ((inside[0], inside[0] - 1), (inside[-1], inside[-1] + 1)):
        if 0 <= outer < len(grid):
            accepted, rejected = grid[inner], grid[outer]
            for _ in range(_BISECTIONS):
                middle = (accepted + rejected) / 2
                accepted, rejected = (middle, rejected) if accepts(middle) else (accepted, middle)
            for r in np.linspace(best.curve.r, accepted, 7)[1:-1].tolist():
                accepts(r)
    return Profile(tuple(fits[r] for r in sorted(fits)), float(threshold))
