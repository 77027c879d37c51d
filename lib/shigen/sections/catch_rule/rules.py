"""Settings and data of `catch_rule` that cannot work."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import joined, msg
from shigen.sections.catch_rule.inputs import Area, areas, catch_rule_data, own_settings
from shigen.sections.catch_rule.settings import RULE_KEYS, AreaSettings, CatchRuleSettings
from shigen.stock.series import total_catch
from shigen.stock.series_rules import catch_problems, index_problems, is_constant
from shigen.stock.spans import describe
from shigen.stock.stock import Stock

FEWEST_VALUES = 5


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield everything wrong with the `catch_rule` key."""
    each = areas(stock)
    faults = [_placed(fault, stock, area) for area in each for fault in _in_area(stock, area)]
    yield from faults or _between_areas(stock, each)


def _placed(problem: Problem, stock: Stock, area: Area) -> Problem:
    """Point a problem at the area's own key, unless only the section has that key."""
    key = problem.where.removeprefix("catch_rule")
    if not area.name or (key and key[1:] not in AreaSettings.model_fields):
        return problem
    written = (own_settings(stock).areas or {})[area.name]
    if key and getattr(written, key[1:]) is None and getattr(own_settings(stock), key[1:]):
        return problem
    fix = problem.fix.replace("catch_rule.years", f"{area.key}.years")
    return replace(problem, where=area.key + key, fix=fix)


def _between_areas(stock: Stock, each: list[Area]) -> Iterator[Problem]:
    try:
        total_catch(stock)
    except InputError:
        cause = msg("it has the areas' catches, but not the whole stock's")
        yield Problem("data.history", cause, msg("Add their total as the column `catch_t`"))
    ends = {area.name: catch_rule_data(stock, area).index[-1] for area in each}
    if len(set(ends.values())) > 1:
        listed = joined(
            ", ", (msg("`{name}` in {year}", name=name, year=year) for name, year in ends.items())
        )
        fix = msg("Add the missing data, or end every area's `years` in the same year")
        yield Problem(
            "catch_rule.areas", msg("they end in different years ({listed})", listed=listed), fix
        )
    columns = [own.catch for own in (own_settings(stock).areas or {}).values()]
    if repeated := [column for column in columns if columns.count(column) > 1]:
        cause = msg(
            "several have the catch `{first}`, which would be counted twice", first=repeated[0]
        )
        yield Problem("catch_rule.areas", cause, msg("Give each area its own column"))


def _in_area(stock: Stock, area: Area) -> Iterator[Problem]:
    settings = area.settings
    if faults := list(_keys(settings)):
        yield from faults
        return
    if not settings.is_old:
        yield from _levels(settings)
    data = catch_rule_data(stock, area)
    if (until := settings.reference_until) and until not in data.index:
        cause = msg(
            "{until} is outside the years used ({years})", until=until, years=describe(data.index)
        )
        yield Problem("catch_rule.reference_until", cause, msg("Name one of them"))
        return
    yield from data_problems(data, settings)


def data_problems(data: pd.DataFrame, settings: CatchRuleSettings) -> Iterator[Problem]:
    """Yield what keeps the rule from advising on data that end in their last row."""
    faults = list(_catch(data["catch_t"], settings))
    if settings.index is not None:
        fewest = settings.option("trend_years") or FEWEST_VALUES
        faults += index_problems(data["index"], settings.index, "catch_rule.index", fewest=fewest)
    if faults:
        yield from faults
    elif settings.is_old:
        yield from _trend(data.iloc[:, -1], settings)
    elif settings.rule == "type2":
        yield from _type2(data["index"], settings)


def _keys(settings: CatchRuleSettings) -> Iterator[Problem]:
    own = RULE_KEYS[settings.rule]
    for key, value in vars(settings).items():
        takers = [rule for rule, keys in RULE_KEYS.items() if key in keys]
        if takers and key not in own and value is not None:
            cause = msg("rule `{rule}` does not use it", rule=settings.rule)
            yield Problem(
                f"catch_rule.{key}",
                cause,
                msg("Remove it, or use {takers}", takers=joined(" or ", takers)),
            )
    if "index" in own and settings.index is None:
        cause = msg("rule `{rule}` needs an abundance index", rule=settings.rule)
        yield Problem("catch_rule.index", cause, msg("Name a column of `data.history`"))
    if settings.rule == "type2" and settings.smoothing_years and not settings.smoothing:
        fix = msg("Add `smoothing: latest` or `smoothing: series`, or remove it")
        yield Problem("catch_rule.smoothing_years", msg("nothing is smoothed"), fix)


