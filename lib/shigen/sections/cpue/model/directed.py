"""Picks the operations that were directed at the species (Biseau 1998)."""

import numpy as np

from shigen.numerics.arrays import Flags, Floats, Ints

_TIED = 1e-12


def directed_rows(
    years: Ints, catch: Floats, other: Floats, level: float
) -> tuple[Flags, dict[int, float]]:
    """Return the rows kept, and each year's threshold of the share C / (C + other species).

    A year's rows are taken by falling share until they hold `level` of its catch. Ties are kept.

    >>> catch, other = np.array([6.0, 3.0, 1.0]), np.array([0.0, 3.0, 9.0])
    >>> directed_rows(np.zeros(3, int), catch, other, 0.9)
    (array([ True,  True, False]), {0: 0.5})
    """
    kept, thresholds = np.zeros(len(catch), dtype=bool), {}
    for year in np.unique(years[catch > 0]):
        own = np.flatnonzero((years == year) & (catch > 0))
        share = catch[own] / (catch[own] + other[own])
        order = np.argsort(-share, kind="stable")
        running = np.cumsum(catch[own][order])
        last = np.argmax(running / running[-1] >= level - _TIED)
        thresholds[int(year)] = float(share[order[last]])
        kept[own] = share >= share[order[last]] - _TIED
    return kept, thresholds
