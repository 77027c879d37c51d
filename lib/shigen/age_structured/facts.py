"""The values that documents print about the stock's history."""

from typing import Any

import pandas as pd

from shigen.age_structured.history import History
from shigen.age_structured.inputs import Inputs
from shigen.results.facts import Fact, Kind, Origin
from shigen.results.trends import FLAT_TREND, TREND_YEARS, course, ssb_change_per_year, trend_word
from shigen.stock.units import age_label

_EQUATIONS = {"baranov": "Baranovの漁獲方程式", "pope": "Popeの近似式"}
_TOTALS: dict[str, tuple[str, Kind]] = {
    "biomass": ("biomass_t", "mass"),
    "ssb": ("ssb_t", "mass"),
    "recruits": ("recruits", "numbers"),
    "catch": ("catch_t", "mass"),
    "exploitation_rate": ("exploitation_rate", "rate"),
    "recruits_per_spawner": ("recruits_per_spawner", "rps"),
}


def history_facts(estimate: History, index_values: pd.DataFrame) -> dict[str, Any]:
    """Return the facts that the body of a report is written from, whatever the model."""
    inputs, by_year = estimate.inputs, estimate.by_year
    section, fished = inputs.section, by_year[by_year["has_catch"]]
    return {
        "imported": inputs.imported,
        "smoothed": inputs.smoothed,
        "years": inputs.catch_years,
        "first_year": inputs.years[0],
        "last_year": inputs.last_year,
        "first_age": inputs.stock.ages[0],
        "oldest_age": inputs.oldest[inputs.last_year],
        "first": _year(section, fished.iloc[0]),
        "previous": _year(section, fished.iloc[-2]),
        "latest": _year(section, fished.iloc[-1]) | _latest_by_age(estimate),
        "extra_year": _year(section, by_year.iloc[-1]) if inputs.has_extra_year else None,
        "highest": {name: _extreme(section, fished, name, highest=True) for name in _TOTALS},
        "lowest": {name: _extreme(section, fished, name, highest=False) for name in _TOTALS},
        "course": {name: _course(section, fished, name) for name in _TOTALS},
        "ssb_trend": _trend(estimate),
        "indices": _indices(section, index_values),
    }


def method_basics(inputs: Inputs, name: str) -> dict[str, Any]:
    """Return what every model's `method` facts hold. `name` is what sentences call the model."""
    data, m = inputs.stock.data, set(inputs.biology("natural_mortality")[inputs.present])
    return {
        "name": name,
        "catch_equation": inputs.catch_equation,
        "catch_equation_name": _EQUATIONS[inputs.catch_equation],
        "plus_group": inputs.stock.settings.plus_group,
        "constant_m": Origin(f"{inputs.section}/at_age.csv")(m.pop(), "f") if len(m) == 1 else None,
        "separate_catch_weight": data.catch_weight is not data.weight,
        "catch_is_implied": data.catch_at_age is None,
    }


def _total(section: str, row: "pd.Series[Any]", name: str) -> Fact:
    column, kind = _TOTALS[name]
    return Origin(f"{section}/by_year.csv", year=int(row["year"]))(row[column], kind)


def _course(section: str, table: pd.DataFrame, name: str) -> dict[str, Any] | None:
    column, kind = _TOTALS[name]
    return course(f"{section}/by_year", table, column, kind)


def _year(section: str, row: "pd.Series[Any]") -> dict[str, Any]:
    known = {name: pd.notna(row[column]) for name, (column, _) in _TOTALS.items()}
    return {"year": int(row["year"])} | {
        n: _total(section, row, n) if known[n] else None for n in _TOTALS
    }


def _extreme(
    section: str, table: pd.DataFrame, name: str, *, highest: bool
) -> dict[str, Any] | None:
    column = _TOTALS[name][0]
    ranked = table.dropna(subset=column).sort_values(column, ascending=not highest, kind="stable")
    if ranked.empty:
        return None
    return {"year": int(ranked["year"].iloc[0]), "value": _total(section, ranked.iloc[0], name)}


def _latest_by_age(estimate: History) -> dict[str, Any]:
    section, year = estimate.inputs.section, estimate.inputs.last_year
    rows = estimate.at_age[estimate.at_age["year"] == year].to_dict("records")
    labels = [age_label(row["age"], plus_group=row["plus_group"]) for row in rows]
    most = max(range(len(rows)), key=lambda k: rows[k]["catch_numbers"])

    def by_age(column: str, kind: Kind) -> list[Fact]:
        return [
            Origin(f"{section}/at_age.csv", year=year, age=r["age"])(r[column], kind) for r in rows
        ]

    return {
        "age_labels": labels,
        "f": by_age("f", "f"),
        "weight": by_age("weight", "weight"),
        "maturity": by_age("maturity", "percent"),
        "natural_mortality": by_age("natural_mortality", "f"),
        "most_caught_age": labels[most],
    }


def _trend(estimate: History) -> dict[str, Any] | None:
    section = estimate.inputs.section
    change = ssb_change_per_year(estimate.by_year.query("has_catch"))
    if pd.isna(change):
        return None
    return {
        "word": trend_word(change),
        "years": estimate.inputs.catch_years[-TREND_YEARS:],
        "change_per_year": Origin(f"{section}/summary.csv", name="ssb_change_per_year")(
            change, "rate"
        ),
        "threshold": Origin("shigen", rule="ssb_trend")(FLAT_TREND, "percent"),
    }


def _indices(section: str, values: pd.DataFrame) -> list[dict[str, Any]]:
    def value(row: "pd.Series[Any]") -> dict[str, Any]:
        origin = Origin(f"{section}/index_values.csv", index=row["index"], year=row["year"])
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
            "course": course(
                f"{section}/index_values", rows, "observed", "significant", index=name
            ),
        }
        for name, rows in values.groupby("index", sort=False)
    ]
