"""Tables of stock-recruit models, their alternatives and their uncertainty."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from shigen.results.facts import AT_BOUND, Fact, Kind, Origin
from shigen.results.rows import Row
from shigen.results.table import Cell, Piece, Table
from shigen.sections.recruitment.settings import JAPANESE
from shigen.stock.stock import Stock, required

__all__ = [
    "bootstrap_intervals",
    "candidate_parameters",
    "candidates",
    "change_years",
    "change_years_by_model",
    "given_and_optima",
    "parameters",
]

_MODEL_HEADER = ["再生産関係式", "最適化法", "自己相関"]
_PARAMETERS = {"a": "a", "b": "b", "sd": "S.D.", "rho": "ρ"}
_ABBREVIATIONS = {"hockey_stick": "HS", "beverton_holt": "BH", "ricker": "RI"}
_SD_NOTE = "S.D.は対数残差の標準偏差である。自己相関がある場合は、その影響を除いた値を示す。"
_MARKS = {
    "bound": (AT_BOUND.sign, "bが探索範囲の端にある。"),
    "tied": ("§", "尤度の等しい解が複数ある。"),
}
_MOST_CHANGE_YEAR_ROWS = 10


def parameters(stock: Stock, fits: pd.DataFrame) -> Table:
    """Lay out the named models' parameters, with the adopted curve in bold."""
    adopted = required(stock.settings.recruitment, "recruitment").adopted
    constant = fits["form"] == "constant"
    if constant.all():
        return _constant_levels(stock, fits, adopted)
    rows: list[list[Cell]] = []
    for _, row in fits.iterrows():
        fact = _origin("fits", row, "model", "regime")
        if row["form"] == "constant":
            level, sd = _constant_cells(row)
            source = "所与" if row["given"] else "幾何平均"
            mean: Cell = [level, stock.units.number_unit]
            rows.append([_named(row, fits), "一定", source, "-", mean, None, sd, "-"])
            continue
        how = ["所与", "-"] if row["given"] else _model_cells(row)[1:]
        rows.append(
            [_named(row, fits), _ABBREVIATIONS[row["form"]], *how, *_parameter_cells(fact, row)]
        )
    given = ["「所与」は、推定せずに与えたパラメータであることを示す。"] * bool(fits["given"].any())
    level_note = ["加入量一定の行には、aとbに代えて加入量を示す。"] * bool(constant.any())
    return Table(
        header=["名称と対象期間", "式", *_MODEL_HEADER[1:], *_PARAMETERS.values()],
        rows=rows,
        left=[0],
        bold=_positions((fits["model"] == adopted) & fits["future"]),
        notes=[_forms_note(fits) + _units_note(stock, fits["form"]), _SD_NOTE, *given, *level_note],
        boxed=True,
    )


def _constant_levels(stock: Stock, fits: pd.DataFrame, adopted: str) -> Table:
    rows: list[list[Cell]] = [
        [_named(row, fits), "所与" if row["given"] else "幾何平均", *_constant_cells(row)]
        for _, row in fits.iterrows()
    ]
    return Table(
        header=["名称と対象期間", "求め方", stock.units.numbers_label("加入量"), "S.D."],
        rows=rows,
        left=[0],
        bold=_positions(fits["model"] == adopted),
        notes=["S.D.は加入量の対数の標準偏差である。"],
        boxed=True,
    )


def _constant_cells(row: Any) -> list[Fact]:
    fact = _origin("fits", row, "model", "regime")
    return [fact(row["mean_recruits"], "numbers"), fact(row["sd"], "significant")]


def given_and_optima(stock: Stock, fits: pd.DataFrame, best: pd.DataFrame) -> Table:
    """Lay out each given model beside the optimum of its pairs."""
    rows: list[list[Cell]] = []
    refits = best[best["shortfall"].notna()]
    for _, refit in refits.iterrows():
        given = fits[fits["model"] == refit["model"]].iloc[0]
        at_given, fact = _origin("fits", given, "model"), _origin("optima", refit, "model")
        shortfall = fact(refit["shortfall"], "aicc")
        rows.append([given["label"], "所与", *_parameter_cells(at_given, given), shortfall])
        method = JAPANESE[refit["method"]] + _marks(refit.to_frame().T)
        rows.append(["", method, *_parameter_cells(fact, refit), "-"])
    return Table(
        header=["名称", "区分", *_PARAMETERS.values(), "対数尤度の差"],
        rows=rows,
        left=[0, 1],
        notes=[
            _units_note(stock, fits["form"][fits["model"].isin(refits["model"])]),
            *_mark_notes(refits),
        ],
    )


