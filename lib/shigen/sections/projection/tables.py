"""The projections' tables, laid out from the section's saved data and facts.

`name` is a recruitment model's, and `points` is the facts of `reference_points`.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd

from shigen.plots.lines import THRESHOLDS
from shigen.results.facts import Fact, Facts, Kind, Origin
from shigen.results.table import Cell, Table
from shigen.sections.projection.summary_tables import abc, inputs, recent_years
from shigen.stock.spans import describe
from shigen.stock.units import Units

__all__ = [
    "abc",
    "annual_by_beta",
    "at_age",
    "by_beta",
    "goal",
    "inputs",
    "performance",
    "recent_years",
]


_ERRORS = {"mean_ssb_t": "ssb_se_t", "mean_catch_t": "catch_se_t"}
_ANNUAL_YEARS = 12
_SHADES = {"mean_ssb_t": "ssb", "mean_catch_t": "catch"}


def by_beta(outlook: pd.DataFrame, facts: Facts, name: str, column: str) -> Table:
    """Lay out a column of `by_beta` for every year to the goal, and 10 and 20 years after it."""
    goal_year, until = facts["goal_year"], facts["until"]
    later = {min(goal_year + 10, until), min(goal_year + 20, until)}
    years = sorted({*range(facts["first_year"], goal_year + 1), *later})
    rows, own = _beta_rows(outlook, facts, name, column, years)
    return Table(["β", *years], rows, bold=[own])


def annual_by_beta(
    outlook: pd.DataFrame, current_f: pd.DataFrame, facts: Facts, column: str
) -> Table:
    """Lay out the adopted model's column for twelve years, with a last row for current F."""
    name, first = facts["adopted"], facts["first_year"]
    last = min(max(first + _ANNUAL_YEARS - 1, facts["goal_year"]), facts["until"])
    years = range(first, last + 1)
    rows, own = _beta_rows(outlook, facts, name, column, years)
    mark, notes = _fixed_catches(facts)
    label = f"現状の\n漁獲圧{mark}"
    rows.append([label, *_cells("current_f", current_f, column, years, model=name)])
    # The first years come before β has any effect.
    alike = takewhile(lambda n: all(row[n] == rows[0][n] for row in rows), range(1, len(years) + 1))
    shade = _SHADES.get(column, "chance")
    return Table(
        ["β", *years], rows, bold=[own], notes=notes, merged=list(alike), boxed=True, shade=shade
    )


def chances(outlook: pd.DataFrame, current_f: pd.DataFrame, facts: Facts, points: Facts) -> Table:
    """Lay out `annual_by_beta` for the target, and under it for the limit."""
    suffix = points["models"][facts["adopted"]]["suffix"]
    rows: list[Sequence[Cell]] = []
    bold: list[int] = []
    for letter, point in [("a", "target"), ("b", "limit")]:
        part = annual_by_beta(outlook, current_f, facts, f"p_above_{point}")
        bold += [len(rows), len(rows) + 1 + part.bold[0]]
        band = f"{letter}) {THRESHOLDS[point].label}{suffix}を上回る確率（%）"
        rows += [[band, *[None] * (len(part.header) - 1)], *part.rows]
    return replace(part, rows=rows, bold=bold, merged=part.merged[: _unmoved_years(facts)])


def _unmoved_years(facts: Facts) -> int:
    """Count the years whose spawners are there before the rule's first catch."""
    return int(facts["rule_from"] - facts["first_year"] + 1)


def _fixed_catches(facts: Facts) -> tuple[str, list[Cell]]:
    """Return the mark and the note for a row of current F that starts with given catches."""
    if not (years := facts["fixed_years"]):
        return "", []
    when = describe(years).replace("-", "～").replace(", ", "、")
    return "※", [f"※ {when}年は他の行と同じ漁獲量を仮定し、それ以外の年は現状の漁獲圧で漁獲する。"]


