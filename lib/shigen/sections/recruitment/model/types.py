"""The data, the model and the result of a stock-recruit fit."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from shigen.numerics.arrays import Flags, Floats, Ints
from shigen.numerics.curves import Form
from shigen.numerics.statistics import aicc

Method = Literal["least_squares", "least_absolute"]
Autocorrelation = Literal["none", "two_step", "joint"]
Parameter = Literal["a", "b", "sd"]


@dataclass(frozen=True)
class Pairs:
    """The pairs to fit, by ascending year of recruitment. An excluded year is simply absent."""

    year: Ints
    ssb: Floats
    recruits: Floats
    regime: Ints  # 0, 1, ...; all 0 without regimes

    def __len__(self) -> int:
        return len(self.year)

    @property
    def regimes(self) -> int:
        return int(self.regime.max()) + 1

    @property
    def gaps(self) -> Ints:
        """Years since the previous pair; 0 where a series starts, as it does with each period."""
        continues = np.diff(self.regime, prepend=-1) == 0
        return np.where(continues, np.diff(self.year, prepend=0), 0)

    def where(self, keep: Flags) -> "Pairs":
        return Pairs(self.year[keep], self.ssb[keep], self.recruits[keep], self.regime[keep])

    def pooled(self) -> Self:
        """Return the same pairs as one regime."""
        return replace(self, regime=np.zeros_like(self.regime))


@dataclass(frozen=True)
class Model:
    """A curve, and how to fit it."""

    form: Form
    method: Method = "least_squares"
    autocorrelation: Autocorrelation = "none"
    shared: frozenset[Parameter] = frozenset()  # the same in every regime

    def parameter_count(self, regimes: int) -> int:
        """Return AICc's k. By the published convention, a two-step rho is not counted."""
        return 3 * regimes - len(self.shared) * (regimes - 1) + (self.autocorrelation == "joint")


@dataclass(frozen=True)
class Curve:
    """A relationship's parameters, by regime. With autocorrelation, sd is the innovations'."""

    form: Form
    a: Floats
    b: Floats
    sd: Floats
    rho: float


@dataclass(frozen=True)
class Fit:
    """The maximum-likelihood curve of a model on some pairs."""

    model: Model
    pairs: Pairs
    curve: Curve
    log_likelihood: float
    a_range: Floats  # regime x (low, high): the values that fit equally well
    b_range: Floats
    no_density_dependence: Flags  # by regime: b is at the bound where recruits follow the stock
    no_stock_dependence: Flags  # b is at the other bound, so the slope at the origin is unseen

    @property
    def parameter_count(self) -> int:
        return self.model.parameter_count(self.pairs.regimes)

    @property
    def aic(self) -> float:
        return 2 * self.parameter_count - 2 * self.log_likelihood

    @property
    def aicc(self) -> float:
        return aicc(self.log_likelihood, self.parameter_count, len(self.pairs))

    @property
    def bic(self) -> float:
        return self.parameter_count * float(np.log(len(self.pairs))) - 2 * self.log_likelihood

    @property
    def at_bound(self) -> Flags:
        return self.no_density_dependence | self.no_stock_dependence

    @property
    def tied(self) -> Flags:
        """By regime, whether other values of a or b fit equally well."""
        return (np.ptp(self.a_range, axis=1) > 0) | (np.ptp(self.b_range, axis=1) > 0)
