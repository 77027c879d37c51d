"""The few results by which one assessment is compared with another."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from shigen.results.store import Results
from shigen.sections.history import yearly_totals
from shigen.stock.archive import Archive
from shigen.stock.stock import Stock, required
from shigen.stock.timeline import given_start
from shigen.stock.units import FISH, NumberUnit

# An archive's summary/ holds these tables, so their columns are promised for ever.
COLUMNS = {
    "headline": ["quantity", "year", "value"],
    "series": ["quantity", "year", "value"],
    "outlook": ["quantity", "year", "mean", "q05", "q95"],
}
_HEADLINE = ("biomass_t", "ssb_t", "ssb_ratio", "b_ratio", "f_ratio", "level", "abc_t")
_PROJECTED = ["ssb_t", "recruits", "catch_t"]


@dataclass(frozen=True, eq=False)
class Summary:
    """One assessment in three tidy tables, each by quantity and year.

    Attributes
    ----------
    headline
        The latest biomass and status, and the ABC: whichever the stock has.
    series
        The estimated history.
    outlook
        The mean and 90% interval projected under the rule.
    """

    headline: pd.DataFrame
    series: pd.DataFrame
    outlook: pd.DataFrame

    def history(self, quantity: str) -> "pd.Series[float]":
        """Return one quantity by year."""
        return self.series[self.series["quantity"] == quantity].set_index("year")["value"]


def summarise(stock: Stock, results: Results) -> Summary:
    """Gather a stock's summary from its saved results."""
    series: dict[str, pd.Series[float]] = {}
    for table in _yearly_tables(stock, results):
        for quantity, values in table.set_index("year").items():
            if values.notna().any():
                series.setdefault(str(quantity), values.dropna())
    rows = [(name, year, value) for name, own in series.items() for year, value in own.items()]
    latest = [(q, series[q].index[-1], series[q].iloc[-1]) for q in _HEADLINE if q in series]
    return Summary(
        pd.DataFrame(latest, columns=COLUMNS["headline"]),
        pd.DataFrame([row for row in rows if row[0] != "abc_t"], columns=COLUMNS["series"]),
        _outlook(stock, results),
    )


def archived_summary(archive: Archive, number_unit: NumberUnit) -> Summary:
    """Return an archive's summary, with recruits in today's unit."""
    tables = {name: archive.summary(name, columns) for name, columns in COLUMNS.items()}
    factor = FISH[archive.manifest.number_unit] / FISH[number_unit]
    for name, table in tables.items():
        table.loc[table["quantity"] == "recruits", COLUMNS[name][2:]] *= factor
    return Summary(**tables)


def advising_section(stock: Stock) -> str | None:
    """Return the section whose ABC is the stock's."""
    candidates = ("projection", stock.settings.advice, "catch_rule", "production")
    return next((name for name in candidates if name and name in stock.written), None)


def _yearly_tables(stock: Stock, results: Results) -> Iterator[pd.DataFrame]:
    """Yield tables by year. Where two hold a quantity, the first counts."""
    advising = advising_section(stock)
    if advising == "production" and stock.settings.vpa is None:
        yield from _production(stock, results)
    totals = yearly_totals(stock, results)
    past = totals[totals["has_catch"]]
    if start := given_start(stock):
        past = past[past["year"] < start.year]
    yield past[["year", "biomass_t", "ssb_t", "recruits", "catch_t"]]
    if stock.settings.reference_points is not None:
        yield _adopted(stock, results, "reference_points/kobe")[["year", "ssb_ratio", "f_ratio"]]
    if advising == "projection":
        yield _adopted(stock, results, "projection/abc")[["year", "abc_t"]]
    elif advising == "production":
        yield from _production(stock, results)
    elif advising == "catch_rule":
        yield results.read("catch_rule/by_year").filter(["year", "level"])
        yield results.read("catch_rule/abc")[["year", "abc_t"]]


def _production(stock: Stock, results: Results) -> Iterator[pd.DataFrame]:
    name = required(stock.settings.production, "production").adopted_name
    by_year, fits = (results.read(f"production/{table}") for table in ("by_year", "fits"))
    fished = by_year[(by_year["scenario"] == name) & by_year["catch_t"].notna()]
    yield fished[["year", "biomass_t", "b_ratio", "f_ratio"]]
    own = fits[fits["scenario"] == name]
    yield own[["abc_year", "abc_t"]].rename(columns={"abc_year": "year"})


def _adopted(stock: Stock, results: Results, name: str) -> Any:
    table = results.read(name)
    return table[table["model"] == required(stock.settings.recruitment, "recruitment").adopted]


def _outlook(stock: Stock, results: Results) -> pd.DataFrame:
    if stock.settings.projection is None or not results.has("projection/trajectories"):
        return pd.DataFrame(columns=COLUMNS["outlook"])
    paths: pd.DataFrame = _adopted(stock, results, "projection/trajectories")
    wanted = (paths["scenario"] == "rule") & paths["quantity"].isin(_PROJECTED)
    return paths.loc[wanted, COLUMNS["outlook"]].reset_index(drop=True)
