"""The cases' results as tidy tables, each with the column `case` and the base first."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from shigen.sections.cases.case import Case
from shigen.sections.cases.settings import BASE
from shigen.stock.units import FISH

Cases = Mapping[str, Case]

_VALUES = [
    *("year", "abc_t", "ssb_t", "target_t", "limit_t", "ban_t", "target_catch_t"),
    *(
        "latest_year",
        "latest_biomass_t",
        "latest_ssb_t",
        "ssb_ratio",
        "b_ratio",
        "f_ratio",
        "level",
    ),
]
_OUTLOOK = ["year", "mean_catch_t", "mean_ssb_t", "p_above_target", "p_above_limit", "p_above_ban"]
_OUTLOOK += ["catch_se_t", "ssb_se_t", "p_above_target_se"]
# What the cases are ranked by: the first of these that the base has.
MEASURES = ("abc_t", "latest_ssb_t", "latest_biomass_t", "level")


def summary(cases: Cases) -> pd.DataFrame:
    """Return a row for each case: its advice, reference points and latest status."""
    base = cases[BASE]
    values = pd.DataFrame([_values(case) for case in cases.values()], columns=_VALUES, dtype=float)
    if (measure := measure_of(values)) and values[measure][0] > 0:
        values["change"] = values[measure] / values[measure][0] - 1
    else:
        values["change"] = np.nan
    return (
        pd.DataFrame({"case": list(cases)})
        .assign(
            **{str(name): column for name, column in values.items()},
            label=[case.label for case in cases.values()],
            kind=[case.kind for case in cases.values()],
            status=[
                "failed" if case.failure else "unsound" if case.is_unsound(base) else "ok"
                for case in cases.values()
            ],
        )
        .astype({"year": "Int64", "latest_year": "Int64"})
    )


def measure_of(table: pd.DataFrame) -> str:
    """Return the column of the summary that its `change` is of."""
    return next((column for column in MEASURES if pd.notna(table[column].iloc[0])), "")


def _values(case: Case) -> dict[str, Any]:
    if case.summary is None:
        return {}
    found: dict[str, Any] = {}
    for quantity, year, value in case.summary.headline.to_numpy():
        if quantity == "abc_t":
            found |= {"year": year, "abc_t": value}
        else:
            found.setdefault("latest_year", year)
            found[f"latest_{quantity}" if quantity in ("biomass_t", "ssb_t") else quantity] = value
    projected = case.summary.outlook
    then = projected[(projected["quantity"] == "ssb_t") & (projected["year"] == found.get("year"))]
    found["ssb_t"] = next(iter(then["mean"]), np.nan)
    for row in case.adopted_rows("reference_points/points").to_dict("records"):
        found[f"{row['point']}_t"], found[f"{row['point']}_catch_t"] = row["ssb_t"], row["catch_t"]
    return found


def by_year(cases: Cases) -> pd.DataFrame:
    """Return each case's history by quantity and year, with recruits in the base's unit."""

    def history(case: Case) -> pd.DataFrame:
        series = case.summary.series.astype({"value": float}) if case.summary else pd.DataFrame()
        own, base = (FISH[one.stock.units.input_number_unit] for one in (case, cases[BASE]))
        if len(series):
            series.loc[series["quantity"] == "recruits", "value"] *= own / base
        return series

    return stacked(cases.values(), history, ["quantity", "year", "value"])


def outlook(cases: Cases) -> pd.DataFrame:
    """Return the means and chances that each case projects under its own rule."""

    def projected(case: Case) -> pd.DataFrame:
        if (abc := case.adopted_rows("projection/abc")).empty:
            return abc
        rows = case.adopted_rows("projection/by_beta")
        return rows[rows["beta"] == abc["beta"].item()]

    return stacked(cases.values(), projected, _OUTLOOK)


def scores(cases: Cases) -> pd.DataFrame:
    """Return each case's mean catch, variation in catch and risks."""
    return stacked(cases.values(), lambda case: case.adopted_rows("projection/scores")).drop(
        columns="model", errors="ignore"
    )


def failed_checks(cases: Cases) -> pd.DataFrame:
    """Return every check that a case fails, and why one could not be worked out."""

    def listed(case: Case) -> pd.DataFrame:
        rows = [("", True, case.failure)] if case.failure else []
        rows += [(name, check.critical, check.message) for name, check in case.checks.items()]
        return pd.DataFrame(rows, columns=columns)

    columns = ["check", "critical", "message"]
    return stacked(cases.values(), listed, columns)


def stacked(
    cases: Iterable[Case],
    table_of: Callable[[Case], pd.DataFrame],
    columns: list[str] | None = None,
) -> pd.DataFrame:
    tables = {case.name: table for case in cases if len(table := table_of(case))}
    if not tables:
        return pd.DataFrame(columns=["case", *(columns or ())])
    whole = pd.concat(tables, names=["case"]).reset_index("case").reset_index(drop=True)
    return whole.reindex(columns=["case", *columns]) if columns else whole
