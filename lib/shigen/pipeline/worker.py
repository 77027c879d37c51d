"""A process that builds one stock after another: `python -m shigen.pipeline.worker PID`.

It reads a request a line, and prints its progress and then its answer. See `worker_pool.py`.
"""

import gc
import json
import os
import signal
import sys
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from shigen.messages import msg, to_line, to_stored
from shigen.pipeline.failures import Blocked, Overtaken, describe_failure, until_undisturbed
from shigen.pipeline.kernel_source import kernel_source
from shigen.pipeline.processes import collect_garbage_rarely, end_with
from shigen.pipeline.progress import (
    ANSWER_PREFIX,
    RESTORED_PREFIX,
    RUNNING_PREFIX,
    WARNING_PREFIX,
    WITH_KERNEL,
)

if TYPE_CHECKING:
    from shigen.workspace import Workspace


def main() -> None:
    end_with(int(sys.argv[1]))
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the build, which then ends this
    collect_garbage_rarely()
    if WITH_KERNEL in sys.argv:
        kernel_source.prepare()
    # Slow imports wait until here, so that the kernels' run beside them.
    import_module("shigen.pipeline.dvc_runner")
    from shigen.workspace import Workspace

    workspace = Workspace(Path.cwd())
    for request in map(json.loads, sys.stdin):
        if "build" in request:
            _free_memory()
        answered = {key: to_stored(value) for key, value in answer(workspace, request).items()}
        _say(ANSWER_PREFIX, json.dumps(answered))
    kernel_source.close()
    os._exit(0)  # tidying up every imported module would take longer than a small stage


def answer(workspace: "Workspace", request: dict[str, list[str]]) -> dict[str, object]:
    from shigen.pipeline.dvc_runner import stale_stocks

    try:
        if "stale" in request:
            return {"stale": stale_stocks(workspace, request["stale"])}
        _build(workspace, *request["build"])
    except Blocked as blocked:
        return {"failure": describe_failure(blocked.error), "step": blocked.step}
    except Exception as error:
        return {"failure": describe_failure(error)}
    return {}


def _build(workspace: "Workspace", stock_id: str) -> None:
    if not workspace.results(stock_id).exists():  # then a notebook is sure to run
        kernel_source.prepare()
    from shigen.pipeline.outdated import mark_outdated

    # Left beforehand, as a build that is killed can leave nothing.
    mark_outdated(workspace, stock_id, msg("It is still running, or it was stopped."))
    until_undisturbed(partial(_settle, workspace, stock_id), partial(_say, WARNING_PREFIX))


def _settle(workspace: "Workspace", stock_id: str) -> None:
    """Run the stale stages, and raise Overtaken if that leaves any stale."""
    from shigen.pipeline import dvc_runner
    from shigen.pipeline.cases import crashed_steps
    from shigen.pipeline.inputs import expire_inputs, outrun_steps
    from shigen.pipeline.plan import make_plan
    from shigen.pipeline.step import run_step

    def run(step: str) -> None:
        _say(RUNNING_PREFIX, step)
        run_step(workspace, stock_id, step)

    forced = crashed_steps(workspace, stock_id)
    for _ in range(2):  # a stage that corrects its record leaves the first stage to run again
        dvc_runner.reproduce(workspace, stock_id, run, partial(_say, RESTORED_PREFIX), forced)
        forced = set()
        if outrun := outrun_steps(workspace, make_plan(workspace, stock_id)):
            expire_inputs(workspace, stock_id)
            raise Overtaken(msg("what {first} reads", first=outrun[0]))
        if not dvc_runner.stale_stocks(workspace, [stock_id]):
            return
    raise Overtaken(f"data/{stock_id}")


def _free_memory() -> None:
    """Drop what the last stock's documents left behind, which would otherwise add up."""
    if pdf := sys.modules.get("shigen.document.pdf"):
        pdf.empty_typst_cache()
        gc.collect()  # assembled documents and Word files are cycles, and collections are rare


def _say(prefix: str, text: str) -> None:
    # A kernel shares this stream, and may have left a line open.
    print(f"\n{prefix}{to_line(text)}", flush=True)


if __name__ == "__main__":
    main()
