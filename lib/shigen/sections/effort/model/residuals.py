"""One-step-ahead residuals of the daily models, and their autocorrelation."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from shigen.numerics.arrays import Floats, Ints
from shigen.sections.effort.model import terms
from shigen.sections.effort.model.days import Design
from shigen.sections.effort.model.families import Gamma
from shigen.sections.effort.model.latent import Latent

_GRID = np.linspace(-6, 6, 401)
_PRIOR = special.softmax(-(_GRID**2) / 2)
_TAIL = 1e-12


def forecast_residuals(
    design: Design, estimates: Mapping[str, float], rng: np.random.Generator
) -> Floats:
    """Return each day's normal quantile in its forecast from the days before; NaN if unobserved.

    They are independent N(0, 1) under the right model, which residuals from a smoothed path are
    not. The latent state is filtered as a normal, its moments updated by quadrature. `rng` breaks
    the ties of counts.
    """
    family, latent = design.family, Latent.of(estimates)
    if isinstance(family, Gamma):
        family = replace(family, shape=estimates[terms.SHAPE])
    offset, tie_shares = design.predictor(estimates), rng.random(design.days.size)
    advance = np.array([[latent.rho1, latent.rho2], [1, 0]])
    mean = np.zeros(2)
    covariance = latent.variance * np.array([[1, latent.lag_one], [latent.lag_one, 1]])
    chances = np.full(design.n_days, np.nan)
    observation_on = {day: index for index, day in enumerate(design.days.tolist())}
    for day in range(design.n_days):
        mean, covariance = advance @ mean, advance @ covariance @ advance.T
        covariance[0, 0] += latent.sigma**2
        if (index := observation_on.get(day)) is None:
            continue
        today, sd = family.one(index), np.sqrt(covariance[0, 0])
        eta = offset[index] + mean[0] + sd * _GRID
        chances[day] = _PRIOR @ today.chance_below(eta, tie_shares[index])
        if sd > 0:
            posterior = special.softmax(today.log_density(eta) - _GRID**2 / 2)
            shift, gain = posterior @ _GRID, covariance[0] / sd
            mean = mean + gain * shift
            covariance -= np.outer(gain, gain) * (1 - posterior @ (_GRID - shift) ** 2)
    return special.ndtri(np.clip(chances, _TAIL, 1 - _TAIL))


@dataclass(frozen=True)
class Correlogram:
    """Correlations at lags of 1, 2, … calendar days, and the pairs of days behind each."""

    correlation: Floats
    pairs: Ints

    @property
    def bound(self) -> Floats:
        """What 95% of the correlations of independent residuals stay within."""
        return special.ndtri(0.975) / np.sqrt(np.maximum(self.pairs, 1))

    def p_value(self, fitted: int) -> float:
        """Test all lags at once (Box–Pierce), after `fitted` autoregressive parameters."""
        statistic = np.nansum(self.pairs * self.correlation**2)
        return float(special.chdtrc(np.count_nonzero(self.pairs) - fitted, statistic))


def correlogram(residuals: Floats, lags: int) -> Correlogram:
    """Return the mean of z[t] z[t − k] for k = 1 … `lags` days, over the pairs that exist.

    z is the residuals scaled to mean 0 and variance 1. A day without one is NaN.
    """
    scaled = (residuals - np.nanmean(residuals)) / np.nanstd(residuals)
    products = [scaled[lag:] * scaled[:-lag] for lag in range(1, lags + 1)]
    pairs = np.array([np.isfinite(product).sum() for product in products])
    sums = np.array([np.nansum(product) for product in products])
    return Correlogram(sums / np.where(pairs > 0, pairs, np.nan), pairs)
