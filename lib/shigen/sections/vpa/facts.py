"""The values that documents print about the stock's history."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from shigen.results.facts import Fact, Kind, Origin
from shigen.results.trends import FLAT_TREND, TREND_YEARS, course, trend_word
from shigen.sections.vpa import fits
from shigen.sections.vpa.diagnostic_facts import diagnostic_facts
from shigen.sections.vpa.diagnostics import Diagnostic
from shigen.sections.vpa.estimates import Estimate
from shigen.sections.vpa.method_facts import method_facts
from shigen.stock.units import age_label

_TOTALS: dict[str, tuple[str, Kind]] = {
    "biomass": ("biomass_t", "mass"),
    "ssb": ("ssb_t", "mass"),
    "recruits": ("recruits", "numbers"),
    "catch": ("catch_t", "mass"),
    "exploitation_rate": ("exploitation_rate", "rate"),
    "recruits_per_spawner": ("recruits_per_spawner", "rps"),
}


def section_facts(estimate: Estimate, diagnostics: Sequence[Diagnostic]) -> dict[str, Any]:
    """Return the section's facts. A diagnostic that has no results is None."""
    inputs, by_year = estimate.inputs, estimate.by_year
    fished = by_year[by_year["has_catch"]]
    found = {
        "imported": inputs.imported,
        "tuned": estimate.tuned,
        "years": inputs.catch_years,
        "first_year": inputs.years[0],
        "last_year": inputs.last_year,
        "first_age": inputs.stock.ages[0],
        "oldest_age": inputs.oldest[inputs.last_year],
        "first": _year(fished.iloc[0]),
        "previous": _year(fished.iloc[-2]),
        "latest": _year(fished.iloc[-1]) | _latest_by_age(estimate),
        "extra_year": _year(by_year.iloc[-1]) if inputs.has_extra_year else None,
        "highest": {name: _extreme(fished, name, highest=True) for name in _TOTALS},
        "lowest": {name: _extreme(fished, name, highest=False) for name in _TOTALS},
        "course": {name: _course(fished, name) for name in _TOTALS},
        "ssb_trend": _trend(estimate),
        "indices": _indices(estimate),
        "method": method_facts(estimate),
        **diagnostic_facts(estimate, diagnostics),
    }
    return found | ({"replicates": inputs.settings.replicates} if estimate.tuned else {})


def _total(row: "pd.Series[Any]", name: str) -> Fact:
    column, kind = _TOTALS[name]
    return Origin("vpa/by_year.csv", year=int(row["year"]))(row[column], kind)


def _course(table: pd.DataFrame, name: str) -> dict[str, Any] | None:
    column, kind = _TOTALS[name]
    return course("vpa/by_year", table, column, kind)


def _year(row: "pd.Series[Any]") -> dict[str, Any]:
    known = {name: pd.notna(row[column]) for name, (column, _) in _TOTALS.items()}
    return {"year": int(row["year"])} | {n: _total(row, n) if known[n] else None for n in _TOTALS}


def _extreme(table: pd.DataFrame, name: str, *, highest: bool) -> dict[str, Any] | None:
    column = _TOTALS[name][0]
    ranked = table.dropna(subset=column).sort_values(column, ascending=not highest, kind="stable")
    if ranked.empty:
        return None
    return {"year": int(ranked["year"].iloc[0]), "value": _total(ranked.iloc[0], name)}


def _latest_by_age(estimate: Estimate) -> dict[str, Any]:
    year = estimate.inputs.last_year
    rows = estimate.at_age[estimate.at_age["year"] == year].to_dict("records")
    labels = [age_label(row["age"], plus_group=row["plus_group"]) for row in rows]
    most = max(range(len(rows)), key=lambda k: rows[k]["catch_numbers"])

    def by_age(column: str, kind: Kind) -> list[Fact]:
        return [Origin("vpa/at_age.csv", year=year, age=r["age"])(r[column], kind) for r in rows]

    return {
        "age_labels": labels,
        "f": by_age("f", "f"),
        "weight": by_age("weight", "weight"),
        "maturity": by_age("maturity", "percent"),
        "natural_mortality": by_age("natural_mortality", "f"),
        "most_caught_age": labels[most],
    }


def _trend(estimate: Estimate) -> dict[str, Any] | None:
    change = fits.summary_values(estimate)["ssb_change_per_year"]
    if pd.isna(change):
        return None
    return {
        "word": trend_word(change),
        "years": estimate.inputs.catch_years[-TREND_YEARS:],
        "change_per_year": Origin("vpa/summary.csv", name="ssb_change_per_year")(change, "rate"),
        "threshold": Origin("shigen", rule="ssb_trend")(FLAT_TREND, "percent"),
    }


def _indices(estimate: Estimate) -> list[dict[str, Any]]:
    def value(row: "pd.Series[Any]") -> dict[str, Any]:
        origin = Origin("vpa/index_values.csv", index=row["index"], year=row["year"])
        return {"year": int(row["year"]), "value": origin(row["observed"], "significant")}

    return [
        {
            "name": name,
            "label": rows["label"].iloc[0],
            "tracks": rows["tracks"].iloc[0],
            "first_year": int(rows["year"].iloc[0]),
            "latest": value(rows.iloc[-1]),
            "previous": value(rows.iloc[-2]) if len(rows) > 1 else None,
            "highest": value(rows.iloc[int(rows["observed"].argmax())]),
            "lowest": value(rows.iloc[int(rows["observed"].argmin())]),
            "course": course("vpa/index_values", rows, "observed", "significant", index=name),
        }
        for name, rows in fits.index_values(estimate).groupby("index", sort=False)
    ]
