"""Tables of the state-space model's parameters and residuals."""

import pandas as pd

from shigen.results.facts import Origin
from shigen.results.rounding import MISSING
from shigen.results.rows import Row
from shigen.results.table import Cell, Table
from shigen.sections.sam.parameters import COVERAGE, NAMES
from shigen.sections.sam.residuals import TESTS


def parameters(table: pd.DataFrame) -> Table:
    """Lay out each parameter, the ages or indices that it is of, and its interval."""
    rows: list[list[Cell]] = []
    for name, group in zip(table["parameter"], table["group"], strict=True):
        row = Row("sam/parameters", table, parameter=name, group=group)
        values = (row.fact(column, "significant") for column in ("estimate", "lower", "upper"))
        rows.append([NAMES[name], row["label"] or MISSING, *values])
    header = ["パラメータ", "対象", "推定値", "下限", "上限"]
    return Table(
        header,
        rows,
        stub=2,
        left=[0, 1],
        merged=[0],
        notes=[f"下限と上限は{COVERAGE:.0%}信頼区間である。"],
    )


def residual_tests(tests: pd.DataFrame) -> Table:
    """Lay out the one-step-ahead residuals' moments and p-values, a row per series."""
    rows: list[list[Cell]] = []
    for row in tests.to_dict("records"):
        origin = Origin("sam/residual_tests.csv", kind=row["kind"], series=row["series"])
        name = row["label"] + "の漁獲尾数" * (row["kind"] == "catch") + "※" * row["failed"]
        moments = (origin(row[column], "ratio") for column in ("mean", "sd", "autocorrelation"))
        p_values = (origin(row[f"p_{test}"], "f_fine") for test in TESTS)
        rows.append([name, origin(row["n"], "count"), *moments, *p_values])
    tested = (f"p値\n（{name}）" for name in ("平均", "自己相関", "正規性"))
    header = ["系列", "個数", "平均", "標準\n偏差", "自己\n相関", *tested]
    notes = ["※ いずれかの検定で有意となった系列。"] if tests["failed"].any() else []
    return Table(header, rows, left=[0], notes=notes)
