"""Lognormal models, with or without crossed random intercepts.

    ln u = Xβ + Σ Z_j b_j + e,    b_j ~ N(0, σ_j²),    e ~ N(0, σ²)

The rows are visited once, for the cross-products of [Z X ln u]. Every candidate, and every step of
the search over the ratios γ_j = σ_j²/σ², then takes one Cholesky factor, however many rows there
are. The random term with the most levels has a diagonal ZᵀZ, and is eliminated first.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize, sparse

from shigen.numerics.arrays import Floats, Ints
from shigen.sections.cpue.model.design import Design, blocks
from shigen.sections.cpue.model.fits import (
    Fit,
    RandomTerm,
    Unfittable,
    independent_columns,
    null_space,
    spread_out,
)
from shigen.sections.cpue.model.terms import Term

_FLAT = 0.02  # a slope of −2ℓ at which the minimum is 0.01 standard errors away
_WIDEST = 25.0  # of ln(1 + γ × rows in a level)
_DENSE = 500_000  # cells, up to which dense products are the quicker


@dataclass(frozen=True, eq=False)
class _System:
    """One model's equations. `rest` is the cross-products of [other Z, X, y]."""

    n: int
    counts: Floats  # rows in each level of the largest random term
    links: Floats | sparse.csr_array  # its Zᵀ times [other Z, X, y]
    rest: Floats
    sizes: Sequence[int]  # the levels of each random term, the largest first

    @property
    def others(self) -> int:
        return sum(self.sizes[1:])

    @property
    def rank(self) -> int:
        return len(self.rest) - self.others - 1

    def shrinkage(self, ratios: Floats) -> Floats:
        return ratios[:1] / (1 + ratios[:1] * self.counts)

    def scale(self, ratios: Floats) -> Floats:
        return np.r_[np.repeat(np.sqrt(ratios[1:]), self.sizes[1:]), np.ones(self.rank + 1)]

    def factor(self, ratios: Floats) -> Floats:
        system = self.rest
        if self.sizes:
            weighted = self.links * np.sqrt(self.shrinkage(ratios))[:, None]
            scale = self.scale(ratios)
            system = (system - weighted.T @ weighted) * np.outer(scale, scale)
            system[np.diag_indices(self.others)] += 1
        factor, failed = linalg.lapack.dpotrf(system, lower=True)
        if failed or self.n <= self.rank or factor[-1, -1] ** 2 < 1e-12 * self.rest[-1, -1]:
            raise Unfittable
        return factor

    def criterion(self, ratios: Floats, reml: bool) -> float:
        """Return −2ℓ, with β and σ² at their best."""
        logs = 2 * np.log(np.diag(self.factor(ratios)))
        count = self.n - self.rank * reml
        determinant = np.log1p(ratios[:1] * self.counts).sum()
        determinant += logs[: self.others + self.rank * reml].sum()
        return float(determinant + count * (1 + np.log(2 * np.pi / count) + logs[-1]))

    def best_ratios(self, *, reml: bool) -> tuple[Floats, bool]:
        """Return the ratios that minimise the criterion, and whether the search got there."""
        if not self.sizes:
            return np.empty(0), True
        # In these terms the curvature is near 1, and a ratio of 0 is not a stationary point.
        levels = np.array(self.sizes, dtype=np.float64)

        def ratios(point: Floats) -> Floats:
            return np.expm1(point / np.sqrt(levels)) * levels / self.n

        start = np.sqrt(levels) * np.log1p(0.2 * self.n / levels)
        base = self.criterion(ratios(start), reml)
        found = optimize.minimize(
            lambda point: self.criterion(ratios(point), reml) - base,
            start,
            jac="3-point",
            method="L-BFGS-B",
            bounds=optimize.Bounds(0, _WIDEST * np.sqrt(levels)),
            options={"gtol": 1e-5, "ftol": 0, "maxls": 10},
        )
        slope = np.where(found.x > 0, found.jac, np.minimum(found.jac, 0))
        return ratios(found.x), bool(np.abs(slope).max() < _FLAT)


