"""A table laid out for a document, before it is rounded or rendered."""

from collections.abc import Sequence
from dataclasses import dataclass

from shigen.messages import msg
from shigen.results.facts import Fact
from shigen.results.rounding import number_text
from shigen.stock.units import Units

Piece = str | int | Fact
Cell = Piece | Sequence[Piece] | None


@dataclass(frozen=True)
class Table:
    """Rows of cells under a header.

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
    over
        Rows of headings above `header`, with one for each column. Equal neighbours become one
        spanning heading, and "" leaves the room to the heading below.
    merged
        Columns in which a run of equal cells becomes one cell, within the runs on its left.
    right
        Columns of text to set flush right, as those of facts are.
    boxed
        Rules every cell and shades the header. A bold row of one cell is shaded too.
    title
        A band above the header. The header may then be all "", and is left out.
    shade
        What a boxed table's numbers are (chance, ssb or catch), to colour each by its size.
    """

    header: Sequence[str | int]
    rows: Sequence[Sequence[Cell]]
    stub: int = 1
    left: Sequence[int] = ()
    bold: Sequence[int] = ()
    notes: Sequence[Cell] = ()
    over: Sequence[Sequence[str]] = ()
    merged: Sequence[int] = ()
    right: Sequence[int] = ()
    boxed: bool = False
    title: Cell = ""
    shade: str = ""

    def __post_init__(self) -> None:
        for number, row in enumerate([*self.rows, *self.over]):
            if len(row) != len(self.header):
                raise ValueError(
                    msg(
                        "row {number} has {count} cells, not {expected}",
                        number=number,
                        count=len(row),
                        expected=len(self.header),
                    )
                )

    def headings(self, column: int) -> list[str | int]:
        """Return a column's headings, from the top down."""
        return [*(row[column] for row in self.over if row[column]), self.header[column]]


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
