"""`project`, and its result."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import pandas as pd

from shigen.analysis import Analysis, Figures, Tables, result_file
from shigen.assessment import is_smoothed
from shigen.results.checks import Check
from shigen.results.store import Results
from shigen.sections.projection import (
    advice_exhibits,
    carried,
    estimation_error,
    fishing_year,
    steps,
)
from shigen.sections.projection.basis import Basis
from shigen.sections.projection.detail import Detail, first_year
from shigen.sections.projection.plans import Plan
from shigen.sections.projection.scores import scores
from shigen.stock.stock import Stock

# The tables by beta, and the column that each shows.
_BY_BETA = {
    "above_target": "p_above_target",
    "above_limit": "p_above_limit",
    "above_ban": "p_above_ban",
    "mean_ssb": "mean_ssb_t",
    "mean_catch": "mean_catch_t",
}


def project(
    source: Stock | Analysis, results: Results | None = None, /, **settings: Any
) -> "Projection":
    """Project the stock under the type-1 harvest control rule, and give the ABC.

    Each year's F is β Fmsy at or above the limit. Below it,

        F = β Fmsy (SB − ban) / (limit − ban),

    down to 0 at the ban level. The ABC is the mean catch in the rule's first year, before
    any `carry_over`.

    Parameters
    ----------
    source
        A stock, or the result of an earlier step, whose work is then not repeated.
    results
        A notebook's saved results, to read the earlier sections from. Without them, the earlier
        sections are worked out in memory.
    **settings
        Keys of `projection`, laid over the stock's own.

    Returns
    -------
    Projection
        `abc_t` is the adopted model's ABC in tonnes, and `abc` has every model's. `by_beta` has
        model, beta, year, mean_ssb_t, mean_catch_t and the chances p_above_target, p_above_limit
        and p_above_ban, from 0 to 1. `trajectories` has means and 90% intervals.

    Examples
    --------
    >>> import shigen
    >>> points = shigen.find_reference_points(shigen.read_stock("data/sim_aji"), replicates=100)
    >>> cautious, bold = (shigen.project(points, beta=b, replicates=100) for b in (0.5, 1.0))
    >>> cautious.abc_t < bold.abc_t
    True
    """
    return Projection.of(source, results, settings)


class Projection(Analysis):
    """A stock's future under the rule and at current F, for each recruitment model."""

    section, main_table = "projection", "abc"

    @cached_property
    def _plans(self) -> Mapping[str, Plan]:
        return steps.make_plans(steps.read_conditions(self.stock, self.results), self.results)

    @property
    def _adopted(self) -> Plan:
        return self._plans[self.stock.settings.recruitment.adopted]

    @cached_property
    def _detail(self) -> Detail:
        return steps.project_in_detail(self._plans)

    @cached_property
    def abc_t(self) -> float:
        """The ABC in tonnes. `all_checks` says whether it is sound."""
        return Basis(self._adopted).abc

    @result_file
    def abc(self) -> pd.DataFrame:
        """Each model's ABC, with its year, beta and Monte Carlo error."""
        if not self.results.brief:
            return steps.abc(self._plans, self.by_beta, self._detail)
        model, year = self._adopted.conditions.adopted, self._adopted.timeline.rule_from
        return pd.DataFrame([{"model": model, "year": year, "abc_t": self.abc_t}])

    @result_file
    def biology(self) -> pd.DataFrame:
        """The biology of every projected year."""
        return steps.biology_by_year(self._adopted)

    @result_file
    def rule_curve(self) -> pd.DataFrame:
        """F and catch against spawning biomass, under the rule."""
        return steps.rule_curve(self._plans, self.results)

    @result_file
    def by_beta(self) -> pd.DataFrame:
        """Means and chances by beta and year."""
        return steps.by_beta(self._plans)

    @result_file
    def current_f(self) -> pd.DataFrame:
        """The same if current F goes on."""
        return steps.under_current_f(self._plans)

    @result_file
    def trajectories(self) -> pd.DataFrame | None:
        """Means, intervals and sample runs, under the rule and at current F."""
        return None if self.results.brief else self._detail.trajectories

    @result_file
    def at_age(self) -> pd.DataFrame:
        """Their means by age."""
        return self._detail.at_age

    @result_file
    def totals(self) -> pd.DataFrame:
        """Those means, summed over ages."""
        return self._detail.totals

    @result_file
    def constraints(self) -> pd.DataFrame:
        """How often a given or limited catch cannot be taken."""
        return self._detail.constraints

    @result_file
    def first_year(self) -> pd.DataFrame:
        """The catch of the ABC's year with its 90% interval, by beta and at current F."""
        return first_year(self._plans)

    @result_file
    def carry_over(self) -> pd.DataFrame | None:
        """What is carried over or borrowed each year, and the future without it."""
        return carried.account(self._plans) if self._adopted.rates else None

    @result_file
    def estimation_error(self) -> pd.DataFrame | None:
        """The adopted model's chances and intervals, starting from draws of the estimates."""
        wanted = self._adopted.settings.estimation_error and not self.results.brief
        return estimation_error.outlook(self._adopted, self.results) if wanted else None

    @result_file
    def scores(self) -> pd.DataFrame:
        """The mean catch, its variation and the risks in the years to the goal."""
        return scores(self._plans)

    @result_file
    def fishing_year_shares(self) -> pd.DataFrame | None:
        """The share of each age's catch that is taken from the fishing year's start to December."""
        return fishing_year.shares(self.stock) if self._adopted.settings.fishing_year else None

    @result_file
    def fishing_year(self) -> pd.DataFrame | None:
        """Past catches and the adopted model's under the rule, by calendar and by fishing year."""
        if self.fishing_year_shares is None:
            return None
        rows = self.at_age[self.at_age["model"] == self._adopted.conditions.adopted]
        return fishing_year.catches(self.stock, self.results, rows[rows["scenario"] == "rule"])

    def _facts(self) -> Mapping[str, Any]:
        return steps.section_facts(self._plans, self.results)

    def _checks(self) -> list[Check]:
        return steps.section_checks(self._plans, self.results)

    def _figures(self) -> Figures:
        from shigen.sections.projection import figures
        from shigen.sections.reference_points.figures import yield_curve

        units, paths, history = (
            self.stock.units,
            self.trajectories,
            self._adopted.conditions.history,
        )
        points = self.results.read_facts("reference_points")
        equilibria = self.results.read("reference_points/equilibria")
        kobe = self.results.read("reference_points/kobe")
        yield "annual_future", partial(figures.annual_future, paths, history, kobe, points, units)
        brief = (paths, history, points, points["adopted"], units, ("ssb_t", "catch_t"))
        yield "outlook", partial(figures.trajectories, *brief)  # wide enough for a slide
        for name, plan in self._plans.items():
            yield (
                f"future_{name}",
                partial(figures.trajectories, paths, history, points, name, units),
            )
            yield (
                f"yield_curve_{name}",
                partial(yield_curve, equilibria, history, points, name, units, paths),
            )
            rule = (self.rule_curve, points, name, plan.settings.beta, units)
            yield f"rule_{name}", partial(figures.control_rule, *rule)
        if self.fishing_year is not None and not self.fishing_year["projected"].all():
            drawn = (self.fishing_year, units)
            yield "fishing_year_catch", partial(advice_exhibits.fishing_year_figure, *drawn)

    def _tables(self) -> Tables:
        from shigen.sections.projection import tables

        facts, units, outlook = self.facts, self.stock.units, self.by_beta
        points = self.results.read_facts("reference_points")
        for name in self._plans:
            for what, column in _BY_BETA.items():
                yield f"{what}_{name}", partial(tables.by_beta, outlook, facts, name, column)
            yield (
                f"performance_{name}",
                partial(tables.performance, outlook, facts, name, points, units),
            )
        kobe = self.results.read("reference_points/kobe")
        words = points["models"][facts["adopted"]]["words"]
        smoothed = is_smoothed(self.stock, self.results)
        yield "annual_abc", partial(tables.abc, facts, points, units)
        yield (
            "annual_recent_years",
            partial(tables.recent_years, kobe, self.trajectories, facts, units, words, smoothed),
        )
        current_f = points["current"]["symbol"]
        yield (
            "annual_first_year",
            partial(advice_exhibits.first_year, self.first_year, facts, current_f, units),
        )
        if self.carry_over is not None:
            yield "carry_over", partial(carried.table, self.carry_over, facts, units)
        if self.estimation_error is not None:
            both = (self.estimation_error, outlook, self.current_f, facts, units)
            yield "estimation_error", partial(estimation_error.table, *both)
        if self.fishing_year_shares is not None:
            by_age = (self.fishing_year_shares, self.at_age, facts, points, units)
            yield "fishing_year", partial(advice_exhibits.fishing_year_table, *by_age)
        first = self.at_age.query(
            "model == @adopted and scenario == 'rule' and year == @first_year", local_dict=facts
        )
        given = any(facts["first_year"] in own["years"] for own in facts["given_catches"])
        yield (
            "annual_inputs",
            partial(tables.inputs, self.biology, points, units, first if given else None),
        )
        yield "annual_chances", partial(tables.chances, outlook, self.current_f, facts, points)
        yield "annual_goal", partial(tables.goal, facts, points, units)
        for what, column in _BY_BETA.items():
            yield (
                f"annual_{what}",
                partial(tables.annual_by_beta, outlook, self.current_f, facts, column),
            )
        for scenario in ("rule", "current_f"):
            at_age = (self.at_age, self.totals, facts, points, scenario, units)
            yield f"annual_at_age_{scenario}", partial(tables.at_age, *at_age)
