"""The ABC and the outlook under the rule, as the summary takes them."""

import pandas as pd

from shigen.assessment import Advice, Assessment
from shigen.numerics.forecast.summaries import project
from shigen.results.store import Results
from shigen.sections.current.conditions import adopted_rows, read_conditions
from shigen.sections.projection.plans import make_plans
from shigen.stock.stock import Stock

_PROJECTED = ["ssb_t", "recruits", "catch_t"]


def compute(stock: Stock, results: Results) -> None:
    conditions = read_conditions(stock, results)
    plan = make_plans(conditions, results)[conditions.adopted]
    year = plan.timeline.rule_from
    catch = project(plan.world, plan.under_rule(plan.settings.beta)).catch
    abc = {"model": conditions.adopted, "year": year, "abc_t": catch[plan.years.index(year)].mean()}
    results.save_data("abc", pd.DataFrame([abc]))


def assessment(stock: Stock, results: Results, model: str) -> Assessment:
    (row,) = adopted_rows(stock, results, "projection/abc").to_dict("records")
    outlook = None
    if results.has("projection/trajectories"):
        paths = adopted_rows(stock, results, "projection/trajectories")
        wanted = (paths["scenario"] == "rule") & paths["quantity"].isin(_PROJECTED)
        outlook = paths[wanted].reset_index(drop=True)
    return Assessment(advice=Advice(row["year"], row["abc_t"]), outlook=outlook)
