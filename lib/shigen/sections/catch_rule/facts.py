"""The values that templates and tables print."""

from typing import Any

import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.results.catches import catch_facts, series_facts
from shigen.results.facts import Kind, Origin
from shigen.results.layouts import index_kind
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.results.trends import FLAT_TREND, TREND_WORDS, TREND_YEARS
from shigen.sections.catch_rule.checks import doubts
from shigen.sections.catch_rule.inputs import Area, areas, own_settings
from shigen.sections.catch_rule.reassessment import reassessment_facts
from shigen.sections.catch_rule.settings import CatchRuleSettings
from shigen.stock.made_indices import taken_indices
from shigen.stock.stock import Stock

_NAMES = {"type2": "2系規則", "type3": "3系規則", "old2-1": "規則2-1", "old2-2": "規則2-2"}
_WORDS = {"grade": {"high": "高位", "middle": "中位", "low": "低位"}, "direction": TREND_WORDS}
_KINDS: dict[str, Kind] = {
    **dict.fromkeys(["aav", "k", "alpha", "gamma", "multiplier"], "f_fine"),
    **dict.fromkeys(["level", "change_per_year"], "rate"),
    "delta": "beta",
    "over_mean": "ratio",
    "leading_share": "percent",
}
# In the unit of the index, or in tonnes under rule 2-2.
_SERIES_COLUMNS = ("index_", "observed", "judged", "trend", "high_from", "middle_from")
_GUIDES = (0.05, 0.2, 0.4, 0.6, 0.8, 0.95)  # the levels drawn beside an index
_GIVEN = Origin("stock.yaml")


def section_facts(stock: Stock, results: ReadOnlyResults) -> dict[str, Any]:
    """Return the section's facts, from the saved tables.

    Each of `areas` has the facts that a stock without areas has at the top.
    """
    settings = own_settings(stock)
    if settings.areas and not results.has("catch_rule/by_area"):
        fix = msg("Use the notebook that ships with shigen, or save its tables by area in yours")
        raise InputError(Problem("catch_rule.areas", msg("the notebook does not know areas"), fix))
    common = _common(stock, settings)
    each = {area.name: common | _area(area, results) for area in areas(stock)}
    leading, *_ = each.values()
    (now,) = _rows("abc", results.read("catch_rule/abc"), leading["kind"])
    past = _rows("past", results.read("catch_rule/past"), leading["kind"])
    compared = [row for row in past if row["catch"] is not None]
    years = sorted({year for own in each.values() for year in own["years"]})
    return {
        **(common if settings.areas else leading),
        "areas": each if settings.areas else {},
        "years": years,
        "now": now,
        "headline": {
            "status_year": years[-1],
            "level": now.get("level"),
            "abc_year": now["year"],
            "abc": now["abc"],
            "basis": _NAMES[settings.rule],
        },
        "past": past,
        "compared_years": [row["year"] for row in compared],
        "years_over_advice": sum(row["catch"] > row["abc"] for row in compared),
        "catch": catch_facts("catch_rule", results.read("catch_rule/catch")),
        "catches": _rows("catch", results.read("catch_rule/catch"), "mass"),
        "doubts": doubts(stock, results),
        "round_to": settings.round_to_t and _GIVEN(settings.round_to_t, "as_typed"),
        "reassessment": reassessment_facts(stock, results),
    }


def _common(stock: Stock, settings: CatchRuleSettings) -> dict[str, Any]:
    """A rule is a proposal until it is adopted, if it has a date or a term that says so."""
    said = stock.settings.proposed_on or settings.term == "算定漁獲量"
    proposed = bool(said and not stock.settings.adopted_on and not settings.is_old)
    return {
        "rule": settings.rule,
        "name": _NAMES[settings.rule],
        "is_old": settings.is_old,
        "by_index": settings.rule in ("type2", "old2-1"),
        "made_indices": list(taken_indices(stock.written, ["catch_rule"])),
        "term": settings.term,
        "proposed": proposed,
        "suffix": "案" if proposed else "",
        "flat_trend": _GIVEN(FLAT_TREND, "percent"),
        "safety": _GIVEN(settings.option("safety"), "beta") if settings.is_old else None,
    }


