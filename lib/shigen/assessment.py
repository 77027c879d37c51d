"""What every fitted model offers to the sections that follow it.

A section that provides `numbers_at_age` saves two tables, with masses in tonnes and numbers and
weights in the stock's units:

by_year
    year, biomass_t, ssb_t, recruits, catch_t, exploitation_rate, and has_catch, which is false
    only in a year that the estimate is carried on to.
at_age
    year, age, numbers, f, weight, catch_weight, maturity, natural_mortality, plus_group,
    biomass_t and catch_t. It may add `recruits_given`, which is true along a cohort whose
    recruitment was typed in.

It may also save draws of its state, from which projections can start:

draws
    draw, year, age, numbers and f, as `draws_table` lays them out. One draw's values belong
    together, as a bootstrap refit's or a joint normal draw's do.

Its fact `survivors_sd`, if it has one, is the standard error of ln of the biomass that survives
the last year with a catch.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from shigen.declaration import Declaration
from shigen.errors import InputError
from shigen.indices import with_indices
from shigen.numerics import refits
from shigen.numerics.arrays import Floats
from shigen.results.store import ReadOnlyResults
from shigen.stock.roles import age_structured_section
from shigen.stock.stock import Stock

STATUS_YEARS = 3  # models are compared on the mean status of this many last years
DRAWN_YEARS = 6  # five for current F, and one that the estimate is carried on to
MOST_DRAWS = 1000
_TOTALS = ["biomass_t", "ssb_t", "recruits", "catch_t", "exploitation_rate"]
_PEEL_COLUMNS = {
    "peels": ["converged", "failure", "rhat", "ess", "divergences", "chains", "draws"],
    "retrospective": ["year", "biomass_t"],
    "hindcast": ["index", "year", "observed", "predicted", "sigma"],
}

# From a peel's first year, its SSB up to the next year's, and its recruits: next year's recruits.
NextRecruits = Callable[[int, Floats, Floats], float]


class Advice(NamedTuple):
    """The ABC in tonnes, and the year that it is for."""

    year: int
    abc_t: float


@dataclass(frozen=True)
class Peel:
    """One refit without the last years: its biomass by year, and its rows of `Peels`' tables."""

    biomass_t: Mapping[int, float]
    hindcast: Sequence[Mapping[Any, Any]] = ()
    convergence: Mapping[str, Any] = field(default_factory=lambda: {"converged": True})


@dataclass(frozen=True, eq=False)
class Peels:
    """One model's refits without its last years. Every table has the columns model and peel.

    Attributes
    ----------
    peels
        Whether each converged, and the `failure` of one that could not be fitted at all.
    retrospective
        Each peel's biomass by year.
    hindcast
        Each index in the year after a peel: observed, predicted, and the peel's sigma.
    """

    peels: pd.DataFrame
    retrospective: pd.DataFrame
    hindcast: pd.DataFrame

    @classmethod
    def of(cls, model: str, count: int, fit: Callable[[int], Peel]) -> Self:
        """Tabulate `fit` of 1, 2, … `count` years taken off. It raises `FitError` if it fails."""
        runs = refits.peel(count, fit)
        rows: dict[str, list[dict[str, Any]]] = {name: [] for name in _PEEL_COLUMNS}
        for n in range(1, count + 1):
            if (peel := runs.fits.get(n)) is None:
                rows["peels"].append({"peel": n, "converged": False, "failure": runs.failures[n]})
                continue
            rows["peels"].append({"peel": n, **peel.convergence})
            rows["retrospective"] += [
                {"peel": n, "year": year, "biomass_t": b} for year, b in peel.biomass_t.items()
            ]
            rows["hindcast"] += [{"peel": n, **row} for row in peel.hindcast]
        tables = {
            name: pd.DataFrame(rows[name], columns=["model", "peel", *columns]).assign(model=model)
            for name, columns in _PEEL_COLUMNS.items()
        }
        return cls(**tables)


@dataclass(frozen=True, eq=False)
class Assessment:
    """What one section has found out about the stock. What it does not estimate is left out.

    Attributes
    ----------
    by_year
        Its history and status: year, and any of biomass_t, ssb_t, recruits, catch_t, ssb_ratio,
        b_ratio, f_ratio and level.
    at_age
        Numbers and F at age.
    advice, outlook
        The ABC, and what is projected under its rule: quantity, year, mean, q05 and q95.
    area_abc_t, advice_by_year
        The ABC of each area; and year with any quantities of this and the reassessed ABCs.
    parameters, curve
        Single estimates by name, and the recruitment curve as ssb_t and recruits.
    refit
        ``(name, count, next_recruits)`` refits the model without each of its last `count` years.
    """

    by_year: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=["year"]))
    at_age: pd.DataFrame | None = None
    advice: Advice | None = None
    outlook: pd.DataFrame | None = None
    parameters: Mapping[str, float] = field(default_factory=dict)
    curve: pd.DataFrame = field(default_factory=pd.DataFrame)
    converged: bool = True
    refit: Callable[[str, int, NextRecruits], Peels] | None = None
    area_abc_t: Mapping[Any, float] = field(default_factory=dict)
    advice_by_year: pd.DataFrame | None = None


