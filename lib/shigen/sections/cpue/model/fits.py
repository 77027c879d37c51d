"""A fitted regression, and which combinations of its coefficients the rows determine."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from shigen.numerics.arrays import Flags, Floats, Ints
from shigen.sections.cpue.model.design import Design, Values
from shigen.sections.cpue.model.terms import Family, Term

# A column is a combination of earlier ones if less than this share of its square is left.
_ALIASED = 1e-10
_ESTIMABLE = 1e-8


class Unfittable(ValueError):
    """The rows leave nothing to estimate the error from. `term` is the random one at fault."""

    def __init__(self, term: Term = ()) -> None:
        self.term = term


class Separated(NamedTuple):
    """The cells of a term whose rows are all positive (`side` 1) or all zero (−1)."""

    term: Term
    cells: Ints
    side: int


class RandomTerm(NamedTuple):
    sd: float
    cells: Ints
    effects: Floats
    of_row: Ints  # each row's line of `cells`


@dataclass(frozen=True, eq=False)
class Fit:
    """A regression's estimates.

    Attributes
    ----------
    design
        Its rows lack those of `separated` cells, whose mean is at its limit.
    beta, covariance
        For every column of the design, with 0 for those that are not `kept`.
    unknown
        An orthonormal basis of the null space of X.
    n, k, loglik
        What AIC and BIC are made from. A mixed model's `loglik` is ML's, and all else is REML's.
    dispersion
        σ² of a lognormal, or else Σ (Pearson residual)² / (n − p).
    runs_away
        The likelihood has its maximum at infinite coefficients, for no one cell's sake.
    """

    family: Family
    design: Design
    beta: Floats
    covariance: Floats
    kept: Ints
    unknown: Floats
    n: int
    k: int
    loglik: float
    deviance: float
    dispersion: float
    converged: bool = True
    runs_away: bool = False
    theta: float = np.nan
    reml_criterion: float = np.nan
    random: Mapping[Term, RandomTerm] = field(default_factory=dict)
    separated: tuple[Separated, ...] = ()

    def estimable(self, lines: sparse.csr_array | Floats) -> Flags:
        """Tell which lines L give an L·β that no choice of dropped columns would change."""
        return np.abs(lines @ self.unknown).max(axis=1, initial=0) < _ESTIMABLE

    def limits(self, values: Values, count: int) -> Ints:
        """Return 1 or −1 for the lines that lie in a separated cell, and 0 for the others."""
        sides = np.zeros(count, np.int64)
        for term, cells, side in reversed(self.separated):  # the first found holds all its rows
            if values.keys() >= set(term):
                shape = [self.design.rows.sizes[name] for name in term]
                own = np.ravel_multi_index([values[name] for name in term], shape)
                sides[np.isin(own, np.ravel_multi_index(tuple(cells.T), shape))] = side
        return sides

    def predictor(self) -> Floats:
        """Return η for each of the design's rows."""
        effects = (term.effects[term.of_row] for term in self.random.values())
        return sum(effects, self.design.matrix @ self.beta)

    def coefficients(self) -> tuple[Floats, Floats]:
        """Return β and its errors for covariates as they were given. A dropped column's are NaN."""
        intercept = np.eye(1, self.design.width)[0]
        for name, centre in self.design.centres.items():
            intercept[self.design.spans[name,]] = -centre
        beta, variance = np.full((2, self.design.width), np.nan)
        beta[self.kept], variance[self.kept] = (
            self.beta[self.kept],
            self.covariance[self.kept, self.kept],
        )
        beta[0], variance[0] = intercept @ self.beta, intercept @ self.covariance @ intercept
        return beta, np.sqrt(variance)


def independent_columns(products: Floats) -> Ints:
    """Return the columns of X that are no combination of earlier ones, given XᵀX."""
    filled = np.flatnonzero(np.diag(products) > 0)
    scale = np.sqrt(np.diag(products)[filled])
    scaled = products[np.ix_(filled, filled)] / np.outer(scale, scale)
    factor, failed = linalg.lapack.dpotrf(scaled, lower=True)
    if not failed and np.diag(factor).min() ** 2 > _ALIASED:
        return filled
    factor = np.zeros_like(scaled)
    for at in range(len(filled)):  # Cholesky's method, passing over each pivot that vanishes
        column = scaled[at:, at] - factor[at:, :at] @ factor[at, :at]
        if column[0] > _ALIASED:
            factor[at:, at] = column / np.sqrt(column[0])
    return filled[np.diag(factor) > 0]


def null_space(products: Floats, kept: Ints) -> Floats:
    """Return an orthonormal basis of the directions of β that change no row, given XᵀX."""
    dropped = np.setdiff1d(np.arange(len(products)), kept)
    basis = np.zeros((len(products), len(dropped)))
    if len(dropped):
        factor = linalg.cho_factor(products[np.ix_(kept, kept)])
        basis[kept] = -linalg.cho_solve(factor, products[np.ix_(kept, dropped)])
        basis[dropped, np.arange(len(dropped))] = 1
    return np.linalg.qr(basis).Q


def spread_out(beta: Floats, covariance: Floats, kept: Ints, width: int) -> tuple[Floats, Floats]:
    """Return estimates of the kept columns among zeros for the others."""
    whole, square = np.zeros(width), np.zeros((width, width))
    whole[kept], square[np.ix_(kept, kept)] = beta, covariance
    return whole, square
