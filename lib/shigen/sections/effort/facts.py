"""The values that the appendix on closures prints."""

from typing import Any

import numpy as np
import pandas as pd

from shigen.results.facts import Origin
from shigen.results.replicates import DRAFT_BELOW
from shigen.sections.effort.checks import MOST_CAPPED, SMALLEST_P
from shigen.sections.effort.diagnostics import FORMS
from shigen.sections.effort.model import terms
from shigen.sections.effort.model.population import CATCH_CAP
from shigen.sections.effort.model.selection import AVERAGED_WEIGHT
from shigen.sections.effort.models import BEST, WITH_PC, DailyModels
from shigen.sections.effort.record import Record
from shigen.sections.effort.saved import Row, matching, row_of
from shigen.sections.effort.scenarios import BASE, Comparison, is_strict

_Z_95 = 1.96
# A ratio this near 1 prints as 1.00, so no sentence may call it above or below 1.
_UNPRINTED = 0.005
# A daily table with this much of every year's catch is the whole fishery, give or take rounding.
_WHOLE_CATCH = 0.995


def section_facts(
    record: Record, models: DailyModels, comparison: Comparison, summary: pd.DataFrame
) -> dict[str, Any]:
    """Return the facts of the data, the fits and each scenario. `summary` is `fit_summary`'s."""
    settings, rules = record.inputs.settings, Origin("effort/effects.csv")
    capped = matching(comparison.arms, scenario=BASE)
    return {
        "replicates": settings.replicates,
        "draft": settings.replicates < DRAFT_BELOW,
        "years": record.inputs.years,
        "final_year": record.inputs.years[-1] + 1,
        "final_recruits": settings.final_recruits
        and Origin("stock.yaml")(settings.final_recruits, "numbers"),
        "baranov": record.population.baranov,
        "cap": rules(CATCH_CAP, "percent"),
        "often_capped": bool(capped["capped_share"].max() > MOST_CAPPED),
        "averaged_weight": Origin("effort/candidates.csv")(AVERAGED_WEIGHT, "percent"),
        "test_level": Origin("effort/fit_summary.csv")(SMALLEST_P, "percent"),
        "data": _data(record),
        "parts": {part: _part(models, summary, part) for part in terms.LATENT_PARTS},
        "scenarios": {name: _scenario(comparison, name) for name in comparison.runs},
        "alternatives": [
            {
                "name": name,
                "label": rule.label,
                "trigger": rule.trigger_t and Origin("stock.yaml")(rule.trigger_t, "count"),
                "closed_days": rule.closed_days,
                "strict": is_strict(rule, models),
            }
            for name, rule in settings.alternatives.items()
        ],
    }


def _data(record: Record) -> dict[str, Any]:
    daily, settings = record.daily, record.inputs.settings
    origin, yearly = Origin("effort/daily.csv"), record.yearly.dropna(subset="catch_t")
    share = yearly["catch_t"].sum() / yearly["assessed_catch_t"].sum()
    first, last = (f"{d.year}年{d.month}月{d.day}日" for d in daily["date"].iloc[[0, -1]])
    return {
        "first_day": first,
        "last_day": last,
        "days": origin(len(daily), "count"),
        "fishing_days": origin((daily["catch_t"] > 0).sum(), "count"),
        "closed_days": origin(daily["closed"].sum(), "count"),
        "empty_handed_days": origin(
            (daily["catch_t"].eq(0) & (daily["fleets"] > 0)).sum(), "count"
        ),
        "lowest_trigger": origin(daily["trigger_t"].min(), "count"),
        "highest_trigger": origin(daily["trigger_t"].max(), "count"),
        "left_out": settings.leave_out,
        "licensed_given": bool(settings.licensed_fleets),
        "other_biomass": bool(settings.other_biomass_t),
        "catch_share": Origin("effort/yearly.csv")(share, "percent"),
        "whole_catch": not (yearly["catch_share"] < _WHOLE_CATCH).any(),
    }


def _part(models: DailyModels, summary: pd.DataFrame, part: str) -> dict[str, Any]:
    forms: dict[str, Any] = {}
    for form in FORMS:
        fit = row_of(summary, "fit_summary", part=part, form=form)
        best = row_of(models.coefficients, "coefficients", part=part, form=form, model=BEST)
        forms[form] = {
            "aicc": best.fact("aicc", "decimal"),
            "coverage": fit.fact("coverage", "percent"),
            "lag_one": fit.fact("lag_one", "ratio"),
            "autocorrelated": bool(fit["p_value"] < SMALLEST_P),
            "rebound": _rebound(models.coefficients, part, form),
        }
    return forms


def _rebound(coefficients: pd.DataFrame, part: str, form: str) -> dict[str, Any] | None:
    keys = {"part": part, "form": form, "model": WITH_PC, "term": terms.AFTER_CLOSURE}
    if matching(coefficients, **keys)["se"].isna().all():
        return None
    row = row_of(coefficients, "coefficients", **keys)
    significant = abs(row["estimate"]) > _Z_95 * row["se"]
    return {
        "estimate": row.fact("estimate", "ratio"),
        "se": row.fact("se", "ratio"),
        "sign": int(np.sign(row["estimate"])) if significant else 0,
    }


def _scenario(comparison: Comparison, name: str) -> dict[str, Any]:
    facts: dict[str, Any] = {
        quantity: _ratio(row_of(comparison.effects, "effects", scenario=name, quantity=quantity))
        for quantity in ("catch", "effort", "biomass")
    }
    managed, free = (
        row_of(comparison.arms, "arms", scenario=name, arm=arm) for arm in ("with", "without")
    )
    return facts | {
        "closed_days": managed.fact("mean_closed_days", "count"),
        "capped_with": managed.fact("capped_replicates", "count"),
        "capped_without": free.fact("capped_replicates", "count"),
    }


def _ratio(row: Row) -> dict[str, Any]:
    columns = {"low": "q05", "median": "q50", "high": "q95"}
    facts: dict[str, Any] = {name: row.fact(column, "ratio") for name, column in columns.items()}
    facts |= {f"unpaired_{name}": row.fact(f"unpaired_{c}", "ratio") for name, c in columns.items()}
    finite = bool(np.isfinite([fact.value for fact in facts.values()]).all())
    return facts | {
        "finite": finite,
        "sign": int(row["q05"] >= 1 + _UNPRINTED) - int(row["q95"] < 1 - _UNPRINTED),
        "negligible": bool(row["q05"] >= 1 - _UNPRINTED and row["q95"] < 1 + _UNPRINTED),
    }
