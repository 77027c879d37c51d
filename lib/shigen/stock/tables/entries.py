"""A table's values with their labels, and what tells them from the words around them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from shigen.errors import InputError
from shigen.messages import msg
from shigen.stock.tables.grid import Cell, Grid, Rows
from shigen.stock.tables.labels import (
    LabelKind,
    age_of,
    heads,
    is_note,
    month_of,
    year_of,
)


class Entry(NamedTuple):
    label: Cell  # the value's age, month or name
    year: Cell
    value: Cell
    remarks: tuple[Cell, ...] = ()  # what else its row or column says, such as a unit


def no_table(grid: Grid) -> InputError:
    fix = msg("Give a header row, with years across the top or down a column headed `year`")
    return grid.refuse("", msg("no table by year was found"), fix)


def count_years(cells: Sequence[Cell]) -> int:
    return sum(year_of(cell.text) is not None for cell in cells)


def as_unit(cell: Cell) -> Cell:
    """Mark a cell of a row or column of units as one, whatever it says."""
    return cell if cell.is_missing else replace(cell, text=f"単位: {cell.text}")


def is_label(cell: Cell, kind: LabelKind) -> bool:
    if kind == "name":
        return bool(cell.text) and not cell.looks_numeric
    return (age_of if kind == "age" else month_of)(cell.text) is not None


def value_columns(header: list[Cell], data: Rows, stub: int) -> list[int]:
    """Return the columns but for the labels, row numbers, and those that hold only words."""

    def holds_values(n: int) -> bool:
        heading, cells = header[n].text, [row[n] for row in data]
        if n == 0 and heads(heading, "counter") and _counts_up(cells):
            return False
        if year_of(heading) or age_of(heading) is not None or has_numbers(data, n):
            return True
        return not heads(heading, "unit") and all(cell.is_missing for cell in cells)

    return [n for n in range(len(header)) if n != stub and holds_values(n)]


def has_numbers(data: Rows, column: int) -> bool:
    return any(row[column].text[:1].isdigit() or row[column].looks_numeric for row in data)


def _counts_up(cells: list[Cell]) -> bool:
    texts = [cell.text for cell in cells if cell.text]
    return any(texts == [str(n + start) for n in range(len(texts))] for start in (0, 1))


def headed(
    grid: Grid, header: list[Cell], row: list[Cell], columns: list[int]
) -> Iterator[tuple[Cell, Cell]]:
    """Yield each of a row's values with its heading."""
    for heading, cell in ((header[n], row[n]) for n in columns):
        if heading.text:
            yield heading, cell
        elif cell.looks_numeric:
            fix = msg("Head the column, and check this row for a stray separator")
            raise grid.refuse(
                cell.place, msg("`{text}` has no heading above it", text=cell.text), fix
            )


def is_data(row: list[Cell], stub: int) -> bool:
    label, others = row[stub].text, row[:stub] + row[stub + 1 :]
    if is_note(label) or (is_note(row[0].text) and not label):
        return False
    is_labelled = age_of(label) is not None or year_of(label) is not None
    has_gaps = not row[stub].is_missing and all(cell.text and cell.is_missing for cell in others)
    return is_labelled or has_gaps or any(cell.looks_numeric for cell in others)
