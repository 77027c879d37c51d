"""The few results by which one assessment is compared with another."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from shigen.assessment import Assessment, assessment_of, yearly_totals
from shigen.registry import declarations, declared_by
from shigen.results.store import ReadOnlyResults
from shigen.stock.archive import Archive
from shigen.stock.roles import advising_section, age_structured_section, first_simulated_year
from shigen.stock.stock import Stock
from shigen.stock.units import FISH, NumberUnit

# An archive's summary/ holds these tables, so their columns are promised for ever.
COLUMNS = {
    "headline": ["quantity", "year", "value"],
    "series": ["quantity", "year", "value"],
    "outlook": ["quantity", "year", "mean", "q05", "q95"],
}
HEADLINE = ("biomass_t", "ssb_t", "ssb_ratio", "b_ratio", "f_ratio", "level")
SERIES = (*HEADLINE, "recruits", "catch_t")
AREA_ABC = "_abc_t"  # after an area's name


@dataclass(frozen=True, eq=False)
class Summary:
    """One assessment in three tidy tables, each by quantity and year.

    Attributes
    ----------
    headline
        The latest biomass and status, and the ABC: whichever the stock has.
    series
        The estimated history, and any reassessed ABCs.
    outlook
        The mean and 90% interval projected under the rule.
    """

    headline: pd.DataFrame
    series: pd.DataFrame
    outlook: pd.DataFrame

    def history(self, quantity: str) -> "pd.Series[float]":
        """Return one quantity by year."""
        return self.series[self.series["quantity"] == quantity].set_index("year")["value"]


def summarise(stock: Stock, results: ReadOnlyResults) -> Summary:
    """Gather a stock's summary from its saved results."""
    series: dict[str, pd.Series[float]] = {}
    found = list(_assessments(stock, results))
    for assessment in found:
        for quantity, values in assessment.by_year.set_index("year").items():
            if quantity in SERIES and values.notna().any():
                series.setdefault(str(quantity), values.dropna())
    rows = [(name, year, value) for name, own in series.items() for year, value in own.items()]
    latest = [(q, series[q].index[-1], series[q].iloc[-1]) for q in HEADLINE if q in series]
    advice, outlook = found[-1].advice, found[-1].outlook
    if advice and pd.notna(advice.abc_t):
        latest.append(("abc_t", *advice))
        latest += [(f"{n}{AREA_ABC}", advice.year, t) for n, t in found[-1].area_abc_t.items()]
    if (advised := found[-1].advice_by_year) is not None:
        rows += [(q, year, value) for year, q, value in advised.melt("year").to_numpy()]
    return Summary(
        pd.DataFrame(latest, columns=COLUMNS["headline"]),
        pd.DataFrame(rows, columns=COLUMNS["series"]),
        pd.DataFrame(outlook, columns=COLUMNS["outlook"]),
    )


def archived_summary(archive: Archive, number_unit: NumberUnit) -> Summary:
    """Return an archive's summary, with recruits in today's unit."""
    tables = {name: archive.summary(name, columns) for name, columns in COLUMNS.items()}
    factor = FISH[archive.manifest.number_unit] / FISH[number_unit]
    for name, table in tables.items():
        table.loc[table["quantity"] == "recruits", COLUMNS[name][2:]] *= factor
    return Summary(**tables)


def _assessments(stock: Stock, results: ReadOnlyResults) -> Iterator[Assessment]:
    """Yield what each section has found. Where two hold a quantity, the first counts."""
    adviser = declarations().get(advising_section(stock) or "")
    advised = [assessment_of(adviser, stock, results)] if adviser else []
    if adviser and "assessment" in adviser.provides and not age_structured_section(stock):
        yield from advised
    totals = yearly_totals(stock, results)
    past = totals[totals["has_catch"]]
    if start := first_simulated_year(stock):
        past = past[past["year"] < start]
    yield Assessment(past[["year", "biomass_t", "ssb_t", "recruits", "catch_t"]])
    yield from (assessment_of(own, stock, results) for own in declared_by(stock.written, "status"))
    yield from advised
