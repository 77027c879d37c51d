"""Tables of the production model, laid out from the section's facts."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from shigen.results.facts import Facts
from shigen.results.layouts import steps_table, year_table
from shigen.results.table import Cell, Table
from shigen.stock.units import Units

__all__ = ["abc", "abc_steps", "by_year", "diagnostics", "estimates", "given", "summary"]


_INTERVAL = "90%信頼区間"
_ESTIMATES = ["r", "k", "b0", "q", "msy", "bmsy", "f_msy", "e_msy"]
_STATUS = ["biomass", "b_ratio", "f_ratio", "next_biomass", "next_b_ratio", "abc", "abc_target"]


def summary(facts: Facts, units: Units) -> Table:
    """Lay out the adopted scenario's reference points and latest status."""
    keys = ["msy", "bmsy", "b_limit", "f_msy", "biomass", "harvest_rate", "b_ratio", "f_ratio"]
    return replace(_with_intervals(_adopted(facts), keys, _names(facts, units)), boxed=True)


def abc(facts: Facts, units: Units) -> Table:
    """Lay out ABClimit and ABCtarget."""
    own = _adopted(facts)
    rows = [
        [name, own["fit"][catch], _interval(own, catch), own["fit"][rate]]
        for name, catch, rate in [
            ("ABClimit", "abc", "f_limit"),
            ("ABCtarget", "abc_target", "f_target"),
        ]
    ]
    header = [units.year(facts["abc_year"]), units.mass_label("ABC"), _INTERVAL, "漁獲割合（%）"]
    return Table(header, rows, left=[0], bold=[0], boxed=True)


def abc_steps(facts: Facts, units: Units) -> Table:
    """Lay out each step from the last estimate to the ABC."""
    fit, names, rule = _adopted(facts)["fit"], _names(facts, units), facts["rule"]
    last = units.year(facts["last_year"])
    steps: dict[str, Cell] = {
        "next_biomass": "モデルによる推定値",
        "next_catch": "指定値" if facts["next_catch_given"] else f"①×{last}の漁獲割合",
        "abc_biomass": "①＋余剰生産量−②",
        "b_limit": ["Bmsy×", rule["b_limit"]],
        "cut": "③÷④（上限は1）",
        "f_limit": ["Fmsy×", rule["f_limit"], "×⑤"],
        "f_target": ["⑥×", rule["safety"]],
        "abc": "③×⑥",
        "abc_target": "③×⑦",
    }
    return steps_table([(names[key], fit[key], how) for key, how in steps.items()], bold=[7])


def by_year(facts: Facts, units: Units) -> Table:
    """Lay out the adopted scenario's data and estimates, a row per year."""
    columns = {
        "catch": f"漁獲量\n（{units.mass_unit}）",
        "observed": "指標値\n（観測値）",
        "predicted": "指標値\n（予測値）",
        "biomass": f"資源量\n（{units.mass_unit}）",
        "harvest_rate": "漁獲割合\n（%）",
        "b_ratio": "B/Bmsy",
        "f_ratio": "F/Fmsy",
    }
    return year_table(_adopted(facts)["by_year"], columns, units)


def estimates(facts: Facts, units: Units) -> Table:
    """Lay out every scenario's parameters and status, with their intervals."""
    scenarios, names = list(facts["scenarios"].values()), _names(facts, units)
    if len(scenarios) == 1:
        return _with_intervals(scenarios[0], [*_ESTIMATES, *_STATUS], names)
    rows: list[list[Cell]] = []
    for key in (*_ESTIMATES, *_STATUS):
        cells = [[own["fit"][key], "\n（", *_interval(own, key), "）"] for own in scenarios]
        rows.append([names[key], *cells])
    rows.append([names["ss"], *(own["fit"]["ss"] for own in scenarios)])
    notes = [
        f"括弧内は{_INTERVAL}である。",
        *(f"{own['name']}：{own['label']}" for own in scenarios),
    ]
    return Table(["項目", *_headings(facts)], rows, left=[0], notes=notes)


