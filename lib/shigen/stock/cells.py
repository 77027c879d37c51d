"""A stock's inputs cell by cell: where they end, and how two assessments' inputs differ."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shigen.errors import SETTINGS_FILE
from shigen.stock.data import BIOLOGY, ByAge, StockData
from shigen.stock.roles import first_simulated_year
from shigen.stock.settings.data import DataSettings
from shigen.stock.stock import Stock

EVERY_YEAR = 0  # the column of an input that has no years
_OF_CATCH_YEARS = ("catch_at_age", "f_at_age")
_SERIES = ("indices", "history")
_YEARS_DOWN = ("history", "monthly_catch")
_STOCKING = ("stocked", "released")
_OTHERS = (*_STOCKING, "monthly_catch")
_SAME = 1e-12  # a spreadsheet keeps 15 digits of a number that it merely saves again


def tables(data: StockData) -> dict[str, pd.DataFrame]:
    """Return every input with ages or names down and years across."""
    found = {}
    for key in (*_OF_CATCH_YEARS, "numbers_at_age", *BIOLOGY, *_SERIES, *_OTHERS):
        given = getattr(data, key)
        if given is None or (key == "catch_weight" and given is data.weight):
            continue
        if isinstance(given, ByAge):
            found[key] = given.table(given.years or [EVERY_YEAR])
        elif key in _STOCKING:
            found[key] = given.to_frame(key).T
        else:
            found[key] = given.T if key in _YEARS_DOWN else given
    return found


def file_of(settings: DataSettings, key: str) -> str:
    """Return the file that holds an input, with its sheet and block."""
    files = {key: str(source) for key, source in settings.sources.items()}
    own = "stocked" if key in _STOCKING else key
    if own in files or getattr(settings, own) is not None:
        return files.get(own, SETTINGS_FILE)
    return files.get("frasyr_results", SETTINGS_FILE)


def last_years(data: StockData) -> dict[str, int]:
    """Return the last year that each table with years has values for."""
    ends = {}
    for key, table in tables(data).items():
        filled = table.dropna(axis="columns", how="all").columns
        years = data.catch_years if key in _OF_CATCH_YEARS else filled
        if end := int(max(years, default=EVERY_YEAR)):
            ends[key] = end
    return ends


def own_last_years(data: StockData) -> dict[str, int]:
    """Return the same of the sections' own tables, which must be read for it."""
    return {key: end for key, table in data.own.items() if (end := table.last_year)}


def last_data_year(stock: Stock) -> int:
    """Return the last year that the assessment takes as past."""
    if start := first_simulated_year(stock):
        return start - 1
    latest = max(last_years(stock.data).values(), default=stock.settings.assessment_year - 1)
    return stock.last_catch_year or latest


def files_behind(
    settings: DataSettings, data: StockData, wanted: Mapping[str, int]
) -> dict[str, int]:
    """Return the files whose tables end before their `wanted` year, with the year each needs."""
    behind: dict[str, int] = {}
    for key, end in (last_years(data) | own_last_years(data)).items():
        if end < wanted.get(key, end):
            file = str(data.own[key].place) if key in data.own else file_of(settings, key)
            behind.setdefault(file, end + 1)
    return behind


def without_new_years(data: StockData, earlier: StockData) -> StockData:
    """Return today's values for just the years that an earlier assessment had."""
    before, ends = tables(earlier), last_years(earlier)
    latest = max(ends.values(), default=None)
    changes: dict[str, Any] = {}
    for key, table in tables(data).items():
        old, end = before.get(key), ends.get(key, latest)
        if EVERY_YEAR in table.columns or end is None:
            continue
        cut = _until(table, end)
        if old is not None and key in _OF_CATCH_YEARS:  # a last year without catch stays so
            cut = cut.join(old.drop(columns=_until(old, end).columns))
        if old is not None and key in _SERIES:
            cut = _without_late_values(_until(table, int(max(old.columns))), old)
        changes[key] = _in_own_form(key, cut)
    return _with_tables(data, changes)


def without_last_years(data: StockData, years: int) -> StockData:
    """Return the inputs with each table's last `years` years taken off."""
    cut = {
        key: _in_own_form(key, _until(table, int(max(table.columns)) - years))
        for key, table in tables(data).items()
        if EVERY_YEAR not in table.columns
    }
    return _with_tables(data, cut)


def _with_tables(data: StockData, changes: dict[str, Any]) -> StockData:
    if data.catch_weight is data.weight and "weight" in changes:
        changes["catch_weight"] = changes["weight"]
    return replace(data, **changes)


def _until(table: pd.DataFrame, end: int) -> pd.DataFrame:
    return table[[year for year in table.columns if int(year) <= end]]


def _without_late_values(table: pd.DataFrame, old: pd.DataFrame) -> pd.DataFrame:
    """A survey that reports a year late brings new data, not a revision."""
    table = table.copy()
    for name in table.index.intersection(old.dropna(how="all").index):
        table.loc[name, table.columns > old.loc[name].last_valid_index()] = np.nan
    return table


def _in_own_form(key: str, table: pd.DataFrame) -> Any:
    if key in BIOLOGY:
        return ByAge(f"data.{key}", table)
    if key in _STOCKING:
        return table.iloc[0]
    return table.T if key in _YEARS_DOWN else table


def changed_cells(before: StockData, after: StockData) -> Iterator[dict[str, Any]]:
    """Yield the table, row, year and both values of each cell that differs. A blank is NaN."""
    old_tables, new_tables = tables(before), tables(after)
    for key in dict.fromkeys([*new_tables, *old_tables]):
        old, new = (found.get(key, pd.DataFrame()) for found in (old_tables, new_tables))
        old, new = _spread(old, new).align(_spread(new, old))
        values = old.to_numpy(np.float64), new.to_numpy(np.float64)
        differs = ~np.isclose(*values, rtol=_SAME, atol=0, equal_nan=True)
        for column, row in np.argwhere(differs.T):
            yield {
                "table": key,
                "row": str(new.index[row]),
                "year": int(new.columns[column]) or None,
                "before": values[0][row, column],
                "after": values[1][row, column],
            }


def _spread(table: pd.DataFrame, like: pd.DataFrame) -> pd.DataFrame:
    if EVERY_YEAR not in table.columns or like.empty:
        return table
    return pd.DataFrame(dict.fromkeys(like.columns, table[EVERY_YEAR]))
