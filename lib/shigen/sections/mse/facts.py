"""The values and words that documents take from this section."""

from typing import Any

import pandas as pd

from shigen.results.facts import Fact, Kind, Origin
from shigen.results.replicates import DRAFT_BELOW
from shigen.results.rounding import SAFE_CHANCE
from shigen.results.rows import Row, column_facts
from shigen.results.store import ReadOnlyResults
from shigen.sections.mse.conclusion import conclusion
from shigen.sections.mse.costs import SCORES
from shigen.sections.mse.evaluation import error_of
from shigen.sections.mse.trials import RULES_WITH_BETA, RULES_WITHOUT_BETA, Trials
from shigen.sections.projection.facts import GOAL_CHANCE
from shigen.stock.stock import required

Facts = dict[str, Any]

_WORTH_TELLING = 0.005
_WRITTEN = Origin("stock.yaml")
_RULE_NAMES = {
    "type1": "漁獲管理規則",
    "constant_f": "漁獲圧一定",
    "forty_ten": "40-10規則",
    "current_f": "現状の漁獲圧",
    "constant_catch": "漁獲量一定",
}
_SCORE_KINDS: dict[str, Kind] = {
    **{score: "mass" if score.endswith("_t") else "percent" for score in SCORES},
    **dict.fromkeys(["catch_aav", "catch_largest_decline", "risk_catch_halving"], "percent"),
    **dict.fromkeys(["risk_limit", "risk_ban"], "percent"),
}


def section_facts(trials: Trials, results: ReadOnlyResults) -> Facts:
    """Return the section's facts, from the tables that it has saved."""
    settings, adopted = trials.settings, trials.adopted
    scores, outlook, costs = (results.read(f"mse/{n}") for n in ("scores", "by_beta", "costs"))
    constant = Row("mse/scores", scores, kind="projection", truth=adopted, rule="constant_catch")
    return {
        "replicates": settings.replicates,
        "draft": settings.replicates < DRAFT_BELOW,
        "term": required(
            trials.plans[adopted].conditions.stock.settings.recruitment, "recruitment"
        ).term,
        "deterministic": settings.forecast == "deterministic",
        "safe_chance": Origin("shigen", rule="safe_chance")(SAFE_CHANCE, "percent"),
        "catch_years": range(trials.catch_period[0], trials.catch_period[1] + 1),
        "risk_years": range(trials.risk_period[0], trials.risk_period[1] + 1),
        "constant_catch": constant.fact("constant_catch_t", "mass"),
        "rank": {name: [_WRITTEN(v, "percent") for v in values] for name, values in settings.rank},
        "models": {m: _rules(trials, scores, "projection", m, m) for m in trials.plans},
        "conclusion": conclusion(trials, scores),
        "pairs": [
            {
                "number": number,
                "is_right": pair.truth == pair.assumed,
                **{f"{role}_label": trials.plans[name].assumptions.label for role, name in pair},
                **_rules(trials, scores, "mse", pair.truth, pair.assumed),
                **_costs(costs, pair.truth, pair.assumed),
                **_outlook(trials, outlook, pair.truth, pair.assumed),
            }
            for number, pair in enumerate(settings.pairs, 1)
        ],
    }


def _rules(trials: Trials, scores: pd.DataFrame, kind: str, truth: str, assumed: str) -> Facts:
    def scored(rule: str, **beta: float) -> Facts:
        row = Row("mse/scores", scores, kind=kind, truth=truth, assumed=assumed, rule=rule, **beta)
        return {
            "rule": rule,
            "name": _RULE_NAMES[rule],
            "beta": row.known("beta", "beta"),
            "rank": row.fact("rank", "decimal"),
            "meets_goal": row["p_above_target"] >= GOAL_CHANCE,
            **{s.removesuffix("_t"): row.fact(s, k, error_of(s)) for s, k in _SCORE_KINDS.items()},
        }

    rules = [scored(rule, beta=trials.beta) for rule in RULES_WITH_BETA]
    rules += [scored(rule) for rule in RULES_WITHOUT_BETA]
    return {
        "kind": kind,
        "truth": truth,
        "assumed": assumed,
        "betas": [scored("type1", beta=beta) for beta in trials.plans[truth].betas],
        "rules": rules,
    }


def _costs(costs: pd.DataFrame, truth: str, assumed: str) -> Facts:
    def compared(score: str) -> Facts:
        row = Row("mse/costs", costs, truth=truth, assumed=assumed, score=score)
        kind = _SCORE_KINDS[score]
        return {
            **{case: row.fact(case, kind) for case in ("wrong", "right", "projected")},
            "by": row.origin(abs(row["change"]), "percent") if row["right"] else None,
            "direction": row["direction"],
        }

    found = {score.removesuffix("_t"): compared(score) for score in SCORES}
    falls = {name for name, score in found.items() if score["direction"] < 0}
    return {
        "costs": found,
        "riskier": bool(falls & {"p_above_target", "p_above_limit"}),
        "loses_first_catch": "first_catch" in falls,
        "loses_catch": "mean_catch" in falls,
    }


def _outlook(trials: Trials, outlook: pd.DataFrame, truth: str, assumed: str) -> Facts:
    rows = outlook[(outlook["truth"] == truth) & (outlook["assumed"] == assumed)]
    goal, until = trials.timeline.goal, trials.timeline.until
    later = sorted({goal, min(goal + 10, until), min(goal + 20, until)})
    return {
        "reaching_target": _betas(rows, goal, "p_above_target", GOAL_CHANCE),
        "keeping_limit": [_betas(rows, year, "p_above_limit", SAFE_CHANCE) for year in later],
        "short": _shortfall(rows[(rows["beta"] == trials.beta) & (rows["year"] <= goal)]),
    }


def _betas(rows: pd.DataFrame, year: int, column: str, chance: float) -> Facts:
    """Return the betas that give at least `chance`, and whether they are the smallest ones."""
    own = rows[rows["year"] == year].sort_values("beta")
    meets = own[column] >= chance
    keys = ("truth", "assumed", "beta", "year")
    return {
        "year": year,
        "betas": column_facts("mse/by_beta", own[meets], "beta", "beta", *keys),
        "every": bool(meets.all()),
        "from_zero": bool(meets.iloc[: meets.sum()].all()),
    }


def _shortfall(rows: pd.DataFrame) -> Fact | None:
    worst = rows[rows["p_short"] >= _WORTH_TELLING].nlargest(1, "p_short")
    keys = ("truth", "assumed", "beta", "year")
    return next(iter(column_facts("mse/by_beta", worst, "p_short", "percent", *keys)), None)
