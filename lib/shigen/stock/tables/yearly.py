"""Tables with one value a year for each of a few named series."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

import pandas as pd

from shigen.errors import InputError
from shigen.messages import msg
from shigen.stock.tables.by_year import YearTable, read_year_table
from shigen.stock.tables.consistency import cell_problems, negative_cells
from shigen.stock.tables.grid import Grid
from shigen.stock.tables.labels import without_brackets
from shigen.stock.tables.quantities import Quantity, fish, share, tonnes
from shigen.stock.tables.unit_words import stated_in

Stocking = tuple["pd.Series[float] | None", "pd.Series[float] | None"]

_TOTALS = ("ssb_t", "recruits", "biomass_t", "catch_t", "exploitation_rate")
_MASS = re.compile(r"(?!.*(?:cpue|index|per_)).+_t")


def read_history(grid: Grid, names: Mapping[str, str], number_unit: str) -> YearTable:
    """Return yearly totals, converted from any unit that is stated, and indices as they stand."""
    table = _named_series(grid, names, _TOTALS, lambda name: history_quantity(name, number_unit))
    known = table.values[table.values.index.isin(_TOTALS)]
    if problems := list(negative_cells(replace(table, values=known))):
        raise InputError(*problems)
    return table


def history_quantity(name: str, number_unit: str) -> Quantity | None:
    """Return what a series of the history holds, or None for an index."""
    if _MASS.fullmatch(name):
        return tonnes(name)
    return {
        "recruits": fish("recruits", number_unit),
        "exploitation_rate": share("exploitation_rate"),
    }.get(name)


def _named_series(
    grid: Grid,
    names: Mapping[str, str],
    known: Collection[str],
    holds: Callable[[str], Quantity | None],
) -> YearTable:
    """Read a table in which `Catch t` or `CATCH_T (×1000)` stands for the known name catch_t."""

    def own_name(label: str) -> str:
        bare = without_brackets(label)
        word = bare if len(stated_in(label)) > len(stated_in(bare)) else label
        return spelt if (spelt := word.lower().replace(" ", "_")) in known else label

    return read_year_table(grid, "name", names=names, holds=holds, own_name=own_name)


def _stocking_quantities(number_unit: str) -> dict[str, Quantity]:
    counts = {name: fish(name, number_unit) for name in ("survivors", "released")}
    return counts | {"survival": share("survival")}


def read_stocking(grid: Grid, columns: Mapping[str, str], number_unit: str = "尾") -> Stocking:
    """Return the survivors and the number released, by year."""
    known = _stocking_quantities(number_unit)
    table = _named_series(grid, columns, known, known.get)
    series = table.values
    names = set(series.index)
    if names not in ({"survivors"}, {"survivors", "released"}, {"released", "survival"}):
        fix = msg("Give `survivors`, or `released` and `survival`")
        raise grid.refuse("", msg("its columns are {names}", names=", ".join(sorted(names))), fix)
    problems = [
        *negative_cells(table),
        *cell_problems(table, series.isna(), msg("the cell has no value"), msg("Write 0 for none")),
    ]
    if "survival" in names:
        too_high = series.loc[["survival"]] > 1
        problems += cell_problems(
            table, too_high, msg("the cell holds {{}}"), msg("Give a share from 0 to 1")
        )
    if problems:
        raise InputError(*problems)
    return _stocking(dict(series.T.items()))  # type: ignore[arg-type]


def stocking_from_blocks(blocks: Mapping[str, Grid], number_unit: str) -> Stocking:
    """Return the same from a frasyr results file, where each block's first row has the values."""
    series = {}
    for name, quantity in _stocking_quantities(number_unit).items():
        if name not in blocks:
            continue
        table = read_year_table(blocks[name], "name", holds=lambda _, own=quantity: own)  # type: ignore[misc]
        if problems := list(negative_cells(table)):
            raise InputError(*problems)
        series[name] = table.values.iloc[0].fillna(0.0)
    if "survivors" not in series and len(series) == 1:
        fix = msg("Give both `release all dat` and `release alive rate dat`")
        raise blocks[next(iter(series))].refuse(
            "", msg("one of the stocking blocks is missing"), fix
        )
    return _stocking(series)


def _stocking(series: Mapping[str, "pd.Series[float]"]) -> Stocking:
    if "survivors" not in series and series:
        return (series["released"] * series["survival"]).fillna(0.0), series["released"]
    return series.get("survivors"), series.get("released")
