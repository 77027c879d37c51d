"""Every table of a document that its reader can take away, with the values behind its words."""

import re
from collections.abc import Iterator
from dataclasses import replace

from markupsafe import Markup

from shigen.document.assemble import Assembled
from shigen.document.markdown import plain, printable
from shigen.document.sheets import PlacedTable
from shigen.results.facts import Fact
from shigen.results.table import Cell, Piece, Table, pieces

# A table that a template writes out itself. Those that the library lays out are in a grid.
_PIPE_TABLE = re.compile(r"(?m)^(.*\n)(\|.*\|)\n\|[-:| ]+\|\n((?:\|.*\|\n)+)")
_BAR = re.compile(r"(?<!\\)\|")
_WRITTEN_TITLE = "主な数値"


def placed_tables(document: Assembled) -> dict[str, PlacedTable]:
    """Return the document's exhibits that are tables, by anchor."""
    return {
        anchor: replace(placed, table=_with_facts(placed.table, document))
        for anchor, placed in document.tables.items()
    }


def written_tables(document: Assembled) -> Iterator[PlacedTable]:
    """Yield the tables that the template itself writes, such as the digest's, in order."""
    found = (m for m in _PIPE_TABLE.finditer(document.traced) if "shigen-grid" not in m[1])
    for number, match in enumerate(found, start=1):
        header, *rows = (
            [Markup(cell.strip()) for cell in _BAR.split(line)[1:-1]]
            for line in [match[2], *match[3].rstrip("\n").split("\n")]
        )
        even = [[*row, *[""] * len(header)][: len(header)] for row in rows]  # as pandoc does
        table = _with_facts(Table(header, even, stub=0), document)
        yield PlacedTable(f"table-{number}", "", _WRITTEN_TITLE, table)


def _with_facts(table: Table, document: Assembled) -> Table:
    """Put the facts back into the cells that a template has already printed."""

    def restored(piece: Piece) -> list[Piece]:
        if not isinstance(piece, Markup):
            return [piece]
        parts = document.tracer.parts(piece)
        return [p if isinstance(p, Fact) else printable(plain(p)) for p in parts if p != ""]

    def cell(own: Cell) -> Cell:
        return None if own is None else [part for piece in pieces(own) for part in restored(piece)]

    return replace(table, rows=[list(map(cell, row)) for row in table.rows])
