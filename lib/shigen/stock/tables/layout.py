"""Finds the table in a grid: years across, years down or long form, amid titles and notes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import dropwhile
from typing import NamedTuple

from shigen.errors import InputError
from shigen.stock.tables.grid import Cell, Grid, Rows
from shigen.stock.tables.labels import (
    LabelKind,
    age_of,
    heads,
    is_aside,
    is_note,
    is_total,
    month_of,
    with_eras,
    year_of,
)

_HEADER_ROWS = 5


class Entry(NamedTuple):
    label: Cell  # the value's age, month or name
    year: Cell
    value: Cell
    remarks: tuple[Cell, ...] = ()  # what else its row or column says, such as a unit


def entries(grid: Grid, kind: LabelKind) -> Iterator[Entry]:
    """Yield each value of the table, totals over labels and over years included."""
    rows = _with_eras(trimmed(grid.rows))
    if not rows:
        raise no_table(grid)
    if (column := _year_column(rows, kind)) is None:
        return _years_across(grid, rows, kind)
    return _years_down(grid, rows, kind, column)


def trimmed(rows: Rows) -> Rows:
    """Drop titles, comments and empty columns."""
    rows = [row for row in rows if not _is_comment(row)]
    filled = [row for row in rows if sum(bool(cell.text) for cell in row) > 1]
    used = sorted({n for row in filled for n, cell in enumerate(row) if cell.text})
    rows = [[row[n] for n in used] for row in rows]
    return list(dropwhile(lambda row: not any(cell.text for cell in row[1:]), rows))


def _with_eras(rows: Rows) -> Rows:
    """Official statistics head their years 平成29年, 30, 令和元年, 2."""
    columns = [list(column) for column in zip(*rows, strict=True)]
    for lines in (rows[:_HEADER_ROWS], columns[:_HEADER_ROWS]):
        for line in lines:
            if spelt := with_eras([cell.text for cell in line]):
                years = {line[at]: replace(line[at], text=text) for at, text in spelt.items()}
                return [[years.get(cell, cell) for cell in row] for row in rows]
    return rows


def no_table(grid: Grid) -> InputError:
    fix = "Give a header row, with years across the top or down a column headed `year`"
    return grid.refuse("", "no table by year was found", fix)


def count_years(cells: Sequence[Cell]) -> int:
    return sum(year_of(cell.text) is not None for cell in cells)


def _is_comment(row: list[Cell]) -> bool:
    # A lone # heads row numbers, and #N/A or #DIV/0! is a value.
    first = row[0]
    return first.text.startswith("#") and not (
        first.is_missing or first.text.endswith(("!", "?")) or (first.text == "#" and row[-1].text)
    )


def _year_column(rows: Rows, kind: LabelKind) -> int | None:
    """Return the column that years run down, if they do. Values too can look like years."""
    down = [count_years(column) for column in zip(*rows, strict=True)]
    for row, below in zip(rows, [*rows[1:], []], strict=True):
        if count_years(row) > 1:
            if any(heads(cell.text, kind) for cell in row):
                return None
            break
        for column, cell in enumerate(row):
            if down[column] and heads(cell.text, "year"):
                return None if _spans_years(row, below) else column
    if down[0] > 1:
        return 0
    return down.index(max(down)) if max(down) > max(map(count_years, rows)) else None


def _spans_years(row: list[Cell], below: list[Cell]) -> bool:
    """A heading 年 may span a row of years, which then have no headings of their own."""
    above = [upper.text for upper, cell in zip(row, below, strict=False) if year_of(cell.text)]
    unheaded = [text for text in above if not text or heads(text, "year") or is_note(text)]
    return len(unheaded) > 1 and len(above) - len(unheaded) < len(unheaded) - 1


def _years_across(grid: Grid, rows: Rows, kind: LabelKind) -> Iterator[Entry]:
    counts = [count_years(row) for row in rows]
    most = max(counts)
    if not most:
        raise no_table(grid)
    widest = next(n for n, count in enumerate(counts) if 2 * count > most)
    corner = rows[widest][0].text  # the first part of a continued table may be the shorter
    alike = (
        n for n in range(widest) if counts[n] and heads(corner, kind) and rows[n][0].text == corner
    )
    header, *body = rows[next(alike, widest) :]
    stub = _label_column(grid, header, body, kind)
    data = [row for row in body if _is_data(row, stub)]
    columns = _value_columns(header, data, stub)
    units = [n for n, cell in enumerate(header) if n != stub and heads(cell.text, "unit")]
    unheaded = [n for n, cell in enumerate(header) if not cell.text and n not in (stub, *columns)]
    for row in data:
        if _is_header_again(row, header, stub, columns, kind):
            header = row
            continue
        remarks = (*(_as_unit(row[n]) for n in units), *(row[n] for n in unheaded))
        kept = [n for n in columns if is_total(header[n].text) or not is_aside(header[n].text)]
        for heading, cell in _headed(grid, header, row, kept):
            yield Entry(row[stub], heading, cell, remarks)


def _as_unit(cell: Cell) -> Cell:
    """Mark a cell of a row or column of units as one, whatever it says."""
    return cell if cell.is_missing else replace(cell, text=f"単位: {cell.text}")


def _label_column(grid: Grid, header: list[Cell], body: Rows, kind: LabelKind) -> int:
    """Return the column of ages, months or names, in a table whose years run across."""
    others = [n for n, cell in enumerate(header) if not year_of(cell.text)]
    if named := [n for n in others if heads(header[n].text, kind)]:
        return named[-1]
    first_year = next(n for n, cell in enumerate(header) if year_of(cell.text))
    # A last column without a heading means that the header has slipped left.
    others = [n for n in others if n < first_year or header[n].text]
    if not (others := [n for n in others if not n or not is_note(header[n].text)]):
        fix = "Start the row with a corner cell, so that each year is above its values"
        raise grid.refuse(header[0].place, "a year heads the column of labels", fix)

    def likeness(column: int) -> tuple[bool, int, int]:
        labels = {row[column].text for row in body if _is_label(row[column], kind)}
        return column < first_year, len(labels), -column if kind == "name" else column

    return max(others, key=likeness)


def _is_label(cell: Cell, kind: LabelKind) -> bool:
    if kind == "name":
        return bool(cell.text) and not cell.looks_numeric
    return (age_of if kind == "age" else month_of)(cell.text) is not None


def _is_header_again(
    row: list[Cell], header: list[Cell], stub: int, columns: list[int], kind: LabelKind
) -> bool:
    """A long table may go on below itself, under its next years."""
    corner = row[stub].text
    if corner != header[stub].text and not (heads(corner, "year") or heads(corner, kind)):
        return False
    filled = [row[n] for n in columns if row[n].text and not is_aside(row[n].text)]
    return count_years(filled) == len(filled) > 0


def _years_down(grid: Grid, rows: Rows, kind: LabelKind, stub: int) -> Iterator[Entry]:
    top = next((n for n, row in enumerate(rows) if heads(row[stub].text, "year")), 0)
    first = next((n for n in range(top, len(rows)) if year_of(rows[n][stub].text)), 0)
    if not first:
        raise no_table(grid)
    top = _heading_row(rows[:first], stub, kind)
    below = [row for row in rows[top + 1 : first] if not _is_data(row, stub)]
    header, words = _full_headings(rows[top], below), [cell.text for cell in rows[top]]
    body = [row for row in rows[top + 1 :] if [cell.text for cell in row] != words]
    data = [row for row in body if _is_data(row, stub) and not is_aside(row[stub].text)]
    if (labels := _long_form_labels(header, data, stub, kind)) is not None:
        yield from _long_form(grid, header, data, stub, labels)
        return
    columns = _value_columns(header, data, stub)
    below = [[*map(_as_unit, row)] if heads(row[stub].text, "unit") else row for row in below]
    remarks = {cell.column: tuple(row[n] for row in below) for n, cell in enumerate(header)}
    for row in data:
        for heading, cell in _headed(grid, header, row, columns):
            yield Entry(heading, row[stub], cell, remarks[cell.column])
    for row in (row for row in body if is_total(row[stub].text)):
        yield from (Entry(header[n], row[stub], row[n]) for n in columns if header[n].text)


def _heading_row(above: Rows, stub: int, kind: LabelKind) -> int:
    """Return the header among the rows above the first year."""

    def likeness(at: int) -> tuple[bool, bool, int]:
        row = above[at]
        has_labels = kind != "name" and sum(_is_label(cell, kind) for cell in row) > 1
        filled = sum(bool(cell.text) for n, cell in enumerate(row) if n != stub)
        is_named = heads(row[stub].text, "year")
        return has_labels, is_named, 0 if is_named else filled

    return max(range(len(above)), key=likeness)


def _full_headings(header: list[Cell], below: Rows) -> list[Cell]:
    """Where one heading spans several columns, add the row below it to each."""
    if not below:
        return header
    spans: list[str] = []
    for upper, lower in zip(header, below[0], strict=True):
        spans.append(upper.text or (spans[-1] if spans and lower.text else ""))
    uses = Counter(spans)
    return [
        replace(upper, text=f"{span} {lower.text}".strip()) if uses[span] > 1 or not span else upper
        for upper, lower, span in zip(header, below[0], spans, strict=True)
    ]


def _long_form_labels(header: list[Cell], data: Rows, years: int, kind: LabelKind) -> int | None:
    """Return the column of labels, if each row holds one value."""
    for n, cell in enumerate(header):
        if n != years and heads(cell.text, kind):
            # A column called `index` may just as well be a series.
            has_names = any(_is_label(row[n], kind) and not row[n].is_missing for row in data)
            repeats = 2 * len({row[years].text for row in data}) <= len(data)
            if kind != "name" or repeats or (has_names and not _has_numbers(data, n)):
                return n
    return None


def _long_form(
    grid: Grid, header: list[Cell], data: Rows, years: int, labels: int
) -> Iterator[Entry]:
    columns = [n for n in _value_columns(header, data, years) if n != labels]
    named = [n for n in columns if header[n].text and not is_note(header[n].text)]
    if len(named) != 1:
        cause = f"a table by `{header[labels].text}` and year needs one column of values"
        fix = f"It has {len(named)}: keep one, or choose the columns with `range`"
        raise grid.refuse(header[labels].place, cause, fix)
    units = [n for n, cell in enumerate(header) if heads(cell.text, "unit")]
    for row in data:
        remarks = (header[named[0]], *(_as_unit(row[n]) for n in units))
        for heading, cell in _headed(grid, header, row, columns):
            if heading is header[named[0]]:
                yield Entry(row[labels], row[years], cell, remarks)


def _value_columns(header: list[Cell], data: Rows, stub: int) -> list[int]:
    """Return the columns but for the labels, row numbers, and those that hold only words."""

    def holds_values(n: int) -> bool:
        heading, cells = header[n].text, [row[n] for row in data]
        if n == 0 and heads(heading, "counter") and _counts_up(cells):
            return False
        if year_of(heading) or age_of(heading) is not None or _has_numbers(data, n):
            return True
        return not heads(heading, "unit") and all(cell.is_missing for cell in cells)

    return [n for n in range(len(header)) if n != stub and holds_values(n)]


def _has_numbers(data: Rows, column: int) -> bool:
    return any(row[column].text[:1].isdigit() or row[column].looks_numeric for row in data)


def _counts_up(cells: list[Cell]) -> bool:
    texts = [cell.text for cell in cells if cell.text]
    return any(texts == [str(n + start) for n in range(len(texts))] for start in (0, 1))


def _headed(
    grid: Grid, header: list[Cell], row: list[Cell], columns: list[int]
) -> Iterator[tuple[Cell, Cell]]:
    """Yield each of a row's values with its heading."""
    for heading, cell in ((header[n], row[n]) for n in columns):
        if heading.text:
            yield heading, cell
        elif cell.looks_numeric:
            fix = "Head the column, and check this row for a stray separator"
            raise grid.refuse(cell.place, f"`{cell.text}` has no heading above it", fix)


def _is_data(row: list[Cell], stub: int) -> bool:
    label, others = row[stub].text, row[:stub] + row[stub + 1 :]
    if is_note(label) or (is_note(row[0].text) and not label):
        return False
    is_label = age_of(label) is not None or year_of(label) is not None
    has_gaps = not row[stub].is_missing and all(cell.text and cell.is_missing for cell in others)
    return is_label or has_gaps or any(cell.looks_numeric for cell in others)
