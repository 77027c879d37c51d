"""Cuts one table out of a sheet or file that holds several: by its range, or by its title."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile

from shigen.errors import suggestion
from shigen.messages import msg
from shigen.stock.settings.data import cell_bounds
from shigen.stock.tables.entries import count_years
from shigen.stock.tables.grid import Cell, Grid, Rows, squeezed
from shigen.stock.tables.labels import FOOTNOTE, age_of, heads, is_note, without_brackets, year_of

_CONTINUED = re.compile(r"続き|つづき|continued", re.IGNORECASE)
_MOST_LISTED = 20


def in_range(grid: Grid, written: str) -> Grid:
    """Return the cells of a range such as A4:AW10, 4:10 or A:E."""
    rows, columns = cell_bounds(written)
    cut = (
        [cell for cell in row if cell.column in columns] for row in grid.rows if row[0].row in rows
    )
    if not (own := [row for row in cut if any(cell.text for cell in row)]):
        return replace(grid, rows=[])
    return _part(grid, own)


def _part(grid: Grid, rows: Rows, *, is_titled: bool = False) -> Grid:
    """Return some rows, with the titles above them, the notes below, and the sheet's heading."""
    first, last = rows[0][0], rows[-1][-1]
    columns = range(first.column, last.column + 1)
    # Beside another table, words count only in this one's columns, or in the columns of neither.
    theirs = {
        cell.column
        for row in grid.rows
        for cell in row
        if first.row <= cell.row <= last.row and cell.looks_numeric and cell.column not in columns
    }
    is_beside_another = bool(theirs) and not theirs & {first.column - 1, last.column + 1}
    above = [row for row in grid.rows if row[0].row < first.row]
    near = list(takewhile(_is_title, above[::-1]))
    head = list(takewhile(_is_title, above))
    if len(near) < len(above):  # there is another table between
        near = [] if is_titled else list(takewhile(lambda row: not _is_footnote(row), near))
        head = [row for row in head[:-1] if any(is_note(cell.text) for cell in row)]
    below = [row for row in grid.rows if row[0].row > last.row]
    notes = takewhile(lambda row: _is_title(row) and (_is_footnote(row) or _is_unit(row)), below)
    around = [
        cell
        for row in (*near, *head, *notes)
        for cell in row
        if cell.text and (cell.column in columns or not is_beside_another)
    ]
    return replace(grid, rows=rows, around=(*around, *grid.around))


def _is_footnote(row: list[Cell]) -> bool:
    return bool(FOOTNOTE.match(next(cell.text for cell in row if cell.text)))


def _is_unit(row: list[Cell]) -> bool:
    return not any(map(_is_words, row))


def titled(grid: Grid, title: str) -> Grid:
    """Return the block under the one title that is, or else holds, these words."""
    wanted = squeezed(title)
    cells = [c for row in grid.rows for c in row if _is_words(c) and not _CONTINUED.search(c.text)]
    holding = [cell for cell in cells if wanted in squeezed(cell.text)]
    headings = set(titles(grid))
    exact = [c for c in holding if wanted in (squeezed(c.text), squeezed(without_brackets(c.text)))]
    found = (
        [cell for cell in exact if cell in headings]
        or exact
        or [cell for cell in holding if cell in headings]
        or holding
    )
    if not found:
        known = [cell.text for cell in titles(grid)][:_MOST_LISTED]
        fix = suggestion(title, known) if known else msg("Remove `block`, or use `range`")
        raise grid.refuse("", msg("no block is titled `{title}`", title=title), fix)
    if len(found) > 1:
        cause = msg(
            "`{title}` fits both `{text}` here and `{other}` in {place}",
            title=title,
            text=found[0].text,
            other=found[1].text,
            place=found[1].place,
        )
        raise grid.refuse(found[0].place, cause, msg("Give more of the title, or use `range`"))
    return block_under(grid, found[0])


def titles(grid: Grid) -> Iterator[Cell]:
    """Yield the cells that stand right above a header, apart from each other."""
    above: list[Cell] = []
    for row in grid.rows:
        if _is_title(row):
            above = [cell for cell in row if _is_words(cell)] or above
            continue
        if _is_header(row):
            yield from (cell for cell in above if not _CONTINUED.search(cell.text))
        above = []


def block_under(grid: Grid, title: Cell) -> Grid:
    """Return a title and its table, which runs to the next title that has a header below it."""
    rows = [row for row in grid.rows if row[0].row >= title.row]
    columns = _own_columns(rows, title)
    rows = [row[columns] for row in rows if any(cell.text for cell in row[columns])]
    started, next_title = False, None
    for at, row in enumerate(rows):
        if started and _is_title(row):
            goes_on = any(_CONTINUED.search(cell.text) for cell in row)
            next_title = None if goes_on else next_title or at
        elif next_title and _is_header(row):
            return _part(grid, rows[:next_title], is_titled=True)
        elif any(cell.looks_numeric for cell in row):
            started, next_title = True, None
    return _part(grid, rows, is_titled=True)


def _own_columns(rows: Rows, title: Cell) -> slice:
    """Tables side by side each have a title, and an empty column between them."""
    top = rows[0]
    body = [row for row in rows if not _is_title(row)][:2]
    used = [n for n in range(len(top)) if any(row[n].text for row in body)]
    runs = [
        n for at, n in enumerate(used) if not at or top[n].column > top[used[at - 1]].column + 1
    ]
    ends = [*runs[1:], len(top)]
    starts = [n for n, end in zip(runs, ends, strict=False) if any(map(_is_words, top[n:end]))]
    before = [n for n in starts[1:] if top[n].column <= title.column]
    after = [n for n in starts[1:] if top[n].column > title.column]
    return slice(max(before, default=0), min(after, default=len(top)))


def _is_words(cell: Cell) -> bool:
    """Tell text that can be a title from values, labels, notes and units."""
    text = cell.text
    if cell.is_missing or cell.merged or cell.looks_numeric or is_note(text):
        return False
    return bool(without_brackets(text)) and age_of(text) is None and year_of(text) is None


def _is_title(row: list[Cell]) -> bool:
    filled = [cell for cell in row if cell.text]
    if any(c.looks_numeric or age_of(c.text) is not None for c in filled):
        return False
    return count_years(filled) == 0 and not _has_neighbours([c for c in filled if _is_words(c)])


def _has_neighbours(cells: list[Cell]) -> bool:
    columns = {cell.column for cell in cells}
    return any(column + 1 in columns for column in columns)


def _is_header(row: list[Cell]) -> bool:
    label, *others = [cell for cell in row if cell.text]
    if age_of(label.text) is None and others and 2 * count_years(others) > len(others):
        return True
    is_named = any(heads(label.text, what) for what in ("year", "age", "month", "name"))
    return is_named or not (year_of(label.text) or any(cell.looks_numeric for cell in row))
