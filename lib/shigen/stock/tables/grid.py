"""A file's table as cells that remember where they were."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock import limits
from shigen.stock.doubts import Reading
from shigen.stock.tables.numerals import DecimalMark, is_numeral, unstarred, value_of

# What stands in a workbook's cell whose formula has no saved value.
UNCALCULATED = "=?"
DITTO = ("〃", "同上", "′′")  # the same as above
STARRED_FIX = msg("or write the table's entry in stock.yaml like `{{file: …, starred: {{}}}}`")
# Where words stand that are in no cell.
COMMENT = msg("the comment on ")
FILE_NAME, SHEET_NAME = NAMES = msg("its name"), msg("the sheet's name")

_MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "-", "―", "—", "–", "‐", "ー"})
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff")) | {ord("−"): "-"}
# Normalising would turn a raised or circled footnote number into one more digit.
_RAISED = re.compile(r"(?<=\d)(?=[¹²³⁰⁴-⁹①-⑳])")


@dataclass(frozen=True, slots=True)
class Cell:
    text: str
    row: int
    column: int
    merged: bool = False  # it shows the text of the cell that it is merged with
    unit: str = ""  # what its number format shows beside the number
    format: str = ""  # its number format, if that shows another number than the cell holds
    where: str = ""  # for words that stand in no cell, such as a sheet's name
    shown: str = field(default="", compare=False)  # as its author sees it, rounded

    @property
    def place(self) -> str:
        """The cell's address, as a spreadsheet shows it."""
        if self.where:
            return self.where
        letters, rest = "", self.column
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return msg("row {row}, column {letters}", row=self.row, letters=letters)

    @property
    def is_missing(self) -> bool:
        return self.text.lower() in _MISSING

    @property
    def looks_numeric(self) -> bool:
        text = self.text
        return bool(text) and (
            is_numeral(text) or is_numeral(unstarred(text)) or text == UNCALCULATED
        )


Rows = list[list[Cell]]


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything, all of one length. Messages call the table `file`."""

    file: str
    rows: Rows
    delimiter: str = ","
    # What the table's entry in stock.yaml declares:
    starred: str | None = None
    unit: str | Mapping[str, str] | None = None
    totals: str | None = None
    short_rows: str | None = None
    # Words outside the rows that may still speak of them: a sheet's name, a title above a range.
    around: tuple[Cell, ...] = ()
    widths: Mapping[int, int] = field(default_factory=dict)  # of each row of a delimited file
    reading: Reading = field(default_factory=Reading, compare=False)

    def refuse(self, where: str, cause: str, fix: str) -> InputError:
        return InputError(Problem(where, cause, fix, self.file))

    def number(self, cell: Cell, meaning: str, *, is_rate: bool = False) -> float:
        """Return a cell's value, NaN if it is missing. Messages call it `meaning`.

        A rate that is merged over several cells holds in each. An amount might be their sum.
        """
        if cell.is_missing:
            return math.nan
        text = unstarred(cell.text) if self.starred else cell.text
        value = value_of(text, self.decimal_mark)
        if value is None or (cell.merged and not is_rate):
            raise self.refuse(cell.place + " (" + meaning + ")", *self._fault(cell, value))
        return math.nan if text != cell.text and self.starred == "missing" else value

    def number_or_nan(self, cell: Cell) -> float:
        """Return a cell's value where it has one, and leave any fault for its reader to name."""
        try:
            return self.number(cell, "")
        except InputError:
            return math.nan

    def _fault(self, cell: Cell, value: float | None) -> tuple[str, str]:
        if value is not None:
            cause = msg(
                "`{text}` is merged over several cells, and may be their total", text=cell.text
            )
            return cause, msg("Unmerge them, and give each its own value")
        if cell.text == UNCALCULATED:
            return msg("its formula has no saved value"), msg(
                "Open the workbook in Excel, and save it"
            )
        if value_of(unstarred(cell.text), self.decimal_mark) is not None:
            fix = msg(
                "Remove the mark, {other} (or `starred: use`)",
                other=STARRED_FIX.replace("{}", "missing"),
            )
            return msg(
                "`{text}` has a footnote mark, so it may not be meant for use", text=cell.text
            ), fix
        fix = msg("Write a plain number, or leave the cell blank if it is missing")
        if re.fullmatch(r"[\d.,]+ ?(?:[十百千万億]|トン|尾|k?[gt]\b).*", cell.text):
            fix = msg("Write the number alone, and put its unit in the heading or title")
        if is_numeral(cell.text) and value_of(cell.text, ".") != value_of(cell.text, ","):
            fix = msg(
                "Write it like the table's other numbers, with `{decimal_mark}` for decimals",
                decimal_mark=self.decimal_mark,
            )
        return msg("`{text}` is not a number", text=cell.text), fix

    @cached_property
    def decimal_mark(self) -> DecimalMark:
        """Return the mark that the table's unambiguous numbers use."""
        if self.delimiter == ",":
            return "."
        points, commas, doubtful = 0, 0, []
        for cell in (c for row in self.rows for c in row if "." in c.text or "," in c.text):
            with_point, with_comma = (value_of(unstarred(cell.text), m) for m in (".", ","))
            points += with_comma is None and with_point is not None
            commas += with_point is None and with_comma is not None
            if with_point is not None and with_comma is not None:
                doubtful.append(cell)
        if doubtful and not points and not commas and self.delimiter == ";":
            cause = msg(
                "the mark in `{text}` may stand for thousands or decimals", text=doubtful[0].text
            )
            fix = msg("Save the table with commas between cells, and no thousands separators")
            raise self.refuse(doubtful[0].place, cause, fix)
        # One mistyped 1,27 among 1,279 and 1,990 must not turn them all into decimals.
        return "," if commas > max(points, bool(doubtful) and self.delimiter != ";") else "."


def filled_rows(cells: Mapping[tuple[int, int], Cell], file: str) -> Rows:
    """Lay out cells, given by row and column, over the rows and columns that hold any."""
    rows, columns = (sorted({place[axis] for place in cells}) for axis in (0, 1))
    limit_cells(len(rows) * len(columns), file)
    return [[cells.get((r, c)) or Cell("", r, c) for c in columns] for r in rows]


def limit_cells(count: int, file: str) -> None:
    if count > limits.CELLS:
        cause = msg("it has more than the limit of {cells:,} cells", cells=limits.CELLS)
        raise InputError(Problem("", cause, msg("Give the table a sheet or file of its own"), file))


def plain(text: str) -> str:
    """Return text in half-width characters, on one line.

    >>> plain(" １２．５　"), plain("59.77¹")
    ('12.5', '59.77*1')
    """
    if len(text := text.strip()) > limits.CELL_CHARACTERS:
        text = f"{text[: limits.CELL_CHARACTERS]}…"
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _RAISED.sub("*", text)).translate(_INVISIBLE)
    return " ".join(text.split())


def squeezed(text: str) -> str:
    """Return the form in which names are compared: without width, case or spaces."""
    return plain(text).replace(" ", "").casefold()
