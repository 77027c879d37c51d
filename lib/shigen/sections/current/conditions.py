"""The stock as simulations find it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from shigen.assessment import numbers_at_age, yearly_totals
from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.numerics.biology import Biology
from shigen.numerics.forecast.operating_model import Start
from shigen.numerics.per_recruit import f_at_spr_percent, spr_percent
from shigen.results.store import ReadOnlyResults
from shigen.sections.current.biology import AtAge, biology_of_year, future_biology, mean_f
from shigen.sections.current.timeline import (
    current_settings,
    future_ages,
    given_start,
    last_past_year,
    past_years,
)
from shigen.stock.spans import Span, describe
from shigen.stock.stock import Stock, required
from shigen.stock.units import age_label


@dataclass(frozen=True, eq=False)
class Conditions:
    """What simulations start from and assume.

    Attributes
    ----------
    biology, current_f
        By age, for future years. Weights are tonnes per unit of numbers.
    start_year, start, start_biology
        The first simulated year, and the stock on its first day.
    start_f
        That year's F, if the assessment estimated it.
    history
        Yearly totals before the first projected catch, indexed by year.
    curves, residuals
        Each model's curve for the future, indexed by model, and its past residuals.
    """

    stock: Stock
    biology: Biology
    current_f: Floats
    start_year: int
    start: Start
    start_biology: Biology
    start_f: Floats | None
    history: pd.DataFrame
    at_age: AtAge
    curves: pd.DataFrame
    residuals: pd.DataFrame

    @property
    def adopted(self) -> str:
        """The name of the main recruitment model."""
        return required(self.stock.settings.recruitment, "recruitment").adopted

    @property
    def models(self) -> list[str]:
        """Every recruitment model's name, the adopted one first."""
        return sorted(self.curves.index, key=lambda name: name != self.adopted)

    @property
    def age_labels(self) -> list[str]:
        """0歳, 1歳, … for the future's ages."""
        *younger, oldest = self.biology.ages.tolist()
        return [*map(age_label, younger), age_label(oldest, plus_group=self.biology.plus_group)]


def read_conditions(stock: Stock, results: ReadOnlyResults) -> Conditions:
    """Work out current F, the future biology and the starting numbers from earlier results."""
    given = given_start(stock)
    at_age = _at_age(stock, results)
    biology = future_biology(stock, at_age)
    totals = yearly_totals(stock, results).set_index("year")
    history = totals[totals.index <= last_past_year(stock)]
    if given:
        year, first_biology, first_f = given.year, biology, None
        numbers = np.array([given.numbers.get(age, np.nan) for age in future_ages(stock)])
    else:
        rows = at_age[year := max(at_age)].iloc[: biology.weight.size]
        numbers, first_biology = rows["numbers"].to_numpy(copy=True), biology_of_year(stock, rows)
        first_f = rows["f"].to_numpy(copy=True) if year in history.index else None
    earlier_ssb = history["ssb_t"].reindex(range(year - biology.first_age, year)).to_numpy()
    fits, residuals = results.read("recruitment/fits"), results.read("recruitment/residuals")
    return Conditions(
        stock=stock,
        biology=biology,
        current_f=_current_f(stock, at_age, biology),
        start_year=year,
        start=Start(numbers, earlier_ssb, float(history["catch_t"].get(year - 1, np.nan))),
        start_biology=first_biology,
        start_f=first_f,
        history=history,
        at_age=at_age,
        curves=fits[fits["future"]].set_index("model"),
        residuals=residuals[residuals["year"] <= year - (given is not None)],
    )


def f_over(stock: Stock, at_age: AtAge, span: Span, key: str) -> Floats:
    """Return the mean F at age over the years that `key` names."""
    years = past_years(stock, span)
    f = mean_f(at_age, years, len(future_ages(stock)))
    if not f.any():
        raise InputError(
            Problem(
                key, msg("F is zero in {years}", years=describe(years)), msg("Choose other years")
            )
        )
    return f


def as_intense_as(biology: Biology, shape: Sequence[float] | Floats, f: Floats, key: str) -> Floats:
    """Scale the selectivity that `key` gives until it has the %SPR of `f`."""
    selectivity, percent = np.array(shape, dtype=np.float64), spr_percent(biology, f)
    multiplier = f_at_spr_percent(biology, selectivity, percent)
    if not multiplier:
        cause = msg(
            "no multiple of this selectivity has current F's %SPR of {percent:.1f}", percent=percent
        )
        raise InputError(Problem(key, cause, msg("Choose one that reaches younger ages")))
    return multiplier * selectivity


def _at_age(stock: Stock, results: ReadOnlyResults) -> AtAge:
    if (table := numbers_at_age(stock, results)) is None:
        return {}
    table, given = table.sort_values(["year", "age"]), given_start(stock)
    years = [year for year in table["year"].unique().tolist() if not given or year < given.year]
    return {year: table[table["year"] == year] for year in years}


def _current_f(stock: Stock, at_age: AtAge, biology: Biology) -> Floats:
    current = current_settings(stock)
    f = np.array(current.f) if current.f else f_over(stock, at_age, current.years, "current.years")
    if current.selectivity_years is None:
        return f
    key = "current.selectivity_years"
    return as_intense_as(biology, f_over(stock, at_age, current.selectivity_years, key), f, key)


def adopted_rows(stock: Stock, results: ReadOnlyResults, name: str) -> pd.DataFrame:
    """Return the adopted recruitment model's rows of a saved table."""
    table = results.read(name)
    return table[table["model"] == required(stock.settings.recruitment, "recruitment").adopted]
