"""Tables of the reference points and of the stock's status, laid out from the section's facts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from shigen.plots.lines import THRESHOLDS
from shigen.results.facts import Fact, Facts, Kind, Origin
from shigen.results.layouts import weight_headings
from shigen.results.rounding import MISSING
from shigen.results.table import Cell, Piece, Table
from shigen.results.target_words import MSY_WORDS, Words
from shigen.stock.units import Units, listed

__all__ = [
    "annual_points",
    "annual_status",
    "f_points",
    "points",
    "pressure_by_year",
    "recomputed",
    "settings",
    "summary",
]

_AGAINST_POINTS = "管理基準値との比較"


def summary(facts: Facts, name: str, units: Units) -> Table:
    """Lay out the table under the meeting report's summary."""
    model = facts["models"][name]
    latest, columns = model["latest"], ["ssb", "to_latest", "to_sb0", "catch", "to_current_f"]
    rows: list[list[Cell]] = [
        [_title(model, point), *_values(model[point], columns), _meaning(model[point])]
        for point in THRESHOLDS
    ]
    notes: list[Cell] = [
        ["※1 初期親魚量（SB0）は", model["unfished"]["ssb"], f"{units.mass_unit}である。"],
        "※2 それぞれの親魚量に対応する漁獲圧の下で、平衡状態において期待できる平均漁獲量。",
        f"※3 {_current(facts, units)}に乗じる係数。",
    ]
    if latest:
        year, now = units.year(latest["year"]), ["ssb", "to_latest", "to_sb0", "catch"]
        rows.append([year, *_values(latest, now), MISSING, f"{year}の値"])
        if latest["catch"]:
            notes[1] = f"{notes[1]}{year}の行は実際の漁獲量。"
    header = [
        "項目",
        f"親魚量\n（{units.mass_unit}）",
        "現状の\n親魚量に\n対する比",
        "初期親魚量\nに対する\n比※1",
        f"漁獲量※2\n（{units.mass_unit}）",
        "現状の\n漁獲圧に\n対する比※3",
        "説明",
    ]
    return Table(header, rows, left=[0, 6], notes=notes)


def settings(facts: Facts, units: Units) -> Table:
    """Lay out the biology, selectivity and current F that the simulations assume."""
    by_age = facts["by_age"]
    columns = {
        "natural_mortality": "自然死亡係数",
        "maturity": "成熟割合",
        **weight_headings(by_age["weight"], by_age["catch_weight"], units),
        "selectivity": "選択率",
        "current_f": "現状の漁獲圧\n（Fcurrent）",
    }
    rows = zip(facts["age_labels"], *(by_age[column] for column in columns), strict=True)
    return Table(["年齢", *columns.values()], [list(row) for row in rows])


def points(facts: Facts, name: str, units: Units) -> Table:
    """Lay out each point's biomass, catch and fishing pressure, and Fmsy by age."""
    model = facts["models"][name]
    columns = ["ssb", "to_sb0", "catch", "spr", "exploitation_rate", "to_current_f"]
    rows: list[list[Cell]] = [
        [_title(model, point), model[point]["symbol"], *_values(model[point], columns)]
        for point in THRESHOLDS
    ]
    words = model["words"]
    rows.append([words["f_meaning"], words["f"], _vector(facts, model["f_msy"]), *[None] * 5])
    header = [
        "項目",
        "記号",
        f"親魚量\n（{units.mass_unit}）",
        "SB0に\n対する比※1",
        f"漁獲量※2\n（{units.mass_unit}）",
        "漁獲圧※3\n（%SPR）",
        "漁獲割合\n（%）",
        "現状の\n漁獲圧に\n対する比※4",
    ]
    notes: list[Cell] = [
        [
            "※1 SB0（初期親魚量）は漁獲がない場合の親魚量で、",
            model["unfished"]["ssb"],
            f"{units.mass_unit}である。",
        ],
        "※2 それぞれの親魚量に対応する漁獲圧の下での、平衡状態における平均漁獲量。",
        "※3 その漁獲圧を%SPRに換算した値。",
        f"※4 {_current(facts, units)}に乗じる係数。",
    ]
    return Table(header, rows, left=[0], notes=notes)


def recomputed(facts: Facts, units: Units) -> Table:
    """Lay out the pinned points beside those that this year's data give."""
    model = facts["models"][facts["adopted"]]
    both, mass = (model, model["computed"]), f"（{units.mass_unit}）"
    rows: list[list[Cell]] = [
        [_title(model, point) + mass, *(own[point]["ssb"] or MISSING for own in both)]
        for point in THRESHOLDS
    ]
    words = model["words"]
    for column, title in [
        ("catch", words["catch"] + mass),
        ("spr", f"%SPR（{words['f']}）"),
        ("to_current_f", f"{words['f']}/{facts['current']['symbol']}"),
    ]:
        rows.append([title, *(own["target"][column] or MISSING for own in both)])
    return Table(["項目", "採用値", "再計算値"], rows, left=[0], boxed=True)


def annual_points(facts: Facts, units: Units) -> Table:
    """Lay out the annual report's summary of the reference points."""
    model = facts["models"][facts["adopted"]]
    target, suffix, words = model["target"], model["suffix"], model["words"]
    rows: list[list[Cell]] = [
        [
            f"SB{point}{suffix}",
            _with(model[point]["ssb"], units.mass_unit),
            f"{_title(model, point)}。{_meaning(model[point], symbol=not model['pinned'])}",
        ]
        for point in THRESHOLDS
    ]
    f_msy = [replace(fact, kind="f") for fact in model["f_msy"]]
    rows += [
        [words["f"], [f"{words['f_meaning']}\n", *_vector(facts, f_msy)], None],
        [f"%SPR（{words['f']}）", _with(target["spr"], "%"), f"{words['f']}に対応する%SPR"],
        [words["catch"], _with(target["catch"], units.mass_unit), words["catch_meaning"]],
    ]
    return Table(["項目", "値", "説明"], rows, left=[0, 1, 2], boxed=True)


