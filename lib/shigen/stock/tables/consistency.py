"""What must hold within a table, and between tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from shigen.errors import Problem
from shigen.messages import msg
from shigen.stock.spans import describe
from shigen.stock.tables.by_year import YearTable

_MOST_CELLS_NAMED = 5


def cell_problems(
    table: YearTable, faulty: pd.DataFrame, cause: str, fix: str
) -> Iterator[Problem]:
    """Name the cells marked in `faulty`. `{}` in `cause` stands for the value."""
    found = np.argwhere(faulty.to_numpy(dtype=bool))
    labels, years = faulty.index.tolist(), faulty.columns.tolist()
    shown = found if len(found) <= _MOST_CELLS_NAMED else found[:1]
    more = (
        msg(" (as do {count} more cells)", count=len(found) - 1) if len(shown) < len(found) else ""
    )
    for row, column in shown:
        label, year = labels[row], years[column]
        value = f"{table.values.loc[label, year]:g}"
        yield Problem(table.place(label, year), cause.replace("{}", value) + more, fix, table.file)


def negative_cells(table: YearTable) -> Iterator[Problem]:
    return cell_problems(
        table, table.values < 0, msg("the cell holds {{}}, below zero"), msg("Correct it")
    )


def gaps(table: YearTable) -> Iterator[Problem]:
    """Ages and years must each run without a break."""
    for noun, labels in ((msg("age"), table.values.index.tolist()), (msg("year"), table.years)):
        if missing := set(range(min(labels), max(labels) + 1)) - set(labels):
            fix = msg("Add it, or correct the {noun} labels", noun=noun)
            yield Problem(
                "",
                msg("{noun} {years} is missing", noun=noun, years=describe(missing)),
                fix,
                table.file,
            )


def holes(table: YearTable) -> Iterator[Problem]:
    """Only ages above a year's oldest, and a last year without catch, may be blank."""
    values = table.values
    if values.iloc[:, -1].isna().all():
        values = values.iloc[:, :-1]
    blank = values.isna()
    above_oldest = blank[::-1].cummin()[::-1]
    above_oldest.iloc[:2] = False
    # A plus group that changes for one year and changes back is a forgotten cell.
    alone = ~above_oldest.shift(1, axis="columns", fill_value=True) & ~above_oldest.shift(
        -1, axis="columns", fill_value=True
    )
    fix = msg("Fill it in (write 0 for none)")
    return cell_problems(table, blank & (~above_oldest | alone), msg("the cell has no value"), fix)


def unknown_cells(table: YearTable) -> tuple[tuple[int, int], ...]:
    """Return the blank (age, year) that are neither a younger plus group nor a last, empty year.

    It is a younger plus group if the oldest ages alone are blank for two or more years running.
    """
    blank = table.values.isna()
    blank.iloc[:, -1] &= not blank.iloc[:, -1].all()
    pooled = blank[::-1].cummin()[::-1] & ~blank.iloc[1:].all()
    earlier, later = (pooled.shift(n, axis="columns", fill_value=False) for n in (1, -1))
    found = np.argwhere((blank & ~(pooled & (earlier | later))).to_numpy())
    return tuple((int(blank.index[row]), int(blank.columns[column])) for row, column in found)


def other_ages(file: str, ages: Sequence[int], wanted: Sequence[int]) -> Iterator[Problem]:
    if list(ages) != list(wanted):
        cause = msg(
            "its ages are {ages}, but the stock's are {years}",
            ages=describe(ages),
            years=describe(wanted),
        )
        yield Problem("", cause, msg("Give it the same ages"), file)


def without_empty_ends(table: YearTable, main: YearTable) -> YearTable:
    """Drop the years outside the main table's that have a heading and no values."""
    kept = [*table.values.dropna(axis="columns", how="all").columns, *main.years]
    return replace(table, values=table.values.loc[:, min(kept) : max(kept)])


def other_years(table: YearTable, main: YearTable, *, may_run_on: bool) -> list[Problem]:
    """A table must cover the main table's years, and no others unless it `may_run_on`."""
    years, main_years = set(table.years), set(main.years)
    filled = set(main.values.columns[(main.values > 0).any()].tolist())
    surplus = {y for y in years - main_years if y < min(main_years) or not may_run_on}
    if not (filled - years or surplus):
        return []
    return [
        Problem("", years_differ(table, main), msg("Give both tables the same years"), table.file)
    ]


def years_differ(table: YearTable, other: YearTable) -> str:
    return msg(
        "its years are {years}, but {file} has {others}",
        years=describe(table.years),
        file=other.file,
        others=describe(other.years),
    )
