"""A stock's yearly totals, whichever way they were estimated."""

import pandas as pd

from shigen.results.store import Results
from shigen.stock.stock import Stock

__all__ = ["yearly_totals"]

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


def totals_source(stock: Stock) -> str:
    """Return the file that `yearly_totals` reads, as a fact's origin."""
    history = stock.settings.data.history
    if stock.settings.vpa is not None or history is None:
        return "vpa/by_year.csv"
    return f"data/{history.file}"
