"""The note that sits beside documents which a failed build could not bring up to date."""

from shigen.atomic import replace_file
from shigen.workspace import Workspace

_NOTE = "OUT_OF_DATE.txt"


def mark_outdated(workspace: Workspace, stock_id: str, reason: str) -> bool:
    """Leave the note, and tell whether there were any documents to leave it beside."""
    reports = workspace.reports(stock_id)
    if not any(reports.glob("*.pdf")):
        return False
    text = f"The documents in this folder are out of date: the last build failed.\n\n{reason}\n"
    replace_file(reports / _NOTE, text.encode())
    return True


def clear_outdated(workspace: Workspace, stock_id: str) -> None:
    (workspace.reports(stock_id) / _NOTE).unlink(missing_ok=True)


def is_outdated(workspace: Workspace, stock_id: str) -> bool:
    return (workspace.reports(stock_id) / _NOTE).exists()
