"""Catch by year and month: years down, years across, or one row for each month."""

import pandas as pd

from shigen.errors import InputError
from shigen.stock.tables.by_year import read_year_table
from shigen.stock.tables.consistency import cell_problems
from shigen.stock.tables.grid import Grid
from shigen.stock.tables.quantities import tonnes


def read_monthly_catch(grid: Grid) -> pd.DataFrame:
    """Return years down and months 1-12 across. A year is left out if all of it is blank."""
    table = read_year_table(grid, "month", holds=lambda _: tonnes("catch_t", per="月|month"))
    if absent := sorted(set(range(1, 13)) - set(table.values.index)):
        raise grid.refuse("", f"month {absent[0]} is missing", "Give all 12 months")
    filled = table.values.dropna(axis="columns", how="all")
    if filled.empty:
        raise grid.refuse("", "the table has no values", "Fill it in")
    blank_fix = "Fill it in, or leave the whole year out"
    zero_fix = "Correct it; for a month without fishing, enter a small positive catch"
    if problems := [
        *cell_problems(table, filled.isna(), "the month has no catch", blank_fix),
        *cell_problems(table, filled <= 0, "{} has no logarithm", zero_fix),
    ]:
        raise InputError(*problems)
    return filled.T
