"""The calendar year's ABC, restated for a fishing year that starts in another month."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from shigen.errors import Problem
from shigen.messages import msg
from shigen.results.facts import Origin
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.sections.current.timeline import future_ages, timeline
from shigen.sections.projection.settings import FishingYear
from shigen.stock.keys import Key
from shigen.stock.roles import age_structured_section
from shigen.stock.spans import describe
from shigen.stock.stock import Stock, required

KEY = "projection.fishing_year"
_TABLE = "data.monthly_catch_at_age"


def shares(stock: Stock) -> pd.DataFrame:
    """Return p(a): the share of each age's catch taken from the starting month to December.

    It is the mean over years of each year's share. A year in which an age was not caught is left
    out of that age's mean.
    """
    settings, ages = _settings(stock), future_ages(stock)
    if settings.shares is not None:
        return pd.DataFrame({"age": ages, "share": settings.shares})
    months = _monthly(stock)
    each = months.loc[:, settings.starts :].sum(axis="columns") / months.sum(axis="columns")
    return pd.DataFrame({"age": ages, "share": each.groupby("age").mean().reindex(ages).array})


def catches(stock: Stock, results: ReadOnlyResults, projected: pd.DataFrame) -> pd.DataFrame:
    """Return each year's catch in tonnes, by calendar year and by fishing year.

        Y(y) = Σ p(a) C(a, y) + Σ (1 − p(a)) C(a, y + 1) = `until_december_t` + `from_january_t`

    `projected` holds mean catches by year and age. No past year is joined to a projected one.
    """
    share = shares(stock).set_index("age")["share"]
    parts = [_restated(projected, share).assign(projected=True)]
    if section := age_structured_section(stock):
        past = results.read(f"{section}/at_age").query("has_catch")
        past = past[past["year"] < projected["year"].min()]
        parts.insert(0, _restated(past, share).assign(projected=False))
    return pd.concat(parts, ignore_index=True)


def _restated(at_age: pd.DataFrame, share: "pd.Series[float]") -> pd.DataFrame:
    # Ages above today's plus group take its share.
    late = at_age["catch_t"] * at_age["age"].clip(upper=share.index.max()).map(share)
    whole, late = (values.groupby(at_age["year"]).sum() for values in (at_age["catch_t"], late))
    early = (whole - late).shift(-1)
    table = pd.DataFrame(
        {
            "calendar_t": whole,
            "until_december_t": late,
            "from_january_t": early,
            "fishing_year_t": late + early,
            "ratio": (late + early) / whole.where(whole > 0),
        }
    )
    return table.iloc[:-1].reset_index()


def facts(stock: Stock, results: ReadOnlyResults) -> dict[str, Any] | None:
    """Return what the appendix says, or None if the stock has no fishing year."""
    if not (stock.settings.projection.fishing_year and results.has("projection/fishing_year")):
        return None
    settings, table = _settings(stock), results.read("projection/fishing_year")
    year = timeline(stock).rule_from
    row, past = Row("projection/fishing_year", table, year=year), table[~table["projected"]]
    ratios, origin = past["ratio"].dropna(), Origin("projection/fishing_year.csv", projected=False)
    return {
        "starts": settings.starts,
        "ends": settings.starts - 1,
        "share_years": _years(stock) if settings.shares is None else None,
        "year": year,
        "next_year": year + 1,
        "abc": row.fact("fishing_year_t", "mass"),
        "until_december": row.fact("until_december_t", "mass"),
        "from_january": row.fact("from_january_t", "mass"),
        "past_years": past["year"].tolist(),
        "past_ratio": {s: origin(ratios.agg(s), "percent") for s in ("min", "max", "mean")}
        if len(ratios)
        else None,
    }


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield everything wrong with `projection.fishing_year`."""
    settings, years, ages = _settings(stock), timeline(stock), future_ages(stock)
    if stock.settings.fishing_year_starts != 1:
        cause = msg("`fishing_year_starts` says that the stock is assessed by fishing year already")
        yield Problem(KEY, cause, msg("Remove one of the two"))
    if years.until == years.rule_from:
        cause = msg(
            "the fishing year of {year} ends in {next_year}",
            year=years.rule_from,
            next_year=years.rule_from + 1,
        )
        yield Problem("projection.until", cause, msg("Make it later"))
    if settings.shares is None:
        yield from _table_problems(stock)
    elif "years" in settings.model_fields_set:
        yield Problem(
            f"{KEY}.years", msg("the shares are given, so none are averaged"), msg("Remove it")
        )
    elif len(settings.shares) != len(ages):
        cause = msg(
            "it has {count} values for ages {ages}", count=len(settings.shares), ages=describe(ages)
        )
        yield Problem(f"{KEY}.shares", cause, msg("Give one value for each age"))


def _table_problems(stock: Stock) -> Iterator[Problem]:
    if (table := stock.data.monthly_catch_at_age) is None:
        fix = msg("Add `{table}`, or give `shares` by age", table=_TABLE)
        yield Problem(KEY, msg("nothing says in which months each age is caught"), fix)
        return
    if unknown := set(table.index.unique("age")) - set(stock.ages):
        cause = msg("the stock has no age {years}", years=describe(unknown))
        yield Problem(_TABLE, cause, msg("Use ages {ages}", ages=describe(stock.ages)))
    catch = _monthly(stock).sum(axis="columns")
    for age in future_ages(stock):
        if missing := [year for year in _years(stock) if (age, year) not in catch.index]:
            fix = msg("Add it, or choose other years in `{key}.years`", key=KEY)
            yield Problem(
                _TABLE,
                msg("it has no catch of age {age} in {years}", age=age, years=describe(missing)),
                fix,
            )
        elif not catch[age].any():
            cause = msg("age {age} was not caught in these years, so it has no share", age=age)
            yield Problem(f"{KEY}.years", cause, msg("Choose other years, or give `shares` by age"))


def unused_keys(written: Mapping[str, Any]) -> list[Key]:
    """The calendar year's ABC depends neither on the fishing year nor on the draws."""
    return [("projection", "fishing_year"), ("projection", "estimation_error")]


def _settings(stock: Stock) -> FishingYear:
    return required(stock.settings.projection.fishing_year, KEY)


def _years(stock: Stock) -> tuple[int, ...]:
    return _settings(stock).years.resolve(stock.last_catch_year or timeline(stock).first - 1)


def _monthly(stock: Stock) -> pd.DataFrame:
    """Return the chosen years' catches, with ages above today's plus group added to it."""
    table = required(stock.data.monthly_catch_at_age, _TABLE).reset_index()
    table["age"] = table["age"].clip(upper=future_ages(stock)[-1])
    return table[table["year"].isin(_years(stock))].groupby(["age", "year"]).sum()
