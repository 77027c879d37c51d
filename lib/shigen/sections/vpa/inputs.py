"""The years, ages and index values that a stock's cohort analysis works on."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from shigen.sections.vpa.settings import VpaSettings
from shigen.stock.roles import assessed_years
from shigen.stock.series import index_label, is_made, made_index
from shigen.stock.stock import Stock, required


@dataclass(frozen=True)
class VpaInputs:
    """Reads the `vpa` settings against the tables, the same way for checking and for fitting."""

    stock: Stock

    @property
    def settings(self) -> VpaSettings:
        return required(self.stock.settings.vpa, "vpa")

    @property
    def imported(self) -> bool:
        """Whether numbers and F were estimated elsewhere."""
        return self.stock.data.numbers_at_age is not None

    @cached_property
    def catch_years(self) -> list[int]:
        return list(self.stock.data.catch_years)

    @property
    def last_year(self) -> int:
        return self.catch_years[-1]

    @property
    def has_extra_year(self) -> bool:
        return len(self.years) > len(self.catch_years)

    @cached_property
    def years(self) -> list[int]:
        return assessed_years(self.stock)

    @cached_property
    def oldest(self) -> dict[int, int]:
        """Each year's oldest age. An extra year keeps that of the year before."""
        table = required(self.stock.data.at_age, "data.catch_at_age")
        oldest = table[self.catch_years].notna().iloc[::-1].idxmax()
        return {year: int(oldest[min(year, self.last_year)]) for year in self.years}

    @property
    def reference_years(self) -> tuple[int, ...]:
        return self.settings.reference_years.resolve(self.last_year - 1)

    @property
    def own_years(self) -> dict[int, tuple[int, ...]]:
        """The years of each age that `mean_f` names, youngest first."""
        named = sorted(self.settings.mean_f.items())
        return {age: years.resolve(self.last_year - 1) for age, years in named}

    @property
    def given_ages(self) -> set[int]:
        """The last year's ages whose cohort has a given recruitment."""
        return {self.stock.ages[0] + self.last_year - y for y in self.settings.given_recruits}

    @property
    def assumed_cohorts(self) -> list[int]:
        """The years whose recruitment is given: no catch can tell that of an extra year."""
        return [*self.settings.given_recruits, *self.years[len(self.catch_years) :]]

    def index_label(self, name: str) -> str:
        label = index_label(self.stock, name, self.settings.indices[name].label)
        return label or ("指標値" * name.isdigit() + name)

    def index_ages(self, name: str) -> tuple[int, ...]:
        ages = self.settings.indices[name].ages
        return ages.resolve(self.stock.ages[-1]) if ages else self.stock.ages

    def index_values(self, name: str) -> "pd.Series[float]":
        """Return, by year, the values of an index that are in use."""
        if is_made(self.stock, name, "vpa"):
            values = made_index(self.stock, name, f"vpa.indices.{name}")
        else:
            values = required(self.stock.data.indices, "data.indices").T[name].dropna()
        years = self.settings.indices[name].years
        return values[values.index.isin(years.resolve(self.years[-1]))] if years else values

    def index_ended(self, name: str) -> bool:
        """Tell whether an index has stopped. Unless that is set, it lacks the last two catches."""
        end, ended = self.index_values(name).index.max(), self.settings.indices[name].ended
        return bool(end < self.years[-1] and (end < self.last_year - 1 if ended is None else ended))

    def index_lag(self, name: str) -> int:
        """Return the years by which an index that goes on is behind the analysis."""
        end = self.index_values(name).index.max()
        return 0 if self.index_ended(name) else max(self.years[-1] - int(end), 0)
