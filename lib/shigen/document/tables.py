"""Fits a table to the page, splitting it if it must, and writes it as Markdown."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from shigen.document.language import Printer
from shigen.document.markdown import div
from shigen.results.facts import Fact
from shigen.results.table import Cell, Table, cell_text, pieces

_TEXT_WIDTH_PT = 160 / 25.4 * 72  # as in style/page.typ
_SIZES_PT = (9.0, 8.5, 8.0, 7.5)
_SPLIT_SIZE_PT = 8.0
# Widths are in em.
_PADDING = 0.8
_GAP_BEFORE_WORDS = 0.7
_NARROWEST_WORDS = 9.0
_NARROWEST_HEADING = 6.0
_MOST_SPARE = 12.0
_UNBROKEN = re.compile(r"[!-~]+")

Row = list[str | None]


@dataclass(frozen=True)
class _Column:
    number: int
    least: float  # with its words wrapped
    natural: float


def table_blocks(table: Table, printer: Printer) -> list[str]:
    """Return the table as one block, or as several with the same stub if it is too wide."""
    header = [str(heading) for heading in table.header]
    rows = [[None if c is None else cell_text(c, printer.units) for c in row] for row in table.rows]
    columns = [_measured(n, header[n], rows, n in table.left) for n in range(len(header))]
    size = _fitting_size(columns)
    groups = [columns] if size else _split(columns, table.stub)
    widest = max(groups, key=len)
    return [_block(table, printer, g, widest, size or _SPLIT_SIZE_PT) for g in groups]


def _width(text: str) -> float:
    """Return a width that the text does not exceed in the documents' fonts."""

    def character(c: str) -> float:
        if unicodedata.east_asian_width(c) in "WF" or c in "※×†‡":
            return 1.0
        return 0.28 if c in ",. " else 0.56 if c.isdigit() or c.islower() else 0.75

    script_changes = len(re.findall(r"(?<=[0-9A-Za-z])[ぁ-鿿]|(?<=[ぁ-鿿])[0-9A-Za-z]", text))
    return sum(map(character, text)) + 0.25 * script_changes


def _measured(number: int, heading: str, rows: Sequence[Row], wraps: bool) -> _Column:
    def widths(text: str, wrapped_at: float) -> tuple[float, float]:
        natural = max(map(_width, text.split("\n")))
        unbroken = max(map(_width, _UNBROKEN.findall(text)), default=0.0)
        return max(min(natural, wrapped_at), min(unbroken, 3 * _NARROWEST_WORDS)), natural

    alone = [row[number] for row in rows if row[number + 1 : number + 2] != [None]]
    cells = [widths(text, _NARROWEST_WORDS if wraps else 30.0) for text in alone if text]
    least, natural = zip(widths(heading, _NARROWEST_HEADING), *cells, strict=True)
    padding = _PADDING + (_GAP_BEFORE_WORDS if wraps and number else 0.0)
    return _Column(number, max(least) + padding, max(natural) + padding)


def _fitting_size(columns: Sequence[_Column]) -> float | None:
    natural, least = sum(c.natural for c in columns), sum(c.least for c in columns)
    unwrapped = [size for size in _SIZES_PT[:3] if natural * size <= _TEXT_WIDTH_PT]
    wrapped = [size for size in _SIZES_PT[1:] if least * size <= _TEXT_WIDTH_PT]
    return next(iter(unwrapped + wrapped), None)


def _split(columns: list[_Column], stub: int) -> list[list[_Column]]:
    """Return the fewest groups of equal length that each fit."""
    stubs, others = columns[:stub], columns[stub:]
    for count in range(2, len(others) + 1):
        length = -(-len(others) // count)
        groups = [stubs + others[n : n + length] for n in range(0, len(others), length)]
        if all(sum(c.least for c in g) * _SPLIT_SIZE_PT <= _TEXT_WIDTH_PT for g in groups):
            return groups
    return [[*stubs, column] for column in others] or [columns]


def _shares(columns: Sequence[_Column], widest: Sequence[_Column], size: float) -> list[float]:
    """Return each column's share of the text's width."""
    room = _TEXT_WIDTH_PT / size
    if sum(c.natural for c in columns) <= room:
        # A short last block keeps the pitch of the blocks above it.
        spare = min((room - sum(c.natural for c in g)) / len(g) for g in (columns, widest))
        return [(c.natural + min(max(spare, 0.0), _MOST_SPARE)) / room for c in columns]
    widths = {column: column.least for column in columns}
    # Columns that are nearly wide enough come first, so that few of them wrap.
    for done, column in enumerate(sorted(columns, key=lambda c: c.natural - c.least)):
        left = max(room - sum(widths.values()), 0.0)
        widths[column] += min(column.natural - column.least, left / (len(columns) - done))
    return [widths[column] / max(room, sum(widths.values())) for column in columns]


def _block(
    table: Table,
    printer: Printer,
    columns: Sequence[_Column],
    widest: Sequence[_Column],
    size: float,
) -> str:
    numbers = [column.number for column in columns]
    lines = [
        [printer.cell(table.header[n]) for n in numbers],
        [_alignment(table, n) for n in numbers],
        *(
            [_cell(printer, row[n], r in table.bold) for n in numbers]
            for r, row in enumerate(table.rows)
        ),
    ]
    return div(
        "grid",
        "\n".join(f"| {' | '.join(line)} |" for line in lines),
        size=f"{size:g}",
        joined=" ".join(str(r) for r, row in enumerate(table.rows, start=1) if None in row),
        shares=" ".join(f"{share:.4f}" for share in _shares(columns, widest, size)),
    )


def _alignment(table: Table, column: int) -> str:
    if column in table.left:
        return ":--"
    has_values = any(isinstance(p, Fact) for row in table.rows for p in pieces(row[column]))
    return "--:" if has_values and column >= table.stub else ":-:"


def _cell(printer: Printer, cell: Cell, bold: bool) -> str:
    if cell is None:
        return "[]{.shigen-joined}"
    written = printer.cell(cell).strip()
    return f"**{written}**" if bold and written else written
