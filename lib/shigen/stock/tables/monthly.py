"""Catch by year and month: years down, years across, or one row for each month."""

import re
from collections.abc import Iterator

import pandas as pd

from shigen.errors import InputError, Problem
from shigen.stock.tables.grid import Cell, Grid
from shigen.stock.tables.labels import YEAR_HEADINGS, is_aside, year_of
from shigen.stock.tables.layout import YearTable, read_year_table

_MONTH_HEADINGS = frozenset({"month", "月"})
_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)


def month_of(label: str) -> int | None:
    """Return the month that a label names.

    >>> [month_of(label) for label in ("4月", "X04", "Sept", "13")]
    [4, 4, 9, None]
    """
    if number := re.fullmatch(r"X?(1[0-2]|0?[1-9])(?:\.0+)?\s*月?", label):
        return int(number[1])
    word = label.lower().rstrip(".")
    return next((n for n, name in enumerate(_NAMES, 1) if word[2:] and name.startswith(word)), None)


def read_monthly_catch(grid: Grid) -> pd.DataFrame:
    """Return years down and months 1-12 across. A year is left out if all of it is blank."""
    table = read_year_table(_with_named_rows(grid), "name")
    months: dict[int, str] = {}
    for label in table.values.index:
        if (month := month_of(label)) is None:
            raise grid.refuse("", f"`{label}` is not a month", "Write it like 4, 4月 or Apr")
        if months.setdefault(month, label) != label:
            raise grid.refuse("", f"`{label}` repeats `{months[month]}`", "Give each month once")
    if absent := sorted(set(range(1, 13)) - set(months)):
        raise grid.refuse("", f"month {absent[0]} is missing", "Give all 12 months")
    filled = table.values.dropna(axis="columns", how="all")
    if filled.empty:
        raise grid.refuse("", "the table has no values", "Fill it in")
    if problems := list(_cell_problems(table, filled)):
        raise InputError(*problems[:10])
    return filled.rename(index=month_of).sort_index().T


def _with_named_rows(grid: Grid) -> Grid:
    """Head a long table's column of months as the general reader heads a column of names."""
    for number, row in enumerate(grid.rows):
        headings = {cell.text.lower() for cell in row}
        if headings & YEAR_HEADINGS and headings & _MONTH_HEADINGS:
            kept = [n for n, cell in enumerate(row) if cell.text and not is_aside(cell.text)]
            if len(kept) == 3 and not any(year_of(cell.text) for cell in row):
                header = [
                    Cell("index", cell.row, cell.column)
                    if cell.text.lower() in _MONTH_HEADINGS
                    else cell
                    for cell in row
                ]
                rows = [[own[n] for n in kept] for own in (header, *grid.rows[number + 1 :])]
                return Grid(grid.file, rows, grid.delimiter)
    return grid


def _cell_problems(table: YearTable, filled: pd.DataFrame) -> Iterator[Problem]:
    for year, values in filled.items():
        for label, value in values[~(values > 0)].items():
            place = table.place(str(label), int(str(year)))
            if pd.isna(value):
                fix = "Fill it in, or leave the whole year out"
                yield Problem(place, "the month has no catch", fix, table.file)
            else:
                fix = "Correct it; for a month without fishing, enter a small positive catch"
                yield Problem(place, f"{value:g} has no logarithm", fix, table.file)
