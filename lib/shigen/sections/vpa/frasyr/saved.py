"""The arguments and tables of a saved result, read as frasyr reads them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock import limits
from shigen.stock.r_files.values import RValue
from shigen.stock.settings.base import half_width
from shigen.stock.settings_text import inline
from shigen.stock.tables.labels import heads, is_note, is_total

# frasyr's tables, by shigen's key; and shigen's columns, by frasyr's table.
BIOLOGY = {
    "weight": "waa",
    "catch_weight": "waa.catch",
    "maturity": "maa",
    "natural_mortality": "M",
}
STOCKING = {
    "release.dat": "survivors",
    "release.alive": "survivors",
    "release.all": "released",
    "release.ratealive": "survival",
}
_SAVE_AGAIN = msg("Give the result as `vpa` returned it, or give its tables as CSV files")


@dataclass(frozen=True)
class Saved:
    """A result of `vpa`. It remembers the arguments that were read, so as to name the others."""

    result: RValue
    dat: RValue
    read: set[str] = field(default_factory=set)
    lacking: dict[str, str] = field(default_factory=dict)

    def argument(self, name: str) -> RValue:
        self.read.add(name)
        return self.result["input"][name]

    def texts(self, name: str) -> list[str]:
        with refusing(name):
            return self.argument(name).texts()

    def numbers(self, name: str) -> list[Any]:
        """Return an argument's values, with None for NA."""
        with refusing(name):
            values = self.argument(name).plain()
            if any(x is not None and not (isinstance(x, float) and abs(x) < 1e15) for x in values):
                raise ValueError(msg("it is not a number"))
        return values

    def number(self, name: str, default: Any = None) -> Any:
        return next((x for x in self.numbers(name)[:1] if x is not None), default)

    def is_on(self, name: str, default: bool = False) -> bool:
        return bool(self.number(name, default))

    def choice(self, name: str, offered: dict[str, str]) -> str:
        """Return shigen's word for the argument's. The first that is offered is the default."""
        default = next(iter(offered))
        if (word := (self.texts(name) or [default])[0]) not in offered:
            self.lacks(name)
        return offered.get(word, offered[default])

    def lacks(self, name: str, value: str = "") -> None:
        """Note an option that cannot be carried over."""
        given = self.argument(name)
        if not value and given.kind in ("number", "text") and len(given.values) <= 12:
            value = ", ".join(given.texts())
        shown = f"{name} = {value}" if value else name
        self.lacking[name] = "".join(filter(str.isprintable, shown))

    def years_of(self, name: str, among: list[int]) -> list[int]:
        """frasyr drops the years that the data lack."""
        named = set(self.texts(name))
        return [year for year in among if str(year) in named]

    @cached_property
    def _catch(self) -> pd.DataFrame:
        with refusing("caa"):
            table = self.dat["caa"].table()
            years, ages = _counted(table.columns), _counted(table.index)
            if not 1800 <= years[0] <= 2500 - len(years) or ages[-1] > limits.OLDEST_AGE:
                raise ValueError(msg("its rows are not named by ages, and its columns by years"))
        return table.set_axis(ages).set_axis(years, axis="columns")

    @property
    def ages(self) -> list[int]:
        return list(map(int, self._catch.index))

    @cached_property
    def catch_years(self) -> list[int]:
        last = self.number("last.year", np.inf)
        years = [year for year in map(int, self._catch.columns) if year <= last]
        if not (years := years[: len(years) - self.is_on("last.catch.zero")]):
            raise InputError(Problem("caa", msg("it has no year of catches"), _SAVE_AGAIN))
        return years

    @cached_property
    def years(self) -> list[int]:
        """The years of catches, and the next if the result goes on to it."""
        first, last = self.catch_years[0], self.catch_years[-1]
        with refusing("naa"):
            width = self.result["naa"].table().shape[1] if self.result["naa"] else 0
        return list(range(first, last + 1 + (width > len(self.catch_years))))

    @property
    def catch(self) -> pd.DataFrame:
        return self._catch[self.catch_years]

    @property
    def last_ages(self) -> list[int]:
        return list(map(int, self.catch.iloc[:, -1].dropna().index))

    def at_age(self, value: RValue, name: str) -> pd.DataFrame:
        """Return a table by position: frasyr overwrites its labels with those of the catch."""
        with refusing(name):
            table = value.table()
            rows = len(self.ages)
            if len(table) != rows and table.size != 1:
                raise ValueError(msg("it has {n} rows for {ages} ages", n=len(table), ages=rows))
        if table.shape[1] == 1:
            cells = np.broadcast_to(table.to_numpy(), (rows, len(self.years)))
            return pd.DataFrame(cells, self.ages, self.years)
        return self._by_year(table).set_axis(self.ages)

    @cached_property
    def indices(self) -> pd.DataFrame:
        """All of the indices, used or not."""
        if not self.dat["index"]:
            return pd.DataFrame()
        with refusing("index"):
            table = self.dat["index"].table()
            table = table.T if table.shape[1] == 1 else table
            if len(table) > limits.SERIES:
                raise ValueError(msg("it passes the limit of {most} indices", most=limits.SERIES))
        names: list[str] = []
        for row, name in enumerate(map(_usable, table.index), 1):
            while name in names:
                name = f"{name}_{row}"
            names.append(name)
        return self._by_year(table).set_axis(names)

    def _by_year(self, table: pd.DataFrame) -> pd.DataFrame:
        table = table.iloc[:, : len(self.years)]
        return table.set_axis(self.years[: table.shape[1]], axis="columns")


@contextmanager
def refusing(name: str) -> Iterator[None]:
    """Blame this field of the result for a ValueError."""
    try:
        yield
    except ValueError as error:
        raise InputError(Problem(name, str(error), _SAVE_AGAIN)) from None


def _counted(labels: pd.Index) -> list[int]:
    """Read labels such as X1990 and 6+."""
    found = [re.fullmatch(r"\D*(\d{1,4})\D*", half_width(label)) for label in labels]
    values = [int(match[1]) for match in found if match]
    if not all(found) or values != list(range(values[0], values[0] + len(values))):
        raise ValueError(msg("its ages or its years do not go up by one"))
    return values


def _usable(name: str) -> str:
    """Return a name that is the same in stock.yaml and a spreadsheet, and is no formula there."""
    name = re.sub(r"[^\w.]+", "_", half_width(name)).strip("_.")[:60]
    is_plain = (name[:1].isalpha() and inline(name) == name) or re.fullmatch(r"[1-9][0-9]?", name)
    is_series = not (name == "NA" or is_total(name) or is_note(name) or heads(name, "year"))
    return name if is_plain and is_series else f"index_{name}"
