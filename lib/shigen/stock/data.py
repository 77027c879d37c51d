"""A stock's inputs, once read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.stock.doubts import Reading
from shigen.stock.own_tables import OwnTable
from shigen.stock.spans import describe
from shigen.stock.units import Units

BIOLOGY = ("weight", "catch_weight", "maturity", "natural_mortality")  # each a `ByAge`


@dataclass(frozen=True, eq=False)
class ByAge:
    """A biological input, whether given as a number, a list by age or a table by age and year."""

    key: str
    values: "pd.Series[float] | pd.DataFrame"

    @property
    def years(self) -> tuple[int, ...] | None:
        """The years that it covers, or None if it is the same in every year."""
        return None if isinstance(self.values, pd.Series) else tuple(map(int, self.values.columns))

    def table(self, years: Iterable[int]) -> pd.DataFrame:
        """Return ages down and `years` across. Ages above a year's oldest may be NaN."""
        wanted = list(years)
        if isinstance(self.values, pd.Series):
            return pd.DataFrame(dict.fromkeys(wanted, self.values))
        if missing := set(wanted) - set(self.years or ()):
            cause = msg("the table has no column for {years}", years=describe(missing))
            raise InputError(
                Problem(self.key, cause, msg("Add those years, or use years that it has"))
            )
        return self.values[wanted]

    def mean(self, years: Iterable[int]) -> Floats:
        """Return the mean by age over `years`."""
        if isinstance(self.values, pd.Series):
            return np.array(self.values, dtype=np.float64)
        return self.table(years).mean(axis="columns").to_numpy(np.float64, copy=True)


@dataclass(frozen=True, eq=False)
class StockData:
    """Tables have ages (or index names) down and years across, both sorted; missing is NaN."""

    ages: tuple[int, ...] = ()
    catch_at_age: pd.DataFrame | None = None
    numbers_at_age: pd.DataFrame | None = None
    f_at_age: pd.DataFrame | None = None
    weight: ByAge | None = None
    catch_weight: ByAge | None = None  # the stock's weight, unless given
    maturity: ByAge | None = None
    natural_mortality: ByAge | None = None
    indices: pd.DataFrame | None = None
    history: pd.DataFrame | None = None  # indexed by year
    stocked: "pd.Series[float] | None" = None  # survivors at the first age, by year
    released: "pd.Series[float] | None" = None  # the number released, by year, where known
    monthly_catch: pd.DataFrame | None = None  # tonnes, years down and months 1-12 across
    daily_catch: pd.DataFrame | None = None  # indexed by date
    files: tuple[str, ...] = field(default=())
    readings: Mapping[str, Reading] = field(default_factory=dict, repr=False)  # by key of `data`
    file_current_f: tuple[float, ...] = ()  # that of `frasyr_results`, which nothing uses
    past_assessments: pd.DataFrame | None = None  # a row for each value of an earlier report
    monthly_catch_at_age: pd.DataFrame | None = None  # by (age, year), with months 1-12 across
    blank_catches: tuple[tuple[int, int], ...] = ()  # as (age, year); the table has 0 there
    from_frasam: bool = False  # `frasyr_results` is the file of that state-space model
    own: Mapping[str, OwnTable] = field(default_factory=dict)  # sections' tables, by their keys

    @property
    def files_read(self) -> tuple[str, ...]:
        """`files`, and those of the sections' own tables."""
        own = (table.place.file for table in self.own.values())
        return tuple(dict.fromkeys([*self.files, *own]))

    @property
    def at_age(self) -> pd.DataFrame | None:
        """The table that fixes the stock's ages and years, if it has one."""
        return self.numbers_at_age if self.catch_at_age is None else self.catch_at_age

    def catch_t(self, units: Units) -> "pd.Series[float] | None":
        """Return catch at age × weight by year, in tonnes, if the stock has both."""
        if self.catch_at_age is None or self.catch_weight is None:
            return None
        years = list(self.catch_years)
        return (self.catch_at_age[years] * self.catch_weight.table(years)).sum() * units.to_tonnes

    @cached_property
    def catch_years(self) -> tuple[int, ...]:
        """The years of the tables at age, less a last one that has no catch."""
        table = self.f_at_age if self.catch_at_age is None else self.catch_at_age
        if table is None:
            return ()
        years = tuple(map(int, table.columns))
        return years if (table[years[-1]] > 0).any() else years[:-1]
