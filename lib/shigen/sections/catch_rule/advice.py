"""Applies the stock's rule, to all its data and to the data of each past year."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from shigen.sections.catch_rule.inputs import catch_rule_data
from shigen.sections.catch_rule.model import old, type2, type3
from shigen.sections.catch_rule.model.series import trailing_means
from shigen.sections.catch_rule.rules import data_problems
from shigen.sections.catch_rule.settings import CatchRuleSettings
from shigen.stock.stock import Stock, required


def own_settings(stock: Stock) -> CatchRuleSettings:
    return required(stock.settings.catch_rule, "catch_rule")


def advise(stock: Stock) -> pd.DataFrame:
    """Return one row: the rule, the year advised for, abc_t, and each step to it."""
    return pd.DataFrame([_row(catch_rule_data(stock), own_settings(stock))])


def abc_from(data: pd.DataFrame, settings: CatchRuleSettings) -> float:
    """Return the rule's result in tonnes for these data."""
    return _steps(data, settings).abc_t


def past_advice(stock: Stock) -> pd.DataFrame:
    """Return `advise` for each year from the data up to then, beside the catch that was taken.

    A year in which the rule would have been refused, as for a missing index, has no row. The
    authors' `grade` holds for the latest year only.
    """
    settings, data = own_settings(stock), catch_rule_data(stock)
    ungraded = settings.model_copy(update={"grade": None})
    earlier = [data.iloc[:end] for end in range(1, len(data))]
    rows = [_row(part, ungraded) for part in earlier if not any(data_problems(part, ungraded))]
    past = pd.DataFrame([*rows, _row(data, settings)])
    return past.assign(catch_t=past["year"].map(data["catch_t"]))


def by_year(stock: Stock) -> pd.DataFrame:
    """Return the data and, for types 2 and 3, each year's level on today's scale."""
    settings, data = own_settings(stock), catch_rule_data(stock)
    if settings.rule == "type2":
        index, how = data["index"].to_numpy(), reading(data, settings)
        scale, data["judged"] = how.scale(index), how.judged(index)
        data["level"] = [scale.level(v) if np.isfinite(v) else np.nan for v in data["judged"]]
    if settings.rule == "type3":
        means = trailing_means(data["catch_t"].to_numpy(), settings.option("catch_years"))
        data = data.assign(judged_t=means, level=means / data["catch_t"].max())
    # `Results.read` takes a column called `index` for names.
    return data.rename(columns={"index": "observed"}).reset_index()


def type2_rule(settings: CatchRuleSettings) -> type2.Rule:
    options = _options(settings, "delta", "beta", "catch_years", "aav", "max_change")
    return type2.Rule(**settings.levels, **options)  # type: ignore[arg-type]


def type3_rule(settings: CatchRuleSettings) -> type3.Rule:
    options = _options(settings, "gamma", "catch_years")
    return type3.Rule(**settings.levels, **options)  # type: ignore[arg-type]


def reading(data: pd.DataFrame, settings: CatchRuleSettings) -> type2.Reading:
    until = settings.reference_until
    return type2.Reading(
        settings.option("distribution"),
        settings.smoothing,
        settings.option("smoothing_years"),
        None if until is None else int((data.index <= until).sum()),
    )


def _options(settings: CatchRuleSettings, *keys: str) -> dict[str, Any]:
    return {key: settings.option(key) for key in keys}


def _row(data: pd.DataFrame, settings: CatchRuleSettings) -> dict[str, Any]:
    steps, last_year = asdict(_steps(data, settings)), int(data.index[-1])
    head = {"rule": settings.rule, "year": last_year + settings.lag, "abc_t": steps.pop("abc_t")}
    return {**head, "last_year": last_year, **steps}


def _steps(
    data: pd.DataFrame, settings: CatchRuleSettings
) -> type2.Steps | type3.Steps | old.Steps:
    catch = data["catch_t"].to_numpy()
    series = data["index"].to_numpy() if "index" in data else catch
    if settings.rule == "type2":
        return type2.advise(catch, series, type2_rule(settings), reading(data, settings))
    if settings.rule == "type3":
        return type3.advise(catch, type3_rule(settings))
    rule = old.Rule(**_options(settings, "delta", "k", "safety", "catch_years", "trend_years"))
    return old.advise(catch, series, rule, settings.grade)
