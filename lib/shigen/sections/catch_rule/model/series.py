"""Summaries of a yearly series in which a missing value is NaN."""

import numpy as np

from shigen.numerics.arrays import Floats


def known(values: Floats) -> Floats:
    """Return the values that are not missing."""
    return values[np.isfinite(values)]


def recent_mean(values: Floats, years: int) -> float:
    """Return the mean of the last `years`. Missing values are skipped, and not replaced.

    >>> recent_mean(np.array([9.0, 1.0, np.nan, 3.0]), 3)
    2.0
    """
    recent = known(values[-years:])
    return float(recent.mean()) if len(recent) else np.nan


def trailing_means(values: Floats, years: int) -> Floats:
    """Return `recent_mean` at each year, from the first full window on."""
    ends = range(1, len(values) + 1)
    return np.array([recent_mean(values[:end], years) if end >= years else np.nan for end in ends])


def annual_variation(index: Floats) -> float:
    """Return AAV, the mean of 2|I[y] − I[y−1]| / (I[y] + I[y−1]) over neighbouring years."""
    sums = index[1:] + index[:-1]
    usable = sums > 0
    changes = 2 * np.abs(np.diff(index))[usable] / sums[usable]
    return float(changes.mean()) if len(changes) else np.nan
