"""A process that builds one stock after another: `python -m shigen.pipeline.worker PID`.

It reads a request a line, and prints its progress and then its answer. See `crew.py`.
"""

import json
import os
import signal
import sys
from functools import partial
from pathlib import Path

from shigen.pipeline import dvc_runner
from shigen.pipeline.failures import SectionFailed, describe_failure
from shigen.pipeline.outdated import mark_outdated
from shigen.pipeline.processes import collect_garbage_rarely, end_with
from shigen.pipeline.progress import ANSWER_PREFIX, RESTORED_PREFIX, RUNNING_PREFIX, WARNING_PREFIX
from shigen.workspace import Workspace

_ATTEMPTS = 3


def main() -> None:
    end_with(int(sys.argv[1]))
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the build, which then ends this
    collect_garbage_rarely()
    workspace = Workspace(Path.cwd())
    for line in sys.stdin:
        _say(ANSWER_PREFIX, json.dumps(answer(workspace, json.loads(line))))
    os._exit(0)  # tidying up every imported module would take longer than a small stage


def answer(workspace: Workspace, request: dict[str, list[str]]) -> dict[str, object]:
    try:
        if "stale" in request:
            return {"stale": dvc_runner.stale_stocks(workspace, request["stale"])}
        _build(workspace, *request["build"])
    except Exception as error:
        return {"failure": describe_failure(error)}
    return {}


def _build(workspace: Workspace, stock_id: str) -> None:
    # Left beforehand, as a build that is killed can leave nothing.
    mark_outdated(workspace, stock_id, "It is still running, or it was stopped.")
    run, restored = partial(_run, workspace, stock_id), partial(_say, RESTORED_PREFIX)
    for _ in range(_ATTEMPTS):
        try:
            return dvc_runner.reproduce(workspace, stock_id, run, restored)
        except dvc_runner.Overtaken as changed:
            _say(WARNING_PREFIX, f"{changed} changed during the build")
    raise SectionFailed("Its files keep changing. Build again once they are saved.")


def _run(workspace: Workspace, stock_id: str, step: str) -> None:
    # These bring in pandas, which a worker that only looks for stale stocks can do without.
    from shigen.pipeline.inputs import record_holds
    from shigen.pipeline.plan import DOCUMENTS, INPUTS, make_plan
    from shigen.pipeline.step import run_step

    _say(RUNNING_PREFIX, step)
    run_step(workspace, stock_id, step)
    if step in (INPUTS, DOCUMENTS):
        return
    # A notebook reads the stock folder itself, while DVC watches only the record of it.
    if not record_holds(workspace, make_plan(workspace, stock_id), step):
        raise dvc_runner.Overtaken(f"data/{stock_id}")


def _say(prefix: str, text: str) -> None:
    # A kernel shares this stream, and may have left a line open.
    print(f"\n{prefix}{text}", flush=True)


if __name__ == "__main__":
    main()
