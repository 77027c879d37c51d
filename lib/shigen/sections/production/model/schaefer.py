"""The model's equations, and one trajectory's fit to an index."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shigen.numerics.arrays import Floats


@dataclass(frozen=True, eq=False)
class Observations:
    """Catch and index in consecutive years. A missing index value is NaN."""

    catch: Floats
    index: Floats

    @cached_property
    def count(self) -> int:
        return int(np.isfinite(self.index).sum())

    def peeled(self, years: int) -> "Observations":
        """Return the data without their last `years` years."""
        kept = len(self.catch) - years
        return Observations(self.catch[:kept], self.index[:kept])


@dataclass(frozen=True)
class Curve:
    """Surplus production r·B·(1 − B/K). F is a harvest rate, C/B."""

    r: float
    k: float

    def surplus(self, biomass: float | Floats) -> float | Floats:
        return self.r * biomass * (1 - biomass / self.k)

    def step(self, biomass: float, catch: float) -> float:
        """Return next year's biomass, B + r B (1 − B / K) − C.

        Parameters
        ----------
        biomass, catch
            This year's, in tonnes like K. r is per year.

        Examples
        --------
        >>> Curve(r=0.5, k=100).step(50, 10)
        52.5
        """
        return float(biomass + self.surplus(biomass) - catch)

    @property
    def msy(self) -> float:
        return self.r * self.k / 4

    @property
    def b_msy(self) -> float:
        return self.k / 2

    @property
    def f_msy(self) -> float:
        return self.r / 2


@dataclass(frozen=True, eq=False)
class Fit:
    """A trajectory beside its data. `biomass` runs one year past the last catch."""

    data: Observations
    curve: Curve
    biomass: Floats

    @cached_property
    def q(self) -> float:
        return float(np.exp(np.nanmean(np.log(self.data.index / self.biomass[:-1]))))

    @cached_property
    def residuals(self) -> Floats:
        return np.log(self.data.index / (self.q * self.biomass[:-1]))

    @cached_property
    def ss(self) -> float:
        return float(np.nansum(self.residuals**2))

    @property
    def sigma(self) -> float:
        return float(np.sqrt(self.ss / self.data.count))

    @property
    def log_likelihood(self) -> float:
        with np.errstate(divide="ignore"):
            return float(-self.data.count / 2 * (np.log(2 * np.pi) + 2 * np.log(self.sigma) + 1))

    @cached_property
    def harvest_rate(self) -> Floats:
        """C/B by year, like `biomass`; the year after the last catch has none."""
        return np.append(self.data.catch, np.nan) / self.biomass

    @property
    def b_ratio(self) -> Floats:
        return self.biomass / self.curve.b_msy

    @property
    def f_ratio(self) -> Floats:
        return self.harvest_rate / self.curve.f_msy


def replay(curve: Curve, b0: float, catch: Floats) -> Floats:
    """Return the biomass that follows from `b0`. It is NaN from the year that it reaches zero."""
    biomass = [b0]
    for taken in catch:
        following = curve.step(biomass[-1], taken)
        biomass.append(following if following > 0 else np.nan)
    return np.array(biomass)
