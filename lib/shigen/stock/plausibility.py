"""Inputs that can be read, but can hardly be true. The margins are wide, as these refuse."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from shigen.errors import Problem
from shigen.messages import msg
from shigen.stock.data import ByAge, StockData
from shigen.stock.spans import describe
from shigen.stock.tables.by_year import YearTable
from shigen.stock.tables.consistency import cell_problems
from shigen.stock.tables.numerals import value_of
from shigen.stock.units import GRAMS, Units

# Between the mistake of a unit (1,000) and any real difference between years.
OTHER_UNIT_RATIO = 100
_CATCH_RATIO = 1.5
_HEAVIEST_AGE_G = (1.0, 1e6)
_LARGEST_CATCH_T = 3e7  # twice the largest catch ever taken from one stock
_UNITS_FIX = msg("Check `units.numbers` and `units.weight` against the tables")


def odd_weights(table: YearTable) -> Iterator[Problem]:
    """Find the weights that are in another unit than the rest of their age."""
    weights = table.values.where(table.values > 0)
    ratio = weights.div(weights.median(axis="columns"), axis="index")
    cause = msg(
        "the cell holds {{}}, over {other_unit_ratio} times off this age's usual weight",
        other_unit_ratio=OTHER_UNIT_RATIO,
    )
    odd = (ratio > OTHER_UNIT_RATIO) | (ratio < 1 / OTHER_UNIT_RATIO)
    return cell_problems(table, odd, cause, msg("Give every weight in the unit of `units.weight`"))


def unit_problems(data: StockData, units: Units, history: YearTable | None) -> list[Problem]:
    """Return the first sign that numbers or weights are not in the stock's units."""
    doubts = (doubt for reading in data.readings.values() for doubt in reading.doubts)
    if any(d.name in ("stated_unit", "number_format") and d.critical for d in doubts):
        return []  # a check names the likely cause
    if problems := list(_weights(data, units)):
        return problems
    catch = data.catch_t(units)
    if catch is None or catch.empty:
        return []
    if history is not None and "catch_t" in history.values.index:
        problems += _against_stated(catch, history)
    if not problems and catch.max() > _LARGEST_CATCH_T:
        cause = msg(
            "catch at age × weight is {most:,.0f} t in {catch}, beyond any fishery",
            most=catch.max(),
            catch=catch.idxmax(),
        )
        problems.append(Problem("units", cause, _UNITS_FIX))
    return problems


def heaviest(weight: ByAge) -> float:
    """Return the usual weight of the heaviest age."""
    values = weight.values
    return float((values if isinstance(values, pd.Series) else values.median(axis="columns")).max())


def _weights(data: StockData, units: Units) -> Iterator[Problem]:
    unit, (least, most) = units.weight_unit, _HEAVIEST_AGE_G
    weights = {
        weight.key: heaviest(weight) for weight in (data.weight, data.catch_weight) if weight
    }
    for key, weight in weights.items():
        if weight > 0 and not least <= weight * GRAMS[unit] <= most:
            cause = msg(
                "the heaviest age weighs {weight:g} {unit}, so the unit is likely wrong",
                weight=weight,
                unit=unit,
            )
            yield Problem(key, cause, msg("Convert the weights, or correct `units.weight`"))
            return
    if 0 < OTHER_UNIT_RATIO * min(weights.values(), default=0) < max(weights.values(), default=0):
        usual, here = weights.values()
        cause = msg(
            "the heaviest age weighs {usual:g} in the stock, but {here:g} here",
            usual=usual,
            here=here,
        )
        yield Problem("data.catch_weight", cause, msg("Give both in {unit}", unit=unit))


def _against_stated(catch: "pd.Series[float]", history: YearTable) -> Iterator[Problem]:
    def far_from(stated: "pd.Series[float]") -> "pd.Index[int]":
        # The extra tonne allows for a tiny catch that is stated rounded.
        is_far = (catch > _CATCH_RATIO * stated + 1) | (stated > _CATCH_RATIO * catch + 1)
        return catch.index[is_far]

    stated = history.values.T["catch_t"].reindex(catch.index)
    cells = {year: e.value for (name, year), e in history.entries.items() if name == "catch_t"}
    typed = pd.Series({y: value_of(cell.text, ".") for y, cell in cells.items()}, dtype=float)
    # If the numbers agree as typed, their unit or format is at fault, and a check says so.
    is_misnamed = typed.notna().any() and far_from(typed.reindex(catch.index)).empty
    if len(far := far_from(stated)) and not (is_misnamed or any(c.format for c in cells.values())):
        year = int(far[0])
        cause = msg(
            "the catch is {stated:,.0f} t, but catch at age × weight is {catch:,.0f} t",
            stated=stated[year],
            catch=catch[year],
        )
        if len(far) > 1:
            cause += msg(" (and they differ as widely in {years})", years=describe(far[1:]))
        fix = msg("{units_fix}, and that this catch is in tonnes", units_fix=_UNITS_FIX)
        if len(far) < stated.count():
            fix = msg("Correct that year's catch, catch at age or weights")
        yield Problem(history.place("catch_t", year), cause, fix, history.file)


def copied_years(catch_at_age: pd.DataFrame) -> list[tuple[int, int]]:
    """Return pairs of years whose catches are the same at every age, as if pasted twice.

    Equal catches say nothing where they have few digits, or where many years are alike.
    """
    alike: dict[tuple[float, ...], list[int]] = {}
    for year, catch in catch_at_age.fillna(0).items():
        digits = sum(len(np.format_float_positional(n).replace(".", "").strip("0")) for n in catch)
        if digits >= 6:
            alike.setdefault(tuple(catch), []).append(int(str(year)))
    pairs = [pair for years in alike.values() for pair in combinations(years, 2)]
    return pairs if len(pairs) <= 2 else []
