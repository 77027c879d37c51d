"""Whether residuals are distributed, and independent, as a fit assumes."""

from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats, Ints
from shigen.sections.recruitment.model.types import Method


@dataclass(frozen=True)
class Distribution:
    """Tests of standardised errors. The arrays have one value per error."""

    shapiro_p: float  # against any normal distribution
    kolmogorov_p: float  # against the method's own distribution, of variance 1
    probability: Floats  # cumulative, under that distribution
    expected_probability: Floats  # what the error's rank would give


@dataclass(frozen=True)
class Correlogram:
    lag: Ints
    correlation: Floats
    limit: Floats  # independent errors stay within plus or minus this 95% of the time
    ljung_box_p: Floats  # of all lags up to this one; NaN without a degree of freedom


def distribution(errors: Floats, method: Method) -> Distribution:
    """Compare errors of unit mean square with the normal, or for least absolute the Laplace."""
    from scipy import stats

    assumed = stats.norm()
    if method == "least_absolute":
        assumed = stats.laplace(scale=np.mean(np.abs(errors)))
    return Distribution(
        shapiro_p=float(stats.shapiro(errors).pvalue),
        kolmogorov_p=float(stats.kstest(errors, assumed.cdf).pvalue),
        probability=assumed.cdf(errors),
        expected_probability=(stats.rankdata(errors, method="ordinal") - 0.5) / len(errors),
    )


def correlogram(errors: Floats, years: Ints, estimated: int = 0) -> Correlogram:
    """Correlate errors that are truly a lag apart, so that a gap joins no years.

    ``estimated`` is the number of autocorrelation parameters already fitted to them.
    """
    from scipy.special import chdtrc, ndtri

    n = len(errors)
    series, present = np.zeros((2, years[-1] - years[0] + 1))
    series[years - years[0]], present[years - years[0]] = errors - errors.mean(), 1.0
    lags = np.arange(1, min(int(10 * np.log10(n)), n - 1) + 1)
    couples = np.array([present[lag:] @ present[:-lag] for lag in lags])
    lags, couples = lags[couples > 0], couples[couples > 0]
    correlation = np.array([series[lag:] @ series[:-lag] for lag in lags]) / (series @ series)
    statistic = n * (n + 2) * np.cumsum(correlation**2 / couples)
    freedom = np.arange(1, len(lags) + 1) - estimated
    p = np.where(freedom > 0, chdtrc(np.maximum(freedom, 1), statistic), np.nan)
    return Correlogram(lags, correlation, np.full(len(lags), ndtri(0.975) / np.sqrt(n)), p)


def trend(errors: Floats, years: Ints) -> Floats:
    """Return a smoothing spline through the errors, averaging over about a quarter of the years."""
    from scipy.interpolate import make_smoothing_spline

    bandwidth = max(np.ptp(years) / 16, 1.5)
    elapsed = (years - years[0]).astype(float)
    return make_smoothing_spline(elapsed, errors, lam=bandwidth**4)(elapsed)
