"""`shigen build`, once `launch.py` has found that there may be something to do."""

from argparse import Namespace
from contextlib import suppress
from functools import partial
from importlib import import_module

from shigen.document.outputs import SLIDES
from shigen.document.overview import OVERVIEW
from shigen.document.quarto import find_quarto, render_with_quarto
from shigen.errors import InputError
from shigen.messages import msg, tell
from shigen.pipeline import build as building
from shigen.pipeline.inputs import traced_files
from shigen.pipeline.schema import write_schema
from shigen.pipeline.settled import Settled, Words
from shigen.pipeline.summary import summarise
from shigen.pipeline.worker_pool import WorkerPool
from shigen.stock.json_schema import SCHEMA_FILE
from shigen.workspace import Workspace


def build_with(options: Namespace, workers: WorkerPool, settled: Settled) -> int:
    workspace, words = Workspace.here(), Words()
    stock_ids = workspace.chosen(options.ids)
    quarto = find_quarto() if options.engine == "quarto" else None
    with building.alone_in(workspace):
        outcome = building.check(workspace, stock_ids)
        if options.ids:
            others = [id_ for id_ in workspace.stock_ids() if id_ not in stock_ids]
            outcome.left_out = building.check(workspace, others).plans
        else:
            _leave_out_those_on_request(outcome, words)
        building.build(
            workspace, outcome, workers, options.jobs, partial(_get_ready, workspace, settled)
        )
        if quarto:
            _render_with(quarto, workspace, outcome)
        summarise(workspace, outcome, words)
        if not outcome.failures and not quarto:
            _remember(workspace, outcome, workers, settled, words)
    return int(bool(outcome.failures))


def _get_ready(workspace: Workspace, settled: Settled) -> None:
    """Do what need not wait for the results, while the workers run."""
    if settled.has_new_code or not (workspace.root / SCHEMA_FILE).exists():
        with suppress(InputError, OSError):  # a build must not fail for an editor's sake
            write_schema(workspace)
    if not (workspace.root / OVERVIEW).exists():
        import_module("shigen.plots.kobe")


def _leave_out_those_on_request(outcome: building.Outcome, words: Words) -> None:
    for stock_id, plan in list(outcome.plans.items()):
        if plan.stock.settings.on_request:
            said = msg(
                "{stock_id}: left out, as it is built on request: shigen build {stock_id}",
                stock_id=stock_id,
            )
            tell(said)
            words.left_out[stock_id] = [said]
            outcome.left_out[stock_id] = outcome.plans.pop(stock_id)


def _render_with(quarto: str, workspace: Workspace, outcome: building.Outcome) -> None:
    for stock_id in outcome.plans.keys() - outcome.failures:
        try:
            for document in outcome.plans[stock_id].stock.settings.documents:
                if document != SLIDES:  # Quarto replaces only the PDF and the HTML
                    render_with_quarto(quarto, workspace.reports(stock_id) / f"{document}.qmd")
        except InputError as error:
            outcome.failures[stock_id] = str(error)


def _remember(
    workspace: Workspace,
    outcome: building.Outcome,
    workers: WorkerPool,
    settled: Settled,
    words: Words,
) -> None:
    plans = outcome.plans | outcome.left_out
    traced = sorted({str(path) for id_ in plans for path in traced_files(workspace, id_)})
    # Stamped before DVC's last look, so that no save can fall between the two.
    built = settled.stamp_built(traced)
    if plans and building.is_settled(workspace, outcome, workers):
        on_request = [id_ for id_, plan in plans.items() if plan.stock.settings.on_request]
        # With no stock named, those on request are left out, and that is said first.
        order = sorted(workspace.stock_ids(), key=lambda id_: id_ not in on_request)
        settled.save(built, traced, {id_: id_ in on_request for id_ in order}, words)
