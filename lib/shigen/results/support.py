"""Checks that any kind of advice faces: how far it is from the data that should support it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from shigen.messages import msg
from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.stock.units import Units

CLOSED_BELOW = 0.05  # of the catch in the years around
_YEARS_AROUND = 3
_RECENT_F_YEARS = 10
_LARGEST_SHOWN = 1000


@dataclass(frozen=True)
class Factor:
    """A ratio that fails its check above `doubtful`, and is critical above `unsound`."""

    value: float
    doubtful: float
    unsound: float

    def __str__(self) -> str:
        """Write it for a message."""
        return (
            msg("over {largest_shown:,}", largest_shown=_LARGEST_SHOWN)
            if self.value > _LARGEST_SHOWN
            else self._digits
        )

    @property
    def times(self) -> str:
        """Write it for a caveat, as in 4.2倍."""
        return f"{_LARGEST_SHOWN:,}倍超" if self.value > _LARGEST_SHOWN else f"{self._digits}倍"

    @property
    def _digits(self) -> str:
        return f"{self.value:,.{int(self.value < 10)}f}"

    def check(self, name: str, label: str, origin: Origin, message: str, caveat: str) -> Check:
        shown = self.value <= _LARGEST_SHOWN
        return Check(
            name,
            label,
            [origin(self.value, "ratio"), "倍"] if shown else self.times,
            f"{self.doubtful:g}倍以下（{self.unsound:g}倍超は重大）",
            passed=bool(self.value <= self.doubtful),
            message=message,
            critical=bool(self.value > self.unsound),
            caveat=caveat,
        )


def ratio(value: float, to: float) -> float:
    """Return `value` / `to`. Nothing is no multiple of anything, and infinitely less than some."""
    if value <= 0:
        return 0.0
    return float(value / to) if to > 0 else np.inf


def within_past_catch(abc_t: float, catch_t: "pd.Series[float]", origin: Origin) -> Iterator[Check]:
    """Set the advice against the largest catch on record, if there is a record."""
    if catch_t.notna().any():
        factor = Factor(ratio(abc_t, catch_t.max()), doubtful=1.3, unsound=1.6)
        yield factor.check(
            "within_past_catch",
            "算定した漁獲量の、計算に用いた期間の最大漁獲量に対する比",
            origin,
            msg(
                "The advice, {abc_t:,.0f} t, is {factor} times the largest catch on record "
                "({most:,.0f} t), so no data show that the stock can bear it. Check the units and "
                "the latest estimates, or limit the yearly rise in catch",
                abc_t=abc_t,
                factor=factor,
                most=catch_t.max(),
            ),
            f"算定した漁獲量は過去最大の漁獲量の{factor.times}であり、"
            "資源がこの漁獲に耐えられることを示すデータはない。",
        )


def within_past_f(
    f: float, past: "pd.Series[float]", origin: Origin, current: float = np.nan
) -> Check:
    """Set the advised F against the highest of the last ten years', and of `current` F."""
    highest = np.fmax(past.tail(_RECENT_F_YEARS).max(), current)
    factor = Factor(ratio(f, highest) if np.isfinite(f + highest) else 0, doubtful=2, unsound=3)
    today = msg(" ({f:.1f} times current F)", f=f / current) if current > 0 else ""
    return factor.check(
        "within_past_f",
        "算定した漁獲量に対応する漁獲圧の、近年の最大値に対する比",
        origin,
        msg(
            "The ABC needs {factor} times the highest F of the last {recent_f_years} "
            "years{today}. Catches say little about the size of a stock that they hardly affect. "
            "Check the latest estimates, or raise the catch in steps",
            factor=factor,
            recent_f_years=_RECENT_F_YEARS,
            today=today,
        ),
        f"算定した漁獲量に対応する漁獲圧は近年の最大値の{factor.times}であり、"
        "この漁獲圧に対する資源の応答は確かめられていない。",
    )


def advice_precision(
    abc_t: float,
    lower_t: float,
    origin: Origin,
    fix: str,
    supposing: str = "資源状態を推定誤差の範囲で低く見積もると",
) -> Check:
    """Set the advice against `lower_t`: the advice if the stock is one standard error smaller."""
    factor = Factor(ratio(abc_t, lower_t), doubtful=2, unsound=3.75)
    share = f"本書の値の{1 / factor.value:.0%}" if 0 < factor.value < 100 else "ほぼ0"
    return factor.check(
        "advice_precision",
        "算定した漁獲量の、資源状態を誤差の範囲で低く見た場合に対する比",
        origin,
        msg(
            "The advice is {abc_t:,.0f} t, but {lower_t:,.0f} t if the stock is smaller by its "
            "likely error. {fix}",
            abc_t=abc_t,
            lower_t=lower_t,
            fix=fix,
        ),
        f"{supposing}、算定される漁獲量は{share}になる。",
    )


def last_year_informed(end: int, last: int, units: Units) -> Check:
    """Check that the fitted indices, which end in `end`, reach the `last` year of catches."""
    return Check(
        "last_year_informed",
        "推定に用いた資源量指標値の最新年",
        units.year(end),
        f"漁獲の最終年（{units.year(last)}）以降",
        passed=end >= last,
        message=msg(
            "No index has a value after {end}, so nothing informs the stock's size in {last}. "
            "Bring an index up to date",
            end=end,
            last=last,
        ),
        caveat=f"推定に用いた資源量指標値は{units.year(end)}までしかなく、"
        f"{units.year(last)}の資源量は観測に裏付けられていない。",
    )


def closed_years(catch: "pd.Series[float]", below: float = CLOSED_BELOW) -> list[int]:
    """Return the years in which fishing all but stopped.

    Their catch is 0, or under the share `below` of both the largest of the 3 years before and
    that of the 3 years after, if there are any. A stock in long decline thus has none.
    """
    before, after = (
        series.shift().rolling(_YEARS_AROUND, min_periods=1).max()
        for series in (catch, catch[::-1])
    )
    usual = np.fmin(before.where(before.notna(), 0), after.reindex(catch.index))
    return [int(year) for year in catch.index[(catch == 0) | (catch < below * usual)]]
