"""Each step of a rule's arithmetic, as a table."""

from shigen.results.facts import Facts
from shigen.results.layouts import steps_table
from shigen.results.table import Cell, Table
from shigen.sections.catch_rule.words import base_name, result_name
from shigen.stock.units import Units

Step = tuple[str, Cell, Cell]


def steps(facts: Facts, units: Units) -> Table:
    """Lay out each step of the arithmetic."""
    listing = {"type2": _type2_steps, "type3": _type3_steps}.get(facts["rule"], _old_steps)
    rows, now = listing(facts, units), facts["now"]
    if step := facts.get("round_to"):
        rows.append((_result_label(facts, units), now["abc"], [step, "トン単位に四捨五入"]))
    bold = [len(rows) - 1]
    if facts["is_old"] and not facts["area"]:
        how: Cell = [f"{result_name(facts)}×", facts["safety"]]
        rows.append((units.mass_label("安全率を見込んだ値"), now["abc_target"], how))
    return steps_table(rows, bold)


def _base_step(facts: Facts, units: Units) -> Step:
    return units.mass_label("基準の漁獲量"), facts["now"]["mean_catch"], base_name(facts, units)


def _result_label(facts: Facts, units: Units) -> str:
    return units.mass_label(f"{units.year(facts['now']['year'])}の{result_name(facts)}")


def _type2_steps(facts: Facts, units: Units) -> list[Step]:
    now, closed, window = facts["now"], facts["zone"] == "closed", facts["smoothing_years"]
    source = units.years(facts["reference_years"])
    source += f"の{window}年移動平均" if facts["smoothing"] == "series" else ""
    level: dict[str, Cell] = {
        "normal": [
            "平均",
            now["index_mean"],
            "、標準偏差",
            now["index_sd"],
            "の正規分布で①以下となる確率",
        ],
        "empirical": f"{source}のうち①以下の値の割合",
        "range": f"{source}の最小値を0%、最大値を100%としたときの①の位置",
    }
    slope = (
        "δ1＋δ2×(1＋③²)^δ3×(限界−②)÷(②−禁漁)" if facts["zone"] == "ban" else "δ1（②が限界水準以上）"
    )
    latest = (
        f"直近{window}年の平均" if facts["smoothing"] else f"{units.year(now['last_year'])}の値"
    )
    rows: list[Step] = [
        ("資源量指標値", now["index_value"], latest),
        ("資源水準D（%）", now["level"], level[facts["distribution"]]),
        (
            "年変動AAV",
            now["aav"],
            "指定値" if facts["aav_given"] else "前年との差の絶対値を両年の平均で割った値の平均",
        ),
        ("調整の強さk", now["k"] or "-", "禁漁水準以下では定義しない" if closed else slope),
        (
            "係数α",
            now["alpha"],
            "禁漁水準以下では0" if closed else ["exp(④×(②−", facts["levels"]["target"], "%))"],
        ),
        _base_step(facts, units),
    ]
    product = ["⑤×⑥×β（β＝", facts["beta"], "）"]
    if not facts["max_change"]:
        return [*rows, (_result_label(facts, units), now["unrounded"], product)]
    held = [f"⑦を{units.year(now['last_year'])}の漁獲量の±", facts["max_change"], "%以内に制限"]
    return [
        *rows,
        (units.mass_label("変動緩和前の値"), now["unlimited"], product),
        (
            _result_label(facts, units),
            now["unrounded"],
            "禁漁を変動緩和措置に優先" if closed else held,
        ),
    ]


def _type3_steps(facts: Facts, units: Units) -> list[Step]:
    now, closed = facts["now"], facts["zone"] == "closed"
    slope = "γ1＋γ2×(③−限界)÷(禁漁−③)" if facts["zone"] == "ban" else "γ1（③が限界水準以下）"
    alpha = ["exp(−④×(③−", facts["levels"]["target"], "%))"]
    return [
        _base_step(facts, units),
        (
            units.mass_label("最大の漁獲量"),
            now["max_catch"],
            f"{units.years(facts['years'])}の最大値",
        ),
        ("漁獲量水準D（%）", now["level"], "①÷②"),
        ("調整の強さk", now["k"] or "-", "禁漁水準以上では定義しない" if closed else slope),
        ("係数α", now["multiplier"], "禁漁水準以上では0" if closed else alpha),
        (_result_label(facts, units), now["unrounded"], "①×⑤"),
    ]


def _old_steps(facts: Facts, units: Units) -> list[Step]:
    now, years = facts["now"], units.years(facts["trend_years"])
    name, label = ("資源量指標値", str) if facts["index"] else ("漁獲量", units.mass_label)
    return [
        ("係数δ", now["delta"], f"資源水準が{now['grade']}のときの値"),
        (label(f"{name}の傾きb"), now["trend"], f"{years}の回帰直線の傾き（1年当たり）"),
        (label(f"{name}の平均"), now["trend_mean"], f"{years}の平均"),
        ("係数γ", now["gamma"], ["1＋k×②÷③（k＝", facts["k"], "、下限は0）"]),
        _base_step(facts, units),
        (_result_label(facts, units), now["unrounded"], "①×④×⑤"),
    ]