class Lognormal:
    """The cross-products of a full model, from which any subset of its terms is fitted."""

    def __init__(self, design: Design, random: Sequence[Term]) -> None:
        self._design, rows = design, design.rows
        cells = {term: rows.cells(term) for term in random}
        for term, (found, _) in cells.items():
            if not 1 < len(found) < len(rows):
                raise Unfittable(term)
        self._random = tuple(random)
        self._cells = dict(sorted(cells.items(), key=lambda entry: -len(entry[1][0])))
        self._sizes = [len(found) for found, _ in self._cells.values()]
        response = np.log(rows.catch / rows.effort)
        self._mean = float(response.mean())
        products = sum(self._products(response - self._mean, block) for block in blocks(len(rows)))
        assert not isinstance(products, int)
        first = sum(self._sizes[:1])
        self._counts, self._links = products.diagonal()[:first], products[:first, first:]
        self._rest = products[first:, first:].toarray()
        self._start = sum(self._sizes[1:])  # of X in `_rest`
        self._fixed = self._rest[self._start : -1, self._start : -1]

    def _products(self, response: Floats, block: slice) -> sparse.csr_array:
        count = len(response[block])
        indicators = [
            sparse.csr_array((np.ones(count), lines[block], np.arange(count + 1)), (count, size))
            for (_, lines), size in zip(self._cells.values(), self._sizes, strict=True)
        ]
        values = {name: own[block] for name, own in self._design.rows.values.items()}
        parts = [
            *indicators,
            self._design.at(values, count),
            sparse.csr_array(response[block, None]),
        ]
        whole = sparse.hstack(parts, format="csr")
        return whole.T.tocsr() @ whole

    def _system(self, terms: Sequence[Term]) -> tuple[_System, Ints]:
        columns = np.array([at for term in ((), *terms) for at in self._design.spans[term]])
        kept = columns[independent_columns(self._fixed[np.ix_(columns, columns)])]
        used = np.r_[: self._start, self._start + kept, len(self._rest) - 1]
        links = self._links[:, used]
        links = links.toarray() if len(self._counts) * len(used) <= _DENSE else links
        rest = self._rest[np.ix_(used, used)]
        return _System(len(self._design.rows), self._counts, links, rest, self._sizes), kept

    def score(self, terms: Sequence[Term]) -> tuple[float, int, bool]:
        """Return a candidate's maximum log-likelihood, its k, and whether it converged."""
        system, _ = self._system(terms)
        ratios, converged = system.best_ratios(reml=False)
        return -system.criterion(ratios, False) / 2, system.rank + len(ratios) + 1, converged

    def fit(self) -> Fit:
        """Fit the full model, by REML if it has random terms."""
        design, others = self._design, self._start
        loglik, k, converged = self.score(design.terms)
        system, kept = self._system(design.terms)
        ratios, reml_converged = system.best_ratios(reml=True)
        factor = system.factor(ratios)
        squares = float(factor[-1, -1] ** 2)
        variance = squares / (system.n - system.rank)
        solved = linalg.solve_triangular(factor[:-1, :-1], factor[-1, :-1], lower=True, trans="T")
        solved *= system.scale(ratios)[:-1]
        inverse = linalg.cho_solve((factor[others:-1, others:-1], True), np.eye(system.rank))
        beta, covariance = spread_out(solved[others:], variance * inverse, kept, design.width)
        beta[0] += self._mean
        largest = system.shrinkage(ratios) * (system.links @ np.r_[-solved, 1])
        effects = np.split(np.r_[largest, solved[:others]], np.cumsum(self._sizes))
        random = {
            term: RandomTerm(float(np.sqrt(ratio * variance)), cells, own, lines)
            for (term, (cells, lines)), ratio, own in zip(
                self._cells.items(), ratios, effects, strict=False
            )
        }
        return Fit(
            "lognormal",
            design,
            beta,
            covariance,
            kept,
            null_space(self._fixed, kept),
            n=system.n,
            k=k,
            loglik=loglik,
            deviance=np.nan if random else squares,
            dispersion=variance,
            converged=converged and reml_converged,
            reml_criterion=system.criterion(ratios, True) if random else np.nan,
            random={term: random[term] for term in self._random},
        )
