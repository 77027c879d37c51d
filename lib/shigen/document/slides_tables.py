"""Fits a table to a slide, splitting it if it must, and writes it as PowerPoint's own."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.shapes.placeholder import TablePlaceholder
from pptx.util import Pt

from shigen.document.sheets import printed_cell
from shigen.document.slides_content import Run
from shigen.document.slides_text import line_count, text_em, write_runs
from shigen.results.table import Table
from shigen.stock.units import Units

_SIZES_PT = (20, 18, 16, 14, 13, 12)
_LINE = 1.46  # em: LibreOffice gives a cell's line its Japanese font's whole height
_SIDE_PT, _TOP_PT = 6, 2  # a cell's margins
_NARROWEST_WORDS, _NARROWEST_HEADING, _MOST_SPARE = 12.0, 5.0, 5.0  # em
_NUMBER = re.compile(r"[-−－+\d,.†]*")

Row = Sequence[str | None]  # None joins a cell to the one on its left


@dataclass(frozen=True)
class Grid:
    """A table, or a part of one, as it stands on a slide. Lengths are in points."""

    rows: Sequence[Row]
    head: int
    bold: Sequence[bool]
    left: Sequence[bool]
    size: float = _SIZES_PT[-1]
    widths: Sequence[float] = ()

    @property
    def heights(self) -> list[float]:
        def lines(text: str, first: int, last: int) -> int:
            room = sum(self.widths[first : last + 1]) - 2 * _SIDE_PT
            return line_count(text, max(room / self.size, 1) + 1e-6)

        counts = [max(lines(*span) for span in _spans(row)) for row in self.rows]
        return [_LINE * self.size * count + 2 * _TOP_PT for count in counts]

    def inset(self, column: int) -> float | None:
        """Return the right margin that centres a column of numbers set flush right, if it is."""
        spans = (span for row in self.rows[self.head :] for span in _spans(row))
        texts = [text for text, first, last in spans if first == last == column]
        if self.left[column] or not texts or not all(map(_NUMBER.fullmatch, texts)):
            return None
        return max((self.widths[column] - max(map(text_em, texts)) * self.size) / 2, _SIDE_PT)

    def part(self, rows: Sequence[int], columns: Sequence[int]) -> "Grid":
        def cell(row: Row, column: int) -> str | None:
            if row[column] is None and column - 1 not in columns:  # its span began in another part
                return next(text for text, _, last in _spans(row) if last >= column)
            return row[column]

        return replace(
            self,
            rows=[[cell(self.rows[r], c) for c in columns] for r in rows],
            bold=[self.bold[r] for r in rows],
            left=[self.left[c] for c in columns],
        )

    def _widths(self, size: float, *, wrapped: bool) -> list[float]:
        widths = [1.0] * len(self.left)
        for number, row in enumerate(self.rows):
            for text, first, last in _spans(row):
                width = max(map(text_em, text.split("\n")))
                if wrapped:
                    is_head = number < self.head
                    width = min(width, _NARROWEST_HEADING if is_head else _NARROWEST_WORDS)
                widths[first] = max(widths[first], width if first == last else 0)
        return [width * size + 2 * _SIDE_PT for width in widths]

    def least_width(self, size: float) -> float:
        return sum(self._widths(size, wrapped=True))

    def set_at(self, size: float, room: float) -> "Grid":
        least, natural = (self._widths(size, wrapped=wrapped) for wrapped in (True, False))
        if sum(natural) <= room:
            spare = min((room - sum(natural)) / len(natural), _MOST_SPARE * size)
            widths = [width + spare for width in natural]
        elif sum(least) < room:
            share = (room - sum(least)) / (sum(natural) - sum(least))
            widths = [low + share * (high - low) for low, high in zip(least, natural, strict=True)]
        else:
            widths = [width * room / sum(least) for width in least]
        return replace(self, size=size, widths=widths)


def _spans(row: Row) -> list[tuple[str, int, int]]:
    """Return each cell's text, with its first and last column."""
    starts = [n for n, text in enumerate(row) if text is not None or not n]
    ends = [*starts[1:], len(row)]
    return [(row[first] or "", first, end - 1) for first, end in zip(starts, ends, strict=True)]


