"""Every archived assessment beside this one, and the stock against what was projected for it."""

import numpy as np
import pandas as pd

from shigen.stock.archive import Archive, earlier_archives
from shigen.stock.stock import Stock, required
from shigen.summary import Summary, archived_summary

# A projection starts from numbers taken as known, so its first years' intervals are far narrower
# than the revisions that any new year of data brings.
ALLOWANCE = 0.2


def _assessments(stock: Stock, current: Summary) -> dict[int, Summary]:
    year, unit = stock.settings.assessment_year, stock.units.input_number_unit
    archives = earlier_archives(stock.folder, year)
    return {archive.year: archived_summary(archive, unit) for archive in archives} | {year: current}


def _stacked(tables: dict[int, pd.DataFrame]) -> pd.DataFrame:
    rows = [(year, *row) for year, own in tables.items() for row in own.itertuples(index=False)]
    return pd.DataFrame(rows, columns=["assessment_year", "quantity", "year", "value"])


def past_series(stock: Stock, current: Summary) -> pd.DataFrame:
    """Return the history that each assessment estimated, by quantity and year."""
    return _stacked({year: own.series for year, own in _assessments(stock, current).items()})


def past_advice(stock: Stock, current: Summary) -> pd.DataFrame:
    """Return the latest biomass, status and ABC that each assessment gave."""
    return _stacked({year: own.headline for year, own in _assessments(stock, current).items()})


def yardstick(stock: Stock) -> Archive | None:
    """Return the archive of the year of adoption or, if there is none, the first after it."""
    adopted = required(stock.settings.changes, "changes").adopted
    archives = earlier_archives(stock.folder, stock.settings.assessment_year)
    return next((a for a in archives if adopted is not None and a.year >= adopted), None)


def against_projection(stock: Stock, current: Summary) -> pd.DataFrame:
    """Return the range projected when the rule was adopted, with today's estimates.

    The range, `low` to `high`, is the 90% interval, widened where needed to 20% either side of
    the mean. `side` is below, within or above, for the years that have an estimate.
    """
    archive = yardstick(stock)
    if archive is None:
        outlook = current.outlook[:0]
    else:
        outlook = archived_summary(archive, stock.units.input_number_unit).outlook
    table = outlook.astype({"year": "int64", **dict.fromkeys(["mean", "q05", "q95"], "float64")})
    estimates = current.series.set_index(["quantity", "year"])["value"].to_dict()
    keys = zip(table["quantity"], table["year"], strict=True)
    estimate = np.array([estimates.get(key, np.nan) for key in keys], dtype=np.float64)
    low = np.minimum(table["q05"], (1 - ALLOWANCE) * table["mean"])
    high = np.maximum(table["q95"], (1 + ALLOWANCE) * table["mean"])
    cases = [np.isnan(estimate), estimate < low, estimate > high]
    side = np.select(cases, ["", "below", "above"], "within")
    return table.assign(low=low, high=high, estimate=estimate, side=side)
