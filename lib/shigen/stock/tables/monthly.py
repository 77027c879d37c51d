"""Catch by year and month: years down, years across, or one row for each month."""

from functools import partial

import pandas as pd

from shigen.errors import InputError
from shigen.messages import msg
from shigen.stock.tables.by_year import YearTable, age_in, read_year_table
from shigen.stock.tables.consistency import cell_problems, negative_cells
from shigen.stock.tables.grid import Grid
from shigen.stock.tables.labels import heads
from shigen.stock.tables.quantities import tonnes
from shigen.stock.tables.stacked import header_row, unstacked

_BLANK_FIX = msg("Fill it in, or leave the whole year out")


def read_monthly_catch(grid: Grid) -> pd.DataFrame:
    """Return years down and months 1-12 across. A year is left out if all of it is blank."""
    table = read_year_table(grid, "month", holds=lambda _: tonnes("catch_t", per="月|month"))
    filled = _filled_years(grid, table)
    zero_fix = msg("Correct it; for a month without fishing, enter a small positive catch")
    if problems := [
        *cell_problems(table, filled.isna(), msg("the month has no catch"), _BLANK_FIX),
        *cell_problems(table, filled <= 0, msg("{{}} has no logarithm"), zero_fix),
    ]:
        raise InputError(*problems)
    return filled.T


def read_monthly_catch_at_age(grid: Grid) -> pd.DataFrame:
    """Return months 1-12 across, by age and year. Only its shares are used, so any unit will do."""
    top, column = header_row(grid, lambda text: heads(text, "age"), "age")
    ages = {}
    for age, part in unstacked(grid, top, column, partial(age_in, grid)).items():
        table = read_year_table(part, "month")
        filled = _filled_years(part, table)
        blank = cell_problems(
            table, filled.isna(), msg("the month has no catch"), msg("Write 0 for none")
        )
        if problems := [*blank, *negative_cells(table)]:
            raise InputError(*problems)
        ages[age] = filled.T
    return pd.concat(ages, names=["age", "year"]).sort_index()


def _filled_years(grid: Grid, table: YearTable) -> pd.DataFrame:
    if absent := sorted(set(range(1, 13)) - set(table.values.index)):
        raise grid.refuse(
            "", msg("month {first} is missing", first=absent[0]), msg("Give all 12 months")
        )
    filled = table.values.dropna(axis="columns", how="all")
    if filled.empty:
        raise grid.refuse("", msg("the table has no values"), msg("Fill it in"))
    return filled
