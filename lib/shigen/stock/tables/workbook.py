"""The sheets of a workbook, read for what they show."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock.tables.delimited import Line
from shigen.stock.tables.grid import DITTO, SHEET_NAME, Cell, Grid, filled_rows, limit_cells, plain
from shigen.stock.tables.number_formats import formatted
from shigen.stock.tables.saved import SAVE_AGAIN, Merge
from shigen.stock.tables.xls import XlsFile
from shigen.stock.tables.xlsx import XlsxFile

Cells = dict[tuple[int, int], Cell]


class Workbook:
    """Formulas give their saved values. Nothing is calculated, and no link is followed."""

    def __init__(self, content: bytes, file: str, *, is_old: bool, unpacked: int) -> None:
        self._file, self._is_old = file, is_old
        with self._reading():
            self._book = XlsFile(content, file) if is_old else XlsxFile(content, file, unpacked)
        self._grids: dict[str, Grid] = {}

    @property
    def sheets(self) -> list[str]:
        return list(self._book.is_visible)

    @property
    def visible_sheets(self) -> list[str]:
        return [name for name, is_visible in self._book.is_visible.items() if is_visible]

    def grid(self, name: str) -> Grid:
        if name not in self._grids:
            with self._reading():
                self._grids[name] = self._grid(name)
        return self._grids[name]

    def lines(self, name: str) -> Iterator[Line]:
        """Yield a long sheet's rows. A cell that is merged with the one above has a ditto mark."""

        @lru_cache(maxsize=100_000)
        def text(value: str | float, code: str) -> str:
            if isinstance(value, str):
                return value
            return formatted(value, code, 0, 0, from_1904=self._book.from_1904).text

        with self._reading():
            rows, merges = self._book.rows(name)
            waiting, spanning, width = sorted(merges, reverse=True), list[Merge](), 0
            for row, cells in rows:
                while waiting and waiting[-1].top < row:
                    spanning.append(waiting.pop())
                spanning = [merge for merge in spanning if merge.bottom >= row]
                cells = {merge.left: (DITTO[0], "") for merge in spanning} | cells if cells else {}
                width = max(width, *cells, 0)
                fields = [text(*cells[n]) if n in cells else "" for n in range(1, width + 1)]
                if any(fields):
                    yield row, fields

    def _grid(self, name: str) -> Grid:
        sheet, cells = self._book.sheet(name), {}
        for (row, column), (value, code) in sheet.cells.items():
            if isinstance(value, str):
                cell = Cell(plain(value), row, column, shown=value.strip())
            else:
                cell = formatted(value, code, row, column, from_1904=self._book.from_1904)
            if cell.text:
                cells[row, column] = cell
        _spread(cells, sheet.merges, self._file)
        words = [*sheet.words, (SHEET_NAME, name)]
        around = tuple(Cell(plain(text), 0, 0, where=where) for where, text in words)
        return Grid(self._file, filled_rows(cells, self._file), around=around)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except (InputError, MemoryError):
            raise
        except Exception:  # a damaged file can make its reader raise anything
            kind = msg("old .xls workbook") if self._is_old else msg(".xlsx workbook")
            cause = msg("this is not an {kind}, or it is damaged", kind=kind)
            raise InputError(Problem("", cause, SAVE_AGAIN, self._file)) from None


def _spread(cells: Cells, merges: Sequence[Merge], file: str) -> None:
    """Show a merged cell's text in all of its cells, unless it is a title or note."""
    last_row, last_column = (max((place[axis] for place in cells), default=0) for axis in (0, 1))
    shown = {(m.top, m.left): m for m in merges if (m.top, m.left) in cells}
    neighbours: dict[int, list[int]] = {}
    for row, column in cells:
        neighbours.setdefault(row, []).append(column)
    count = len(cells)
    for (top, left), merge in shown.items():
        first = cells[top, left]
        if len(neighbours[top]) == 1 and not first.looks_numeric:
            continue
        rows = range(top, min(merge.bottom, last_row) + 1)
        columns = range(left, min(merge.right, last_column) + 1)
        limit_cells(count := count + len(rows) * len(columns), file)
        for row in rows:
            cells |= {(row, c): replace(first, row=row, column=c, merged=True) for c in columns}
        cells[top, left] = first
