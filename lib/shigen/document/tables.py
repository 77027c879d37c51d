"""Fits a table to the page, splitting it if it must, and writes it as Markdown."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from markupsafe import Markup

from shigen.document.language import Printer
from shigen.document.markdown import PENDING, div, plain
from shigen.results.facts import Fact
from shigen.results.table import Cell, Table, cell_text, pieces

_TEXT_WIDTH_PT = 150 / 25.4 * 72  # as in style/page.typ
_PAGE_PT, _ROW_EM = 615.0, 1.54  # the height that a page leaves under a caption, and a row's
_SIZES_PT = (9.0, 8.5, 8.0, 7.5)
_SPLIT_SIZE_PT, _BOXED_SIZE_PT = 8.0, 10.0
# Widths are in em.
_PADDING = 0.8
_GAP_BEFORE_WORDS = 0.7
_NARROWEST_WORDS = 9.0
_NARROWEST_HEADING = 6.0
_MOST_SPARE = 12.0
_UNBROKEN = re.compile(r"[!-~]{1,24}")  # style/page.typ breaks a longer word anywhere
# Where a line had best be broken: before a unit, and in a heading also between two words.
_BEFORE_UNIT = (re.compile(r"(?=（[^（）]{1,8}）$)"),)
_IN_HEADING = (
    *_BEFORE_UNIT,
    re.compile(r"(?<=[の・、])|(?<=[一-鿿])(?=[0-9A-Zァ-ヴ])|(?<=[ァ-ヴー])(?=[一-鿿])"),
    re.compile(r"(?<=[一-鿿])(?=[一-鿿])"),
)
_JOINS_LEFT, _JOINS_ABOVE = "[]{.shigen-joined}", "[]{.shigen-above}"

Row = list[str | None]


@dataclass(frozen=True)
class _Column:
    number: int
    least: float  # with its words wrapped
    natural: float


def table_blocks(table: Table, printer: Printer) -> list[str]:
    """Return the table as one block, or as several with the same stub if it is too wide."""
    header = [_text(heading, printer) for heading in table.header]
    rows = [[None if c is None else _text(c, printer) for c in row] for row in table.rows]
    columns = [_measured(n, header[n], rows, n in table.left) for n in range(len(header))]
    size = _fitting_size(columns, table.boxed and not table.shade)
    groups = [columns] if size else _split(columns, table.stub)
    widest = max(groups, key=len)
    size = _size_for_one_page(table, size or _SPLIT_SIZE_PT)
    return [_block(table, printer, group, widest, size) for group in groups]


def _text(cell: Cell, printer: Printer) -> str:
    if isinstance(cell, Markup):
        return plain(PENDING.sub("（著者ほか 2000）", cell))
    return cell_text(cell, printer.units)


def width_em(text: str) -> float:
    """Return a width that the text does not exceed in the documents' fonts."""

    def character(c: str) -> float:
        if unicodedata.east_asian_width(c) in "WF" or c in "※×†‡":
            return 1.0
        return 0.28 if c in ",. " else 0.56 if c.isdigit() or c.islower() else 0.75

    script_changes = len(re.findall(r"(?<=[0-9A-Za-z])[ぁ-鿿]|(?<=[ぁ-鿿])[0-9A-Za-z]", text))
    return sum(map(character, text)) + 0.25 * script_changes


def _measured(number: int, heading: str, rows: Sequence[Row], wraps: bool) -> _Column:
    def widths(text: str, wrapped_at: float) -> tuple[float, float]:
        natural = max(map(width_em, text.split("\n")))
        unbroken = max(map(width_em, _UNBROKEN.findall(text)), default=0.0)
        return max(min(natural, wrapped_at), min(unbroken, 3 * _NARROWEST_WORDS)), natural

    alone = [row[number] for row in rows if row[number + 1 : number + 2] != [None]]
    cells = [widths(text, _NARROWEST_WORDS if wraps else 30.0) for text in alone if text]
    least, natural = zip(widths(heading, _NARROWEST_HEADING), *cells, strict=True)
    padding = _padding(number, wraps)
    return _Column(number, max(least) + padding, max(natural) + padding)


def _padding(number: int, wraps: bool) -> float:
    return _PADDING + (_GAP_BEFORE_WORDS if wraps and number else 0.0)


def _fitting_size(columns: Sequence[_Column], boxed: bool) -> float | None:
    natural, least = sum(c.natural for c in columns), sum(c.least for c in columns)
    if boxed and least * _BOXED_SIZE_PT <= _TEXT_WIDTH_PT:
        return _BOXED_SIZE_PT
    unwrapped = [size for size in _SIZES_PT[:3] if natural * size <= _TEXT_WIDTH_PT]
    wrapped = [size for size in _SIZES_PT[1:] if least * size <= _TEXT_WIDTH_PT]
    return next(iter(unwrapped + wrapped), None)


def _size_for_one_page(table: Table, size: float) -> float:
    """Return a smaller size if that keeps a table of numbers from spilling on to a second page."""
    lines = len(table.rows) + len(table.over) + len(table.notes) + 2
    fitting = [own for own in _SIZES_PT[:3] if lines * _ROW_EM * own <= _PAGE_PT]
    return min(size, fitting[0]) if fitting and not (table.boxed or table.left) else size


