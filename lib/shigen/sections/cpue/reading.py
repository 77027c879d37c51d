"""An index's inputs: its logbook, and its table of areas or cells."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import prod
from typing import Any

import pandas as pd
from pydantic import ValidationError

from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg
from shigen.sections.cpue import strata
from shigen.sections.cpue.logbook import read_logbook
from shigen.sections.cpue.model.index import Strata
from shigen.sections.cpue.model.terms import Term, written
from shigen.sections.cpue.sample import Sample, dropped_words, take_sample
from shigen.sections.cpue.settings import AREA, IndexSettings
from shigen.stock.keys import Key, value_at
from shigen.stock.own_tables import OwnTable
from shigen.stock.spans import describe
from shigen.stock.stock import Stock, required

MOST_COLUMNS = 5000


@dataclass(frozen=True, eq=False)
class Inputs:
    """`unfished` is the share of the areas' total size in which no row was kept."""

    name: str
    settings: IndexSettings
    sample: Sample
    strata: Strata
    unfished: float

    @property
    def key(self) -> str:
        return f"cpue.{self.name}"


def index_settings(stock: Stock, name: str) -> IndexSettings:
    known = required(stock.settings.cpue, "cpue")
    if name not in known:
        cause = msg("it has no index `{name}`", name=name)
        raise InputError(Problem("cpue", cause, suggestion(name, known)))
    return known[name]


def read_inputs(stock: Stock, name: str) -> Inputs:
    """Return all that an index is made from, or raise InputError."""
    own, key = index_settings(stock, name), f"cpue.{name}"

    def rows(table: str) -> pd.DataFrame:
        if (found := stock.data.own.get(f"{key}.{table}")) is None:  # as in an archive
            cause = msg("{name} is not in the stock folder", name=getattr(own, table).file)
            raise InputError(
                Problem(f"{key}.{table}", cause, msg("Put it there, or correct the name"))
            )
        return _read(own, table, found, stock.settings.fishing_year_starts)

    sample = take_sample(own, rows("logbook"), str(own.logbook))
    _limit_columns(own, sample, key)
    if own.cells:
        return Inputs(name, own, sample, strata.cell_strata(own, sample, rows("cells")), 0.0)
    areas, unfished = rows("area_sizes") if own.area_sizes else None, 0.0
    if areas is not None:
        sizes = areas[strata.SIZE]
        unfished = sizes[~areas[AREA].isin(list(sample.codes[AREA]))].sum() / sizes.sum()
    return Inputs(name, own, sample, strata.crossed_strata(own, sample, areas, key), unfished)


def own_rows(settings: Mapping[str, Any], key: Key, table: OwnTable) -> pd.DataFrame:
    """Read one of an index's tables by settings as they are written."""
    try:
        own = IndexSettings.model_validate(value_at(settings, key[:2]))
    except ValidationError:
        return pd.DataFrame()  # the settings' own validation words this
    return _read(own, key[2], table, settings.get("fishing_year_starts", 1))


def _read(own: IndexSettings, kind: str, table: OwnTable, first_month: int) -> pd.DataFrame:
    if kind == "logbook":
        return read_logbook(own, table, first_month)
    return (strata.read_cells if kind == "cells" else strata.read_area_sizes)(own, table)


def _limit_columns(own: IndexSettings, sample: Sample, key: str) -> None:
    """The cross-products are dense but for those of the largest random term."""

    def columns(term: Term) -> int:
        return prod(sample.rows.sizes.get(name, 2) - 1 for name in term)

    for part in own.parts:
        random = sorted((len(sample.rows.cells(term)[0]), term) for term in part.random)
        sizes = [*((columns(term), term) for term in part.terms), *random[:-1]]
        if (count := sum(size for size, _ in sizes)) > MOST_COLUMNS:
            cause = msg(
                "the model has {count:,} columns, and the limit is {most:,}. `{term}` has {size:,}",
                count=count,
                most=MOST_COLUMNS,
                term=written(max(sizes)[1]),
                size=max(sizes)[0],
            )
            fix = msg(
                "List a measurement under `covariates`, merge levels, or make the term random"
            )
            raise InputError(Problem(f"{key}.terms", cause, fix))


def inspect(stock: Stock) -> Iterator[str]:
    """Read every index's inputs, and yield what was understood of them."""
    problems: list[Problem] = []
    for name in stock.settings.cpue:
        try:
            inputs = read_inputs(stock, name)
        except InputError as error:
            problems += error.problems
            continue
        sample = inputs.sample
        sizes = ", ".join(f"{n} {size}" for n, size in sample.rows.sizes.items())
        yield f"{inputs.key}: {inputs.settings.logbook}"
        yield "  " + msg(
            "{rows:,} rows kept, years {years}", rows=len(sample.rows), years=describe(sample.years)
        )
        yield "  " + msg("dropped: {dropped}", dropped=dropped_words(sample.dropped))
        yield "  " + msg("levels: {sizes}", sizes=sizes)
    if problems:
        raise InputError(*problems)