def performance(
    outlook: pd.DataFrame, facts: Facts, name: str, points: Facts, units: Units
) -> Table:
    """Lay out each beta's biomass and chances in the goal year, and its catches on the way."""
    first, last, suffix = facts["rule_from"], facts["goal_year"], points["models"][name]["suffix"]
    years, mass = sorted({first, (first + last) // 2, last}), f"\n（{units.mass_unit}）"
    catches, own = _beta_rows(outlook, facts, name, "mean_catch_t", years)
    goals = facts["models"][name]["goal_by_beta"][::-1]
    rows = [
        [beta, at["ssb"], at["chance"]["target"], at["chance"]["limit"], *catch]
        for at, (beta, *catch) in zip(goals, catches, strict=True)
    ]
    header = [
        "β",
        f"{units.year(last)}の\n平均親魚量{mass}",
        *(
            f"{units.year(last)}に{p}\n管理基準値{suffix}を\n上回る確率（%）"
            for p in ("目標", "限界")
        ),
        *(f"{units.year(year)}の\n平均漁獲量{mass}" for year in years),
    ]
    return Table(header, rows, bold=[own])


def goal(facts: Facts, points: Facts, units: Units) -> Table:
    """Lay out the adopted model's spawning biomass in the goal year, by beta and at current F."""
    model, suffix = facts["models"][facts["adopted"]], points["models"][facts["adopted"]]["suffix"]
    goals, year = model["goal_by_beta"][::-1], units.year(facts["goal_year"])
    mark, notes = _fixed_catches(facts)
    cases: list[tuple[Cell, Facts]] = [(["β=", at["beta"]], at) for at in goals]
    cases.append((points["current"]["symbol"] + mark, model["current_f"]["goal"]))
    rows = [
        [title, at["ssb"], [at["ssb_low"], "～", at["ssb_high"]], *at["chance"].values()]
        for title, at in cases
    ]
    header = [
        "項目",
        f"{year}の\n親魚量\n予測平均値\n（{units.mass_unit}）",
        f"90%予測区間\n（{units.mass_unit}）",
        *(f"SB{point}{suffix}" for point in THRESHOLDS),
    ]
    return Table(
        header,
        rows,
        bold=[[at["beta"] for at in goals].index(facts["beta"])],
        notes=[f"太字は漁獲管理規則{suffix}で用いるβである。", *notes],
        over=[["", "", "", *[f"{year}に親魚量が各基準値を\n上回る確率（%）"] * len(THRESHOLDS)]],
        boxed=True,
        title="考慮している不確実性：加入量",
    )


def at_age(
    means: pd.DataFrame,
    totals: pd.DataFrame,
    facts: Facts,
    points: Facts,
    scenario: str,
    units: Units,
) -> Table:
    """Lay out the adopted model's mean F, numbers, biomass and catch by age, to the goal year."""
    keys = {"model": facts["adopted"], "scenario": scenario}
    years = range(facts["first_year"], facts["goal_year"] + 1)
    blocks: list[tuple[str, str, Kind, str]] = [
        ("漁獲係数", "f", "f", "平均"),
        (units.numbers_label("資源尾数"), "numbers", "numbers", "計"),
        (units.mass_label("資源量"), "biomass_t", "mass", "計"),
        (units.numbers_label("漁獲尾数"), "catch_numbers", "numbers", "計"),
        (units.mass_label("漁獲量"), "catch_t", "mass", "計"),
    ]
    rows: list[list[Cell]] = []
    bold = []
    for title, column, kind, total in blocks:
        bold.append(len(rows))
        rows.append([title, *[None] * len(years)])
        for age, label in zip(means["age"].unique(), points["age_labels"], strict=True):
            rows.append([label, *_cells("at_age", means, column, years, kind, **keys, age=age)])
        rows.append([total, *_cells("totals", totals, column, years, kind, **keys)])
        if column == "biomass_t":
            rows.append(["親魚量", *_cells("totals", totals, "ssb_t", years, kind, **keys)])
    return Table([f"年齢＼{units.year_label}", *years], rows, bold=bold)


def _beta_rows(
    outlook: pd.DataFrame, facts: Facts, name: str, column: str, years: Sequence[int]
) -> tuple[list[list[Cell]], int]:
    """Return a row for each beta from the largest down, and which of them is the stock's own."""
    betas = [at["beta"] for at in facts["models"][name]["goal_by_beta"][::-1]]
    rows: list[list[Cell]] = [
        [beta, *_cells("by_beta", outlook, column, years, model=name, beta=beta.value)]
        for beta in betas
    ]
    return rows, betas.index(facts["beta"])


def _cells(
    source: str,
    table: pd.DataFrame,
    column: str,
    years: Sequence[int],
    kind: Kind | None = None,
    **keys: Any,
) -> list[Fact]:
    own = np.all([table[key].to_numpy() == value for key, value in keys.items()], axis=0)
    error = _ERRORS.get(column, f"{column}_se")

    def by_year(name: str) -> dict[int, Any]:  # cutting the whole table would take far longer
        return dict(zip(*(table[c].to_numpy()[own].tolist() for c in ("year", name)), strict=True))

    values, errors = by_year(column), by_year(error) if error in table else {}
    kind = kind or ("percent" if column.startswith("p_") else "mass")
    return [
        Origin(f"projection/{source}.csv", **keys, year=year)(
            values[year], kind, se=errors.get(year)
        )
        for year in years
    ]
