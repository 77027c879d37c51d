"""Every subset of a part's covariates, ranked by AICc and averaged."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.sections.effort.model import terms
from shigen.sections.effort.model.days import Design
from shigen.sections.effort.model.fits import Coefficients, Fit
from shigen.sections.effort.model.glm import fit_glm
from shigen.sections.effort.model.state_space import fit_state_space

AVERAGED_WEIGHT = 0.9


@dataclass(frozen=True)
class Ranking:
    """A part's candidates in one form: those with an AICc, best first, and those that failed."""

    fits: tuple[Fit, ...]
    failed: tuple[Fit, ...]

    @classmethod
    def of(cls, fits: Sequence[Fit]) -> "Ranking":
        usable = sorted((fit for fit in fits if np.isfinite(fit.aicc)), key=lambda fit: fit.aicc)
        return cls(tuple(usable), tuple(fit for fit in fits if not np.isfinite(fit.aicc)))

    @property
    def best(self) -> Fit:
        return self.fits[0]

    @cached_property
    def weights(self) -> Floats:
        """Akaike weights."""
        support = np.exp(-np.array([fit.aicc - self.best.aicc for fit in self.fits]) / 2)
        return support / support.sum()

    @cached_property
    def shares(self) -> Floats:
        """Each fit's share of the average: the best ones, until they hold 90% of the weight.

        One infinite estimate would swamp a mean, so a fit with an unbounded term takes part only
        if that term is unbounded in the best fit too.
        """
        allowed = self.best.coefficients.unbounded
        weights = self.weights * [fit.coefficients.unbounded <= allowed for fit in self.fits]
        kept = weights * (np.cumsum(weights) - weights < AVERAGED_WEIGHT * weights.sum())
        return kept / kept.sum()

    @cached_property
    def average(self) -> Coefficients:
        """Averaged coefficients, an absent term counting as 0.

        Their errors include the spread between models: sqrt(sum w (se² + (b - mean)²)).
        """
        members = [f.coefficients for f, s in zip(self.fits, self.shares, strict=True) if s > 0]
        shares = self.shares[self.shares > 0]
        estimates, errors = {}, {}
        for term in dict.fromkeys(term for member in members for term in member.estimates):
            values = np.array([member.estimates.get(term, 0.0) for member in members])
            within = np.array([member.errors.get(term, 0.0) for member in members])
            estimates[term] = mean = float(shares @ values)
            errors[term] = float(np.sqrt(shares @ (within**2 + (values - mean) ** 2)))
        return Coefficients(estimates, errors, self.best.coefficients.unbounded)

    def best_with(self, covariate: str) -> Fit | None:
        """Return the best fit with a covariate added, if the data have it. None if that failed."""
        wanted = {*self.best.covariates, covariate}
        tried = any(set(fit.covariates) == wanted for fit in self.fits + self.failed)
        return self._having(wanted) if tried else self.best

    def best_without(self, covariates: Iterable[str]) -> Fit | None:
        return self._having(set(self.best.covariates) - set(covariates))

    def _having(self, covariates: set[str]) -> Fit | None:
        return next((fit for fit in self.fits if set(fit.covariates) == covariates), None)


def rank_forms(design: Design) -> dict[str, Ranking]:
    """Fit every candidate of a part, in each form that the part has."""
    glms = [fit_glm(design, covariates) for covariates in _subsets(design)]
    rankings = {terms.GLM: Ranking.of(glms)}
    if design.part in terms.LATENT_PARTS:
        fullest = fit_state_space(design, glms[-1])
        near = fullest if fullest.converged else None
        others = [fit_state_space(design, glm, near) for glm in glms[:-1]]
        rankings[terms.GASSM] = Ranking.of([*others, fullest])
    return rankings


def _subsets(design: Design) -> Iterator[tuple[str, ...]]:
    """Yield the subsets that the data can tell apart; two years cannot carry two biomasses."""
    for size in range(len(design.columns) + 1):
        for covariates in combinations(design.columns, size):
            names, matrix = design.matrix(covariates)
            if np.linalg.matrix_rank(matrix) == len(names):
                yield covariates
