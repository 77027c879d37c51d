"""Reduce simulated years to what is reported."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from shigen.numerics.arrays import Flags, Floats
from shigen.numerics.forecast.operating_model import OperatingModel
from shigen.numerics.forecast.policies import Policy
from shigen.numerics.forecast.simulation import simulate
from shigen.numerics.threads import cores

Item = TypeVar("Item")
Result = TypeVar("Result")

MOST_THREADS = 4  # each holds a scenario's paths in memory


@dataclass(frozen=True)
class Paths:
    """One scenario, as years by replicates."""

    ssb: Floats
    catch: Floats
    biomass: Floats


def project(operating_model: OperatingModel, policies: Sequence[Policy]) -> Paths:
    """Simulate one scenario and keep its totals."""
    ssb, catch, biomass = np.empty((3, len(policies), operating_model.replicates))
    for year, outcome in enumerate(simulate(operating_model, policies)):
        ssb[year], catch[year] = outcome.season.ssb, outcome.catch
        biomass[year] = outcome.season.biomass
    return Paths(ssb, catch, biomass)


def side_by_side(
    work: Callable[[Item], Result], items: Iterable[Item], threads: int | None = None
) -> list[Result]:
    """Run independent scenarios on threads, and return their results in order."""
    with ThreadPoolExecutor(threads or cores(MOST_THREADS)) as pool:
        return list(pool.map(work, items))


def standard_errors(values: Floats | Flags, operating_model: OperatingModel) -> Floats:
    """Return the Monte Carlo error of the mean over the last axis.

    Averaged models have fixed shares of the replicates, so only the spread within each counts.
    """
    variance = np.zeros(values.shape[:-1])
    for _, own in operating_model.recruitment.groups:
        if (count := own.stop - own.start) > 1:
            variance += count * values[..., own].var(axis=-1, ddof=1)
    return np.sqrt(variance) / operating_model.replicates


def standard_error(values: Floats, operating_model: OperatingModel) -> float:
    """Return the Monte Carlo error of the mean of one value per replicate."""
    return float(standard_errors(values, operating_model))


def interval(values: Floats) -> tuple[Floats, Floats]:
    """Return the 5th and 95th percentiles over the last axis: the 90% prediction interval."""
    # Sorting is several times quicker than the partition that `np.quantile` makes.
    ordered = np.sort(values, axis=-1)
    return _percentile(ordered, 0.05), _percentile(ordered, 0.95)


def _percentile(ordered: Floats, share: float) -> Floats:
    last = ordered.shape[-1] - 1
    place = int(last * share)
    below, above = ordered[..., place], ordered[..., min(place + 1, last)]
    past, gap = last * share - place, above - below
    between = below + gap * past if past < 0.5 else above - gap * (1 - past)
    return np.where(np.isnan(ordered[..., last]), np.nan, between)[()]


def chance_above(values: Floats, level: float) -> Floats:
    """Return the share of replicates strictly above ``level``, by year."""
    return np.array([np.count_nonzero(year > level) for year in values]) / values.shape[-1]
