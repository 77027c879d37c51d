"""The assessed stock, stepped forward under catches other than those it had."""

from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats, Ints
from shigen.numerics.biology import MID_YEAR, caught_share, mortality_for_catch

# A year's catch stops at this share of what unlimited fishing could take.
CATCH_CAP = 0.95
_LEAST_F, _UNLIMITED_F = 1e-14, 1e6
_BISECTIONS = 56


@dataclass(frozen=True)
class Population:
    """Tables are [year, age], 0 above a year's oldest age. Weights are tonnes per unit of numbers.

    `weight`, `recruits` and `oldest` run one year past the last catch. Selectivity peaks at 1,
    and `other_f` is the peak F of fisheries outside the daily table, which closures leave alone.
    Methods take numbers as [replicate, age].
    """

    start: Floats
    recruits: Floats
    weight: Floats
    catch_weight: Floats
    natural_mortality: Floats
    selectivity: Floats
    other_f: Floats
    oldest: Ints
    plus_group: bool
    baranov: bool
    catch_timing: float = MID_YEAR

    def biomass(self, year: int, numbers: Floats) -> Floats:
        return (numbers * self.weight[year]).sum(axis=1)

    def catch_limit(self, year: int, numbers: Floats) -> Floats:
        return CATCH_CAP * self._catch(year, numbers, np.full(len(numbers), _UNLIMITED_F))

    def after(self, year: int, numbers: Floats, catch: Floats) -> Floats:
        """Return next year's numbers, once the daily fishery has taken `catch` tonnes."""
        f = self._f_that_takes(year, numbers, catch) + self.other_f[year]
        z = f[:, None] * self.selectivity[year] + self.natural_mortality[year]
        recruits = np.full(len(numbers), self.recruits[year + 1])
        aged, oldest = np.column_stack([recruits, numbers * np.exp(-z)]), self.oldest[year + 1]
        if self.plus_group:
            aged[:, oldest] = aged[:, oldest:].sum(axis=1)
        aged[:, oldest + 1 :] = 0
        return aged[:, :-1]

    def replay(self, catches: Floats) -> Floats:
        """Return the biomass of each year, and of the one after, under the given catches."""
        numbers = self.start[None]
        biomass = [self.biomass(0, numbers)]
        for year, catch in enumerate(catches):
            numbers = self.after(year, numbers, np.minimum(catch, self.catch_limit(year, numbers)))
            biomass.append(self.biomass(year + 1, numbers))
        return np.concatenate(biomass)

    def _catch(self, year: int, numbers: Floats, f: Floats) -> Floats:
        """Return the daily fishery's part of the catch, when its own peak F is `f`."""
        total = f + self.other_f[year]
        at_age = total[:, None] * self.selectivity[year]
        m = mortality_for_catch(self.natural_mortality[year], self.catch_timing)
        share = caught_share(at_age, m, baranov=self.baranov)
        return f / total * (numbers * share * self.catch_weight[year]).sum(axis=1)

    def _f_that_takes(self, year: int, numbers: Floats, catch: Floats) -> Floats:
        low, high = np.full_like(catch, _LEAST_F), np.full_like(catch, _UNLIMITED_F)
        for _ in range(_BISECTIONS):
            middle = np.sqrt(low * high)
            short = self._catch(year, numbers, middle) < catch
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return low
