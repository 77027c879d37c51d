"""The sheets of an .xlsx workbook, read for what they show."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.worksheet.cell_range import CellRange

from shigen.errors import InputError, Problem
from shigen.stock import limits
from shigen.stock.tables.grid import UNCALCULATED, Cell, Rows, filled_rows, limit_cells, plain

Cells = dict[tuple[int, int], Cell]

# Japanese Excel's built-in formats of dates, which openpyxl takes for numbers.
_JAPANESE_DATES = frozenset({*range(27, 32), *range(34, 37), *range(50, 59)})
_LITERALS = re.compile(r'"[^"]*"|\\.')
_PADDING = re.compile(r"[_*].|\[[^\]]*\]")


class Workbook:
    """Formulas give their saved values. Nothing is calculated, and no link is followed."""

    def __init__(self, content: bytes, file: str) -> None:
        self._file = file
        with self._reading(), zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
                cause = f"it unpacks to more than the limit of {limits.UNPACKED_BYTES / 1e6:g} MB"
                raise InputError(Problem("", cause, "Copy the tables to a new workbook", file))
            # Programs that cannot calculate save 0 for each formula, and ask Excel to do it.
            self._never_calculated = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
            book = load_workbook(
                io.BytesIO(content), read_only=True, keep_links=False, rich_text=True
            )
            self._sheets: dict[str, Any] = {sheet.title: sheet for sheet in book.worksheets}
        self._rows: dict[str, Rows] = {}

    @property
    def sheets(self) -> list[str]:
        return list(self._sheets)

    @property
    def visible_sheets(self) -> list[str]:
        return [name for name, sheet in self._sheets.items() if sheet.sheet_state == "visible"]

    def rows(self, name: str) -> Rows:
        if name not in self._rows:
            with self._reading():
                self._rows[name] = filled_rows(self._cells(self._sheets[name]), self._file)
        return self._rows[name]

    def _cells(self, sheet: Any) -> Cells:
        cells: Cells = {}
        with sheet._get_source() as source:
            limit_cells(source.read().count(b"</v>"), self._file)  # far quicker than parsing
            source.seek(0)
            parser = _Parser(source, sheet, self._never_calculated)
            for _, row in parser.parse():
                for saved in (saved for saved in row if saved["value"] is not None):
                    place = saved["row"], saved["column"]
                    if text := plain(_shown(ReadOnlyCell(sheet, **saved))):
                        cells[place] = Cell(text, *place)
                limit_cells(len(cells), self._file)
        _spread(cells, parser.merged_cells.mergeCell if parser.merged_cells else [], self._file)
        return cells

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
                yield
        except (InputError, MemoryError):
            raise
        except Exception:  # a damaged file can make openpyxl raise anything
            cause = "this is not an .xlsx workbook, or it is damaged"
            fix = "Save it again as an Excel workbook (.xlsx), or as CSV"
            raise InputError(Problem("", cause, fix, self._file)) from None


class _Parser(WorkSheetParser):
    """openpyxl's public readers either drop merges or load every sheet, and hide lost values."""

    def __init__(self, source: Any, sheet: Any, never_calculated: bool) -> None:
        book = sheet.parent
        dates = {
            n for n, style in enumerate(book._cell_styles) if style.numFmtId in _JAPANESE_DATES
        }
        super().__init__(
            source,
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=dates | set(book._date_formats),
            rich_text=True,
        )
        self._never_calculated = never_calculated

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell = super().parse_cell(element)
        if element.find(FORMULA_TAG) is not None:
            saved = element.findtext(VALUE_TAG)
            is_empty_text = saved == "" and element.get("t") == "str"
            if not (saved or is_empty_text) or (saved == "0" and self._never_calculated):
                cell["value"] = UNCALCULATED
        return cell


def _shown(cell: Any) -> str:
    """Return a value unrounded, with the signs that its format adds."""
    value = cell.value
    if isinstance(value, CellRichText):
        return "".join("*" * _is_raised(part) + str(part) for part in value)
    if isinstance(value, bool) or not isinstance(value, int | float | date):
        return str(value)
    style = cell.number_format.partition(";")[0]
    literals, codes = "".join(_LITERALS.findall(style)), _PADDING.sub("", _LITERALS.sub("", style))
    if isinstance(value, date):
        return _shown_date(value, codes.lower())
    number = f"{Decimal(repr(value)).scaleb(2):f}" if "%" in codes else repr(value)
    is_starred = re.search("[*＊※†‡]", literals + codes)
    return number + "%" * ("%" in literals + codes) + "*" * bool(is_starred)


def _is_raised(part: str | TextBlock) -> bool:
    raised = isinstance(part, TextBlock) and part.font.vertAlign == "superscript"
    return raised and str(part)[:1].isdigit()


def _shown_date(day: date, codes: str) -> str:
    """A heading of years or months may be a date that shows only that much."""
    if re.fullmatch("[^md]*y[^md]*", codes):
        return str(day.year)
    if re.fullmatch("[^yedhs]*m[^yedhs]*", codes):
        return f"{day.month}月"
    return f"{day:%Y-%m-%d}"


def _spread(cells: Cells, merges: list[CellRange], file: str) -> None:
    """Show a merged cell's text in all of its cells, unless it is a title or note."""
    last_row, last_column = (max((place[axis] for place in cells), default=0) for axis in (0, 1))
    shown = {(m.min_row, m.min_col): m for m in merges if (m.min_row, m.min_col) in cells}
    neighbours: dict[int, list[int]] = {}
    for row, column in cells:
        neighbours.setdefault(row, []).append(column)
    count = len(cells)
    for (top, left), merge in shown.items():
        first = cells[top, left]
        if len(neighbours[top]) == 1 and not first.looks_numeric:
            continue
        rows = range(top, min(merge.max_row, last_row) + 1)
        columns = range(left, min(merge.max_col, last_column) + 1)
        limit_cells(count := count + len(rows) * len(columns), file)
        for row in rows:
            cells |= {(row, c): replace(first, row=row, column=c, merged=True) for c in columns}
        cells[top, left] = first
