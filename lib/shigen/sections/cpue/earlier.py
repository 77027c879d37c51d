"""Today's indices beside those of the last archived assessment."""

from typing import Any

import pandas as pd

from shigen.results.rows import Row
from shigen.results.store import Results
from shigen.stock.archive import earlier_archives
from shigen.stock.stock import Stock


def previous(stock: Stock, indices: pd.DataFrame) -> pd.DataFrame | None:
    """Return the archived values, `scaled` to today's mean over the years that both have."""
    archives = earlier_archives(stock.folder, stock.settings.assessment_year)
    saved = Results(archives[-1].folder / "results", "cpue", stock.units) if archives else None
    if saved is None or not saved.has("cpue/indices"):
        return None
    old = saved.read("cpue/indices")[["name", "year", "value"]].astype({"name": "str"})
    both = old.merge(indices[["name", "year", "value"]], on=["name", "year"], suffixes=("", "_now"))
    both = both[(both["value"] > 0) & (both["value_now"] > 0)]
    means = both.groupby("name")[["value", "value_now"]].transform("mean")
    scaled = both["value"] * means["value_now"] / means["value"]
    table = both.assign(assessment_year=archives[-1].year, scaled=scaled)
    return table.assign(revision=table["value_now"] / scaled - 1) if len(table) else None


def revision(name: str, own: pd.DataFrame) -> dict[str, Any]:
    """Return the facts of an index's largest revision."""
    year = own["year"].iloc[own["revision"].abs().argmax()]
    row = Row("cpue/previous", own, name=name, year=year)
    largest = row.origin(abs(row["revision"]), "rate")
    return {"since": row["assessment_year"], "year": row["year"], "largest": largest}
