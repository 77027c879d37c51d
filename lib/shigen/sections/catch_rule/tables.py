"""Tables of the catch rules, laid out from the section's facts or from one area's."""

from shigen.results.facts import Facts
from shigen.results.layouts import year_table
from shigen.results.table import Cell, Table
from shigen.sections.catch_rule import old_tables
from shigen.sections.catch_rule.step_tables import steps
from shigen.sections.catch_rule.words import (
    base_name,
    each_area,
    level_name,
    result_name,
    threshold_name,
)
from shigen.stock.units import Units

__all__ = ["abc", "by_year", "levels", "past", "steps"]

_POINTS = {"target": "目標管理基準値", "limit": "限界管理基準値"}
_SCALES = {
    "normal": "資源量指標値に当てはめた正規分布",
    "empirical": "資源量指標値の経験分布",
    "range": "資源量指標値の最小値から最大値までの尺度",
}


def status(facts: Facts, units: Units) -> Table:
    """Lay out the present level, for the summary."""
    rows: list[list[Cell]] = []
    for own in each_area(facts):
        ratio = f"{base_name(own, units)}の、{_scale(own)}"
        how = f"{_scale(own)}による水準" if own["by_index"] else ratio
        rows.append([_present(own, units), [own["now"]["level"], "%"], _judged(own), how])
    return Table(["", level_name(facts), _series(facts, units), "説明"], rows, left=[3], boxed=True)


def levels(facts: Facts, units: Units) -> Table:
    """Lay out the thresholds and the present: as levels, multipliers and values of the series."""
    if facts["is_old"]:
        return old_tables.bounds(facts, units)
    now, prefix = facts["now"], "index_at_" if facts["by_index"] else "catch_at_"
    rows: list[list[Cell]] = []
    for point, at in facts["at"].items():
        name = threshold_name({"suffix": ""}, point)
        name = f"{_POINTS[point]}\n（{name}）" if point in _POINTS else name
        how = [f"{_scale(facts)}で", at["level"], "%にあたる値"]
        values = [[at["level"], "%"], at["multiplier"], now[prefix + point] or "-"]
        rows += [[name + facts["suffix"], *values, how]] if at["level"] > 0 else []
    values = [[now["level"], "%"], now["multiplier"], _judged(facts)]
    rows.append([_present(facts, units), *values, "平均漁獲量にこの係数を乗じる"])
    factor = f"漁獲量を増減\nさせる係数（{'α' if facts.get('beta', 1) == 1 else 'αβ'}）"
    header = ["", level_name(facts), factor, _series(facts, units), "説明"]
    return Table(header, rows, left=[4], bold=[len(rows) - 1], boxed=True)


def abc(facts: Facts, units: Units) -> Table:
    """Lay out the recent catches, their mean and the result."""
    if facts["is_old"]:
        return old_tables.abc(facts, units)
    now, each = facts["now"], each_area(facts)
    years = sorted({year for own in each for year in own["catch_years"]})
    columns = [*facts["areas"].values(), facts]
    catches = [{row["year"]: row["catch"] for row in own["catches"]} for own in columns]
    rows: list[list[Cell]] = [
        *(["漁獲量の年変化", year, *(own.get(year, "-") for own in catches)] for year in years),
        ["漁獲量の年変化", "平均", *(own["now"]["mean_catch"] for own in columns)],
        [result_name(facts), now["year"], *(own["now"]["abc"] for own in columns)],
    ]
    held = [own["now"].get("unlimited") not in (None, own["now"]["unrounded"]) for own in each]
    notes = ["変動緩和措置を適用した後の値である。"] if any(held) else []
    header = ["", units.year_label, *_catch_headings(facts, units)]
    return Table(header, rows, stub=2, bold=[len(rows) - 1], notes=notes, merged=[0], boxed=True)


def catch(facts: Facts, units: Units) -> Table:
    """Lay out every year's catch, and each area's."""
    columns = [*facts["areas"].values(), facts]
    catches = [{row["year"]: row["catch"] for row in own["catches"]} for own in columns]
    years = sorted({year for own in catches for year in own})
    rows = [[year, *(own.get(year, "-") for own in catches)] for year in years]
    return Table([units.year_label, *_catch_headings(facts, units)], rows)


def by_year(facts: Facts, units: Units, last: int | None = None) -> Table:
    """Lay out the data and the level by year, or the `last` few years as a summary has them."""
    if last:
        return (old_tables.recent if facts["is_old"] else _recent)(facts, units, last)
    columns = {
        "catch": units.mass_label("漁獲量"),
        "observed": "資源量指標値",
        "level": f"{level_name(facts)}（%）",
    }
    rows = facts["by_year"]
    return year_table(rows, {key: name for key, name in columns.items() if key in rows[0]}, units)


def past(facts: Facts, units: Units) -> Table:
    """Lay out what the rule would have advised for each year."""
    columns = {
        "last_year": "データの\n最終年",
        "level": f"{level_name(facts)}\n（%）",
        "grade": "資源水準",
        "multiplier": "係数",
        "mean_catch": f"基準の漁獲量\n（{units.mass_unit}）",
        "abc": f"{result_name(facts)}\n（{units.mass_unit}）",
        "catch": f"実際の漁獲量\n（{units.mass_unit}）",
    }
    shown = {key: name for key, name in columns.items() if key in facts["now"] or key == "catch"}
    return year_table(facts["past"], shown, units)


def _recent(facts: Facts, units: Units, count: int) -> Table:
    catches = {row["year"]: row["catch"] for row in facts["catches"]}
    indices = {
        f"資源量指標値\n（{own['area_label']}）" if own["area"] else "資源量指標値": {
            row["year"]: row["observed"] for row in own["by_year"]
        }
        for own in each_area(facts)
        if own["by_index"]
    }
    years = facts["years"][-count:]
    rows: list[list[Cell]] = [
        [year, *(own.get(year) or "-" for own in (*indices.values(), catches))] for year in years
    ]
    if facts["catch"]["recent_years"] == years:
        rows.append(["平均", *[""] * len(indices), facts["catch"]["recent_mean"]])
    notes = [
        f"{own['area_label']}{'の' * bool(own['area'])}資源量指標値：{own['label']}"
        for own in each_area(facts)
        if own["label_given"]
    ]
    header = [units.year_label, *indices, units.mass_label("漁獲量")]
    return Table(header, rows, notes=notes, boxed=True)


def _catch_headings(facts: Facts, units: Units) -> list[str]:
    names = [own["area_label"] for own in facts["areas"].values()]
    return [units.mass_label(name) for name in ([*names, "系群全体"] if names else ["漁獲量"])]


def _series(facts: Facts, units: Units) -> str:
    return "資源量\n指標値" if facts["by_index"] else f"平均漁獲量\n（{units.mass_unit}）"


def _scale(facts: Facts) -> str:
    return _SCALES[facts["distribution"]] if facts["by_index"] else "最大漁獲量に対する比"


def _judged(facts: Facts) -> Cell:
    value: Cell = facts["now"]["index_value" if facts["by_index"] else "mean_catch"]
    return value


def _present(facts: Facts, units: Units) -> str:
    where = f"{facts['area_label']}の" if facts["area"] else ""
    return f"{where}現状の値\n（{units.year(facts['now']['last_year'])}）"
