"""The chances when estimation error is included, beside the conventional ones."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from shigen.assessment import state_draws
from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.forecast.summaries import side_by_side
from shigen.results.checks import Check
from shigen.results.facts import Facts, Origin
from shigen.results.rounding import EVEN_CHANCE
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.results.table import Cell, Table
from shigen.sections.projection.drawn import Drawn
from shigen.sections.projection.outlook import summary
from shigen.sections.projection.plans import Plan
from shigen.stock.units import Units

LARGEST_SHIFT = 0.1
FEWEST_DRAWS = 200
_SOURCE = "projection/estimation_error"
# Means are left out: a few refits with almost no F hold so many fish that they would decide them.
_COLUMNS = [
    *("year", "p_above_target", "p_above_limit", "p_above_ban"),
    *("ssb_q05_t", "ssb_q95_t", "catch_q05_t", "catch_q95_t"),
]


def outlook(plan: Plan, results: ReadOnlyResults) -> pd.DataFrame:
    """Project from the assessment's draws, under the rule with each beta and at current F."""
    draws = state_draws(plan.conditions.stock, results)
    if draws is None:
        cause = msg("the assessment gives no draws of its estimates")
        fix = msg("Fit it here to indices, so that it has errors, or remove this key")
        raise InputError(Problem("projection.estimation_error", cause, fix))
    drawn, year = Drawn(plan, draws), plan.conditions.start_year
    scenarios = [("rule", beta, drawn.policies(plan.under_rule(beta))) for beta in plan.betas]
    scenarios.append(("current_f", np.nan, drawn.policies(plan.under_current_f())))
    own = drawn.plan
    found = side_by_side(lambda scenario: summary(own, scenario[2]), scenarios)
    tables = [
        pd.DataFrame(
            {"model": plan.assumptions.model, "scenario": scenario, "beta": beta}
            | {name: columns[name] for name in _COLUMNS}
        )
        for (scenario, beta, _), columns in zip(scenarios, found, strict=True)
    ]
    centre = np.median(drawn.ssb(year)) / drawn.estimated_ssb(year)
    return pd.concat(tables, ignore_index=True).assign(draws=drawn.count, median_to_estimate=centre)


def _saved(plan: Plan, results: ReadOnlyResults) -> pd.DataFrame | None:
    wanted = plan.settings.estimation_error and results.has(_SOURCE)
    return results.read(_SOURCE) if wanted else None


def facts(plan: Plan, results: ReadOnlyResults) -> dict[str, Any] | None:
    """Return the adopted model's chances and intervals, or None if they were not asked for."""
    if (rows := _saved(plan, results)) is None:
        return None

    def at(year: int, beta: float = plan.settings.beta) -> dict[str, Any]:
        row = Row(_SOURCE, rows, scenario="rule", beta=beta, year=year)
        return {
            "beta": row.fact("beta", "beta"),
            "ssb_low": row.fact("ssb_q05_t", "mass"),
            "ssb_high": row.fact("ssb_q95_t", "mass"),
            "chance": {point: row.fact(f"p_above_{point}", "percent") for point in plan.levels},
            "meets_goal": row["p_above_target"] >= EVEN_CHANCE,
        }

    meeting = [goal for beta in plan.betas if (goal := at(plan.timeline.goal, beta))["meets_goal"]]
    return {
        "draws": Origin(f"{_SOURCE}.csv")(rows["draws"].iloc[0], "count"),
        "first": at(plan.timeline.rule_from),
        "goal": at(plan.timeline.goal),
        "largest_beta": meeting[-1]["beta"] if meeting else None,
    }


def checks(plan: Plan, results: ReadOnlyResults) -> Iterator[Check]:
    """Check that the draws are many, and lie around the estimate."""
    if (rows := _saved(plan, results)) is None:
        return
    origin, count, centre = Origin(f"{_SOURCE}.csv"), *rows[["draws", "median_to_estimate"]].iloc[0]
    yield Check(
        "enough_draws",
        "推定誤差を含めた将来予測に用いた標本の数",
        origin(count, "count"),
        f"{FEWEST_DRAWS}以上",
        passed=bool(count >= FEWEST_DRAWS),
        message=msg(
            "The chances with estimation error rest on {count:.0f} draws. Raise the `replicates` "
            "of the assessment and of `projection`",
            count=count,
        ),
    )
    yield Check(
        "draws_centred",
        "起点の親魚量の、標本の中央値の推定値に対する比",
        origin(centre, "ratio"),
        f"{1 - LARGEST_SHIFT:g}～{1 + LARGEST_SHIFT:g}",
        passed=bool(abs(centre - 1) <= LARGEST_SHIFT),
        message=msg(
            "The draws' median SSB is {centre:.2f} times the estimate, as it can be under a ridge "
            "penalty. The chances with estimation error are shifted by that, so say so",
            centre=centre,
        ),
        caveat=f"推定誤差を含めた確率は、中央値が親魚量の推定値の{centre:.2f}倍に偏った標本に"
        "基づいている。",
    )


def table(
    drawn: pd.DataFrame,
    by_beta: pd.DataFrame,
    current_f: pd.DataFrame,
    projection: Facts,
    units: Units,
) -> Table:
    """Lay out the adopted model's chances without and with estimation error, by beta."""
    model, first, goal = (projection[key] for key in ("adopted", "rule_from", "goal_year"))
    columns = [(first, "limit", "限界"), (goal, "limit", "限界"), (goal, "target", "目標")]

    def cells(name: str, usual: pd.DataFrame, scenario: str, **keys: float) -> list[Cell]:
        return [
            row.fact(f"p_above_{point}", "percent")
            for year, point, _ in columns
            for row in (
                Row(f"projection/{name}", usual, model=model, **keys, year=year),
                Row(_SOURCE, drawn, scenario=scenario, **keys, year=year),
            )
        ]

    betas = [at["beta"] for at in projection["models"][model]["goal_by_beta"][::-1]]
    rows = [[beta, *cells("by_beta", by_beta, "rule", beta=beta.value)] for beta in betas]
    rows.append(["現状の漁獲圧", *cells("current_f", current_f, "current_f")])
    header = [
        f"{units.year(year)}\n{word}\n{kind}"
        for year, _, word in columns
        for kind in ("誤差なし", "誤差あり")
    ]
    return Table(["β", *header], rows, bold=[betas.index(projection["beta"])])
