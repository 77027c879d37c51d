"""Keeps what a build has yet to bring up to date, or no longer makes, from looking current."""

import shutil
from contextlib import suppress
from pathlib import Path

from shigen.atomic import replace_file
from shigen.document.outputs import DATA_BOOK, document_files
from shigen.messages import msg, translated
from shigen.pipeline.execute import EXECUTED_NOTEBOOK
from shigen.pipeline.inputs import saved_record
from shigen.pipeline.plan import Plan
from shigen.pipeline.stage_files import own_file
from shigen.section import case_folder
from shigen.workspace import Workspace

_NOTE = "OUT_OF_DATE.txt"
_HEAD = msg("The documents in this folder are out of date")
_UNFINISHED = msg("{head}: the last build did not finish.", head=_HEAD)


def mark_outdated(workspace: Workspace, stock_id: str, reason: str) -> bool:
    """Note that a build stopped, and tell whether there were any documents to note it beside."""
    if not any(workspace.reports(stock_id).glob("*.pdf")):
        return False
    _leave_note(workspace, stock_id, _UNFINISHED + "\n\n" + reason)
    return True


def mark_changed(workspace: Workspace, stock_id: str) -> None:
    """Note that a stock has changed since it was built, unless a note says more already."""
    if any(workspace.reports(stock_id).glob("*.pdf")) and not did_not_finish(workspace, stock_id):
        cause = msg(
            "the stock has changed since they were made. Run `shigen build {stock_id}`",
            stock_id=stock_id,
        )
        _leave_note(workspace, stock_id, msg("{head}: {cause}.", head=_HEAD, cause=cause))


def mark_orphans(workspace: Workspace) -> list[str]:
    """Note the results of stocks that were renamed or removed, and return those newly found."""
    built = {path.parent.name for path in (workspace.root / "reports").glob("*/results")}
    found = []
    for name in sorted(built - {workspace.templates.name}):
        if not (workspace.root / "data" / name).is_dir():
            own_file(workspace, name).unlink(missing_ok=True)
            text = msg(
                "{head}: there is no longer a stock data/{name}. You can delete the folder.",
                head=_HEAD,
                name=name,
            )
            if not _note(workspace, name).startswith(text):
                _leave_note(workspace, name, text)
                found.append(name)
    return found


def _leave_note(workspace: Workspace, stock_id: str, text: str) -> None:
    # Whoever opens the folder may read either language.
    both = f"{text}\n\n{translated(text, 'ja')}\n"
    with suppress(OSError):  # a full disk must not hide the reason from the user
        replace_file(workspace.reports(stock_id) / _NOTE, both.encode(errors="replace"))


def _note(workspace: Workspace, stock_id: str) -> str:
    path = workspace.reports(stock_id) / _NOTE
    return path.read_text("utf-8", errors="replace") if path.is_file() else ""


def clear_outdated(workspace: Workspace, stock_id: str) -> None:
    (workspace.reports(stock_id) / _NOTE).unlink(missing_ok=True)


def did_not_finish(workspace: Workspace, stock_id: str) -> bool:
    return _note(workspace, stock_id).startswith(_UNFINISHED)


def leftovers(workspace: Workspace, plan: Plan) -> list[Path]:
    """Return what was built for sections and documents that have since been turned off."""
    # A killed stage leaves no notebook, but it has a record. What was run by hand has neither.
    results = workspace.results(plan.stock.id)
    folders = [
        folder
        for folder in results.glob("*/")
        if folder.name not in plan.sections
        and (
            (folder / EXECUTED_NOTEBOOK).exists()
            or saved_record(workspace, plan.stock.id, folder.name)
        )
    ]
    runs = {results / run.folder for run in plan.runs.values()}
    for case in sorted(results.glob(f"{case_folder('*')}/")):
        of_case = set(case.glob("*/"))
        if case not in runs:  # which is a section that has been named `case`
            folders += sorted(of_case - runs) if of_case & runs else [case] * (case not in folders)
    wanted = plan.stock.settings.documents
    unwanted = {template.stem for template in workspace.templates.glob("*.qmd")} - set(wanted)
    names = [name for document in sorted(unwanted) for name in document_files(document)]
    files = [workspace.reports(plan.stock.id) / n for n in names + [DATA_BOOK] * (not wanted)]
    return [*folders, *filter(Path.exists, files)]


def remove_leftovers(workspace: Workspace, plan: Plan) -> None:
    for path in leftovers(workspace, plan):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
