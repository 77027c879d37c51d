"""Every earlier assessment beside this one, and the stock against what was projected for it."""

import numpy as np
import pandas as pd

from shigen.past import FORESEEN, as_rows, past_assessments, stacked
from shigen.stock.archive import Archive, earlier_archives
from shigen.stock.stock import Stock, required
from shigen.summary import HEADLINE, SERIES, Summary, archived_summary

# A projection starts from numbers taken as known, so its first years' intervals are far narrower
# than the revisions that any new year of data brings.
ALLOWANCE = 0.2
_COLUMNS = ["assessment_year", "quantity", "year", "value"]


def past_values(stock: Stock, current: Summary) -> pd.DataFrame:
    """Return every value of each assessment, this one included, with its status and source."""
    return stacked([past_assessments(stock), as_rows(stock.settings.assessment_year, current)])


def past_series(stock: Stock, current: Summary) -> pd.DataFrame:
    """Return the history that each assessment estimated, by quantity and year."""
    values = past_values(stock, current)
    known = values["quantity"].isin(SERIES) & ~values["status"].isin(FORESEEN)
    return values.loc[known, _COLUMNS].reset_index(drop=True)


def past_advice(stock: Stock, current: Summary) -> pd.DataFrame:
    """Return the latest biomass, status and ABC that each assessment gave."""
    return _latest(past_values(stock, current), current)[_COLUMNS]


def typed_summary(stock: Stock, year: int, current: Summary) -> Summary:
    """Return an assessment that has no archive, as far as `data.past_assessments` gives it."""
    values = past_assessments(stock)
    own = values[values["assessment_year"] == year]
    series = own[~own["status"].isin(FORESEEN)]
    return Summary(_latest(own, current)[_COLUMNS[1:]], series[_COLUMNS[1:]], current.outlook[:0])


def _latest(values: pd.DataFrame, current: Summary) -> pd.DataFrame:
    """Return each assessment's last value of each headline quantity."""
    names = dict.fromkeys([*HEADLINE, "abc_t", *current.headline["quantity"]])
    known = values[~values["status"].isin(FORESEEN) | (values["quantity"] == "abc_t")]
    ranked = known.assign(rank=known["quantity"].map({name: n for n, name in enumerate(names)}))
    ordered = ranked.dropna(subset="rank").sort_values(["assessment_year", "rank", "year"])
    return ordered.drop_duplicates(["assessment_year", "rank"], keep="last", ignore_index=True)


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
    outlook = outlook[outlook["quantity"] != "biomass_t"].reset_index(drop=True)  # it is not judged
    table = outlook.astype({"year": "int64", **dict.fromkeys(["mean", "q05", "q95"], "float64")})
    estimates = current.series.set_index(["quantity", "year"])["value"].to_dict()
    keys = zip(table["quantity"], table["year"], strict=True)
    estimate = np.array([estimates.get(key, np.nan) for key in keys], dtype=np.float64)
    low = np.minimum(table["q05"], (1 - ALLOWANCE) * table["mean"])
    high = np.maximum(table["q95"], (1 + ALLOWANCE) * table["mean"])
    cases = [np.isnan(estimate), estimate < low, estimate > high]
    side = np.select(cases, ["", "below", "above"], "within")
    return table.assign(low=low, high=high, estimate=estimate, side=side)
