"""A table laid out for a document, before it is rounded or rendered."""

from collections.abc import Sequence
from dataclasses import dataclass

from shigen.results.facts import Fact
from shigen.results.rounding import number_text
from shigen.stock.units import Units

Piece = str | int | Fact
Cell = Piece | Sequence[Piece] | None


@dataclass(frozen=True)
class Table:
    """Rows of cells under one header row.

    A cell is text, a year, a fact (printed without its unit), a list of those printed one after
    another, or None, which joins it to the cell on its left. A newline in text breaks the line.
    A table too wide for the page is split into blocks, each repeating the first `stub` columns.

    Attributes
    ----------
    left
        Columns of words, which are set flush left and may wrap. The others never wrap.
    bold
        Rows to emphasise.
    notes
        Lines printed under the table.
    """

    header: Sequence[str | int]
    rows: Sequence[Sequence[Cell]]
    stub: int = 1
    left: Sequence[int] = ()
    bold: Sequence[int] = ()
    notes: Sequence[Cell] = ()

    def __post_init__(self) -> None:
        for number, row in enumerate(self.rows):
            if len(row) != len(self.header):
                raise ValueError(f"row {number} has {len(row)} cells, not {len(self.header)}")


def pieces(cell: Cell) -> Sequence[Piece]:
    """Return what a cell prints, in order."""
    if cell is None:
        return []
    return list(cell) if isinstance(cell, list | tuple) else [cell]  # type: ignore[list-item]


def cell_text(cell: Cell, units: Units) -> str:
    """Return a cell as it is printed."""
    return "".join(
        number_text(piece, units) + signs(piece) if isinstance(piece, Fact) else str(piece)
        for piece in pieces(cell)
    )


def signs(fact: Fact) -> str:
    """Return the signs that follow a fact in a table."""
    return "".join(mark.sign for mark in fact.marks)
