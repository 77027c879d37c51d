"""The compiled loop of an MSE manager's forecast: a weighted sum over possible recruitments.

It lives beside the formulas that it calls, so that an edit to them renews its cache.
"""

import numpy as np

from shigen.numerics.arrays import Floats, Ints
from shigen.numerics.biology import quick_caught_share
from shigen.numerics.compiled import kernel
from shigen.numerics.curves import Form, median_recruits
from shigen.numerics.forecast.kernels import SSB_FLOOR, rule_multiplier

TERMS = 8  # of the polynomial that stands for the share caught
# Rows of `known`. "First" and "second" are the recruits of last year and of this one.
FIRST_PARENTS, FIRST_OWN, SECOND_PARENTS, PARENTS_PER_FIRST, SECOND_OWN = range(5)
SSB, SSB_PER_FIRST, SSB_PER_SECOND, MASS_PER_FIRST, MASS_PER_SECOND = range(5, 10)
_CHUNK = 256
_HOCKEY_STICK, _BEVERTON_HOLT, _RICKER = map(int, Form)


@kernel
def add_forecasts(
    curve: tuple[int, float, float],
    known: Floats,
    mass: Floats,
    noise: Floats,
    rows: Ints,
    factors: Floats,
    weights: Floats,
    levels: tuple[float, float],
    f: Floats,
    m: Floats,
    baranov: bool,
    polynomials: Floats,
    catch: Floats,
    mean_ssb: Floats,
) -> None:
    """Add every node's catch and spawning biomass, times its weight, to the last two arrays.

    At node j, recruitment k is its median times ``noise[rows[j, k]] * factors[j, k]``. ``f`` is
    the F at age above the limit. ``polynomials`` give each age's share caught against effort, and
    the rows of ``mass`` are then the terms of the known fish's catch. Without them the shares
    are computed exactly, ten times slower, and its rows are those fish's weight by age.
    """
    first, second, effort = np.empty(_CHUNK), np.empty(_CHUNK), np.empty(_CHUNK)
    for start in range(0, catch.size, _CHUNK):
        own = slice(start, start + _CHUNK)
        taken, spawners, ssb = catch[own], mean_ssb[own], known[SSB][own]
        first_others, first_own = known[FIRST_PARENTS][own], known[FIRST_OWN][own]
        second_others, second_own = known[SECOND_PARENTS][own], known[SECOND_OWN][own]
        parents_per_first = known[PARENTS_PER_FIRST][own]
        per_first, per_second = known[SSB_PER_FIRST][own], known[SSB_PER_SECOND][own]
        mass_first, mass_second = known[MASS_PER_FIRST][own], known[MASS_PER_SECOND][own]
        for node in range(weights.size):
            weight = weights[node]
            for i in range(taken.size):
                first[i] = max(first_others[i], SSB_FLOOR)
            _spawn(curve, first_own, noise[rows[node, 0]][own], factors[node, 0], first)
            for i in range(taken.size):
                second[i] = max(second_others[i] + parents_per_first[i] * first[i], SSB_FLOOR)
            _spawn(curve, second_own, noise[rows[node, 1]][own], factors[node, 1], second)
            for i in range(taken.size):
                forecast = ssb[i] + per_first[i] * first[i] + per_second[i] * second[i]
                effort[i] = rule_multiplier(forecast, 1.0, levels[0], levels[1])
                spawners[i] += weight * forecast
                first[i] *= mass_first[i]
                second[i] *= mass_second[i]
            if polynomials.size:
                _add_smoothly(polynomials, mass, start, first, second, effort, weight, taken)
            else:
                _add_exactly(f, m, baranov, mass, start, first, second, effort, weight, taken)


@kernel
def _spawn(
    curve: tuple[int, float, float], own: Floats, noise: Floats, factor: float, fish: Floats
) -> None:
    """Turn ``fish`` from spawners into recruits, each of which adds ``own`` to those spawners."""
    form, a, b = curve
    if own[0] > 0:
        _add_own_spawning(form, a, b, own, noise, factor, fish)
    # With the form a constant, a loop has no branch and can be vectorised.
    if form == _HOCKEY_STICK:
        for i in range(own.size):
            fish[i] = median_recruits(_HOCKEY_STICK, a, b, fish[i]) * noise[i] * factor
    elif form == _BEVERTON_HOLT:
        for i in range(own.size):
            fish[i] = median_recruits(_BEVERTON_HOLT, a, b, fish[i]) * noise[i] * factor
    else:
        for i in range(own.size):
            fish[i] = median_recruits(_RICKER, a, b, fish[i]) * noise[i] * factor


@kernel
def _add_own_spawning(
    form: int, a: float, b: float, own: Floats, noise: Floats, factor: float, ssb: Floats
) -> None:
    """Solve S = ssb + own R(S) in place. `solve_ssb` is too slow to run at every node."""
    if form == _HOCKEY_STICK:
        for i in range(own.size):
            gain = a * own[i] * noise[i] * factor
            ssb[i] = min(ssb[i] / max(1 - gain, 0.0), ssb[i] + gain * b)
    elif form == _BEVERTON_HOLT:
        for i in range(own.size):
            middle = 1 - a * own[i] * noise[i] * factor - b * ssb[i]
            spread = abs(middle) + np.sqrt(middle**2 + 4 * b * ssb[i])
            ssb[i] = 2 * ssb[i] / spread if middle > 0 else spread / (2 * b)
    else:
        for i in range(own.size):
            # 1 - others / S - own R(S) / S is concave, so Newton's steps never overshoot.
            others = now = ssb[i]
            for _ in range(200):
                share = own[i] * noise[i] * factor * median_recruits(_RICKER, a, b, now) / now
                step = (others / now + share - 1) / (others / now**2 + b * share)
                now += step
                if step <= 1e-9 * now:
                    break
            ssb[i] = now


@kernel
def _add_smoothly(
    polynomials: Floats,
    older: Floats,
    start: int,
    first: Floats,
    second: Floats,
    effort: Floats,
    weight: float,
    catch: Floats,
) -> None:
    # An unsigned index cannot count from the end, which lets the loop be vectorised.
    for i in range(catch.size):
        total = 0.0
        for term in range(TERMS):
            young = polynomials[1, term] * first[i] + polynomials[0, term] * second[i]
            total = (total + older[term, np.uint64(start + i)] + young) * effort[i]
        catch[i] += weight * total


@kernel
def _add_exactly(
    f: Floats,
    m: Floats,
    baranov: bool,
    mass: Floats,
    start: int,
    first: Floats,
    second: Floats,
    effort: Floats,
    weight: float,
    catch: Floats,
) -> None:
    for age in range(f.size):
        surviving = np.exp(-m[age])
        for i in range(catch.size):
            young = second[i] if age == 0 else first[i] if age == 1 else 0.0
            fishing = effort[i] * f[age]
            share = quick_caught_share(baranov, fishing, m[age], np.exp(-fishing), surviving)
            catch[i] += weight * (mass[age, start + i] + young) * share
