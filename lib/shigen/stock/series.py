"""Total catch and abundance indices by year."""

from collections.abc import Iterable, Iterator

import pandas as pd

from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg
from shigen.stock.made_indices import made_indices, taken_indices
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
        fix = msg("Name a table with the columns `year` and `catch_t`")
        raise InputError(Problem("data.history", msg("no table gives the yearly catch"), fix))
    return data.history["catch_t"].dropna()


class NotMadeYet(InputError):
    """An index is named that another section has yet to make. That is no fault of the settings."""


def named_index(stock: Stock, name: str, key: str) -> "pd.Series[float]":
    """Return the known values of the index that the setting `key` names.

    It is a column of `data.history`, a row of `data.indices`, or one that a section makes.
    """
    if is_made(stock, name, key):
        return made_index(stock, name, key)
    tables = _tables(stock).values()
    found = [table[name].dropna() for table in tables if name in table]
    if not found:
        known = [column for table in tables for column in table if column != "catch_t"]
        known += made_indices(stock.written)
        fix = suggestion(name, known) if known else msg("Add it as a column of `data.history`")
        raise InputError(Problem(key, msg("no table has an index `{name}`", name=name), fix))
    if len(found) > 1:
        cause = msg("both `data.history` and `data.indices` have `{name}`", name=name)
        raise InputError(Problem(key, cause, msg("Rename one of them")))
    (values,) = found
    if values.empty:
        raise InputError(
            Problem(key, msg("`{name}` has no values", name=name), msg("Fill them in"))
        )
    return values


def is_made(stock: Stock, name: str, key: str) -> bool:
    """Tell whether the index that the setting `key` names comes from another section."""
    return name in taken_indices(stock.written, [key.partition(".")[0]])


def made_index(stock: Stock, name: str, key: str) -> "pd.Series[float]":
    """Return the known values of an index that another section makes."""
    if name not in stock.made:
        cause = msg("the index `{name}` has not been made yet", name=name)
        raise NotMadeYet(
            Problem(key, cause, msg("Call this section's function of `shigen` instead"))
        )
    if stock.made[name].empty:
        raise InputError(
            Problem(key, msg("`{name}` has no values", name=name), msg("Read that index's checks"))
        )
    return stock.made[name]


def index_label(stock: Stock, name: str | None, given: str | None) -> str | None:
    """Return the label that is given, or else that of the section that makes the index."""
    made = made_indices(stock.written).get(name or "")
    return given or (made.label if made else None)


def name_clashes(stock: Stock) -> Iterator[Problem]:
    """Yield the indices that a section makes under a name that a table has too."""
    for name in taken_indices(stock.written, stock.written):
        for key in (key for key, table in _tables(stock).items() if name in table):
            cause = msg("it has an index `{name}`, and a section makes one of that name", name=name)
            yield Problem(key, cause, msg("Rename one of them"))


def _tables(stock: Stock) -> dict[str, pd.DataFrame]:
    """Return the tables that can hold an index, with years down."""
    indices, history = stock.data.indices, stock.data.history
    tables = {"data.history": history, "data.indices": None if indices is None else indices.T}
    return {key: table for key, table in tables.items() if table is not None}


def years_used(
    span: Span | None, key: str, first: int, series: Iterable["pd.Series[float]"]
) -> range:
    """Return the years of `span`, or else from `first` to the latest value of any series.

    A series that lags the others thus shows as a gap, rather than making older data the latest.
    """
    last = max(int(values.index.max()) for values in series)
    years = span.resolve(last) if span else (first, last)
    if span and len(years) <= years[-1] - years[0]:
        cause = msg(
            "it skips {years}", years=describe(set(range(years[0], years[-1])) - set(years))
        )
        fix = msg("Give one unbroken range. To leave out an index value, blank its cell")
        raise InputError(Problem(key, cause, fix))
    return range(years[0], years[-1] + 1)


def joined(years: range, *series: "pd.Series[float]") -> pd.DataFrame:
    """Return catch_t and, if it is given, the index, with a row for each of `years`."""
    columns = {
        name: s.reindex(years) for name, s in zip(["catch_t", "index"], series, strict=False)
    }
    return pd.DataFrame(columns, dtype="float64").rename_axis("year")
