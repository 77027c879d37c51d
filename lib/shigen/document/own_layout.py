"""Finds the header, stub, body and notes of a table that authors laid out for the eye."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile

from shigen.errors import suggestion
from shigen.messages import msg
from shigen.stock.tables.grid import UNCALCULATED, Cell, Grid, Rows, squeezed

_MOST_HEADER_ROWS, _MOST_STUB_COLUMNS = 4, 3
# What statistics print for a value that is withheld, unknown or nil.
_WITHHELD = re.compile(r"[xχ×*※…‥・+?.]+|\(x\)|秘匿?|非公[表開]|不明|欠測|未.{1,3}|n\.?d\.?", re.I)
_NOTE = re.compile(r"[(]?(注|※|\*|†|資料|出典|出所|備考|単位|note|source)|.*。|.{20}", re.I)
_NOTES_MARK = re.compile(r"(注|※|\*)\d*[:).]?|(資料|出典):")  # in a cell of its own
_ERROR = re.compile(r"#(DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!)")
_YEAR = re.compile(r"(1[89]|2[01])\d\d(?:年度?|年?漁期年?)?(?:[*※†]\S*)?")
# The headings that shigen's own input tables have.
_IN_JAPANESE = {"year": "年", "month": "月", "age": "年齢", "catch_t": "漁獲量（トン）"}


@dataclass(frozen=True)
class Column:
    headings: list[str]  # from the top down
    typed: list[str]  # the same, as the file has them
    cells: list[Cell]

    @property
    def is_numeric(self) -> bool:
        return _mostly_numbers(self.cells)


@dataclass(frozen=True)
class Layout:
    grid: Grid
    columns: list[Column]
    stub: int
    notes: list[str]

    def column(self, name: str) -> Column:
        """Return the column of that letter or heading, or raise LookupError with the fix."""
        for fits in (
            lambda c: squeezed(name) in (squeezed("/".join(h)) for h in (c.typed, c.headings)),
            lambda c: squeezed(name) in map(squeezed, [*c.typed[-1:], *c.headings[-1:]]),
            lambda c: c.cells[0].place.endswith(f" {name}"),
        ):
            if len(found := list(filter(fits, self.columns))) == 1:
                return found[0]
        raise LookupError(suggestion(name, ["/".join(column.typed) for column in self.columns]))


def shown(cell: Cell) -> str:
    return cell.shown or cell.text


def is_absent(cell: Cell) -> bool:
    return cell.is_missing or bool(_WITHHELD.fullmatch(cell.text))


def year_of(text: str) -> int | None:
    return int(year[0][:4]) if (year := _YEAR.fullmatch(squeezed(text))) else None


def is_alone(row: Sequence[Cell]) -> bool:
    """Tell whether a row is one run of words: a title, a note, or the heading of a group."""
    filled = [cell for cell in row if cell.text and not cell.merged]
    if len(row) == 1 or len(filled) != 1:
        return False
    return not filled[0].looks_numeric and not year_of(filled[0].text)


def lay_out(grid: Grid, header_rows: int | None = None) -> Layout:
    for cell in (cell for row in grid.rows for cell in row):
        if cell.text == UNCALCULATED or _ERROR.fullmatch(cell.text):
            cause = (
                msg("its formula has no value")
                if cell.text == UNCALCULATED
                else msg("it is {text}", text=cell.text)
            )
            raise grid.refuse(cell.place, cause, msg("Correct it in Excel, and save the file"))
    rows = list(grid.rows)
    titles, notes = _take_titles(rows), _take_notes(rows)
    depth = header_rows or _header_depth(rows)
    if len(rows) <= depth:
        raise grid.refuse(
            "", msg("it has no rows under its header"), msg("Fill it in, or name another")
        )
    used = [n for n in range(len(rows[0])) if any(row[n].text for row in rows)]
    rows = [[row[n] for n in used] for row in rows]
    columns = [
        Column([_IN_JAPANESE.get(text.lower(), text) for text in path], path, list(cells))
        for path, cells in zip(_paths(rows[:depth]), zip(*rows[depth:], strict=True), strict=True)
    ]
    words = list(takewhile(lambda c: not c.is_numeric and _has_words(c.cells), columns[1:]))
    stub = 1 if len(words) == len(columns) - 1 else min(1 + len(words), _MOST_STUB_COLUMNS)
    return Layout(grid, columns, stub, [*titles, *notes])


def _words(row: Sequence[Cell]) -> str:
    return " ".join(shown(cell) for cell in row if cell.text and not cell.merged)


def _take_titles(rows: Rows) -> list[str]:
    """Remove the lines above the table. The caption stands for its title, but not its unit."""
    taken = []
    while len(rows) > 2 and is_alone(rows[0]):
        is_unit = "単位" in _words(rows[0]) or squeezed(_words(rows[0])).startswith("(")
        if not (rows[0][0].text or is_unit or rows[1][0].row > rows[0][0].row + 1):
            break  # it spans the columns
        taken.append(_words(rows.pop(0)))
    return [line for n, line in enumerate(taken) if n or re.search("単位|[（(注※。]", line)]


def _take_notes(rows: Rows) -> list[str]:
    start = len(rows)
    for number in range(len(rows) - 1, 1, -1):
        if not (is_alone(rows[number]) or _NOTES_MARK.fullmatch(rows[number][0].text)):
            break
        after_gap = rows[number][0].row > rows[number - 1][0].row + 1
        if after_gap or _NOTE.match(squeezed(_words(rows[number]))):
            start = number
    notes, rows[start:] = [_words(row) for row in rows[start:]], []
    return notes


def _has_words(cells: Sequence[Cell]) -> bool:
    return any(not cell.looks_numeric and not is_absent(cell) for cell in cells)


def _mostly_numbers(cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in cells if not is_absent(cell)]
    return 2 * sum(cell.looks_numeric for cell in filled) > len(filled)


def _header_depth(rows: Rows) -> int:
    """A row is of the header if it divides a heading above it, or gives units to numbers."""
    for depth in range(1, min(_MOST_HEADER_ROWS, len(rows) - 1)):
        above, row, below = rows[depth - 1], rows[depth], rows[depth + 1 :]
        spans = any(a.text and b.text in ("", a.text) for a, b in pairwise(above))
        one_corner = row[0].text in ("", above[0].text) or (depth == 1 and not above[0].text)
        over_numbers = [
            cell for n, cell in enumerate(row) if n and _mostly_numbers([r[n] for r in below])
        ]
        are_words = _has_words(over_numbers) and not any(c.looks_numeric for c in over_numbers)
        are_years = len(row) > 2 and all(year_of(cell.text) for cell in over_numbers or row[1:])
        if not (are_words or (spans and (one_corner or (are_years and depth == 1)))):
            return depth
    return max(1, min(_MOST_HEADER_ROWS, len(rows) - 1))


def _paths(header: Rows) -> list[list[str]]:
    """Return each column's headings. One spans the blanks on its right that have words below."""
    texts = [[shown(cell) for cell in row] for row in header]
    for depth, row in enumerate(texts[:-1]):
        for n in range(1, len(row)):
            is_divided = all(any(lower[m] for lower in texts[depth + 1 :]) for m in (n - 1, n))
            is_within = all(upper[n] == upper[n - 1] for upper in texts[:depth])
            is_unit = squeezed(texts[depth + 1][n - 1]) == squeezed(row[n - 1])
            if not row[n] and is_divided and is_within and not is_unit:
                row[n] = row[n - 1]
    paths = [list(dict.fromkeys(filter(None, path))) for path in zip(*texts, strict=True)]
    for path in paths:
        if len(path) > 1 and re.fullmatch(r"\(.*\)|\[.*\]", squeezed(path[-1])):
            path[-2:] = ["\n".join(path[-2:])]  # a unit, which belongs to the heading above it
    return paths
