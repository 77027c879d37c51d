"""A long table with a heading over each column, such as a logbook, read column by column.

Each distinct text is interpreted once, by the rules of all other tables. The rows may be
confidential, so a message gives a cell's place and never its content.
"""

import difflib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, product
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.arrays import Flags, Floats, Ints
from shigen.stock import limits
from shigen.stock.files import read_bytes
from shigen.stock.settings.data import Place, cell_bounds
from shigen.stock.tables.delimited import Line, cell_text, numbered_lines
from shigen.stock.tables.grid import DITTO, Cell, Grid, plain, squeezed
from shigen.stock.tables.labels import without_brackets
from shigen.stock.tables.numerals import is_numeral, value_of
from shigen.stock.tables.reader import open_table, refuse_sheet, several_sheets, sheet_named

Wanted = Mapping[str, Sequence[str]]  # each column's possible headings, the likeliest first
_HEAD = 40  # lines, among which the headings are
_AT_ONCE = 2000  # lines; more would keep the garbage collector busy
_SAMPLE = 2000  # of a column's distinct texts, which show the decimal mark


@dataclass(frozen=True, eq=False)
class Column:
    """Row n holds `texts[codes[n]]`."""

    heading: Cell
    codes: Ints
    texts: Sequence[str]

    def where(self, test: Callable[[str], object]) -> Flags:
        return np.array([bool(test(text)) for text in self.texts], dtype=bool)[self.codes]

    @property
    def is_missing(self) -> Flags:
        return self.where(lambda text: Cell(text, 0, 0).is_missing)


@dataclass(frozen=True, eq=False)
class Records:
    """The wanted columns that a table has. `lines` has each row's number in the file."""

    file: str
    headings: Sequence[str]
    columns: Mapping[str, Column]
    lines: Ints
    delimiter: str  # a workbook has none

    def take(self, rows: Flags) -> "Records":
        columns = {name: replace(own, codes=own.codes[rows]) for name, own in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[rows])

    def filled_down(self, names: Sequence[str]) -> "Records":
        """Replace each ditto mark or merged cell in some columns by what stands above it."""
        columns = dict(self.columns)
        for name in names:
            column = columns[name]
            own = np.where(column.where(DITTO.__contains__), 0, np.arange(len(self.lines)))
            columns[name] = replace(column, codes=column.codes[np.maximum.accumulate(own)])
        return replace(self, columns=columns)

    def lacking(self, heading: str, remedy: str) -> Problem:
        """Return the problem of a column that is not there."""
        if nearest := difflib.get_close_matches(heading, self.headings, n=1):
            remedy = msg("{remedy}. The nearest is `{heading}`", remedy=remedy, heading=nearest[0])
        cause = msg("no column is headed `{heading}`", heading=heading)
        return Problem("", cause, remedy, self.file)

    def refuse_any(self, name: str, rows: Flags, cause: str, fix: str) -> None:
        """Raise InputError if any of `rows` is true, naming the first."""
        if count := int(rows.sum()):
            heading = self.columns[name].heading
            where = replace(heading, row=int(self.lines[rows][0])).place + f" ({heading.text})"
            more = msg(", and {count:,} more rows", count=count - 1) if count > 1 else ""
            raise InputError(Problem(where + more, cause, fix, self.file))

    def read(self, name: str, values: Sequence[float | None], cause: str, fix: str) -> Floats:
        """Return a column by the `values` of its texts, refusing any None that is not missing."""
        column = self.columns[name]
        found = np.array(values, dtype=np.float64)[column.codes]
        if (unread := np.isnan(found)).any():
            self.refuse_any(name, unread & ~column.is_missing, cause, fix)
        return found

    def numbers(self, name: str) -> Floats:
        """Return a column's values, with NaN where they are missing."""
        sample = [
            [replace(own.heading, text=text) for text in own.texts[:_SAMPLE] if is_numeral(text)]
            for own in self.columns.values()
            if self.delimiter not in ("", ",")
        ]
        try:
            mark = Grid(self.file, sample, self.delimiter).decimal_mark
        except InputError as error:
            cause = msg("the marks in its numbers may stand for thousands or decimals")
            raise InputError(replace(error.problems[0], where="", cause=cause)) from None
        values = [value_of(text, mark) for text in self.columns[name].texts]
        fix = msg("Write a plain number, or leave the cell blank if it is missing")
        return self.read(name, values, msg("this is not a number"), fix)


