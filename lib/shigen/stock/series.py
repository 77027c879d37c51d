"""Total catch and abundance indices by year, for the sections that use no ages."""

from collections.abc import Iterable

import pandas as pd

from shigen.errors import InputError, Problem, suggestion
from shigen.stock.spans import Span, describe
from shigen.stock.stock import Stock


def total_catch(stock: Stock) -> "pd.Series[float]":
    """Return the known catches in tonnes: from the tables at age, or else from the history."""
    data = stock.data
    if (catch := data.catch_t(stock.units)) is not None:
        return catch
    if (
        data.history is None
        or "catch_t" not in data.history
        or data.history["catch_t"].isna().all()
    ):
        fix = "Name a table with the columns `year` and `catch_t`"
        raise InputError(Problem("data.history", "no table gives the yearly catch", fix))
    return data.history["catch_t"].dropna()


def named_index(stock: Stock, name: str, key: str) -> "pd.Series[float]":
    """Return the known values of the index that the setting `key` names."""
    indices, history = stock.data.indices, stock.data.history
    tables = [
        table for table in (history, None if indices is None else indices.T) if table is not None
    ]
    found = [table[name].dropna() for table in tables if name in table]
    if not found:
        known = [column for table in tables for column in table if column != "catch_t"]
        fix = suggestion(name, known) if known else "Add it as a column of `data.history`"
        raise InputError(Problem(key, f"no table has an index `{name}`", fix))
    if len(found) > 1:
        cause = f"both `data.history` and `data.indices` have `{name}`"
        raise InputError(Problem(key, cause, "Rename one of them"))
    if found[0].empty:
        raise InputError(Problem(key, f"`{name}` has no values", "Fill them in"))
    return found[0]


def years_used(
    span: Span | None, key: str, first: int, series: Iterable["pd.Series[float]"]
) -> range:
    """Return the years of `span`, or else from `first` to the latest value of any series.

    A series that lags the others thus shows as a gap, rather than making older data the latest.
    """
    last = max(int(values.index.max()) for values in series)
    years = span.resolve(last) if span else (first, last)
    if span and len(years) <= years[-1] - years[0]:
        cause = f"it skips {describe(set(range(years[0], years[-1])) - set(years))}"
        fix = "Give one unbroken range. To leave out an index value, blank its cell"
        raise InputError(Problem(key, cause, fix))
    return range(years[0], years[-1] + 1)


def joined(years: range, *series: "pd.Series[float]") -> pd.DataFrame:
    """Return catch_t and, if it is given, the index, with a row for each of `years`."""
    columns = {
        name: s.reindex(years) for name, s in zip(["catch_t", "index"], series, strict=False)
    }
    return pd.DataFrame(columns, dtype="float64").rename_axis("year")
