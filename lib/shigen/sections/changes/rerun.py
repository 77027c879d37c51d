"""Recomputes an assessment's summary alone: no diagnostics, figures or other models."""

import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shigen.models.projection.summaries import project
from shigen.results.store import Results
from shigen.sections import catch_rule, production, projection, recruitment, reference_points, vpa
from shigen.sections.changes.summary import Summary, advising_section, summarise
from shigen.sections.future.conditions import Conditions
from shigen.stock.data import StockData
from shigen.stock.folder import checked_stock
from shigen.stock.keys import Edits, edited, value_at
from shigen.stock.settings.stock import COMMON_KEYS
from shigen.stock.settings_file import parse_settings
from shigen.stock.stock import Stock, required

_AGE_STRUCTURED = ("vpa", "recruitment", "reference_points")
_POINTS = ["target", "limit", "ban"]
_BEARING = (*_AGE_STRUCTURED, "current", "projection", "production", "catch_rule", "advice")


def bearing_on_summary(written: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings that can move a summary."""
    keys = {*COMMON_KEYS, *_BEARING} - {"display"}
    return {key: value for key, value in written.items() if key in keys}


def stock_from(folder: Path, written: Mapping[str, Any], data: StockData) -> Stock:
    """Return a stock of these settings and tables, or raise InputError if they disagree."""
    whole = {**bearing_on_summary(written), "name": "-", "assessment_year": 2000}
    return checked_stock(folder, parse_settings(whole), data, whole)


def rerun(folder: Path, written: Mapping[str, Any], data: StockData) -> Summary:
    """Return the summary that these settings and tables give, with today's library."""
    stock = stock_from(folder, edited(written, _unused_models(written)), data)
    sections = [name for name in _AGE_STRUCTURED if name in stock.written]
    with tempfile.TemporaryDirectory(prefix="shigen-") as scratch:
        for name in filter(None, [*sections, advising_section(stock)]):
            _ESSENTIALS[name](stock, Results(Path(scratch), name, stock.units))
        return summarise(stock, Results(Path(scratch), "changes", stock.units))


def _unused_models(written: Mapping[str, Any]) -> Edits:
    used = {str(value_at(written, ("recruitment", "adopted")))}
    for section in ("reference_points", "projection"):
        used |= set(map(str, value_at(written, (section, "model_average")) or ()))
    models = map(str, value_at(written, ("recruitment", "models")) or ())
    unused = [("recruitment", "models", name) for name in models if name not in used]
    return dict.fromkeys([*unused, ("recruitment", "change_years")])


def _vpa(stock: Stock, results: Results) -> None:
    estimate = vpa.estimate(stock)
    results.save_data("at_age", estimate.at_age)
    results.save_data("by_year", estimate.by_year)


def _recruitment(stock: Stock, results: Results) -> None:
    if stock.settings.reference_points is not None:
        pairs = recruitment.stock_recruit_pairs(stock, results)
        models = recruitment.fit_models(stock, pairs)
        results.save_data("fits", recruitment.parameters(models))
        results.save_data("residuals", recruitment.residuals(pairs, models))


def _reference_points(stock: Stock, results: Results) -> None:
    conditions = reference_points.read_conditions(stock, results)
    pinned = required(stock.settings.reference_points, "reference_points").adopted
    estimates = (_not_estimated if pinned else reference_points.estimate_points)(conditions)
    points = results.save_data("points", reference_points.points_in_force(conditions, estimates))
    results.save_data("f_msy", reference_points.f_msy_in_force(conditions, estimates))
    results.save_data("kobe", reference_points.kobe_ratios(conditions, points))


def _not_estimated(conditions: Conditions) -> reference_points.Estimates:
    """Pinned points replace whatever the search for MSY would find, so it is spared."""
    models, nothing = pd.DataFrame({"model": conditions.models}), pd.DataFrame()
    points = models.join(pd.DataFrame({"point": _POINTS, "ssb_t": np.nan}), how="cross")
    f_msy = models.join(pd.DataFrame({"age": conditions.biology.ages, "f": np.nan}), how="cross")
    return reference_points.Estimates(points, f_msy, nothing, nothing)


def _projection(stock: Stock, results: Results) -> None:
    conditions = projection.read_conditions(stock, results)
    plan = projection.make_plans(conditions, results)[conditions.adopted]
    year = plan.timeline.rule_from
    catch = project(plan.world, plan.under_rule(plan.settings.beta)).catch
    abc = {"model": conditions.adopted, "year": year, "abc_t": catch[plan.years.index(year)].mean()}
    results.save_data("abc", pd.DataFrame([abc]))


def _production(stock: Stock, results: Results) -> None:
    estimates = production.fit_scenarios(stock)
    results.save_data("by_year", production.by_year(estimates))
    results.save_data("fits", production.parameters(estimates))


def _catch_rule(stock: Stock, results: Results) -> None:
    results.save_data("by_year", catch_rule.by_year(stock))
    results.save_data("abc", catch_rule.advise(stock))


_ESSENTIALS: dict[str, Callable[[Stock, Results], None]] = {
    "vpa": _vpa,
    "recruitment": _recruitment,
    "reference_points": _reference_points,
    "projection": _projection,
    "production": _production,
    "catch_rule": _catch_rule,
}