def candidates(stock: Stock, table: pd.DataFrame, fits: pd.DataFrame) -> Table:
    """Lay out the candidates by AICc or, for a stock that has none, its named models."""
    if table.empty:
        return parameters(stock, fits)
    header = [*_MODEL_HEADER, "AICc", "ΔAICc", "順位", "S.D."]
    rows: list[list[Cell]] = []
    bold = []
    for _, block in table.groupby("block", sort=False):
        if table["block"].nunique() > 1:
            rows.append([_block_title(block), *[None] * (len(header) - 1)])
        for _, own in block.groupby("candidate", sort=False):
            row = own.iloc[0]
            fact = _origin("candidates", row, "candidate")
            bold += [len(rows)] * bool(row["adopted"])
            form, *how = _model_cells(row)
            rows.append([form + _marks(own), *how, *_standing(fact, row), _regime_sds(own)])
    notes = [
        _SD_NOTE,
        "二段階推定のAICcは自己相関を含まないため、ΔAICcと順位は二段階推定どうしで求めた。",
    ]
    if table["comparison"].nunique() > 1:
        notes.append("二つの区分は使用した年が異なるため、ΔAICcと順位は区分ごとに求めた。")
    return Table(header, rows, left=[0, 1, 2], bold=bold, notes=[*notes, *_mark_notes(table)])


def candidate_parameters(stock: Stock, block: pd.DataFrame) -> Table:
    """Lay out the parameters of one block of candidates."""
    split = bool((block["block"] == "regimes").all())
    rows: list[list[Cell]] = []
    for _, row in block.iterrows():
        fact = _origin("candidates", row, "candidate", "regime")
        _, method, autocorrelation = _model_cells(row)
        form = _ABBREVIATIONS[row["form"]] + _marks(row.to_frame().T)
        values = _parameter_cells(fact, row)[: 3 if split else 4]
        third = row["regime_label"] if split else autocorrelation
        rows.append([form, method, third, *values, fact(row["aicc"], "aicc")])
    varying = ["加入期", "a", "b", "S.D."] if split else ["自己相関", *_PARAMETERS.values()]
    return Table(
        header=["式", "最適化法", *varying, "AICc"],
        rows=rows,
        left=[0, 1, 2],
        bold=_positions(block["adopted"]),
        notes=[_forms_note(block) + _units_note(stock, block["form"]), *_mark_notes(block)],
    )


def change_years(search: pd.DataFrame) -> Table:
    """Lay out the ten best sets of change years for the stated model, and the chosen set."""
    rivals = search.merge(search.loc[search["chosen"], ["form", "method", "pattern"]])
    shown = rivals[(rivals.index < _MOST_CHANGE_YEAR_ROWS) | rivals["chosen"]]
    rows = [[_changes(row), *_standing(_search_origin(row), row)] for _, row in shown.iterrows()]
    return Table(["切り替え年", "AICc", "ΔAICc", "順位"], rows, bold=_positions(shown["chosen"]))


def change_years_by_model(search: pd.DataFrame) -> Table:
    """Lay out the best change years of each curve and method, with and without a return."""
    best = search.drop_duplicates(["form", "method", "pattern"]).sort_values("aicc", kind="stable")
    titles = {"stated": "切り替え年", "separate": "切り替え年\n（期間ごとに推定）"}
    titles = {
        pattern: title for pattern, title in titles.items() if pattern in set(best["pattern"])
    }
    rows: list[list[Cell]] = []
    for _, own in best.groupby(["form", "method"], sort=False):
        found = {row["pattern"]: row for _, row in own.iterrows()}
        rows.append([JAPANESE[own[key].iloc[0]] for key in ("form", "method")])
        for pattern in titles:
            rows[-1] += _best_changes(found[pattern]) if pattern in found else ["-", "-"]
    header = [text for title in titles.values() for text in (title, "AICc")]
    return Table([*_MODEL_HEADER[:2], *header], rows, left=[0, 1])


