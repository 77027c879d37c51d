"""The evaluation's tables.

`facts` is this section's and `projection` that section's. A `case` is an entry of
`facts["pairs"]` or `facts["models"]`.
"""

import pandas as pd

from shigen.results.facts import Fact, Facts, Kind, Origin
from shigen.results.table import Cell, Table
from shigen.stock.units import Units

__all__ = ["by_beta", "costs", "scores"]


_ERRORS = {"mean_ssb_t": "ssb_se_t", "mean_catch_t": "catch_se_t"}
_LARGEST_AAV = 10  # reopening after a near closure multiplies the catch almost without limit
_SCORES = {
    "mean_catch": "平均\n漁獲量\n（{mass}）",
    "catch_aav": "漁獲量の\n変動\n（%）",
    "catch_largest_decline": "最大の\n減少\n（%）",
    "risk_catch_halving": "半減\nリスク\n（%）",
    "goal_ssb": "平均\n親魚量\n（{mass}）",
    "p_above_target": "目標達成\n確率\n（%）",
    "risk_limit": "限界\nリスク\n（%）",
    "risk_ban": "禁漁\nリスク\n（%）",
    "rank": "ランク",
}


def by_beta(outlook: pd.DataFrame, pair: Facts, projection: Facts, column: str) -> Table:
    """Lay out a pair's column of `by_beta`, for the same years as the projection's tables."""
    later = [entry["year"] for entry in pair["keeping_limit"]]
    years = sorted({*range(projection["first_year"], projection["goal_year"] + 1), *later})
    keys = {"truth": pair["truth"], "assumed": pair["assumed"]}
    own = outlook[(outlook["truth"] == pair["truth"]) & (outlook["assumed"] == pair["assumed"])]
    cells = {(row["beta"], row["year"]): row for row in own.to_dict("records")}
    kind: Kind = "percent" if column.startswith("p_") else "mass"
    error = _ERRORS.get(column, f"{column}_se")

    def cell(beta: float, year: int) -> Cell:
        origin, row = Origin("mse/by_beta.csv", **keys, beta=beta, year=year), cells[beta, year]
        return origin(row[column], kind, se=row[error])

    betas = [scored["beta"] for scored in pair["betas"][::-1]]
    rows = [[beta, *(cell(beta.value, year) for year in years)] for beta in betas]
    return Table(["β", *years], rows, bold=[betas.index(projection["beta"])])


def scores(case: Facts, projection: Facts, points: Facts, units: Units) -> Table:
    """Lay out the scores of the control rule with each beta, then those of the other rules."""
    suffix = points["models"][case["assumed"]]["suffix"]
    by_rule, (own, *others) = case["betas"][::-1], case["rules"]
    names = [own["name"] + suffix, *[""] * (len(by_rule) - 1), *(r["name"] for r in others)]
    rows = [
        [name, scored["beta"] or "-", *(_score(scored, key) for key in _SCORES)]
        for name, scored in zip(names, [*by_rule, *others], strict=True)
    ]
    header = ["規則", "β", *(title.format(mass=units.mass_unit) for title in _SCORES.values())]
    bold = [scored["beta"] for scored in by_rule].index(projection["beta"])
    return Table(header, rows, stub=2, left=[0], bold=[bold])


def _score(scored: Facts, key: str) -> Cell:
    fact: Fact = scored[key]
    return f"{100 * _LARGEST_AAV:,}超" if key == "catch_aav" and fact.value > _LARGEST_AAV else fact


def costs(facts: Facts, projection: Facts, units: Units) -> Table:
    """Lay out each truth's projection, then its MSE with the right model and the wrong ones."""
    rows: list[list[Cell]] = []
    bold = []
    for truth in dict.fromkeys(pair["truth"] for pair in facts["pairs"]):
        pairs = [pair for pair in facts["pairs"] if pair["truth"] == truth]
        label, found = pairs[0]["truth_label"], pairs[0]["costs"]
        cases = [("将来予測", found, "projected"), (f"MSE：{label}（正しい仮定）", found, "right")]
        cases += [
            (f"MSE：{pair['assumed_label']}", pair["costs"], "wrong")
            for pair in pairs
            if pair["assumed"] != truth
        ]
        bold.append(len(rows))
        rows.append([f"真の{facts['term']}：{label}", *[None] * len(found)])
        rows += [[title, *(score[case] for score in own.values())] for title, own, case in cases]
    first, goal = (units.year(projection[key]) for key in ("rule_from", "goal_year"))
    mass = f"\n（{units.mass_unit}）"
    header = [
        f"計算方法と\n仮定した{facts['term']}",
        f"{first}の\n漁獲量{mass}",
        f"期間平均の\n漁獲量{mass}",
        f"{goal}の\n漁獲量{mass}",
        f"{goal}の\n親魚量{mass}",
        "目標を\n上回る確率\n（%）",
        "限界を\n上回る確率\n（%）",
    ]
    return Table(header, rows, left=[0], bold=bold)
