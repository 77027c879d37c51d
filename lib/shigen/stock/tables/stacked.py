"""Several tables by year, stacked under one header and told apart by a column."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import TypeVar

from shigen.messages import msg
from shigen.stock.tables.grid import Cell, Grid, Rows
from shigen.stock.tables.labels import is_aside

Key = TypeVar("Key")


def header_row(grid: Grid, is_heading: Callable[[str], bool], wanted: str) -> tuple[int, int]:
    """Return the row and column of a heading that messages call `wanted`."""
    for top, row in enumerate(grid.rows):
        for column, cell in enumerate(row):
            if is_heading(cell.text) and sum(bool(other.text) for other in row) > 2:
                return top, column
    raise grid.refuse(
        "",
        msg("it has no column `{wanted}`", wanted=wanted),
        msg("Add it, with a value in every row"),
    )


def unstacked(
    grid: Grid, top: int, column: int, key_of: Callable[[Cell], Key], without: Collection[int] = ()
) -> dict[Key, Grid]:
    """Return a grid for each value of `column`, less that column and those in `without`.

    `top` is the header's row. Titles and notes go to every grid, and a row whose value is blank
    belongs with the row above it.
    """
    dropped = {column, *without}
    above: Rows = grid.rows[: top + 1]
    notes: Rows = []
    parts: dict[Key, Rows] = {}
    label = None
    for row in grid.rows[top + 1 :]:
        if not any(cell.looks_numeric for cell in row):
            (notes if parts else above).append(row)
            continue
        label = row[column] if row[column].text or label is None else label
        if not is_aside(label.text):
            parts.setdefault(key_of(label), []).append(row)
    if not parts:
        raise grid.refuse("", msg("the table has no values"), msg("Fill it in"))
    words = [row for row in above + notes if row is not grid.rows[top]]
    around = (*grid.around, *(row[n] for row in words for n in sorted(dropped) if row[n].text))

    def narrowed(rows: Rows) -> Rows:
        kept = ([cell for n, cell in enumerate(row) if n not in dropped] for row in rows)
        return [row for row in kept if any(cell.text for cell in row)]

    return {
        key: replace(grid, rows=narrowed(above + rows + notes), around=around)
        for key, rows in parts.items()
    }
