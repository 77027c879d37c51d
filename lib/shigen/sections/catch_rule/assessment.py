"""The rule's level and ABC, as the summary takes them."""

from shigen.assessment import Advice, Assessment
from shigen.results.store import Results
from shigen.stock.stock import Stock


def assessment(stock: Stock, results: Results, model: str) -> Assessment:
    *_, row = results.read("catch_rule/abc").to_dict("records")
    levels = results.read("catch_rule/by_year").filter(["year", "level"])
    return Assessment(levels, advice=Advice(row["year"], row["abc_t"]))
