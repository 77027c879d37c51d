"""What the ABC rests on: whose fish it takes, and what it would be if there were fewer."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shigen.numerics.forecast.operating_model import OperatingModel
from shigen.numerics.forecast.policies import Policy
from shigen.numerics.forecast.simulation import simulate
from shigen.numerics.forecast.summaries import project
from shigen.sections.current.timeline import given_start
from shigen.sections.projection.plans import Plan
from shigen.stock.spans import by_year

RECENT_RECRUITMENTS = 5


@dataclass(frozen=True)
class Assumed:
    """Numbers of fish that were typed in, and the share of the ABC that their cohorts make up.

    `recruits` is None for a whole stock's starting numbers.
    """

    year: int
    share: float
    recruits: float | None


@dataclass(frozen=True, eq=False)
class Basis:
    """One plan up to the year of its ABC."""

    plan: Plan

    @cached_property
    def _policies(self) -> list[Policy]:
        return self.plan.to_the_abc.under_rule(self.plan.settings.beta)

    @cached_property
    def abc(self) -> float:
        """In tonnes, as are the other ABCs here."""
        return self._abc(self.plan.world)

    def _abc(self, operating_model: OperatingModel) -> float:
        return float(project(operating_model, self._policies).catch[-1].mean())

    def with_survivors(self, multiple: float) -> float:
        """Return the ABC if the estimated cohorts leave this multiple of their survivors."""
        operating_model, given = (
            self.plan.world,
            [self._born(0, 0) - year for year in self._typed_recruits],
        )
        estimated = ~np.isin(np.arange(operating_model.start.numbers.size), given)
        numbers = operating_model.start.numbers * np.where(estimated, multiple, 1)
        return self._abc(
            replace(operating_model, start=replace(operating_model.start, numbers=numbers))
        )

    @cached_property
    def with_recent_recruitment(self) -> float | None:
        """The ABC if recruitment stays as far from the curve as it was in the last five years."""
        conditions, operating_model = self.plan.conditions, self.plan.world
        own = conditions.residuals[conditions.residuals["model"] == self.plan.assumptions.model]
        recent = own[~own["year"].isin(self._typed_recruits)].sort_values("year")
        recent = recent.tail(RECENT_RECRUITMENTS)
        if recent["residual"].isna().all():
            return None
        factors = operating_model.recruitment.factors[: len(self._policies)]
        factors = factors * np.exp(recent["residual"]).mean() / factors.mean(axis=1, keepdims=True)
        return self._abc(
            replace(
                operating_model, recruitment=replace(operating_model.recruitment, factors=factors)
            )
        )

    @cached_property
    def assumed(self) -> list[Assumed]:
        """The typed numbers that the ABC takes fish from."""
        shares, first = self._shares, self.plan.conditions.start_year
        found = [Assumed(y, shares.get(y, 0), n) for y, n in sorted(self._typed_recruits.items())]
        if given_start(self.plan.conditions.stock):
            others = shares.keys() - self._typed_recruits.keys() - self._simulated_years
            found.insert(0, Assumed(first, sum(shares[year] for year in others), None))
        return [one for one in found if one.share > 0]

    @property
    def simulated_share(self) -> float:
        """The share of the ABC whose recruitment is drawn from the curve."""
        return sum(self._shares.get(year, 0) for year in self._simulated_years)

    @property
    def _simulated_years(self) -> set[int]:
        years = self.plan.years[int(self.plan.world.start.has_recruits) :]
        return set(years) - self._typed_recruits.keys()

    @cached_property
    def _typed_recruits(self) -> dict[int, float]:
        conditions, typed = self.plan.conditions, {}
        for year, rows in conditions.at_age.items():
            if "recruits_given" in rows and rows["recruits_given"].iloc[0]:
                typed[year] = float(rows["numbers"].iloc[0])
        future = by_year(self.plan.settings.recruits)
        return typed | {year: float(np.mean(values)) for year, values in future.items()}

    def _born(self, step: int, row: int) -> int:
        return self.plan.conditions.start_year + step - row

    @cached_property
    def _shares(self) -> dict[int, float]:
        """The share of the ABC by year of recruitment. The first plus group is one cohort."""
        operating_model = self.plan.world
        pool = {
            self._born(0, operating_model.start.numbers.size - 1): 1.0
        }  # the oldest age, by cohort
        *earlier, last = simulate(operating_model, self._policies)
        for step, year in enumerate(earlier):
            biology = year.season.biology
            z = year.f_at_age + biology.natural_mortality[:, None]
            left = (year.season.numbers * np.exp(-z)).mean(axis=1)
            total = left[-1] + left[-2:][0]
            stays = left[-1] / total if biology.plus_group and total else 0.0
            pool = {born: share * stays for born, share in pool.items()}
            pool[self._born(step + 1, len(left) - 1)] = 1 - stays
        *younger, oldest = (last.catch_numbers * last.season.catch_weight).mean(axis=1)
        catch = {self._born(len(earlier), row): tonnes for row, tonnes in enumerate(younger)}
        catch |= {born: share * oldest for born, share in pool.items()}
        return {born: float(t / self.abc) for born, t in catch.items()} if self.abc else {}
