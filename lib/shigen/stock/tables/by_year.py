"""A table's values by age, month or name, and by year."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg
from shigen.stock import limits
from shigen.stock.tables.entries import Entry, count_years, no_table
from shigen.stock.tables.grid import STARRED_FIX, Cell, Grid, squeezed
from shigen.stock.tables.labels import (
    LabelKind,
    age_of,
    heads,
    is_aside,
    is_note,
    is_total,
    month_of,
    without_brackets,
    year_of,
)
from shigen.stock.tables.layout import entries, trimmed
from shigen.stock.tables.numerals import unstarred
from shigen.stock.tables.quantities import Quantity
from shigen.stock.tables.short_rows import doubt_short_rows
from shigen.stock.tables.stated_units import unit_factors
from shigen.stock.tables.totals import doubt_totals

Label = int | str

_ONE_OF_SEVERAL = msg("If there are several tables here, choose one with `block` or `range`")


@dataclass(frozen=True, eq=False)
class YearTable:
    """Ages, months or names down and years across, and the cell that each value came from."""

    file: str
    values: pd.DataFrame
    kind: LabelKind
    entries: dict[tuple[Label, int], Entry] = field(repr=False)

    @property
    def years(self) -> list[int]:
        return [int(year) for year in self.values.columns]

    def place(self, label: Label, year: int) -> str:
        """Name a value for a message."""
        entry, meaning = self.entries.get((label, year)), _meaning(self.kind, label, year)
        return entry.value.place + " (" + meaning + ")" if entry else meaning


def read_year_table(
    grid: Grid,
    kind: LabelKind,
    *,
    is_rate: bool = False,
    names: Mapping[str, str] | None = None,
    holds: Callable[[str], Quantity | None] = lambda series: None,
    own_name: Callable[[str], str] = str,
) -> YearTable:
    """Return the values by label and year.

    `names` maps our names for series to the table's, and `own_name` spells the others. `holds`
    gives what each series is, or for "" the whole table, if it is to be read in a certain unit.
    """
    with_totals = list(entries(grid, kind))
    found = [entry for entry in with_totals if not is_total(entry.year.text)]
    labels = _labels(grid, found, kind, names or {}, own_name)
    years = {text: _year(grid, cell) for text, cell in {e.year.text: e.year for e in found}.items()}
    _limit_size(grid, len(set(labels.values())), list(years.values()))
    places: dict[tuple[Label, int], Entry] = {}
    series: dict[str, list[Entry]] = {}
    for entry in (entry for entry in found if entry.label.text in labels):
        label, year = labels[entry.label.text], years[entry.year.text]
        if (earlier := places.setdefault((label, year), entry)) is not entry:
            cause = msg(
                "{meaning} is already given in {place}",
                meaning=_meaning(kind, label, year),
                place=earlier.value.place,
            )
            fix = msg(
                "Correct the repeated label, or remove the copy. {one_of_several}",
                one_of_several=_ONE_OF_SEVERAL,
            )
            raise grid.refuse(entry.value.place, cause, fix)
        series.setdefault(label if isinstance(label, str) else "", []).append(entry)
    if not places:
        raise no_table(grid)
    left_out = [entry for entry in found if entry.label.text not in labels]
    factors = unit_factors(grid, series, holds, left_out)
    values: dict[int, dict[Label, float]] = {}
    for (label, year), entry in places.items():
        number = grid.number(entry.value, _meaning(kind, label, year), is_rate=is_rate)
        values.setdefault(year, {})[label] = number * factors.get(entry.value, 1.0)
    frame = pd.DataFrame(values, dtype="float64").sort_index().sort_index(axis="columns")
    grid.reading.unread += dict.fromkeys(entry.label.text for entry in left_out)
    doubt_totals(grid, with_totals, labels, adds_up=kind != "name" and not is_rate)
    if kind == "name":
        doubt_short_rows(grid, {(str(n), year): e for (n, year), e in places.items()}, frame)
    return YearTable(grid.file, frame, kind, places)


def read_age_column(grid: Grid, holds: Quantity | None = None) -> "pd.Series[float] | None":
    """Return the values of a table that has ages and one other column or row, or else None."""
    rows = trimmed(grid.rows)
    if len(rows) == 2 < len(rows[0]) and not count_years([*rows[0], rows[1][0]]):
        rows = [list(column) for column in zip(*rows, strict=True)]
    used = [n for n, column in enumerate(zip(*rows, strict=True)) if any(map(_is_figure, column))]
    if len(used) != 2:
        return None
    if any(heads(row[used[1]].text, "age") for row in rows):
        used.reverse()
    pairs = [(row[used[0]], row[used[1]]) for row in rows]
    pairs = [(age, cell) for age, cell in pairs if cell.looks_numeric and not is_aside(age.text)]
    if pairs and year_of(pairs[0][1].text) and age_of(pairs[0][0].text) is None:
        del pairs[0]  # the values are headed by their year
    factors = unit_factors(grid, {"": [Entry(age, age, c) for age, c in pairs]}, lambda _: holds)
    values: dict[int, float] = {}
    for label, cell in pairs:
        if (age := age_in(grid, label)) in values:
            raise grid.refuse(
                label.place, msg("age {age} is repeated", age=age), msg("Give each age once")
            )
        values[age] = grid.number(cell, msg("age {age}", age=age), is_rate=True) * factors.get(
            cell, 1.0
        )
    return pd.Series(values, dtype="float64").sort_index() if values else None


def _is_figure(cell: Cell) -> bool:
    return cell.looks_numeric or age_of(cell.text) is not None or year_of(cell.text) is not None


def _labels(
    grid: Grid,
    found: list[Entry],
    kind: LabelKind,
    names: Mapping[str, str],
    own_name: Callable[[str], str],
) -> dict[str, Label]:
    """Return what each label's text stands for. Those of totals and notes are left out."""
    cells: dict[str, Cell] = {}
    for entry in found:
        cells.setdefault(entry.label.text, entry.label)
    if kind != "name":
        read = age_in if kind == "age" else _month
        return {text: read(grid, cell) for text, cell in cells.items() if not is_aside(text)}
    if "" in cells:
        raise grid.refuse(cells[""].place, msg("these values have no name"), msg("Name them"))
    renamed: dict[str, Label] = {}
    for ours, theirs in names.items():
        if renamed.setdefault(_named(grid, theirs, list(cells)), ours) != ours:
            raise InputError(
                Problem(
                    "columns",
                    msg("`{theirs}` is named twice", theirs=theirs),
                    msg("Keep one"),
                    grid.file,
                )
            )
    own = {t: own_name(t) for t in cells if not (t in renamed or is_total(t) or is_note(t))}
    own = {text: name for text, name in own.items() if name not in names}  # `columns` wins
    # So does catch_t, over catch_t (千トン) beside it.
    own = {t: t if name in own and t != without_brackets(t) else name for t, name in own.items()}
    if repeated := [name for name, count in Counter(own.values()).items() if count > 1]:
        raise grid.refuse(
            "",
            msg("two columns stand for `{first}`", first=repeated[0]),
            msg("Rename or remove one"),
        )
    return {**own, **renamed}


