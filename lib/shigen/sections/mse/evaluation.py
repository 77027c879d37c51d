"""Run scenarios, and reduce each to its years, its measures and its scores."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.numerics.forecast import performance
from shigen.numerics.forecast.summaries import (
    Paths,
    chance_above,
    interval,
    project,
    side_by_side,
    standard_errors,
)
from shigen.section import report_progress
from shigen.sections.mse.model.manager import Manager, without_noise
from shigen.sections.mse.trials import Scenario, Trials
from shigen.sections.projection.plans import Plan

Record = dict[str, Any]

_CATCH_SCORES = {
    "mean_catch_t": "mean",
    "catch_aav": "aav",
    "catch_largest_decline": "largest_decline",
    "risk_catch_halving": "halving",
}


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Tables by scenario. Reference points in them are those of the true model.

    Attributes
    ----------
    by_year
        Means, 90% intervals and chances. `p_short` is the share of replicates whose stock is too
        small for the catch that a manager set.
    performance
        Every measure of catch, spawning biomass and biomass, for every period.
    scores
        One row for each scenario: the few measures that documents quote, and its rank.
    """

    by_year: pd.DataFrame
    performance: pd.DataFrame
    scores: pd.DataFrame


def evaluate(trials: Trials, scenarios: Sequence[Scenario]) -> Evaluation:
    """Simulate the scenarios side by side. Those with the same truth share their deviations."""

    def one(scenario: Scenario) -> tuple[pd.DataFrame, list[Record], Record]:
        plan = trials.plans[scenario.truth]
        keys = asdict(scenario) | {"beta": np.nan if scenario.beta is None else scenario.beta}
        paths, quotas = _simulate(trials, scenario)
        years = pd.DataFrame(keys | _by_year(plan, paths, quotas))
        measures = [keys | row for row in _measures(trials, plan, paths)]
        if scenario.kind == "mse" and scenario.rule == "type1" and scenario.beta == 1:
            report_progress(
                msg(
                    "truth {truth}, assumed {assumed}",
                    truth=scenario.truth,
                    assumed=scenario.assumed,
                )
            )
        return years, measures, keys | _scores(trials, years, measures)

    years, measures, scores = zip(*side_by_side(one, scenarios), strict=True)
    table = pd.DataFrame(scores)
    constant = np.where(table["rule"] == "constant_catch", trials.constant_catch, np.nan)
    return Evaluation(
        pd.concat(years, ignore_index=True),
        pd.DataFrame([row for rows in measures for row in rows]),
        table.assign(constant_catch_t=constant),
    )


def by_beta(trials: Trials, evaluation: Evaluation) -> pd.DataFrame:
    """Return the years of the harvest control rule in the pairs that stock.yaml lists."""
    table = evaluation.by_year
    listed = {(pair.truth, pair.assumed) for pair in trials.settings.pairs}
    asked = [pair in listed for pair in zip(table["truth"], table["assumed"], strict=True)]
    rows = table[(table["kind"] == "mse") & (table["rule"] == "type1") & np.array(asked)]
    return rows.drop(columns=["kind", "rule"]).reset_index(drop=True)


def _simulate(trials: Trials, scenario: Scenario) -> tuple[Paths, dict[int, Floats]]:
    truth, policies = trials.plans[scenario.truth], trials.policies(scenario)
    if scenario.kind == "projection":
        return project(truth.world, policies), {}
    sources = [source for source, _ in trials.plans[scenario.assumed].world.recruitment.groups]
    if trials.settings.forecast == "deterministic":
        sources = [without_noise(source) for source in sources]
    past = truth.conditions.history["ssb_t"].loc[: truth.conditions.start_year - 1].dropna()
    manager = Manager(truth.world, sources, truth.f_msy, past.tolist())
    return project(truth.world, manager.applying(policies)), manager.quotas


def _by_year(plan: Plan, paths: Paths, quotas: dict[int, Floats]) -> Record:
    ssb, catch, operating_model = paths.ssb, paths.catch, plan.world
    short = np.full(len(ssb), np.nan)
    for year, quota in quotas.items():
        short[year] = np.mean(catch[year] < quota * (1 - 1e-6))
    columns = {
        "year": np.array(plan.years[: len(ssb)]),
        "mean_ssb_t": ssb.mean(axis=1),
        "mean_catch_t": catch.mean(axis=1),
        **{f"p_above_{point}": chance_above(ssb, level) for point, level in plan.levels.items()},
        "mean_biomass_t": paths.biomass.mean(axis=1),
        "p_short": short,
    }
    for name, values in [("ssb", ssb), ("catch", catch)]:
        columns[f"{name}_q05_t"], columns[f"{name}_q95_t"] = interval(values)
        columns[f"{name}_se_t"] = standard_errors(values, operating_model)
    for point, level in plan.levels.items():
        columns[f"p_above_{point}_se"] = standard_errors(ssb > level, operating_model)
    first = plan.years.index(plan.timeline.first)
    return {name: values[first:] for name, values in columns.items()}


def _measures(trials: Trials, plan: Plan, paths: Paths) -> Iterator[Record]:
    levels = dict(plan.levels)
    if (past := plan.conditions.history["ssb_t"]).notna().any():
        levels["lowest"] = float(past.min())
    for first, last in trials.periods:
        years = slice(plan.years.index(first), plan.years.index(last) + 1)
        for quantity in ("catch", "ssb", "biomass"):
            values = getattr(paths, quantity)[years]
            found = performance.level_measures(values) | performance.change_measures(values)
            if quantity == "ssb":
                found |= {
                    f"below_{n}": performance.ever_below(values, v) for n, v in levels.items()
                }
            keys = {"first_year": first, "last_year": last, "quantity": quantity}
            for measure, by_replicate in found.items():
                value, error = performance.average(by_replicate)
                yield keys | {"measure": measure, "value": value, "se": error}


def _scores(trials: Trials, years: pd.DataFrame, measures: list[Record]) -> Record:
    found = {
        ((row["first_year"], row["last_year"]), row["quantity"], row["measure"]): row
        for row in measures
    }
    wanted = {name: (trials.catch_period, "catch", m) for name, m in _CATCH_SCORES.items()}
    wanted |= {f"risk_{p}": (trials.risk_period, "ssb", f"below_{p}") for p in ("limit", "ban")}
    by_year = years.set_index("year")
    first, goal = by_year.loc[trials.timeline.rule_from], by_year.loc[trials.timeline.goal]
    values = {
        "first_catch_t": (first["mean_catch_t"], first["catch_se_t"]),
        "goal_catch_t": (goal["mean_catch_t"], goal["catch_se_t"]),
        "goal_ssb_t": (goal["mean_ssb_t"], goal["ssb_se_t"]),
        **{p: (goal[p], goal[f"{p}_se"]) for p in ("p_above_target", "p_above_limit")},
    }
    for name, key in wanted.items():
        values[name] = (found[key]["value"], found[key]["se"]) if key in found else (np.nan, np.nan)
    scores: Record = {name: value for name, (value, _) in values.items()}
    ranks = trials.settings.rank
    rank = performance.rank(
        scores["p_above_target"], scores["risk_limit"], ranks.target, ranks.risk
    )
    return scores | {"rank": rank} | {error_of(n): error for n, (_, error) in values.items()}


def error_of(score: str) -> str:
    """Return the column that holds a score's Monte Carlo error."""
    return f"{score[:-2]}_se_t" if score.endswith("_t") else f"{score}_se"
