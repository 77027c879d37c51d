"""What a build says at its end, and the page that lists every stock."""

import os
import sys
from typing import Any

from shigen.document.outputs import document_files
from shigen.document.overview import (
    OVERVIEW_TEMPLATE,
    stock_entry,
    unreadable_entry,
    write_overview,
)
from shigen.document.typed_numbers import typed_number_warnings
from shigen.pipeline import build as building
from shigen.pipeline.outdated import clear_outdated, is_outdated, mark_outdated
from shigen.pipeline.plan import Plan
from shigen.results.caveats import UNSOUND_ADVICE, Verdicts, read_verdicts
from shigen.workspace import Workspace


def summarise(workspace: Workspace, outcome: building.Outcome) -> None:
    for stock_id, plan in outcome.plans.items():
        if stock_id not in outcome.failures:
            _report_success(workspace, plan, ran=stock_id in outcome.ran)
    for stock_id, failure in outcome.failures.items():
        _report_failure(workspace, stock_id, failure)
    if outcome.failures and len(outcome.plans | outcome.failures) > 1:
        print(f"Not built: {', '.join(sorted(outcome.failures))}.", file=sys.stderr)
    _write_overview(workspace, outcome)


def _report_success(workspace: Workspace, plan: Plan, *, ran: bool) -> None:
    stock = plan.stock
    clear_outdated(workspace, stock.id)
    print(f"{stock.id}: {'built' if ran else 'up to date'}")
    _report_checks(read_verdicts(stock, workspace.results(stock.id), plan.sections))
    for warning in typed_number_warnings(stock, workspace.results(stock.id)):
        print(f"  warning: {warning}")
    files = [name for document in stock.settings.documents for name in document_files(document)]
    for name in [name for name in files if not name.endswith(".qmd")] or ["results"]:
        print(f"  {os.path.relpath(workspace.reports(stock.id) / name)}")


def _report_checks(verdicts: Verdicts) -> None:
    for name, failed in verdicts.failed.items():
        weight = "critical check" if failed.critical else "check"
        message = failed.message.replace("\n", "\n    ")
        print(f"  {weight} failed, {name}: {message}{' (answered)' * bool(verdicts.answer(name))}")
    if verdicts.critical:
        print(f"  {UNSOUND_ADVICE} The documents mark it 要検証.")
    for problem in verdicts.idle_answers():
        print(f"  warning: {problem}")


def _write_overview(workspace: Workspace, outcome: building.Outcome) -> None:
    plans = outcome.plans | outcome.left_out
    unread = [id_ for id_ in workspace.stock_ids() if id_ not in plans | outcome.failures]
    plans |= building.check(workspace, unread).plans
    entries = [_entry(workspace, id_, plans.get(id_)) for id_ in workspace.stock_ids()]
    if (workspace.templates / OVERVIEW_TEMPLATE).is_file():
        print(f"All stocks: {os.path.relpath(write_overview(workspace, entries))}")


def _entry(workspace: Workspace, stock_id: str, plan: Plan | None) -> dict[str, Any]:
    if plan is None:
        return unreadable_entry(stock_id)
    try:
        return stock_entry(workspace, plan.stock, outdated=is_outdated(workspace, stock_id))
    except (ValueError, KeyError):  # results that a failed build left unfinished
        return unreadable_entry(stock_id) | {"unreadable": False, "outdated": True}


def _report_failure(workspace: Workspace, stock_id: str, failure: str) -> None:
    print(failure, file=sys.stderr)
    if mark_outdated(workspace, stock_id, failure):
        kept = f"The last good documents are still in reports/{stock_id}/, and are out of date."
        print(kept, file=sys.stderr)
