"""Random numbers, and the ways to turn them into log deviations of recruitment."""

from dataclasses import dataclass
from enum import IntEnum
from typing import ClassVar

import numpy as np

from shigen.numerics.arrays import Floats


class Purpose(IntEnum):
    """Each use of random numbers has its own stream, so turning one on moves no other."""

    RECRUITMENT = 0
    BLOCK = 1
    STOCKING = 2
    WEIGHT = 3


@dataclass(frozen=True)
class Draws:
    """A stream for each purpose and year: more years or replicates only add to earlier draws."""

    seed: int
    replicates: int

    def stream(self, purpose: Purpose, *position: int) -> np.random.Generator:
        return np.random.default_rng(
            np.random.SeedSequence(self.seed, spawn_key=(int(purpose), *position))
        )

    def normal(self, purpose: Purpose, *position: int) -> Floats:
        return self.stream(purpose, *position).standard_normal(self.replicates)

    def uniform(self, purpose: Purpose, *position: int) -> Floats:
        return self.stream(purpose, *position).random(self.replicates)

    def choice(self, values: Floats, purpose: Purpose, *position: int) -> Floats:
        return values[(self.uniform(purpose, *position) * values.size).astype(np.int64)]


@dataclass(frozen=True)
class Lognormal:
    """AR(1) residuals with innovation ``sd``, continuing from ``last_residual``."""

    sd: float
    rho: float = 0.0
    last_residual: float = 0.0

    @property
    def bias(self) -> float:
        """The log of the stationary mean of exp(residual)."""
        return self.sd**2 / (2 * (1 - self.rho**2))

    def residuals(self, draws: Draws, years: int) -> Floats:
        drawn = np.empty((years, draws.replicates))
        for year in range(years):
            previous = drawn[year - 1] if year else self.last_residual
            drawn[year] = self.rho * previous + self.sd * draws.normal(Purpose.RECRUITMENT, year)
        return drawn


@dataclass(frozen=True)
class Resampled:
    """Past residuals, oldest first, drawn with replacement."""

    pool: Floats
    rho: ClassVar[float] = 0.0
    last_residual: ClassVar[float] = 0.0

    @property
    def bias(self) -> float:
        return float(np.log(np.mean(np.exp(self.pool))))

    def residuals(self, draws: Draws, years: int) -> Floats:
        return np.array([draws.choice(self.pool, Purpose.RECRUITMENT, t) for t in range(years)])


@dataclass(frozen=True)
class Backward(Resampled):
    """Resampling that starts in the latest block of years, and reaches one further each run."""

    block_years: int = 5

    def residuals(self, draws: Draws, years: int) -> Floats:
        latest_first, length = self.pool[::-1], self.block_years
        blocks = max(self.pool.size // length, 1)
        edges = np.append(np.arange(blocks) * length, self.pool.size)
        drawn = np.empty((years, draws.replicates))
        for year in range(years):
            run = year // length
            # A year picked at random lies in a block with a chance in proportion to its length.
            picked = draws.uniform(Purpose.BLOCK, run) * edges[min(run + 1, blocks)]
            block = np.searchsorted(edges, picked, side="right") - 1
            within = draws.uniform(Purpose.RECRUITMENT, year) * np.diff(edges)[block]
            drawn[year] = latest_first[edges[block] + within.astype(np.int64)]
        return drawn


Process = Lognormal | Resampled
