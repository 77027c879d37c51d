"""Compiled back-calculation of cohorts, by Pope's approximation and by Baranov's equation.

A plus group is a *pool*: its fish, and those of any older age, are the survivors of a *group*
of last year's ages. With the same oldest age in both years that is the usual two ages. The same
rule covers a plus group that becomes younger or older.
"""

import math

from shigen.numerics.arrays import Floats, Ints
from shigen.numerics.compiled import formula, kernel

_MAX_PASSES = 100
_NEAR = 0.01
_LAST_STEP = 1e-8  # Newton's error is the square of this


@formula
def _first_of_group(oldest: Ints, year: int, plus_group: bool) -> int:
    return min(oldest[year], oldest[year + 1]) - 1 if plus_group else oldest[year]


@formula
def _pool(numbers: Floats, first: int, oldest: int) -> float:
    pool = 0.0
    for age in range(first + 1, oldest + 1):
        pool += numbers[age]
    return pool


@kernel
def pope(
    numbers: Floats,
    f: Floats,
    catch: Floats,
    floored: Floats,
    before: Floats,
    after: Floats,
    oldest: Ints,
    last: int,
    plus_group: bool,
    ratio: float,
) -> None:
    """Fill the years before `last` by Pope's approximation, with Hiramatsu's plus group.

        N[a, y] = N[a + 1, y + 1] exp(M) + C[a, y] exp(p M)
        F[a, y] = −log(1 − C[a, y] exp(p M) / N[a, y])

    The ages that feed the plus group share its survivors in proportion to their catches.

    Parameters
    ----------
    numbers, f
        [run, year, age], filled in place. Year `last` must hold its values. Numbers are in the
        catch's unit, and F is per year.
    catch, floored
        [year, age]: the catch in numbers, and the same with its zeros raised a little.
    before, after
        [year, age]: exp(p M) and exp((1 - p) M), where the catch is taken at p through the year.
    oldest, plus_group, ratio
        Each year's oldest age, whether it holds all older fish, and its F over the next age's.

    Examples
    --------
    >>> import numpy as np
    >>> numbers, f, catch = np.full((1, 2, 3), 100.0), np.zeros((1, 2, 3)), np.full((2, 3), 25.0)
    >>> pope(numbers, f, catch, catch, *np.ones((2, 2, 3)), np.array([2, 2]), 1, True, 1.0)
    >>> numbers[0, 0].round(6).tolist()  # with no natural deaths
    [125.0, 75.0, 75.0]
    """
    for i in range(numbers.shape[0]):
        for y in range(last - 1, -1, -1):
            top, first = oldest[y], _first_of_group(oldest, y, plus_group)
            pool = _pool(numbers[i, y + 1], first, oldest[y + 1])
            shared = floored[y, top] / ratio
            for a in range(first, top):
                shared += floored[y, a]
            for a in range(top):
                left = numbers[i, y + 1, a + 1] if a < first else pool * floored[y, a] / shared
                left *= after[y, a]
                numbers[i, y, a] = (left + catch[y, a]) * before[y, a]
                f[i, y, a] = math.log1p(catch[y, a] / left)
            f[i, y, top] = ratio * f[i, y, top - 1]
            if plus_group:
                left = pool * floored[y, top] / ratio / shared * after[y, top]
                numbers[i, y, top] = (left + catch[y, top]) * before[y, top]
            else:
                left = numbers[i, y + 1, top] * after[y, top - 1]
                caught = -math.expm1(-ratio * math.log1p(floored[y, top - 1] / left))
                numbers[i, y, top] = floored[y, top] * before[y, top] / caught


@kernel
def _common_f(
    survivors: float, catch: Floats, m: Floats, first: int, last: int, ratio: float, f: float
) -> float:
    """Solve for the F at which ages `first` to `last` (at `ratio` times F) leave `survivors`.

    It starts from `f`, or from Pope's approximation if that is 0.
    """
    if not f > 0:
        caught = catch[first] + catch[last] / ratio if last > first else catch[first]
        f = math.log1p(caught * math.exp(-m[first] / 2) / survivors)
    for _ in range(_MAX_PASSES):
        left = slope = 0.0
        for a in range(first, last + 1):
            fa = f * ratio if a == last else f
            z = fa + m[a]
            grown = math.expm1(z)
            term = catch[a] * z / (fa * grown)
            left += term
            slope += term * (1 - fa / z + fa + fa / grown)
        # Newton's step on 1 / survivors, which is convex in F; it cannot make F negative.
        step = (left / survivors - 1) * left / slope
        f *= 1 + min(step, 1.0)
        if abs(step) < _LAST_STEP:
            return f
    return math.nan


@kernel
def _start(numbers: Floats, f: Floats, run: int, year: int, age: int) -> float:
    """Return the last run's F if it left nearly as many fish, as a search's runs do, or else 0."""
    left, before = numbers[run, year + 1, age + 1], numbers[run - 1, year + 1, age + 1]
    return f[run - 1, year, age] if run > 0 and abs(left - before) < _NEAR * left else 0.0


@formula
def _baranov_numbers(catch: float, f: float, m: float) -> float:
    return catch * (f + m) / (-f * math.expm1(-f - m))


@kernel
def baranov(
    numbers: Floats,
    f: Floats,
    catch: Floats,
    floored: Floats,
    m: Floats,
    oldest: Ints,
    last: int,
    plus_group: bool,
    ratio: float,
) -> None:
    """Fill the years before `last`, solving Baranov's catch equation to machine precision.

        C[a, y] = F / (F + M) (exp(F + M) − 1) N[a + 1, y + 1]
        N[a, y] = N[a + 1, y + 1] exp(F + M)

    Parameters
    ----------
    numbers, f
        [run, year, age], filled in place. Year `last` must hold its values. Numbers are in the
        catch's unit, and F is per year.
    catch, floored
        [year, age]: the catch in numbers, and the same with its zeros raised a little.
    m
        [year, age]: natural mortality, per year.
    oldest, plus_group, ratio
        Each year's oldest age, whether it holds all older fish, and its F over the next age's.

    Examples
    --------
    >>> import numpy as np
    >>> numbers, f, catch = np.full((1, 2, 3), 100.0), np.zeros((1, 2, 3)), np.full((2, 3), 25.0)
    >>> baranov(numbers, f, catch, catch, np.zeros((2, 3)), np.array([2, 2]), 1, True, 1.0)
    >>> numbers[0, 0].round(6).tolist()  # with no natural deaths
    [125.0, 75.0, 75.0]
    """
    for i in range(numbers.shape[0]):
        for y in range(last - 1, -1, -1):
            top, first = oldest[y], _first_of_group(oldest, y, plus_group)
            for a in range(first):
                left, start = numbers[i, y + 1, a + 1], _start(numbers, f, i, y, a)
                fished = catch[y, a] > 0
                f[i, y, a] = _common_f(left, catch[y], m[y], a, a, 1.0, start) if fished else 0.0
                numbers[i, y, a] = left * math.exp(f[i, y, a] + m[y, a])
            if plus_group:
                pool = _pool(numbers[i, y + 1], first, oldest[y + 1])
                start = _start(numbers, f, i, y, first)
                common = _common_f(pool, floored[y], m[y], first, top, ratio, start)
            else:
                left, start = numbers[i, y + 1, top], _start(numbers, f, i, y, top - 1)
                common = _common_f(left, floored[y], m[y], top - 1, top - 1, 1.0, start)
            for a in range(first, top + 1):
                f[i, y, a] = common * ratio if a == top else common
                numbers[i, y, a] = _baranov_numbers(floored[y, a], f[i, y, a], m[y, a])
