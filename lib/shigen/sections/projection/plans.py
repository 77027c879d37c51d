"""A model's future, and the policy of each of its years."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.numerics.forecast.carry_over import CarryOver
from shigen.numerics.forecast.operating_model import OperatingModel
from shigen.numerics.forecast.policies import (
    ChangeLimit,
    ConstantF,
    ControlRule,
    GivenCatch,
    Policy,
)
from shigen.results.store import ReadOnlyResults
from shigen.sections.current.assumptions import Assumptions
from shigen.sections.current.biology import with_values
from shigen.sections.current.conditions import Conditions
from shigen.sections.current.timeline import Timeline, timeline
from shigen.sections.projection.settings import ProjectionSettings
from shigen.stock.spans import by_year
from shigen.stock.stock import required

BETA_GRID = tuple(tenths / 10 for tenths in range(11))


@dataclass(frozen=True, eq=False)
class Plan:
    """One recruitment model's projection, ready to run under any beta.

    Attributes
    ----------
    world
        The simulated stock and its random numbers, which every scenario shares.
    levels
        The `target`, `limit` and `ban` in tonnes.
    f_msy_to_current
        Fmsy as a multiple of current F, through %SPR.
    """

    assumptions: Assumptions
    settings: ProjectionSettings
    timeline: Timeline
    world: OperatingModel
    levels: dict[str, float]
    f_msy: Floats
    f_msy_to_current: float

    @property
    def conditions(self) -> Conditions:
        """What the projection starts from."""
        return self.assumptions.conditions

    @property
    def years(self) -> range:
        """The calendar years of `world`. An estimated year may come before the projected ones."""
        return range(self.conditions.start_year, self.timeline.until + 1)

    @property
    def betas(self) -> list[float]:
        """0.0 to 1.0, with the stock's own beta among them."""
        return sorted({*BETA_GRID, self.settings.beta})

    @property
    def rates(self) -> dict[int, float]:
        """The rate of carry-over of each year that has one."""
        return by_year(self.settings.carry_over.rate) if self.settings.carry_over else {}

    @property
    def without_carry_over(self) -> "Plan":
        """The same future, if every year takes its own ABC."""
        return replace(self, settings=self.settings.model_copy(update={"carry_over": None}))

    @property
    def to_the_abc(self) -> "Plan":
        """The years up to the ABC, which is the rule's catch before any of it is carried over."""
        years = replace(self.timeline, until=self.timeline.rule_from)
        return replace(self.without_carry_over, timeline=years)

    def rule(self, beta: float) -> ControlRule:
        """Return the harvest control rule."""
        return ControlRule(self.f_msy, beta, self.levels["limit"], self.levels["ban"])

    def under_rule(self, beta: float) -> list[Policy]:
        """Return each year's policy: current F, and then the rule."""
        betas, catches = by_year(self.settings.beta_by_year), by_year(self.settings.catch_t)
        rates = self.rates
        policies = self.under_current_f()[: self.years.index(self.timeline.rule_from)]
        for year in self.years[len(policies) :]:
            policy = (
                GivenCatch(self.f_msy, catches[year])
                if year in catches
                else self._limited(self.rule(betas.get(year, beta)), year)
            )
            policies.append(self._carrying(policy, rates[year]) if year in rates else policy)
        return policies

    def under_current_f(self) -> list[Policy]:
        """Return each year's policy if current F goes on. Given catches still hold."""
        f, catches = self.conditions.current_f, by_year(self.settings.catch_t)
        policies: list[Policy] = [
            GivenCatch(f, catches[year]) if year in catches else ConstantF(f) for year in self.years
        ]
        if self.conditions.start_f is not None:
            policies[0] = ConstantF(self.conditions.start_f)
        return policies

    def _carrying(self, policy: Policy, rate: float) -> Policy:
        own = required(self.settings.carry_over, "projection.carry_over")
        of_abc = own.rate_of == "abc"
        return CarryOver(policy, self.f_msy, rate, self.levels["limit"], of_abc, own.compound)

    def _limited(self, rule: ControlRule, year: int) -> Policy:
        limits = self.settings.catch_change
        if limits is None or (limits.years and year not in limits.years.values):
            return rule
        closes_at = rule.ban if limits.below_ban == "close" else -np.inf
        return ChangeLimit(rule, limits.lower or 0.0, limits.upper, closes_at)


def make_plans(conditions: Conditions, results: ReadOnlyResults) -> dict[str, Plan]:
    """Return a plan for each model that has reference points, the adopted one first."""
    stock = conditions.stock
    settings = required(stock.settings.projection, "projection")
    variation = settings.over(required(stock.settings.reference_points, "reference_points"))
    points, f_msy = (results.read(f"reference_points/{name}") for name in ("points", "f_msy"))
    plans = {}
    for model, rows in points[points["usable"]].groupby("model", sort=False):
        own, assumptions = (
            rows.set_index("point"),
            Assumptions(conditions, str(model), variation, "projection"),
        )
        plans[str(model)] = Plan(
            assumptions=assumptions,
            settings=settings,
            timeline=timeline(stock),
            world=_operating_model(assumptions, settings),
            levels={point: float(own["ssb_t"][point]) for point in ("target", "limit", "ban")},
            f_msy=f_msy.loc[f_msy["model"] == model, "f"].to_numpy(np.float64),
            f_msy_to_current=float(own["f_multiplier"]["target"]),
        )
    return plans


def biology_by_year(plan: Plan) -> pd.DataFrame:
    """Return the biology of every projected year and age, with weights in the stock's unit."""
    tonnes = plan.conditions.stock.units.to_tonnes
    return pd.DataFrame(
        {
            "year": year,
            "age": age,
            "weight": own.weight[i] / tonnes,
            "catch_weight": own.catch_weight[i] / tonnes,
            "maturity": own.maturity[i],
            "natural_mortality": own.natural_mortality[i],
        }
        for year, own in zip(plan.years, plan.world.biology, strict=True)
        for i, age in enumerate(own.ages)
        if year >= plan.timeline.first
    )


def _operating_model(assumptions: Assumptions, settings: ProjectionSettings) -> OperatingModel:
    conditions = assumptions.conditions
    stock, first = conditions.stock, conditions.start_year
    biology = [conditions.start_biology, *[conditions.biology] * (timeline(stock).until - first)]
    for year, values in by_year(settings.biology).items():
        biology[year - first] = with_values(stock, biology[year - first], values)
    recruits = by_year(settings.recruits)
    if min(recruits, default=first) < first:
        cause = msg(
            "{recruits} is before the projection starts, in {first}",
            recruits=min(recruits),
            first=first,
        )
        raise InputError(Problem("projection.recruits", cause, msg("Remove that year")))
    given = {
        year - first: np.resize(values, settings.replicates) for year, values in recruits.items()
    }
    return replace(assumptions.operating_model(biology, settings.replicates), given_recruits=given)
