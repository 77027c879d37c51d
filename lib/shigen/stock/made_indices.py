"""Indices that one section makes and others take by name, as the settings alone say."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from shigen.declaration import MadeIndex
from shigen.registry import declared_by
from shigen.stock.keys import matching_keys, value_at


def made_indices(written: Mapping[str, Any]) -> dict[str, MadeIndex]:
    """Return every index that the stock's sections make."""
    return {name: made for _, name, made in _made(written)}


def taken_indices(written: Mapping[str, Any], sections: Iterable[str]) -> dict[str, MadeIndex]:
    """Return the indices that some sections take from others."""
    wanted = set(sections)
    named = {
        (own.name, str(name))
        for own in declared_by(written)
        if own.name in wanted
        for pattern in own.takes_indices
        for key in matching_keys(written, pattern)
        for name in _names(value_at(written, key))
    }
    return {
        name: made
        for maker, name, made in _made(written)
        if any(taker != maker and name == taken for taker, taken in named)
    }


def makers(written: Mapping[str, Any], sections: Iterable[str]) -> set[str]:
    """Return the sections whose indices some sections rest on, at any remove."""
    found, later = set[str](), set(sections)
    while later:
        taken = taken_indices(written, later)
        later = {maker for maker, name, _ in _made(written) if name in taken} - found
        found |= later
    return found


def _made(written: Mapping[str, Any]) -> Iterator[tuple[str, str, MadeIndex]]:
    for own in declared_by(written):
        if own.makes_indices and isinstance(written[own.name], Mapping):
            for name, made in own.makes_indices(written[own.name]).items():
                yield own.name, str(name), made


def _names(value: Any) -> Iterable[Any]:
    return value if isinstance(value, Mapping | list) else [value]