def _grid(table: Table, units: Units) -> Grid:
    count = len(table.header)
    head: list[Row] = [[printed_cell(table.title, units), *[None] * (count - 1)]] * bool(
        table.title
    )
    for over in table.over:
        head.append([c for text, run in groupby(over) for c in [text, *[None] * len([*run][1:])]])
    if any(table.header):
        head.append([printed_cell(heading, units) for heading in table.header])
    body = [[c if c is None else printed_cell(c, units) for c in row] for row in table.rows]
    bold = [False] * len(head) + [number in table.bold for number in range(len(body))]
    return Grid([*head, *body], len(head), bold, [n in table.left for n in range(count)])


def grids(table: Table, units: Units, width: float, height: float) -> Iterator[Grid]:
    """Yield the table at the largest size that fits, or in parts that repeat its head and stub."""
    whole = _grid(table, units)
    rows, columns = range(len(whole.rows)), list(range(len(whole.left)))
    stub, groups = columns[: min(table.stub, 2)], [columns[: min(table.stub, 2)]]
    for column in columns[len(stub) :]:
        is_full = whole.part(rows, [*groups[-1], column]).least_width(_SIZES_PT[-1]) > width
        groups += [list(stub)] * (is_full and groups[-1] != stub)
        groups[-1] = [*groups[-1], column]
    for group in groups:
        block = whole.part(rows, group)
        sizes = [s for s in _SIZES_PT if block.least_width(s) <= width] or _SIZES_PT[-1:]
        tried = [block.set_at(size, width) for size in sizes]
        yield from _by_rows(next((g for g in tried if sum(g.heights) <= height), tried[-1]), height)


def _by_rows(grid: Grid, height: float) -> Iterator[Grid]:
    heights, head = grid.heights, list(range(grid.head))
    pages = [head]
    for row in range(grid.head, len(heights)):
        is_full = sum(heights[r] for r in [*pages[-1], row]) > height
        pages += [head] * (is_full and pages[-1] != head)
        pages[-1] = [*pages[-1], row]
    return (grid.part(page, range(len(grid.left))) for page in pages if page)


def write_table(holder: Any, grid: Grid) -> Any:
    """Put the table in a slide's placeholder, and return its shape."""
    middle = holder.left + holder.width // 2
    place: Any = TablePlaceholder(holder.element, holder._parent)
    shape = place.insert_table(len(grid.rows), len(grid.widths))
    table, insets = shape.table, [grid.inset(column) for column in range(len(grid.widths))]
    table.first_row = bool(grid.head)
    for column, width in zip(table.columns, grid.widths, strict=True):
        column.width = Pt(width)
    for r, (row, height) in enumerate(zip(grid.rows, grid.heights, strict=True)):
        table.rows[r].height = Pt(height)
        for text, first, last in _spans(row):
            if last > first:
                table.cell(r, first).merge(table.cell(r, last))
            align, right = PP_ALIGN.CENTER, float(_SIDE_PT)
            if r >= grid.head and (grid.left[first] or last - first == len(row) - 1):
                align = PP_ALIGN.LEFT
            elif r >= grid.head and first == last and (inset := insets[first]):
                align, right = PP_ALIGN.RIGHT, inset
            for column in range(first, last + 1):
                words = text if column == first else ""
                _write_cell(table.cell(r, column), words, grid.size, align, right, grid.bold[r])
    shape.left = middle - shape.width // 2
    return shape


def _write_cell(cell: Any, text: str, size: float, align: Any, right: float, bold: bool) -> None:
    cell.margin_left, cell.margin_right = Pt(_SIDE_PT), Pt(right)
    cell.margin_top = cell.margin_bottom = Pt(_TOP_PT)
    cell.vertical_anchor = MSO_ANCHOR.MIDDLE
    for number, line in enumerate(text.split("\n")):
        paragraph = cell.text_frame.add_paragraph() if number else cell.text_frame.paragraphs[0]
        paragraph.alignment = align
        for font in write_runs(paragraph, [Run(line, frozenset(["bold"] * bold))]):
            font.size = Pt(size)
        # An empty cell is as tall as its end mark.
        paragraph._p.get_or_add_endParaRPr().set("sz", str(round(size * 100)))
