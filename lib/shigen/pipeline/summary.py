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
from shigen.document.text_checks import built_warnings
from shigen.document.typed_numbers import typed_number_warnings
from shigen.errors import Problem
from shigen.messages import msg, tell
from shigen.pipeline import build as building
from shigen.pipeline.cleaning import cache_advice
from shigen.pipeline.failures import missing_runtime
from shigen.pipeline.outdated import clear_outdated, mark_changed, mark_orphans, mark_outdated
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
        tell(
            msg("Not built: {failures}.", failures=", ".join(sorted(outcome.failures))),
            file=sys.stderr,
        )
    _mark_the_others(workspace, outcome)
    _write_overview(workspace, outcome)
    if outcome.ran and (advice := cache_advice(workspace)):
        tell(advice)


def _mark_the_others(workspace: Workspace, outcome: building.Outcome) -> None:
    """Say, beside their documents, which stocks that were not built are out of date."""
    for stock_id in set(workspace.stock_ids()) - outcome.plans.keys() - outcome.failures.keys():
        if stock_id in outcome.outdated or stock_id not in outcome.left_out:
            mark_changed(workspace, stock_id)
        else:
            clear_outdated(workspace, stock_id)
    for name in mark_orphans(workspace):
        tell(msg("reports/{name} is marked as out of date, as there is no data/{name}.", name=name))


def _report_success(workspace: Workspace, plan: Plan, *, ran: bool) -> None:
    stock = plan.stock
    clear_outdated(workspace, stock.id)
    tell(f"{stock.id}: " + (msg("built") if ran else msg("up to date")))
    _report_checks(read_verdicts(stock, workspace.results(stock.id), plan.sections))
    typed = typed_number_warnings(stock, workspace.results(stock.id))
    for warning in [*typed, *built_warnings(workspace, stock)]:
        tell(msg("warning: {warning}", warning=warning), indent=2)
    files = [name for document in stock.settings.documents for name in document_files(document)]
    for name in [name for name in files if not name.endswith(".qmd")] or ["results"]:
        tell(f"  {os.path.relpath(workspace.reports(stock.id) / name)}")


def _report_checks(verdicts: Verdicts) -> None:
    for name, failed in verdicts.failed.items():
        weight = msg("critical check") if failed.critical else msg("check")
        message = failed.message.replace("\n", "\n    ")
        tell(
            msg(
                "  {weight} failed, {name}: {message}{answered}",
                weight=weight,
                name=name,
                message=message,
                answered=msg(" (answered)") * bool(verdicts.answer(name)),
            )
        )
    if verdicts.critical:
        tell(msg("  {unsound_advice} The documents mark it 要検証.", unsound_advice=UNSOUND_ADVICE))
    for problem in verdicts.idle_answers():
        tell(msg("warning: {warning}", warning=problem), indent=2)


def _write_overview(workspace: Workspace, outcome: building.Outcome) -> None:
    plans = outcome.plans | outcome.left_out
    outdated = outcome.outdated | outcome.failures.keys()
    entries = [_entry(workspace, i, plans.get(i), i in outdated) for i in workspace.stock_ids()]
    if (workspace.templates / OVERVIEW_TEMPLATE).is_file():
        tell(msg("All stocks: {page}", page=os.path.relpath(write_overview(workspace, entries))))


def _entry(
    workspace: Workspace, stock_id: str, plan: Plan | None, outdated: bool
) -> dict[str, Any]:
    if plan is None:
        return unreadable_entry(stock_id)
    try:
        return stock_entry(workspace, plan.stock, outdated=outdated)
    except (ValueError, KeyError):  # results that a failed build left unfinished
        return unreadable_entry(stock_id) | {"unreadable": False, "outdated": True}


def _report_failure(workspace: Workspace, stock_id: str, failure: str) -> None:
    tell(failure, file=sys.stderr)
    if remedy := missing_runtime(failure):
        tell(Problem("", msg("Windows could not load a library"), remedy, ""), file=sys.stderr)
    if mark_outdated(workspace, stock_id, failure):
        kept = msg(
            "The last good documents are still in reports/{stock_id}/, and are out of date.",
            stock_id=stock_id,
        )
        tell(kept, file=sys.stderr)
