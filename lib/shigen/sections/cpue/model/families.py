"""The gamma, binomial and count families, as functions of the linear predictor η."""

from abc import ABC, abstractmethod

import numpy as np
from scipy import optimize, special

from shigen.numerics.arrays import Floats
from shigen.sections.cpue.model.design import Rows
from shigen.sections.cpue.model.terms import Family

LARGEST_THETA = 1e6  # a negative binomial is then a Poisson


class Errors(ABC):
    """A family's response `y` in some rows. Likelihoods and dispersions follow R's `glm`."""

    extra = 0  # parameters beside β
    theta = np.nan

    def __init__(self, rows: Rows) -> None:
        self.y, self.effort = rows.catch, rows.effort

    @abstractmethod
    def mean(self, eta: Floats) -> Floats: ...

    @abstractmethod
    def start(self) -> float:
        """Return η of the model with only a constant, or nearly."""

    @abstractmethod
    def variance(self, mean: Floats) -> Floats: ...

    @abstractmethod
    def deviance(self, mean: Floats) -> float: ...

    @abstractmethod
    def loglik(self, mean: Floats) -> float: ...

    def slopes(self, mean: Floats) -> tuple[Floats, Floats]:
        """Return dℓ/dη and −d²ℓ/dη² of each row."""
        return self.y - mean, self.variance(mean)

    def information(self, mean: Floats) -> Floats:
        """Return the weights W of the covariance (XᵀWX)⁻¹."""
        return self.variance(mean)

    def adjust(self, mean: Floats) -> None:  # noqa: B027 (most have none)
        """Set any parameter that the search for β depends on."""


class Gamma(Errors):
    extra = 1

    def __init__(self, rows: Rows) -> None:
        self.y = rows.catch / rows.effort

    def mean(self, eta: Floats) -> Floats:
        return np.exp(eta)

    def start(self) -> float:
        return float(np.log(self.y.mean()))

    def variance(self, mean: Floats) -> Floats:
        return mean**2

    def deviance(self, mean: Floats) -> float:
        return float(2 * (self.y / mean - 1 - np.log(self.y / mean)).sum())

    def loglik(self, mean: Floats) -> float:
        shape = len(mean) / self.deviance(mean)
        scaled = shape * self.y / mean
        return float(
            (shape * np.log(scaled) - scaled - np.log(self.y) - special.gammaln(shape)).sum()
        )

    def slopes(self, mean: Floats) -> tuple[Floats, Floats]:
        return self.y / mean - 1, self.y / mean

    def information(self, mean: Floats) -> Floats:
        return np.ones_like(mean)


class Binomial(Errors):
    def __init__(self, rows: Rows) -> None:
        self.y = (rows.catch > 0).astype(np.float64)

    def mean(self, eta: Floats) -> Floats:
        return special.expit(np.clip(eta, -35, 35))

    def start(self) -> float:
        return float(special.logit(self.y.mean()))

    def variance(self, mean: Floats) -> Floats:
        return mean * (1 - mean)

    def deviance(self, mean: Floats) -> float:
        return -2 * self.loglik(mean)

    def loglik(self, mean: Floats) -> float:
        return float(np.log(np.where(self.y > 0, mean, 1 - mean)).sum())


class Poisson(Errors):
    def mean(self, eta: Floats) -> Floats:
        return self.effort * np.exp(eta)

    def start(self) -> float:
        return float(np.log(self.y.sum() / self.effort.sum()))

    def variance(self, mean: Floats) -> Floats:
        return mean

    def deviance(self, mean: Floats) -> float:
        return float(2 * special.kl_div(self.y, mean).sum())

    def loglik(self, mean: Floats) -> float:
        return float((special.xlogy(self.y, mean) - mean - special.gammaln(self.y + 1)).sum())


class NegativeBinomial(Poisson):
    extra = 1
    theta = 1.0

    def __init__(self, rows: Rows) -> None:
        super().__init__(rows)
        self._counts, self._times = np.unique(self.y, return_counts=True)

    def variance(self, mean: Floats) -> Floats:
        return mean + mean**2 / self.theta

    def deviance(self, mean: Floats) -> float:
        y, theta = self.y, self.theta
        own = special.rel_entr(y, mean) - (y + theta) * np.log1p((y - mean) / (mean + theta))
        return float(2 * own.sum())

    def loglik(self, mean: Floats) -> float:
        counts, theta = self._counts, self.theta
        ways = -special.betaln(counts + 1, theta) - np.log(counts + theta)
        own = special.xlogy(self.y, mean / (mean + theta)) - theta * np.log1p(mean / theta)
        return float(self._times @ ways + own.sum())

    def slopes(self, mean: Floats) -> tuple[Floats, Floats]:
        share = self.theta / (mean + self.theta)
        return (self.y - mean) * share, (self.y + self.theta) * share * (1 - share)

    def information(self, mean: Floats) -> Floats:
        return mean * self.theta / (mean + self.theta)

    def adjust(self, mean: Floats) -> None:
        def slope(log_theta: float) -> float:
            theta = np.exp(log_theta)
            rise = self._times @ (special.digamma(self._counts + theta) - special.digamma(theta))
            return float(rise + ((mean - self.y) / (mean + theta) - np.log1p(mean / theta)).sum())

        # Without more variance than a Poisson's, the likelihood rises with θ for ever.
        low, high = np.log([1 / LARGEST_THETA, LARGEST_THETA])
        if ((self.y - mean) ** 2 - self.y).sum() <= 0 or slope(high) >= 0:
            self.theta = LARGEST_THETA
        else:
            self.theta = float(np.exp(optimize.brentq(slope, low, high, xtol=1e-10)))


ERRORS: dict[Family, type[Errors]] = {
    "gamma": Gamma,
    "binomial": Binomial,
    "poisson": Poisson,
    "negative_binomial": NegativeBinomial,
}
