"""The inputs of each step from an archived assessment to today's."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from shigen.errors import InputError
from shigen.recompute import settings_that_matter
from shigen.stock.archive import INPUTS, Archive
from shigen.stock.cells import last_data_year, without_new_years
from shigen.stock.data import StockData
from shigen.stock.folder import read_tables
from shigen.stock.keys import Edits, edited, value_at
from shigen.stock.own_tables import up_to
from shigen.stock.roll_forward import moved_on, moves, moving_keys, one_year_keys
from shigen.stock.settings_file import read_written
from shigen.stock.stock import Stock

# These say what the tables mean, so they change with them.
_OF_THE_DATA = ("data", "ages", "units")


@dataclass(frozen=True, eq=False)
class State:
    written: Mapping[str, Any]
    data: StockData


def states(stock: Stock, archive: Archive) -> dict[str, State]:
    """Return each step's inputs. Each differs from the one before in one respect."""
    today, old = settings_that_matter(stock.written), _archived(archive)
    # Pinning an estimate at its own value changes nothing, so it is no change of settings.
    pinned = [pin for pin in archive.manifest.pins if value_at(today, pin.key) is not None]
    base = edited(old.written, {key: value for pin in pinned for key, value in pin.edits})
    ends = archive.manifest.table_years, archive.manifest.last_data_year
    own = {**old.data.own, **up_to(stock.data.own, *ends)}
    revised = replace(without_new_years(stock.data, old.data), own=own)
    return {
        "software": State(base, old.data),
        "revised_data": State(edited(base, {(k,): today.get(k) for k in _OF_THE_DATA}), revised),
        "settings": State(edited(today, _back_in_time(stock, archive, base)), revised),
        "new_year": State(today, stock.data),
    }


def _archived(archive: Archive) -> State:
    folder = archive.folder / INPUTS
    try:
        written = settings_that_matter(read_written(folder))
        return State(written, read_tables(folder, written, is_archived=True)[1])
    except InputError as error:
        raise error.inside(PurePath(archive.name, INPUTS)) from None


def _back_in_time(stock: Stock, archive: Archive, base: Mapping[str, Any]) -> Edits:
    """Return the edits that leave of today's settings only what an author chose to change."""
    today, then, now = stock.written, archive.manifest.last_data_year, last_data_year(stock)
    untouched = moved_on(base, then, stock.settings.assessment_year - archive.year)
    edits = moves(today, now, by=then - now) if now > then else {}
    for key in [*moving_keys(base), *moving_keys(today)]:
        if value_at(today, key) in (value_at(untouched, key), value_at(base, key)):
            edits[key] = value_at(base, key)
    if now > then:  # then values typed for one year are that year's data
        for key in [*one_year_keys(base), *one_year_keys(today)]:
            whole = key[:2] if key[1] == "extra_year" else key
            if value_at(today, whole[:-1]) is not None:
                edits[whole] = value_at(base, whole)
    return {key: value for key, value in edits.items() if key[0] in today}
