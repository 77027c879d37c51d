"""What a figure of an author's table draws. Drawing it is `own_drawing`'s job."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from shigen.document.own_layout import Column, Layout, is_absent, is_alone, shown, year_of
from shigen.messages import msg
from shigen.stock.tables.grid import Cell, plain, squeezed

PLOTS = ("bars", "stacked", "lines", "points", "two_axes")
_TOTAL = re.compile(r"(.*(?<![統推設])計|.*平均|総数|全体|total|sum)(\(.*\)|[*※]\d?)?")


@dataclass(frozen=True)
class Series:
    name: str
    values: list[float]
    mark: str = "lines"  # or bars, stacked or points
    on_right: bool = False


@dataclass(frozen=True)
class Chart:
    x: list[float] | list[str]
    series: list[Series]
    labels: dict[str, str]  # of the axes: x, y and right
    withheld: bool  # some values are, so a stack is less than its total


def own_chart(layout: Layout, options: Mapping[str, str], right: Sequence[Column]) -> Chart:
    """Return a series for each column of numbers of an upright table."""
    plot, (first, *others) = options["plot"], layout.columns
    numeric = [column for column in others if column.is_numeric]
    rows = [n for n, cell in enumerate(first.cells) if cell.text and not _is_total(cell.text)]
    if not numeric or not rows:
        raise layout.grid.refuse(
            "", msg("it has no column of numbers to draw"), msg("Check its header")
        )
    x = _positions(layout, first, rows)
    if plot != "points" and len(set(x)) < len(x):
        fix = msg("Give the figure a table with one row for each, or name another column with `x=`")
        raise layout.grid.refuse(
            "", msg("a value of `{typed}` is there twice", typed="/".join(first.typed)), fix
        )
    right = right or (numeric[-1:] if plot == "two_axes" else [])
    common = _common_heading(numeric)
    series = [
        Series(
            " ".join(column.headings[bool(common) :]).replace("\n", ""),
            [_value(layout, column.cells[n]) for n in rows],
            "lines" if column in right or plot == "two_axes" else plot,
            column in right,
        )
        for column in numeric
    ]
    series = _without_totals(series, as_lines="columns" in options)
    labels = {"x": " ".join(first.headings)}
    for axis in ("y", "right"):
        names = [s.name for s in series if s.on_right == (axis == "right")]
        labels[axis] = names[0] if len(names) == 1 else common
    marked = (column.cells[n] for column in others for n in rows)
    withheld = any(is_absent(cell) and not cell.is_missing for cell in marked)
    return Chart(x, series, labels, withheld)


def upright(layout: Layout) -> Layout:
    """Return the table with x down its first column, and a column for each series."""
    rows = zip(*(column.cells for column in layout.columns), strict=True)
    kept = [n for n, row in enumerate(rows) if not is_alone(row)]
    columns = [replace(c, cells=[c.cells[n] for n in kept]) for c in layout.columns]
    stub, others = columns[: layout.stub], columns[layout.stub :]
    names = _row_names(stub)
    across = [c.headings[-1] if c.headings else "" for c in others]
    years = [year_of(text) for text in across if not _is_total(text)]
    if years and all(years) and len(set(years)) == len(years):
        series = zip(names, *(column.cells for column in others), strict=True)
        columns = [_made(["年"], across), *(Column(name, name, cells) for name, *cells in series)]
    elif len(stub) > 1 and len(others) == 1:
        columns = _spread(stub[0], names, others[0])
    elif len(stub) > 1:
        columns = [_made(stub[0].headings, [" ".join(name) for name in names]), *others]
    return replace(layout, columns=columns, stub=1)


def _made(headings: list[str], texts: Sequence[str]) -> Column:
    return Column(headings, headings, [Cell(plain(text), 0, 0, shown=text) for text in texts])


def _row_names(stub: Sequence[Column]) -> list[list[str]]:
    """Return each row's words, with those that it leaves blank taken from the row above."""
    names, above = [], [""] * len(stub)
    for cells in zip(*(column.cells for column in stub), strict=True):
        blanks = next((n for n, cell in enumerate(cells) if cell.text), 0)
        above = [*above[:blanks], *map(shown, cells[blanks:])]
        names.append(list(dict.fromkeys(filter(None, above))) or [""])
    return names


def _spread(first: Column, names: Sequence[list[str]], values: Column) -> list[Column]:
    """A long table, such as year, area and catch, gets a column for each area."""
    series: dict[str, dict[str, Cell]] = {}
    for (x, *rest), cell in zip(names, values.cells, strict=True):
        series.setdefault(" ".join(rest) or "計", {})[x] = cell
    xs = list(dict.fromkeys(x for x, *_ in names))
    if sum(map(len, series.values())) < len(names):  # a row is there twice, which is refused later
        xs = [x for x, *_ in names]
    top, blank = values.headings[-1:], Cell("", 0, 0)
    return [
        _made(first.headings, xs),
        *(Column([*top, n], [n], [cells.get(x, blank) for x in xs]) for n, cells in series.items()),
    ]


def _common_heading(columns: Sequence[Column]) -> str:
    tops = {column.headings[0] if len(column.headings) > 1 else "" for column in columns}
    return tops.pop() if len(tops) == 1 else ""


def _value(layout: Layout, cell: Cell) -> float:
    if is_absent(cell):
        return math.nan
    return layout.grid.number(cell, msg("a value to draw")) * (100 if "%" in cell.text else 1)


def _positions(layout: Layout, x: Column, rows: Sequence[int]) -> list[float] | list[str]:
    cells = [x.cells[n] for n in rows]
    if all(years := [year_of(cell.text) or 0.0 for cell in cells]):
        return years
    if all(cell.looks_numeric for cell in cells):
        return [_value(layout, cell) for cell in cells]
    return [shown(cell) for cell in cells]


def _is_total(name: str) -> bool:
    return bool(_TOTAL.fullmatch(squeezed(name)))


def _without_totals(series: list[Series], *, as_lines: bool) -> list[Series]:
    """A total among bars would count the fish twice. One that was asked for becomes a line."""
    bars = [s for s in series if s.mark in ("bars", "stacked")]
    parts = [s for s in bars if not any(map(_is_total, s.name.split()))]
    parts = [s for s in parts if not _is_sum(s, [other for other in parts if other is not s])]
    if not parts:
        return series
    totals = [s for s in bars if s not in parts]
    lines = [replace(s, mark="lines") for s in totals if as_lines]
    return [s for s in series if s not in totals] + lines


def _is_sum(whole: Series, parts: Sequence[Series]) -> bool:
    """Tell a total by its values, whatever it is called. Each part may have been rounded."""
    rows = zip(whole.values, *(part.values for part in parts), strict=True)
    known = [(total, sum(rest)) for total, *rest in rows if not math.isnan(total + sum(rest))]
    is_varied = sum(any(value > 0 for value in part.values) for part in parts) > 1
    return is_varied and len(known) > 1 and all(math.isclose(*k, rel_tol=0.005) for k in known)
