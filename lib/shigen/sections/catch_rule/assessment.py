"""The rule's level and ABC, as the summary takes them."""

from shigen.assessment import Advice, Assessment
from shigen.results.store import ReadOnlyResults
from shigen.stock.stock import Stock


def assessment(stock: Stock, results: ReadOnlyResults, model: str) -> Assessment:
    *_, row = results.read("catch_rule/abc").to_dict("records")
    levels, by_area, again = results.read("catch_rule/by_year"), {}, None
    if results.has("catch_rule/by_area"):
        levels = levels[levels["area"] == row["leading_area"]]
        by_area = results.read("catch_rule/by_area").set_index("area")["abc_t"].to_dict()
    if results.has("catch_rule/reassessment"):
        table = results.read("catch_rule/reassessment")
        own = table[table["assessment_year"] == stock.settings.assessment_year]
        again = own.drop(columns=["assessment_year", "catch_t"])
    return Assessment(
        levels.filter(["year", "level"]),
        advice=Advice(row["year"], row["abc_t"]),
        area_abc_t=by_area,
        advice_by_year=again,
    )
