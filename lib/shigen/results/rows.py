"""Facts made from the rows of saved tables."""

import math
from typing import Any

import numpy as np
import pandas as pd

from shigen.results.facts import Fact, Kind, Origin


class Row:
    """The one row of `source` (a result such as `projection/abc`) that has these keys."""

    def __init__(self, source: str, table: pd.DataFrame, **keys: Any) -> None:
        found = np.ones(len(table), dtype=bool)
        for key, value in keys.items():
            found &= table[key].to_numpy() == value
        # Taken as a Series, a row of numbers would turn its years into floats.
        (values,) = table[found].to_numpy(dtype=object)
        self._values = dict(zip(table.columns, map(_plain, values), strict=True))
        self.origin = Origin(f"{source}.csv", **keys)

    def __getitem__(self, column: str) -> Any:
        return self._values[column]

    def fact(self, column: str, kind: Kind, se: str | None = None) -> Fact:
        """Return a column's fact. If it has no value, a table prints `-`.

        It is marked as a limit of a search if `<column>_at_bound` says so.
        """
        held = self._values.get(f"{column}_at_bound")
        return self.origin(self[column], kind, se=self[se] if se else None, at_bound=held)

    def known(self, column: str, kind: Kind, se: str | None = None) -> Fact | None:
        """Return a column's fact, or None if it has no value, which a template can test."""
        return None if math.isnan(self[column]) else self.fact(column, kind, se)

    def ratio(self, column: str, to: float | None) -> Fact | None:
        """Return a column's value relative to another value, if both are known."""
        value = self[column] / to if to else math.nan
        return None if math.isnan(value) else self.origin(value, "ratio")


def _plain(cell: Any) -> Any:
    return cell.item() if isinstance(cell, np.generic) else None if cell is pd.NA else cell


def column_facts(
    source: str, rows: pd.DataFrame, column: str, kind: Kind, *keys: str
) -> list[Fact]:
    """Return a fact for each row, whose origin names the columns `keys`."""
    return [
        Origin(f"{source}.csv", **{key: row[key] for key in keys})(row[column], kind)
        for row in rows.to_dict("records")
    ]
