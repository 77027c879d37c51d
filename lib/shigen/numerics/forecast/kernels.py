"""The compiled loops. Replicates are independent, so no result depends on threads.

A weight has one column shared by all replicates, or a column for each.
"""

import numpy as np

from shigen.numerics.arrays import Floats, Ints
from shigen.numerics.biology import quick_caught_share
from shigen.numerics.compiled import formula, kernel
from shigen.numerics.curves import Form, median_recruits

SSB_FLOOR = 1e-4
LARGEST_CATCH_SHARE = 0.99
_CHUNK = 256  # replicates whose numbers at age stay in the first-level cache
_HOCKEY_STICK, _BEVERTON_HOLT = int(Form.HOCKEY_STICK), int(Form.BEVERTON_HOLT)


@kernel
def mass(numbers: Floats, weight: Floats, floor: float, total: Floats) -> None:
    """Write numbers times weight, summed over ages, to ``total``: at least ``floor``."""
    total[:] = 0.0
    for age in range(numbers.shape[0]):
        if weight.shape[1] > 1:
            for i in range(total.size):
                total[i] += numbers[age, i] * weight[age, i]
        elif weight[age, 0] != 0:
            _add_scaled(numbers[age], weight[age, 0], total, total.size)
    for i in range(total.size):
        total[i] = max(total[i], floor)


@formula
def rule_multiplier(ssb: float, beta: float, limit: float, ban: float) -> float:
    """Return F/Fmsy under the type-1 harvest control rule (漁獲管理規則).

    It is β (SB − ban) / (limit − ban), held between 0 and β.

    Parameters
    ----------
    ssb, limit, ban
        Spawning biomass, its limit and its ban level, all in tonnes.
    beta
        The share of Fmsy allowed at or above the limit.

    Examples
    --------
    >>> [rule_multiplier(ssb, 0.8, limit=500, ban=100) for ssb in (50, 300, 900)]
    [0.0, 0.4, 0.8]
    """
    return beta * min(max((ssb - ban) / (limit - ban), 0.0), 1.0)


@kernel
def apply_rule(ssb: Floats, beta: float, limit: float, ban: float, effort: Floats) -> None:
    """Write each replicate's F/Fmsy to ``effort``."""
    for i in range(ssb.size):
        effort[i] = rule_multiplier(ssb[i], beta, limit, ban)


@kernel
def fish(
    numbers: Floats,
    weight: Floats,
    f: Floats,
    m: Floats,
    surviving: Floats,
    baranov: bool,
    survival: Floats,
    plus_group: bool,
    usual: float,
    others: Ints,
    other_effort: Floats,
    other_escaping: Floats,
    catch: Floats,
    older: Floats,
) -> None:
    """Write a year's catch to ``catch``, and its survivors to their next age in ``older``.

    Most replicates have the ``usual`` effort and share one set of exponentials. The ``others``
    are then done again, with their own effort and exp(-F). ``m`` and ``surviving``, which is
    exp(-m), are those of the catch equation, and ``survival`` is exp(-M).
    """
    oldest, own_column = f.size - 1, int(weight.shape[1] > 1)
    last_survival = survival[oldest] if plus_group else 0.0
    catch[:], older[0] = 0.0, 0.0
    for age in range(f.size):
        escaping = np.exp(-usual * f[age])
        share = quick_caught_share(baranov, usual * f[age], m[age], escaping, surviving[age])
        _add_scaled(numbers[age], weight[age, 0] * share, catch, catch.size)
        if age < oldest:
            _scale(numbers[age], escaping * survival[age], older[age + 1], catch.size)
        else:
            _add_scaled(numbers[age], escaping * last_survival, older[age], catch.size)
    for i in others:
        catch[i] = 0.0
    for age in range(f.size):
        now, fishing, dying, alive = numbers[age], f[age], m[age], surviving[age]
        for k in range(others.size):
            i, escaping = others[k], other_escaping[age, k]
            share = quick_caught_share(baranov, other_effort[k] * fishing, dying, escaping, alive)
            catch[i] += now[i] * (weight[age, i * own_column] * share)
            if age < oldest:
                older[age + 1, i] = now[i] * (escaping * survival[age])
            else:
                older[age, i] += now[i] * (escaping * last_survival)


@kernel
def find_effort(
    numbers: Floats,
    weight: Floats,
    f: Floats,
    m: Floats,
    surviving: Floats,
    baranov: bool,
    wanted: Floats,
    effort: Floats,
) -> None:
    """Find the multiple of ``f`` that takes ``wanted``, or 99% of all that could be caught."""
    own_column = int(weight.shape[1] > 1)
    for i in range(effort.size):
        catchable = slope = 0.0
        for age in range(f.size):
            if f[age] > 0:
                mass = numbers[age, i] * weight[age, i * own_column]
                catchable += mass * quick_caught_share(baranov, 1e30, m[age], 0.0, surviving[age])
                slope += mass * f[age]
        goal = min(wanted[i], LARGEST_CATCH_SHARE * catchable)
        # Catch is concave in effort, so secant steps from below never overshoot.
        before = taken_before = 0.0
        now = goal / slope if goal > 0 else 0.0
        for _ in range(200):
            taken = 0.0
            for age in range(f.size):
                fishing = now * f[age]
                share = quick_caught_share(
                    baranov, fishing, m[age], np.exp(-fishing), surviving[age]
                )
                taken += numbers[age, i] * weight[age, i * own_column] * share
            if goal - taken <= 1e-10 * goal or taken <= taken_before:
                break
            step = (goal - taken) * (now - before) / (taken - taken_before)
            before, taken_before, now = now, taken, now + step
        effort[i] = now


