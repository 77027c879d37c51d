"""The daily fishery coupled to the stock, and the ratios between two such simulations."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.sections.effort.model.days import Calendar
from shigen.sections.effort.model.fishery import Behaviour, Fishery
from shigen.sections.effort.model.population import Population

_BATCH = 250


@dataclass(frozen=True)
class Run:
    """Yearly results [replicate, year]. Biomass, on the first day, has one year more."""

    catch: Floats
    effort: Floats
    closed_days: Floats
    capped: Floats
    biomass: Floats

    @property
    def outcomes(self) -> dict[str, Floats]:
        """Each replicate's total catch, total effort and final biomass."""
        return {
            "catch": self.catch.sum(axis=1),
            "effort": self.effort.sum(axis=1),
            "biomass": self.biomass[:, -1],
        }


def simulate(
    behaviour: Behaviour, calendar: Calendar, population: Population, replicates: int, seed: int
) -> Run:
    """Let each year's biomass drive its days, and their catch set the next year's biomass."""
    years = len(population.selectivity)
    run = Run(*(np.zeros((replicates, length)) for length in (*[years] * 4, years + 1)))
    for batch in _batches(replicates):
        fishery = Fishery(behaviour, calendar, seed, batch)
        numbers = np.tile(population.start, (len(batch), 1))
        for year in range(years):
            run.biomass[batch, year] = biomass = population.biomass(year, numbers)
            days = fishery.fish(year, biomass, population.catch_limit(year, numbers))
            run.catch[batch, year] = catch = days.catch.sum(axis=0)
            run.effort[batch, year] = days.fleets.sum(axis=0)
            run.closed_days[batch, year] = days.closed.sum(axis=0)
            run.capped[batch, year] = days.capped
            numbers = population.after(year, numbers, catch)
        run.biomass[batch, years] = population.biomass(years, numbers)
    return run


def simulate_days(
    behaviour: Behaviour, calendar: Calendar, biomass: Floats, replicates: int, seed: int
) -> tuple[Floats, Floats]:
    """Return fleets and catch [day, replicate], with each year's biomass held as given."""
    fleets, catch = np.zeros((2, calendar.year.size, replicates))
    for batch in _batches(replicates):
        fishery, ones = Fishery(behaviour, calendar, seed, batch), np.ones(len(batch))
        years = [fishery.fish(year, b * ones, np.inf * ones) for year, b in enumerate(biomass)]
        fleets[:, batch] = np.concatenate([days.fleets for days in years])
        catch[:, batch] = np.concatenate([days.catch for days in years])
    return fleets, catch


def paired_ratio(managed: Floats, free: Floats) -> Floats:
    """Divide each replicate by the one that had the same random numbers. 0 over 0 is 1."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(managed == free, 1.0, managed / free)


def unpaired_ratio(managed: Floats, free: Floats) -> Floats:
    """Divide each replicate by another. They are independent, so a neighbour is a random one."""
    return paired_ratio(managed, np.roll(free, 1))


def _batches(replicates: int) -> Iterator[range]:
    return (range(first, min(first + _BATCH, replicates)) for first in range(0, replicates, _BATCH))
