"""What draws random numbers: bootstraps of the index, and quantile residuals."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy import special

from shigen.numerics.arrays import Floats
from shigen.sections.cpue.model.design import Rows
from shigen.sections.cpue.model.families import ERRORS
from shigen.sections.cpue.model.fits import Fit, Unfittable
from shigen.sections.cpue.model.index import Strata, year_levels
from shigen.sections.cpue.model.selection import fit_part
from shigen.sections.cpue.model.terms import Part

Draw = Callable[[Generator], Rows]


def bootstrap(
    draw: Draw, parts: Sequence[Part], strata: Strata, index: Floats, count: int, rng: Generator
) -> Floats:
    """Return J of each replicate, a line each, with the chosen terms kept.

    A replicate that fails, or that lacks a year which the `index` has, is all NaN.
    """
    known, found = np.isfinite(index), np.full((count, len(index)), np.nan)
    for line in found:
        rows = draw(rng)
        try:
            fits = [fit_part(rows, part) for part in parts]
        except Unfittable:
            continue
        if all(fit.converged for fit in fits):
            level = year_levels(fits, strata)[known]
            line[known] = level / (level.mean() or np.nan)
    return found


def resampling(rows: Rows) -> Draw:
    """Draw rows with replacement, within each year."""
    order, counts = np.argsort(rows.years, kind="stable"), np.bincount(rows.years)
    sizes, starts = np.repeat(counts, counts), np.repeat(np.cumsum(counts) - counts, counts)
    return lambda rng: rows.take(order[starts + rng.integers(sizes)])


def simulating(rows: Rows, fits: Sequence[Fit]) -> Draw:
    """Draw new catches from the fitted model, with new random effects too."""
    predictors = [_predictor(fit, rows) for fit in fits]
    cells = {term: rows.cells(term) for fit in fits for term in fit.random}

    def draw(rng: Generator) -> Rows:
        catch = np.ones(len(rows))
        for fit, eta in zip(fits, predictors, strict=True):
            for term, random in fit.random.items():
                eta = eta + rng.normal(0, random.sd, len(cells[term][0]))[cells[term][1]]
            catch *= _response(fit, eta, rows.effort, rng)
        return replace(rows, catch=catch)

    return draw


def _predictor(fit: Fit, rows: Rows) -> Floats:
    """Return Xβ of any rows. Where it is not estimable, −∞ makes the row's catch 0."""
    count = len(rows)
    lines, sides = fit.design.at(rows.values, count), fit.limits(rows.values, count)
    known = fit.design.knows(rows.values, count) & fit.estimable(lines) & (sides == 0)
    return np.where(known, lines @ fit.beta, np.where(sides > 0, np.inf, -np.inf))


def _response(fit: Fit, eta: Floats, effort: Floats, rng: Generator) -> Floats:
    if fit.family == "binomial":
        return rng.random(len(eta)) < special.expit(eta)
    mean = effort * np.exp(eta)
    if fit.family == "lognormal":
        return mean * rng.lognormal(0, np.sqrt(fit.dispersion), len(eta))
    if fit.family == "gamma":
        return rng.gamma(1 / fit.dispersion, mean * fit.dispersion)
    if fit.family == "negative_binomial":
        mean = rng.gamma(fit.theta, mean / fit.theta)
    return rng.poisson(mean).astype(np.float64)


def residuals(fit: Fit, rng: Generator) -> Floats:
    """Return ln u − fitted for a lognormal, and otherwise randomised quantile residuals."""
    rows, eta = fit.design.rows, fit.predictor()
    if fit.family == "lognormal":
        return np.log(rows.catch / rows.effort) - eta
    errors = ERRORS[fit.family](rows)
    y, mean = errors.y, errors.mean(eta)
    if fit.family == "gamma":
        shape = fit.n / fit.deviance
        chance = special.gammainc(shape, shape * y / mean)
    else:
        below = np.where(y > 0, _distribution(fit, np.maximum(y - 1, 0), mean), 0)
        chance = below + rng.random(len(y)) * (_distribution(fit, y, mean) - below)
    return special.ndtri(np.clip(chance, 1e-15, 1 - 1e-15))


def _distribution(fit: Fit, y: Floats, mean: Floats) -> Floats:
    if fit.family == "binomial":
        return np.where(y > 0, 1, 1 - mean)
    if fit.family == "poisson":
        return special.pdtr(y, mean)
    return special.betainc(fit.theta, y + 1, fit.theta / (fit.theta + mean))