def _named(grid: Grid, name: str, present: list[str]) -> str:
    """Return the label that `columns` means, which need not repeat its spaces or its unit."""
    for form in (str, without_brackets):
        if (
            len(fitting := [text for text in present if squeezed(form(text)) == squeezed(name)])
            == 1
        ):
            return fitting[0]
    cause = msg(
        "it has no single column `{name}`, which `columns` in stock.yaml asks for", name=name
    )
    raise grid.refuse("", cause, suggestion(name, present[: limits.SERIES]))


def _limit_size(grid: Grid, series: int, years: list[int]) -> None:
    if series > limits.SERIES:
        cause = msg(
            "it has {series:,} series, and the limit is {most}",
            series=series,
            most=limits.SERIES,
        )
        raise grid.refuse("", cause, msg("Keep those that the stock uses"))
    if years and max(years) - min(years) >= limits.YEARS:
        cause = msg(
            "it runs from {first} to {last}, and the limit is {most} years",
            first=min(years),
            last=max(years),
            most=limits.YEARS,
        )
        raise grid.refuse("", cause, msg("Correct the years"))


def age_in(grid: Grid, cell: Cell) -> int:
    if (age := age_of(cell.text)) is None:
        fix = msg("Write it like 0, 3+ or 3歳, or leave it out with `range`")
        raise grid.refuse(cell.place, msg("`{text}` is not an age", text=cell.text), fix)
    if age > limits.OLDEST_AGE:
        cause = msg(
            "age {age} is above the limit of {oldest_age}", age=age, oldest_age=limits.OLDEST_AGE
        )
        raise grid.refuse(cell.place, cause, msg("Pool the oldest ages into a plus group"))
    return age


def _month(grid: Grid, cell: Cell) -> int:
    if (month := month_of(cell.text)) is None:
        raise grid.refuse(
            cell.place,
            msg("`{text}` is not a month", text=cell.text),
            msg("Write it like 4, 4月 or Apr"),
        )
    return month


def _year(grid: Grid, cell: Cell) -> int:
    if (year := year_of(cell.text)) is None:
        fix = msg("Write it like 2018 or H30, or leave it out with `range`")
        raise grid.refuse(cell.place, msg("`{text}` is not a year", text=cell.text), fix)
    if unstarred(cell.text) != cell.text and grid.starred != "use":
        cause = msg(
            "`{text}` has a footnote mark, so the year may not be meant for use", text=cell.text
        )
        raise grid.refuse(
            cell.place,
            cause,
            msg("Remove the mark, {other}", other=STARRED_FIX.replace("{}", "use")),
        )
    return year


def _meaning(kind: LabelKind, label: Label, year: int) -> str:
    if kind == "age":
        return msg("age {label} in {year}", label=label, year=year)
    if kind == "month":
        return msg("month {label} in {year}", label=label, year=year)
    return msg("{label} in {year}", label=label, year=year)
