"""A delimited file as cells that remember where they were."""

import csv
import io
import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

from shigen.errors import InputError, Problem

_MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "-", "―", "—", "–", "‐", "ー"})
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?")
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\ufeff")) | {ord("−"): "-"}


@dataclass(frozen=True)
class Cell:
    text: str
    row: int
    column: int

    @property
    def place(self) -> str:
        """The cell's address, as a spreadsheet shows it."""
        letters, rest = "", self.column
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"row {self.row}, column {letters}"

    @property
    def is_missing(self) -> bool:
        return self.text.lower() in _MISSING

    @property
    def looks_numeric(self) -> bool:
        return bool(_NUMBER.fullmatch(self.text.replace(",", "").rstrip("%*")))


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything, all of one length."""

    file: str
    rows: list[list[Cell]]
    delimiter: str

    def refuse(self, where: str, cause: str, fix: str) -> InputError:
        return InputError(Problem(where, cause, fix, self.file))

    def number(self, cell: Cell, meaning: str) -> float:
        """Return a cell's value, NaN if it is missing. Messages call it `meaning`."""
        if cell.is_missing:
            return math.nan
        text = cell.text.removesuffix("%").strip()
        if "," in text and self._has_decimal_commas:
            text = text.replace(",", ".")
        elif _THOUSANDS.fullmatch(text):
            text = text.replace(",", "")
        if not _NUMBER.fullmatch(text) or math.isinf(float(text)):
            fix = "Write a plain number, or leave the cell blank if it is missing"
            raise self.refuse(f"{cell.place} ({meaning})", f"`{cell.text}` is not a number", fix)
        return float(text) / (100 if cell.text.endswith("%") else 1)

    @cached_property
    def _has_decimal_commas(self) -> bool:
        cells = [cell for row in self.rows for cell in row if cell.looks_numeric]
        if self.delimiter == "," or any("." in cell.text for cell in cells):
            return False
        doubtful = [cell for cell in cells if _DECIMAL_COMMA.fullmatch(cell.text)]
        if any(not _THOUSANDS.fullmatch(cell.text) for cell in doubtful):
            return True
        if doubtful and self.delimiter == ";":
            cause = f"the comma in `{doubtful[0].text}` may mark thousands or decimals"
            fix = "Save the table with decimal points and no thousands separators"
            raise self.refuse(doubtful[0].place, cause, fix)
        return False


def parse_grid(text: str, file: str) -> Grid:
    """Split text at commas, tabs or semicolons, whichever it uses."""
    if declared := re.match(r"sep=([,;\t])\n", text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=False)
    try:
        lines = [[_plain(field) for field in line] for line in reader]
    except csv.Error as error:
        fix = "Check its quotation marks, or save it again as CSV"
        raise InputError(Problem(f"row {reader.line_num}", str(error), fix, file)) from None
    width = max(map(len, lines), default=0)
    rows = [
        [Cell(field, row, column) for column, field in enumerate(padded, start=1)]
        for row, line in enumerate(lines, start=1)
        if any(padded := line + [""] * (width - len(line)))
    ]
    if not rows:
        raise InputError(Problem("", "the file is empty", "Fill in the table", file))
    return Grid(file, rows, delimiter)


def _delimiter(text: str) -> str:
    lines = [line for line in re.sub(r'"[^"]*"', "", text).splitlines() if line.strip()]
    # Commas come last, since they also turn up inside numbers.
    for delimiter in "\t;":
        if 2 * sum(delimiter in line.strip() for line in lines) > len(lines):
            return delimiter
    return max(",\t;", key=text.count)


def _plain(field: str) -> str:
    return unicodedata.normalize("NFKC", field).translate(_INVISIBLE).strip()