def given(facts: Facts, units: Units) -> Table:
    """Lay out what given parameters imply, beside the optimum."""
    columns, names = {}, _names(facts, units)
    for heading, own in zip(_headings(facts), facts["scenarios"].values(), strict=True):
        if own["given"]:
            columns[heading, own["given"]["label"]] = own["given"]
            columns[heading, "最適解"] = own["fit"]
    keys = ["ss", "r", "k", "b0", "msy", "bmsy", *_STATUS[:-1]]
    rows = [[names[key], *(fit[key] for fit in columns.values())] for key in keys]
    over, header = zip(("", "項目"), *columns, strict=True)
    return Table(header, rows, left=[0], bold=[0], over=[over] * (len(facts["scenarios"]) > 1))


def diagnostics(facts: Facts) -> Table:
    """Lay out each scenario's fit, search, residual tests and Mohn's ρ."""

    def column(own: Facts) -> dict[str, Cell]:
        low, high = own["r_profile"]
        return {
            "対数残差の標準偏差（σ）": own["fit"]["sigma"],
            "対数尤度": own["fit"]["log_likelihood"],
            "最適解に達した初期値の数": f"{own['starts_reaching_best']}/{own['starts']}",
            f"プロファイルによるrの{_INTERVAL}": [low, "～", high],
            "残差の1次の自己相関": own["residuals"]["autocorrelation"],
            "残差の正規性（Shapiro–Wilk検定のp値）": own["residuals"]["normality_p"],
            "Mohnのρ（資源量）": own["mohn"]["rho"],
            "Mohnのρ（B/Bmsy）": own["mohn"]["b_ratio_rho"],
            "Mohnのρ（F/Fmsy）": own["mohn"]["f_ratio_rho"],
        }

    columns = [column(own) for own in facts["scenarios"].values()]
    rows = [[name, *(each[name] or "-" for each in columns)] for name in columns[0]]
    return Table(["項目", *_headings(facts)], rows, left=[0])


def _adopted(facts: Facts) -> Any:
    return facts["scenarios"][facts["adopted"]]


def _interval(own: Facts, key: str) -> list[Any]:
    lower, upper = own["interval"][key]
    return [lower, "～", upper]


def _with_intervals(own: Facts, keys: list[str], names: Mapping[str, str]) -> Table:
    rows = [[names[key], own["fit"][key], _interval(own, key)] for key in keys]
    return Table(["項目", "推定値", _INTERVAL], rows, left=[0])


def _headings(facts: Facts) -> list[str]:
    scenarios = facts["scenarios"].values()
    return [f"シナリオ{own['name']}" for own in scenarios] if len(scenarios) > 1 else ["値"]


def _names(facts: Facts, units: Units) -> dict[str, str]:
    last, following, advised = (units.year(facts[f"{n}_year"]) for n in ("last", "next", "abc"))
    mass = units.mass_label
    return {
        "ss": "残差平方和",
        "r": "内的自然増加率r",
        "k": mass("環境収容力K"),
        "b0": mass(f"{units.year(facts['years'][0])}の資源量"),
        "q": "比例係数q（1トン当たり）",
        "msy": mass("MSY"),
        "bmsy": mass("Bmsy"),
        "b_limit": mass("Blimit"),
        "f_msy": "Fmsy（%）",
        "e_msy": "Emsy",
        "biomass": mass(f"{last}の資源量"),
        "harvest_rate": f"{last}の漁獲割合（%）",
        "b_ratio": f"{last}のB/Bmsy",
        "f_ratio": f"{last}のF/Fmsy",
        "next_biomass": mass(f"{following}の資源量"),
        "next_b_ratio": f"{following}のB/Bmsy",
        "next_catch": mass(f"{following}の漁獲量"),
        "abc_biomass": mass(f"{advised}の資源量"),
        "cut": "漁獲割合の引き下げ係数",
        "f_limit": "Flimit（%）",
        "f_target": "Ftarget（%）",
        "abc": mass("ABClimit"),
        "abc_target": mass("ABCtarget"),
    }
