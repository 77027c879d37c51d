"""Tables of the change since earlier assessments."""

import pandas as pd

from shigen.results.facts import Fact, Origin
from shigen.results.rounding import MISSING
from shigen.results.rows import Row
from shigen.results.table import Cell, Table
from shigen.sections.changes import by_assessment
from shigen.sections.changes.explanation import ROWS, Explanation, largest_revisions
from shigen.sections.changes.labels import comparable, heading, history_quantities, plus_sign
from shigen.sections.changes.quantities import QUANTITIES, STEPS
from shigen.stock.stock import Stock

__all__ = ["cells", "past_advice", "past_assessments", "settings", "steps"]

_ROUNDED = "四捨五入のため、各段階の和が合計と一致しないことがある。"
_MOST_CELLS = 20
_INPUTS = {
    "catch_at_age": "漁獲尾数",
    "numbers_at_age": "資源尾数",
    "f_at_age": "漁獲係数",
    "weight": "体重",
    "catch_weight": "漁獲物の体重",
    "maturity": "成熟割合",
    "natural_mortality": "自然死亡係数",
}


def _signed(change: Fact, stock: Stock) -> Cell:
    return [plus_sign(change, stock.units), change]


def steps(stock: Stock, explanation: Explanation) -> Table:
    """Lay out the archived values, each step's change, their sum, and today's values."""
    columns = [_step_column(stock, explanation, q) for q in explanation.totals["quantity"]]
    names = [
        f"{explanation.since}年度評価",
        *(STEPS[step][1] for step in explanation.steps["step"].unique()),
        "変化の合計" if explanation.archive else "変化",
        "本評価",
    ]
    headings = [heading(stock, quantity, "\n") for quantity in explanation.totals["quantity"]]
    return Table(
        header=["", *(text.replace("同じ年の", "同じ年の\n") for text in headings)],
        rows=[list(row) for row in zip(names, *columns, strict=True)],
        left=[0],
        bold=[0, len(names) - 1],
        notes=["括弧内は対象の年である。" + _ROUNDED * (explanation.archive is not None)],
    )


def _step_column(stock: Stock, explanation: Explanation, quantity: str) -> list[Cell]:
    total = Row("changes/totals", explanation.totals, quantity=quantity)
    # A typed value has only the digits that its report printed.
    kind = QUANTITIES[quantity].fine_kind if explanation.archive else QUANTITIES[quantity].kind
    own = explanation.steps[explanation.steps["quantity"] == quantity]
    changes = [
        Origin("changes/steps.csv", step=step, quantity=quantity)(change, kind)
        for step, change in zip(own["step"], own["change"], strict=True)
    ]
    return [
        [total.fact("before", kind), f"\n（{total['year_before']}）"],
        *(_signed(change, stock) for change in [*changes, total.fact("change", kind)]),
        [total.fact("after", kind), f"\n（{total['year_after']}）"],
    ]


def cells(explanation: Explanation) -> Table:
    """List the old input cells that were revised: if they are many, those that changed most."""
    rows: list[list[Cell]] = []
    shown = largest_revisions(explanation.cells, _MOST_CELLS)
    for cell in shown.to_dict("records"):
        year = None if pd.isna(cell["year"]) else int(cell["year"])
        keys = {"table": cell["table"], "row": cell["row"]} | ({"year": year} if year else {})
        what = "内容の異なる行の数" if cell["row"] == ROWS else cell["row"]
        if cell["table"] in _INPUTS:
            what = f"{what}歳の{_INPUTS[cell['table']]}"
        origin = Origin("changes/cells.csv", **keys)
        values = [origin(cell[side], "as_typed") for side in ("before", "after")]
        rows.append([cell["file"], what, year or "全年", *values])
    notes = ["値は入力ファイルの単位による。「-」は空欄を表す。"]
    if len(shown) < (explanation.cells["step"] == "revised_data").sum():
        notes.append(f"変化率の大きい{_MOST_CELLS}件を示す。全件はchanges/cells.csvにある。")
    return Table(["ファイル", "項目", "年", "修正前", "修正後"], rows, left=[0, 1], notes=notes)


def settings(explanation: Explanation) -> Table:
    """List the settings that differ, other than the years that simply moved on."""
    own = explanation.settings[explanation.settings["step"] != "new_year"]
    rows: list[list[Cell]] = [
        [key, before or "（指定なし）", after or "（指定なし）"]
        for key, before, after in own[["key", "before", "after"]].itertuples(index=False)
    ]
    return Table(["設定のキー", "変更前", "変更後"], rows, left=[0, 1, 2])


def past_assessments(stock: Stock, series: pd.DataFrame) -> Table:
    """Lay out recent years' estimates, a row for each assessment. `series` is `past_series`."""
    return by_assessment.table(stock, series, history_quantities(series), "changes/past_series.csv")


def past_advice(stock: Stock, advice: pd.DataFrame) -> Table:
    """Lay out what each assessment concluded. `advice` is the section's `past_advice`."""
    quantities = comparable(advice, QUANTITIES)
    rows: list[list[Cell]] = []
    for made, own in advice.groupby("assessment_year"):
        row: list[Cell] = [f"{made}年度"]
        for quantity in quantities:
            if quantity not in set(own["quantity"]):
                row.append(MISSING)
                continue
            found = Row("changes/past_advice", own, assessment_year=made, quantity=quantity)
            row.append([found.fact("value", QUANTITIES[quantity].kind), f"（{found['year']}）"])
        rows.append(row)
    header = ["評価年度", *(heading(stock, quantity, "\n") for quantity in quantities)]
    return Table(header, rows, notes=["括弧内は対象の年である。"])
