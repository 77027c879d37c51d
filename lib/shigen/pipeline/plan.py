"""Which sections and documents a stock has, and in what order they run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from shigen.errors import InputError, Problem
from shigen.notebook import read_stock
from shigen.registry import declared_by
from shigen.section import Section, matching, turned_on
from shigen.stock.stock import Stock
from shigen.workspace import Workspace

INPUTS = "inputs"
DOCUMENTS = "documents"
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # of Windows


@dataclass(frozen=True, eq=False)
class Plan:
    stock: Stock
    sections: dict[str, Section]  # in running order
    needs: dict[str, list[str]]


def make_plan(workspace: Workspace, stock_id: str) -> Plan:
    """Validate a stock against the workspace, or raise InputError."""
    folder = workspace.stock_folder(stock_id)
    require_usable_id(workspace, stock_id)
    stock = read_stock(folder)
    sections = turned_on(workspace.sections(stock_id).values(), stock.written)
    if problems := list(_unmet(workspace, stock, sections)):
        raise InputError(*problems).inside(folder.relative_to(workspace.root))
    needs = {
        name: list(dict.fromkeys(n for need in section.needs for n in matching(need, sections)))
        for name, section in sections.items()
    }
    try:
        order = list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        cause = f"these sections need each other: {' → '.join(error.args[1])}"
        raise InputError(Problem("", cause, "Correct their `needs`", "notebooks")) from None
    return Plan(stock, {name: sections[name] for name in order}, needs)


def require_usable_id(workspace: Workspace, stock_id: str) -> None:
    """Refuse an id that cannot be a folder's name on every system that a team may use."""
    twins = [id_ for id_ in workspace.stock_ids() if id_.casefold() == stock_id.casefold()]
    if not re.fullmatch(r"\w[\w-]*", stock_id):
        fix = "Name it with letters, digits, _ and - only"
    elif _DEVICES.fullmatch(stock_id) or stock_id.casefold() == workspace.templates.name:
        fix = "The name is reserved, so choose another"
    elif others := [id_ for id_ in twins if id_ != stock_id]:
        fix = f"Rename it, as Windows and macOS cannot tell it from `{others[0]}`"
    else:
        return
    raise InputError(Problem("", "this cannot be a stock's id", fix, f"data/{stock_id}"))


def _unmet(workspace: Workspace, stock: Stock, sections: dict[str, Section]) -> Iterator[Problem]:
    restore = "Run `shigen init --update` to restore it"
    for declared in declared_by(stock.written):
        if declared.has_notebook and (key := declared.name) not in sections:
            yield Problem(key, f"there is no notebooks/{key}.ipynb", restore)
    yield from _unusable_names(sections)
    for name, section in sections.items():
        if section.opens and (own := section.notebook.stem) not in section.opens:
            cause = f"{workspace.relative(section.notebook)} opens `{section.opens[0]}`"
            yield Problem(name, cause, f'Make it call `shigen.open_section("{own}", …)`')
        for need in section.needs:
            if not need.endswith("?") and not matching(need, sections):
                yield Problem(name, f"this section needs `{need}`", f"Add a `{need}:` key")
    for document in stock.settings.documents:
        if not (workspace.templates / f"{document}.qmd").is_file():
            yield Problem("documents", f"there is no reports/templates/{document}.qmd", restore)


def _unusable_names(sections: dict[str, Section]) -> Iterator[Problem]:
    by_folder: dict[str, str] = {}
    for name in sections:
        if not re.fullmatch(r"\w+(\.\w+)?", name) or name in (INPUTS, DOCUMENTS):
            yield Problem(name, "this cannot be a section's name", "Use letters, digits and _ only")
        if (twin := by_folder.setdefault(name.casefold(), name)) != name:
            yield Problem(name, f"Windows and macOS cannot tell this from `{twin}`", "Rename it")
