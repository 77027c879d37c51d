"""One step of the recursion, its equilibrium, and maximum sustainable yield."""

from typing import Any, NamedTuple

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.compiled import formula, kernel
from shigen.numerics.curves import Form

HEAVIEST_F = 10.0  # per year; the search for MSY stops here
_GOLDEN = (5**0.5 - 1) / 2


class Life(NamedTuple):
    """Biology as kernels take it. Weight and maturity are by age, at the step of recruitment."""

    form: int
    natural_mortality: float
    omega: float
    rho: float
    yearly_omega: float
    yearly_rho: float
    weight: Floats
    maturity: Floats


@formula
def survivors(omega: float, rho: float, survival: Any, numbers: Any, biomass: Any) -> Any:
    """Return the numbers and biomass that are left after one step, before recruits join.

        N' = s N,    B' = s (ω N + ρ B)

    Parameters
    ----------
    omega, rho
        Weight grows as w' = ω + ρ w in a step. ω is in tonnes per unit of numbers.
    survival
        s = exp(−M − F), over the step.
    numbers, biomass
        In the stock's unit of numbers, and in tonnes.

    Examples
    --------
    >>> survivors(2.0, 0.5, 0.5, 10.0, 40.0)
    (5.0, 20.0)
    """
    return survival * numbers, survival * (omega * numbers + rho * biomass)


@formula
def harvest_rate(f: Any, m: float, survival: Any) -> Any:
    """Return the share of a step's starting biomass that is caught."""
    return f / (m + f) * (1 - survival)


@formula
def standing_biomass(life: Life, weight: float, survival: float) -> tuple[float, float]:
    """Return the biomass that one fish a year keeps up, if it enters at `weight`, and its slope.

    The slope is by the yearly `survival`.
    """
    dying, lost = 1 - survival, 1 - life.yearly_rho * survival
    biomass = (weight + survival * life.yearly_omega / dying) / lost
    return biomass, (life.yearly_omega / dying**2 + life.yearly_rho * biomass) / lost


@kernel
def spawners_per_recruit(life: Life, z: float) -> tuple[float, float]:
    """Return SSB per recruit at a yearly total mortality `z`, and the slope of its log by `z`."""
    survival, oldest = np.exp(-z), len(life.weight) - 1
    total, aged, alive = 0.0, 0.0, 1.0
    for age in range(oldest):
        spawners = alive * life.weight[age] * life.maturity[age]
        total += spawners
        aged += age * spawners
        alive *= survival
    biomass, slope = standing_biomass(life, life.weight[oldest], survival)
    total += alive * life.maturity[oldest] * biomass
    aged += alive * life.maturity[oldest] * (oldest * biomass + survival * slope)
    return total, -aged / total


@kernel
def mortality_at(life: Life, spr: float) -> float:
    """Return the yearly Z that leaves `spr` of SSB per recruit; infinite if none does."""
    if spr <= life.weight[0] * life.maturity[0]:
        return np.inf
    z = life.natural_mortality
    for _ in range(100):  # log SPR is convex in Z, so Newton's method cannot overshoot
        found, slope = spawners_per_recruit(life, z)
        step = np.log(spr / found) / slope
        z += step
        if abs(step) < 1e-9:
            break
    return z


@formula
def curve_constants(form: int, unfished_spr: float, ssb0: Any, shape: Any) -> Any:
    """Return a and b of `median_recruits`, from steepness or the break point (`shape`)."""
    if form == Form.HOCKEY_STICK:
        return ssb0 / (unfished_spr * shape), shape
    return 4 * shape / ((1 - shape) * unfished_spr), (5 * shape - 1) / ((1 - shape) * ssb0)


@kernel
def equilibrium(
    life: Life, a: float, b: float, f: Floats, multiplier: float
) -> tuple[float, float, float]:
    """Return yearly catch, mean biomass and SSB at `multiplier` × F by step from recruitment.

    `multiplier` must not be so large that the stock dies out.
    """
    m, z = life.natural_mortality / len(f), life.natural_mortality
    for step in range(len(f)):
        z += multiplier * f[step]
    spr, yearly_survival = spawners_per_recruit(life, z)[0], np.exp(-z)
    recruits = a * b if life.form == Form.HOCKEY_STICK else (a * spr - 1) / (b * spr)
    numbers = recruits / (1 - yearly_survival)
    biomass = recruits * standing_biomass(life, life.weight[0], yearly_survival)[0]
    catch, summed = 0.0, 0.0
    for step in range(len(f)):
        fishing = multiplier * f[step]
        survival = np.exp(-m - fishing)
        catch += harvest_rate(fishing, m, survival) * biomass
        summed += biomass
        numbers, biomass = survivors(life.omega, life.rho, survival, numbers, biomass)
    return catch, summed / len(f), recruits * spr


@kernel
def _search(life: Life, a: Floats, b: Floats, f: Floats, yearly_f: Floats, found: Floats) -> None:
    for case in range(len(a)):
        pattern = f[case]
        crash = mortality_at(life, 1 / a[case]) - life.natural_mortality
        low, high = 0.0, min(crash, HEAVIEST_F) / yearly_f[case]
        best = _GOLDEN * high
        most = equilibrium(life, a[case], b[case], pattern, best)[0]
        for _ in range(36):
            far = low if best - low > high - best else high
            trial = best + (1 - _GOLDEN) * (far - best)
            catch = equilibrium(life, a[case], b[case], pattern, trial)[0]
            if catch > most:
                best, trial, most = trial, best, catch
            if trial < best:
                low = trial
            else:
                high = trial
        found[0, case] = best
        found[1, case], found[2, case], found[3, case] = equilibrium(
            life, a[case], b[case], pattern, best
        )


class Msy(NamedTuple):
    multiplier: Floats
    catch: Floats
    biomass: Floats
    ssb: Floats


def maximum_yield(life: Life, a: Floats, b: Floats, f: Floats) -> Msy:
    """Return MSY for each curve and its F [case, step], whose steps start at recruitment."""
    found = np.empty((4, len(a)))
    a, b, f = (np.array(values, dtype=np.float64, order="C") for values in (a, b, f))
    _search(life, a, b, f, f.sum(axis=1), found)
    return Msy(*found)
