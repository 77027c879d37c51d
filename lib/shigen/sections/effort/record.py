"""The fishery's days beside the assessment of the stock that it fished."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from shigen.assessment import numbers_at_age
from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.arrays import Flags, Floats
from shigen.results.store import ReadOnlyResults
from shigen.sections.effort.inputs import EffortInputs
from shigen.sections.effort.model.days import Calendar, Days
from shigen.sections.effort.model.population import Population
from shigen.stock.roles import catch_equation
from shigen.stock.stock import Stock, required


@dataclass(frozen=True, eq=False)
class Record:
    """What happened.

    Attributes
    ----------
    daily
        The days that the models are fitted to, with each one's year and assessed biomass.
    yearly
        The totals of the years to simulate, and the biomass of the year after. `replayed_biomass_t`
        is what the simulation's stock gives under the observed catches.
    """

    inputs: EffortInputs
    at_age: pd.DataFrame

    @cached_property
    def daily(self) -> pd.DataFrame:
        days = self.inputs.days.drop(columns="row").reset_index()
        return days.assign(biomass_t=days["year"].map(self._assessed["biomass_t"]))

    @cached_property
    def yearly(self) -> pd.DataFrame:
        years = self.inputs.years
        table = self._totals.reindex([*years, years[-1] + 1])
        table["biomass_t"] = self._assessed["biomass_t"]
        table["replayed_biomass_t"] = self.population.replay(self._totals["catch_t"].to_numpy())
        return table.rename_axis("year").reset_index()

    @cached_property
    def days(self) -> Days:
        daily = self.daily
        calendar = Calendar(
            year=daily["year"].to_numpy(),
            month=daily["date"].dt.month.to_numpy(),
            trigger=daily["trigger_t"].to_numpy(),
            licensed=daily["licensed"].to_numpy(),
            other_biomass=daily["other_biomass_t"].to_numpy(),
        )
        columns = (daily[name].to_numpy() for name in ("biomass_t", "closed", "fleets", "catch_t"))
        return Days(calendar, *columns)

    @property
    def simulated_calendar(self) -> Calendar:
        chosen: Flags = np.isin(self.days.calendar.year, self.inputs.years)
        return self.days.calendar.within(chosen)

    @cached_property
    def population(self) -> Population:
        stock, years = self.inputs.stock, self.inputs.years
        # Without an assessed final year, its weights and oldest age are those of the year before.
        onward = [*years, min(years[-1] + 1, self.inputs.assessed_years[-1])]
        numbers = self._table("numbers", onward)
        recruits = numbers[:, 0].copy()
        recruits[-1] = self.inputs.settings.final_recruits or recruits[-1]
        f = self._table("f", years)
        peak = f.max(axis=1)
        shapes = np.where(peak[:, None] > 0, f, f.sum(axis=0))
        return Population(
            start=numbers[0],
            recruits=recruits,
            weight=self._table("weight", onward) * stock.units.to_tonnes,
            catch_weight=self._table("catch_weight", years) * stock.units.to_tonnes,
            natural_mortality=self._table("natural_mortality", years),
            selectivity=shapes / shapes.max(axis=1, keepdims=True),
            other_f=peak * (1 - self._totals["catch_share"].fillna(1).clip(upper=1).to_numpy()),
            oldest=self.at_age.groupby("year")["age"].max()[onward].to_numpy() - stock.ages[0],
            plus_group=stock.settings.plus_group,
            baranov=catch_equation(stock) == "baranov",
            catch_timing=stock.settings.catch_timing,
        )

    @cached_property
    def _assessed(self) -> pd.DataFrame:
        return self.at_age.groupby("year")[["biomass_t", "catch_t"]].sum()

    @cached_property
    def _totals(self) -> pd.DataFrame:
        days = self.daily[self.daily["year"].isin(self.inputs.years)]
        fished = days["catch_t"] > 0
        counted = {"catch_t": days["catch_t"], "effort": days["fleets"] * fished}
        counted |= {"fishing_days": fished, "closed_days": days["closed"]}
        totals = pd.DataFrame(counted).groupby(days["year"]).sum()
        totals["assessed_catch_t"] = self._assessed["catch_t"]
        return totals.assign(catch_share=totals["catch_t"] / totals["assessed_catch_t"])

    def _table(self, column: str, years: list[int]) -> Floats:
        table = self.at_age.pivot(index="year", columns="age", values=column)
        return table.loc[years].fillna(0).to_numpy(np.float64)


def read_record(stock: Stock, results: ReadOnlyResults) -> Record:
    """Join the daily table to the assessment's numbers and F, fitted or given."""
    record = Record(EffortInputs(stock), required(numbers_at_age(stock, results), "vpa"))
    simulated = record.at_age[record.at_age["year"].isin(record.inputs.years)]
    if not (record.daily["biomass_t"] > 0).all() or not (simulated["f"] > 0).any():
        cause = msg("the assessment has no biomass, or no fishing, in the years of the daily table")
        raise InputError(
            Problem("effort", cause, msg("Check that both are of the same stock and years"))
        )
    return record
