"""A stock's yearly totals, whichever way they were estimated."""

import numpy as np
import pandas as pd

from shigen.results.store import Results
from shigen.stock.stock import Stock

TREND_YEARS = 5
FLAT_TREND = 0.05  # a smaller yearly change in SSB is 横ばい
TREND_WORDS = {"rising": "増加", "flat": "横ばい", "falling": "減少"}
_TOTALS = ["biomass_t", "ssb_t", "recruits", "catch_t", "exploitation_rate"]


def yearly_totals(stock: Stock, results: Results) -> pd.DataFrame:
    """Return the VPA's totals, or `data.history` for a stock without a VPA.

    The columns are year, biomass_t, ssb_t, recruits, catch_t, exploitation_rate and has_catch,
    which is false only in a VPA's extra year. What is not known is NaN.
    """
    if stock.settings.vpa is not None:
        return results.read("vpa/by_year")[["year", *_TOTALS, "has_catch"]]
    history = stock.data.history
    if history is None:
        history = pd.DataFrame(index=pd.Index([], name="year", dtype="int64"))
    totals = history.reindex(columns=_TOTALS).astype("float64")
    rate = totals["catch_t"] / totals["biomass_t"].where(totals["biomass_t"] > 0)
    totals["exploitation_rate"] = rate.fillna(totals["exploitation_rate"])
    return totals.assign(has_catch=True).reset_index()


def ssb_change_per_year(totals: pd.DataFrame) -> float:
    """Return the log-linear trend of the last years' SSB as a rate, or NaN if one is unknown."""
    recent = totals.dropna(subset="ssb_t").set_index("year")["ssb_t"]
    recent = recent[recent.index > recent.index.max() - TREND_YEARS]
    if len(recent) < TREND_YEARS or not (recent > 0).all():
        return np.nan
    return float(np.expm1(np.polyfit(recent.index, np.log(recent), 1)[0]))


def trend_word(change_per_year: float) -> str | None:
    if np.isnan(change_per_year):
        return None
    moving = "rising" if change_per_year > 0 else "falling"
    return TREND_WORDS[moving if abs(change_per_year) >= FLAT_TREND else "flat"]