def _levels(settings: CatchRuleSettings) -> Iterator[Problem]:
    target, limit, ban = settings.levels.values()
    found = msg(
        "target {target:g}, limit {limit:g} and ban {ban:g} are out of order",
        target=target,
        limit=limit,
        ban=ban,
    )
    if settings.rule == "type2" and not ban < limit <= target:
        yield Problem("catch_rule", found, msg("Make ban < limit <= target"))
    if settings.rule == "type3" and not target <= limit < ban <= 1:
        yield Problem(
            "catch_rule", found, msg("In type 3 they rise: make target <= limit < ban <= 1")
        )


def _catch(catch: "pd.Series[float]", settings: CatchRuleSettings) -> Iterator[Problem]:
    # An index may begin before the catch.
    catch = catch.loc[catch.first_valid_index() :]
    if settings.skip_missing_catch:
        needed = catch.notna() | (catch.index == catch.index[-1])
        yield from catch_problems(catch[needed], "catch_rule")
    else:
        skip = msg(", or add `skip_missing_catch: true`") if pd.notna(catch.iloc[-1]) else ""
        yield from catch_problems(catch, "catch_rule", skip)
    if negative := list(catch.index[catch < 0]):
        yield Problem(
            "catch_rule",
            msg("the catch of {years} is negative", years=describe(negative)),
            msg("Correct it"),
        )
    alone = {"type3": FEWEST_VALUES, "old2-2": settings.option("trend_years")}
    fewest = max(settings.option("catch_years"), alone.get(settings.rule, 1))
    if len(catch) < fewest:
        cause = msg(
            "the series is too short: the catch covers only {years}", years=describe(catch.index)
        )
        yield Problem("catch_rule", cause, msg("Give at least {fewest} years", fewest=fewest))


def _trend(series: "pd.Series[float]", settings: CatchRuleSettings) -> Iterator[Problem]:
    recent = series.iloc[-settings.option("trend_years") :]
    name = f"`{settings.index}`" if settings.index else msg("the catch")
    if missing := list(recent.index[recent.isna()]):
        cause = msg(
            "{name} has no value for {years}, which the trend needs",
            name=name,
            years=describe(missing),
        )
        yield Problem("catch_rule", cause, msg("Fill it in"))
    elif not recent.any():
        cause = msg(
            "{name} is zero throughout {years}, so it has no trend",
            name=name,
            years=describe(recent.index),
        )
        yield Problem("catch_rule.trend_years", cause, msg("Take more years"))
    if is_constant(series) and not (settings.grade or settings.grade_bounds):
        cause = msg("{name} is constant, so its range gives no grade", name=name)
        yield Problem("catch_rule.grade", cause, msg("Give `high`, `middle` or `low`"))


def _type2(index: "pd.Series[float]", settings: CatchRuleSettings) -> Iterator[Problem]:
    basis, window = index.loc[: settings.reference_until], settings.option("smoothing_years")
    if settings.smoothing and window > len(index):
        cause = msg("it is longer than the series ({years})", years=describe(index.index))
        yield Problem("catch_rule.smoothing_years", cause, msg("Take fewer years"))
        return
    if settings.smoothing == "series":
        basis = basis.rolling(window, min_periods=1).mean().iloc[window - 1 :]
    key = "catch_rule.reference_until" if settings.reference_until else "catch_rule.smoothing"
    if basis.count() < FEWEST_VALUES:
        cause = msg(
            "the series is too short: {basis} values are left to judge the level by",
            basis=basis.count(),
        )
        yield Problem(
            key, cause, msg("Leave at least {fewest_values}", fewest_values=FEWEST_VALUES)
        )
    elif is_constant(basis):
        cause = msg(
            "`{index}` is constant over {years}", index=settings.index, years=describe(basis.index)
        )
        yield Problem(key, cause, msg("Use years in which it varies"))
    if settings.aav is None and not (index + index.shift() > 0).any():
        cause = msg(
            "`{index}` has no values in neighbouring years, so it has no AAV", index=settings.index
        )
        yield Problem("catch_rule.aav", cause, msg("Give a number"))
