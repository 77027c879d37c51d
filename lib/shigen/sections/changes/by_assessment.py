"""The table of assessments side by side. `values` is `past_values`, or `past_series`."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from shigen.past import FORESEEN
from shigen.results.facts import Origin
from shigen.results.table import Cell, Table
from shigen.sections.changes.labels import heading
from shigen.sections.changes.quantities import QUANTITIES
from shigen.stock.stock import Stock

_COMPARED = ("ssb_t", "recruits", "catch_t", "biomass_t")
_YEARS_SHOWN = 7
_ASSESSMENTS_SHOWN = 6
# What stands before and after a value, and the note that explains it.
_MARKS = {
    "projected": ("(", ")", "( )内は将来予測の平均値である。"),
    "assumed": ("[", "]", "[ ]内は将来予測で仮定した値、または仮定から定まる値である。"),
    "provisional": ("", "*", "*は暫定値である。"),
}


def with_projections(values: pd.DataFrame) -> list[str]:
    """Return the quantities worth comparing that `values` hold, unless none was projected."""
    own = values[values["quantity"].isin(_COMPARED)]
    projected = own["status"].isin(FORESEEN).any()
    return [quantity for quantity in _COMPARED if projected and quantity in set(own["quantity"])]


def table(stock: Stock, values: pd.DataFrame, quantities: Sequence[str], source: str) -> Table:
    """Lay out recent years, a row for each assessment. `source` is the file of `values`."""
    recent = sorted(set(values["assessment_year"]))[-_ASSESSMENTS_SHOWN:]
    shown = values[values["quantity"].isin(quantities) & values["assessment_year"].isin(recent)]
    first = shown.loc[shown["assessment_year"] < recent[-1], "year"].min()
    years = sorted(set(shown["year"][~(shown["year"] < first)]))[-_YEARS_SHOWN:]
    shown = shown[shown["year"].isin(years)]
    rows: list[list[Cell]] = []
    for quantity in quantities:
        own = shown[shown["quantity"] == quantity]
        for number, made in enumerate(sorted(set(own["assessment_year"]))):
            found = own[own["assessment_year"] == made].set_index("year").to_dict("index")
            keys = {"assessment_year": made, "quantity": quantity}
            cells = [_cell(Origin(source, **keys, year=y), quantity, found.get(y)) for y in years]
            rows.append([heading(stock, quantity) * (number == 0), f"{made}年度", *cells])
    notes = [
        note for status, (*_, note) in _MARKS.items() if status in set(shown.get("status", ()))
    ]
    return Table(["項目", "評価年度", *years], rows, stub=2, left=[0], notes=notes)


def _cell(origin: Origin, quantity: str, found: dict[Any, Any] | None) -> Cell:
    row = found or {}
    fact, marks = (
        origin(row.get("value"), QUANTITIES[quantity].kind),
        _MARKS.get(row.get("status", "")),
    )
    return [marks[0], fact, marks[1]] if marks else fact
