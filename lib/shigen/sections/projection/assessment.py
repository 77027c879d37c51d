"""The ABC and the outlook under the rule, as the summary takes them."""

from shigen.assessment import Advice, Assessment
from shigen.results.store import ReadOnlyResults
from shigen.sections.current.conditions import adopted_rows
from shigen.stock.stock import Stock

_PROJECTED = ["ssb_t", "recruits", "catch_t", "biomass_t"]


def assessment(stock: Stock, results: ReadOnlyResults, model: str) -> Assessment:
    (row,) = adopted_rows(stock, results, "projection/abc").to_dict("records")
    outlook = None
    if results.has("projection/trajectories"):
        paths = adopted_rows(stock, results, "projection/trajectories")
        wanted = (paths["scenario"] == "rule") & paths["quantity"].isin(_PROJECTED)
        outlook = paths[wanted].reset_index(drop=True)
    return Assessment(advice=Advice(row["year"], row["abc_t"]), outlook=outlook)