def _area(area: Area, results: ReadOnlyResults) -> dict[str, Any]:
    settings, data = area.settings, area.part_of(results.read("catch_rule/by_year"))
    source, kind = "by_area" if area.name else "abc", _series_kind(data)
    (now,) = _rows(source, area.part_of(results.read(f"catch_rule/{source}")), kind, **area.row)
    recent = data.tail(settings.option("catch_years")).dropna(subset="catch_t")
    facts = {
        "area": area.name,
        "area_label": area.label,
        "tag": f"_{area.name}" if area.name else "",  # ends the names of its exhibits
        "kind": kind,
        "label": settings.label or settings.index,
        "label_given": bool(settings.label),
        "years": data["year"].tolist(),
        "catch_years": recent["year"].tolist(),
        "direction_years": data["year"].tail(TREND_YEARS).tolist(),
        "direction_given": settings.trend is not None,
        "now": {"unrounded": now["abc"]} | now,
        "by_year": _rows("by_year", data, kind, **area.row),
        "index": settings.index and _index(data, kind, area),
    }
    if area.name:
        catch = area.part_of(results.read("catch_rule/catch_by_area"))
        facts["catch"] = series_facts(
            "catch_rule/catch_by_area", catch, "catch_t", "mass", **area.row
        )
        facts["catches"] = _rows("catch_by_area", catch, "mass", **area.row)
    if settings.is_old:
        return facts | _old(settings, data)
    curve = area.part_of(results.read("catch_rule/curve"))
    facts |= _by_level(settings, now) | _on_curve(area, curve, kind)
    return facts | (_type2(settings, data) if settings.rule == "type2" else {})


def _series_kind(data: pd.DataFrame) -> Kind:
    return index_kind(data["observed"]) if "observed" in data else "mass"


def _rows(name: str, table: pd.DataFrame, series: Kind, **keys: str) -> list[dict[str, Any]]:
    def value(row: Row, column: str) -> Any:
        if column.endswith("_t"):
            return row.known(column, "mass")
        if column.startswith(_SERIES_COLUMNS):
            finer = series == "f" and column.startswith("trend")
            return row.known(column, "f_fine" if finer else series)
        if column in _KINDS:
            return row.known(column, _KINDS[column])
        return _WORDS[column].get(row[column]) if column in _WORDS else row[column]

    rows = (Row(f"catch_rule/{name}", table, **keys, year=year) for year in table["year"])
    return [
        {column.removesuffix("_t"): value(row, column) for column in table.columns} for row in rows
    ]


def _index(data: pd.DataFrame, kind: Kind, area: Area) -> dict[str, Any]:
    return {
        **series_facts("catch_rule/by_year", data, "observed", kind, **area.row),
        "years": data.dropna(subset="observed")["year"].tolist(),
    }


def _on_curve(area: Area, curve: pd.DataFrame, kind: Kind) -> dict[str, Any]:
    def at(level: float) -> dict[str, Any]:
        row = Row("catch_rule/curve", curve, **area.row, level=round(level, 12))
        return {
            "level": row.fact("level", "rate"),
            "multiplier": row.fact("multiplier", "f_fine"),
            "index": row.known("index_value", kind) if "index_value" in curve else None,
        }

    return {
        "at": {point: at(level) for point, level in area.settings.levels.items()},
        "guides": [at(level) for level in _GUIDES],
        "other_levels": [at(level) for level in area.settings.other_levels or ()],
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


def _type2(settings: CatchRuleSettings, data: pd.DataFrame) -> dict[str, Any]:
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
    }


def _old(settings: CatchRuleSettings, data: pd.DataFrame) -> dict[str, Any]:
    bounds = zip(("low", "high"), settings.grade_bounds or (), strict=False)
    return {
        "k": _GIVEN(settings.option("k"), "beta"),
        "coefficients": [_GIVEN(value, "beta") for value in settings.option("delta")],
        "delta_given": settings.delta is not None,
        "grade_given": settings.grade is not None,
        "grade_bounds": {side: _GIVEN(bound, "ratio") for side, bound in bounds},
        "trend_years": data["year"].tail(settings.option("trend_years")).tolist(),
    }
