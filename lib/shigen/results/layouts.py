"""Tables that several sections lay out alike."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from shigen.results.facts import Fact, Kind
from shigen.results.table import Cell, Table
from shigen.stock.units import Units


def steps_table(steps: list[tuple[str, Cell, Cell]], bold: list[int]) -> Table:
    """Number the steps of a calculation ①, ②, …, each with its name, value and derivation."""
    rows = [
        [f"{chr(ord('①') + n)} {name}", value, how] for n, (name, value, how) in enumerate(steps)
    ]
    notes = ["計算には丸める前の値を用いた。"]
    return Table(["項目", "値", "求め方"], rows, left=[0, 2], bold=bold, notes=notes)


def year_table(
    years: Sequence[Mapping[str, Any]], columns: Mapping[str, str], units: Units
) -> Table:
    rows = [[row["year"], *(row[key] or "-" for key in columns)] for row in years]
    return Table([units.year_label, *columns.values()], rows)


def index_kind(values: "pd.Series[float]") -> Kind:
    """An index of about 1, such as a relative one, is printed with two decimals throughout."""
    return "f" if 0.5 <= values.mean() < 10 else "significant"


def weight_headings(stock: Sequence[Fact], catch: Sequence[Fact], units: Units) -> dict[str, str]:
    """Head the weights' columns. The catch has one only where its weights differ."""
    unit = f"\n（{units.weight_unit}）"
    own = {} if list(stock) == list(catch) else {"catch_weight": f"漁獲物の\n平均体重{unit}"}
    return {"weight": f"平均体重{unit}", **own}


def interval(value: Mapping[str, Fact] | None) -> Cell:
    """Return a median over its 90% credible interval."""
    if value is None:
        return "-"
    if value["q05"] == value["q95"]:
        return [value["median"], "（固定）"]
    return [value["median"], "\n(", value["q05"], "～", value["q95"], ")"]
