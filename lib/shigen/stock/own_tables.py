"""Tables that a section names in its own settings, such as a logbook.

They may be large and confidential, so a stock only notes where they are. They are read by the
stage that needs them, by `shigen check`, and by what compares two assessments.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import ValidationError

from shigen.declaration import Declaration
from shigen.errors import InputError, Problem
from shigen.registry import declared_by
from shigen.stock.files import locate
from shigen.stock.keys import Key, matching_keys, value_at
from shigen.stock.settings.data import Place


@dataclass(frozen=True, eq=False)
class OwnTable:
    """`until` leaves out the rows of later years."""

    place: Place
    content: Path | bytes
    reader: Callable[["OwnTable"], pd.DataFrame]
    until: int | None = None

    def __repr__(self) -> str:
        return f"<{self.place}>"

    @cached_property
    def rows(self) -> pd.DataFrame:
        """The columns that its section uses, with `year` if it has years."""
        return self.reader(self)

    @property
    def last_year(self) -> int | None:
        years = self.rows.get("year", pd.Series()).dropna()
        return int(years.max()) if len(years) else None


def own_tables(
    folder: Path,
    written: Mapping[str, Any],
    contents: Mapping[str, bytes],
    *,
    if_there: bool = False,
) -> dict[str, OwnTable]:
    """Return the tables by their dotted keys, or raise InputError for those that are missing."""
    found, problems = {}, list[Problem]()
    for declared, key in own_table_keys(written):
        name = ".".join(key)
        try:
            place = Place.model_validate(value_at(written, key))
            content = (
                contents[place.file] if place.file in contents else locate(folder, place.file, name)
            )
            found[name] = OwnTable(place, content, partial(_rows, declared, written, key))
        except ValidationError:
            continue  # the settings' own validation words this
        except InputError as error:
            problems += error.problems
    if problems and not if_there:
        raise InputError(*problems)
    return found


def own_table_keys(written: Mapping[str, Any]) -> Iterator[tuple[Declaration, Key]]:
    for declared in declared_by(written):
        for pattern in declared.own_tables:
            yield from ((declared, key) for key in matching_keys(written, pattern))


def _rows(
    declared: Declaration, written: Mapping[str, Any], key: Key, table: OwnTable
) -> pd.DataFrame:
    return declared.load(declared.own_rows)(written, key, table)


def up_to(
    tables: Mapping[str, OwnTable], ends: Mapping[str, int], otherwise: int
) -> dict[str, OwnTable]:
    """Return the tables without the rows after each one's year in `ends`, or `otherwise`."""
    return {key: replace(table, until=ends.get(key, otherwise)) for key, table in tables.items()}


def changed_rows(before: OwnTable, after: OwnTable) -> Iterator[tuple[int | None, int, int]]:
    """Yield each year whose rows differ, with how many have gone and how many have come.

    A corrected row counts as one of each. What the rows hold is never told.
    """
    if before is after or (before.until == after.until and _bytes(before) == _bytes(after)):
        return
    shared = before.rows.columns.intersection(after.rows.columns)
    old, new = (_counted(table.rows[shared]) for table in (before, after))
    for year, own in new.sub(old, fill_value=0).groupby("year"):
        if own.any():
            yield int(str(year)) or None, int(-own[own < 0].sum()), int(own[own > 0].sum())


def _bytes(table: OwnTable) -> bytes:
    return table.content if isinstance(table.content, bytes) else table.content.read_bytes()


def _counted(rows: pd.DataFrame) -> "pd.Series[int]":
    years = rows.get("year", pd.Series(0, rows.index)).fillna(0).astype("int64")
    # A spreadsheet keeps 15 digits of a number that it merely saves again.
    marks = pd.util.hash_pandas_object(rows.round(10), index=False)
    return pd.DataFrame({"year": years, "mark": marks}).value_counts(sort=False)
