"""Which sections and documents a stock has, and in what order they run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from shigen.case_sections import case_sections
from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.notebook import read_base
from shigen.registry import declared_by
from shigen.section import Section, in_running_order, matching, needs_of, turned_on
from shigen.stock.cases import case_stock, case_stocks, cases_key, naming_case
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
    cases: dict[str, dict[str, Section]]  # what each rests on, its own and the base's

    @cached_property
    def runs(self) -> dict[str, Section]:
        """Every run of a notebook, by its step and in order. Cases precede their comparison."""
        ordered = [
            run
            for section in self.sections.values()
            for run in (*(one for one in self._compared_by(section) if one.case), section)
        ]
        return {run.step: run for run in ordered}

    def before(self, section: Section) -> list[Section]:
        """Return the runs whose results one reads."""
        beside = self.cases[section.case] if section.case else self.sections
        earlier = [beside[name] for name in needs_of(section, beside)]
        return list({one.step: one for one in (*earlier, *self._compared_by(section))}.values())

    def stock_for(self, section: Section) -> Stock:
        """Return the stock as a run sees it."""
        return case_stock(self.stock, section.case) if section.case else self.stock

    def _compared_by(self, section: Section) -> list[Section]:
        cases = self.cases.values() if section.name == cases_key(self.stock.written) else ()
        return [one for sections in cases for one in sections.values()]


def make_plan(workspace: Workspace, stock_id: str, *, check_cases: bool = True) -> Plan:
    """Validate a stock against the workspace, or raise InputError.

    Checking a case reads its tables, which a stage that runs one notebook can do without.
    """
    folder = workspace.stock_folder(stock_id)
    require_usable_id(workspace, stock_id)
    stock, available = read_base(folder), workspace.sections(stock_id).values()
    sections = turned_on(available, stock.written)
    try:
        _require_met(workspace, stock, sections)
        cases = case_stocks(stock) if check_cases else {}
        for name, case in cases.items():
            with naming_case(stock.written, name):
                _require_met(workspace, case, turned_on(available, case.written))
    except InputError as error:
        raise error.inside(folder.relative_to(workspace.root)) from None
    needs = {name: needs_of(section, sections) for name, section in sections.items()}
    return Plan(stock, in_running_order(sections), needs, case_sections(available, stock.written))


def _require_met(workspace: Workspace, stock: Stock, sections: dict[str, Section]) -> None:
    if problems := list(_unmet(workspace, stock, sections)):
        raise InputError(*problems)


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