def _split(columns: list[_Column], stub: int) -> list[list[_Column]]:
    """Return the fewest groups of equal length that each fit."""
    stubs, others = columns[:stub], columns[stub:]
    for count in range(2, len(others) + 1):
        length = -(-len(others) // count)
        groups = [stubs + others[n : n + length] for n in range(0, len(others), length)]
        if all(sum(c.least for c in g) * _SPLIT_SIZE_PT <= _TEXT_WIDTH_PT for g in groups):
            return groups
    if stub > 1:
        return _split(columns, stub - 1)
    return [[*stubs, column] for column in others] or [columns]


def _shares(columns: Sequence[_Column], widest: Sequence[_Column], size: float) -> list[float]:
    """Return each column's share of the text's width."""
    room = _TEXT_WIDTH_PT / size
    if sum(c.natural for c in columns) <= room:
        # A short last block keeps the pitch of the blocks above it.
        paced = (columns, widest) if len(columns) < len(widest) else (columns,)
        spare = min((room - sum(c.natural for c in g)) / len(g) for g in paced)
        return [(c.natural + min(max(spare, 0.0), _MOST_SPARE)) / room for c in columns]
    widths = {column: column.least for column in columns}
    # Columns that are nearly wide enough come first, so that few of them wrap.
    for done, column in enumerate(sorted(columns, key=lambda c: c.natural - c.least)):
        left = max(room - sum(widths.values()), 0.0)
        widths[column] += min(column.natural - column.least, left / (len(columns) - done))
    return [widths[column] / max(room, sum(widths.values())) for column in columns]


def _broken(cell: Any, room: float, places: Sequence[re.Pattern[str]]) -> Any:
    """Break text that needs two lines at a good place, as wrapping would leave 千ト above ン."""
    if type(cell) is not str or "\n" in cell or width_em(cell) <= room:
        return cell
    for place in places:
        halves = [(cell[: found.start()], cell[found.start() :]) for found in place.finditer(cell)]
        best = min(halves, key=lambda two: max(map(width_em, two)), default=(cell,))
        if max(map(width_em, best)) <= room:
            return "\n".join(best)
    return cell


def _with_breaks(table: Table, widths: Mapping[int, float]) -> Table:
    """Break the headings, and the cells of words, that are too wide for their columns."""
    header, rows = list(table.header), [list(row) for row in table.rows]
    for n, width in widths.items():
        room = width - _padding(n, n in table.left) + 0.01
        header[n] = _broken(header[n], room, _IN_HEADING)
        for row in rows if n in table.left else ():
            if row[n + 1 : n + 2] != [None]:
                row[n] = _broken(row[n], room, _BEFORE_UNIT)
    return replace(table, header=header, rows=rows)


def _block(
    table: Table,
    printer: Printer,
    columns: Sequence[_Column],
    widest: Sequence[_Column],
    size: float,
) -> str:
    numbers = [column.number for column in columns]
    shares = _shares(columns, widest, size)
    widths = {n: share * _TEXT_WIDTH_PT / size for n, share in zip(numbers, shares, strict=True)}
    table = _with_breaks(table, widths)
    header = _header_rows(table, printer, numbers)
    rows = [*header, *_body_rows(table, printer, numbers)]
    lines = [rows[0], [_alignment(table, n) for n in numbers], *rows[1:]]
    return div(
        "grid",
        "\n".join(f"| {' | '.join(line)} |" for line in lines),
        size=f"{size:g}",
        head=str(len(header)),
        **({"stub": str(table.stub)} if table.stub > 1 else {}),
        **({"boxed": table.shade or "plain"} if table.boxed else {}),
        joined=" ".join(str(r) for r, row in enumerate(rows) if r and _is_joined(row)),
        shares=" ".join(f"{share:.4f}" for share in shares),
    )


def _is_joined(row: Sequence[str]) -> bool:
    return _JOINS_LEFT in row or _JOINS_ABOVE in row


def _header_rows(table: Table, printer: Printer, numbers: Sequence[int]) -> list[list[str]]:
    paths = [table.headings(n) for n in numbers]

    def cell(level: int, path: list[str | int], left: list[str | int]) -> str:
        if level >= len(path):
            return _JOINS_ABOVE
        spans = level < min(len(path), len(left)) - 1 and path[: level + 1] == left[: level + 1]
        return _JOINS_LEFT if spans else printer.cell(path[level])

    rows = [
        [cell(level, path, left) for path, left in zip(paths, [[], *paths], strict=False)]
        for level in range(max(map(len, paths)))
    ]
    if not table.title:
        return rows
    band = [printer.cell(table.title), *[_JOINS_LEFT] * (len(numbers) - 1)]
    return [band, *rows] if any(table.header) else [band]


def _body_rows(table: Table, printer: Printer, numbers: Sequence[int]) -> list[list[str]]:
    rows = []
    for r, row in enumerate(table.rows):
        cells = {n: _cell(printer, row[n], r in table.bold) for n in numbers}
        above = table.rows[r - 1]
        for n in table.merged if r and None not in (*row, *above) else ():
            if _text(row[n], printer) != _text(above[n], printer) or row[n] == "":
                break
            cells[n] = _JOINS_ABOVE
        rows.append([cells[n] for n in numbers])
    return rows


def _alignment(table: Table, column: int) -> str:
    if column in table.left:
        return "---"
    if column in table.right:
        return "--:"
    has_values = any(isinstance(p, Fact) for row in table.rows for p in pieces(row[column]))
    return "--:" if has_values and column >= table.stub else ":-:"


def _cell(printer: Printer, cell: Cell, bold: bool) -> str:
    if cell is None:
        return _JOINS_LEFT
    written = printer.cell(cell).strip()
    return f"**{written}**" if bold and written else written
