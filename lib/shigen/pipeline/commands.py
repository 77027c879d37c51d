"""What each command does and prints. Each returns its exit status."""

import os
import sys
from argparse import Namespace
from typing import Any

from shigen.document.outputs import document_files
from shigen.document.overview import (
    OVERVIEW_TEMPLATE,
    stock_entry,
    unreadable_entry,
    write_overview,
)
from shigen.document.quarto import find_quarto, render_with_quarto
from shigen.document.typed_numbers import typed_number_warnings
from shigen.errors import InputError
from shigen.pipeline import build as building
from shigen.pipeline import starter
from shigen.pipeline.outdated import clear_outdated, is_outdated, mark_outdated
from shigen.pipeline.plan import Plan
from shigen.pipeline.stages import write_pipeline
from shigen.results.store import read_checks
from shigen.workspace import Workspace


def init(options: Namespace) -> int:
    root = options.folder.absolute()
    workspace = Workspace.enclosing(root) if options.update else Workspace(root)
    copied = starter.update(workspace) if options.update else starter.create(root)
    starter.write_support_files(workspace)
    write_pipeline(workspace, building.check(workspace, workspace.stock_ids()).plans)
    for name in copied.kept:
        print(f"kept, as you have edited it: {name}")
    if options.update:
        for verb, names in (("refreshed", copied.written), ("removed", copied.removed)):
            print("".join(f"{verb}: {name}\n" for name in names), end="")
        print("The other notebooks and templates are up to date.")
    else:
        print(f"Made a workspace in {options.folder}. Run `shigen build` in it.")
    return 0


def check(options: Namespace) -> int:
    workspace = Workspace.here()
    outcome = building.check(workspace, _chosen(workspace, options.ids))
    for stock_id in outcome.plans:
        print(f"{stock_id}: ok")
    for failure in outcome.failures.values():
        print(failure, file=sys.stderr)
    return int(bool(outcome.failures))


def build(options: Namespace) -> int:
    workspace = Workspace.here()
    stock_ids = _chosen(workspace, options.ids)
    quarto = find_quarto() if options.engine == "quarto" else None
    with building.alone_in(workspace):
        outcome = building.check(workspace, stock_ids)
        checked = dict(outcome.plans)
        for stock_id, plan in checked.items():
            if plan.stock.settings.on_request and not options.ids:
                print(f"{stock_id}: left out, as it is built on request: shigen build {stock_id}")
                del outcome.plans[stock_id]
        building.build(workspace, outcome, options.jobs)
        for stock_id, plan in outcome.plans.items():
            if stock_id in outcome.failures:
                continue
            try:
                for document in plan.stock.settings.documents if quarto else ():
                    render_with_quarto(str(quarto), workspace.reports(stock_id) / f"{document}.qmd")
            except InputError as error:
                outcome.failures[stock_id] = str(error)
            else:
                _report_success(workspace, plan, ran=stock_id in outcome.ran)
        for stock_id, failure in outcome.failures.items():
            _report_failure(workspace, stock_id, failure)
        if outcome.failures and len(stock_ids) > 1:
            print(f"Not built: {', '.join(sorted(outcome.failures))}.", file=sys.stderr)
        _write_overview(workspace, checked, stock_ids)
    return int(bool(outcome.failures))


def _chosen(workspace: Workspace, ids: list[str]) -> list[str]:
    for stock_id in ids:
        workspace.stock_folder(stock_id)
    return list(dict.fromkeys(ids)) or workspace.stock_ids()


def _report_success(workspace: Workspace, plan: Plan, *, ran: bool) -> None:
    stock = plan.stock
    clear_outdated(workspace, stock.id)
    print(f"{stock.id}: {'built' if ran else 'up to date'}")
    for section in plan.sections:
        for failed in read_checks(workspace.results(stock.id) / section):
            if not failed.passed:
                weight = "critical check" if failed.critical else "check"
                print(f"  {weight} failed, {section}/{failed.name}: {failed.message}")
    for warning in typed_number_warnings(stock, workspace.results(stock.id)):
        print(f"  warning: {warning}")
    files = [name for document in stock.settings.documents for name in document_files(document)]
    for name in [name for name in files if not name.endswith(".qmd")] or ["results"]:
        print(f"  {os.path.relpath(workspace.reports(stock.id) / name)}")


def _write_overview(workspace: Workspace, plans: dict[str, Plan], checked: list[str]) -> None:
    others = [id_ for id_ in workspace.stock_ids() if id_ not in checked]
    plans = plans | building.check(workspace, others).plans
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
