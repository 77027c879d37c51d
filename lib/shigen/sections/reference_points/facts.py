"""The values and words that documents take from this section."""

from typing import Any

import numpy as np
import pandas as pd

from shigen.results.facts import Kind, Origin
from shigen.results.replicates import DRAFT_BELOW
from shigen.results.rows import Row, column_facts
from shigen.results.store import ReadOnlyResults
from shigen.results.trends import TREND_WORDS, course, ssb_change_per_year, trend_word
from shigen.sections.current.conditions import Conditions
from shigen.sections.reference_points.current_facts import current_facts
from shigen.sections.reference_points.definitions import definitions, is_constant
from shigen.sections.reference_points.equilibria import assumptions, is_simulated
from shigen.sections.reference_points.names import PINNED_NAMES, point_names, target_words
from shigen.sections.reference_points.per_recruit import own_settings
from shigen.stock.roles import age_structured_section

_KOBE_ZOOM = 2  # an enlargement shows SB/SBmsy up to this
_FEWEST_KOBE_YEARS = 3
_HISTORY: dict[str, tuple[str, Kind]] = {
    "biomass": ("biomass_t", "mass"),
    "ssb": ("ssb_t", "mass"),
    "catch": ("catch_t", "mass"),
    "exploitation_rate": ("exploitation_rate", "rate"),
    "spr": ("spr_percent", "spr"),
}
_BY_AGE: dict[str, Kind] = {
    "natural_mortality": "f",
    "maturity": "ratio",
    "weight": "weight",
    "catch_weight": "weight",
    "selectivity": "f_fine",
    "current_f": "f_fine",
}


def section_facts(conditions: Conditions, results: ReadOnlyResults) -> dict[str, Any]:
    """Return the section's facts, from the tables that it has saved."""
    settings, points = own_settings(conditions), results.read("reference_points/points")
    usable = list(points.loc[points["usable"], "model"].unique())
    run = Row("reference_points/run", results.read("reference_points/run"))
    by_age, f_points = (results.read(f"reference_points/{name}") for name in ("by_age", "f_points"))
    models = {model: _model(conditions, results, model) for model in usable}
    return {
        "adopted": conditions.adopted,
        "age_structured_section": age_structured_section(conditions.stock),
        "left_out": [model for model in conditions.models if model not in usable],
        "replicates": settings.replicates if is_simulated(conditions) else None,
        "draft": is_simulated(conditions) and settings.replicates < DRAFT_BELOW,
        "generation_time": run.fact("generation_time", "decimal"),
        "years_to_equilibrium": run["years"],
        "generations": run.origin(run["years"] / run["generation_time"], "count"),
        "age_labels": conditions.age_labels,
        "by_age": {
            column: column_facts("reference_points/by_age", by_age, column, kind, "age")
            for column, kind in _BY_AGE.items()
        },
        "own_selectivity": bool(settings.selectivity or settings.selectivity_years),
        "current": current_facts(conditions, f_points),
        "f_points": {name: _f_point(f_points, name) for name in f_points["point"]},
        "models": models,
        "headline": _headline(models[conditions.adopted]),
    }


def _headline(model: dict[str, Any]) -> dict[str, Any]:
    found = {"f_proxy": model["words"]["f"], "no_curve": model["exact"]} if model["proxy"] else {}
    if now := model["latest"]:
        found |= {
            "status_year": now["year"],
            "b_ratio": now["to_target"],
            "f_ratio": now["f_ratio"],
        }
    return found


def _f_point(f_points: pd.DataFrame, name: str) -> dict[str, Any] | None:
    row = Row("reference_points/f_points", f_points, point=name)
    if np.isnan(row["f_multiplier"]):
        return None
    return {
        "to_current_f": row.fact("f_multiplier", "ratio"),
        "largest_f": row.fact("largest_f", "f"),
        "mean_f": row.fact("mean_f", "f"),
        "spr": row.fact("spr_percent", "spr"),
    }


