"""What a DVC stage's command does."""

import sys
from argparse import Namespace

from shigen.errors import InputError, Problem, suggestion
from shigen.pipeline.execute import run_section
from shigen.pipeline.failures import SectionFailed
from shigen.pipeline.outdated import clear_outdated, mark_outdated
from shigen.section import turned_on
from shigen.stock.settings_file import read_written
from shigen.workspace import Workspace


def stage(options: Namespace) -> int:
    workspace = Workspace.here()
    workspace.stock_folder(options.id)
    try:
        run_step(workspace, options.id, options.step)
    except (InputError, SectionFailed) as error:
        mark_outdated(workspace, options.id, str(error))
        print(error, file=sys.stderr)
        return 1
    return 0


def run_step(workspace: Workspace, stock_id: str, step: str) -> None:
    try:
        written = read_written(workspace.stock_folder(stock_id))
    except InputError:
        written = {}  # the full validation words it
    if section := turned_on(workspace.sections(stock_id).values(), written).get(step):
        # The notebook validates the stock itself, which spares this process most imports.
        run_section(workspace, stock_id, section)
    else:
        _run_own_step(workspace, stock_id, step)


def _run_own_step(workspace: Workspace, stock_id: str, step: str) -> None:
    from shigen.pipeline.inputs import write_inputs
    from shigen.pipeline.plan import DOCUMENTS, INPUTS, make_plan
    from shigen.pipeline.stages import recorded_stages, stock_stages

    plan = make_plan(workspace, stock_id)
    if stock_stages(workspace, plan) != recorded_stages(workspace, stock_id):
        cause = f"the stages of {stock_id} no longer match its folder"
        raise InputError(Problem("", cause, "Run `shigen build`, which rewrites them", "dvc.yaml"))
    if step == INPUTS:
        write_inputs(workspace, plan)
    elif step == DOCUMENTS:
        from shigen.document.publish import publish

        publish(workspace, plan.stock, plan.sections)
        clear_outdated(workspace, stock_id)
    else:
        fix = suggestion(step, [INPUTS, *plan.sections, DOCUMENTS])
        raise InputError(Problem("", f"{stock_id} has no step `{step}`", fix, ""))
