"""The values that templates and tables print."""

from typing import Any

import numpy as np
import pandas as pd

from shigen.results.catches import catch_facts, series_facts
from shigen.results.facts import Fact, Kind, Origin
from shigen.results.layouts import index_kind
from shigen.results.replicates import DRAFT_BELOW
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.sections.production.checks import Review
from shigen.sections.production.fits import own_settings
from shigen.sections.production.settings import Scenario
from shigen.stock.series import index_label
from shigen.stock.stock import Stock

_KINDS: dict[str, Kind] = {
    **dict.fromkeys(["r", "q", "e_msy", "sigma"], "significant"),
    **dict.fromkeys(["f_msy", "harvest_rate", "f_limit", "f_target"], "rate"),
    **dict.fromkeys(["b_ratio", "f_ratio", "next_b_ratio", "b0_over_k", "cut"], "ratio"),
    **dict.fromkeys(["rho", "b_ratio_rho", "f_ratio_rho", "autocorrelation"], "ratio"),
    **dict.fromkeys(["ss", "normality_p"], "f_fine"),
    "log_likelihood": "aicc",
}


def section_facts(stock: Stock, results: ReadOnlyResults) -> dict[str, Any]:
    """Return the section's facts, from the saved tables."""
    settings, given = own_settings(stock), Origin("stock.yaml")
    scenarios = {
        name: _scenario(name, scenario, Review(stock, results, name))
        for name, scenario in settings.scenarios.items()
    }
    adopted = scenarios[settings.adopted_name]
    years = [row["year"] for row in adopted["by_year"][:-1]]
    return {
        "adopted": settings.adopted_name,
        "scenarios": scenarios,
        "headline": {
            "status_year": years[-1],
            "abc_year": years[-1] + 2,
            "basis": "プロダクションモデル（ABClimit）",
            **{key: adopted["fit"][key] for key in ("b_ratio", "f_ratio", "abc")},
        },
        "years": years,
        "last_year": years[-1],
        "next_year": years[-1] + 1,
        "abc_year": years[-1] + 2,
        "catch": catch_facts("production", results.read("production/catch")),
        "b0_over_k": settings.b0_over_k and given(settings.b0_over_k, "beta"),
        "r_range": [given(r, "as_typed") for r in settings.r_range],
        "rule": {
            key: given(getattr(settings.abc, key), "beta")
            for key in ("b_limit", "f_limit", "safety")
        },
        "next_catch_given": settings.abc.next_catch_t is not None,
        "replicates": settings.replicates,
        "draft": settings.replicates < DRAFT_BELOW,
    }


def _scenario(name: str, scenario: Scenario, review: Review) -> dict[str, Any]:
    by_year, best = review.table("by_year"), review.row("optima", rank=1)
    columns, source = list(review.table("fits").columns), "production/by_year"
    fished, profile = by_year.iloc[:-1], Origin("production/profile.csv", scenario=name)
    searched = review.table("profile")["r"].agg(["min", "max"])
    label = index_label(review.stock, scenario.index, scenario.label)
    of_index = index_kind(by_year["observed"])
    given = scenario.given and {
        "label": scenario.given.label,
        **_facts(review.row("given_fits"), columns),
    }
    return {
        "name": name.upper(),
        "label": label or scenario.index,
        "label_given": bool(label),
        "fit": _facts(review.row("fits"), columns),
        "interval": _intervals(review),
        "given": given,
        "rival": review.rival and _facts(review.rival, columns),
        "by_year": [
            {"year": row["year"], **_facts(row, list(by_year.columns))}
            | {column: row.known(column, of_index) for column in ("observed", "predicted")}
            for row in (Row(source, by_year, scenario=name, year=year) for year in by_year["year"])
        ],
        "index": series_facts(source, fished, "observed", of_index, scenario=name),
        "biomass": series_facts(source, fished, "biomass_t", "mass", scenario=name),
        "missing_years": fished.loc[fished["observed"].isna(), "year"].tolist(),
        "years_over_f_msy": int((fished["f_ratio"] > 1).sum()),
        "years_under_b_msy": int((fished["b_ratio"] < 1).sum()),
        "catch_exceeds_biomass": bool((fished["harvest_rate"] > 1).any()),
        "heaviest": _heaviest(name, by_year),
        "r_profile": [
            profile(r, "significant", at_bound=np.isclose(r, searched).any())
            for r in review.accepted["r"].agg(["min", "max"])
        ],
        "residuals": _facts(review.row("residual_tests"), ["autocorrelation", "normality_p"]),
        "mohn": _facts(review.row("mohn"), list(review.table("mohn").columns)),
        "peels": review.row("mohn")["peels"],
        "starts": best["starts"],
        "starts_reaching_best": best["starts_reaching_best"],
        "failed_replicates": review.row("intervals", quantity="r")["failed"],
        "doubts": [check.label for check in review.soundness() if not check.passed],
        "passed": {
            check.name.removesuffix(f"_{name}"): check.passed
            for check in (*review.soundness(), *review.diagnostics())
        },
    }


def _heaviest(name: str, by_year: pd.DataFrame) -> dict[str, Any]:
    """Return the year of the highest harvest rate, with its surplus B[t+1] − B[t] + C[t]."""
    table = by_year.assign(surplus_t=by_year["catch_t"] - by_year["biomass_t"].diff(-1))
    year = table.set_index("year")["harvest_rate"].idxmax()
    row = Row("production/by_year", table, scenario=name, year=year)
    return {"year": year, **_facts(row, ["harvest_rate", "biomass_t", "catch_t", "surplus_t"])}


def _kind(column: str) -> Kind | None:
    return "mass" if column.endswith("_t") else _KINDS.get(column)


def _facts(row: Row, columns: list[str]) -> dict[str, Fact | None]:
    return {c.removesuffix("_t"): row.known(c, kind) for c in columns if (kind := _kind(c))}


def _intervals(review: Review) -> dict[str, list[Fact]]:
    table, intervals = review.table("intervals"), {}
    for name, quantity in zip(table["scenario"], table["quantity"], strict=True):
        if kind := _kind(quantity):
            row = Row("production/intervals", table, scenario=name, quantity=quantity)
            ends = [row.fact(end, kind, f"{end}_se") for end in ("lower", "upper")]
            intervals[quantity.removesuffix("_t")] = ends
    return intervals
