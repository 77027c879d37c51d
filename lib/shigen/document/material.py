"""The file that a line of prose places, read as the table, chart or picture that it asks for."""

import hashlib
import os
import re
import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from pydantic import ValidationError

from shigen.document.own_charts import PLOTS, Chart, own_chart, upright
from shigen.document.own_layout import Column, Layout, lay_out
from shigen.document.own_tables import own_table
from shigen.document.pictures import PICTURE_SUFFIXES, Picture, read_picture
from shigen.document.prose import Placed, read_prose
from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg
from shigen.results.table import Table
from shigen.stock.files import (
    TABLE_SUFFIXES,
    TEXT_FOLDER,
    is_inside,
    locate,
    prose_files,
    read_text,
)
from shigen.stock.settings.data import Source
from shigen.stock.tables.reader import TableFile

_READING = ("sheet", "range", "header", "columns", "names")
_CALLED = {"picture": msg("picture"), "figure": msg("figure"), "table": msg("table")}
_OPTIONS = {
    "picture": ("width", "here"),
    "table": (*_READING, "plot", "digits", "here"),
    "figure": (*_READING, "plot", "x", "right", "xlabel", "ylabel", "right_label", "here"),
}
_OPTION = re.compile(r"""[#＃]([\w/-]+)|([^\s=]+)(?:=(?:["“”]([^"“”]*)["“”]|'([^']*)'|(\S*)))?""")
_OVER = re.compile(r"/(?![^（(]*[）)])")  # sets a heading over another, except in a unit: （kg/網）
_LIST = re.compile(r"\s*[,、，]\s*")


@dataclass(frozen=True)
class Material:
    name: str
    numbered: bool
    table: Table | None = None
    chart: Chart | None = None
    picture: Picture | None = None


def material_files(folder: Path) -> list[str]:
    """Return the files outside text/ that a stock's prose places, for its archive and record."""
    found = set()
    for file in prose_files(folder):
        try:
            nodes = read_prose(read_text(locate(folder, file, file), file))
        except InputError:
            continue  # a document that uses it says why
        found |= {file_of(node, folder) for node in nodes if isinstance(node, Placed)}
    return sorted(name for name in found if name and not name.startswith(f"{TEXT_FOLDER}/"))


def file_of(placed: Placed, folder: Path) -> str | None:
    """Return the file's name from the stock folder. An editor's preview names it from text/."""
    typed = re.sub(r'\s+"[^"]*"$', "", placed.file.strip()).strip("<>").replace("\\", "/")
    for name in (typed, unquote(typed), unicodedata.normalize("NFD", typed)):
        for path in (PurePosixPath(name.removeprefix("../")), PurePosixPath(TEXT_FOLDER, name)):
            if len(name) < 200 and is_inside(folder, str(path)) and (folder / path).is_file():
                return str(path)
    return None


def id_of(placed: Placed) -> str:
    return next((name for name, *_ in _OPTION.findall(placed.options) if name), "")


class _Line:
    """The options of one line, and its faults."""

    def __init__(self, placed: Placed, prose_file: str) -> None:
        self._place = msg("line {line}", line=placed.line), prose_file
        found = _OPTION.findall(placed.options)
        self.options = {key: "".join(value) for _, key, *value in found if key}

    def refuse(self, cause: str, fix: str) -> InputError:
        return InputError(Problem(self._place[0], cause, fix, self._place[1]))

    def allow(self, kind: str) -> None:
        for key in self.options.keys() - _OPTIONS[kind]:
            raise self.refuse(
                msg("a {kind} has no option `{key}`", kind=_CALLED[kind], key=key),
                suggestion(key, _OPTIONS[kind]),
            )
        if (plot := self.options.get("plot", PLOTS[0])) not in PLOTS:
            raise self.refuse(msg("there is no plot `{plot}`", plot=plot), suggestion(plot, PLOTS))

    def count(self, key: str, least: int, most: int, unit: str = "") -> int | None:
        if key not in self.options:
            return None
        digits = self.options[key].removesuffix(unit)
        if not digits.isdecimal() or not least <= int(digits) <= most:
            cause = msg(
                "`{key}={options}` is not a whole number from {least} to {most}{unit}",
                key=key,
                options=self.options[key],
                least=least,
                most=most,
                unit=unit,
            )
            raise self.refuse(cause, msg("Correct it"))
        return int(digits)

    def columns(self, key: str, layout: Layout) -> list[Column]:
        found = []
        for name in filter(None, _LIST.split(self.options.get(key, ""))):
            try:
                found.append(layout.column(name))
            except LookupError as fix:
                raise self.refuse(
                    msg("{file} has no one column `{name}`", file=layout.grid.file, name=name),
                    str(fix),
                ) from None
        return found


