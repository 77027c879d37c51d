"""What a reviewer would ask of the evaluation."""

from collections.abc import Iterator

import pandas as pd

from shigen.messages import msg
from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.results.replicates import enough_replicates
from shigen.results.rounding import fact_text
from shigen.sections.mse.conclusion import KEYS, under_adopted
from shigen.sections.mse.trials import Trials
from shigen.sections.projection.facts import GOAL_CHANCE
from shigen.stock.stock import required

_LARGEST_ERROR = 0.02


def section_checks(trials: Trials, scores: pd.DataFrame) -> list[Check]:
    """Check that the simulation is large enough, and that the rule still meets its goal in it."""
    worst = float(scores[["p_above_target_se", "p_above_limit_se", "risk_limit_se"]].max().max())
    precise = Check(
        name="monte_carlo_error",
        label="確率のモンテカルロ誤差の最大値",
        value=[Origin("mse/scores.csv")(worst, "rate"), "ポイント"],
        criterion=f"{100 * _LARGEST_ERROR:g}ポイント以下",
        passed=worst <= _LARGEST_ERROR,
        message=msg(
            "a chance has a Monte Carlo error of {worst:.1%}. Raise `mse.replicates`", worst=worst
        ),
    )
    return [enough_replicates("mse", trials.settings.replicates), precise, *_goal(trials, scores)]


def _goal(trials: Trials, scores: pd.DataFrame) -> Iterator[Check]:
    rows = under_adopted(trials, scores)
    if (rows := rows[rows["beta"] == trials.beta]).empty:
        return
    worst = rows.nsmallest(1, "p_above_target").iloc[0]
    chance = Origin("mse/scores.csv", **worst[KEYS])(worst["p_above_target"], "percent")
    truth = worst["truth"]
    label, stock = trials.plans[truth].assumptions.label, trials.plans[truth].conditions.stock
    units, term = stock.units, required(stock.settings.recruitment, "recruitment").term
    right = truth == trials.adopted
    case = f"{term}が正しくても" if right else f"真の{term}が「{label}」の場合"
    level = Origin("reference_points/points.csv", model=truth, point="target")
    own = fact_text(level(trials.plans[truth].levels["target"], "mass"), units)
    target = "目標" if right else f"その場合の目標（{own}）"
    short = rows["truth"][rows["p_above_target"] < GOAL_CHANCE].tolist()
    also = f"{term}が正しい場合にも届かない。" * (not right and trials.adopted in short)
    yield Check(
        name="goal_holds",
        label="MSEで親魚量が目標管理基準値を上回る確率の最小値",
        value=[chance, f"%（真：{label}）"],
        criterion=f"{GOAL_CHANCE:.0%}以上",
        passed=chance >= GOAL_CHANCE,
        message=msg(
            "if `{truth}` is true, the adopted rule reaches the target with a chance of "
            "{value:.1%}. Consider a lower `projection.beta`, or give the reason for this one",
            truth=truth,
            value=chance.value,
        ),
        caveat=f"管理戦略評価（MSE）では、{case}、{units.year(trials.timeline.goal)}に親魚量が"
        f"{target}を上回る確率は{fact_text(chance, units)}で、{GOAL_CHANCE:.0%}に届かない。{also}",
    )
