"""The values and words that documents take from this section."""

from collections.abc import Mapping
from itertools import count
from typing import Any

import pandas as pd

from shigen.results.facts import Fact, Origin
from shigen.results.replicates import DRAFT_BELOW
from shigen.results.rounding import EVEN_CHANCE
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.sections.current.timeline import given_start
from shigen.sections.projection import carried, estimation_error, fishing_year
from shigen.sections.projection.basis import Basis
from shigen.sections.projection.plans import Plan
from shigen.stock.spans import by_year

GOAL_CHANCE = EVEN_CHANCE
_WRITTEN = Origin("stock.yaml")


def section_facts(plans: Mapping[str, Plan], results: ReadOnlyResults) -> dict[str, Any]:
    """Return the section's facts, from the tables that it has saved."""
    plan = next(iter(plans.values()))
    settings, years, conditions = plan.settings, plan.timeline, plan.conditions
    catches = by_year(settings.catch_t)
    start = "vpa" if conditions.start_f is not None else "extra_year"
    tables = {name: results.read(f"projection/{name}") for name in ("by_beta", "current_f", "abc")}
    models = {model: _model(model, own, tables) for model, own in plans.items()}
    abc = models[conditions.adopted]["abc"]
    return {
        "adopted": conditions.adopted,
        "replicates": settings.replicates,
        "draft": settings.replicates < DRAFT_BELOW,
        "beta": _WRITTEN(settings.beta, "beta"),
        "start": "given" if given_start(conditions.stock) else start,
        "start_year": conditions.start_year,
        "first_year": years.first,
        "current_f_years": [y for y in range(years.first, years.rule_from) if y not in catches],
        "rule_from": years.rule_from,
        "fixed_years": [year for year in sorted(catches) if year >= years.rule_from],
        "rule_sets_from": next(year for year in count(years.rule_from) if year not in catches),
        "goal_year": years.goal,
        "years_to_goal": years.goal - years.managed_from,
        "start_is_given": settings.managed_from is not None,
        "goal_chance": _WRITTEN(GOAL_CHANCE, "percent"),
        "until": years.until,
        "beta_by_year": [
            {"years": span.values, "beta": _WRITTEN(beta, "beta")}
            for span, beta in settings.beta_by_year.items()
        ],
        "given_catches": [
            {"years": span.values, "catch": _WRITTEN(tonnes, "mass")}
            for span, tonnes in settings.catch_t.items()
        ],
        "given_recruits": [
            {"years": span.values, "recruits": _WRITTEN(sum(values) / len(values), "numbers")}
            for span, values in settings.recruits.items()
        ],
        "own_biology_years": list(by_year(settings.biology)),
        "catch_change": _catch_change(plan),
        "carry_over": carried.facts(plan, results),
        "estimation_error": estimation_error.facts(plan, results),
        "fishing_year": fishing_year.facts(conditions.stock, results),
        "abc_basis": _sources(plan),
        "models": models,
        "headline": {"abc_year": abc["year"], "abc": abc["catch"], "basis": _basis(abc)},
    }


def _basis(abc: Mapping[str, Any]) -> str:
    return "指定した漁獲量" if abc["given"] else f"漁獲管理規則（β={abc['beta'].value:g}）"


def _sources(plan: Plan) -> dict[str, Any]:
    """Return the shares of the ABC that come from typed numbers, and from the curve."""
    basis, origin = Basis(plan), Origin("projection/abc.csv", model=plan.conditions.adopted)
    return {
        "assumed": [
            {
                "year": one.year,
                "recruits": one.recruits and _WRITTEN(one.recruits, "numbers"),
                "share": origin(one.share, "percent"),
            }
            for one in basis.assumed
        ],
        "simulated_share": origin(basis.simulated_share, "percent"),
    }