def _model(conditions: Conditions, results: ReadOnlyResults, model: str) -> dict[str, Any]:
    stock, defined = conditions.stock, definitions(conditions.stock, model)
    points, computed, kobe, f_msy = (
        results.read(f"reference_points/{name}").query(
            "model == @model", local_dict={"model": model}
        )
        for name in ("points", "computed_points", "kobe", "f_msy")
    )
    pinned, ssb = bool(points["pinned"].any()), points.set_index("point")["ssb_t"]
    latest = _latest(conditions, kobe, ssb)
    now = latest and latest["ssb"].value

    def described(source: str, table: pd.DataFrame, f: str, *, as_pinned: bool) -> dict[str, Any]:
        names = PINNED_NAMES if as_pinned else point_names(stock, model)
        rows = {p: Row(f"reference_points/{source}", table, model=model, point=p) for p in names}
        return {
            **{p: _point(row, ssb["unfished"], now) | names[p] for p, row in rows.items()},
            "f_msy": column_facts("reference_points/f_msy", f_msy, f, "f_fine", "model", "age"),
            "words": dict(target_words(stock, model, pinned=as_pinned)),
        }

    own = assumptions(conditions, model)
    return {
        "label": own.label,
        "proxy": defined.proxy is not None,
        "exact": is_constant(stock, model),
        "pinned": pinned,
        "suffix": "" if pinned else "案",
        **described("points", points, "f", as_pinned=pinned),
        "selectivity": column_facts(
            "reference_points/f_msy", f_msy, "selectivity", "f_fine", "model", "age"
        ),
        "computed": described("computed_points", computed, "computed_f", as_pinned=False)
        if pinned
        else None,
        "standard_levels": not pinned
        and (defined.limit, defined.ban) == (("share_of_msy", 0.6), ("share_of_msy", 0.1)),
        "latest": latest,
        "kobe": _kobe(kobe),
        "course": {
            name: course("reference_points/kobe", kobe, column, kind, model=model)
            for name, (column, kind) in _HISTORY.items()
        },
        "options": own.facts(),
    }


def _point(row: Row, unfished: float, latest: float | None) -> dict[str, Any]:
    return {
        "ssb": row.known("ssb_t", "mass", "ssb_se_t"),
        "to_sb0": row.ratio("ssb_t", unfished),
        "percent_of_sb0": row.origin(row["ssb_t"] / unfished, "percent"),
        "to_latest": row.ratio("ssb_t", latest),
        "catch": row.known("catch_t", "mass", "catch_se_t"),
        "spr": row.known("spr_percent", "spr"),
        "exploitation_rate": row.known("exploitation_rate", "rate"),
        "to_current_f": row.known("f_multiplier", "ratio", "f_multiplier_se"),
        "current_f_ratio": row.origin(1 / x, "ratio") if (x := row["f_multiplier"]) > 0 else None,
    }


def _latest(conditions: Conditions, kobe: pd.DataFrame, ssb: "pd.Series[float]") -> Any:
    known = kobe.dropna(subset="ssb_t")
    if known.empty:
        return None
    year = int(known["year"].max())
    row = Row("reference_points/kobe", kobe, model=known["model"].iloc[0], year=year)
    at_age = conditions.at_age.get(year)
    source = f"{age_structured_section(conditions.stock)}/at_age"
    return {
        "year": year,
        "ssb": row.fact("ssb_t", "mass"),
        "catch": row.known("catch_t", "mass"),
        "to_latest": row.ratio("ssb_t", row["ssb_t"]),
        "to_target": row.fact("ssb_ratio", "ratio"),
        "to_sb0": row.ratio("ssb_t", ssb["unfished"]),
        "above": {point: row["ssb_t"] > ssb[point] for point in ("target", "limit", "ban")},
        "f": [] if at_age is None else column_facts(source, at_age, "f", "f", "year", "age"),
        "f_ratio": row.known("f_ratio", "ratio"),
        "u_ratio": row.known("u_ratio", "ratio"),
        "spr": row.known("spr_percent", "spr"),
        "exploitation_rate": row.known("exploitation_rate", "rate"),
        "trend": _trend(conditions, known),
        "trend_is_judged": own_settings(conditions).ssb_trend is not None,
    }


def _trend(conditions: Conditions, totals: pd.DataFrame) -> str | None:
    if judged := own_settings(conditions).ssb_trend:
        return TREND_WORDS[judged]
    return trend_word(ssb_change_per_year(totals))


def _kobe(kobe: pd.DataFrame) -> dict[str, Any] | None:
    """Describe the Kobe plot, or return None where there is too little history to draw one."""
    if kobe.empty:
        return None
    shown = kobe[kobe["in_regime"]].dropna(subset="ssb_ratio")
    axes = [axis for axis in "fu" if shown[f"{axis}_ratio"].count() >= _FEWEST_KOBE_YEARS]
    if not axes:
        return None
    # The enlargement has the usual width and twice the usual height.
    reach = np.fmax(shown["ssb_ratio"], shown[[f"{axis}_ratio" for axis in axes]].max(axis=1) / 2)
    shown = shown.dropna(subset=(pressure := f"{axes[0]}_ratio"))
    count = Origin("reference_points/kobe.csv", model=shown["model"].iloc[0])
    return {
        "axes": axes,
        "zoomed": reach.max() > 2 * _KOBE_ZOOM
        and (reach <= _KOBE_ZOOM).sum() >= _FEWEST_KOBE_YEARS,
        "zoom": _KOBE_ZOOM,
        "years": shown["year"].tolist(),
        "omitted_years": kobe.loc[~kobe["in_regime"], "year"].tolist(),
        "overfishing_years": shown.loc[shown[pressure] > 1, "year"].tolist(),
        "count": count(len(shown), "count"),
        "overfishing_count": count((shown[pressure] > 1).sum(), "count"),
        "below_target_count": count((shown["ssb_ratio"] < 1).sum(), "count"),
    }
