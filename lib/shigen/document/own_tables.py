"""An author's CSV or Excel table, as a table of a document. Its words are only ever text."""

import re
from collections.abc import Sequence
from decimal import Decimal

from shigen.document.own_layout import Column, Layout, is_alone, shown, year_of
from shigen.messages import msg
from shigen.results.facts import Typed
from shigen.results.table import Cell, Table
from shigen.stock.tables import grid as cells
from shigen.stock.tables.numerals import is_numeral, unstarred

_NOT_AMOUNTS = re.compile(r"(年度?|漁期|級群?|コード|番号|no\.?|id)$", re.IGNORECASE)
_SOFTWARES_BLANKS = ("na", "nan", "null", "#n/a")
_LONG = re.compile(r"[eE]|^[-+]?(,?\d){13}")  # these print as they are
_MOST_DIGITS = 12  # more are the noise of binary arithmetic


def own_table(layout: Layout, source: str, digits: int | None = None) -> Table:
    """Return the table, with each number traced to its cell of `source`."""
    columns, stub = layout.columns, layout.stub
    depth = max(len(column.headings) for column in columns)
    amounts = [n for n, column in enumerate(columns) if n >= stub and _holds_amounts(column)]
    rows: list[list[Cell]] = []
    for row in zip(*(column.cells for column in columns), strict=True):
        written: list[Cell] = [
            _number(layout, cell, source, digits) if n in amounts else _text(cell)
            for n, cell in enumerate(row)
        ]
        if is_alone(row) and row[0].text:
            written[1:] = [None] * (len(row) - 1)
        else:
            _merge(written, row, rows[-1] if rows else [], stub, amounts)
        rows.append(written)
    return Table(
        header=[column.headings[-1] if column.headings else "" for column in columns],
        rows=rows,
        stub=stub,
        left=[n for n, column in enumerate(columns) if _holds_words(column, n < stub)],
        notes=layout.notes,
        over=[
            [c.headings[level] if level < len(c.headings) - 1 else "" for c in columns]
            for level in range(depth - 1)
        ],
        merged=range(stub) if len(columns) > 1 else (),
    )


def _holds_amounts(column: Column) -> bool:
    """Years and codes are numerals, but take no commas."""
    if any(re.match(r"0\d", cell.text) for cell in column.cells):
        return False
    is_label = bool(column.headings and _NOT_AMOUNTS.search(column.headings[-1]))
    is_label = is_label and not re.search(r"\d", column.headings[-1])
    return column.is_numeric and not is_label


def _holds_words(column: Column, in_stub: bool) -> bool:
    filled = [cell for cell in column.cells if not cell.is_missing]
    is_short = all(len(cell.text) <= 2 for cell in filled) and not in_stub
    return not (column.is_numeric or is_short or any(year_of(cell.text) for cell in filled))


def _text(cell: cells.Cell) -> str:
    return "－" if cell.text.lower() in _SOFTWARES_BLANKS else shown(cell)


def _number(layout: Layout, cell: cells.Cell, source: str, digits: int | None) -> Cell:
    """Return a number with the decimals that its author sees, and any % or note's mark."""
    seen = cells.plain(shown(cell))
    numeral = unstarred(seen)
    if not (cell.looks_numeric and is_numeral(numeral)) or cell.merged or _LONG.search(numeral):
        return _text(cell)
    before, _, after = seen.partition(numeral)
    value = layout.grid.number(cell, msg("a value"))
    if numeral.endswith("%"):
        value, after = 100 * value, f"%{after}"
    if digits is None:
        digits = _decimals(numeral.rstrip(" %"), value)
    plus = "+" * numeral.startswith("+")
    where = f"{layout.grid.file}, {cell.place}" if layout.grid.file not in source else cell.place
    number = Typed(value, "as_typed", source, where, decimals=digits)
    return [before + plus, number, after] if before or plus or after else number


def _decimals(numeral: str, value: float) -> int:
    whole, mark, last = re.split(r"([.,]?)(\d*)$", numeral, maxsplit=1)[:3]
    if not mark or abs(float(re.sub(r"\D", "", numeral)) - abs(value)) <= 0.5 < abs(value):
        return 0  # any mark was one of thousands
    if len((whole + last).lstrip("-+0")) <= _MOST_DIGITS:
        return len(last)
    return max(0, -int(Decimal(f"{value:.{_MOST_DIGITS}g}").as_tuple().exponent))


def _merge(
    written: list[Cell],
    row: Sequence[cells.Cell],
    above: Sequence[Cell],
    stub: int,
    amounts: Sequence[int],
) -> None:
    """Fill a stub's blanks from above, and join cells that are merged sideways."""
    for n, cell in enumerate(row):
        is_sideways = n and cell.merged and cell.text == row[n - 1].text
        if is_sideways or (0 < n < stub and not cell.text and row[0].text):
            written[n] = None
        elif n < stub and not cell.text and above and None not in above[:2]:
            has_own_name = n + 1 < len(row) and n + 1 not in amounts and row[n + 1].text
            written[n] = above[n] if has_own_name else ""
