"""The catches, indices and biology that a stock's delay-difference models work on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from shigen.numerics.arrays import Floats
from shigen.sections.delay_difference.settings import DelayDifferenceSettings
from shigen.stock.data import BIOLOGY
from shigen.stock.series import index_label, index_series
from shigen.stock.stock import Stock, required

_AT_AGE = ("catch_at_age", "numbers_at_age", "f_at_age", "frasyr_results")


@dataclass(frozen=True)
class DelayDifferenceInputs:
    """Reads the settings against the tables, the same way for checking and for fitting."""

    stock: Stock

    @property
    def settings(self) -> DelayDifferenceSettings:
        return required(self.stock.settings.delay_difference, "delay_difference")

    @cached_property
    def monthly_catch(self) -> pd.DataFrame:
        """Years down, and months across in the order of the stock's year. Empty without a file."""
        months = sorted(range(1, 13), key=self.position)
        if (table := self.stock.data.monthly_catch) is None:
            return pd.DataFrame(columns=months, dtype="float64")
        return table[months]

    @cached_property
    def all_catches(self) -> "pd.Series[float]":
        """Tonnes by year: from catch at age, else the history, else the months."""
        data = self.stock.data
        if data.catch_at_age is not None:
            return required(data.catch_t(self.stock.units), "data.weight")
        if data.history is not None and "catch_t" in data.history:
            return data.history["catch_t"].dropna()
        return self.monthly_catch.sum(axis="columns")

    @cached_property
    def years(self) -> list[int]:
        first, last = map(int, self.all_catches.index[[0, -1]])
        chosen = self.settings.years
        return list(chosen.resolve(last) if chosen else range(first, last + 1))

    @property
    def monthly_years(self) -> list[int]:
        return [year for year in self.years if year in self.monthly_catch.index]

    @property
    def has_index_in_history(self) -> bool:
        indices = self.stock.data.indices
        return indices is None or not set(self.settings.indices) <= set(indices.index)

    def index_values(self, name: str) -> "pd.Series[float]":
        """Return an index in each of `years`; NaN where it has no value in use."""
        values = index_series(self.stock, name, f"delay_difference.indices.{name}")
        values = values.reindex(self.years)
        chosen = self.settings.indices[name].years
        return values.where(values.index.isin(chosen.resolve(self.years[-1]))) if chosen else values

    def index_label(self, name: str) -> str:
        return index_label(self.stock, name, self.settings.indices[name].label) or name

    def index_ages(self, name: str) -> tuple[int, ...]:
        ages = self.settings.indices[name].ages
        return ages.resolve(self.stock.ages[-1]) if ages else self.stock.ages

    def index_shares(self, name: str) -> Floats:
        """Return the share of each age that an index counts."""
        counted = np.isin(self.stock.ages, self.index_ages(name)).astype(np.float64)
        return counted * self.maturity if self.settings.indices[name].of == "ssb" else counted

    def index_steps(self, name: str) -> tuple[int, ...]:
        """Return an index's months, counted from the start of its year."""
        if (months := self.settings.indices[name].months) is None:
            return tuple(range(12))
        first = self.position(months[0])
        return tuple(range(first, first + (months[1] - months[0]) % 12 + 1))

    def position(self, month: int) -> int:
        return (month - self.stock.settings.fishing_year_starts) % 12

    @cached_property
    def maturity(self) -> Floats:
        if self.settings.maturity is not None:
            return np.array(self.settings.maturity, dtype=np.float64)
        return self._mean("maturity")

    @cached_property
    def natural_mortality(self) -> Floats:
        """By age, which the rules require to be all alike."""
        if self.settings.natural_mortality is not None:
            return np.full(len(self.stock.ages), self.settings.natural_mortality)
        return self._mean("natural_mortality")

    def _mean(self, key: str) -> Floats:
        values = required(getattr(self.stock.data, key), f"data.{key}")
        means: Floats = values.mean(self.years)
        return np.asarray(
            pd.Series(means).ffill().to_numpy(np.float64, copy=True), dtype=np.float64
        )


def unread_tables(stock: Stock) -> set[str]:
    """Return the stock's tables that no fit depends on."""
    read = {*_AT_AGE, *BIOLOGY, "indices", "monthly_catch"}
    if stock.data.catch_at_age is None or DelayDifferenceInputs(stock).has_index_in_history:
        read.add("history")
    return set(stock.settings.data.sources) - read
