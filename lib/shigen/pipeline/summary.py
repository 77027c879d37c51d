"""What a build says at its end, and the page that lists every stock."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path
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
from shigen.pipeline.settled import Words
from shigen.results.caveats import UNSOUND_ADVICE, Verdicts, read_verdicts
from shigen.workspace import Workspace

_UP_TO_DATE = msg("up to date")


def summarise(workspace: Workspace, outcome: building.Outcome, words: Words) -> None:
    """Say how the build went, and add to `words` what the same build would say next time."""
    for stock_id, plan in outcome.plans.items():
        if stock_id not in outcome.failures:
            clear_outdated(workspace, stock_id)
            lines, unchanged = list(_of_success(workspace, plan)), f"{stock_id}: " + _UP_TO_DATE
            words.of_stock[stock_id] = [unchanged, *lines]
            tell(f"{stock_id}: " + msg("built") if stock_id in outcome.ran else unchanged)
            for line in lines:
                tell(line)
    for stock_id, failure in outcome.failures.items():
        _report_failure(workspace, stock_id, failure)
    if outcome.failures and len(outcome.plans | outcome.failures) > 1:
        tell(
            msg("Not built: {failures}.", failures=", ".join(sorted(outcome.failures))),
            file=sys.stderr,
        )
    _mark_the_others(workspace, outcome)
    if page := _write_overview(workspace, outcome):
        words.closing.append(msg("All stocks: {page}", page=os.path.relpath(page)))
        tell(*words.closing)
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


def _of_success(workspace: Workspace, plan: Plan) -> Iterator[str]:
    stock = plan.stock
    verdicts = read_verdicts(stock, workspace.results(stock.id), plan.sections)
    yield from _of_checks(verdicts)
    typed = typed_number_warnings(stock, workspace.results(stock.id))
    for warning in [*map(str, verdicts.idle_answers()), *typed, *built_warnings(workspace, stock)]:
        yield "  " + msg("warning: {warning}", warning=warning.replace("\n", "\n  "))
    files = [name for document in stock.settings.documents for name in document_files(document)]
    for name in [name for name in files if not name.endswith(".qmd")] or ["results"]:
        yield f"  {os.path.relpath(workspace.reports(stock.id) / name)}"


def _of_checks(verdicts: Verdicts) -> Iterator[str]:
    for name, failed in verdicts.failed.items():
        yield msg(
            "  {weight} failed, {name}: {message}{answered}",
            weight=msg("critical check") if failed.critical else msg("check"),
            name=name,
            message=failed.message.replace("\n", "\n    "),
            answered=msg(" (answered)") * bool(verdicts.answer(name)),
        )
    if verdicts.critical:
        yield msg("  {unsound_advice} The documents mark it 要検証.", unsound_advice=UNSOUND_ADVICE)


def _write_overview(workspace: Workspace, outcome: building.Outcome) -> Path | None:
    plans = outcome.plans | outcome.left_out
    outdated = outcome.outdated | outcome.failures.keys()
    entries = [_entry(workspace, i, plans.get(i), i in outdated) for i in workspace.stock_ids()]
    has_template = (workspace.templates / OVERVIEW_TEMPLATE).is_file()
    return write_overview(workspace, entries) if has_template else None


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
