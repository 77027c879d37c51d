"""A case's results: its own for the sections that it changes, and the base's for the rest."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from shigen.errors import InputError, Problem
from shigen.messages import from_stored, msg, to_stored
from shigen.results.drawing import Drawing
from shigen.results.facts import Fact, map_facts
from shigen.results.store import Results, read_json, write_json
from shigen.section import Section, case_folder
from shigen.stock.units import Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FAILURE_FILE = "failure.json"


class CaseResults(Results):
    """What a notebook is given when it runs for a case. No figure is drawn."""

    has_exhibits = False

    def __init__(
        self, root: Path, section: str, units: Units, case: str, sections: Mapping[str, Section]
    ) -> None:
        super().__init__(root / case_folder(case), section, units)
        self.own = [name for name, own in sections.items() if own.case]
        self._shared = {name: root / name for name, own in sections.items() if not own.case}

    def folder_of(self, section: str) -> Path:
        return self._shared.get(section) or super().folder_of(section)

    def read_facts(self, section: str) -> dict[str, Any]:
        """Return a section's facts. Those of the case's own sections name its files as sources."""
        facts: dict[str, Any] = map_facts(self._sourced, super().read_facts(section))
        return facts

    def _sourced(self, fact: Fact) -> Fact:
        is_own = fact.source.partition("/")[0] in self.own
        return replace(fact, source=f"{self._root.name}/{fact.source}") if is_own else fact

    def save_figure(self, name: str, figure: "Figure") -> Drawing:
        return Drawing('<svg xmlns="http://www.w3.org/2000/svg" width="0" height="0"/>')

    def failure(self) -> str:
        """Return why the first of the case's sections to fail did so, or nothing."""
        for name in self.own:
            if not (folder := self.folder_of(name)).is_dir():
                cause = msg("the result {name} does not exist", name=f"{self._root.name}/{name}")
                raise InputError(Problem("", cause, msg("Run `shigen build`"), ""))
            if cause := read_failure(folder):
                return cause
        return ""


def save_failure(folder: Path, cause: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_json(folder / FAILURE_FILE, to_stored(cause))


def read_failure(folder: Path) -> str:
    """Return why a case's section failed, or nothing."""
    return from_stored(read_json(path)) if (path := folder / FAILURE_FILE).is_file() else ""
