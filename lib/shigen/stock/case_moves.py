"""Carries a stock's cases on to the next assessment, as if each had a folder of its own."""

from collections.abc import Iterable, Mapping
from typing import Any

from shigen.stock.archive import Pin
from shigen.stock.cases import case_changes, case_written, cases_key, without_cases
from shigen.stock.keys import Edits, Key, edited, merged, overlay, value_at
from shigen.stock.roll_forward import moves, one_year_keys


def unpinned(written: Mapping[str, Any], pins: Iterable[Pin]) -> Edits:
    """Return the edits that let each case go on estimating what it defines in its own way.

    A case that changes a recruitment model, say, must not inherit the base's pinned parameters.
    """
    # What is pinned as a single value, such as a year, is no estimate.
    estimates = [
        (key, key[: len(pin.key) - 1])
        for pin in pins
        for key, value in pin.edits
        if isinstance(value, Mapping)
    ]
    edits = Edits()
    for name, changes in case_changes(written).items():
        for key, owner in estimates:
            if value_at(changes, owner) and value_at(changes, key) is None:
                edits |= _nulled(edited(written, edits), (cases_key(written), name, *key))
    return edits


def _nulled(written: Mapping[str, Any], key: Key) -> Edits:
    """Return the edit that writes a null. One of None would remove the key."""
    return {key[:-1]: {**(value_at(written, key[:-1]) or {}), key[-1]: None}}


def case_moves(written: Mapping[str, Any], last_year: int) -> Edits:
    """Return the edits to the cases that go with `moves` of the stock's own settings."""
    of_base, edits = moves(written, last_year), Edits()
    base = edited(without_cases(written), of_base)
    for name, changes in case_changes(written).items():
        own = moves(alone := case_written(written, name), last_year)
        wanted, unmoved = edited(alone, own), merged(base, changes)
        for key in dict.fromkeys([*own, *of_base]):
            if (value := value_at(wanted, key)) == value_at(unmoved, key):
                continue
            whole, under = (cases_key(written), name, *key), value_at(base, key)
            if value is not None or under is None:
                edits[whole] = overlay(under, value) if value != under else None
            else:
                edits |= _nulled(edited(written, edits), whole)
    return edits


def one_year_case_keys(written: Mapping[str, Any]) -> list[Key]:
    """Return the cases' keys whose typed values the next assessment cannot simply inherit."""
    return [
        (cases_key(written), name, *key)
        for name, changes in case_changes(written).items()
        for key in one_year_keys(changes)
    ]
