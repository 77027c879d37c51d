"""Runs a notebook for a case, where a failure is a result and does not stop the build."""

import os
import shutil
from collections.abc import Callable, Iterable
from pathlib import Path

from shigen.messages import msg
from shigen.pipeline.failures import NotebookFailed
from shigen.pipeline.plan import Plan
from shigen.results.of_cases import read_failure, save_failure
from shigen.section import IN_CASE, Section, case_folder
from shigen.workspace import Workspace

_CRASHED = "crashed"


def run_for_case(
    workspace: Workspace,
    plan: Plan,
    section: Section,
    run: Callable[[Workspace, str, Section], None],
) -> None:
    """Run a section of a case, unless one that it needs has failed."""
    results = workspace.results(plan.stock.id)
    causes = (read_failure(results / earlier.folder) for earlier in plan.before(section))
    if cause := next(filter(None, causes), ""):
        return _fail(results / section.folder, cause)
    os.environ[IN_CASE] = f"{plan.stock.id}/{section.case}"
    try:
        run(workspace, plan.stock.id, section)
    except NotebookFailed as failed:
        _fail(results / section.folder, failed.cause)
        if failed.crashed:
            (results / section.folder / _CRASHED).touch()
    finally:
        del os.environ[IN_CASE]


def crashed_steps(workspace: Workspace, stock_id: str) -> set[str]:
    """Return the steps whose kernel died, which the next build tries again."""
    marks = workspace.results(stock_id).glob(f"{case_folder('*')}/*/{_CRASHED}")
    return {".".join(mark.parts[-3:-1]) for mark in marks}


def refuse_reading_the_base(
    workspace: Workspace, plan: Plan, section: Section, read: Iterable[Path]
) -> None:
    """Fail a case whose notebook went, by a path of its own, to results that the case changes."""
    results = workspace.results(plan.stock.id)
    changed = [name for name, own in plan.cases.get(section.case, {}).items() if own.case]
    if wrong := [path for path in read for name in changed if path.is_relative_to(results / name)]:
        cause = msg(
            "{notebook} opens {file}, which is not this case's. Read it with `results.read`.",
            notebook=workspace.relative(section.notebook),
            file=workspace.relative(wrong[0]),
        )
        _fail(results / section.folder, cause)


def _fail(folder: Path, cause: str) -> None:
    # What was saved so far could be taken for results, and differs from one run to the next.
    shutil.rmtree(folder, ignore_errors=True)
    save_failure(folder, cause)
