"""Finds the saved result in an R file, and has the section that knows it carry it over."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg
from shigen.registry import declarations
from shigen.stock.keys import Edits, Key
from shigen.stock.r_files.reading import read_objects
from shigen.stock.r_files.values import RValue

_DEEPEST = 3  # a projection keeps its assessment as `input$res_vpa`
_LISTED = 10


@dataclass
class Carried:
    """What a new stock takes from a saved result.

    `tables` has the name and content of a file for each key under `data`. `settings` are laid over
    the starter of `kind`, with `comments` above them, and `notes` are said to the user.
    """

    kind: str
    tables: dict[str, tuple[str, bytes]]
    last_catch_year: int
    indices: list[str] = field(default_factory=list)
    settings: Edits = field(default_factory=dict)
    comments: dict[Key, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def carry_over(path: Path, name: str | None, kind: str | None) -> Carried:
    """Return the tables and settings of the file's one result, or of the one that is named."""
    objects = read_objects(path)
    found = _results(objects)
    if not found:
        cause = msg("it holds no result that shigen knows, only: {names}", names=_listed(objects))
        fix = msg("Give the file in which frasyr's VPA was saved")
        raise InputError(Problem("", cause, fix, str(path)))
    if name is not None and name not in found:
        cause = msg("it holds no result named `{name}`", name=name)
        raise InputError(Problem("--object", cause, suggestion(name, found), str(path)))
    if name is None and len(found) > 1:
        cause = msg("it holds several results: {names}", names=_listed(found))
        raise InputError(Problem("", cause, msg("Choose one with `--object NAME`"), str(path)))
    name = name or next(iter(found))
    section, function, value = found[name]
    try:
        carried = declarations()[section].load(function)(value, kind)
    except InputError as error:
        raise InputError(*(replace(p, file=str(path)) for p in error.problems)) from None
    if others := [other for other in objects if other != name.partition("$")[0]]:
        read = msg("Read `{name}`, and left out: {others}", name=name, others=_listed(others))
        carried.notes.insert(0, read)
    return carried


def _results(objects: Mapping[str, RValue]) -> dict[str, tuple[str, str, RValue]]:
    """Return the objects of the first kind that is declared, from as near the top as any is."""
    for own in declarations().values():
        for fields, function in own.from_r.items():
            for level in _levels(objects):
                if found := {
                    name: (own.name, function, value)
                    for name, value in level.items()
                    if set(fields) <= {field for field, content in value.items() if content}
                }:
                    return found
    return {}


def _levels(objects: Mapping[str, RValue]) -> Iterator[Mapping[str, RValue]]:
    for _ in range(_DEEPEST):
        yield objects
        objects = {
            f"{outer}${inner}": value
            for outer, holder in objects.items()
            for inner, value in holder.items()
            if value.kind == "list"
        }


def _listed(names: Collection[str]) -> str:
    printable = ["".join(filter(str.isprintable, name)) for name in list(names)[:_LISTED]]
    return ", ".join(printable + ["…"] * (len(names) > _LISTED))
