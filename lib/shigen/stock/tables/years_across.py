"""Tables whose years run across the top."""

from collections.abc import Iterator

from shigen.messages import msg
from shigen.stock.tables.entries import (
    Entry,
    as_unit,
    count_years,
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


def years_across(grid: Grid, rows: Rows, kind: LabelKind) -> Iterator[Entry]:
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
    data = [row for row in body if is_data(row, stub)]
    columns = value_columns(header, data, stub)
    units = [n for n, cell in enumerate(header) if n != stub and heads(cell.text, "unit")]
    unheaded = [n for n, cell in enumerate(header) if not cell.text and n not in (stub, *columns)]
    for row in data:
        if _is_header_again(row, header, stub, columns, kind):
            header = row
            continue
        remarks = (*(as_unit(row[n]) for n in units), *(row[n] for n in unheaded))
        kept = [n for n in columns if is_total(header[n].text) or not is_aside(header[n].text)]
        for heading, cell in headed(grid, header, row, kept):
            yield Entry(row[stub], heading, cell, remarks)


def _label_column(grid: Grid, header: list[Cell], body: Rows, kind: LabelKind) -> int:
    """Return the column of ages, months or names, in a table whose years run across."""
    others = [n for n, cell in enumerate(header) if not year_of(cell.text)]
    if named := [n for n in others if heads(header[n].text, kind)]:
        return named[-1]
    first_year = next(n for n, cell in enumerate(header) if year_of(cell.text))
    # A last column without a heading means that the header has slipped left.
    others = [n for n in others if n < first_year or header[n].text]
    if not (others := [n for n in others if not n or not is_note(header[n].text)]):
        fix = msg("Start the row with a corner cell, so that each year is above its values")
        raise grid.refuse(header[0].place, msg("a year heads the column of labels"), fix)

    def likeness(column: int) -> tuple[bool, int, int]:
        labels = {row[column].text for row in body if is_label(row[column], kind)}
        return column < first_year, len(labels), -column if kind == "name" else column

    return max(others, key=likeness)


def _is_header_again(
    row: list[Cell], header: list[Cell], stub: int, columns: list[int], kind: LabelKind
) -> bool:
    """A long table may go on below itself, under its next years."""
    corner = row[stub].text
    if corner != header[stub].text and not (heads(corner, "year") or heads(corner, kind)):
        return False
    filled = [row[n] for n in columns if row[n].text and not is_aside(row[n].text)]
    return count_years(filled) == len(filled) > 0
