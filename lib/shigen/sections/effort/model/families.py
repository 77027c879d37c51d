"""How a day's observation depends on its linear predictor, eta."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from shigen.numerics.arrays import Floats


class Derivatives(NamedTuple):
    """Of each observation's log-likelihood in eta: the first, minus the second, minus the third."""

    score: Floats
    weight: Floats
    weight_slope: Floats


@dataclass(frozen=True)
class Binomial:
    """Successes out of trials, with a logit link."""

    observed: Floats
    trials: Floats

    @cached_property
    def _log_ways(self) -> Floats:
        failures = self.trials - self.observed
        return -np.log1p(self.trials) - special.betaln(self.observed + 1, failures + 1)

    def log_density(self, eta: Floats) -> Floats:
        """Return log(C(n, y) p^y (1 − p)^(n − y)), for y successes in n trials.

        Parameters
        ----------
        eta
            The log odds, log(p / (1 − p)).

        Examples
        --------
        >>> np.exp(Binomial(np.array([1.0]), np.array([2.0])).log_density(np.zeros(1))).round(6)
        array([0.5])
        """
        return self._log_ways + self.observed * eta - self.trials * np.logaddexp(0, eta)

    def derivatives(self, eta: Floats) -> Derivatives:
        chance = special.expit(eta)
        weight = self.trials * chance * (1 - chance)
        return Derivatives(self.observed - self.trials * chance, weight, weight * (1 - 2 * chance))

    def one(self, index: int) -> "Binomial":
        return Binomial(self.observed[index], self.trials[index])

    def chance_below(self, eta: Floats, tie_share: float) -> Floats:
        """Return the chance of a smaller value, plus a share of the chance of this one."""
        at_most = special.bdtr(self.observed, self.trials.astype(int), special.expit(eta))
        return at_most - (1 - tie_share) * np.exp(self.log_density(eta))


@dataclass(frozen=True)
class Gamma:
    """Positive amounts with mean exp(eta) and variance mean² / shape."""

    observed: Floats
    shape: float = 1.0

    @cached_property
    def _logs(self) -> Floats:
        return np.log(self.observed)

    def log_density(self, eta: Floats) -> Floats:
        """Return k log(k y / μ) − k y / μ − log Γ(k) − log y, for an amount y and the shape k.

        Parameters
        ----------
        eta
            log μ, where the mean μ has the amounts' unit.

        Examples
        --------
        >>> Gamma(np.array([2.0])).log_density(np.zeros(1)).round(6)
        array([-2.])
        """
        k, gap = self.shape, self._logs - eta
        return k * (np.log(k) + gap - np.exp(gap)) - special.gammaln(k) - self._logs

    def derivatives(self, eta: Floats) -> Derivatives:
        weight = self.shape * np.exp(self._logs - eta)
        return Derivatives(weight - self.shape, weight, -weight)

    def shape_score(self, eta: Floats) -> float:
        """Return the log-likelihood's derivative in the shape."""
        k, gap = self.shape, self._logs - eta
        return float(np.sum(np.log(k) + 1 - special.digamma(k) + gap - np.exp(gap)))

    def one(self, index: int) -> "Gamma":
        return Gamma(self.observed[index], self.shape)

    def chance_below(self, eta: Floats, tie_share: float) -> Floats:
        """Return the chance of a smaller value. Ties have none."""
        return special.gammainc(self.shape, self.shape * np.exp(self._logs - eta))


Family = Binomial | Gamma
