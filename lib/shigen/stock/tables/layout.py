"""Finds the table in a grid, amid titles and notes, and which way its years run."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import dropwhile

from shigen.stock.tables.entries import Entry, count_years, no_table
from shigen.stock.tables.grid import Cell, Grid, Rows
from shigen.stock.tables.labels import (
    LabelKind,
    heads,
    is_note,
    with_eras,
    year_of,
)
from shigen.stock.tables.years_across import years_across
from shigen.stock.tables.years_down import years_down

_HEADER_ROWS = 5


def entries(grid: Grid, kind: LabelKind) -> Iterator[Entry]:
    """Yield each value of the table, totals over labels and over years included."""
    rows = _with_eras(trimmed(grid.rows))
    if not rows:
        raise no_table(grid)
    if (column := _year_column(rows, kind)) is None:
        return years_across(grid, rows, kind)
    return years_down(grid, rows, kind, column)


def trimmed(rows: Rows) -> Rows:
    """Drop titles, comments and empty columns."""
    rows = [row for row in rows if not _is_comment(row)]
    filled = [row for row in rows if sum(bool(cell.text) for cell in row) > 1]
    used = sorted({n for row in filled for n, cell in enumerate(row) if cell.text})
    rows = [[row[n] for n in used] for row in rows]
    return list(dropwhile(lambda row: not any(cell.text for cell in row[1:]), rows))


def _with_eras(rows: Rows) -> Rows:
    """Official statistics head their years 平成29年, 30, 令和元年, 2."""
    columns = [list(column) for column in zip(*rows, strict=True)]
    for lines in (rows[:_HEADER_ROWS], columns[:_HEADER_ROWS]):
        for line in lines:
            if spelt := with_eras([cell.text for cell in line]):
                years = {line[at]: replace(line[at], text=text) for at, text in spelt.items()}
                return [[years.get(cell, cell) for cell in row] for row in rows]
    return rows


def _is_comment(row: list[Cell]) -> bool:
    # A lone # heads row numbers, and #N/A or #DIV/0! is a value.
    first = row[0]
    return first.text.startswith("#") and not (
        first.is_missing or first.text.endswith(("!", "?")) or (first.text == "#" and row[-1].text)
    )


def _year_column(rows: Rows, kind: LabelKind) -> int | None:
    """Return the column that years run down, if they do. Values too can look like years."""
    down = [count_years(column) for column in zip(*rows, strict=True)]
    for row, below in zip(rows, [*rows[1:], []], strict=True):
        if count_years(row) > 1:
            if any(heads(cell.text, kind) for cell in row):
                return None
            break
        for column, cell in enumerate(row):
            if down[column] and heads(cell.text, "year"):
                return None if _spans_years(row, below) else column
    if down[0] > 1:
        return 0
    return down.index(max(down)) if max(down) > max(map(count_years, rows)) else None


def _spans_years(row: list[Cell], below: list[Cell]) -> bool:
    """A heading 年 may span a row of years, which then have no headings of their own."""
    above = [upper.text for upper, cell in zip(row, below, strict=False) if year_of(cell.text)]
    unheaded = [text for text in above if not text or heads(text, "year") or is_note(text)]
    return len(unheaded) > 1 and len(above) - len(unheaded) < len(unheaded) - 1
