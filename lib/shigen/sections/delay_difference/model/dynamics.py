"""The recursion, and sums over its cohorts. Each `_back` kernel reverses one for the gradient."""

from typing import NamedTuple

import numpy as np

from shigen.numerics.arrays import Floats, Ints
from shigen.numerics.compiled import kernel
from shigen.sections.delay_difference.model.equilibrium import Life, standing_biomass, survivors

ALL_BIOMASS, ALL_NUMBERS = -1, -2  # in place of a cohort
# The rows of a path [row, step]. SUMMED_Z is the mortality of all earlier steps.
NUMBERS, BIOMASS, SUMMED_Z, SURVIVAL = range(4)


class Sums(NamedTuple):
    """Sum i adds the terms from `first[i]`, each a coefficient × a cohort's numbers at a step."""

    first: Ints
    step: Ints
    cohort: Ints
    coefficient: Floats


@kernel
def run(life: Life, steps: int, log_recruits: Floats, z: Floats) -> Floats:
    """Return the path of a stock that starts at the equilibrium of its first recruits and Z."""
    path = np.empty((4, len(z)))
    recruits, yearly_survival = np.exp(log_recruits[0]), np.exp(-steps * z[0])
    numbers = recruits / (1 - yearly_survival)
    biomass = recruits * standing_biomass(life, life.weight[0], yearly_survival)[0]
    omega, rho, w0, summed, cohort = life.omega, life.rho, life.weight[0], 0.0, 1
    for t in range(len(z)):
        if t == cohort * steps and cohort < len(log_recruits):
            recruits = np.exp(log_recruits[cohort])
            numbers += recruits
            biomass += w0 * recruits
            cohort += 1
        survival = np.exp(-z[t])
        path[NUMBERS, t], path[BIOMASS, t] = numbers, biomass
        path[SUMMED_Z, t], path[SURVIVAL, t] = summed, survival
        numbers, biomass = survivors(omega, rho, survival, numbers, biomass)
        summed += z[t]
    return path


@kernel
def run_back(
    life: Life,
    steps: int,
    log_recruits: Floats,
    path: Floats,
    d_path: Floats,
    d_log_recruits: Floats,
    d_z: Floats,
) -> None:
    omega, rho, w0 = life.omega, life.rho, life.weight[0]
    d_numbers, d_biomass, d_summed, cohort = 0.0, 0.0, 0.0, len(log_recruits) - 1
    for t in range(len(d_z) - 1, -1, -1):
        survival = path[SURVIVAL, t]
        numbers, biomass = survivors(omega, rho, survival, path[NUMBERS, t], path[BIOMASS, t])
        d_z[t] += d_summed - d_numbers * numbers - d_biomass * biomass
        d_numbers = survival * (d_numbers + omega * d_biomass) + d_path[NUMBERS, t]
        d_biomass = survival * rho * d_biomass + d_path[BIOMASS, t]
        d_summed += d_path[SUMMED_Z, t]
        if t == cohort * steps and cohort > 0:
            d_log_recruits[cohort] += np.exp(log_recruits[cohort]) * (d_numbers + w0 * d_biomass)
            cohort -= 1
    recruits, yearly_survival = np.exp(log_recruits[0]), path[SURVIVAL, 0] ** steps
    slope = standing_biomass(life, w0, yearly_survival)[1]
    d_log_recruits[0] += d_numbers * path[NUMBERS, 0] + d_biomass * path[BIOMASS, 0]
    d_survival = recruits * (d_numbers / (1 - yearly_survival) ** 2 + d_biomass * slope)
    d_z[0] -= steps * yearly_survival * d_survival


@kernel
def add_up(sums: Sums, steps: int, log_recruits: Floats, path: Floats) -> tuple[Floats, Floats]:
    """Return each sum, and each term."""
    totals, terms = np.zeros(len(sums.first) - 1), np.empty(len(sums.step))
    first, step, cohorts, coefficient = sums
    for i in range(len(totals)):
        for k in range(first[i], first[i + 1]):
            t, cohort = step[k], cohorts[k]
            if cohort < 0:
                amount = path[BIOMASS if cohort == ALL_BIOMASS else NUMBERS, t]
            else:
                died = path[SUMMED_Z, t] - path[SUMMED_Z, cohort * steps]
                amount = np.exp(log_recruits[cohort] - died)
            terms[k] = coefficient[k] * amount
            totals[i] += terms[k]
    return totals, terms


@kernel
def add_up_back(
    sums: Sums, steps: int, terms: Floats, d_totals: Floats, d_log_recruits: Floats, d_path: Floats
) -> None:
    for i in range(len(d_totals)):
        for k in range(sums.first[i], sums.first[i + 1]):
            t, cohort = sums.step[k], sums.cohort[k]
            if cohort < 0:
                row = BIOMASS if cohort == ALL_BIOMASS else NUMBERS
                d_path[row, t] += d_totals[i] * sums.coefficient[k]
            else:
                change = d_totals[i] * terms[k]
                d_log_recruits[cohort] += change
                d_path[SUMMED_Z, t] -= change
                d_path[SUMMED_Z, cohort * steps] += change
