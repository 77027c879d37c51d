"""From fitted models to the yearly index, and its errors by the delta method.

    I_y = Σ_s w_s · exp(L_ys β) · p_ys        J_y = I_y / (the mean of I over years)

L_ys is the mean of X over stratum s of year y, so that Lβ is a least-squares mean. p is the
binomial part's probability of a catch, or 1 without such a part.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import prod

import numpy as np
from scipy import sparse, special

from shigen.numerics.arrays import Floats, Ints
from shigen.sections.cpue.model.design import Rows, Values
from shigen.sections.cpue.model.fits import Fit
from shigen.sections.cpue.model.terms import YEAR

_CELLS = 2_000_000  # of L at a time


@dataclass(frozen=True, eq=False)
class Strata:
    """The lines over which each year is predicted. Their weights add up to 1."""

    values: Values
    weights: Floats

    def of_years(self, years: Ints) -> Values:
        lines = {name: np.tile(own, len(years)) for name, own in self.values.items()}
        return {**lines, YEAR: np.repeat(years, len(self.weights))}


@dataclass(frozen=True, eq=False)
class YearIndex:
    """By year: I, J, and the standard errors of their logarithms. NaN where not estimable."""

    level: Floats
    index: Floats
    se_log_level: Floats
    se_log_index: Floats


def crossed(rows: Rows, weights: dict[str, Floats]) -> Strata:
    """Return every combination of some factors' levels, whose own weights multiply."""
    shape = [len(own) for own in weights.values()]
    codes = dict(zip(weights, np.indices(shape).reshape(len(shape), prod(shape)), strict=True))
    whole = prod((weights[name][own] for name, own in codes.items()), start=np.ones(prod(shape)))
    return Strata({**covariate_means(rows, prod(shape)), **codes}, whole / whole.sum())


def covariate_means(rows: Rows, count: int) -> Values:
    """Return each continuous variable at its mean over the rows, `count` times."""
    return {n: np.full(count, own.mean()) for n, own in rows.values.items() if n not in rows.sizes}


def least_squares_means(fit: Fit, values: Values) -> tuple[Floats, sparse.csr_array]:
    """Return Lβ and L. Lβ is NaN where it is not estimable, and ±∞ in a separated cell."""
    count = len(values[YEAR])
    lines = fit.design.at(values, count)
    known = fit.design.knows(values, count) & fit.estimable(lines)
    sides = fit.limits(values, count)
    means = np.where(known, lines @ fit.beta, np.nan)
    return np.where(sides == 0, means, np.copysign(np.inf, sides)), lines


def year_levels(fits: Sequence[Fit], strata: Strata) -> Floats:
    """Return I alone."""
    each = (_cpue(fits, strata.of_years(years))[0] for years in _some_years(fits, strata))
    return np.concatenate([own.reshape(-1, len(strata.weights)) @ strata.weights for own in each])


def year_index(fits: Sequence[Fit], strata: Strata) -> YearIndex:
    """Return the index of a model of one part, or of a delta model's two."""
    found = [_levels(fits, strata, years) for years in _some_years(fits, strata)]
    level = np.concatenate([own for own, _ in found])
    total, positive = np.nansum(level), level > 0
    variances = np.zeros((2, len(level)))
    for at, fit in enumerate(fits):
        slopes = np.vstack([own[at] for _, own in found])[positive]  # of I, by β
        of_level = slopes / level[positive, None]
        for own, gradient in enumerate([of_level, of_level - slopes.sum(axis=0) / (total or 1)]):
            variances[own, positive] += ((gradient @ fit.covariance) * gradient).sum(axis=1)
    errors = np.where(positive, np.sqrt(np.maximum(variances, 0)), np.nan)
    index = level * np.isfinite(level).sum() / total if total else np.full_like(level, np.nan)
    return YearIndex(level, index, *errors)


def _some_years(fits: Sequence[Fit], strata: Strata) -> Iterator[Ints]:
    count = fits[0].design.rows.sizes[YEAR]
    step = max(_CELLS // (len(strata.weights) * max(fit.design.width for fit in fits)), 1)
    return (np.arange(start, min(start + step, count)) for start in range(0, count, step))


def _cpue(fits: Sequence[Fit], values: Values) -> tuple[Floats, Floats, Sequence[sparse.csr_array]]:
    """Return each line's CPUE, and for each part the factor that it gives, and its L."""
    means, lines = zip(*(least_squares_means(fit, values) for fit in fits), strict=True)
    inverses = [special.expit if fit.family == "binomial" else np.exp for fit in fits]
    factors = np.array([inverse(own) for inverse, own in zip(inverses, means, strict=True)])
    # Where nothing is ever caught, the size of a catch need not be known.
    return np.where((factors == 0).any(axis=0), 0, factors.prod(axis=0)), factors, lines


def _levels(fits: Sequence[Fit], strata: Strata, years: Ints) -> tuple[Floats, list[Floats]]:
    cpue, factors, lines = _cpue(fits, strata.of_years(years))
    by_year = sparse.kron(sparse.eye_array(len(years)), strata.weights[None], format="csr")
    slopes = [
        (
            (by_year * np.nan_to_num(cpue * (1 - factor * (fit.family == "binomial")))) @ own
        ).toarray()
        for fit, factor, own in zip(fits, factors, lines, strict=True)
    ]
    return by_year @ cpue, slopes
