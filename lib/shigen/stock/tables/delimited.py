"""CSV and other delimited text."""

import csv
import io
import re
from collections.abc import Iterator

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock.tables.grid import Cell, Grid, filled_rows, limit_cells, plain

Line = tuple[int, list[str]]  # a row's number, and its cells
_END = "\uffff"  # a last line of our own, which only an unclosed quotation swallows
_SAMPLE = 100_000
# How spreadsheets and their exporters keep a number as text.
_AS_TEXT = re.compile(r"""="(.*)"|'([-+]?[\d.,]+)""")


def parse_grid(text: str, file: str) -> Grid:
    """Split text at commas, tabs or semicolons, whichever it uses."""
    delimiter, each = numbered_lines(text, file)
    lines, count = [], 0
    for row, fields in each:  # all are counted before any is read
        limit_cells(count := count + len(fields) - fields.count(""), file)
        lines.append((row, len(fields), [entry for entry in enumerate(fields, 1) if entry[1]]))
    cells = {
        (row, column): Cell(content, row, column, shown=_unwrapped(field.strip()))
        for row, _, filled in lines
        for column, field in filled
        if (content := cell_text(field))
    }
    widths = {row: width for row, width, _ in lines}
    return Grid(file, filled_rows(cells, file), delimiter, widths=widths)


def cell_text(field: str) -> str:
    return _unwrapped(plain(field))


def numbered_lines(text: str, file: str) -> tuple[str, Iterator[Line]]:
    """Return the delimiter, and the rows that hold anything."""
    if declared := re.match(r'"?sep=([,;\t|])"?\n', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text[:_SAMPLE])
    return delimiter, _lines(text, delimiter, file)


def _lines(text: str, delimiter: str, file: str) -> Iterator[Line]:
    # StringIO would take four bytes for each character.
    lines = io.TextIOWrapper(io.BytesIO(f"{text}\n{_END}".encode()), "utf-8")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    row = 0
    try:
        for row, fields in enumerate(reader, start=1):
            if any(fields):
                if fields[0] == _END:
                    return
                yield row, fields
    except csv.Error:
        row += 1
    cause = msg("a quotation mark is not closed, or a cell is far too long")
    raise InputError(
        Problem(msg("row {row}", row=row), cause, msg("Correct it, or save the table again"), file)
    )


def _unwrapped(text: str) -> str:
    return match[1] or match[2] or "" if (match := _AS_TEXT.fullmatch(text)) else text


def _delimiter(text: str) -> str:
    lines = [line for line in re.sub(r'"[^"]*"', "", text).splitlines() if line.strip()]
    # Commas come last, since they also turn up inside numbers.
    for delimiter in "\t;|":
        if 2 * sum(delimiter in line.strip() for line in lines) > len(lines):
            return delimiter
    return max(",\t;", key="".join(lines).count)
