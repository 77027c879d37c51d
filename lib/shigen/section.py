"""What a notebook declares, and which sections that turns on for a stock."""

import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

from shigen.declaration import Declaration
from shigen.errors import InputError, Problem
from shigen.messages import msg, tell, to_line
from shigen.registry import declarations
from shigen.stock.made_indices import taken_indices

IN_PIPELINE = "SHIGEN_STAGE"  # set in the environment of a notebook that a stage runs
IN_CASE = "SHIGEN_CASE"  # and there, the case that it runs for
_ITEM = "{item}"
_OPENS = re.compile(r"""^[^#\n]*\bopen_section\(\s*(?:section\s*=\s*)?["'](\w+)["']""", re.M)
_HEADING = re.compile(r"^# +(.+)", re.M)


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
    runs_last: bool = False  # it does not say what it needs, so it may read any result
    opens: tuple[str, ...] = ()  # the names that its code passes to `open_section`
    case: str = ""  # the case that it runs for, if not for the stock itself

    @property
    def folder(self) -> str:
        """Where it saves, under the stock's results."""
        return f"{case_folder(self.case)}/{self.name}" if self.case else self.name

    @property
    def step(self) -> str:
        """The name of its stage."""
        return self.folder.replace("/", ".")

    @property
    def code(self) -> str:
        """The notebook's code cells, as they are saved now."""
        return _source(json.loads(self.notebook.read_bytes()), "code")

    @property
    def takers(self) -> set[str]:
        """The sections whose indices it needs: those whose settings it reads."""
        for own in declarations().values():
            if own.makes_indices and self.notebook.stem in (own.name, *own.analyses):
                return {own.name}  # the others may be waiting for it
        return {key.partition(".")[0] for key in self.settings}


def case_folder(case: str) -> str:
    # A dash parts the stock from the step in a stage's name.
    return f"case.{case.replace('-', '_')}"


def read_section(notebook: Path, shown_as: str, shared: Section | None = None) -> Section | None:
    """Read what a notebook declares. One that neither declares nor opens its own name is scratch.

    A stock's own notebook that declares nothing stands in for the `shared` one of its name.
    """
    try:
        content = json.loads(notebook.read_bytes())
        declared = content["metadata"].get("shigen")
        opened = tuple(dict.fromkeys(_OPENS.findall(_source(content, "code"))))
        if declared is None and shared:
            return replace(shared, notebook=notebook, opens=opened)
        if declared is None and notebook.stem not in opened:
            return None
        heading = _HEADING.search(_source(content, "markdown"))
        defaults = {"title": heading[1].strip() if heading else notebook.stem}
        return _declared(notebook, defaults | ({} if declared is None else declared), opened)
    except (ValueError, KeyError, TypeError, AttributeError):
        cause = msg("this is no notebook, or its `shigen` metadata is malformed")
        fix = msg('Give it metadata like "shigen": {{"settings": ["vpa"], "needs": []}}')
        raise InputError(Problem("", cause, fix, shown_as)) from None


def _source(content: Mapping[str, Any], kind: str) -> str:
    return "\n".join("".join(c["source"]) for c in content["cells"] if c["cell_type"] == kind)


def _declared(notebook: Path, declared: Mapping[str, Any], opened: tuple[str, ...]) -> Section:
    title, when, for_each = _texts(
        [declared["title"], declared.get("when", notebook.stem), declared.get("for_each", "")]
    )
    settings = _texts(declared.get("settings", [when]))
    # A copy of another section's notebook lists that one's settings, and not its own.
    if when == notebook.stem and not any(key.partition(".")[0] == when for key in settings):
        settings += (when,)
    needs = _texts(declared.get("needs", []))
    if own := declarations().get(notebook.stem):
        needs += own.needs
        settings += tuple(other.name for other in called_by(own) if other.name not in settings)
    return Section(
        notebook.stem,
        notebook,
        title,
        when,
        settings=settings,
        needs=needs,
        for_each=for_each,
        reads=_texts(declared.get("reads", [])),
        runs_last="needs" not in declared and own is None,
        opens=opened,
    )


def called_by(declared: Declaration) -> list[Declaration]:
    """Return the other sections whose functions a section calls."""
    needed = needed_by(declared)
    others = [own for own in declarations().values() if own.name in needed]
    return [other for other in others if any(map(other.functions, declared.calls))]


def needed_by(declared: Declaration) -> list[str]:
    return [name for need in declared.needs for name in matching(need, declarations())]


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
    on = {one.name: _after_indices(one, written) for s in wanted for one in _each(s, written)}
    on = {name: _following_advice(section, on) for name, section in on.items()}
    earlier = _before_the_last(on)
    return {name: replace(s, needs=earlier) if s.runs_last else s for name, s in on.items()}


def _after_indices(section: Section, written: Mapping[str, Any]) -> Section:
    stages = [index.stage for index in taken_indices(written, section.takers).values()]
    return replace(section, needs=(*section.needs, *stages))


def _following_advice(section: Section, on: Mapping[str, Section]) -> Section:
    """Where several models give numbers at age, `advice` says whose a section starts from."""
    models = set(matching("numbers_at_age", on)) & set(needs_of(section, on))
    if len(models) < 2 or "advice" in section.settings:
        return section
    return replace(section, settings=(*section.settings, "advice"))


def _before_the_last(sections: Mapping[str, Section]) -> tuple[str, ...]:
    """Return the sections that neither run last nor wait for one that does."""
    late = {name for name, section in sections.items() if section.runs_last}
    while waiting := {
        name
        for name, section in sections.items()
        if name not in late and any(matching(need, late) for need in section.needs)
    }:
        late |= waiting
    return tuple(name for name in sections if name not in late)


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


def needs_of(section: Section, sections: Mapping[str, Section]) -> list[str]:
    """Return those of `sections` whose results one reads."""
    return list(dict.fromkeys(n for need in section.needs for n in matching(need, sections)))


def in_running_order(sections: Mapping[str, Section]) -> dict[str, Section]:
    needs = {name: needs_of(section, sections) for name, section in sections.items()}
    try:
        return {name: sections[name] for name in TopologicalSorter(needs).static_order()}
    except CycleError as error:
        cause = msg("these sections need each other: {args}", args=" → ".join(error.args[1]))
        raise InputError(Problem("", cause, msg("Correct their `needs`"), "notebooks")) from None


def matching(need: str, sections: Iterable[str]) -> list[str]:
    """Return the sections that meet a need: by name, as its items, or by what they provide."""
    wanted = need.rstrip("?")
    providers = [name for name, own in declarations().items() if wanted in own.provides]
    return [n for n in sections if wanted in (n, n.partition(".")[0]) or n in providers]


def report_progress(place: str) -> None:
    """Say how far a long computation has come, to the build or to whoever runs the notebook."""
    if IN_PIPELINE in os.environ:
        print(f"progress: {to_line(place)}", flush=True)  # not a message
    else:
        tell(msg("progress: {place}", place=place))
