"""Fits one part of a model, and chooses its terms among all subsets."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from shigen.sections.cpue.model.design import Design, Rows
from shigen.sections.cpue.model.fits import Fit, Unfittable
from shigen.sections.cpue.model.glm import fit_glm
from shigen.sections.cpue.model.lognormal import Lognormal
from shigen.sections.cpue.model.terms import ON_POSITIVES, Part, Term, candidates


class Candidate(NamedTuple):
    """AIC = −2ℓ + 2k, and BIC = −2ℓ + k ln n. One that could not be fitted has NaN for both."""

    terms: tuple[Term, ...]
    k: int
    loglik: float
    aic: float
    bic: float


def rows_of(rows: Rows, part: Part) -> Rows:
    """Return the rows that a part describes: for a lognormal or gamma, those with a catch."""
    on_positives = part.family in ON_POSITIVES and not rows.catch.all()
    return rows.take(rows.catch > 0) if on_positives else rows


def fit_part(rows: Rows, part: Part) -> Fit:
    """Fit a part with all its terms."""
    own = rows_of(rows, part)
    if not len(own):
        raise Unfittable
    if part.family == "lognormal":
        return Lognormal(Design(own, part.terms), part.random).fit()
    return fit_glm(own, part.family, part.terms)


def select(rows: Rows, part: Part) -> tuple[Part, list[Candidate]]:
    """Return the part with its best terms, and every candidate, the best first."""
    if part.select is None:
        return part, []
    own = rows_of(rows, part)
    if part.family == "lognormal":
        score = Lognormal(Design(own, part.terms), part.random).score
    else:
        score = partial(_glm_score, own, part)
    found = []
    for terms in candidates(part):
        try:
            loglik, k, converged = score(terms)
        except Unfittable:
            loglik, k, converged = np.nan, 0, False
        fit = -2 * loglik if converged else np.nan
        found.append(Candidate(terms, k, -fit / 2, fit + 2 * k, fit + k * np.log(len(own))))

    def rank(candidate: Candidate) -> tuple[float, int, int]:
        value = getattr(candidate, str(part.select))
        # Rounding keeps the last digits from deciding between two forms of one model.
        return np.inf if np.isnan(value) else round(value, 6), candidate.k, len(candidate.terms)

    found.sort(key=rank)
    return replace(part, terms=found[0].terms, select=None), found


def _glm_score(rows: Rows, part: Part, terms: Sequence[Term]) -> tuple[float, int, bool]:
    fit = fit_glm(rows, part.family, terms)
    return fit.loglik, fit.k, fit.converged or fit.runs_away  # ℓ has reached its limit either way
