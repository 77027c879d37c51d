"""A validated stock folder."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock.data import StockData
from shigen.stock.settings.stock import Settings
from shigen.stock.units import Units, age_label

Value = TypeVar("Value")
Made = Mapping[str, "pd.Series[float]"]


@dataclass(frozen=True, eq=False, repr=False)
class Stock:
    """One stock's settings and inputs.

    Attributes
    ----------
    settings
        stock.yaml, with its defaults filled in.
    data
        The input tables, as pandas objects.
    units
        The stock's units, and those that its documents print.
    written
        stock.yaml as written, which is where a section of your own finds its settings.
    """

    folder: Path
    settings: Settings
    data: StockData
    units: Units
    written: Mapping[str, Any]
    # Files that are in memory, by name: tables that were given in Python, or text on trial.
    contents: Mapping[str, bytes] = field(default_factory=dict, repr=False)
    # The indices that its sections have made so far, by name and year.
    made: Made = field(default_factory=dict, repr=False)
    # The dotted keys that its notebooks were found to read.
    own_keys: Sequence[str] = field(default=(), repr=False)

    def replace(self, **settings: Any) -> "Stock":
        """Return a copy with other settings or tables, validated like stock.yaml.

        Parameters
        ----------
        **settings
            Keys of stock.yaml, as `make_stock` takes them. Mappings merge, and None removes a key.

        Examples
        --------
        >>> import shigen
        >>> stock = shigen.read_stock("data/sim_aji")
        >>> other = stock.replace(data={"natural_mortality": 0.4}, mse=None)
        >>> other.written["data"]["natural_mortality"], other.written["data"]["weight"]
        (0.4, 'waa.csv')
        """
        from shigen.stock.making import replaced

        return replaced(self, settings)

    def __repr__(self) -> str:
        return f"<Stock {self.settings.name}, assessment of {self.settings.assessment_year}>"

    @property
    def id(self) -> str:
        """The folder's name."""
        return self.folder.name

    @property
    def ages(self) -> tuple[int, ...]:
        """Every age, from recruitment up."""
        return self.data.ages

    @property
    def age_labels(self) -> list[str]:
        """0歳, 1歳, … for `ages`."""
        plus = self.settings.plus_group
        return [age_label(age, plus_group=plus and age == self.ages[-1]) for age in self.ages]

    @property
    def last_catch_year(self) -> int | None:
        """The last year with a catch, in the tables at age or else in the history."""
        if self.data.catch_years:
            return self.data.catch_years[-1]
        history = self.data.history
        if history is None or "catch_t" not in history or history["catch_t"].isna().all():
            return None
        return int(history["catch_t"].dropna().index[-1])


def required(value: Value | None, key: str) -> Value:
    """Return a setting or input that the caller cannot do without."""
    if value is None:
        raise InputError(Problem(key, msg("this key is missing"), msg("Add it")))
    return value
