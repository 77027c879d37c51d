"""The latent process: a stationary AR(2) over all calendar days."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.sections.effort.model import terms


@dataclass(frozen=True)
class Latent:
    """y[t] = rho1 y[t-1] + rho2 y[t-2] + N(0, sigma²).

    The precision, and its determinant, are those of y / sigma, which exist at sigma = 0 too.
    """

    rho1: float
    rho2: float
    sigma: float

    @classmethod
    def of(cls, estimates: Mapping[str, float]) -> "Latent":
        """Return a model's process. That of a GLM is 0 throughout."""
        return cls(*(estimates.get(term, 0.0) for term in terms.LATENT_TERMS))

    @property
    def lag_one(self) -> float:
        """The correlation between one day and the next."""
        return self.rho1 / (1 - self.rho2)

    @property
    def variance(self) -> float:
        return self.sigma**2 / ((1 - self.lag_one**2) * (1 - self.rho2**2))

    def precision(self, n: int) -> Floats:
        a, b = self.rho1, self.rho2
        return _bands(n, (1, 1 + a * a, 1 + a * a + b * b), (-a, a * b - a), -b)

    def precision_slopes(self, n: int) -> tuple[Floats, Floats]:
        """Return the precision's derivatives in rho1 and rho2."""
        a, b = self.rho1, self.rho2
        return _bands(n, (0, 2 * a, 2 * a), (-1, b - 1), 0), _bands(n, (0, 0, 2 * b), (0, a), -1)

    @property
    def log_determinant(self) -> float:
        return float(np.log((1 - self.lag_one**2) * (1 - self.rho2**2) ** 2))

    @property
    def log_determinant_slopes(self) -> tuple[float, float]:
        a, b = self.rho1, self.rho2
        room = (1 - b) ** 2 - a * a
        return -2 * a / room, 2 / (1 + b) - 2 * (1 - b) / room

    def paths(self, normals: Floats) -> Floats:
        """Turn standard normal draws [day, replicate] into paths that start in equilibrium."""
        paths, sd = self.sigma * normals, np.sqrt(self.variance)
        paths[0] = sd * normals[0]
        paths[1] = self.lag_one * paths[0] + sd * np.sqrt(1 - self.lag_one**2) * normals[1]
        for t in range(2, len(paths)):
            paths[t] += self.rho1 * paths[t - 1] + self.rho2 * paths[t - 2]
        return paths


def _bands(
    n: int, diagonal: tuple[float, float, float], near: tuple[float, float], far: float
) -> Floats:
    """Lay out bands for n >= 4 days. Their values are listed from either end inwards."""
    bands = np.zeros((3, n))
    bands[0], bands[1, :-1], bands[2, :-2] = diagonal[2], near[1], far
    bands[0, 0] = bands[0, -1] = diagonal[0]
    bands[0, 1] = bands[0, -2] = diagonal[1]
    bands[1, 0] = bands[1, -2] = near[0]
    return bands
