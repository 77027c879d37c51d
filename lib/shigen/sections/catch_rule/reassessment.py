"""ABCの再評価: the last two ABCs of an old rule, as they were given and from today's data."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from shigen.past import past_assessments
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.sections.catch_rule.advice import past_advice, past_by_area
from shigen.sections.catch_rule.inputs import Area, areas, own_settings
from shigen.stock.stock import Stock

YEARS_REASSESSED = 2
_FACTORS = ("delta", "gamma")


def factor_column(area: str, factor: str) -> str:
    return f"{area}_{factor}" if area else factor


def reassessment(stock: Stock) -> pd.DataFrame | None:
    """Return a row for each ABC year and assessment, this year's new ABC included.

    This assessment's rows apply today's rule to today's data, cut at that ABC's own last year.
    The others are copied from the past assessments.
    """
    if not own_settings(stock).is_old:
        return None
    today, factors = past_advice(stock).set_index("year"), past_by_area(stock)
    years = range(today.index[-1] - YEARS_REASSESSED, today.index[-1] + 1)
    today = today.loc[today.index.isin(years), ["abc_t", "abc_target_t", "catch_t"]]
    known = past_assessments(stock).query("year in @years")
    earlier = known.pivot_table(
        values="value", index=["year", "assessment_year"], columns="quantity"
    )
    earlier = earlier.rename(columns=_own_names(list(earlier.columns), areas(stock)))
    for area in areas(stock):
        for factor in _FACTORS:
            today[factor_column(area.name, factor)] = area.part_of(factors).set_index("year")[
                factor
            ]
    earlier = earlier.reindex(columns=today.columns.drop("catch_t")).dropna(subset="abc_t")
    today = today.assign(assessment_year=stock.settings.assessment_year).reset_index()
    table = pd.concat([today, earlier.reset_index()]) if len(earlier) else today
    keys = ["year", "assessment_year"]
    return table.set_index(keys).sort_index().reset_index()


def _own_names(typed: list[str], each: Iterable[Area]) -> dict[str, str]:
    """Match typed factors to areas: by name, by label, or by a longer name that ends in one."""
    wanted = {
        factor_column(area.name, factor): factor_column(area.label, factor)
        for area in each
        for factor in _FACTORS
    }
    names = {}
    for own, labelled in wanted.items():
        others = [name for name in typed if name not in wanted]
        alike = [name for name in others if name == labelled or name.endswith(f"_{own}")]
        if own not in typed and len(alike) == 1:
            names[alike[0]] = own
    return names


def reassessment_facts(stock: Stock, results: ReadOnlyResults) -> list[dict[str, Any]]:
    """Return each reassessed year: its `rows`, and among them the `first` and `today`'s."""
    if not results.has("catch_rule/reassessment"):
        return []
    table, this_year = results.read("catch_rule/reassessment"), stock.settings.assessment_year
    ahead = table["year"].max() - this_year

    def facts(year: int, made: int) -> dict[str, Any]:
        row = Row("catch_rule/reassessment", table, year=year, assessment_year=made)
        return {
            "assessed_in": made,
            "is_first": made <= year - ahead,
            **{key: row.known(f"{key}_t", "mass") for key in ("abc", "abc_target", "catch")},
            "factors": [
                {
                    "delta": row.known(factor_column(area.name, "delta"), "beta"),
                    "gamma": row.known(factor_column(area.name, "gamma"), "f"),
                }
                for area in areas(stock)
            ],
        }

    found = []
    for year in table["year"].unique()[:-1].tolist():
        rows = [facts(year, made) for made in table.loc[table["year"] == year, "assessment_year"]]
        first = next((row for row in rows if row["is_first"]), None)
        today = next((row for row in rows if row["assessed_in"] == this_year), None)
        found.append({"year": year, "rows": rows, "first": first, "today": today})
    return found
