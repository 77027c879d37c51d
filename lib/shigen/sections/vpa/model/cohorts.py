"""Reconstruct numbers and F at age from F in the last year."""

import numpy as np

from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.sections.vpa.model import backward
from shigen.sections.vpa.model.fishery import Cohorts, Fishery, GivenRecruitsError

# Stands in for a catch of 0 where the oldest ages are shared out in proportion to catches.
CATCH_FLOOR = 0.001


def back_calculate(fishery: Fishery, terminal_f: Floats) -> Cohorts:
    """Follow each cohort back from `terminal_f` [candidate, age], in the years with a catch."""
    last, ages = fishery.last, slice(fishery.last_oldest + 1)
    catch, m = fishery.catch, fishery.natural_mortality
    numbers = np.zeros((len(terminal_f), *catch.shape))
    f = np.zeros_like(numbers)
    f[:, last, ages] = terminal_f[:, ages]
    floored = np.maximum(catch, np.min(catch, where=catch > 0, initial=CATCH_FLOOR))
    share = fishery.caught(f[:, last, ages], (last, ages))
    numbers[:, last, ages] = floored[last, ages] / np.maximum(share, np.finfo(float).tiny)

    shape = (fishery.oldest, last, fishery.plus_group, float(fishery.oldest_f_ratio))
    if fishery.baranov:
        backward.baranov(numbers, f, catch, floored, m, *shape)
    else:
        before, after = np.exp(fishery.catch_timing * m), np.exp((1 - fishery.catch_timing) * m)
        backward.pope(numbers, f, catch, floored, before, after, *shape)
    for age in range(fishery.oldest.min() + 1, fishery.n_ages):
        absent = fishery.oldest < age
        f[:, absent, age] = f[:, absent, age - 1]
    return Cohorts(numbers, f)


def given_cohorts(fishery: Fishery) -> Cohorts:
    """Carry the given recruitments forward under their catches. Other cells are NaN."""
    numbers, f = np.full((2, *fishery.catch.shape), np.nan)
    for born in np.flatnonzero(np.isfinite(fishery.given_recruits[: fishery.last + 1])):
        alive = fishery.given_recruits[born]
        for age, year in enumerate(range(born, fishery.last + 1)):
            m = fishery.natural_mortality[year, age]
            numbers[year, age] = alive
            f[year, age] = _f_that_takes(fishery, (year, age), fishery.catch[year, age] / alive)
            alive *= np.exp(-f[year, age] - m)
    return Cohorts(numbers, f)


def reconstruct(fishery: Fishery, terminal_f: Floats, given: Cohorts) -> Cohorts:
    """Back-calculate, put in the `given_cohorts`, and step into the extra year if there is one."""
    cohorts = back_calculate(fishery, terminal_f)
    cells = np.isfinite(given.numbers)
    if cells.any():
        cohorts.numbers[:, cells] = given.numbers[cells]
        cohorts.f[:, cells] = given.f[cells]
    if fishery.extra_year:
        cohorts.numbers[:, -1] = next_numbers(fishery, cohorts)
    return cohorts


def next_numbers(fishery: Fishery, cohorts: Cohorts) -> Floats:
    """Return numbers [..., age] on the first day of the extra year."""
    last, oldest = fishery.last, fishery.last_oldest
    z = cohorts.f[..., last, :] + fishery.natural_mortality[last]
    survivors = cohorts.numbers[..., last, :] * np.exp(-z)
    numbers = np.zeros_like(survivors)
    numbers[..., 0] = fishery.given_recruits[-1]
    numbers[..., 1 : oldest + 1] = survivors[..., :oldest]
    if fishery.plus_group:
        numbers[..., oldest] += survivors[..., oldest]
    return numbers


def _f_that_takes(fishery: Fishery, cell: tuple[int, int], share: float) -> float:
    from scipy.optimize import brentq

    def excess(f: float) -> float:
        return float(fishery.caught(np.array(f), cell)) - share

    highest = 30.0
    if not excess(highest) > 0:
        raise GivenRecruitsError(
            msg("a given recruitment is too small for the catches taken from its cohort")
        )
    return float(brentq(excess, 0, highest, xtol=1e-15))