@kernel
def solve_ssb(form: int, a: float, b: float, others: Floats, added: Floats, ssb: Floats) -> None:
    """Solve S = others + added * f(S), for recruits that spawn in the year they are born."""
    for i in range(ssb.size):
        low = high = others[i]
        short = over = -added[i] * median_recruits(form, a, b, low)
        while over < 0:
            low, short = high, over
            high = 2 * (high - over)
            over = high - others[i] - added[i] * median_recruits(form, a, b, high)
        for _ in range(100):  # the Illinois method
            if abs(over) <= 1e-12 * high:
                break
            trial = high - over * (high - low) / (over - short)
            miss = trial - others[i] - added[i] * median_recruits(form, a, b, trial)
            if miss * over < 0:
                low, short = high, over
            else:
                short /= 2
            high, over = trial, miss
        ssb[i] = high


@kernel
def settle(
    form: int,
    a: float,
    b: float,
    factors: Floats,
    survival: Floats,
    spawning_weight: Floats,
    plus_survival: float,
    first: int,
    last: int,
    start: Floats,
    start_ssb: Floats,
    end: Floats,
) -> None:
    """Take replicates ``first`` to ``last`` through a year of constant F per row of ``factors``.

    ``start_ssb`` has a row for each of the latest years, oldest first: one more than the
    recruitment age.
    """
    oldest, kept = start.shape[0] - 1, start_ssb.shape[0]
    # A cohort keeps its row until it reaches the oldest age. Moving numbers between the rows
    # of one array would stop the compiler from vectorising.
    cohorts, elders = np.empty((oldest, _CHUNK)), np.empty(_CHUNK)
    history = np.empty((kept, _CHUNK))
    for offset in range(first, last, _CHUNK):
        count = min(_CHUNK, last - offset)
        _scale(start[oldest, offset:], 1.0, elders, count)
        for age in range(oldest):
            _scale(start[age, offset:], 1.0, cohorts[age], count)
        for row in range(kept):
            _scale(start_ssb[row, offset:], 1.0, history[row], count)
        for year in range(1, factors.shape[0] + 1):
            ssb, parents = history[(year - 1) % kept], history[year % kept]
            freed = cohorts[-year % oldest]
            ageing, spawning = survival[oldest - 1], spawning_weight[oldest]
            for i in range(count):
                elders[i] = elders[i] * plus_survival + freed[i] * ageing
                ssb[i] = elders[i] * spawning
            for age in range(1, oldest):
                cohort = cohorts[(age - year) % oldest]
                _age(cohort, survival[age - 1], spawning_weight[age], ssb, count)
            _recruit(form, a, b, parents, factors[year - 1, offset:], freed, count)
            if spawning_weight[0] > 0:
                _add_scaled(freed, spawning_weight[0], ssb, count)
        _scale(elders, 1.0, end[oldest, offset:], count)
        for age in range(oldest):
            _scale(cohorts[(age - factors.shape[0]) % oldest], 1.0, end[age, offset:], count)


@formula
def _age(cohort: Floats, survival: float, spawning: float, ssb: Floats, count: int) -> None:
    for i in range(count):
        cohort[i] *= survival
        ssb[i] += cohort[i] * spawning


@formula
def _recruit(
    form: int, a: float, b: float, ssb: Floats, noise: Floats, recruits: Floats, count: int
) -> None:
    # With the form a constant, a loop has no branch and can be vectorised.
    if form == _HOCKEY_STICK:
        for i in range(count):
            recruits[i] = median_recruits(_HOCKEY_STICK, a, b, max(ssb[i], SSB_FLOOR)) * noise[i]
    elif form == _BEVERTON_HOLT:
        for i in range(count):
            recruits[i] = median_recruits(_BEVERTON_HOLT, a, b, max(ssb[i], SSB_FLOOR)) * noise[i]
    else:
        for i in range(count):
            recruits[i] = median_recruits(form, a, b, max(ssb[i], SSB_FLOOR)) * noise[i]


@formula
def _scale(source: Floats, factor: float, destination: Floats, count: int) -> None:
    for i in range(count):
        destination[i] = source[i] * factor


@formula
def _add_scaled(source: Floats, factor: float, destination: Floats, count: int) -> None:
    for i in range(count):
        destination[i] += source[i] * factor
