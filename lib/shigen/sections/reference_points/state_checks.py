"""Checks on the stock as the simulations find it: its current F, and whether it has collapsed."""

from collections.abc import Iterator

import pandas as pd

from shigen.messages import msg
from shigen.results.checks import Check
from shigen.results.rows import Row
from shigen.results.support import closed_years
from shigen.sections.current.biology import mean_f
from shigen.sections.current.conditions import Conditions
from shigen.sections.current.timeline import current_settings, past_years
from shigen.sections.reference_points.definitions import is_constant
from shigen.stock.spans import describe

SPIKE = 4  # times the median year's highest F at age
_LARGEST_EFFECT = 1.9  # two closed years of three are beyond it, and so is one of two
_USUAL_YEARS = 10


def highest_f(conditions: Conditions) -> "pd.Series[float]":
    """Return each past year's highest F at age."""
    years = conditions.history.index
    highest = {y: rows["f"].max() for y, rows in conditions.at_age.items() if y in years}
    return pd.Series(highest, dtype="float64")


def current_f_typical(conditions: Conditions) -> Iterator[Check]:
    """Name the years in current F that had a closure, or an F far above the others'."""
    stock, current = conditions.stock, current_settings(conditions.stock)
    if current.f is not None:
        return
    years, highest = past_years(stock, current.years), highest_f(conditions)
    closed = closed_years(conditions.history["catch_t"].dropna())
    fished = highest.drop(closed, errors="ignore")
    spikes = fished.index[fished > SPIKE * fished.loc[: max(years)].tail(_USUAL_YEARS).median()]
    odd = sorted({*closed, *spikes} & set(years))
    others, count = [year for year in years if year not in odd], conditions.current_f.size
    effect = 0.0
    if others:
        effect = mean_f(conditions.at_age, years, count).max()
        effect /= mean_f(conditions.at_age, others, count).max()
    yield Check(
        "current_f_typical",
        "現状の漁獲圧に含まれる、漁獲が極端に少ない年と漁獲係数が突出した年",
        stock.units.years(odd) or "なし",
        "なし",
        passed=not odd,
        message=msg(
            "Current F, and so the target's selectivity, averages {years}, with little or no "
            "catch or an F over {spike} times the usual. Choose other `current.years`",
            years=describe(odd),
            spike=SPIKE,
        ),
        critical=not 1 / _LARGEST_EFFECT < effect < _LARGEST_EFFECT,
        caveat=f"現状の漁獲圧は、漁獲の状況が通常と大きく異なる{stock.units.years(odd)}を"
        "含めて平均した値である。",
    )


def above_ban(conditions: Conditions, points: pd.DataFrame) -> Iterator[Check]:
    ssb = conditions.history["ssb_t"].dropna()
    ban = Row("reference_points/points", points, model=conditions.adopted, point="ban")
    if len(ssb) and ban["ssb_t"] > 0:
        constant = is_constant(conditions.stock)
        cause = (
            msg("recruitment staying as it was")
            if constant
            else msg("the curve's slope at the origin")
        )
        basis = "も加入量が減らないという仮定" if constant else "の再生産関係"
        year, share = int(ssb.index[-1]), ssb.iloc[-1] / ban["ssb_t"]
        yield Check(
            "above_ban",
            "最終年の親魚量の禁漁水準に対する比",
            ban.origin(share, "ratio"),
            "1を上回る",
            passed=bool(share > 1),
            message=msg(
                "The stock has collapsed: SSB in {year} is {share:.0%} of the ban level. Its "
                "recovery rests on {cause}, so review that",
                year=year,
                share=share,
                cause=cause,
            ),
            caveat=f"{conditions.stock.units.year(year)}の親魚量は禁漁水準以下であり、"
            f"回復の予測は親魚量が少ないとき{basis}に強く依存する。",
        )
