"""Finds the table in a grid: years across, years down or long form, amid titles and notes."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from shigen.errors import InputError
from shigen.stock.tables.grid import Cell, Grid
from shigen.stock.tables.labels import ROW_HEADINGS, YEAR_HEADINGS, age_of, is_aside, year_of

Rows = list[list[Cell]]
Label = int | str
LabelKind = Literal["age", "name"]
# A value's age or name, its year, and the value.
Entry = tuple[Cell, Cell, Cell]


@dataclass(frozen=True, eq=False)
class YearTable:
    """Ages or names down and years across, and the cell that each value came from."""

    file: str
    values: pd.DataFrame
    cells: dict[tuple[Label, int], Cell]

    @property
    def years(self) -> list[int]:
        return [int(year) for year in self.values.columns]

    def place(self, label: Label, year: int) -> str:
        """Name a value for a message."""
        cell = self.cells.get((label, year))
        return f"{cell.place} ({_meaning(label, year)})" if cell else _meaning(label, year)


def read_year_table(grid: Grid, kind: LabelKind) -> YearTable:
    """Return the values by age (or by name) and year."""
    cells: dict[tuple[Label, int], Cell] = {}
    values: dict[int, dict[Label, float]] = {}
    for label_cell, year_cell, cell in _entries(grid):
        label = _age(grid, label_cell) if kind == "age" else label_cell.text
        year = _year(grid, year_cell)
        if (label, year) in cells:
            cause = f"{_meaning(label, year)} is already given in {cells[label, year].place}"
            raise grid.refuse(cell.place, cause, "Correct the repeated label, or remove the copy")
        cells[label, year] = cell
        values.setdefault(year, {})[label] = grid.number(cell, _meaning(label, year))
    if not cells:
        raise _no_table(grid)
    frame = pd.DataFrame(values, dtype="float64").sort_index().sort_index(axis="columns")
    return YearTable(grid.file, frame, cells)


def read_age_column(grid: Grid) -> "pd.Series[float] | None":
    """Return the values of a table that has ages and one other column, or else None."""
    rows = [row for row in _trimmed(grid.rows) if any(cell.looks_numeric for cell in row[1:])]
    if not rows or any(cell.text for row in rows for cell in row[2:]):
        return None
    values: dict[int, float] = {}
    for label, cell, *_ in rows[age_of(rows[0][0].text) is None :]:
        if (age := _age(grid, label)) in values:
            raise grid.refuse(label.place, f"age {age} is repeated", "Give each age once")
        values[age] = grid.number(cell, f"age {age}")
    return pd.Series(values, dtype="float64").sort_index()


def _entries(grid: Grid) -> Iterator[Entry]:
    rows = _trimmed(grid.rows)
    if not rows:
        raise _no_table(grid)
    if (column := _year_column(rows)) is None:
        header = _year_row(grid, rows)
        yield from _crossed(grid, rows[header], rows[header + 1 :], 0)
        return
    first = next(n for n, row in enumerate(rows) if year_of(row[column].text))
    header = _heading_row(grid, rows[:first], column)
    headings = [cell.text.lower() for cell in rows[header]]
    if len(headings) == 3 and (names := [n for n, h in enumerate(headings) if h in ROW_HEADINGS]):
        (value,) = {0, 1, 2} - {column, names[0]}
        body = [row for row in rows[header + 1 :] if _is_data(row, names[0])]
        yield from ((row[names[0]], row[column], row[value]) for row in body)
        return
    for year, label, cell in _crossed(grid, rows[header], rows[header + 1 :], column):
        yield label, year, cell


def _crossed(grid: Grid, header: list[Cell], body: Rows, stub: int) -> Iterator[Entry]:
    """Yield each value with its row's label and its column's heading."""
    for row in body:
        if not _is_data(row, stub):
            continue
        for column, (heading, cell) in enumerate(zip(header, row, strict=True)):
            if column == stub or is_aside(heading.text):
                continue
            if heading.text:
                yield row[stub], heading, cell
            elif cell.looks_numeric:
                fix = "Head the column, and check this row for a stray separator"
                raise grid.refuse(cell.place, f"`{cell.text}` has no heading above it", fix)


def _is_data(row: list[Cell], stub: int) -> bool:
    label = row[stub].text
    if is_aside(label):
        return False
    others = [cell for cell in row if cell is not row[stub]]
    is_label = age_of(label) is not None or year_of(label) is not None
    has_gaps = bool(label) and all(cell.text and cell.is_missing for cell in others)
    return is_label or has_gaps or any(cell.looks_numeric for cell in others)


def _trimmed(rows: Rows) -> Rows:
    """Drop titles, comments and empty columns."""
    rows = [row for row in rows if not row[0].text.startswith("#")]
    wide = [n for n, row in enumerate(rows) if any(cell.text for cell in row[1:])]
    rows = rows[wide[0] :] if wide else []
    filled = [row for row in rows if sum(bool(cell.text) for cell in row) > 1]
    used = sorted({n for row in filled for n, cell in enumerate(row) if cell.text})
    return [[row[n] for n in used] for row in rows] if used else []


def _year_column(rows: Rows) -> int | None:
    """Return the column that years run down, if they do."""
    for row in rows:
        if sum(year_of(cell.text) is not None for cell in row) > 1:
            break
        for column, cell in enumerate(row):
            if cell.text.lower() in YEAR_HEADINGS and any(year_of(r[column].text) for r in rows):
                return column
    return 0 if sum(year_of(row[0].text) is not None for row in rows) > 1 else None


def _year_row(grid: Grid, rows: Rows) -> int:
    for number, row in enumerate(rows):
        years = sum(year_of(cell.text) is not None for cell in row[1:])
        if 2 * years > len(row) - 1:
            if year_of(row[0].text):
                fix = "Start the row with a corner cell, so that each year is above its values"
                raise grid.refuse(row[0].place, "a year heads the column of labels", fix)
            return number
    raise _no_table(grid)


def _heading_row(grid: Grid, above: Rows, column: int) -> int:
    """Return the header among the rows above the first year, passing over a row of units."""
    named = [n for n, row in enumerate(above) if row[column].text.lower() in YEAR_HEADINGS]
    full = [n for n, row in enumerate(above) if all(cell.text for cell in row[1:])]
    if not named and not full:
        raise _no_table(grid)
    return (named or full)[0]


def _age(grid: Grid, cell: Cell) -> int:
    if (age := age_of(cell.text)) is None:
        raise grid.refuse(cell.place, f"`{cell.text}` is not an age", "Write it like 0, 3+ or 3歳")
    return age


def _year(grid: Grid, cell: Cell) -> int:
    if (year := year_of(cell.text)) is None:
        raise grid.refuse(cell.place, f"`{cell.text}` is not a year", "Write it like 2018 or H30")
    return year


def _meaning(label: Label, year: int) -> str:
    return f"age {label} in {year}" if isinstance(label, int) else f"{label} in {year}"


def _no_table(grid: Grid) -> InputError:
    fix = "Give a header row, with years across the top or down a column headed `year`"
    return grid.refuse("", "no table by year was found", fix)
