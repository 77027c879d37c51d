"""Which sections and documents a stock has, and in what order they run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from shigen.errors import InputError, Problem
from shigen.messages import msg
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
        cause = msg("these sections need each other: {args}", args=" → ".join(error.args[1]))
        raise InputError(Problem("", cause, msg("Correct their `needs`"), "notebooks")) from None
    return Plan(stock, {name: sections[name] for name in order}, needs)


def require_usable_id(workspace: Workspace, stock_id: str) -> None:
    """Refuse an id that cannot be a folder's name on every system that a team may use."""
    twins = [id_ for id_ in workspace.stock_ids() if id_.casefold() == stock_id.casefold()]
    if not re.fullmatch(r"\w[\w-]*", stock_id):
        fix = msg("Name it with letters, digits, _ and - only")
    elif _DEVICES.fullmatch(stock_id) or stock_id.casefold() == workspace.templates.name:
        fix = msg("The name is reserved, so choose another")
    elif others := [id_ for id_ in twins if id_ != stock_id]:
        fix = msg("Rename it, as Windows and macOS cannot tell it from `{first}`", first=others[0])
    else:
        return
    raise InputError(Problem("", msg("this cannot be a stock's id"), fix, f"data/{stock_id}"))


def _unmet(workspace: Workspace, stock: Stock, sections: dict[str, Section]) -> Iterator[Problem]:
    restore = msg("Run `shigen init --update` to restore it")
    for declared in declared_by(stock.written):
        if declared.has_notebook and (key := declared.name) not in sections:
            yield Problem(key, msg("there is no notebooks/{key}.ipynb", key=key), restore)
    yield from _unusable_names(sections)
    for name, section in sections.items():
        if section.opens and (own := section.notebook.stem) not in section.opens:
            cause = msg(
                "{notebook} opens `{first}`",
                notebook=workspace.relative(section.notebook),
                first=section.opens[0],
            )
            yield Problem(
                name, cause, msg('Make it call `shigen.open_section("{own}", …)`', own=own)
            )
        for need in section.needs:
            if not need.endswith("?") and not matching(need, sections):
                yield Problem(
                    name,
                    msg("this section needs `{need}`", need=need),
                    msg("Add a `{need}:` key", need=need),
                )
    for document in stock.settings.documents:
        if not (workspace.templates / f"{document}.qmd").is_file():
            yield Problem(
                "documents",
                msg("there is no reports/templates/{document}.qmd", document=document),
                restore,
            )


def _unusable_names(sections: dict[str, Section]) -> Iterator[Problem]:
    by_folder: dict[str, str] = {}
    for name in sections:
        if not re.fullmatch(r"\w+(\.\w+)?", name) or name in (INPUTS, DOCUMENTS):
            yield Problem(
                name, msg("this cannot be a section's name"), msg("Use letters, digits and _ only")
            )
        if (twin := by_folder.setdefault(name.casefold(), name)) != name:
            yield Problem(
                name,
                msg("Windows and macOS cannot tell this from `{twin}`", twin=twin),
                msg("Rename it"),
            )