def annual_status(facts: Facts, units: Units) -> Table:
    """Lay out the annual report's summary of the latest year. What is unknown is left out."""
    model = facts["models"][facts["adopted"]]
    latest, level = model["latest"], model["words"]["f"]
    year, when, target = latest["year"], units.year(latest["year"]), _title(model, "target")
    f = latest["f"] if len(latest["f"]) == len(facts["age_labels"]) else []
    side = {True: "上回る", False: "下回る"}
    pressure = latest["f_ratio"] and f"{level}を{side[latest['f_ratio'] > 1]}"
    rows: list[list[Any]] = [
        [f"SB{year}", _with(latest["ssb"], units.mass_unit), f"{when}の親魚量"],
        [f"F{year}", f and [f"{when}の漁獲圧\n", *_vector(facts, f)], None],
        [f"U{year}", _with(latest["exploitation_rate"], "%"), f"{when}の漁獲割合"],
        [f"%SPR（F{year}）", _with(latest["spr"], "%"), f"{when}の漁獲圧に対応する%SPR"],
        [
            f"%SPR（{facts['current']['symbol']}）",
            _with(facts["current"]["spr"], "%"),
            f"{_current(facts, units)}に対応する%SPR",
        ],
        [_AGAINST_POINTS, None, None],
        [
            f"SB{year}/SBtarget{model['suffix']}",
            latest["to_target"],
            f"{target}に対する{when}の親魚量の比",
        ],
        [f"F{year}/{level}", latest["f_ratio"], f"{level}に対する{when}の漁獲圧の比（%SPRで換算）"],
        ["親魚量の水準", _standing(model), None],
        ["漁獲圧の水準", pressure, None],
        ["親魚量の動向", latest["trend"], None],
    ]
    rows = [row for row in rows if row[0] == _AGAINST_POINTS or (row[1] and row[1] != MISSING)]
    band = [row[0] for row in rows].index(_AGAINST_POINTS)
    return Table(["項目", "値", "説明"], rows, left=[0, 1, 2], bold=[band], boxed=True)


def f_points(facts: Facts) -> Table:
    """Lay out the F reference points that follow from the per-recruit curves."""
    columns = ["to_current_f", "largest_f", "mean_f", "spr"]
    names = {"Fcurrent": facts["current"]["symbol"]}
    rows = [
        [names.get(name, name), *_values(point or {}, columns)]
        for name, point in facts["f_points"].items()
    ]
    notes = (
        [] if all(facts["f_points"].values()) else ["-は、該当する漁獲圧が定まらないことを示す。"]
    )
    header = [
        "漁獲圧",
        "現状の漁獲圧に\n対する比",
        "年齢別Fの\n最大値",
        "年齢別Fの\n平均値",
        "%SPR",
    ]
    return Table(header, rows, left=[0], notes=notes)


def pressure_by_year(
    kobe: pd.DataFrame, name: str, units: Units, words: Words = MSY_WORDS
) -> Table:
    """Lay out model `name`'s %SPR, F/Fmsy and SB/SBmsy, with years across."""
    own = kobe[kobe["model"] == name].dropna(subset="spr_percent").to_dict("records")
    quantities: list[tuple[str, str, Kind]] = [
        ("%SPR", "spr_percent", "spr"),
        (f"F/{words['f']}", "f_ratio", "ratio"),
        (f"SB/{words['ssb']}", "ssb_ratio", "ratio"),
    ]
    origins = [Origin("reference_points/kobe.csv", model=name, year=row["year"]) for row in own]
    rows: list[list[Cell]] = [
        [title, *(origin(row[column], kind) for origin, row in zip(origins, own, strict=True))]
        for title, column, kind in quantities
    ]
    return Table([units.year_label, *(row["year"] for row in own)], rows)


def _title(model: Facts, point: str) -> str:
    return f"{THRESHOLDS[point].label}{model['suffix']}"


def _standing(model: Facts) -> str:
    """Say where the latest biomass stands, down to the lowest threshold that it is under."""
    under = [_title(model, point) for point in THRESHOLDS if not model["latest"]["above"][point]]
    return f"{listed(under)}を下回る" if under else f"{_title(model, 'target')}を上回る"


def _meaning(point: Facts, *, symbol: bool = True) -> str:
    return f"{point['meaning']}（{point['symbol']}）" if symbol else str(point["meaning"])


def _values(point: Facts, columns: Sequence[str]) -> list[Cell]:
    return [point.get(column) or MISSING for column in columns]


def _with(fact: Fact | None, unit: str) -> Cell:
    return [fact, unit] if fact else MISSING


def _current(facts: Facts, units: Units) -> str:
    years = facts["current"]["years"]
    return f"現状の漁獲圧（{units.years(years)}）" if years else "現状の漁獲圧"


def _vector(facts: Facts, values: Sequence[Fact]) -> list[Piece]:
    joined: list[Piece] = [piece for value in values for piece in (", ", value)]
    return [f"({', '.join(facts['age_labels'])})\n= (", *joined[1:], ")"]
