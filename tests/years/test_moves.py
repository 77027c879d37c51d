"""Every setting that holds years says how it moves to the next assessment."""

import re
from types import SimpleNamespace
from typing import Annotated, Literal, get_args, get_origin

import pytest

from shigen.registry import declarations
from shigen.sections.projection import pins
from shigen.stock.settings.base import Ages, Model, Year, Years

_, YEAR_BOUNDS = get_args(Year)


def keys_of_years(kind, key, notes=()):
    """Walk a schema. A span is taken for years unless its key's name ends in `ages`."""
    origin, inner = get_origin(kind), get_args(kind)
    if origin is Annotated:
        yield from keys_of_years(inner[0], key, inner[1:])
    elif YEAR_BOUNDS in notes or all(bound in notes for bound in YEAR_BOUNDS.metadata):
        yield key
    elif kind is Years:
        yield from [] if re.search(r"[._]ages?$", key) else [key]
    elif origin is dict:
        yield from keys_of_years(inner[0], key)
        yield from keys_of_years(inner[1], f"{key}.*")
    elif isinstance(kind, type) and issubclass(kind, Model):
        for name, field in kind.model_fields.items():
            yield from keys_of_years(field.annotation, f"{key}.{name}", field.metadata)
    elif origin is not Literal:
        for one in inner:
            yield from keys_of_years(one, key)


def test_the_walk_finds_years_wherever_they_stand():
    class Inner(Model):
        year: Year
        ages: Ages

    class Outer(Model):
        count: int
        breaks: list[Year] | None
        by_year: dict[Years, float]
        named: dict[str, Inner]

    assert set(keys_of_years(Outer, "a")) == {"a.breaks", "a.by_year", "a.named.*.year"}


@pytest.mark.parametrize("name", [name for name, own in declarations().items() if own.settings])
def test_every_setting_of_years_is_declared_to_move_or_to_stay(name):
    own = declarations()[name]
    declared = [key.removesuffix(".*") for key in (*own.moves, *own.one_year)]
    found = keys_of_years(own.settings, name)
    assert [k for k in found if not any(f"{k}.".startswith(f"{d}.") for d in declared)] == []


@pytest.mark.parametrize(("points", "first"), [(None, 2024), ({"target_t": 1}, 2021)])
def test_management_began_when_the_points_in_force_were_adopted(monkeypatch, points, first):
    monkeypatch.setattr(pins, "timeline", lambda _: SimpleNamespace(rule_from=2024))
    written = {"reference_points": {"adopted": points}, "changes": {"adopted": 2020}}
    stock = SimpleNamespace(written=written, settings=SimpleNamespace(assessment_year=2023))
    assert [pin.as_edits() for pin in pins.pins(stock, None)] == [
        {("projection", "managed_from"): first}
    ]
