"""The projections' tables, laid out from the section's saved data and facts.

`name` is a recruitment model's, and `points` is the facts of `reference_points`.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from shigen.plots.lines import THRESHOLDS
from shigen.results.facts import Fact, Facts, Kind, Origin
from shigen.results.layouts import weight_headings
from shigen.results.rounding import MISSING
from shigen.results.table import Cell, Table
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
_RECENT_YEARS = 6
_CURRENT_F = "現状の漁獲圧"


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
    rows.append(
        [f"現状の\n漁獲圧{mark}", *_cells("current_f", current_f, column, years, model=name)]
    )
    return Table(["β", *years], rows, bold=[own], notes=notes)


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
    cases = [(at["beta"], at) for at in model["goal_by_beta"][::-1]]
    mark, notes = _fixed_catches(facts)
    rows = [
        [title, at["ssb"], [at["ssb_low"], "～", at["ssb_high"]], *at["chance"].values()]
        for title, at in [*cases, (_CURRENT_F + mark, model["current_f"]["goal"])]
    ]
    header = [
        "β",
        f"平均親魚量\n（{units.mass_unit}）",
        f"90%予測区間\n（{units.mass_unit}）",
        *(f"{line.label}{suffix}\nを上回る確率\n（%）" for line in THRESHOLDS.values()),
    ]
    return Table(header, rows, bold=[[beta for beta, _ in cases].index(facts["beta"])], notes=notes)


def abc(facts: Facts, points: Facts, units: Units) -> Table:
    """Lay out the ABC, with comments on what it rests on."""
    advice, suffix = (
        facts["models"][facts["adopted"]]["abc"],
        points["models"][facts["adopted"]]["suffix"],
    )
    year = units.year(advice["year"])
    header = [
        f"{year}のABC\n（{units.mass_unit}）",
        f"{year}の親魚量\n予測平均値（{units.mass_unit}）",
        "現状の漁獲圧に対する比\n（F/Fcurrent）",
        f"{year}の\n漁獲割合（%）",
    ]
    row = [advice[key] or MISSING for key in ("catch", "ssb", "to_current_f", "exploitation_rate")]
    basis: Cell = [
        "・ABCは、調整係数βを",
        advice["beta"],
        f"とした漁獲管理規則{suffix}の下での平均漁獲量である。",
    ]
    if advice["given"]:
        basis = f"・{year}の漁獲量は、漁獲管理規則{suffix}によらず仮定した値である。"
    notes: list[Cell] = ["コメント：", basis]
    if years := facts["current_f_years"]:
        notes.append(f"・{units.years(years)}は現状の漁獲圧で漁獲すると仮定した。")
    for given in facts["given_catches"]:
        when = units.years(given["years"])
        notes.append([f"・{when}の漁獲量は", given["catch"], f"{units.mass_unit}と仮定した。"])
    if (limits := facts["catch_change"]) and advice["year"] in limits["years"]:
        notes.append(f"・漁獲量の前年からの変動幅を制限した。{limits['precedence']}。")
    return Table(header, [row], stub=0, notes=notes)


def recent_years(kobe: pd.DataFrame, projected: pd.DataFrame, facts: Facts, units: Units) -> Table:
    """Lay out six years that end with the ABC's. The last of them are projected means."""
    name, first, last = facts["adopted"], facts["first_year"], facts["rule_from"]
    kinds: dict[str, Kind] = {"biomass_t": "mass", "ssb_t": "mass", "catch_t": "mass"}
    kinds |= {"f_ratio": "ratio", "exploitation_rate": "rate"}
    past = kobe[(kobe["model"] == name) & (kobe["year"] > last - _RECENT_YEARS)].set_index("year")
    rule = projected[(projected["model"] == name) & (projected["scenario"] == "rule")]
    means = rule.pivot(index="year", columns="quantity", values="mean").loc[:last]
    rows: list[list[Cell]] = []
    for source, table, keys in [
        ("reference_points/kobe.csv", past, {}),
        (
            "projection/trajectories.csv",
            means.rename(columns={"f_to_f_msy": "f_ratio"}),
            {"scenario": "rule"},
        ),
    ]:
        for year in table.index.tolist():
            origin = Origin(source, model=name, **keys, year=year)
            rows.append([year, *(origin(table.at[year, c], kind) for c, kind in kinds.items())])
    masses = [f"{title}\n（{units.mass_unit}）" for title in ("資源量", "親魚量", "漁獲量")]
    note = f"{units.years(range(first, last + 1))}の値は将来予測の平均値である。"
    return Table([units.year_label, *masses, "F/Fmsy", "漁獲割合\n（%）"], rows, notes=[note])


def inputs(biology: pd.DataFrame, points: Facts, units: Units) -> Table:
    """Lay out what projections assume by age. Biology that changes has a column per period."""
    f_msy, by_age = points["models"][points["adopted"]]["f_msy"], points["by_age"]
    selectivity = points["models"][points["adopted"]]["selectivity"]
    columns = {"選択率": selectivity, "Fmsy": f_msy, "Fcurrent": by_age["current_f"]}
    headings = weight_headings(list(biology["weight"]), list(biology["catch_weight"]), units)
    headings |= {"natural_mortality": "自然死亡\n係数", "maturity": "成熟割合"}
    for key, heading in headings.items():
        periods: dict[tuple[float, ...], list[int]] = {}
        for year, values in biology.pivot(index="age", columns="year", values=key).items():
            periods.setdefault(tuple(values), []).append(int(str(year)))
        for vector, years in periods.items():
            title = heading if len(periods) == 1 else f"{heading}\n{units.years(years)}"
            ages = zip(biology["age"].unique(), vector, strict=True)
            columns[title] = [
                Origin("projection/biology.csv", year=years[0], age=age)(v, by_age[key][0].kind)
                for age, v in ages
            ]
    rows = zip(points["age_labels"], *columns.values(), strict=True)
    return Table(["年齢", *columns], [list(row) for row in rows])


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
    rows, error = table[own], _ERRORS.get(column, f"{column}_se")
    values = dict(zip(rows["year"], rows[column], strict=True))
    errors = dict(zip(rows["year"], rows[error], strict=True)) if error in rows else {}
    kind = kind or ("percent" if column.startswith("p_") else "mass")
    return [
        Origin(f"projection/{source}.csv", **keys, year=year)(
            values[year], kind, se=errors.get(year)
        )
        for year in years
    ]
