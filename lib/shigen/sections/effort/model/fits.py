"""A fitted daily model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from shigen.numerics.statistics import aicc


@dataclass(frozen=True)
class Coefficients:
    """Estimates and standard errors by term; an error that cannot be had is NaN.

    `unbounded` terms have no finite estimate, as they predict some days without error. Their
    values are merely large enough to do that.
    """

    estimates: Mapping[str, float]
    errors: Mapping[str, float]
    unbounded: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Fit:
    covariates: tuple[str, ...]
    coefficients: Coefficients
    log_likelihood: float
    n: int
    converged: bool

    @property
    def k(self) -> int:
        return len(self.coefficients.estimates)

    @property
    def aicc(self) -> float:
        """AICc, or NaN if the fit failed or has too few observations for its parameters."""
        return aicc(self.log_likelihood, self.k, self.n) if self.converged else math.nan
