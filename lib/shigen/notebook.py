"""Where a notebook starts."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from shigen.errors import InputError, Problem
from shigen.indices import with_indices
from shigen.messages import msg, tell
from shigen.registry import declarations
from shigen.results.of_cases import CaseResults
from shigen.results.store import Results
from shigen.section import IN_CASE, IN_PIPELINE, declared_keys, needs_of, turned_on
from shigen.stock import folder as stock_folder
from shigen.stock.cases import case_changes, case_stock, case_stocks, cases_key
from shigen.stock.settings.stock import Settings
from shigen.stock.stock import Stock
from shigen.workspace import Workspace


def read_stock(folder: str | os.PathLike[str]) -> Stock:
    """Read and validate a stock folder. Raises `InputError`, listing every problem found."""
    stock = read_base(Path(folder).absolute())
    if case := _running_case(stock):
        return case_stock(stock, case)
    if IN_PIPELINE not in os.environ:  # where the first stage has checked the cases
        with _named_from_workspace(stock.folder):
            case_stocks(stock)
    return stock


def read_base(folder: Path) -> Stock:
    """Read and validate a stock folder, but not its cases."""
    workspace = Workspace.around(folder)
    sections = workspace.sections(folder.name).values() if workspace else ()
    with _named_from_workspace(folder):
        return stock_folder.read_stock(folder, declared_keys(sections))


@contextmanager
def _named_from_workspace(folder: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        workspace = Workspace.around(folder)
        raise error.inside(folder.relative_to(workspace.root) if workspace else folder) from None


def _running_case(stock: Stock) -> str:
    """Return the case of this stock that a stage is running the notebook for, if it is."""
    stock_id, _, case = os.environ.get(IN_CASE, "").partition("/")
    return case if stock_id == stock.id and case in case_changes(stock.written) else ""


def open_section(section: str, stock_id: str, item: str = "") -> tuple[Stock, Results]:
    """Return a stock of the workspace that the notebook is in, and one section's results.

    A notebook that is run `for_each` entry of a key passes its `item`. If the section needs
    results that do not exist yet, the stock is built first.
    """
    workspace = Workspace.here()
    base = read_base(workspace.stock_folder(stock_id))
    stock = case_stock(base, case) if (case := _running_case(base)) else base
    name = f"{section}.{item}" if item else section
    sections = turned_on(workspace.sections(stock_id).values(), stock.written)
    if section in Settings.section_keys() and section not in stock.written:
        raise InputError(_not_turned_on(section, stock_id))
    root, compares = workspace.results(stock_id), name == cases_key(stock.written)
    cases = workspace.cases(stock_id, base.written) if case or compares else {}
    of_cases = {c: CaseResults(root, name, stock.units, c, own) for c, own in cases.items()}
    results = of_cases[case] if case else Results(root, name, stock.units)
    earlier = needs_of(sections[name], sections) if name in sections else []
    folders = list(map(results.folder_of, earlier))
    if compares:
        results.cases = of_cases
        folders += [root / one.folder for own in cases.values() for one in own.values()]
    _require_results(workspace, stock_id, folders)
    takers = sections[name].takers if name in sections else ()
    return with_indices(stock, results, takers), results


def _require_results(workspace: Workspace, stock_id: str, folders: list[Path]) -> None:
    if IN_PIPELINE in os.environ or all(map(_has_results, folders)):
        return
    said = _build(workspace, stock_id)
    # A later step may have failed, such as the very section that is being written.
    if not all(map(_has_results, folders)):
        fix = msg("Mend this and run the cell again:\n{said}", said=said)
        raise InputError(Problem("", msg("the build failed"), fix, f"data/{stock_id}"))


def _not_turned_on(section: str, stock_id: str) -> Problem:
    cause, fix = (
        msg("this stock does not have that section"),
        msg("Add the key `{section}:`", section=section),
    )
    if declarations()[section].next_year:
        cause = msg("this section compares the stock with an archived assessment")
        fix = msg(
            "Run `shigen build {stock_id}` and `shigen next-year {stock_id}`, and add a year",
            stock_id=stock_id,
        )
    fix += msg(", or set `stock_id` to a stock that has the section")
    return Problem(section, cause, fix, f"data/{stock_id}/stock.yaml")


def _has_results(folder: Path) -> bool:
    failed = (folder / "notebook.ipynb").exists() and not (folder / "notebook.html").exists()
    return any(folder.glob("*")) and not failed


def _build(workspace: Workspace, stock_id: str) -> str:
    """Build a stock, and return what went wrong."""
    tell(
        msg("Building {stock_id} first: this section needs its earlier results.", stock_id=stock_id)
    )
    command = [sys.executable, "-X", "utf8", "-m", "shigen", "build", stock_id]
    return subprocess.run(
        command, cwd=workspace.root, capture_output=True, encoding="utf-8", errors="replace"
    ).stderr
