"""The one way from an entry under `data` to its cells, whatever kind of file holds them."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from shigen.errors import InputError, Problem, suggestion
from shigen.stock.files import decode, read_bytes
from shigen.stock.settings.data import Source
from shigen.stock.tables.delimited import parse_grid
from shigen.stock.tables.grid import Grid, squeezed
from shigen.stock.tables.parts import in_range, titled

if TYPE_CHECKING:
    from shigen.stock.tables.workbook import Workbook

_ZIP, _OLD_OR_LOCKED = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class TableFile:
    """A workbook or a delimited file, opened once for all of its tables."""

    def __init__(self, path: Path, name: str) -> None:
        self._name = name
        content = read_bytes(path, name)
        if content.startswith(_OLD_OR_LOCKED):
            cause = "this is an old .xls workbook, or one with a password"
            fix = "Save it as an Excel workbook (.xlsx) without a password, or as CSV"
            raise InputError(Problem("", cause, fix, name))
        self._content: Grid | Workbook
        if content.startswith(_ZIP):
            from shigen.stock.tables import workbook  # openpyxl is slow to import

            self._content = workbook.Workbook(content, name)
        else:
            self._content = parse_grid(decode(content, name), name)

    def sheets_with_numbers(self) -> list[str]:
        """Return the visible sheets that could hold a table. A delimited file has none."""
        book = self._content
        if isinstance(book, Grid):
            return []
        return [
            name
            for name in book.visible_sheets
            if any(cell.looks_numeric for row in book.rows(name) for cell in row)
        ]

    def grid(self, source: Source) -> Grid:
        """Return the part of the file that `source` names."""
        grid = replace(self._sheet(source.sheet), file=str(source), starred=source.starred)
        if source.range:
            grid = in_range(grid, source.range)
        if not grid.rows:
            raise grid.refuse("", "it holds no table", "Fill it in, or name another")
        return titled(grid, source.block) if source.block else grid

    def _sheet(self, wanted: str | None) -> Grid:
        book = self._content
        if isinstance(book, Grid):
            if wanted is not None:
                raise book.refuse("", "this is not a workbook", "Remove its `sheet` in stock.yaml")
            return book
        if wanted is None:
            names = self.sheets_with_numbers()
            if len(names) > 1:
                fix = f"Name one in stock.yaml, like `{{file: {self._name}, sheet: {names[0]}}}`"
                cause = f"it has several sheets ({', '.join(names)})"
                raise InputError(Problem("", cause, fix, self._name))
            return Grid(self._name, book.rows(names[0]) if names else [])
        alike = [name for name in book.sheets if squeezed(name) == squeezed(wanted)]
        if wanted not in book.sheets and len(alike) != 1:
            fix = suggestion(wanted, book.sheets)
            raise InputError(Problem("", f"it has no sheet `{wanted}`", fix, self._name))
        return Grid(self._name, book.rows(wanted if wanted in book.sheets else alike[0]))
