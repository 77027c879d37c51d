"""The shared tables as older notebooks call them, which is without the section's name."""

import pandas as pd

from shigen.age_structured import tables
from shigen.results.table import Table
from shigen.stock.units import Units

__all__ = ["at_age", "history", "index_parameters", "index_values", "mohn"]


def history(by_year: pd.DataFrame, units: Units) -> Table:
    """Lay out catch and the estimates, a row per year of catches."""
    return tables.history("vpa", by_year, units)


def at_age(
    table: pd.DataFrame, by_year: pd.DataFrame, column: tables.AtAgeColumn, units: Units
) -> Table:
    """Lay out one column of `at_age` with ages down and years across, and any total."""
    return tables.at_age("vpa", table, by_year, column, units)


def index_values(values: pd.DataFrame, units: Units) -> Table:
    """Lay out the indices' values, a row per index."""
    return tables.index_values("vpa", values, units)


def index_parameters(parameters: pd.DataFrame) -> Table:
    """Lay out what each index tracks, and its q, b, sigma and residual autocorrelation."""
    return tables.index_parameters("vpa", parameters)


def mohn(rho: pd.DataFrame, *, oldest_f: bool) -> Table:
    """Lay out each peel's error, Mohn's rho and the mean absolute error."""
    return tables.mohn("vpa", rho, oldest_f=oldest_f)
