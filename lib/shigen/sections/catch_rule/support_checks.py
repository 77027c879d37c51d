"""Checks that follow a rule's result back to the catches and the index value behind it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from shigen.results.checks import Check
from shigen.results.rows import Row
from shigen.results.support import LOW_END, advice_precision, closed_years, within_past_catch
from shigen.sections.catch_rule.advice import abc_from
from shigen.sections.catch_rule.settings import CatchRuleSettings
from shigen.stock.spans import describe
from shigen.stock.units import Units


def support_checks(
    data: pd.DataFrame, settings: CatchRuleSettings, now: Row, units: Units
) -> Iterator[Check]:
    """Check `now`, the result for `data`: catch_t and perhaps the index, by year."""
    yield from within_past_catch(now["abc_t"], data["catch_t"], now.origin)
    yield _closures(data["catch_t"], settings.option("catch_years"), units)
    if "index" in data and np.isfinite(sd := scatter(data["index"])):
        lowered = data.copy()
        lowered.loc[data.index[-1], "index"] *= np.exp(-LOW_END * sd)
        fix = "The rule is steep here, and the latest index value is uncertain. Check that value"
        yield advice_precision(now["abc_t"], abc_from(lowered, settings), now.origin, fix)


def scatter(index: "pd.Series[float]") -> float:
    """Return the standard deviation of ln I about a smooth course: √(mean (Δ² ln I)² / 6).

    Zeros and missing years are passed over.
    """
    bends = np.diff(np.log(index[index > 0].to_numpy()), n=2)
    return float(np.sqrt(np.mean(bends**2) / 6)) if len(bends) else np.nan


def _closures(catch: "pd.Series[float]", count: int, units: Units) -> Check:
    averaged = catch.tail(count).dropna().index
    closed = [year for year in closed_years(catch.dropna()) if year in averaged]
    return Check(
        "years_without_catch",
        "平均漁獲量に含まれる、漁獲が極端に少ない年",
        units.years(closed) or "なし",
        "なし",
        passed=not closed,
        message=f"The mean catch takes in {describe(closed)}, with little or no catch, and the "
        "result falls in step. If the fishery was closed, raise `catch_rule.catch_years`, or "
        "blank those catches and set `skip_missing_catch: true`",
        critical=2 * len(closed) >= len(averaged),
        caveat=f"算定の基にした平均漁獲量は、漁獲が極端に少なかった{units.years(closed)}を含む。",
    )
