"""`shigen init` and `shigen check`. Each returns its exit status."""

import sys
from argparse import Namespace
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

from shigen.document.text_checks import check_text
from shigen.errors import InputError
from shigen.messages import lines_of, msg, tell
from shigen.pipeline import build as building
from shigen.pipeline import starter
from shigen.pipeline.schema import write_schema
from shigen.pipeline.stages import write_pipeline
from shigen.registry import declared_by
from shigen.results.checks import Check
from shigen.results.input_checks import input_checks
from shigen.stock.cases import case_changes, case_stocks, cases_key, naming_case
from shigen.stock.stock import Stock
from shigen.stock.understood import understood
from shigen.workspace import Workspace


def init(options: Namespace) -> int:
    root = options.folder.absolute()
    workspace = Workspace.enclosing(root) if options.update else Workspace(root)
    copied = starter.update(workspace) if options.update else starter.create(root)
    starter.write_support_files(workspace)
    write_schema(workspace)
    write_pipeline(workspace, building.check(workspace, workspace.stock_ids()).plans)
    for name in copied.kept:
        tell(msg("kept, as you have edited it: {name}", name=name))
    if options.update:
        for verb, names in ((msg("refreshed"), copied.written), (msg("removed"), copied.removed)):
            for name in names:
                tell(verb + f": {name}")
        tell(msg("The other notebooks and templates are up to date."))
    else:
        tell(msg("Made a workspace in {folder}. Run `shigen build` in it.", folder=options.folder))
    return 0


def check(options: Namespace) -> int:
    workspace = Workspace.here()
    outcome = building.check(workspace, workspace.chosen(options.ids))
    for stock_id, plan in outcome.plans.items():
        try:
            warnings = check_text(workspace, plan.stock)
            cases = case_stocks(plan.stock)
            inspected = _inspected(plan.stock, cases)
        except InputError as error:
            outcome.failures[stock_id] = str(error)
            continue
        failed = _failed_input_checks(plan.stock, cases)
        verdict = msg("can be built, but its inputs fail these checks") if failed else msg("ok")
        tell(f"{stock_id}: " + verdict)
        for found in failed:
            kind = (msg("critical") if found.critical else msg("warning")) + f", {found.name}: "
            for line in lines_of(found.message):
                tell(kind + line, indent=2)
        for warning in warnings:
            tell(msg("warning: {warning}", warning=warning), indent=2)
        for line in [*understood(plan.stock), *inspected] if options.show else ():
            tell(line, indent=2)
    for failure in outcome.failures.values():
        tell(failure, file=sys.stderr)
    return int(bool(outcome.failures))


def _inspected(stock: Stock, cases: Mapping[str, Stock]) -> list[str]:
    """Read the sections' own tables, which reading the stock does not."""

    def lines(of: Stock, sections: Collection[str]) -> list[str]:
        readers = [own for own in declared_by(of.written) if own.inspect and own.name in sections]
        return [line for own in readers for line in own.load(own.inspect)(of)]

    try:
        found = lines(stock, stock.written)
        for name, case in cases.items():
            with naming_case(stock.written, name):
                lines(case, case_changes(stock.written)[name])
        return found
    except InputError as error:
        raise error.inside(Path("data", stock.id)) from None


def _failed_input_checks(stock: Stock, cases: Mapping[str, Stock]) -> list[Check]:
    """Return those of the stock, and then any others of its cases, under each case's name."""
    of_base = input_checks(stock)
    return of_base + [
        replace(found, name=f"{cases_key(stock.written)}.{name}, {found.name}")
        for name, case in cases.items()
        for found in input_checks(case)
        if found not in of_base
    ]