def assessment_of(
    declared: Declaration, stock: Stock, results: ReadOnlyResults, model: str = ""
) -> Assessment:
    """Return a section's assessment from its saved results: of `model`, or of the adopted one."""
    stock = with_indices(stock, results, [declared.name])
    if declared.assessment:
        return declared.load(declared.assessment)(stock, results, model)
    return saved_assessment(declared.name, stock, results)


def saved_assessment(section: str, stock: Stock, results: ReadOnlyResults) -> Assessment:
    """Return the assessment of a section that provides numbers at age."""

    def refit(name: str, count: int, _: NextRecruits) -> Peels:
        return Peels.of(name, count, partial(_recomputed, section, stock))

    by_year, at_age = (results.read(f"{section}/{name}") for name in ("by_year", "at_age"))
    return Assessment(by_year, at_age, refit=refit)


def _recomputed(section: str, stock: Stock, years: int) -> Peel:
    from shigen.recompute import years_earlier
    from shigen.unsaved import Unsaved

    try:
        fished = Unsaved(years_earlier(stock, years)).read(f"{section}/by_year").query("has_catch")
    except InputError as error:
        raise refits.FitError(error.problems[0].cause) from None
    return Peel(dict(zip(fished["year"], fished["biomass_t"], strict=True)))


def numbers_at_age(stock: Stock, results: ReadOnlyResults) -> pd.DataFrame | None:
    """Return `at_age` of the stock's age-structured assessment, if it has one."""
    section = age_structured_section(stock)
    return results.read(f"{section}/at_age") if section else None


def draws_table(
    years: Sequence[int], ages: Sequence[int], numbers: Floats, f: Floats
) -> pd.DataFrame:
    """Return `draws` for the last years, from arrays by draw, year and age."""
    kept = np.s_[:MOST_DRAWS, -DRAWN_YEARS:]
    keys = [range(1, len(numbers[kept]) + 1), list(years)[-DRAWN_YEARS:], list(ages)]
    index = pd.MultiIndex.from_product(keys, names=["draw", "year", "age"])
    columns = {"numbers": numbers[kept].ravel(), "f": f[kept].ravel()}
    return pd.DataFrame(columns, index).reset_index()


def state_draws(stock: Stock, results: ReadOnlyResults) -> pd.DataFrame | None:
    """Return `draws` of the stock's age-structured assessment, if it offers them."""
    section = age_structured_section(stock)
    return results.read(f"{section}/draws") if section and results.has(f"{section}/draws") else None


def survivors_sd(stock: Stock, results: ReadOnlyResults) -> float | None:
    """Return `survivors_sd` of the stock's age-structured assessment, if it has one."""
    found: float | None = _fact("survivors_sd", stock, results)
    return found


def is_smoothed(stock: Stock, results: ReadOnlyResults) -> bool:
    """Tell whether that assessment's exploitation rate is of its fitted catch, not the observed."""
    return bool(_fact("smoothed", stock, results))


def _fact(name: str, stock: Stock, results: ReadOnlyResults) -> Any:
    section = age_structured_section(stock)
    try:
        return results.read_facts(section).get(name) if section else None
    except InputError:  # a section need not save facts
        return None


def yearly_totals(stock: Stock, results: ReadOnlyResults) -> pd.DataFrame:
    """Return `by_year` of the age-structured assessment, or else the same from `data.history`.

    What is not known is NaN.
    """
    if section := age_structured_section(stock):
        return results.read(f"{section}/by_year")[["year", *_TOTALS, "has_catch"]]
    history = stock.data.history
    if history is None:
        history = pd.DataFrame(index=pd.Index([], name="year", dtype="int64"))
    totals = history.reindex(columns=_TOTALS).astype("float64")
    rate = totals["catch_t"] / totals["biomass_t"].where(totals["biomass_t"] > 0)
    totals["exploitation_rate"] = rate.fillna(totals["exploitation_rate"])
    return totals.assign(has_catch=True).reset_index()
