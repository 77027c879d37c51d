"""Yield and spawning biomass per recruit, and the F reference points that follow from them.

A reference point is returned as a multiplier of the given F at age, or None if there is none.
"""

from collections.abc import Callable

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.biology import Biology

# Searches stop at this F on the most fished age. Even an age selected at 5% is then fished out.
HEAVIEST_F = 100.0
PLUS_GROUP_AGES = 19


def survivorship(biology: Biology, f: Floats) -> Floats:
    """Return the numbers at age that one recruit a year maintains.

    l[0] = 1 and l[a + 1] = l[a] exp(−F[a] − M[a]). A plus group is divided by 1 − exp(−F − M).

    Parameters
    ----------
    biology, f
        By age. F is per year, and weights are tonnes per unit of numbers.

    Examples
    --------
    >>> one = np.ones(2)
    >>> biology = Biology(one, one, maturity=np.array([0, 1]), natural_mortality=0 * one)
    >>> survivorship(biology, np.log([2, 2])).round(6).tolist()
    [1.0, 1.0]
    """
    z = f + biology.natural_mortality
    alive = np.exp(z - np.cumsum(z))
    if biology.plus_group:
        alive[-1] /= -np.expm1(-z[-1])
    return alive


def spawners_per_recruit(biology: Biology, f: Floats) -> float:
    """Return SPR = Σ l[a] w[a] m[a], in tonnes per unit of recruits.

    Parameters
    ----------
    biology, f
        By age. F is per year, and weights are tonnes per unit of numbers.

    Examples
    --------
    >>> one = np.ones(2)
    >>> biology = Biology(one, one, maturity=np.array([0, 1]), natural_mortality=0 * one)
    >>> round(spawners_per_recruit(biology, np.log([4, 2])), 6)
    0.5
    """
    return float(np.sum(survivorship(biology, f) * biology.weight * biology.maturity))


def yield_per_recruit(biology: Biology, f: Floats) -> float:
    """Return YPR = Σ l[a] w[a] u[a], in tonnes per unit of recruits. u is the share caught.

    Parameters
    ----------
    biology, f
        By age. F is per year, and weights are tonnes per unit of numbers.

    Examples
    --------
    >>> one = np.ones(2)
    >>> biology = Biology(one, one, maturity=np.array([0, 1]), natural_mortality=0 * one)
    >>> round(yield_per_recruit(biology, np.log([4, 2])), 6)  # every fish is caught in the end
    1.0
    """
    return float(np.sum(survivorship(biology, f) * biology.catch_weight * biology.caught(f)))


def spr_percent(biology: Biology, f: Floats) -> float:
    """Return SPR as a percentage of its value without fishing."""
    return 100 * spawners_per_recruit(biology, f) / spawners_per_recruit(biology, 0 * f)


def generation_time(biology: Biology) -> float:
    """Return the mean age of unfished spawners. A plus group lives on for 19 more ages."""
    extra = PLUS_GROUP_AGES if biology.plus_group else 0
    m = np.pad(biology.natural_mortality, (0, extra), mode="edge")
    spawners = np.exp(m - np.cumsum(m)) * np.pad(biology.maturity, (0, extra), constant_values=1)
    return float(np.average(biology.first_age + np.arange(m.size), weights=spawners))


def multiplier_grid(f: Floats, points: int) -> Floats:
    """Return 0, then multipliers that take the largest F from 0.01 to the heaviest."""
    return np.append(0.0, np.geomspace(0.01, HEAVIEST_F, points) / f.max())


def first_crossing(
    excess: Callable[[float], float], grid: Floats, tolerance: float = 1e-12
) -> float | None:
    """Return where ``excess`` first falls to zero, or None if it starts below or stays above."""
    from scipy.optimize import brentq

    below = next((i for i, x in enumerate(grid) if excess(x) < 0), None)
    if not below:
        return None
    return float(brentq(excess, grid[below - 1], grid[below], rtol=tolerance, xtol=1e-14))


def highest_point(
    value: Callable[[float], float], grid: Floats, tolerance: float = 1e-9
) -> float | None:
    """Return where ``value`` peaks, or None if it is as high at the end of the grid."""
    from scipy.optimize import minimize_scalar

    values = np.array([value(x) for x in grid])
    best = int(values.argmax())
    if values[-1] >= values[best] * (1 - 1e-6):
        return None
    low, high = grid[max(best - 1, 0)], grid[best + 1]
    found = minimize_scalar(
        lambda x: -value(x), bounds=(low, high), options={"xatol": tolerance * high}
    )
    return float(found.x if -found.fun >= values[best] else grid[best])


def f_at_spr(biology: Biology, f: Floats, spr: float) -> float | None:
    """Return the multiplier at which SPR is ``spr``. Fmed has SPR = 1 / median(R/S)."""
    if not f.any():
        return None
    grid = multiplier_grid(f, 5)
    return first_crossing(lambda x: spawners_per_recruit(biology, x * f) - spr, grid)


def f_at_spr_percent(biology: Biology, f: Floats, percent: float) -> float | None:
    """Return the multiplier at which %SPR is ``percent``."""
    return f_at_spr(biology, f, percent / 100 * spawners_per_recruit(biology, 0 * f))


def f_max(biology: Biology, f: Floats) -> float | None:
    """Return the multiplier at which YPR peaks."""
    return highest_point(lambda x: yield_per_recruit(biology, x * f), multiplier_grid(f, 80))


def f_tenth(biology: Biology, f: Floats) -> float | None:
    """Return F0.1: the multiplier at which the slope of YPR is a tenth of that at the origin."""
    step = 1e-5 / f.max()

    def slope(x: float) -> float:
        higher, lower = (yield_per_recruit(biology, (x + h) * f) for h in (step, -step))
        return (higher - lower) / (2 * step) if x > step else higher / (x + step)

    tenth = slope(0.0) / 10
    return first_crossing(lambda x: slope(x) - tenth, multiplier_grid(f, 80), 1e-8)


def f_ratio(biology: Biology, f: Floats, percent: float) -> float:
    """Return F relative to the F of the same selectivity whose %SPR is ``percent``.

    It is 0 if no multiple of ``f`` lowers %SPR that far, as in a year without fishing.
    """
    multiplier = f_at_spr_percent(biology, f, percent)
    return 1 / multiplier if multiplier else 0.0
