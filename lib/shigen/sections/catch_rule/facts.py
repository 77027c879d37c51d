"""The values that templates and tables print."""

from typing import Any

import pandas as pd

from shigen.results.catches import catch_facts, series_facts
from shigen.results.facts import Kind, Origin
from shigen.results.rows import Row
from shigen.results.store import Results
from shigen.sections.catch_rule.advice import own_settings
from shigen.sections.catch_rule.checks import soundness
from shigen.sections.catch_rule.settings import CatchRuleSettings
from shigen.stock.stock import Stock

_NAMES = {"type2": "2系規則", "type3": "3系規則", "old2-1": "規則2-1", "old2-2": "規則2-2"}
_GRADES = {"high": "高位", "middle": "中位", "low": "低位"}
_KINDS: dict[str, Kind] = {
    **dict.fromkeys(["aav", "k", "alpha", "gamma", "multiplier"], "f_fine"),
    "level": "rate",
    "delta": "beta",
}
# In the unit of the index, or in tonnes under rule 2-2.
_SERIES_COLUMNS = ("index_", "observed", "judged", "trend", "high_from", "middle_from")
_GIVEN = Origin("stock.yaml")


def section_facts(stock: Stock, results: Results) -> dict[str, Any]:
    """Return the section's facts, from the saved tables."""
    settings, data = own_settings(stock), results.read("catch_rule/by_year")
    (now,) = _rows("abc", results.read("catch_rule/abc"), settings)
    past = _rows("past", results.read("catch_rule/past"), settings)
    compared = [row for row in past if row["catch"] is not None]
    recent = data.tail(settings.option("catch_years")).dropna(subset="catch_t")
    return {
        "rule": settings.rule,
        "name": _NAMES[settings.rule],
        "is_old": settings.is_old,
        "term": settings.term,
        "label": settings.label or settings.index,
        "years": data["year"].tolist(),
        "catch_years": recent["year"].tolist(),
        "now": now,
        "headline": {
            "status_year": int(data["year"].iloc[-1]),
            "level": now.get("level"),
            "abc_year": now["year"],
            "abc": now["abc"],
            "basis": _NAMES[settings.rule],
        },
        "by_year": _rows("by_year", data, settings),
        "past": past,
        "compared_years": [row["year"] for row in compared],
        "years_over_advice": sum(row["catch"] > row["abc"] for row in compared),
        "catch": catch_facts("catch_rule", results.read("catch_rule/catch")),
        "index": settings.index and _index(data),
        "doubts": [check.label for check in soundness(settings, data) if not check.passed],
        **(_old(settings, data) if settings.is_old else _by_level(settings, now)),
        **(_type2(settings, data, results) if settings.rule == "type2" else {}),
    }


def _rows(name: str, table: pd.DataFrame, settings: CatchRuleSettings) -> list[dict[str, Any]]:
    def value(row: Row, column: str) -> Any:
        if column.endswith("_t"):
            return row.known(column, "mass")
        if column.startswith(_SERIES_COLUMNS):
            return row.known(column, "significant" if settings.index else "mass")
        if column in _KINDS:
            return row.known(column, _KINDS[column])
        return _GRADES[row[column]] if column == "grade" else row[column]

    rows = (Row(f"catch_rule/{name}", table, year=year) for year in table["year"])
    return [
        {column.removesuffix("_t"): value(row, column) for column in table.columns} for row in rows
    ]


def _index(data: pd.DataFrame) -> dict[str, Any]:
    return {
        **series_facts("catch_rule/by_year", data, "observed", "significant"),
        "years": data.dropna(subset="observed")["year"].tolist(),
    }


def _by_level(settings: CatchRuleSettings, now: dict[str, Any]) -> dict[str, Any]:
    """`zone` is the best threshold that the level meets, or `ban` or `closed` if neither."""
    levels, sign = settings.levels, 1 if settings.rule == "type2" else -1
    margin = {point: sign * (now["level"].value - level) for point, level in levels.items()}
    met = {"target": margin["target"] >= 0, "limit": margin["limit"] >= 0, "ban": margin["ban"] > 0}
    return {
        "levels": {point: _GIVEN(level, "rate") for point, level in levels.items()},
        "zone": next((point for point in met if met[point]), "closed"),
        "coefficients": [
            _GIVEN(value, "beta") for value in settings.option("delta") or settings.option("gamma")
        ],
    }


def _type2(settings: CatchRuleSettings, data: pd.DataFrame, results: Results) -> dict[str, Any]:
    curve = results.read("catch_rule/curve")
    others = [Row("catch_rule/curve", curve, level=x) for x in settings.option("other_levels")]
    reference = data.dropna(subset="observed").set_index("year").loc[: settings.reference_until]
    return {
        "beta": _GIVEN(settings.option("beta"), "beta"),
        "aav_given": settings.aav is not None,
        "max_change": settings.max_change and _GIVEN(settings.max_change, "percent"),
        "distribution": settings.option("distribution"),
        "smoothing": settings.smoothing,
        "smoothing_years": settings.option("smoothing_years"),
        "reference_years": reference.index.tolist(),
        "reference_fixed": settings.reference_until is not None,
        "other_levels": [
            {"level": row.fact("level", "rate"), "multiplier": row.fact("multiplier", "f_fine")}
            for row in others
        ],
    }


def _old(settings: CatchRuleSettings, data: pd.DataFrame) -> dict[str, Any]:
    return {
        "k": _GIVEN(settings.option("k"), "beta"),
        "safety": _GIVEN(settings.option("safety"), "beta"),
        "coefficients": [_GIVEN(value, "beta") for value in settings.option("delta")],
        "delta_given": settings.delta is not None,
        "grade_given": settings.grade is not None,
        "trend_years": data["year"].tail(settings.option("trend_years")).tolist(),
    }