def read_material(placed: Placed, prose_file: str, folder: Path) -> Material:
    line = _Line(placed, prose_file)
    if (file := file_of(placed, folder)) is None:
        try:
            locate(folder, placed.file, "")
        except InputError as error:
            raise line.refuse(error.problems[0].cause, error.problems[0].fix) from None
    path = folder / (file := file or placed.file)
    material = Material(id_of(placed) or f"{prose_file}/{placed.line}", "here" not in line.options)
    if path.suffix.lower() in PICTURE_SUFFIXES:
        line.allow("picture")
        return replace(
            material, picture=read_picture(path, file, line.count("width", 10, 100, "%"))
        )
    if path.suffix.lower() not in TABLE_SUFFIXES:
        fix = msg("Save a table as CSV or .xlsx, and a picture as PNG, JPEG or SVG")
        raise line.refuse(
            msg("{file} is not a table or a picture that documents can hold", file=file), fix
        )
    line.allow("figure" if "plot" in line.options else "table")
    layout = _layout(line, path, file)
    table = own_table(layout, f"data/{file}", line.count("digits", 0, 7))
    if "plot" not in line.options:
        return replace(material, table=table)
    chart = own_chart(layout, line.options, line.columns("right", layout))
    typed = {"x": "xlabel", "y": "ylabel", "right": "right_label"}
    labels = {axis: line.options.get(key, chart.labels[axis]) for axis, key in typed.items()}
    return replace(material, table=table, chart=replace(chart, labels=labels))


def _layout(line: _Line, path: Path, file: str) -> Layout:
    """Read the table, and keep the columns that the line chooses, under its names for them."""
    book, sheet = TableFile(path, file), line.options.get("sheet")
    if sheet is None and len(sheets := book.sheets_with_numbers()) > 1:
        fix = msg('Name one, like `sheet="{first}"`', first=sheets[0])
        raise line.refuse(
            msg("{file} has several sheets ({sheets})", file=file, sheets=", ".join(sheets)), fix
        )
    try:
        source = Source(file=file, sheet=sheet, range=line.options.get("range"), starred="use")
    except ValidationError:
        raise line.refuse(
            msg("its `range` is not a range of cells"), msg("Write it like `A3:F20`")
        ) from None
    layout = lay_out(book.grid(source), line.count("header", 1, 9))
    if "plot" in line.options and "x" not in line.options:
        layout = upright(layout)
    stub = line.columns("x", layout)[:1] or layout.columns[: layout.stub]
    chosen = line.columns("columns", layout) or layout.columns[layout.stub :]
    columns = list({id(c): c for c in [*stub, *chosen, *line.columns("right", layout)]}.values())
    if "names" in line.options:
        names = _LIST.split(line.options["names"])
        if len(names) not in (len(columns), len(columns) - len(stub)):
            cause = msg(
                "`names` has {count} names for {columns} columns",
                count=len(names),
                columns=len(columns) - len(stub),
            )
            raise line.refuse(cause, msg("Give one for each, with commas between"))
        for n, name in enumerate(names, start=-len(names)):
            columns[n] = replace(columns[n], headings=_OVER.split(name))
    return replace(layout, columns=columns, stub=len(stub))


def text_digest(folder: Path) -> str:
    """Return a digest of all the authors' Markdown."""
    files = [file for file in sorted(prose_files(folder)) if (folder / file).is_file()]
    named = b"".join(os.fsencode(file) + (folder / file).read_bytes() for file in files)
    return hashlib.sha256(named).hexdigest()
