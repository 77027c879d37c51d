"""Weight at age that depends on the numbers at that age."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shigen.numerics.arrays import Floats
from shigen.numerics.biology import Biology
from shigen.numerics.forecast.deviations import Draws, Purpose

_FEWEST_FISH = 1e-12  # keeps the logarithm finite in a stock that has died out


@dataclass(frozen=True)
class WeightRegression:
    """ln w = intercept + slope ln N + e, for each age, with e of standard deviation ``sd``."""

    intercept: Floats
    slope: Floats
    sd: Floats

    def weight(self, numbers: Floats, noise: NDArray[np.float32]) -> Floats:
        centre = (self.intercept - self.sd**2 / 2)[:, None]
        crowding = self.slope[:, None] * np.log(np.maximum(numbers, _FEWEST_FISH))
        return np.exp(centre + crowding + self.sd[:, None] * noise)


def regress_weight(numbers: Floats, weight: Floats) -> WeightRegression:
    """Fit each age by least squares. Both tables are ages by years, and positive."""
    x, y = np.log(numbers), np.log(weight)
    dx, dy = x - x.mean(axis=1, keepdims=True), y - y.mean(axis=1, keepdims=True)
    spread = np.sum(dx**2, axis=1)
    slope = np.sum(dx * dy, axis=1) / np.where(spread > 1e-12, spread, np.inf)
    sd = np.sqrt(np.mean((dy - slope[:, None] * dx) ** 2, axis=1))
    return WeightRegression(y.mean(axis=1) - slope * x.mean(axis=1), slope, sd)


@dataclass(frozen=True)
class Growth:
    """Both regressions share ``noise`` (years by ages by replicates), from ``first_year`` on."""

    stock: WeightRegression | None
    catch: WeightRegression | None
    noise: NDArray[np.float32]
    first_year: int

    def weights(self, year: int, numbers: Floats, biology: Biology) -> tuple[Floats, Floats]:
        """Return stock and catch weights. Without its own regression, the second keeps pace."""
        stock, catch = biology.weight[:, None], biology.catch_weight[:, None]
        if self.stock:
            grown = self.stock.weight(numbers, self.noise[year])
            stock, catch = grown, grown * (catch / stock)
        if self.catch:
            catch = self.catch.weight(numbers, self.noise[year])
        return stock, catch


def draw_weight_noise(draws: Draws, years: int, ages: int) -> NDArray[np.float32]:
    """Draw standard normal noise. It is the largest array of a run, hence single precision."""
    noise = np.empty((years, ages, draws.replicates), dtype=np.float32)
    for year, age in np.ndindex(years, ages):
        noise[year, age] = draws.normal(Purpose.WEIGHT, year, age)
    return noise
