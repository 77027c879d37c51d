"""The recent trend of spawning biomass, and the word for it."""

import numpy as np
import pandas as pd

TREND_YEARS = 5
FLAT_TREND = 0.05  # a smaller yearly change in SSB is 横ばい
TREND_WORDS = {"rising": "増加", "flat": "横ばい", "falling": "減少"}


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
