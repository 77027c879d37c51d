"""The years, ages, biology and index values that an age-structured model works on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from shigen.age_structured.settings import TrackingIndex
from shigen.numerics.arrays import Flags, Floats
from shigen.stock.roles import assessed_years
from shigen.stock.series import index_label, index_series
from shigen.stock.spans import runs
from shigen.stock.stock import Stock, required
from shigen.stock.units import age_label

_TRACKED = {"numbers": "資源尾数", "biomass": "資源量", "ssb": "親魚量", "f": "平均漁獲係数"}


@dataclass(frozen=True)
class Inputs:
    """Reads a section's settings against the tables, the same way for checking and for fitting."""

    stock: Stock
    section: ClassVar[str]

    @property
    def settings(self) -> Any:
        return required(getattr(self.stock.settings, self.section), self.section)

    @property
    def indices(self) -> Mapping[str, TrackingIndex]:
        return self.settings.indices

    @property
    def imported(self) -> bool:
        """Whether numbers and F were estimated elsewhere."""
        return self.stock.data.numbers_at_age is not None

    @property
    def smoothed(self) -> bool:
        """Whether the estimates were drawn towards a model of recruitment, as a VPA's are not."""
        return self.stock.data.from_frasam

    @property
    def catch_equation(self) -> str:
        return "baranov" if self.smoothed else self.stock.settings.catch_equation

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
        return assessed_years(self.stock, self.section)

    @cached_property
    def oldest(self) -> dict[int, int]:
        """Each year's oldest age. An extra year keeps that of the year before."""
        table = required(self.stock.data.at_age, "data.catch_at_age")
        oldest = table[self.catch_years].notna().iloc[::-1].idxmax()
        return {year: int(oldest[min(year, self.last_year)]) for year in self.years}

    def index_label(self, name: str) -> str:
        label = index_label(self.stock, name, self.indices[name].label)
        return label or ("指標値" * name.isdigit() + name)

    def index_ages(self, name: str) -> tuple[int, ...]:
        ages = self.indices[name].ages
        return ages.resolve(self.stock.ages[-1]) if ages else self.stock.ages

    def index_values(self, name: str) -> "pd.Series[float]":
        """Return, by year, the values of an index that are in use."""
        values = index_series(self.stock, name, self.index_key(name), ["indices"])
        years = self.indices[name].years
        return values[values.index.isin(years.resolve(self.years[-1]))] if years else values

    def index_ended(self, name: str) -> bool:
        """Tell whether an index has stopped. Unless that is set, it lacks the last two catches."""
        end, ended = self.index_values(name).index.max(), self.indices[name].ended
        return bool(end < self.years[-1] and (end < self.last_year - 1 if ended is None else ended))

    def index_lag(self, name: str) -> int:
        """Return the years by which an index that goes on is behind the analysis."""
        end = self.index_values(name).index.max()
        return 0 if self.index_ended(name) else max(self.years[-1] - int(end), 0)

    def index_key(self, name: str) -> str:
        return f"{self.section}.indices.{name}"

    def catch_shares(self, name: str) -> Floats | None:
        """Return the share of the catch that an index's fleet takes, as [year, age]."""
        if not (shares := self.indices[name].catch_share):
            return None
        table = pd.DataFrame(shares, index=list(self.stock.ages))
        by_year = table.sort_index(axis="columns").reindex(columns=self.years, method="ffill")
        return by_year.bfill(axis="columns").to_numpy(np.float64).T

    def tracks(self, name: str, *notes: str) -> str:
        """Describe the quantity that an index follows, such as 2歳以上の資源量."""
        index, ages = self.indices[name], self.index_ages(name)
        who = "" if ages == self.stock.ages else f"{self.age_range(ages)}の"
        weighted = [
            "選択率で重み付け" * index.selected,
            "対象漁業の漁獲比率を考慮" * bool(index.catch_share),
        ]
        note = "、".join(filter(None, [*weighted, *notes]))
        return who + _TRACKED[index.of] + (f"（{note}）" if note else "")

    def age_range(self, ages: Sequence[int]) -> str:
        """Return 1歳, 0～2歳 or 2歳以上."""

        def run(first: int, last: int) -> str:
            if self.stock.settings.plus_group and last >= self.oldest[self.last_year]:
                return age_label(first, plus_group=True)
            return age_label(first) if first == last else f"{first}～{age_label(last)}"

        return "・".join(run(first, last) for first, last in runs(ages))

    @cached_property
    def present(self) -> Flags:
        """Whether each age exists in each year, as [year, age]."""
        return np.array(self.stock.ages) <= np.array(list(self.oldest.values()))[:, None]

    def year_by_age(self, table: pd.DataFrame) -> Floats:
        """Return a table as [year, age], with 0 where it has no value or the age does not exist."""
        values = (
            table.reindex(index=list(self.stock.ages), columns=self.years).to_numpy(np.float64).T
        )
        return np.ascontiguousarray(np.where(self.present & np.isfinite(values), values, 0.0))

    def biology(self, key: str) -> Floats:
        """Return an input as [year, age]. Catch weights may lack an extra year, and then repeat."""
        values = required(getattr(self.stock.data, key), f"data.{key}")
        table = values.table(y for y in self.years if y in (values.years or self.years))
        return self.year_by_age(table.reindex(columns=self.years).ffill(axis="columns"))