def bootstrap_intervals(stock: Stock, intervals: pd.DataFrame) -> Table:
    """Lay out each quantity's estimate, bootstrap median and 80% interval."""
    units = stock.units
    quantities: dict[str, tuple[str, Kind]] = {
        **{name: (label, "significant") for name, label in _PARAMETERS.items()},
        "steepness": ("スティープネスh", "ratio"),
        "sb0_t": (units.mass_label("SB0"), "mass"),
        "b0_t": (units.mass_label("B0"), "mass"),
        "r0": (units.numbers_label("R0"), "numbers"),
    }
    rows: list[list[Cell]] = []
    bold = []
    for label, own in intervals.groupby("regime_label", sort=False):
        if label:
            bold.append(len(rows))
            rows.append([str(label), None, None, None])
        for _, row in own.iterrows():
            name, kind = quantities[row["quantity"]]
            keys = {key: row[key] for key in ("regime", "quantity")}
            found = Row("recruitment/bootstrap_intervals", own, **keys)
            estimate, median, low, high = (
                found.fact(column, kind) for column in ("estimate", "median", "low", "high")
            )
            rows.append([name, estimate, median, [low, "～", high]])
    settings = required(stock.settings.recruitment, "recruitment")
    notes = [_units_note(stock, [settings.models[settings.adopted].form])]
    if (intervals["quantity"] == "sb0_t").any():
        notes.append(
            "SB0、B0およびR0は、漁獲も加入の変動もない場合の親魚量、資源量および加入量である。"
            "シミュレーションで求める初期親魚量とは一致しない。"
        )
    return Table(
        ["項目", "推定値", "中央値", "80%信頼区間"], rows, left=[0], bold=bold, notes=notes
    )


def _origin(table: str, row: Any, *keys: str) -> Origin:
    return Origin(f"recruitment/{table}.csv", **{key: row[key] for key in keys})


def _search_origin(row: Any) -> Origin:
    return _origin("change_years", row, "form", "method", "pattern", "change_years")


def _model_cells(row: Any) -> list[str]:
    return [JAPANESE[row[key]] for key in ("form", "method", "autocorrelation")]


def _parameter_cells(fact: Origin, row: Any) -> list[Fact]:
    return [fact(row[name], "significant") for name in _PARAMETERS]


def _standing(fact: Origin, row: Any) -> list[Cell]:
    return [fact(row["aicc"], "aicc"), fact(row["delta_aicc"], "aicc"), fact(row["rank"], "count")]


def _regime_sds(candidate: pd.DataFrame) -> list[Piece]:
    pieces: list[Piece] = []
    for _, row in candidate.iterrows():
        pieces += [
            " / ",
            _origin("candidates", row, "candidate", "regime")(row["sd"], "significant"),
        ]
    return pieces[1:]


def _changes(row: Any) -> str:
    return str(row["change_years"]).replace("/", "、")


def _best_changes(row: Any) -> list[Cell]:
    return [_changes(row), _search_origin(row)(row["aicc"], "aicc")]


def _period(years: str) -> str:
    return years.replace("-", "～").replace(", ", "、")


def _named(row: Any, fits: pd.DataFrame) -> str:
    """Name a model's regime; by its own name alone if the model is called after a regime."""
    regimes = set(fits.loc[fits["model"] == row["model"], "regime_label"])
    names = [row["label"]] * (row["label"] not in regimes) + [row["regime_label"]]
    return f"{'：'.join(filter(None, names))}\n{_period(row['years'])}".strip()


def _block_title(block: pd.DataFrame) -> str:
    regimes = block.drop_duplicates("regime")
    if len(regimes) == 1:
        return f"加入期を区分しない場合（{_period(regimes['years'].item())}）"
    periods = zip(regimes["regime_label"], regimes["years"], strict=True)
    return f"加入期を区分する場合（{' / '.join(f'{n} {_period(y)}' for n, y in periods)}）"


def _flags(rows: pd.DataFrame) -> list[str]:
    found = {"bound": (rows["bound"] != "none").any(), "tied": rows["tied"].any()}
    return [flag for flag, present in found.items() if present]


def _marks(rows: pd.DataFrame) -> str:
    return "".join(_MARKS[flag][0] for flag in _flags(rows))


def _mark_notes(rows: pd.DataFrame) -> list[str]:
    return [" ".join(_MARKS[flag]) for flag in _flags(rows)]


def _forms_note(rows: pd.DataFrame) -> str:
    forms = [form for form in _ABBREVIATIONS if form in set(rows["form"])]
    return "、".join(f"{_ABBREVIATIONS[form]}は{JAPANESE[form]}" for form in forms) + "である。"


def _units_note(stock: Stock, forms: Iterable[str]) -> str:
    bent = {form == "hockey_stick" for form in forms if form != "constant"}
    b = "トン" if all(bent) else "HS型でトン、他の型でトンの逆数" if any(bent) else "トンの逆数"
    return f"aの単位は{stock.units.input_number_unit}/トン、bの単位は{b}である。"


def _positions(flags: "pd.Series[bool]") -> list[int]:
    return [position for position, flag in enumerate(flags) if flag]
