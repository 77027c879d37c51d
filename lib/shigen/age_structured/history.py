"""The tidy tables of a stock's history, which later sections read."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
import pandas as pd

from shigen.age_structured.inputs import Inputs
from shigen.numerics.arrays import Floats
from shigen.stock.data import BIOLOGY

_INDEX_COLUMNS = ["index", "label", "tracks", "year", "observed"]


class History(Protocol):
    """An estimate by any age-structured model."""

    @property
    def inputs(self) -> Inputs: ...
    @property
    def at_age(self) -> pd.DataFrame: ...
    @property
    def by_year(self) -> pd.DataFrame: ...


def at_age(
    inputs: Inputs, numbers: Floats, f: Floats, catch: Floats, implied: Floats
) -> pd.DataFrame:
    """Tabulate arrays of [year, age]. `implied` is the catch that the numbers and F give."""
    stock = inputs.stock
    year, age = np.meshgrid(inputs.years, stock.ages, indexing="ij")
    fished, oldest = year <= inputs.last_year, np.array(list(inputs.oldest.values()))[:, None]
    catch, tonnes = np.where(fished, catch, np.nan), stock.units.to_tonnes
    biology = {key: inputs.biology(key) for key in BIOLOGY}
    biomass = numbers * (biology["weight"] * tonnes)
    columns = {
        "year": year,
        "age": age,
        "numbers": numbers,
        "f": f,
        "catch_numbers": catch,
        **biology,
        "plus_group": (age == oldest) & stock.settings.plus_group,
        "biomass_t": biomass,
        "ssb_t": biomass * biology["maturity"],
        "catch_t": catch * biology["catch_weight"] * tonnes,
        "implied_catch_numbers": np.where(fished, implied, np.nan),
        "has_catch": fished,
    }
    return pd.DataFrame({name: values[inputs.present] for name, values in columns.items()})


def by_year(inputs: Inputs, at_age: pd.DataFrame) -> pd.DataFrame:
    """Sum `at_age` over the ages."""
    tonnes = at_age["catch_weight"] * inputs.stock.units.to_tonnes
    # An observed catch with its error can exceed a smoothed biomass, so the rate is the fitted one.
    taken = at_age["implied_catch_numbers" if inputs.smoothed else "catch_numbers"]
    years = at_age.assign(exposed=at_age["numbers"] * tonnes, taken=taken * tonnes).groupby("year")
    sums = years.sum(min_count=1)
    table = sums[["biomass_t", "ssb_t"]].assign(
        recruits=years["numbers"].first(),
        catch_t=sums["catch_t"],
        exploitation_rate=sums["taken"] / sums["exposed"],
        has_catch=sums["catch_t"].notna(),
        numbers=sums["numbers"],
        catch_numbers=sums["catch_numbers"],
    )
    # A year class that recruits at age r was spawned r years earlier.
    spawners = table["ssb_t"].where(table["ssb_t"] > 0)
    born = table["recruits"].shift(-inputs.stock.ages[0])
    return table.assign(recruits_per_spawner=born / spawners).reset_index()


def observed_indices(inputs: Inputs, tracks: Callable[[str], str]) -> list[pd.DataFrame]:
    """Return a table of each index's values by year. `tracks` describes an index by its name."""

    def table(name: str) -> pd.DataFrame:
        values = inputs.index_values(name)
        names = (name, inputs.index_label(name), tracks(name))
        cells = (*names, values.index.to_numpy(np.int64), values.to_numpy())
        return pd.DataFrame(dict(zip(_INDEX_COLUMNS, cells, strict=True)))

    return list(map(table, inputs.indices))


def stacked_indices(tables: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=_INDEX_COLUMNS)
