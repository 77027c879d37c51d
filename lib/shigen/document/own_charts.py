"""What a figure of an author's table draws. Drawing it is `own_drawing`'s job."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from shigen.document.own_layout import Column, Layout, is_absent, is_alone, shown, year_of
from shigen.stock.tables.grid import Cell, squeezed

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
    """Return a series for each column of numbers, or for each row if the years run across."""
    plot, table = options["plot"], _upright(layout)
    first, *others = table
    numeric = [column for column in others if column.is_numeric]
    rows = [n for n, cell in enumerate(first.cells) if cell.text and not _is_total(cell.text)]
    if not numeric or not rows:
        raise layout.grid.refuse("", "it has no column of numbers to draw", "Check its header")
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
    marked = (column.cells[n] for column in numeric for n in rows)
    withheld = any(is_absent(cell) and not cell.is_missing for cell in marked)
    return Chart(_positions(layout, first, rows), series, labels, withheld)


def _upright(layout: Layout) -> list[Column]:
    """Return the columns with x first: a stub of several columns becomes one."""
    stub, others = layout.columns[: layout.stub], layout.columns[layout.stub :]
    rows = zip(*(column.cells for column in layout.columns), strict=True)
    kept = [n for n, row in enumerate(rows) if not is_alone(row)]
    names, above = [], [""] * len(stub)
    for n in kept:
        typed = [shown(column.cells[n]) for column in stub]
        blanks = next((place for place, text in enumerate(typed) if text), 0)
        above = [*above[:blanks], *typed[blanks:]]
        names.append(" ".join(filter(None, above)))
    headings = [Cell(c.headings[-1] if c.headings else "", 0, 0) for c in others]
    if others and all(year_of(cell.text) or _is_total(cell.text) for cell in headings):
        across = [
            Column([name], [name], [c.cells[n] for c in others])
            for name, n in zip(names, kept, strict=True)
        ]
        if any(year_of(cell.text) for cell in headings):
            return [Column(["年"], [], headings), *across]
    x = [stub[0].cells[n] for n in kept] if len(stub) == 1 else [Cell(t, 0, 0) for t in names]
    others = [replace(column, cells=[column.cells[n] for n in kept]) for column in others]
    return [replace(stub[0], cells=x), *others]


def _common_heading(columns: Sequence[Column]) -> str:
    tops = {column.headings[0] if len(column.headings) > 1 else "" for column in columns}
    return tops.pop() if len(tops) == 1 else ""


def _value(layout: Layout, cell: Cell) -> float:
    if is_absent(cell):
        return math.nan
    return layout.grid.number(cell, "a value to draw") * (100 if "%" in cell.text else 1)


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
    parts = [s for s in bars if not _is_total(s.name)]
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
