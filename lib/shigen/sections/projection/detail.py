"""The stock's own scenario and current F, in full: spread, sample runs, and values at age."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from shigen.numerics.arrays import Floats
from shigen.numerics.forecast.carry_over import CarryOver
from shigen.numerics.forecast.policies import ChangeLimit, GivenCatch, Policy, intended_catch
from shigen.numerics.forecast.simulation import Outcome, simulate
from shigen.numerics.forecast.summaries import interval
from shigen.sections.projection.plans import Plan

SAMPLE_RUNS = 3
_OF_THE_FIRST_YEAR = ("f_to_current", "f_to_f_msy", "exploitation_rate", "catch_t")
_CONSTRAINT_COLUMNS = ["model", "year", "p_short", "p_fishing_below_ban", "p_held_at_zero"]


@dataclass(frozen=True, eq=False)
class Detail:
    """Tables by model, scenario (`rule` or `current_f`) and year.

    Attributes
    ----------
    trajectories
        For each quantity, its mean, 90% interval and three sample runs.
    at_age
        Means by age.
    constraints
        Under the rule, in years with a given, limited or carried catch: the share of replicates
        that cannot take it, that fish at or below the ban level, and that a catch of zero holds.
    """

    trajectories: pd.DataFrame
    at_age: pd.DataFrame
    constraints: pd.DataFrame

    @property
    def totals(self) -> pd.DataFrame:
        """`at_age` summed over ages, but for F, which is their mean."""
        grouped = self.at_age.drop(columns="age").groupby(["model", "scenario", "year"], sort=False)
        return grouped.sum().assign(f=grouped["f"].mean()).reset_index()


def project_in_detail(plans: Mapping[str, Plan]) -> Detail:
    """Project every model under the rule with the stock's own beta, and at current F."""
    trajectories, at_age, constraints = [], [], []
    for model, plan in plans.items():
        scenarios = {
            "rule": plan.under_rule(plan.settings.beta),
            "current_f": plan.under_current_f(),
        }
        for scenario, policies in scenarios.items():
            years = zip(plan.years, policies, simulate(plan.world, policies), strict=True)
            for year, policy, outcome in years:
                if year < plan.timeline.first:
                    continue
                keys = {"model": model, "scenario": scenario, "year": year}
                trajectories += [keys | row for row in _trajectories(plan, outcome)]
                at_age += [keys | row for row in _at_age(outcome)]
                if scenario == "rule" and isinstance(policy, GivenCatch | ChangeLimit | CarryOver):
                    constraints.append(keys | _constraints(plan, policy, outcome))
    return Detail(
        pd.DataFrame(trajectories),
        pd.DataFrame(at_age),
        pd.DataFrame(constraints, columns=_CONSTRAINT_COLUMNS),
    )


def first_year(plans: Mapping[str, Plan]) -> pd.DataFrame:
    """Return the catch, F and exploitation rate of the ABC's year, by beta and at current F."""
    rows = []
    for model, whole in plans.items():
        plan, year = whole.to_the_abc, whole.timeline.rule_from
        scenarios = [("rule", beta, plan.under_rule(beta)) for beta in plan.betas]
        for scenario, beta, policies in [*scenarios, ("current_f", np.nan, plan.under_current_f())]:
            *_, outcome = simulate(plan.world, policies)
            found = {row["quantity"]: row for row in _trajectories(plan, outcome)}
            rows.append(
                {"model": model, "scenario": scenario, "beta": beta, "year": year}
                | {name: found[name]["mean"] for name in _OF_THE_FIRST_YEAR}
                | {f"catch_{q}_t": found["catch_t"][q] for q in ("q05", "q95")}
            )
    return pd.DataFrame(rows)


def _trajectories(plan: Plan, outcome: Outcome) -> Iterator[dict[str, Any]]:
    season, effort, ratio = outcome.season, outcome.fishing.effort, plan.f_msy_to_current
    follows_f_msy = outcome.fishing.f is plan.f_msy
    catchable = np.maximum(season.catchable_biomass, np.finfo(float).tiny)
    quantities: dict[str, Floats] = {
        "biomass_t": season.biomass,
        "ssb_t": season.ssb,
        "recruits": season.numbers[0],
        "catch_t": outcome.catch,
        "exploitation_rate": outcome.catch / catchable,
        "f_to_current": effort * ratio if follows_f_msy else effort,
        "f_to_f_msy": effort if follows_f_msy else effort / ratio,
    }
    # Like Umsy, the mean rate is the mean catch over the mean biomass.
    means = {"exploitation_rate": outcome.catch.mean() / catchable.mean()}
    # Spread out, so that averaged models are each likely to be seen.
    samples = np.linspace(0, effort.size - 1, SAMPLE_RUNS).astype(int)
    for name, values in quantities.items():
        low, high = interval(values)
        runs = {f"run_{number}": value for number, value in enumerate(values[samples], 1)}
        mean = means.get(name, values.mean())
        yield {"quantity": name, "mean": mean, "q05": float(low), "q95": float(high), **runs}


def _at_age(outcome: Outcome) -> Iterator[dict[str, Any]]:
    season, caught = outcome.season, outcome.catch_numbers
    biomass = season.numbers * season.weight
    columns = {
        "f": outcome.f_at_age,
        "numbers": season.numbers,
        "biomass_t": biomass,
        "ssb_t": biomass * season.biology.maturity[:, None],
        "catch_numbers": caught,
        "catch_t": caught * season.catch_weight,
    }
    for i, age in enumerate(season.biology.ages):
        yield {"age": age, **{name: values[i].mean() for name, values in columns.items()}}


def _constraints(plan: Plan, policy: Policy, outcome: Outcome) -> dict[str, float]:
    season, catch = outcome.season, outcome.catch
    own = policy.policy if isinstance(policy, CarryOver) else policy
    abc = wanted = intended_catch(own, season)
    unlimited = intended_catch(own.policy, season) if isinstance(own, ChangeLimit) else abc
    if isinstance(policy, CarryOver):
        wanted = policy.account(abc, season.carried_in, season.ssb).catch
    return {
        "p_short": float(np.mean(catch < wanted * (1 - 1e-6))),
        "p_fishing_below_ban": float(np.mean((season.ssb <= plan.levels["ban"]) & (catch > 0))),
        "p_held_at_zero": float(np.mean((abc == 0) & (unlimited > 0))),
    }
