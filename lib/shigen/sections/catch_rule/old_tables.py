"""The tables of a report under the old rules. What such a stock lacks is printed as －."""

from collections.abc import Sequence
from dataclasses import replace

from shigen.results.facts import Facts
from shigen.results.table import Cell, Piece, Table
from shigen.sections.catch_rule.words import each_area
from shigen.stock.units import Units

_NONE = "－"
_RESULTS = {"Target": "abc_target", "Limit": "abc"}


def abc(facts: Facts, units: Units) -> Table:
    """Lay out ABCtarget and ABClimit beside the rule."""
    now = facts["now"]
    rule = _rule(facts, [own["now"] for own in each_area(facts)], now["last_year"])
    result = f"{units.year(now['year'])}{facts['term']}\n（{units.mass_unit}）"
    rows = [[rule, name, now[key], _NONE, _NONE] for name, key in _RESULTS.items()]
    header = ["管理基準", "Target/\nLimit", result, "漁獲割合\n（%）", "F値"]
    note: list[Piece] = [
        "管理基準は、係数δ・基準とする漁獲量・係数γの順に示す。Limitは規則が許容する漁獲量の上限、"
        "Targetは評価の不確実性を見込んでLimitに安全率",
        facts["safety"],
        "を乗じた値である。",
        *([facts["round_to"], "トン単位に四捨五入した。"] if facts["round_to"] else []),
    ]
    return Table(header, rows, notes=[note], merged=[0], boxed=True)


def recent(facts: Facts, units: Units, count: int) -> Table:
    """Lay out the last years' catch."""
    masses = [f"{name}\n（{units.mass_unit}）" for name in ("資源量", "親魚量", "漁獲量")]
    known = [row for row in facts["catches"] if row["year"] in facts["years"][-count:]]
    rows = [[row["year"], _NONE, _NONE, row["catch"], _NONE, _NONE] for row in known]
    return Table([units.year_label, *masses, "F値", "漁獲割合\n（%）"], rows, boxed=True)


def bounds(facts: Facts, units: Units) -> Table:
    """Lay out the bounds of the grades, and the latest value."""
    now, latest = facts["now"], facts["by_year"][-1]
    rows: list[list[Cell]] = [
        ["高位と中位の境界", now["high_from"]],
        ["中位と低位の境界", now["middle_from"]],
        [f"現状（{units.year(now['last_year'])}）", latest.get("observed", latest["catch"])],
    ]
    unit = "資源量指標値" if facts["by_index"] else units.mass_label("漁獲量")
    return Table(["項目", unit], rows, left=[0], bold=[2])


def reassessment(facts: Facts, units: Units) -> Table:
    """Lay out the last two ABCs, as each assessment gave them."""
    lag = facts["now"]["year"] - facts["now"]["last_year"]
    rows: list[list[Cell]] = []
    for advised in facts["reassessment"]:
        for row in advised["rows"]:
            when = "当初" if row["is_first"] else f"{row['assessed_in']}年再評価"
            rule = _rule(facts, row["factors"], advised["year"] - lag)
            masses = [row[key] or _NONE for key in ("abc", "abc_target", "catch")]
            rows.append([f"{units.year(advised['year'])}\n（{when}）", rule, _NONE, _NONE, *masses])
    names = [f"{n}\n（{units.mass_unit}）" for n in ("資源量", "ABClimit", "ABCtarget", "漁獲量")]
    return Table(
        ["評価対象年\n（当初・再評価）", "管理基準", "F値", *names], rows, stub=2, boxed=True
    )


def _rule(facts: Facts, factors: Sequence[Facts], last_year: int) -> list[Piece]:
    """Write δ, the catch and γ, as 1.0・北部Cave3-yr・1.12, with a line for each area."""
    pieces: list[Piece] = []
    for own, given in zip(each_area(facts), factors, strict=True):
        count = len(own["catch_years"])
        catch = own["area_label"] + (f"Cave{count}-yr" if count > 1 else f"C{last_year}")
        if given["delta"] and given["gamma"]:
            pieces += ["\n", given["delta"], f"・{catch}・", replace(given["gamma"], kind="f")]
    return pieces[1:] or [_NONE]
