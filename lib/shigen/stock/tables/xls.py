"""Takes values, number formats and merges out of an .xls file."""

import io
from itertools import pairwise
from typing import Any

import xlrd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock.tables.grid import COMMENT, limit_cells
from shigen.stock.tables.saved import BUILT_IN_FORMATS, Merge, Rows, Sheet, raised

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_SUPERSCRIPT = 1


class XlsFile:
    def __init__(self, content: bytes, file: str) -> None:
        self._file = file
        cause = msg("this workbook has a password, or is otherwise encrypted")
        locked = InputError(Problem("", cause, msg("Save a copy without that"), file))
        if _ENCRYPTED in content:  # an .xlsx, wrapped in the old format
            raise locked
        try:
            self._book = xlrd.open_workbook(
                file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
            )
        except xlrd.XLRDError as error:
            if "encrypted" in str(error):
                raise locked from None
            raise
        self.from_1904 = bool(self._book.datemode)
        self.is_visible = {sheet.name: not sheet.visibility for sheet in self._book.sheets()}

    def sheet(self, name: str) -> Sheet:
        sheet = self._book.sheet_by_name(name)
        cells: dict[tuple[int, int], tuple[str | float, str]] = {}
        rows, merges = self.rows(name)
        for row, own in rows:
            cells |= {(row, column): cell for column, cell in own.items()}
            limit_cells(len(cells), self._file)
        words = [
            (COMMENT + xlrd.cellname(*place), line)
            for place, note in sheet.cell_note_map.items()
            for line in note.text.splitlines()
        ]
        return Sheet(cells, merges, words)

    def rows(self, name: str) -> tuple[Rows, list[Merge]]:
        """Return a sheet's cells row by row, and its merges."""
        sheet = self._book.sheet_by_name(name)
        rows = ((row + 1, self._row(sheet, row)) for row in range(sheet.nrows))
        return rows, [
            Merge(top + 1, left + 1, end, right) for top, end, left, right in sheet.merged_cells
        ]

    def _row(self, sheet: Any, row: int) -> dict[int, tuple[str | float, str]]:
        runs = sheet.rich_text_runlist_map
        return {
            column + 1: (self._value(cell, runs.get((row, column), [])), self._format(cell))
            for column, cell in enumerate(sheet.row(row))
            if cell.value != ""
        }

    def _value(self, cell: Any, runs: list[tuple[int, int]]) -> str | float:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        if cell.ctype != xlrd.XL_CELL_TEXT:
            return float(cell.value)
        text = str(cell.value)
        for (start, font), (end, _) in pairwise([*runs, (len(text), 0)]):
            if self._book.font_list[font].escapement == _SUPERSCRIPT:
                text = text[:start] + raised(text[start:end]) + text[end:]
        return text

    def _format(self, cell: Any) -> str:
        number = self._book.xf_list[cell.xf_index].format_key
        own = self._book.format_map.get(number)
        return (own and own.format_str) or BUILT_IN_FORMATS.get(number, "General")
