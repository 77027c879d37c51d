"""What the digest picks out of earlier results. Nothing is estimated here."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from shigen.results.facts import Origin
from shigen.results.store import ReadOnlyResults
from shigen.results.trends import course
from shigen.stock.units import age_label

_FEWEST_YEARS = 3  # of a series that is worth a figure
_PROJECTED = "projection/at_age.csv"


@dataclass(frozen=True, eq=False)
class Past:
    """The stock's history, as the adopted model's results hold it.

    Attributes
    ----------
    totals
        Biomass, spawning biomass and catch, indexed by year.
    numbers
        Years by age labels: the assessment's, or else the projection's first year alone.
    recruits
        By year, for a stock without numbers at age. It is empty if there are too few to draw.
    """

    model: str
    totals: pd.DataFrame
    numbers: pd.DataFrame
    numbers_source: str
    recruits: "pd.Series[float]"

    @property
    def has_catch_series(self) -> bool:
        """Whether there are enough catches to draw."""
        return self.totals["catch_t"].count() >= _FEWEST_YEARS


def read_past(results: ReadOnlyResults) -> Past:
    """Gather the history that the digest draws."""
    points = results.read_facts("reference_points")
    model = points["adopted"]

    def own(name: str) -> pd.DataFrame:
        table = results.read(name)
        return table[table["model"] == model]

    totals = own("reference_points/kobe").set_index("year")
    recruits = own("recruitment/residuals").set_index("year")["recruits"]
    if section := points["age_structured_section"]:
        rows = results.read(source := f"{section}/at_age")
        if len(rows := rows[rows["year"].isin(totals.index)]):
            return Past(model, totals, _estimated_numbers(rows), f"{source}.csv", recruits[:0])
    rows = own("projection/at_age").query("scenario == 'rule' and year == year.min()")
    numbers = rows.pivot(index="year", columns="age", values="numbers")
    numbers.columns = pd.Index(points["age_labels"])
    drawn = recruits if len(recruits) >= _FEWEST_YEARS else recruits[:0]
    return Past(model, totals, numbers, _PROJECTED, drawn)


def section_facts(past: Past) -> dict[str, Any]:
    """Return the few values that the digest's first page quotes, and no report does."""
    year, latest = int(past.numbers.index[-1]), past.numbers.iloc[-1]
    return {
        "catch": _catch(past),
        "ages": {
            "year": year,
            "commonest": latest.idxmax(),
            "share": Origin(past.numbers_source, year=year)(latest.max() / latest.sum(), "percent"),
            "projected": past.numbers_source == _PROJECTED,
            "with_recruits": len(past.recruits) > 0,
        },
    }


def _estimated_numbers(rows: pd.DataFrame) -> pd.DataFrame:
    """Return numbers by year and age, under the youngest plus group that any year has."""
    plus_ages = rows.loc[rows["plus_group"], "age"]
    oldest = plus_ages.min() if len(plus_ages) else rows["age"].max()
    merged = rows.assign(age=rows["age"].clip(upper=oldest))
    table = merged.pivot_table(index="year", columns="age", values="numbers", aggfunc="sum")
    labels = [age_label(int(a), plus_group=len(plus_ages) > 0 and a == oldest) for a in table]  # type: ignore[call-overload]
    return table.fillna(0).set_axis(labels, axis="columns")


def _catch(past: Past) -> dict[str, Any] | None:
    totals = past.totals.rename_axis("year").reset_index()
    told = course("reference_points/kobe", totals, "catch_t", "mass", model=past.model)
    return told and told | {"first_year": told["first"]["year"]}
