"""Chooses and fits an index's model, and says why any year cannot be estimated."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import joined, msg
from shigen.sections.cpue.model.fits import Fit, Unfittable
from shigen.sections.cpue.model.index import YearIndex, least_squares_means, year_index
from shigen.sections.cpue.model.selection import Candidate, fit_part, select
from shigen.sections.cpue.model.terms import YEAR, Part, Term, written
from shigen.sections.cpue.reading import Inputs

_MOST_NAMED = 12
_INVOLVED = 1e-6  # a column's weight in a direction that the rows leave open


@dataclass(frozen=True, eq=False)
class Standardised:
    """`parts`, `candidates` and `fits` have an entry for each regression, the binomial first."""

    inputs: Inputs
    parts: Sequence[Part]
    candidates: Sequence[Sequence[Candidate]]
    fits: Sequence[Fit]
    index: YearIndex

    @property
    def years_without(self) -> list[int]:
        """The logbook's years that have no index."""
        sample = self.inputs.sample
        known = np.array(sample.years)[np.isfinite(self.index.index)]
        return sorted(set(sample.by_year["year"].tolist()) - set(known.tolist()))


def standardise(inputs: Inputs) -> Standardised:
    """Select and fit each part, or raise InputError if there can be no index."""
    rows = inputs.sample.rows
    if inputs.settings.parts[0].family == "binomial" and rows.catch.all():
        cause = msg("every row has a catch, so the binomial part is wholly separated")
        fix = msg(
            "Add the rows with no catch, or set `family: {family}`",
            family=inputs.settings.parts[1].family,
        )
        raise InputError(Problem(f"{inputs.key}.family", cause, fix))
    try:
        parts, candidates = zip(
            *(select(rows, part) for part in inputs.settings.parts), strict=True
        )
        fits = [fit_part(rows, part) for part in parts]
    except Unfittable as error:
        raise InputError(_unfittable(inputs.key, error.term)) from None
    found = Standardised(inputs, parts, candidates, fits, year_index(fits, inputs.strata))
    if np.isfinite(found.index.index).sum() < 2:
        cause = msg(
            "there is no index, as no two years can be estimated: {why}", why=why_missing(found)
        )
        raise InputError(Problem(inputs.key, cause, remedies(found)))
    return found


def _unfittable(key: str, term: Term) -> Problem:
    if term:
        cause = msg(
            "`{term}` has one level, or one for each row, so it has no variance", term=written(term)
        )
        return Problem(f"{key}.random", cause, msg("Remove it"))
    cause = msg("the model reproduces every row, by separation or by too many coefficients")
    return Problem(f"{key}.terms", cause, msg("Drop terms, or merge levels"))


def empty_cells(found: Standardised) -> pd.DataFrame:
    """Return the combinations that a fixed interaction, or the year, has no usable rows in."""
    sample = found.inputs.sample
    fished = set(sample.years)
    rows = [("", YEAR, str(year), "empty") for year in found.years_without if year not in fished]
    for fit in found.fits:
        for term, cell, kind in _empty(fit, found):
            rows.append((fit.family, written(term), written(tuple(sample.cell(term, cell))), kind))
    return pd.DataFrame(rows, columns=["family", "term", "cell", "kind"])


def _empty(fit: Fit, found: Standardised) -> Iterator[tuple[Term, tuple[int, ...], str]]:
    design, strata = fit.design, found.inputs.strata.values
    apart = {(own.term, tuple(cell)) for own in fit.separated for cell in own.cells.tolist()}
    for term in (term for term in design.terms if set(term) <= design.levels.keys()):
        # An averaged factor is averaged over the levels that this part has.
        levels = [
            range(design.rows.sizes[name])
            if len(term) == 1 and name in (YEAR, *strata)
            else design.levels[name].tolist()
            for name in term
        ]
        filled = set(map(tuple, design.rows.cells(term)[0].tolist()))
        for cell in (cell for cell in product(*levels) if cell not in filled):
            if (term, cell) not in apart:
                yield term, cell, "empty"
            elif not set(term) <= {YEAR, *strata}:
                yield term, cell, "separated"


def confounded(found: Standardised) -> list[str]:
    """Return the terms whose effects the rows cannot tell apart, where that costs a year."""
    terms: list[Term] = []
    years = np.flatnonzero(np.isnan(found.index.level))[:1]
    for fit in found.fits if len(years) else ():
        _, lines = least_squares_means(fit, found.inputs.strata.of_years(years))
        open_ = np.abs(fit.unknown @ (lines[:1000] @ fit.unknown).T).max(axis=1) > _INVOLVED
        terms += [term for term in fit.design.terms if open_[fit.design.spans[term]].any()]
    return list(dict.fromkeys(map(written, terms)))


def listed(cells: pd.DataFrame) -> str:
    """Name cells by their terms, like `year:month` = 2011:3, 2011:4."""
    each = []
    for term, own in cells.drop_duplicates(["term", "cell"]).groupby("term", sort=False):
        more = (
            msg(" and {count:,} more", count=len(own) - _MOST_NAMED)
            if len(own) > _MOST_NAMED
            else ""
        )
        each.append(f"`{term}` = {', '.join(own['cell'][:_MOST_NAMED])}" + more)
    return joined("; ", each)


def why_missing(found: Standardised) -> str:
    cells = empty_cells(found)
    empty, apart = (listed(cells[cells["kind"] == kind]) for kind in ("empty", "separated"))
    reasons = [msg("these cells are empty: {cells}", cells=empty)] if empty else []
    if apart:
        reasons.append(
            msg("these cells are all positive or all zero (separation): {cells}", cells=apart)
        )
    if not reasons:
        terms = ", ".join(confounded(found))
        reasons.append(
            msg("the rows cannot tell the effects of these terms apart: {terms}", terms=terms)
        )
    return joined("; ", reasons)


def remedies(found: Standardised) -> str:
    cells = empty_cells(found)
    if cells.empty:
        return msg("Drop one of those terms, or make it random")
    if (cells["kind"] == "separated").any():
        return msg("Add that term's factors to `separate`, merge levels, or drop the term")
    if (cells["term"] == YEAR).all():
        return msg("Check those years' rows and the filter, or leave them out with `years`")
    if set(cells["family"]) - {"lognormal", ""}:
        return msg(
            "Merge levels, drop the level in all years, or drop the interaction. A lognormal "
            "model can make it random instead"
        )
    return msg(
        "Make that interaction random (move it to `random`), merge levels, or drop the level in "
        "all years"
    )
