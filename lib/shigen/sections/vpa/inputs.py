"""The years, ages and index values that a stock's cohort analysis works on."""

from shigen.age_structured.inputs import Inputs
from shigen.sections.vpa.settings import VpaSettings
from shigen.stock.stock import required


class VpaInputs(Inputs):
    section = "vpa"

    @property
    def settings(self) -> VpaSettings:
        return required(self.stock.settings.vpa, "vpa")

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
