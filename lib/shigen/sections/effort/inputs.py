"""The days and years that a stock's evaluation of closures works on."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import pandas as pd

from shigen.sections.effort.settings import EffortSettings
from shigen.stock.roles import assessed_years
from shigen.stock.spans import by_year
from shigen.stock.stock import Stock, required

_KEY = "data.daily_catch"


@dataclass(frozen=True)
class EffortInputs:
    """Reads the `effort` settings against the daily table, the same way to check and to fit."""

    stock: Stock

    @property
    def settings(self) -> EffortSettings:
        return required(self.stock.settings.effort, "effort")

    @property
    def file(self) -> str:
        return str(required(self.stock.settings.data.daily_catch, _KEY))

    @cached_property
    def assessed_years(self) -> list[int]:
        return assessed_years(self.stock)

    @cached_property
    def table(self) -> pd.DataFrame:
        """The whole table, with each day's fishing year."""
        table = required(self.stock.data.daily_catch, _KEY)
        dates = pd.DatetimeIndex(table.index)
        early = dates.month < self.stock.settings.fishing_year_starts
        return table.assign(year=dates.year.to_numpy("int64") - early)

    @cached_property
    def days(self) -> pd.DataFrame:
        """The days that models are fitted to: those whose year has an assessed biomass."""
        days = self.table[self.table["year"].isin(self.assessed_years)]
        most_out = days.groupby("year")["fleets"].transform("max").clip(lower=1)
        licensed = days["year"].map(by_year(self.settings.licensed_fleets)).fillna(most_out)
        other = days["year"].map(by_year(self.settings.other_biomass_t))
        return days.assign(licensed=licensed.astype("int64"), other_biomass_t=other.astype(float))

    @cached_property
    def whole_years(self) -> list[int]:
        """The years that have every day in the table, and an assessed catch."""
        month, counts = self.stock.settings.fishing_year_starts, self.days["year"].value_counts()

        def length(year: int) -> int:
            return (date(year + 1, month, 1) - date(year, month, 1)).days

        return [year for year in self.stock.data.catch_years if counts.get(year) == length(year)]

    @cached_property
    def years(self) -> list[int]:
        """The years to simulate."""
        chosen = self.settings.years
        return list(chosen.resolve(self.whole_years[-1])) if chosen else self.whole_years
