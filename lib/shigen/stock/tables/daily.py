"""The table of a fishery's days: date, catch, fleets out, closed and trigger."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import joined, msg
from shigen.stock.tables.dates import dates_of
from shigen.stock.tables.entries import Entry
from shigen.stock.tables.grid import Cell, Grid
from shigen.stock.tables.labels import is_aside, is_total
from shigen.stock.tables.quantities import tonnes
from shigen.stock.tables.stated_units import unit_factors
from shigen.stock.tables.totals import doubt_running_totals
from shigen.stock.tables.unit_words import stated_in

_HEADINGS = {
    "date": ("date", "日付", "年月日"),
    "catch": ("catch", "漁獲量", "水揚量", "水揚げ量"),
    "fleets": ("fleets", "fleetsout", "統数", "出漁統数", "操業統数"),
    "closed": ("closed", "休漁", "休漁日"),
    "trigger": ("trigger", "基準漁獲量", "休漁基準", "閾値"),
}
_WITH_UNIT = re.compile(r"(.*?)(?:\s*[(\[](.*)[)\]]|_(t|kg))?")
_CLOSED = frozenset({"1", "1.0", "true", "yes", "y", "○", "〇", "有", "あり", "休漁", "はい"})
_OPEN = frozenset({"0", "0.0", "false", "no", "n", "無", "なし", "いいえ"})
_DATE_FIX = msg("Write a real date like 2004/7/1, 2004-07-01, 2004年7月1日 or H16.7.1")
_MOST_LISTED = 12
_MASSES = {"catch": tonnes("catch_t", per="日|day"), "trigger": tonnes("trigger", per="日|day")}


def read_daily(grid: Grid) -> pd.DataFrame:
    """Return row, catch_t, fleets, closed and trigger_t, indexed by an unbroken run of dates."""
    header, with_totals = _split(grid)
    if not (rows := [row for row in with_totals if not _is_remark(row)]):
        raise grid.refuse("", msg("the table has no days"), msg("Add one row for each day"))
    cells = [row["date"] for row in rows]
    table = pd.DataFrame(
        {
            "row": [cell.row for cell in cells],
            "date": pd.DatetimeIndex(_dates(grid, cells)),
            **_values(grid, header, rows),
            "closed": _closed(grid, [row["closed"] for row in rows]),
        }
    )
    table = table.set_index("date").sort_index(kind="stable")
    # On a day known to be idle, a blank can only mean 0.
    idle = table["closed"] | table["fleets"].eq(0) | table["catch_t"].eq(0)
    table.loc[idle, ["catch_t", "fleets"]] = table.loc[idle, ["catch_t", "fleets"]].fillna(0)
    _refuse_any(grid, [*_breaks(table, grid.file), *_contradictions(table, grid.file)])
    doubt_running_totals(grid, [(row["date"], row["catch"]) for row in with_totals])
    return table.astype({"fleets": "int64"})


def day_problems(table: pd.DataFrame, file: str, cause: str, fix: str) -> Iterator[Problem]:
    """Yield one problem that names the first days of `table`, if it has any."""
    days = pd.DatetimeIndex(table.index)
    places = [
        msg("{day:%Y-%m-%d} (row {row})", day=day, row=row)
        for day, row in zip(days, table["row"], strict=True)
    ]
    if places:
        more = msg(" and {count} more days", count=len(places) - 5) if len(places) > 5 else ""
        yield Problem(joined(", ", places[:5]) + more, cause, fix, file)


def _split(grid: Grid) -> tuple[dict[str, Cell], list[dict[str, Cell]]]:
    """Find the headings, below any title, and return them and the rows' cells by column name."""
    top = max(range(len(grid.rows[:20])), key=lambda at: len(set(map(_column, grid.rows[at]))))
    header: dict[str, Cell] = {}
    for cell in grid.rows[top]:
        if (name := _column(cell)) and header.setdefault(name, cell) is not cell:
            raise grid.refuse(
                cell.place,
                msg("a second column holds `{name}`", name=name),
                msg("Keep one of them"),
            )
    if missing := [name for name in _HEADINGS if name not in header]:
        wanted = joined(
            ", ",
            (msg("`{name}` (or {last})", name=name, last=_HEADINGS[name][-1]) for name in missing),
        )
        raise grid.refuse(
            "",
            msg("no column is headed {wanted}", wanted=wanted),
            msg("Add it, or rename its heading"),
        )
    places = {name: grid.rows[top].index(cell) for name, cell in header.items()}
    rows = [{name: row[n] for name, n in places.items()} for row in grid.rows[top + 1 :]]
    if rows and not any(cell.text[:1].isdigit() or cell.looks_numeric for cell in rows[0].values()):
        header = {name: _with_unit(header[name], cell) for name, cell in rows.pop(0).items()}
    return header, rows


def _with_unit(heading: Cell, below: Cell) -> Cell:
    """Move a unit from the row below a heading into the heading."""
    if below.is_missing or below.merged or _heading(heading)[1]:
        return heading
    return replace(below, text=f"{heading.text} ({below.text.strip('()[]')})")


def _heading(cell: Cell) -> tuple[str, str]:
    match = _WITH_UNIT.fullmatch(" ".join(cell.text.lower().split()))
    assert match
    return re.sub(r"[ _.]", "", match[1]), (match[2] or match[3] or "").strip()


def _column(cell: Cell) -> str:
    word = _heading(cell)[0]
    return next((name for name, words in _HEADINGS.items() if word in words), "")


