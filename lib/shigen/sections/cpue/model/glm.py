"""Gamma, binomial and count models, by Newton's method on sparse cross-products."""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from shigen.numerics.arrays import Flags, Floats, Ints
from shigen.sections.cpue.model.design import Design, Rows, cross_products
from shigen.sections.cpue.model.families import ERRORS, Errors
from shigen.sections.cpue.model.fits import (
    Fit,
    Separated,
    Unfittable,
    independent_columns,
    null_space,
    spread_out,
)
from shigen.sections.cpue.model.terms import Family, Term

_STEPS = 60
_STILL = 1e-7  # a change of η; the next step's would be its square
_LONGEST_STEP = 5.0
_NO_GAIN = 1e-8  # of deviance


def fit_glm(rows: Rows, family: Family, terms: Sequence[Term]) -> Fit:
    """Fit by maximum likelihood. Separated cells are at their limit, where they add 0 to ℓ."""
    separated, others = separation(rows, family, terms)
    whole = Design(rows, terms)
    products = cross_products(whole.matrix)
    rank = len(kept := independent_columns(products))
    if not others.any():
        raise Unfittable
    design = Design(rows.take(others), terms) if separated else whole
    if separated:
        kept = independent_columns(products := cross_products(design.matrix))
    errors = ERRORS[family](design.rows)
    beta, converged, runs_away = _newton(design, kept, errors)
    mean = errors.mean(design.matrix @ beta)
    if len(mean) <= len(kept) or (family == "gamma" and errors.deviance(mean) < 1e-12):
        raise Unfittable
    dispersion = ((errors.y - mean) ** 2 / errors.variance(mean)).sum() / (len(mean) - len(kept))
    information = cross_products(design.matrix, errors.information(mean))[np.ix_(kept, kept)]
    covariance = _solve(information, np.eye(len(kept))) * (dispersion if family == "gamma" else 1)
    return Fit(
        family,
        design,
        *spread_out(beta[kept], covariance, kept, design.width),
        kept,
        null_space(products, kept),
        n=len(rows),
        k=rank + errors.extra,
        loglik=errors.loglik(mean),
        deviance=errors.deviance(mean),
        dispersion=float(dispersion),
        converged=converged,
        runs_away=runs_away,
        theta=errors.theta,
        separated=separated,
    )


def separation(
    rows: Rows, family: Family, terms: Sequence[Term]
) -> tuple[tuple[Separated, ...], Flags]:
    """Return the cells that have no finite coefficient, and the rows outside them.

    Setting one cell aside can leave another with rows of one kind, so the search is repeated.
    """
    found: list[Separated] = []
    others, positive = np.ones(len(rows), dtype=bool), rows.catch > 0
    sides = {"gamma": (), "binomial": (-1, 1)}.get(family, (-1,))
    cells = {term: rows.cells(term) for term in terms if sides and rows.sizes.keys() >= set(term)}
    before = -1
    while before < len(found):
        before = len(found)
        for term, (own, lines) in cells.items():
            count, hits = np.bincount(lines, others), np.bincount(lines, others & positive)
            for side in sides:
                if (alike := (count > 0) & (hits == count * (side > 0))).any():
                    found.append(Separated(term, own[alike], side))
                    others &= ~alike[lines]
    return tuple(found), others


def _newton(design: Design, kept: Ints, errors: Errors) -> tuple[Floats, bool, bool]:
    """Return β, whether it stopped moving, and whether it moves on without gaining anything."""
    matrix, beta, step = design.matrix, np.zeros(design.width), np.zeros(design.width)
    beta[0] = errors.start()
    eta = matrix @ beta
    for _ in range(_STEPS):
        errors.adjust(mean := errors.mean(eta))
        slope, curvature = errors.slopes(mean)
        gradient = (matrix.T @ slope)[kept]
        step[kept] = _solve(cross_products(matrix, curvature)[np.ix_(kept, kept)], gradient)
        change = matrix @ step
        if (longest := np.abs(change).max()) < _STILL:
            return beta + step, True, False
        if longest > 0.5 and gradient @ step[kept] < _NO_GAIN:
            return beta, False, True
        length, deviance = min(1.0, _LONGEST_STEP / longest), errors.deviance(mean)
        # A step this short cannot overshoot, and its gain may be lost in rounding.
        while (
            length * longest > 0.01
            and errors.deviance(errors.mean(eta + length * change)) > deviance
        ):
            length /= 2
        beta, eta = beta + length * step, eta + length * change
    return beta, False, bool(np.ptp(eta) > 30)


def _solve(information: Floats, right: Floats) -> Floats:
    try:
        return linalg.cho_solve(linalg.cho_factor(information), right)
    except linalg.LinAlgError:  # weights vanish where coefficients run away
        return linalg.pinvh(information) @ right
