"""Python's values as stock.yaml would hold them, and DataFrames as the files they stand for."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock.keys import edited, value_at
from shigen.stock.own_tables import own_table_keys

_YEARS = ("year", "年")
_ROWS = ("age", "年齢", "index", "name")


def as_written(value: Any) -> Any:
    """Return arrays, ranges, tuples and paths as the lists, numbers and text of YAML."""
    if isinstance(value, Mapping):
        return {as_written(key): as_written(inner) for key, inner in value.items()}
    if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [as_written(inner) for inner in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def with_contents(data: Any, folder: Path, under: str = "data") -> tuple[Any, dict[str, bytes]]:
    """Return a `data` key that names each of its tables, and each named table's content."""
    if not isinstance(data, Mapping):
        return data, {}
    named, contents = {}, dict[str, bytes]()
    for key, value in data.items():
        named[key] = _named(value, f"{under}.{key}", folder, contents, partial(_as_csv, key=key))
    return named, contents


def with_own_contents(
    given: Mapping[str, Any], folder: Path, under: str
) -> tuple[Mapping[str, Any], dict[str, bytes]]:
    """Do the same for the tables that sections name in their own settings."""
    contents: dict[str, bytes] = {}
    edits = {
        key: _named(value_at(given, key), under + ".".join(key), folder, contents, _rows_as_csv)
        for _, key in own_table_keys(given)
    }
    return edited(given, edits) if edits else given, contents


def _named(
    value: Any, key: str, folder: Path, contents: dict[str, bytes], as_csv: Callable[[Any], bytes]
) -> Any:
    entry = dict(value) if isinstance(value, Mapping) else {"file": value}
    table = entry.get("file")
    if isinstance(table, pd.DataFrame | pd.Series):
        entry["file"] = msg("the DataFrame of {key}", key=key)
        contents[entry["file"]] = as_csv(table)
    elif isinstance(table, str | os.PathLike) and (folder / table).is_file():
        entry["file"] = Path(table).as_posix()
        contents[entry["file"]] = (folder / table).read_bytes()
    return entry if isinstance(value, Mapping) else entry["file"]


def _rows_as_csv(table: "pd.DataFrame | pd.Series[Any]") -> bytes:
    return table.to_csv(index=any(table.index.names)).encode()


def _as_csv(table: "pd.DataFrame | pd.Series[Any]", key: str) -> bytes:
    """Write a table as the reader of files takes it, so that one set of rules holds for both."""
    if isinstance(table, pd.Series):
        table = table.to_frame(key if table.name is None else table.name)
    if isinstance(table.columns, pd.MultiIndex):
        cause, fix = msg("its columns have several levels"), msg("Give it one row of headings")
        raise InputError(Problem(f"data.{key}", cause, fix))
    if not (_has_labels(table)):
        table = table.reset_index(names=_label_names(table))
    year, row = (next((c for c in table if str(c).lower() in n), None) for n in (_YEARS, _ROWS))
    if year is not None and row is not None and table.shape[1] == 3:
        if (twice := table[table.duplicated([year, row])]).size:
            cause = msg(
                "{row} {label} has two rows for {year}",
                row=row,
                label=twice[row].iloc[0],
                year=twice[year].iloc[0],
            )
            raise InputError(Problem(f"data.{key}", cause, msg("Keep one, or add them up")))
        (value,) = table.columns.drop([year, row])
        table = table.pivot(index=row, columns=year, values=value).reset_index()
    return table.to_csv(index=False).encode()


def _has_labels(table: pd.DataFrame) -> bool:
    """Tell whether the years or ages are in a column, so that a plain index means nothing."""
    headings, index = [str(name).lower() for name in table.columns], table.index
    if {*headings} & {*_YEARS, *_ROWS, "date"}:
        return index.names == [None] or bool({*index.names} & {*table.columns})
    is_plain = isinstance(index, pd.RangeIndex) and index.start == 0 and index.name is None
    return is_plain and len(headings) > 1 and not headings[0][-4:].isdigit()


def _label_names(table: pd.DataFrame) -> list[Any]:
    index = table.index
    if isinstance(index, pd.MultiIndex) or index.name is not None:
        return list(index.names)
    if isinstance(index, pd.DatetimeIndex):
        return ["date"]
    if not pd.api.types.is_numeric_dtype(index):
        return [""]
    return ["year" if len(index) and index.min() > 1000 else "age"]
