"""Tables with one value a year for each of a few named series."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace

import pandas as pd

from shigen.errors import InputError
from shigen.stock.tables.by_year import YearTable, read_year_table
from shigen.stock.tables.consistency import cell_problems, negative_cells
from shigen.stock.tables.grid import Grid
from shigen.stock.tables.layout import Entry
from shigen.stock.tables.stated_units import (
    MASSES,
    NUMBERS,
    SHARES,
    Scales,
    other_unit,
    units_in,
    unknown_unit,
)

_TOTALS = {
    "ssb_t": MASSES,
    "recruits": NUMBERS,
    "biomass_t": MASSES,
    "catch_t": MASSES,
    "exploitation_rate": SHARES,
}

Stocking = tuple["pd.Series[float] | None", "pd.Series[float] | None"]


def read_history(grid: Grid, names: Mapping[str, str], number_unit: str) -> YearTable:
    """Return yearly totals and indices. Totals are converted from any unit in their headings."""
    table = _named_series(grid, names, _TOTALS)
    values, entries = table.values, table.entries
    totals = [name for name in values.index if name in _TOTALS]
    if problems := list(negative_cells(replace(table, values=values.loc[totals]))):
        raise InputError(*problems)
    for name in totals:
        own = {year: entries[name, year] for year in table.years if (name, year) in entries}
        unit = {"recruits": number_unit, "exploitation_rate": ""}.get(name, "トン")
        factors = pd.Series(
            {year: _factor(grid, e, _TOTALS[name], unit) for year, e in own.items()}
        )
        if factors.isna().all() and unit and name in names:  # then only a title can say
            problems += other_unit(grid, _TOTALS[name], unit)
        values.loc[name] *= factors.reindex(values.columns).fillna(1.0)
    if problems:
        fix = "Put each column's unit in its heading, like 漁獲量(千トン)"
        raise InputError(replace(problems[0], fix=fix))
    return table


def _named_series(grid: Grid, names: Mapping[str, str], known: Collection[str]) -> YearTable:
    """Read a table in which `Catch t` or `CATCH_T` stands for the known name catch_t."""
    table = read_year_table(grid, "name", names=names)
    spelt = {name: name.lower().replace(" ", "_") for name in table.values.index}
    ours = {name: own for name, own in spelt.items() if own in known}
    values = table.values.rename(index=ours)
    if values.index.has_duplicates:
        repeated = values.index[values.index.duplicated()][0]
        raise grid.refuse("", f"two columns stand for `{repeated}`", "Rename or remove one")
    entries = {(ours.get(n, n), year): entry for (n, year), entry in table.entries.items()}
    return replace(table, values=values, entries=entries)


def _factor(grid: Grid, entry: Entry, scales: Scales, unit: str) -> float:
    """Return what turns a value into `unit`, or NaN if its heading states no unit."""
    words = entry.label.text, entry.remark
    if unknown := unknown_unit(" ".join(words)):
        fix = "Write it like 千トン or 百万尾"
        raise grid.refuse(entry.label.place, f"`{unknown}` is not a known unit", fix)
    stated = {unit: scales[unit] for text in words for unit in units_in(text, scales)}
    if entry.label.text.lower().endswith("_t") and scales is MASSES:
        stated["t"] = 1.0
    if len(set(stated.values())) > 1:
        cause = f"`{entry.label.text}` is said to be in {' and in '.join(stated)}"
        raise grid.refuse(entry.label.place, cause, "Give it one unit")
    if not stated or entry.value.text.rstrip("*").endswith("%"):
        return math.nan
    return next(iter(stated.values())) / scales.get(unit, 1.0)


def read_stocking(grid: Grid, columns: Mapping[str, str]) -> Stocking:
    """Return the survivors and the number released, by year."""
    table = _named_series(grid, columns, ("survivors", "released", "survival"))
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
