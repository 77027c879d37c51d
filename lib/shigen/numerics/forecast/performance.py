"""Measures of a rule over a period. Each is one value per replicate, to be averaged afterwards.

Arrays are years by replicates. A measure is NaN in a replicate where it is undefined.
"""

from collections.abc import Sequence

import numpy as np

from shigen.numerics.arrays import Floats, Ints

_NEARLY = 0.99  # of the lower threshold on the target, which still counts
_RANKS = {(1, 0): 1.0, (2, 0): 1.5, (1, 1): 2.0, (1, 2): 2.5, (2, 1): 2.5, (2, 2): 3.0}


def level_measures(values: Floats) -> dict[str, Floats]:
    """Return the mean, median, minimum, maximum and CV (with divisor n - 1)."""
    mean = values.mean(axis=0)
    variance = _ratio(((values - mean) ** 2).sum(axis=0), np.full(mean.size, len(values) - 1.0))
    return {
        "mean": mean,
        "median": _median(values),
        "minimum": values.min(axis=0),
        "maximum": values.max(axis=0),
        "cv": _ratio(np.sqrt(variance), mean),
    }


def change_measures(values: Floats) -> dict[str, Floats]:
    """Return the measures of relative change between years. A change from zero is dropped.

    >>> found = change_measures(np.array([[100.0], [150.0], [60.0], [0.0], [10.0]]))
    >>> [round(found[name].item(), 2) for name in ("aav", "mean_decline", "halving")]
    [0.7, -0.8, 1.0]
    """
    if len(values) < 2:
        return {}
    change = _ratio(np.diff(values, axis=0), values[:-1])
    size, counted = np.abs(change), np.count_nonzero(values[:-1] > 0, axis=0)
    declines = np.fmin(change, 0.0)
    return {
        "aav": _ratio(np.fmax(size, 0.0).sum(axis=0), counted),
        "median_change": _median(size),
        "mean_decline": _ratio(declines.sum(axis=0), np.count_nonzero(change <= 0, axis=0)),
        "largest_decline": np.where(counted > 0, declines.min(axis=0), np.nan),
        "halving": (values[1:] < values[:-1] / 2).any(axis=0).astype(float),
    }


def ever_below(values: Floats, level: float) -> Floats:
    """Return 1 for each replicate that is below ``level`` in any year."""
    return (values.min(axis=0) < level).astype(float)


def average(measure: Floats) -> tuple[float, float]:
    """Return a measure's mean over the replicates that have it, and its Monte Carlo error."""
    defined = measure[~np.isnan(measure)]
    if defined.size < 2:
        return float(defined[0]) if defined.size else np.nan, np.nan
    return float(defined.mean()), float(defined.std(ddof=1) / np.sqrt(defined.size))


def rank(chance: float, risk: float, chances: Sequence[float], risks: Sequence[float]) -> float:
    """Rank a rule from 0 to 3, given two ascending thresholds on each of its scores.

    >>> [rank(p, r, (0.5, 0.6), (0.1, 0.2)) for p, r in [(0.4, 0), (0.497, 0.2), (0.6, 0.1)]]
    [0.0, 2.0, 3.0]
    """
    on_target = 2 if chance >= chances[1] else int(chance >= _NEARLY * chances[0])
    on_risk = 2 if risk <= risks[0] else int(risk <= risks[1])
    return _RANKS.get((on_target, on_risk), 0.0)


def _ratio(above: Floats, below: Floats | Ints) -> Floats:
    return np.asarray(above / np.where(below > 0, below, np.nan))


def _median(values: Floats) -> Floats:
    """Do what `np.nanmedian` does, several times faster."""
    rows = list(values)
    for last in range(1, len(rows)):  # an insertion sort of all replicates at once, NaN last
        for n in range(last, 0, -1):
            rows[n - 1], rows[n] = np.fmin(rows[n - 1], rows[n]), np.maximum(rows[n - 1], rows[n])
    ordered = np.array(rows)
    count, each = np.count_nonzero(values == values, axis=0), np.arange(values.shape[1])
    return np.asarray(ordered[(count - 1) // 2, each] + ordered[count // 2, each]) / 2
