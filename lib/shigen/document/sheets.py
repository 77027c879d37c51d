"""A document's tables as data: CSV for the HTML's links, and one Excel book for the stock."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any, TypeGuard

import xlsxwriter
from markupsafe import Markup

from shigen.document.markdown import plain, printable
from shigen.registry import declarations
from shigen.results.facts import Fact
from shigen.results.rounding import number_text, unrounded
from shigen.results.spreadsheet import guarded
from shigen.results.table import Cell, Piece, Table, cell_text, pieces
from shigen.stock.units import Units

_DOCUMENTS = {
    "annual": "資源評価",
    "meeting": "研究機関会議",
    "digest": "簡易版",
    "slides": "スライド",
}
_MOST_DECIMALS = 7
_UNIT = re.compile(r"[\w%/ ]{0,8}")  # what a number's format can safely print after it


@dataclass(frozen=True)
class PlacedTable:
    name: str
    label: str
    title: str
    table: Table


def _title(document: str) -> str:
    own = declarations().get(document)
    return _DOCUMENTS.get(document) or (own and own.document) or document


def _value(cell: Cell, units: Units) -> float | str:
    """Return a cell with its numbers unrounded, in the printed unit. A marked one stays printed."""
    match pieces(cell):
        case [Fact() as fact] if not fact.marks:
            return unrounded(fact, units) if math.isfinite(fact.value) else ""
        case [int() as year]:
            return year
    return "".join(
        f"{unrounded(piece, units):.12g}" if _is_number(piece) else _text(piece, units)
        for piece in pieces(cell)
    )


def _is_number(piece: Piece) -> TypeGuard[Fact]:
    return isinstance(piece, Fact) and not piece.marks and math.isfinite(piece.value)


def printed_cell(cell: Cell, units: Units) -> str:
    """Return a cell as plain text."""
    return printable(plain(cell) if isinstance(cell, Markup) else cell_text(cell, units))


def _text(cell: Cell, units: Units) -> str:
    return printed_cell(cell, units).replace("\n", "")


def _header(table: Table) -> list[Cell]:
    """Return one row, in which each heading follows those that span it."""
    paths = map(table.headings, range(len(table.header)))
    return [" ".join(map(str, path)) if len(path) > 1 else path[0] for path in paths]


def table_csv(table: Table, units: Units) -> bytes:
    text = io.StringIO()
    values = ([_value(cell, units) for cell in row] for row in [_header(table), *table.rows])
    csv.writer(text).writerows([guarded(v) if isinstance(v, str) else v for v in r] for r in values)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles Japanese


def data_book(
    title: str, notice: str, tables: Mapping[str, Sequence[PlacedTable]], units: Units
) -> bytes:
    """Return a workbook with a list of contents, and a sheet for each table of each document."""
    output = io.BytesIO()
    as_text = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with xlsxwriter.Workbook(output, as_text) as book:
        book.set_properties({"title": title, "created": datetime(1980, 1, 1)})
        formats = _Formats(book)
        contents = book.add_worksheet("目次")
        contents.set_column(0, 0, 28)
        contents.write_string(0, 0, title, formats.bold)
        contents.write_string(1, 0, notice)
        sheets = [
            (f"{_title(document)} {placed.label or f'概要{number}'}", placed)
            for document, placed_tables in tables.items()
            for number, placed in enumerate(placed_tables, start=1)
        ]
        for row, (name, placed) in enumerate(sheets, start=3):
            contents.write_url(row, 0, f"internal:'{name}'!A1", string=name)
            contents.write_string(row, 1, placed.title or _text(placed.table.title, units))
            _write_sheet(book.add_worksheet(name), placed, units, formats)
    return output.getvalue()


class _Formats:
    def __init__(self, book: Any) -> None:
        self.bold = book.add_format({"bold": True})
        self.header = book.add_format({"bold": True, "bottom": 1, "text_wrap": True})
        self._of_pattern = cache(lambda pattern: book.add_format({"num_format": pattern}))

    def as_printed(self, printed: str, unit: str) -> Any:
        decimals = "0" * min(len(printed.partition(".")[2]), _MOST_DECIMALS)
        digits = "0.00E+00" if "×" in printed else f"#,##0.{decimals}".rstrip(".")
        return self._of_pattern(f'{digits}"{unit}"' if unit else digits)


def _write(sheet: Any, row: int, column: int, value: float | str, look: Any) -> None:
    # `write` would take {=…} for an array formula.
    (sheet.write_string if isinstance(value, str) else sheet.write_number)(row, column, value, look)


def _formatted(cell: Cell, units: Units, formats: _Formats) -> tuple[float | str, Any]:
    """Return a cell's value and format. A number stays one, and its format shows its unit."""
    first, *after = pieces(cell) or [""]
    unit = _text(after, units)
    if _is_number(first) and all(isinstance(p, str) for p in after) and _UNIT.fullmatch(unit):
        return unrounded(first, units), formats.as_printed(number_text(first, units), unit)
    return _value(cell, units), None


def _write_sheet(sheet: Any, placed: PlacedTable, units: Units, formats: _Formats) -> None:
    table = placed.table
    sheet.write_string(0, 0, f"{placed.label} {placed.title}".strip(), formats.bold)
    for column, heading in enumerate(_header(table)):
        _write(sheet, 1, column, _value(heading, units), formats.header)
        sheet.set_column(column, column, 30 if column in table.left else 13)
    for row, cells in enumerate(table.rows, start=2):
        for column, cell in enumerate(cells):
            _write(sheet, row, column, *_formatted(cell, units, formats))
    for row, note in enumerate(table.notes, start=len(table.rows) + 3):
        sheet.write_string(row, 0, _text(note, units))
    sheet.freeze_panes(2, table.stub)
