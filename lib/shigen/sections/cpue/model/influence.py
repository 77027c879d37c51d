"""Why the index departs from nominal CPUE (Bentley et al. 2012, ICES J. Mar. Sci. 69: 84–88)."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import sparse

from shigen.numerics.arrays import Floats, Ints
from shigen.sections.cpue.model.design import Design, Rows, Values
from shigen.sections.cpue.model.families import ERRORS
from shigen.sections.cpue.model.fits import Fit
from shigen.sections.cpue.model.index import Strata, year_levels
from shigen.sections.cpue.model.selection import fit_part
from shigen.sections.cpue.model.terms import YEAR, Part, Term


class Step(NamedTuple):
    """A model with one more term. Its index, `values`, has a geometric mean of 1."""

    term: Term
    is_random: bool
    columns: int
    loglik: float
    deviance_share: float
    values: Floats


def influences(fit: Fit) -> dict[Term, Floats]:
    """Return δ_y of each term without the year: its mean in the year's rows, less that in all.

    A term's part of η is measured from the mean of the levels, and not from the first level. In
    a model with interactions, the levels' names would otherwise decide which term gets what. A
    term that empty cells leave undetermined is left out.
    """
    rows, found = fit.design.rows, {}
    for term in fit.design.terms:
        if YEAR not in term and sum(name not in rows.sizes for name in term) < 2:
            cells, lines = rows.cells(factors := (YEAR, *(n for n in term if n in rows.sizes)))
            counts = np.bincount(lines)
            values: dict[str, Floats] = dict(zip(factors, cells.T, strict=True))
            values |= {
                n: np.bincount(lines, rows.values[n]) / counts for n in term if n not in values
            }
            own = effect_lines(fit.design, term, values)
            contrasts = _from_the_mean(rows, cells[:, 0], counts, own)
            if fit.estimable(np.nan_to_num(contrasts)).all():
                found[term] = contrasts @ fit.beta
    for term, random in fit.random.items():
        if YEAR not in term:
            effects = sparse.csr_array(random.effects[random.of_row, None])
            found[term] = _from_the_mean(rows, rows.years, np.ones(len(rows)), effects)[:, 0]
    return found


def effect_lines(design: Design, term: Term, values: Values) -> sparse.csr_array:
    """Return lines L whose Lβ is a term's own effect, beyond that of the terms within it."""
    count = len(values[term[0]])
    return sum(
        (-1) ** (len(term) - size) * design.at({name: values[name] for name in part}, count)
        for size in range(len(term) + 1)
        for part in combinations(term, size)
    )


def _from_the_mean(
    rows: Rows, years: Ints, counts: Floats | Ints, lines: sparse.csr_array
) -> Floats:
    by_year = sparse.csr_array(
        (counts, (years, np.arange(len(years)))), (rows.sizes[YEAR], len(years))
    )
    sums, totals = (by_year @ lines).toarray(), by_year.sum(axis=1)
    return sums / np.where(totals > 0, totals, np.nan)[:, None] - sums.sum(axis=0) / totals.sum()


def overall_and_trend(delta: Floats) -> tuple[float, float]:
    """Return exp(mean |δ|) − 1, and exp(the slope of δ on the year's position) − 1."""
    known = delta[np.isfinite(delta)]
    slope = np.polyfit(np.arange(len(known)), known, 1)[0] if len(known) > 1 else np.nan
    return float(np.expm1(np.abs(known).mean())), float(np.expm1(slope))


def steps(rows: Rows, part: Part, final: Fit, strata: Strata) -> Iterator[Step]:
    """Refit with the year alone, and then with each further term, the random ones last."""
    terms = sorted(part.terms, key=lambda term: term != (YEAR,))
    models = [replace(part, terms=tuple(terms[: n + 1]), random=()) for n in range(len(terms))]
    models += [replace(part, random=part.random[: n + 1]) for n in range(len(part.random))]
    null = fit_part(rows, replace(part, terms=(), random=()))
    k, deviance = null.k, _deviance(null, final)
    whole = deviance
    for term, model in zip([*terms, *part.random], models, strict=True):
        fit = final if model is models[-1] else fit_part(rows, model)
        level = year_levels([fit], strata)
        scale = np.exp(np.log(level[level > 0]).mean()) if (level > 0).any() else np.nan
        share = (deviance - (deviance := _deviance(fit, final))) / whole
        yield Step(term, bool(model.random), fit.k - k, fit.loglik, share, level / scale)
        k = fit.k


def _deviance(fit: Fit, final: Fit) -> float:
    """Deviances of negative binomials can be compared only at one θ."""
    if fit.family != "negative_binomial":
        return fit.deviance
    errors = ERRORS[fit.family](fit.design.rows)
    errors.theta = final.theta
    return errors.deviance(errors.mean(fit.predictor()))
