"""What a notebook declares in its metadata, and which sections that turns on for a stock."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from shigen.errors import InputError, Problem

IN_PIPELINE = "SHIGEN_STAGE"  # set in the environment of a notebook that a stage runs
_ITEM = "{item}"


@dataclass(frozen=True)
class Section:
    name: str
    notebook: Path
    title: str
    when: str  # the keys that together turn it on, separated by spaces
    settings: tuple[str, ...]
    needs: tuple[str, ...]  # a trailing ? means "if the stock has it"
    for_each: str = ""  # a key whose entries each get a stage of their own
    item: str = ""
    reads: tuple[str, ...] = ()  # files and folders of the stock folder, beyond its tables


def read_section(notebook: Path, shown_as: str) -> Section | None:
    """Read a notebook's declaration. One without any is a researcher's scratch work."""
    name = notebook.stem
    try:
        declared = json.loads(notebook.read_bytes())["metadata"].get("shigen")
        if declared is None:
            return None
        title, when, for_each = _texts(
            [declared.get("title", name), declared.get("when", name), declared.get("for_each", "")]
        )
        settings, needs = (
            _texts(declared.get("settings", [when])),
            _texts(declared.get("needs", [])),
        )
        reads = _texts(declared.get("reads", []))
    except (ValueError, KeyError, TypeError, AttributeError):
        cause = "this is no notebook, or its `shigen` metadata is malformed"
        fix = 'Give it metadata like "shigen": {"settings": ["vpa"], "needs": []}'
        raise InputError(Problem("", cause, fix, shown_as)) from None
    return Section(name, notebook, title, when, settings, needs, for_each, reads=reads)


def _texts(declared: object) -> tuple[str, ...]:
    if not isinstance(declared, list) or not all(isinstance(name, str) for name in declared):
        raise TypeError(declared)
    return tuple(declared)


def declared_keys(sections: Iterable[Section]) -> list[str]:
    """Return the dotted keys that notebooks read. One listed key by key accepts no others."""
    keys = [
        key.partition(f".{_ITEM}")[0] for s in sections for key in (*s.when.split(), *s.settings)
    ]
    return [key for key in keys if not any(other.startswith(f"{key}.") for other in keys)]


def setting(written: Mapping[str, Any], key: str) -> Any:
    """Return what stock.yaml has under a dotted key, or None. A list's entries count as keys."""
    value: Any = written
    for part in key.split("."):
        if isinstance(value, list):
            value = part in value or None
        else:
            value = value.get(part) if isinstance(value, Mapping) else None
    return value


def turned_on(sections: Iterable[Section], written: Mapping[str, Any]) -> dict[str, Section]:
    """Return a stock's sections. One with `for_each` appears as `<name>.<item>` for each item."""
    wanted = [s for s in sections if all(setting(written, k) is not None for k in s.when.split())]
    return {one.name: one for s in wanted for one in _each(s, written)}


def _each(section: Section, written: Mapping[str, Any]) -> Iterator[Section]:
    if not section.for_each:
        yield section
        return
    for item in map(str, setting(written, section.for_each) or ()):
        yield replace(
            section,
            name=f"{section.name}.{item}",
            title=f"{section.title}（{item}）",
            settings=tuple(key.replace(_ITEM, item) for key in section.settings),
            needs=tuple(need.replace(_ITEM, item) for need in section.needs),
            item=item,
        )


def matching(need: str, sections: Iterable[str]) -> list[str]:
    """Return the sections that meet a need: the one of that name, or each of its items."""
    wanted = need.rstrip("?")
    return [name for name in sections if wanted in (name, name.partition(".")[0])]