def _catch_change(plan: Plan) -> dict[str, Any] | None:
    limits, years = plan.settings.catch_change, plan.timeline
    if limits is None:
        return None
    closes = limits.below_ban == "close" or not limits.lower
    return {
        "lower": _WRITTEN(limits.lower, "percent") if limits.lower else None,
        "upper": _WRITTEN(limits.upper, "percent") if limits.upper else None,
        "years": limits.years.values if limits.years else range(years.rule_from, years.until + 1),
        "ban_wins": closes,
        "precedence": "親魚量が禁漁水準以下の年は、変動幅の制限によらず禁漁とする"
        if closes
        else "親魚量が禁漁水準以下の年も、禁漁より変動幅の下限を優先する",
    }


def _model(model: str, plan: Plan, tables: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    years, outlook = plan.timeline, tables["by_beta"]

    def at(year: int, beta: float = plan.settings.beta) -> dict[str, Any]:
        return _state(Row("projection/by_beta", outlook, model=model, beta=beta, year=year), plan)

    def at_current_f(year: int) -> dict[str, Any]:
        return _state(
            Row("projection/current_f", tables["current_f"], model=model, year=year), plan
        )

    goals = [
        {"beta": Origin("projection/by_beta.csv", model=model, beta=beta)(beta, "beta")}
        | at(years.goal, beta)
        for beta in plan.betas
    ]
    meeting = [goal for goal in goals if goal["meets_goal"]]
    first_catches = [at(years.rule_from, beta)["catch"] for beta in plan.betas]
    return {
        "label": plan.assumptions.label,
        "abc": _abc(Row("projection/abc", tables["abc"], model=model))
        | {"given": years.rule_from in by_year(plan.settings.catch_t)},
        "before_rule": [at(year) for year in range(years.first, years.rule_from)],
        "first": at(years.rule_from),
        "goal": at(years.goal),
        "last": at(years.until),
        "goal_by_beta": goals,
        "largest_beta": meeting[-1]["beta"] if meeting else None,
        "every_beta_meets_goal": len(meeting) == len(goals),
        "largest_first_catch": max(first_catches),
        "least_chance_above_ban": _least_chance(outlook, model, years.rule_from),
        "current_f": {
            "first": at_current_f(years.rule_from),
            "goal": at_current_f(years.goal),
            "last": at_current_f(years.until),
        },
        "options": plan.assumptions.facts(),
    }


def _state(row: Row, plan: Plan) -> dict[str, Any]:
    return {
        "year": row["year"],
        "ssb": row.fact("mean_ssb_t", "mass", "ssb_se_t"),
        "ssb_low": row.fact("ssb_q05_t", "mass"),
        "ssb_high": row.fact("ssb_q95_t", "mass"),
        "biomass": row.fact("mean_biomass_t", "mass"),
        "catch": row.fact("mean_catch_t", "mass", "catch_se_t"),
        "catch_low": row.fact("catch_q05_t", "mass"),
        "catch_high": row.fact("catch_q95_t", "mass"),
        "chance": {p: row.fact(f"p_above_{p}", "percent", f"p_above_{p}_se") for p in plan.levels},
        "mean_above": {point: row["mean_ssb_t"] > level for point, level in plan.levels.items()},
        "meets_goal": row["p_above_target"] >= GOAL_CHANCE,
    }


def _abc(row: Row) -> dict[str, Any]:
    return {
        "year": row["year"],
        "beta": row.fact("beta", "beta"),
        "catch": row.fact("abc_t", "mass", "abc_se_t"),
        "ssb": row.fact("ssb_t", "mass", "ssb_se_t"),
        "to_current_f": row.known("f_to_current", "ratio"),
        "f_change": row.origin(abs(row["f_to_current"] - 1), "percent"),
        "to_f_msy": row.fact("f_to_f_msy", "ratio"),
        "exploitation_rate": row.fact("exploitation_rate", "rate"),
    }


def _least_chance(outlook: pd.DataFrame, model: str, first: int) -> Fact:
    own = outlook[(outlook["model"] == model) & (outlook["year"] >= first)]
    beta, year = own.nsmallest(1, "p_above_ban")[["beta", "year"]].to_numpy()[0]
    row = Row("projection/by_beta", own, model=model, beta=float(beta), year=int(year))
    return row.fact("p_above_ban", "percent", "p_above_ban_se")
