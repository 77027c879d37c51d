"""What a DVC stage's command does."""

from shigen.errors import InputError, Problem, suggestion
from shigen.pipeline.execute import run_section
from shigen.pipeline.inputs import write_inputs
from shigen.pipeline.outdated import clear_outdated
from shigen.pipeline.plan import DOCUMENTS, INPUTS, make_plan
from shigen.pipeline.stages import recorded_stages, stock_stages
from shigen.workspace import Workspace


def run_step(workspace: Workspace, stock_id: str, step: str) -> None:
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
    elif step in plan.sections:
        run_section(workspace, stock_id, plan.sections[step])
    else:
        fix = suggestion(step, [INPUTS, *plan.sections, DOCUMENTS])
        raise InputError(Problem("", f"{stock_id} has no step `{step}`", fix, ""))
