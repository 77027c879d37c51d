"""The one way from an entry under `data` to its cells, whatever kind of file holds them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePath
from typing import TYPE_CHECKING

from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg
from shigen.stock import limits
from shigen.stock.doubts import Reading
from shigen.stock.files import decode, read_bytes
from shigen.stock.settings.data import Source
from shigen.stock.tables.delimited import parse_grid
from shigen.stock.tables.grid import FILE_NAME, Cell, Grid, plain, squeezed
from shigen.stock.tables.parts import in_range, titled

if TYPE_CHECKING:
    from shigen.stock.tables.workbook import Workbook

_ZIP, _OLD_OR_LOCKED = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table)", re.IGNORECASE)


class TableFile:
    """A workbook or a delimited file, opened once for all of its tables."""

    def __init__(self, file: Path | bytes, name: str) -> None:
        self._name = name
        content = file if isinstance(file, bytes) else read_bytes(file, name)
        opened = open_table(content, name)
        self._content = parse_grid(opened, name) if isinstance(opened, str) else opened

    def sheets_with_numbers(self) -> list[str]:
        """Return the visible sheets that could hold a table. A delimited file has none."""
        book = self._content
        if isinstance(book, Grid):
            return []
        return [
            name
            for name in book.visible_sheets
            if any(cell.looks_numeric for row in book.grid(name).rows for cell in row)
        ]

    def grid(self, source: Source) -> Grid:
        """Return the part of the file that `source` names."""
        grid = self._sheet(source.sheet)
        stem = plain(PurePath(self._name).stem)
        grid = replace(
            grid,
            file=str(source),
            starred=source.starred,
            unit=source.unit,
            totals=source.totals,
            short_rows=source.short_rows,
            around=(*grid.around, Cell(stem, 0, 0, where=FILE_NAME)),
            reading=Reading(),
        )
        if source.range:
            grid = in_range(grid, source.range)
        if not grid.rows:
            raise grid.refuse("", msg("it holds no table"), msg("Fill it in, or name another"))
        return titled(grid, source.block) if source.block else grid

    def _sheet(self, wanted: str | None) -> Grid:
        book = self._content
        if isinstance(book, Grid):
            refuse_sheet(wanted, self._name)
            return book
        if wanted is not None:
            return book.grid(sheet_named(book, wanted, self._name))
        names = self.sheets_with_numbers() or [n for n in book.visible_sheets if book.grid(n).rows]
        if len(names) > 1:
            raise several_sheets(names, self._name)
        return book.grid(names[0]) if names else Grid(self._name, [])


def open_table(
    content: bytes, name: str, unpacked: int = limits.UNPACKED_BYTES
) -> "str | Workbook":
    """Return a delimited file's text, or a workbook that unpacks to at most so many bytes."""
    if content.startswith((_ZIP, _OLD_OR_LOCKED)):
        from shigen.stock.tables.workbook import Workbook  # its libraries are slow to import

        return Workbook(content, name, is_old=not content.startswith(_ZIP), unpacked=unpacked)
    if _MARKUP.match(text := decode(content, name)):
        cause = msg("this is a web page or XML, whatever its name says")
        fix = msg("Open it in Excel, and save it as a workbook (.xlsx) or as CSV")
        raise InputError(Problem("", cause, fix, name))
    return text


def refuse_sheet(wanted: str | None, file: str) -> None:
    if wanted is not None:
        fix = msg("Remove its `sheet` in stock.yaml")
        raise InputError(Problem("", msg("this is not a workbook"), fix, file))


def several_sheets(names: Sequence[str], file: str) -> InputError:
    fix = msg(
        "Name one in stock.yaml, like `{{file: {name}, sheet: {first}}}`", name=file, first=names[0]
    )
    cause = msg("it has several sheets ({names})", names=", ".join(names))
    return InputError(Problem("", cause, fix, file))


def sheet_named(book: "Workbook", wanted: str, file: str) -> str:
    alike = [name for name in book.sheets if squeezed(name) == squeezed(wanted)]
    if wanted not in book.sheets and len(alike) != 1:
        cause = msg("it has no sheet `{wanted}`", wanted=wanted)
        raise InputError(Problem("", cause, suggestion(wanted, book.sheets), file))
    return wanted if wanted in book.sheets else alike[0]
