"""Applies the stock's rule, to all its data and to the data of each past year."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from shigen.results.rounding import to_multiple
from shigen.results.trends import change_per_year, direction
from shigen.sections.catch_rule.inputs import Area, areas, catch_rule_data, own_settings
from shigen.sections.catch_rule.model import old, type2, type3
from shigen.sections.catch_rule.model.series import trailing_means
from shigen.sections.catch_rule.rules import data_problems
from shigen.sections.catch_rule.settings import CatchRuleSettings
from shigen.stock.series import total_catch
from shigen.stock.stock import Stock

# What the stock as a whole takes from the area with the most catch.
_STATUS = ("level", "grade", "direction")


def advise(stock: Stock) -> pd.DataFrame:
    """Return one row: the rule, the year advised for, abc_t, and each step to it.

    With areas it holds their sums, and the status of the `leading_area`.
    """
    return pd.DataFrame([_whole(by_area(stock), own_settings(stock))])


def by_area(stock: Stock) -> pd.DataFrame:
    """Return a row for each area: its unrounded abc_t, and each step to it."""
    rows = [area.row | _row(catch_rule_data(stock, area), area.settings) for area in areas(stock)]
    return pd.DataFrame(rows)


def past_by_area(stock: Stock) -> pd.DataFrame:
    """Return `by_area` for each year from the data up to then.

    A year in which the rule would have been refused, as for a missing index, has no row. The
    authors' `grade` and `trend` hold for the latest year only.
    """
    return pd.concat([area.marked(_past(stock, area)) for area in areas(stock)], ignore_index=True)


def abc_from(data: pd.DataFrame, settings: CatchRuleSettings) -> float:
    """Return the rule's result in tonnes for these data."""
    return _steps(data, settings).abc_t


def past_advice(stock: Stock) -> pd.DataFrame:
    """Return `advise` for each year that has a row for every area in `past_by_area`.

    `catch_t` is the catch that was taken in the year advised for.
    """
    settings, count = own_settings(stock), len(areas(stock))
    years = (rows for _, rows in past_by_area(stock).groupby("year") if len(rows) == count)
    past = pd.DataFrame([_whole(rows, settings) for rows in years])
    return past.assign(catch_t=past["year"].map(total_catch(stock).loc[: past["last_year"].max()]))


def _past(stock: Stock, area: Area) -> pd.DataFrame:
    settings, data = area.settings, catch_rule_data(stock, area)
    unjudged = settings.model_copy(update={"grade": None, "trend": None})
    earlier = [data.iloc[:end] for end in range(1, len(data))]
    rows = [_row(part, unjudged) for part in earlier if not any(data_problems(part, unjudged))]
    return pd.DataFrame([*rows, _row(data, settings)])


def _whole(rows: pd.DataFrame, settings: CatchRuleSettings) -> dict[Any, Any]:
    """Add up the areas' rows of one year, and round. ABCtarget starts from the rounded ABClimit."""
    row = rows.to_dict("records")[int(rows["last_catch_t"].argmax())]
    if settings.areas:
        summed = rows.filter(["abc_t", "mean_catch_t", "last_catch_t"]).sum()
        row = {
            **{key: row[key] for key in ("rule", "year", "abc_t", "last_year")},
            **summed.to_dict(),
            "leading_area": row["area"],
            "leading_share": row["last_catch_t"] / (summed["last_catch_t"] or np.nan),
            **{key: row[key] for key in _STATUS if key in row},
        }
    step = settings.round_to_t
    row |= {"unrounded_t": row["abc_t"], "abc_t": to_multiple(row["abc_t"], step)}
    if settings.is_old:
        row["abc_target_t"] = to_multiple(settings.option("safety") * row["abc_t"], step)
    return row


def by_year(stock: Stock) -> pd.DataFrame:
    """Return the data and, for types 2 and 3, each year's level on today's scale."""
    tables = [area.marked(_levels(stock, area)) for area in areas(stock)]
    return pd.concat(tables, ignore_index=True)


def _levels(stock: Stock, area: Area) -> pd.DataFrame:
    settings, data = area.settings, catch_rule_data(stock, area)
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
    change = change_per_year(data.iloc[:, -1])
    return {
        **head,
        "last_year": last_year,
        **steps,
        "last_catch_t": data["catch_t"].iloc[-1],
        "change_per_year": change,
        "direction": settings.trend or direction(change),
    }


def _steps(
    data: pd.DataFrame, settings: CatchRuleSettings
) -> type2.Steps | type3.Steps | old.Steps:
    catch = data["catch_t"].to_numpy()
    series = data["index"].to_numpy() if "index" in data else catch
    if settings.rule == "type2":
        return type2.advise(catch, series, type2_rule(settings), reading(data, settings))
    if settings.rule == "type3":
        return type3.advise(catch, type3_rule(settings))
    keys = ("delta", "k", "safety", "catch_years", "trend_years", "grade_bounds")
    rule = old.Rule(**_options(settings, *keys))
    return old.advise(catch, series, rule, settings.grade)
