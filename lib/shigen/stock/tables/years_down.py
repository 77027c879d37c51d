"""Tables whose years run down a column, with a column for each label or in long form."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from shigen.messages import msg
from shigen.stock.tables.entries import (
    Entry,
    as_unit,
    has_numbers,
    headed,
    is_data,
    is_label,
    no_table,
    value_columns,
)
from shigen.stock.tables.grid import Cell, Grid, Rows
from shigen.stock.tables.labels import (
    LabelKind,
    heads,
    is_aside,
    is_note,
    is_total,
    year_of,
)


def years_down(grid: Grid, rows: Rows, kind: LabelKind, stub: int) -> Iterator[Entry]:
    top = next((n for n, row in enumerate(rows) if heads(row[stub].text, "year")), 0)
    first = next((n for n in range(top, len(rows)) if year_of(rows[n][stub].text)), 0)
    if not first:
        raise no_table(grid)
    top = _heading_row(rows[:first], stub, kind)
    below = [row for row in rows[top + 1 : first] if not is_data(row, stub)]
    header, words = _full_headings(rows[top], below), [cell.text for cell in rows[top]]
    body = [row for row in rows[top + 1 :] if [cell.text for cell in row] != words]
    data = [row for row in body if is_data(row, stub) and not is_aside(row[stub].text)]
    if (labels := _long_form_labels(header, data, stub, kind)) is not None:
        yield from _long_form(grid, header, data, stub, labels)
        return
    columns = value_columns(header, data, stub)
    below = [[*map(as_unit, row)] if heads(row[stub].text, "unit") else row for row in below]
    remarks = {cell.column: tuple(row[n] for row in below) for n, cell in enumerate(header)}
    for row in data:
        for heading, cell in headed(grid, header, row, columns):
            yield Entry(heading, row[stub], cell, remarks[cell.column])
    for row in (row for row in body if is_total(row[stub].text)):
        yield from (Entry(header[n], row[stub], row[n]) for n in columns if header[n].text)


def _heading_row(above: Rows, stub: int, kind: LabelKind) -> int:
    """Return the header among the rows above the first year."""

    def likeness(at: int) -> tuple[bool, bool, int]:
        row = above[at]
        has_labels = kind != "name" and sum(is_label(cell, kind) for cell in row) > 1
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
            has_names = any(is_label(row[n], kind) and not row[n].is_missing for row in data)
            repeats = 2 * len({row[years].text for row in data}) <= len(data)
            if kind != "name" or repeats or (has_names and not has_numbers(data, n)):
                return n
    return None


def _long_form(
    grid: Grid, header: list[Cell], data: Rows, years: int, labels: int
) -> Iterator[Entry]:
    columns = [n for n in value_columns(header, data, years) if n != labels]
    named = [n for n in columns if header[n].text and not is_note(header[n].text)]
    if len(named) != 1:
        cause = msg(
            "a table by `{text}` and year needs one column of values", text=header[labels].text
        )
        fix = msg("It has {count}: keep one, or choose the columns with `range`", count=len(named))
        raise grid.refuse(header[labels].place, cause, fix)
    units = [n for n, cell in enumerate(header) if heads(cell.text, "unit")]
    for row in data:
        remarks = (header[named[0]], *(as_unit(row[n]) for n in units))
        for heading, cell in headed(grid, header, row, columns):
            if heading is header[named[0]]:
                yield Entry(row[labels], row[years], cell, remarks)
