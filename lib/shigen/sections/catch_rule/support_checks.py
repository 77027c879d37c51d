"""Checks that follow a rule's result back to the catches and the index value behind it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from shigen.messages import msg
from shigen.results.checks import Check
from shigen.results.rows import Row
from shigen.results.support import advice_precision, closed_years, within_past_catch
from shigen.sections.catch_rule.advice import abc_from
from shigen.sections.catch_rule.settings import CatchRuleSettings
from shigen.stock.spans import describe
from shigen.stock.units import Units

MOST_NOISE = 0.5
WIDE_SPREAD = 0.25
COLLAPSED = 0.15


def support_checks(
    data: pd.DataFrame, settings: CatchRuleSettings, now: Row, units: Units
) -> Iterator[Check]:
    """Check `now`, the result for `data`: catch_t and perhaps the index, by year."""
    yield from within_past_catch(now["abc_t"], data["catch_t"], now.origin)
    yield _closures(data["catch_t"], settings.option("catch_years"), units)
    if "index" in data and np.isfinite(sd := scatter(data["index"])):
        lowered = data.copy()
        lowered.loc[data.index[-1], "index"] *= np.exp(-sd)
        fix = msg(
            "The rule is steep here, and the latest index value is uncertain. Check that value"
        )
        yield advice_precision(now["abc_t"], abc_from(lowered, settings), now.origin, fix)
        if settings.rule == "type2":
            yield _signal(data["index"].dropna(), sd, now)
            yield _collapse(data["index"].dropna(), now)


def scatter(index: "pd.Series[float]") -> float:
    """Return the standard deviation of ln I about a smooth course: √(mean (Δ² ln I)² / 6).

    Zeros and missing years are passed over.
    """
    bends = np.diff(np.log(index[index > 0].to_numpy()), n=2)
    return float(np.sqrt(np.mean(bends**2) / 6)) if len(bends) else np.nan


def _signal(index: "pd.Series[float]", sd: float, now: Row) -> Check:
    """The level measures the index by its own spread, however much of that is noise.

    An index that swings widely from year to year, as that of an annual species does, passes.
    """
    noise = min(sd**2 * (index**2).mean() / index.var(), 1)
    spread = index.std(ddof=0) / index.mean()
    return Check(
        "index_signal",
        "資源量指標値の分散のうち、年ごとのばらつきが占める割合",
        [now.origin(noise, "percent"), "%（変動係数 ", now.origin(spread, "ratio"), "）"],
        f"{MOST_NOISE:.0%}以下、または変動係数が{WIDE_SPREAD:g}以上",
        passed=bool(noise <= MOST_NOISE or spread >= WIDE_SPREAD),
        message=msg(
            "The index varies little, and {noise:.0%} of its variance is scatter from year to "
            "year, so its level is mostly chance. Add earlier years, or use another index",
            noise=noise,
        ),
        critical=True,
        caveat="資源量指標値の変動は小さく、その大半が年ごとのばらつきであるため、"
        "資源水準の判断は偶然に左右される。",
    )


def _collapse(index: "pd.Series[float]", now: Row) -> Check:
    """Near an index of 0 the level hangs on the series' mean and spread, not on the stock."""
    share = index.iloc[-1] / index.max()
    return Check(
        "index_collapsed",
        "資源量指標値の最新値の最大値に対する割合",
        [now.origin(share, "percent"), "%"],
        f"割合または資源水準が{COLLAPSED:.0%}以上",
        passed=bool(max(share, now["level"]) >= COLLAPSED),
        message=msg(
            "The index is down to {share:.0%} of its highest. The level can hardly fall further, "
            "so the rule cuts the catch too little. Consider a `ban` level",
            share=share,
        ),
        critical=bool(now["abc_t"] > 0),
        caveat=f"資源量指標値は最大値の{share:.0%}まで減少しており、"
        "この水準では規則による漁獲量の削減が不十分となるおそれがある。",
    )


def _closures(catch: "pd.Series[float]", count: int, units: Units) -> Check:
    averaged = catch.tail(count).dropna().index
    closed = [year for year in closed_years(catch.dropna()) if year in averaged]
    return Check(
        "years_without_catch",
        "平均漁獲量に含まれる、漁獲が極端に少ない年",
        units.years(closed) or "なし",
        "なし",
        passed=not closed,
        message=msg(
            "The mean catch takes in {years}, with little or no catch, and the result falls in "
            "step. If the fishery was closed, raise `catch_rule.catch_years`, or blank those "
            "catches and set `skip_missing_catch: true`",
            years=describe(closed),
        ),
        critical=2 * len(closed) >= len(averaged),
        caveat=f"算定の基にした平均漁獲量は、漁獲が極端に少なかった{units.years(closed)}を含む。",
    )
