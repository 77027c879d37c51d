"""What each year is averaged over: areas by their sizes, other factors, or a table of cells."""

from math import prod

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.sections.cpue.logbook import headings, level_of, levels
from shigen.sections.cpue.model.index import Strata, covariate_means, crossed
from shigen.sections.cpue.model.terms import YEAR
from shigen.sections.cpue.sample import Sample
from shigen.sections.cpue.settings import AREA, HEADINGS, IndexSettings
from shigen.stock.own_tables import OwnTable
from shigen.stock.tables.labels import FOOTNOTE, is_total
from shigen.stock.tables.records import Records, read_records

SIZE = ":size"
MOST_STRATA = 200_000
_SIZES = ("size", "面積", "海区面積", "広さ", "size_km2", "area_km2")


def read_area_sizes(own: IndexSettings, table: OwnTable) -> pd.DataFrame:
    """Return each area's name and size."""
    wanted = {AREA: [*headings(own, [AREA])[AREA], *HEADINGS[AREA]], SIZE: _SIZES}
    records = read_records(table.content, table.place, wanted)
    _require(records, AREA, SIZE)
    unnamed = records.columns[AREA].where(lambda text: level_of(text) is None or is_total(text))
    records = records.take(~unnamed & ~records.columns[AREA].where(FOOTNOTE.match))
    areas = pd.DataFrame({AREA: levels(records.columns[AREA]), SIZE: _sizes(records)})
    twice = areas[AREA].duplicated().to_numpy()
    records.refuse_any(AREA, twice, msg("this area is repeated"), msg("Keep one row for it"))
    return areas


def read_cells(own: IndexSettings, table: OwnTable) -> pd.DataFrame:
    """Return each cell's covariates, any of the factors, and its size if it has one."""
    wanted = {**headings(own, own.variables), SIZE: _SIZES}
    records = read_records(table.content, table.place, wanted)
    if YEAR in records.columns:
        cause = msg("it has a column of years, but every year is predicted over the same cells")
        raise InputError(Problem("", cause, msg("Keep one row for each cell"), records.file))
    covariates = [name for name in own.variables if name not in own.factors]
    _require(records, *(covariates or [*records.columns.keys() - {SIZE}] or own.variables[-1:]))
    columns = {
        name: levels(column) if name in own.factors else records.numbers(name)
        for name, column in records.columns.items()
    }
    for name, values in columns.items():
        records.refuse_any(
            name, np.asarray(pd.isna(values)), msg("this is blank"), msg("Fill it in")
        )
    cells = pd.DataFrame(columns).assign(**{SIZE: _sizes(records) if SIZE in columns else 1.0})
    if not 0 < len(cells) <= MOST_STRATA:
        cause = msg("it has {count:,} cells", count=len(cells))
        raise InputError(
            Problem("", cause, msg("Give from 1 to {most:,}", most=MOST_STRATA), records.file)
        )
    return cells.sort_values(cells.columns.tolist())


def _require(records: Records, *names: str) -> None:
    if lacking := [name.lstrip(":") for name in names if name not in records.columns]:
        remedy = msg("Add it, or rename its heading")
        raise InputError(*(records.lacking(name, remedy) for name in lacking))


def _sizes(records: Records) -> Floats:
    sizes = records.numbers(SIZE)
    fix = msg("Give every size, in any one unit")
    records.refuse_any(SIZE, ~(sizes > 0), msg("this is not a size above 0"), fix)
    return sizes


def area_weights(own: IndexSettings, sample: Sample, areas: pd.DataFrame | None) -> Floats:
    """Return the share of each of the sample's areas in their total size."""
    names = list(sample.codes[AREA])
    if areas is None:
        return np.full(len(names), 1 / len(names))
    sizes = areas.set_index(areas[AREA].astype(str))[SIZE].reindex(names)
    if lacking := sizes.index[sizes.isna()].tolist():
        shown = (
            msg("not named, as they are confidential")
            if AREA in own.hidden
            else ", ".join(lacking[:10])
        )
        cause = msg(
            "it has no size for {count} of the logbook's areas ({areas})",
            count=len(lacking),
            areas=shown,
        )
        fix = msg("Add them, or spell them as the logbook does")
        raise InputError(Problem("", cause, fix, str(own.area_sizes)))
    return (sizes / sizes.sum()).to_numpy()


def crossed_strata(
    own: IndexSettings, sample: Sample, areas: pd.DataFrame | None, key: str
) -> Strata:
    weights = {name: np.ones(sample.rows.sizes[name]) for name in own.separate_factors}
    if AREA in weights:
        weights[AREA] = area_weights(own, sample, areas)
    if (count := prod(map(len, weights.values()))) > MOST_STRATA:
        cause = msg(
            "its factors make {count:,} strata, and the limit is {most:,}",
            count=count,
            most=MOST_STRATA,
        )
        raise InputError(Problem(f"{key}.separate", cause, msg("List fewer factors")))
    return crossed(sample.rows, weights)


def cell_strata(own: IndexSettings, sample: Sample, cells: pd.DataFrame) -> Strata:
    values = dict(covariate_means(sample.rows, len(cells)))
    for name in cells.columns.drop(SIZE):
        column = cells[name]
        if name in own.factors:
            column = column.astype(str).map(sample.codes[name])
            if column.isna().any():
                cause = msg(
                    "{count:,} cells have a level of `{name}` that no kept row has",
                    count=column.isna().sum(),
                    name=name,
                )
                raise InputError(
                    Problem("", cause, msg("Merge levels, or drop those cells"), str(own.cells))
                )
        values[name] = column.to_numpy(np.int64 if name in own.factors else np.float64)
    return Strata(values, (cells[SIZE] / cells[SIZE].sum()).to_numpy())
