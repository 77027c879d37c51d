"""Growth in weight as a first-order recursion, and its fit to a von Bertalanffy curve."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats


@dataclass(frozen=True)
class Growth:
    """w[0] = w0 and w[k] = omega + rho w[k-1], where k counts steps since recruitment."""

    omega: float
    rho: float
    w0: float

    def weights(self, count: int) -> Floats:
        powers = self.rho ** np.arange(count)
        return self.w0 * powers + self.omega * (np.cumsum(powers) - powers)

    def over(self, steps: int) -> "Growth":
        """Return the same growth, taken `steps` at a time."""
        gain = self.omega * float(np.sum(self.rho ** np.arange(steps)))
        return Growth(gain, self.rho**steps, self.w0)

    def scaled(self, factor: float) -> "Growth":
        return Growth(self.omega * factor, self.rho, self.w0 * factor)


def mean_weights(weight_at: Callable[[Floats], Floats], edges: Floats) -> Floats:
    """Return the mean of a growth curve between each pair of neighbouring ages."""
    nodes, shares = np.polynomial.legendre.leggauss(16)
    ages = edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2
    return (weight_at(ages) * shares).sum(axis=1) / 2


def fit_growth(weights: Floats, scale: Callable[[Floats], Floats]) -> Growth:
    """Fit the recursion, with rho at most 1, by least squares on `scale(weight)`."""
    from scipy.optimize import least_squares

    unit = float(weights.mean())

    def misfit(constants: Floats) -> Floats:
        return scale(Growth(*constants).weights(len(weights))) - scale(weights / unit)

    start = [max(np.ptp(weights) / unit / len(weights), 1e-6), 0.99, weights[0] / unit]
    bounds = ([0, 0, 1e-9], [np.inf, 1, np.inf])
    found = least_squares(misfit, start, bounds=bounds, xtol=1e-14, ftol=1e-14, gtol=1e-14)
    return Growth(*map(float, found.x)).scaled(unit)
