"""Earlier assessments in one table, whether shigen archived them or an author typed them."""

import numpy as np
import pandas as pd

from shigen.stock.archive import SUMMARY, earlier_archives
from shigen.stock.cells import file_of
from shigen.stock.stock import Stock
from shigen.stock.tables.past_assessments import COLUMNS
from shigen.summary import Summary, archived_summary

FORESEEN = ("projected", "assumed")  # the statuses of years that had no data yet
_CELL = ["assessment_year", "quantity", "year"]


def past_assessments(stock: Stock) -> pd.DataFrame:
    """Return what each assessment before this one gave, the oldest first.

    The columns are `assessment_year`, `quantity`, `year`, `value`, `status`, `q05`, `q95` and
    `file`. Masses are tonnes. `status` is estimated, provisional, assumed or projected, and only
    an archived projection has the interval. Where an archive and `data.past_assessments` both hold
    a value, the archive's counts.
    """
    now, unit = stock.settings.assessment_year, stock.units.input_number_unit
    parts = [
        as_rows(archive.year, archived_summary(archive, unit), f"{archive.name}/{SUMMARY}")
        for archive in earlier_archives(stock.folder, now)
    ]
    table = stacked([*parts, _typed(stock)]).drop_duplicates(_CELL)
    return table.sort_values("assessment_year", kind="stable", ignore_index=True)


def typed_years(stock: Stock) -> list[int]:
    """Return the earlier assessments that `data.past_assessments` holds."""
    return sorted(map(int, set(_typed(stock)["assessment_year"])))


def as_rows(assessment_year: int, summary: Summary, file: str = "") -> pd.DataFrame:
    """Return a summary with the columns of `past_assessments`."""
    outlook = summary.outlook
    # A catch or a recruitment that every replicate shares is given, or follows from what is.
    given = outlook["quantity"].isin(["catch_t", "recruits"]) & (
        outlook["q95"] - outlook["q05"] < 1e-6 * outlook["mean"]
    )
    parts = [
        summary.series.assign(status="estimated"),
        summary.headline.assign(status="estimated"),
        outlook.assign(value=outlook["mean"], status=np.where(given, "assumed", "projected")),
    ]
    rows = [part.assign(assessment_year=assessment_year, file=file) for part in parts]
    return stacked(rows).drop_duplicates(_CELL)


def stacked(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """Join tables that have the columns of `past_assessments`, any of which may be empty."""
    columns = [*COLUMNS, "q05", "q95", "file"]
    rows = [row for part in parts for row in part.reindex(columns=columns).itertuples(index=False)]
    types = dict.fromkeys(["assessment_year", "year"], "int64")
    types |= dict.fromkeys(["value", "q05", "q95"], "float64")
    return pd.DataFrame(rows, columns=columns).astype(types)


def _typed(stock: Stock) -> pd.DataFrame:
    if (table := stock.data.past_assessments) is None:
        return stacked([])
    table = table[table["assessment_year"] < stock.settings.assessment_year]
    # An assessment has no data for its own year. An ABC is for a later year by its nature.
    ahead = (table["year"] >= table["assessment_year"]) & table["quantity"].str.fullmatch(
        "(ssb|biomass|catch)_t|recruits|(ssb|b|f)_ratio"
    )
    status = table["status"].where(table["status"] != "", np.where(ahead, "projected", "estimated"))
    return table.assign(status=status, file=file_of(stock.settings.data, "past_assessments"))
