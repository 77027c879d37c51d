"""CSV and other delimited text."""

import csv
import io
import re
from collections.abc import Iterator

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock.tables.grid import Cell, Grid, filled_rows, limit_cells, plain

_END = "\uffff"  # a last line of our own, which only an unclosed quotation swallows
_SAMPLE = 100_000
# How spreadsheets and their exporters keep a number as text.
_AS_TEXT = re.compile(r"""="(.*)"|'([-+]?[\d.,]+)""")


def parse_grid(text: str, file: str) -> Grid:
    """Split text at commas, tabs or semicolons, whichever it uses."""
    if declared := re.match(r'"?sep=([,;\t|])"?\n', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text[:_SAMPLE])
    cells: dict[tuple[int, int], Cell] = {}
    lines = list(_lines(text, delimiter, file))  # all are counted before any is read
    for row, _, fields in lines:
        for column, field in fields:
            if content := _unwrapped(plain(field)):
                cells[row, column] = Cell(content, row, column, shown=_unwrapped(field.strip()))
    widths = {row: width for row, width, _ in lines}
    return Grid(file, filled_rows(cells, file), delimiter, widths=widths)


def _lines(
    text: str, delimiter: str, file: str
) -> Iterator[tuple[int, int, list[tuple[int, str]]]]:
    """Yield each row's number, its width, and its filled cells by column."""
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True)
    row = count = 0
    try:
        for row, fields in enumerate(reader, start=1):
            if fields == [_END]:
                return
            limit_cells(count := count + len(fields) - fields.count(""), file)
            if any(fields):
                yield (
                    row,
                    len(fields),
                    [(column, field) for column, field in enumerate(fields, 1) if field],
                )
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
