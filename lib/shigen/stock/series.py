"""Total catch and abundance indices by year."""

from collections.abc import Iterable, Iterator, Sequence

import pandas as pd

from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg
from shigen.stock.made_indices import made_indices, taken_indices
from shigen.stock.spans import Span, describe
from shigen.stock.stock import Stock

_TABLES = ("indices", "history")  # the keys of `data` that can hold an index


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


def index_names(stock: Stock, section: str, tables: Sequence[str] = _TABLES) -> Iterator[str]:
    """Yield the names that `index_series` finds for a section."""
    yield from taken_indices(stock.written, [section])
    yield from (str(name) for _, table in _tables(stock, tables) for name in table)


def index_series(
    stock: Stock, name: str, key: str, tables: Sequence[str] = _TABLES
) -> "pd.Series[float]":
    """Return the known values of the index that the setting `key` names.

    It is one that another section makes, or else is in the first of `tables` that has it.
    """
    if name in taken_indices(stock.written, [key.partition(".")[0]]):
        return _made_index(stock, name, key)
    for _, table in _tables(stock, tables):
        if name in table:
            return table[name].dropna()
    known = [own for _, table in _tables(stock, tables) for own in table if own != "catch_t"]
    known += made_indices(stock.written)
    fix = suggestion(name, known) if known else msg("Add it as a column of `data.history`")
    raise InputError(Problem(key, msg("no table has an index `{name}`", name=name), fix))


def named_index(stock: Stock, name: str, key: str) -> "pd.Series[float]":
    """Return `index_series`, but refuse one that is empty or that two tables have."""
    values = index_series(stock, name, key)
    if sum(name in table for _, table in _tables(stock)) > 1:
        cause = msg("both `data.history` and `data.indices` have `{name}`", name=name)
        raise InputError(Problem(key, cause, msg("Rename one of them")))
    if values.empty:
        raise InputError(
            Problem(key, msg("`{name}` has no values", name=name), msg("Fill them in"))
        )
    return values


def _made_index(stock: Stock, name: str, key: str) -> "pd.Series[float]":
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
        for key in (key for key, table in _tables(stock) if name in table):
            cause = msg("it has an index `{name}`, and a section makes one of that name", name=name)
            yield Problem(key, cause, msg("Rename one of them"))


def _tables(stock: Stock, keys: Sequence[str] = _TABLES) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield them with years down, and lazily: a stage depends on each table that it touches."""
    for key in keys:
        if (table := getattr(stock.data, key)) is not None:
            yield f"data.{key}", table.T if key == "indices" else table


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