def _is_remark(row: dict[str, Cell]) -> bool:
    """Tell totals, notes and repeated headings from days."""
    label, *others = (row[name] for name in _HEADINGS)
    if is_total(label.text):
        return True
    if not label.text[:1].isdigit() and (is_aside(label.text) or _column(label) == "date"):
        return True
    return not any(cell.text for cell in others) and dates_of([label.text]) == [None]


def _dates(grid: Grid, cells: Sequence[Cell]) -> list[date]:
    dates, cause = dates_of([cell.text for cell in cells]), msg("`{{}}` cannot be read as a date")
    problems = [
        Problem(cell.place, cause.replace("{}", cell.text or msg("(blank)")), _DATE_FIX, grid.file)
        for cell, day in zip(cells, dates, strict=True)
        if day is None
    ]
    _refuse_any(grid, problems)
    return [day for day in dates if day]


def _values(
    grid: Grid, header: dict[str, Cell], rows: Sequence[dict[str, Cell]]
) -> dict[str, list[float]]:
    factors = _to_tonnes(grid, header, rows)
    values: dict[str, list[float]] = {"catch": [], "fleets": [], "trigger": []}
    problems: list[Problem] = []
    for row in rows:
        for name, column in values.items():
            try:
                value = grid.number(row[name], name, is_rate=name == "trigger")
                column.append(value * factors.get(row[name], 1))
            except InputError as error:
                problems += error.problems
                column.append(math.nan)
    _refuse_any(grid, problems)
    return {name + "_t" * (name in _MASSES): column for name, column in values.items()}


def _to_tonnes(
    grid: Grid, header: dict[str, Cell], rows: Sequence[dict[str, Cell]]
) -> dict[Cell, float]:
    series = {}
    for name in _MASSES:
        heading = header[name]
        if (unit := _heading(heading)[1]) and not stated_in(heading.text):
            heading = replace(heading, text=f"{name} 単位: {unit}")  # whatever the brackets hold
        series[name] = [Entry(heading, row["date"], row[name]) for row in rows]
    others = [Entry(cell, cell, cell) for name, cell in header.items() if name not in _MASSES]
    return unit_factors(grid, series, _MASSES.get, others)


def _closed(grid: Grid, cells: Sequence[Cell]) -> list[bool]:
    """Read the marks. A blank is an open day only where no open day is marked."""
    marks = [cell.text.lower() for cell in cells]
    blank_is_open = _OPEN.isdisjoint(marks)
    fix = msg("Write 1 for a closed day and 0 for an open one")
    problems = [
        Problem(
            msg("{place} (closed)", place=c.place),
            msg("`{text}` does not say if it was closed", text=c.text),
            fix,
            grid.file,
        )
        for c, mark in zip(cells, marks, strict=True)
        if mark not in _CLOSED | _OPEN and not (c.is_missing and blank_is_open)
    ]
    _refuse_any(grid, problems)
    return [mark in _CLOSED for mark in marks]


def _breaks(table: pd.DataFrame, file: str) -> Iterator[Problem]:
    one_day = timedelta(1)
    days: list[date] = list(pd.DatetimeIndex(table.index).date)
    for (before, row), (day, next_row) in pairwise(zip(days, table["row"], strict=True)):
        if day == before:
            cause = msg(
                "the day is repeated, in rows {row} and {next_row}", row=row, next_row=next_row
            )
            yield Problem(str(day), cause, msg("Keep one row for it"), file)
        elif day - before > one_day:
            first, last = before + one_day, day - one_day
            where = (
                str(first) if first == last else msg("{first} to {last}", first=first, last=last)
            )
            cause = msg("missing between rows {row} and {next_row}", row=row, next_row=next_row)
            yield Problem(
                where, cause, msg("Add a row for every day, with 0 where nobody fished"), file
            )


def _contradictions(table: pd.DataFrame, file: str) -> Iterator[Problem]:
    catch, fleets, closed, trigger = (
        table[c] for c in ("catch_t", "fleets", "closed", "trigger_t")
    )
    ruled = trigger.notna().shift(fill_value=True)
    either = msg("Correct whichever of the two is wrong")
    faults = [
        (
            catch.isna() | fleets.isna(),
            msg("catch or fleets is blank"),
            msg("Fill it in, with 0 for none"),
        ),
        ((catch < 0) | (fleets < 0), msg("catch or fleets is negative"), msg("Correct it")),
        (fleets % 1 > 0, msg("fleets is not a whole number"), msg("Give the number of fleets out")),
        (
            trigger <= 0,
            msg("the trigger is not above 0"),
            msg("Give it in tonnes, or blank for no rule"),
        ),
        (closed & (catch > 0), msg("there is a catch on a closed day"), either),
        (closed & catch.eq(0) & (fleets > 0), msg("fleets are out on a closed day"), either),
        (~closed & (catch > 0) & fleets.eq(0), msg("there is a catch with no fleet out"), either),
        (
            closed & ~ruled,
            msg("the day is closed, but the day before has no trigger"),
            msg("Give the trigger on every day that the rule was in force"),
        ),
    ]
    for days, cause, fix in faults:
        yield from day_problems(table[days], file, cause, fix)


def _refuse_any(grid: Grid, problems: Sequence[Problem]) -> None:
    if rest := problems[_MOST_LISTED:]:
        more = Problem(
            "",
            msg("{count} more problems follow", count=len(rest)),
            msg("Mend these first"),
            grid.file,
        )
        raise InputError(*problems[:_MOST_LISTED], more)
    if problems:
        raise InputError(*problems)
