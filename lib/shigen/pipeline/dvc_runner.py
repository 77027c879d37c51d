"""Asks DVC what is stale, and has it reproduce one stock's stages."""

import os
import re
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from contextlib import chdir
from typing import Any

from shigen.errors import InputError, Problem
from shigen.pipeline.progress import PROGRESS_PREFIX, WARNING_PREFIX, Progress
from shigen.pipeline.stages import split_stage_name
from shigen.workspace import Workspace

_DAMAGED_LOCK = "If dvc.lock is damaged, delete it: the next build makes it again"
_RUNNING = re.compile(r"Running stage '(.+)':")
_RESTORED = re.compile(r"Stage '(.+)' is cached")
_DVC_CHATTER = re.compile(
    r"> shigen |Stage '|Updating lock|Generating lock|Use `dvc push`|Data and pipelines|To track"
    r"|To enable|\s+(git|dvc) |WARNING: '.*' is empty|ERROR: failed to reproduce .* failed to run"
)


def stale_stocks(workspace: Workspace, stages: Sequence[str]) -> set[str]:
    """Return the stocks that have any of `stages` to run."""
    return {split_stage_name(name)[0] for name in stage_changes(workspace, stages)}


def stage_changes(workspace: Workspace, stages: Sequence[str]) -> dict[str, list[Any]]:
    """Return what `dvc status` says of those of `stages` that are out of date."""
    from dvc.exceptions import DvcException
    from dvc.repo import Repo

    if not stages:
        return {}
    try:
        with chdir(workspace.root), Repo(".", _wait_for_lock=True) as repo:
            return dict(repo.status(targets=list(stages)))
    except DvcException as error:
        cause = f"DVC cannot read the pipeline ({error})"
        raise InputError(Problem("", cause, _DAMAGED_LOCK, "")) from None


def reproduce(
    workspace: Workspace, stock_id: str, stages: Sequence[str], progress: Progress
) -> str | None:
    """Run a stock's stale stages. Return why they failed, or None."""
    # `dvc repro` is serial, so each stock has a process of its own.
    command = [sys.executable, "-m", "dvc", "--wait-for-lock", "repro", *stages]
    step = "pipeline"
    said: list[str] = []
    with subprocess.Popen(
        command,
        cwd=workspace.root,
        env=_environment(),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        for line in map(str.rstrip, process.stdout or ()):
            if running := _RUNNING.match(line):
                step, said = split_stage_name(running[1])[1], []
                progress.start(stock_id, step)
            elif restored := _RESTORED.match(line):
                progress.restore(stock_id, split_stage_name(restored[1])[1])
            elif line.startswith(PROGRESS_PREFIX):
                progress.reach(stock_id, line.removeprefix(PROGRESS_PREFIX))
            elif line.startswith(WARNING_PREFIX):
                progress.note(stock_id, line)
            elif line and not _DVC_CHATTER.match(line):
                said.append(line)
    progress.finish(stock_id)
    if process.returncode and step == "pipeline":
        said.append(f"{_DAMAGED_LOCK}.")
    return "\n".join([f"{stock_id}: {step} failed.", *said]) if process.returncode else None


def _environment() -> dict[str, str]:
    # Stages call `shigen`, which must be this one even if its environment is not activated.
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)])
    environment = os.environ | {"PATH": path, "PYTHONUTF8": "1", "PYTHONUNBUFFERED": "1"}
    environment.pop("SHELL", None)  # a login shell's start-up files could reorder PATH
    return environment
