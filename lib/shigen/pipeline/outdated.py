"""The note that sits beside documents which a build has yet to bring up to date."""

from contextlib import suppress

from shigen.atomic import replace_file
from shigen.workspace import Workspace

_NOTE = "OUT_OF_DATE.txt"
_HEAD = "The documents in this folder are out of date: the last build did not finish."


def mark_outdated(workspace: Workspace, stock_id: str, reason: str) -> bool:
    """Leave the note, and tell whether there were any documents to leave it beside."""
    reports = workspace.reports(stock_id)
    if not any(reports.glob("*.pdf")):
        return False
    text = f"{_HEAD}\n\n{reason}\n"
    with suppress(OSError):  # a full disk must not hide the reason from the user
        replace_file(reports / _NOTE, text.encode(errors="replace"))
    return True


def clear_outdated(workspace: Workspace, stock_id: str) -> None:
    (workspace.reports(stock_id) / _NOTE).unlink(missing_ok=True)


def is_outdated(workspace: Workspace, stock_id: str) -> bool:
    return (workspace.reports(stock_id) / _NOTE).exists()
