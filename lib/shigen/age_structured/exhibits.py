"""The figures and tables of the history that every age-structured model saves, by their names."""

from functools import partial
from typing import get_args

import pandas as pd

from shigen.age_structured import annual_figures, annual_tables, figures, tables
from shigen.age_structured.history import History
from shigen.analysis import Figures, Tables


def history_figures(estimate: History, index_values: pd.DataFrame | None) -> Figures:
    at_age, by_year, units = estimate.at_age, estimate.by_year, estimate.inputs.stock.units
    for name in ("growth", "maturity", "catch_at_age", "f_at_age"):
        yield name, partial(getattr(figures, name), at_age, units)
    for name in ("catch", "biomass", "ssb_and_recruits", "recruits_per_spawner"):
        yield name, partial(getattr(figures, name), by_year, units)
    for name in annual_figures.__all__:
        data = at_age if name.endswith("at_age") else by_year
        yield name, partial(getattr(annual_figures, name), data, units)
    if index_values is not None:
        yield "indices", partial(figures.indices, index_values, units)


def history_tables(estimate: History, index_values: pd.DataFrame | None) -> Tables:
    at_age, by_year = estimate.at_age, estimate.by_year
    section, units = estimate.inputs.section, estimate.inputs.stock.units
    yield "history", partial(tables.history, section, by_year, units)
    yield "catch_by_year", partial(annual_tables.catch, section, by_year, units)
    yield "details", partial(annual_tables.details, section, at_age, by_year, units)
    yield "biology", partial(annual_tables.biology, section, at_age, units)
    for column in get_args(tables.AtAgeColumn):
        yield f"at_age_{column}", partial(tables.at_age, section, at_age, by_year, column, units)
    if index_values is not None:
        yield "index_values", partial(tables.index_values, section, index_values, units)
