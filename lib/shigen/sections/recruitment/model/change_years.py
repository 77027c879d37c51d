"""Other ways of cutting the same pairs into regimes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from shigen.numerics.arrays import Ints
from shigen.sections.recruitment.model.types import Pairs


def periods(pairs: Pairs) -> tuple[tuple[int, ...], Ints]:
    """Return the first year of each period but the first, and the regime of every period."""
    starts = np.flatnonzero(pairs.gaps == 0)
    return tuple(map(int, pairs.year[starts[1:]])), pairs.regime[starts]


def recut(pairs: Pairs, changes: Sequence[int], regimes: Ints) -> Pairs:
    """Return the pairs with a new period, of the next of ``regimes``, from each change year."""
    return replace(pairs, regime=regimes[np.searchsorted(changes, pairs.year, side="right")])


def nearby_windows(pairs: Pairs) -> list[tuple[int, ...]]:
    """Return years around each change: up to 3 either side, while that makes 125 sets or fewer."""
    changes, _ = periods(pairs)
    reach = next(reach for reach in (3, 2, 1, 0) if (2 * reach + 1) ** len(changes) <= 125)
    return [tuple(range(year - reach, year + reach + 1)) for year in changes]


def change_year_sets(pairs: Pairs, windows: Sequence[Sequence[int]]) -> Iterator[tuple[int, ...]]:
    """Yield the pairs' own change years, then every other ascending choice from the windows."""
    own, _ = periods(pairs)
    yield own
    for changes in product(*windows):
        if changes != own and all(earlier < later for earlier, later in pairwise(changes)):
            yield changes
