"""Reads a logbook: each row's year, catch, effort and variables."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.arrays import Flags, Floats
from shigen.sections.cpue.model.terms import YEAR
from shigen.sections.cpue.settings import (
    DATE,
    FISHING_YEARS,
    HEADINGS,
    MONTH,
    Directed,
    IndexSettings,
)
from shigen.stock.own_tables import OwnTable
from shigen.stock.tables.dates import dates_of
from shigen.stock.tables.grid import DITTO, Cell, squeezed
from shigen.stock.tables.labels import FOOTNOTE, is_total, month_of, without_brackets, year_of
from shigen.stock.tables.numerals import is_numeral, value_of
from shigen.stock.tables.records import Column, Records, Wanted, read_records

# The amounts' columns. No variable's name has a colon.
CATCH, EFFORT, OTHER = ":catch", ":effort", ":other_catch"
REMARKS, CALENDAR = "remarks", "calendar"  # what the table's `attrs` tell
_YEAR_AND_MONTH = re.compile(r"(\d{4}|\D{1,3}(?:\d\d?|元))\s*(?:[-/]|年)\s*(\d\d?)月?")
_SUM = re.compile(r".*(?:計|平均|total)", re.IGNORECASE)


def amounts(own: IndexSettings) -> dict[str, str]:
    """Return the heading of each amount that an index reads."""
    other = own.rows.other_catch if isinstance(own.rows, Directed) else None
    named = {CATCH: own.catch, EFFORT: own.effort, OTHER: other}
    return {key: own.columns.get(name, name) for key, name in named.items() if name}


def headings(own: IndexSettings, names: Sequence[str]) -> Wanted:
    """Return the headings under which each variable is looked for."""
    written = [name for term in (*own.terms, *own.random) for name in term]
    return {
        name: [own.columns[name]]
        if name in own.columns
        else [*(n for n in written if own.name_of(n) == name != n), *HEADINGS.get(name, [name])]
        for name in names
    }


def read_logbook(own: IndexSettings, table: OwnTable, first_month: int) -> pd.DataFrame:
    """Return the rows, with NaN for what is missing, and factors as sorted categories.

    `year` is the fishing year that starts in `first_month`. In `attrs`, `remarks` counts the
    lines of totals and notes, and `calendar` tells whether calendar years were converted.
    """
    wanted = {**headings(own, [*own.variables, MONTH, DATE])}
    wanted |= {key: [heading] for key, heading in amounts(own).items()}
    records = read_records(table.content, table.place, wanted)
    timing = _timing(own, records, first_month)
    others = [name for name in own.variables if name not in (YEAR, MONTH)]
    if lacking := [
        name for name in (*timing, *amounts(own), *others) if name not in records.columns
    ]:
        raise InputError(*(_lacking(records, name, wanted[name][0]) for name in lacking))
    remarks = _remarks(records, timing)
    records = records.take(~remarks).filled_down(
        [*timing, *(n for n in others if n in own.factors)]
    )
    years, months = _years_and_months(records, timing)
    is_fishing = YEAR in timing and (timing == [YEAR] or _has_fishing_years(own, records))
    if calendar := first_month > 1 and not is_fishing:
        years = np.where(np.isnan(months), np.nan, years - (months < first_month))
    columns: dict[str, Any] = {
        YEAR: years,
        **{key: _amount(own, records, key) for key in amounts(own)},
    }
    for name in own.variables[1:]:
        if name == MONTH:
            columns[name] = pd.Categorical(months) if name in own.factors else months
        else:
            columns[name] = (
                levels(records.columns[name]) if name in own.factors else records.numbers(name)
            )
    rows = pd.DataFrame(columns)
    rows = rows if table.until is None else rows[~(years > table.until)]
    rows.attrs = {REMARKS: int(remarks.sum()), CALENDAR: calendar}
    return rows


def _has_fishing_years(own: IndexSettings, records: Records) -> bool:
    if YEAR not in records.columns:
        return False
    heading = squeezed(records.columns[YEAR].heading.text)
    return own.year_is == "fishing" if own.year_is else without_brackets(heading) in FISHING_YEARS


def _timing(own: IndexSettings, records: Records, first_month: int) -> list[str]:
    """Return the columns that say when a row was fished: the year, with the month, or the date."""
    has = records.columns.keys()
    converts = first_month > 1 and not _has_fishing_years(own, records)
    uses_month = MONTH in own.variables or MONTH in own.columns
    uses_month |= converts and (own.year_is == "calendar" or bool({MONTH, DATE} & has))
    apart = [YEAR, MONTH] if uses_month else [YEAR]
    if DATE not in own.columns and (DATE not in has or has >= set(apart) or MONTH in own.columns):
        return apart
    return [YEAR, DATE] if YEAR in own.columns else [DATE]


def _lacking(records: Records, name: str, heading: str) -> Problem:
    if name in (YEAR, MONTH):
        remedy = msg("Give its heading, or that of the dates, like `columns: {{date: 操業日}}`")
    elif name in (CATCH, EFFORT, OTHER):
        remedy = msg("Give the logbook's own heading as `{key}`", key=name[1:])
    elif re.search(r"[*+^~|]|\w\(", name):
        remedy = msg('A term is a column, or columns joined like "year:area", and never a formula')
    else:
        remedy = msg("Give the logbook's own heading, like `columns: {{{name}: …}}`", name=name)
    return records.lacking(heading, remedy)


def _remarks(records: Records, timing: Sequence[str]) -> Flags:
    """Tell totals, notes, units and repeated headings from operations."""
    first = records.columns[timing[0]]
    found = first.where(lambda text: text not in DITTO and not re.search(r"\d|元", text))
    for key in records.columns.keys() & {CATCH, EFFORT}:
        found &= ~records.columns[key].where(is_numeral) if found.any() else found
    found |= first.where(FOOTNOTE.match)
    for name, column in records.columns.items():
        if name in (YEAR, MONTH, DATE):
            found |= column.where(_SUM.fullmatch)
        elif name not in (CATCH, EFFORT, OTHER):
            found |= column.where(lambda text: not text[:1].isdigit() and is_total(text))
    return found


def _years_and_months(records: Records, timing: Sequence[str]) -> tuple[Floats, Floats]:
    years = months = np.full(len(records.lines), np.nan)
    if DATE in timing:
        days = dates_of([_with_a_day(text) for text in records.columns[DATE].texts])
        cause = msg("this cannot be read as a date")
        fix = msg("Write a real date like 2004/7/1, 2004-07-01, 2004年7月1日 or H16.7.1")
        years = records.read(DATE, [day.year if day else None for day in days], cause, fix)
        months = records.read(DATE, [day.month if day else None for day in days], cause, fix)
    if YEAR in timing:
        found = list(map(year_of, records.columns[YEAR].texts))
        years = records.read(
            YEAR, found, msg("this is not a year"), msg("Write it like 2004 or H16")
        )
    if MONTH in timing:
        found = list(map(month_of, records.columns[MONTH].texts))
        months = records.read(MONTH, found, msg("this is not a month"), msg("Write 1 to 12"))
    return years, months


def _with_a_day(text: str) -> str:
    """
    >>> _with_a_day("2004年7月"), _with_a_day("2004/7/15")
    ('2004/7/1', '2004/7/15')
    """
    return f"{match[1]}/{match[2]}/1" if (match := _YEAR_AND_MONTH.fullmatch(text)) else text


def _amount(own: IndexSettings, records: Records, key: str) -> Floats:
    values = records.numbers(key) + 0.0  # which makes −0 into 0
    fix = msg("Correct it, or leave the cell blank if it is missing")
    records.refuse_any(key, values < 0, msg("this is negative"), fix)
    if key == CATCH and own.family in ("poisson", "negative_binomial"):
        fix = msg("Name a column of counts as `catch`, or use a delta model")
        records.refuse_any(key, values % 1 > 0, msg("this is not a whole number"), fix)
    return values


def level_of(text: str) -> float | str | None:
    """Return the level that a cell names. 01, 1 and 1.0 are one, as a spreadsheet makes them."""
    if Cell(text, 0, 0).is_missing:
        return None
    number = value_of(text, ".") if re.fullmatch(r"-?[\d,]{1,15}(\.\d*)?", text) else None
    return text if number is None else number


def levels(column: Column) -> "pd.Categorical":
    """Return a factor whose levels are sorted: numbers by value, then text by code point."""
    named = list(map(level_of, column.texts))
    known = sorted(set(named) - {None}, key=lambda level: (isinstance(level, str), level))
    places = {level: at for at, level in enumerate(known)}
    codes = np.array([places.get(level, -1) for level in named], dtype=np.int32)[column.codes]
    return pd.Categorical.from_codes(codes, pd.Index(list(map(level_name, known)), dtype=object))


def level_name(level: object) -> str:
    return f"{level:.15g}" if isinstance(level, float) else str(level)
