"""Tables with one value a year for each of a few named series."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from shigen.errors import InputError, Problem, suggestion
from shigen.stock.tables.consistency import cell_problems, negative_cells
from shigen.stock.tables.grid import Grid
from shigen.stock.tables.layout import read_year_table

_TOTALS = ("ssb_t", "recruits", "biomass_t", "catch_t", "exploitation_rate")

Stocking = tuple["pd.Series[float] | None", "pd.Series[float] | None"]


def read_history(grid: Grid, columns: Mapping[str, str]) -> pd.DataFrame:
    """Return yearly totals and indices, indexed by year. `columns` maps our names to the file's."""
    table = read_year_table(grid, "name")
    present = table.values.index.tolist()
    names = {name: name.lower() for name in present if name.lower() in _TOTALS}
    for ours, theirs in columns.items():
        if theirs not in present:
            cause = f"{grid.file} has no column `{theirs}`"
            fix = suggestion(theirs, present)
            raise InputError(Problem(f"data.history.columns.{ours}", cause, fix))
        names[theirs] = ours
    totals = table.values.loc[[theirs for theirs, ours in names.items() if ours in _TOTALS]]
    if problems := list(negative_cells(replace(table, values=totals))):
        raise InputError(*problems)
    history = table.values.rename(index=names).T.rename_axis("year")
    if history.columns.has_duplicates:
        repeated = history.columns[history.columns.duplicated()][0]
        raise grid.refuse("", f"two columns stand for `{repeated}`", "Rename or remove one")
    return history


def read_stocking(grid: Grid) -> Stocking:
    """Return the survivors and the number released, by year."""
    table = read_year_table(grid, "name")
    series = table.values
    names = set(series.index)
    if names not in ({"survivors"}, {"survivors", "released"}, {"released", "survival"}):
        fix = "Give `survivors`, or `released` and `survival`"
        raise grid.refuse("", f"its columns are {', '.join(sorted(names))}", fix)
    problems = [
        *negative_cells(table),
        *cell_problems(table, series.isna(), "the cell has no value", "Write 0 for none"),
    ]
    if "survival" in names:
        too_high = series.loc[["survival"]] > 1
        problems += cell_problems(table, too_high, "the cell holds {}", "Give a share from 0 to 1")
    if problems:
        raise InputError(*problems)
    return _stocking(dict(series.T.items()))  # type: ignore[arg-type]


def stocking_from_blocks(blocks: Mapping[str, Grid]) -> Stocking:
    """Return the same from a frasyr results file, where each block's first row has the values."""
    series = {}
    for name in {"survivors", "released", "survival"} & set(blocks):
        table = read_year_table(blocks[name], "name")
        if problems := list(negative_cells(table)):
            raise InputError(*problems)
        series[name] = table.values.iloc[0].fillna(0.0)
    if "survivors" not in series and len(series) == 1:
        fix = "Give both `release all dat` and `release alive rate dat`"
        raise blocks[next(iter(series))].refuse("", "one of the stocking blocks is missing", fix)
    return _stocking(series)


def _stocking(series: Mapping[str, "pd.Series[float]"]) -> Stocking:
    if "survivors" not in series and series:
        return (series["released"] * series["survival"]).fillna(0.0), series["released"]
    return series.get("survivors"), series.get("released")
