"""Rows of the section's saved tables, as sources of facts."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from shigen.results.facts import Fact, Kind, Origin


@dataclass(frozen=True)
class Row:
    values: "pd.Series[Any]"
    origin: Origin

    def __getitem__(self, column: str) -> Any:
        return self.values[column]

    def fact(self, column: str, kind: Kind) -> Fact:
        return self.origin(self[column], kind, se=self.values.get(f"{column}_se"))


def matching(table: pd.DataFrame, **keys: object) -> pd.DataFrame:
    chosen = [np.asarray(table[column].array) == value for column, value in keys.items()]
    return table[np.all(chosen, axis=0)]


def row_of(table: pd.DataFrame, name: str, **keys: object) -> Row:
    """Return the row with these keys, from the table that is saved as `name`."""
    return Row(matching(table, **keys).iloc[0], Origin(f"effort/{name}.csv", **keys))
