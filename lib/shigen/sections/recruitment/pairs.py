"""Each year's recruits beside the spawners that produced them."""

import pandas as pd

from shigen.assessment import yearly_totals
from shigen.results.store import ReadOnlyResults
from shigen.sections.recruitment.rules import recruitment_age
from shigen.stock.stock import Stock

NO_WILD_RECRUITS = 0.001  # the published stand-in, where stocked fish account for every recruit


def stock_recruit_pairs(stock: Stock, results: ReadOnlyResults) -> pd.DataFrame:
    """Return a row for every year of recruitment that has both a recruitment and its spawners.

    The columns are year, ssb_t (of the year of spawning), recruits (less stocked fish), stocked,
    all_stocked (no wild recruits remain) and has_catch (false in an extra year).
    """
    totals = yearly_totals(stock, results).set_index("year")
    spawners = totals["ssb_t"].set_axis(totals.index + recruitment_age(stock))
    pairs = totals[["recruits", "has_catch"]].assign(ssb_t=spawners.reindex(totals.index))
    pairs = pairs[(pairs["ssb_t"] > 0) & (pairs["recruits"] > 0)]
    stocked = stock.data.stocked
    pairs["stocked"] = 0.0 if stocked is None else stocked.reindex(pairs.index).fillna(0.0)
    wild = pairs["recruits"] - pairs["stocked"]
    pairs = pairs.assign(recruits=wild.where(wild > 0, NO_WILD_RECRUITS), all_stocked=wild <= 0)
    return pairs[["ssb_t", "recruits", "stocked", "all_stocked", "has_catch"]].reset_index()