def read_records(file: Path | bytes, place: Place, wanted: Wanted) -> Records:
    """Return those of the `wanted` columns that a file has, from below their headings."""
    name = str(place)
    content = file if isinstance(file, bytes) else read_bytes(file, place.file, limits.RECORD_BYTES)
    delimiter, lines = _lines(content, place, wanted)
    head = list(islice(lines, _HEAD))
    if not head:
        raise InputError(
            Problem("", msg("it holds no table"), msg("Fill it in, or name another"), name)
        )
    top = max(range(len(head)), key=lambda at: len(_places(head[at][1], wanted)))
    row, headings = head[top][0], list(map(cell_text, head[top][1]))
    places = _places(headings, wanted)
    for first, *others in places.values():
        if others:
            cause = msg("a second column is headed `{heading}`", heading=headings[first])
            raise InputError(
                Problem(Cell("", row, others[0] + 1).place, cause, msg("Keep one of them"), name)
            )
    used = sorted({first for first, *_ in places.values()})
    numbers, coded = _coded(
        chain(head[top + 1 :], lines), used, len(headings), name, can_shift=bool(delimiter)
    )
    columns = {
        key: Column(Cell(headings[at], row, at + 1), *coded[at]) for key, (at, *_) in places.items()
    }
    # A line in which nothing was recognised may be a row of the table.
    shown = (
        [text for text in headings if text] if places and not any(map(is_numeral, headings)) else []
    )
    return Records(name, shown, columns, numbers, delimiter)


def _lines(content: bytes, place: Place, wanted: Wanted) -> tuple[str, Iterator[Line]]:
    book = open_table(content, place.file, limits.RECORD_UNPACKED_BYTES)
    if isinstance(book, str):
        refuse_sheet(place.sheet, place.file)
        delimiter, lines = numbered_lines(book, place.file)
        return delimiter, _within(lines, place.range)
    names = [sheet_named(book, place.sheet, place.file)] if place.sheet else book.visible_sheets
    if len(names) > 1:
        heads = {
            name: list(islice(_within(book.lines(name), place.range), _HEAD)) for name in names
        }
        found = {
            n: max((len(_places(own, wanted)) for _, own in heads[n]), default=0) for n in names
        }
        names = [name for name in names if found[name] == max(found.values())]
    if len(names) > 1:
        raise several_sheets(names, place.file)
    return "", _within(book.lines(names[0]) if names else iter(()), place.range)


def _within(lines: Iterator[Line], written: str | None) -> Iterator[Line]:
    if written is None:
        return lines
    rows, columns = cell_bounds(written)
    before = [""] * (columns.start - 1)
    cut = ((n, before + own[len(before) : columns.stop - 1]) for n, own in lines if n in rows)
    return (line for line in cut if any(line[1]))


def _places(headings: Sequence[str], wanted: Wanted) -> dict[str, list[int]]:
    """Return the columns under each wanted heading: as written, or in any case, or with a unit."""
    exact = list(map(cell_text, headings))
    loose = list(map(squeezed, exact))
    forms = [(plain, exact), (squeezed, loose), (squeezed, list(map(without_brackets, loose)))]
    found = {}
    for key, own in wanted.items():
        for heading, (form, shown) in product(own, forms):
            if (sought := form(heading)) in shown:
                found[key] = [at for at, text in enumerate(shown) if text == sought]
                break
    return found


def _coded(
    lines: Iterator[Line], used: Sequence[int], width: int, file: str, *, can_shift: bool
) -> tuple[Ints, dict[int, tuple[Ints, list[str]]]]:
    numbers = [np.empty(0, np.int64)]
    codes: dict[int, list[Any]] = {at: [np.empty(0, np.int32)] for at in used}
    known: dict[int, dict[str, int]] = {at: {} for at in used}
    while some := list(islice(lines, _AT_ONCE)):
        numbers.append(np.fromiter(map(itemgetter(0), some), np.int64))
        if sum(map(len, numbers)) > limits.RECORDS:
            cause = msg("it has more than the limit of {rows:,} rows", rows=limits.RECORDS)
            raise InputError(
                Problem("", cause, msg("Add the rows up by vessel and day, or by month"), file)
            )
        rows = _to_width(some, width, file, can_shift=can_shift)
        for at in used:
            own, texts = pd.factorize(np.fromiter(map(itemgetter(at), rows), object, len(rows)))
            seen = known[at]
            codes[at].append(
                np.array([seen.setdefault(t, len(seen)) for t in texts], np.int32)[own]
            )
    coded = {at: (np.concatenate(codes[at]), list(map(cell_text, known[at]))) for at in used}
    return np.concatenate(numbers), coded


def _to_width(lines: Sequence[Line], width: int, file: str, *, can_shift: bool) -> list[list[str]]:
    """Return rows of one length. In delimited text, a stray or lost separator shifts the cells."""
    rows = [own if len(own) >= width else own + [""] * (width - len(own)) for _, own in lines]
    uneven = [line for line in lines if len(line[1]) != width] if can_shift else []
    # Some programs leave out a row's last blanks, which matters where there are seldom any.
    is_filled = bool(uneven) and sum(bool(own[width - 1]) for own in rows) > 0.9 * len(rows)
    for row, own in uneven:
        if any(map(str.strip, own[width:])):
            cause = msg("it has more cells than there are headings")
            fix = msg("Head the column, and check this row for a stray separator")
        elif is_filled and width / 2 < len(own) < width and sum(map(is_numeral, own)) > 1:
            cause = msg("it has fewer cells than there are headings, so they may have shifted")
            fix = msg("Add the separator of each blank cell")
        else:
            continue
        raise InputError(Problem(msg("row {row}", row=row), cause, fix, file))
    return rows
