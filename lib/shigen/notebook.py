"""Where a notebook starts."""

import os
import subprocess
import sys
from pathlib import Path

from shigen.errors import InputError, Problem
from shigen.indices import with_indices
from shigen.messages import msg, tell
from shigen.registry import declarations
from shigen.results.store import Results
from shigen.section import IN_PIPELINE, declared_keys, matching, turned_on
from shigen.stock import folder as stock_folder
from shigen.stock.settings.stock import Settings
from shigen.stock.stock import Stock
from shigen.workspace import Workspace


def read_stock(folder: str | os.PathLike[str]) -> Stock:
    """Read and validate a stock folder. Raises `InputError`, listing every problem found."""
    path = Path(folder).absolute()
    workspace = Workspace.around(path)
    sections = workspace.sections(path.name).values() if workspace else ()
    try:
        return stock_folder.read_stock(path, declared_keys(sections))
    except InputError as error:
        raise error.inside(path.relative_to(workspace.root) if workspace else path) from None


def open_section(section: str, stock_id: str, item: str = "") -> tuple[Stock, Results]:
    """Return a stock of the workspace that the notebook is in, and one section's results.

    A notebook that is run `for_each` entry of a key passes its `item`. If the section needs
    results that do not exist yet, the stock is built first.
    """
    workspace = Workspace.here()
    stock = read_stock(workspace.stock_folder(stock_id))
    name = f"{section}.{item}" if item else section
    sections = turned_on(workspace.sections(stock_id).values(), stock.written)
    if section in Settings.section_keys() and section not in stock.written:
        raise InputError(_not_turned_on(section, stock_id))
    needs = sections[name].needs if name in sections else ()
    root = workspace.results(stock_id)
    earlier = [root / found for need in needs for found in matching(need, sections)]
    if not all(map(_has_results, earlier)) and IN_PIPELINE not in os.environ:
        said = _build(workspace, stock_id)
        # A later step may have failed, such as the very section that is being written.
        if not all(map(_has_results, earlier)):
            fix = msg("Mend this and run the cell again:\n{said}", said=said)
            raise InputError(Problem("", msg("the build failed"), fix, f"data/{stock_id}"))
    results = Results(root, name, stock.units)
    takers = sections[name].takers if name in sections else ()
    return with_indices(stock, results, takers), results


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
