"""Has DVC judge and reproduce one stock's stages, at a cost that other stocks do not add to."""

import json
import logging
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager, suppress
from pathlib import Path
from typing import Any

import dvc.stage.run
import psutil
from dvc.dvcfile import ProjectFile
from dvc.exceptions import DvcException
from dvc.repo import Repo, lock_repo
from dvc.schema import COMPILED_LOCK_FILE_STAGE_SCHEMA
from dvc.stage.loader import StageLoader
from dvc.stage.serialize import to_lockfile

from shigen.errors import InputError, Problem
from shigen.pipeline import stage_files
from shigen.pipeline.stage_files import pipeline_file, split_stage_name
from shigen.workspace import Workspace

_LOCK_HEAD = "schema: '2.0'\n"


class Overtaken(Exception):
    """A file was saved while a stage was reading it, so that the stage's result is of no use."""


def stage_changes(workspace: Workspace, stock_id: str) -> dict[str, list[Any]]:
    """Return what `dvc status` says of each of a stock's steps that is out of date."""
    with _opened(workspace) as repo:
        stages = _stages(repo, workspace, stock_id)
        return {step: why for step, stage in stages.items() for why in stage.status().values()}


def stale_stocks(workspace: Workspace, stock_ids: list[str]) -> list[str]:
    """Return those of the stocks that have a stage to run."""
    with _opened(workspace) as repo:
        return [
            stock_id
            for stock_id in stock_ids
            if any(stage.status() for stage in _stages(repo, workspace, stock_id).values())
        ]


def reproduce(
    workspace: Workspace, stock_id: str, run: Callable[[str], None], restored: Callable[[str], None]
) -> None:
    """Do what `dvc repro` does for a stock, with `run(step)` in place of each stage's command."""
    ran = set()

    def command(stage: Any, **_: Any) -> None:
        ran.add(stage.name)
        run(split_stage_name(stage.name)[1])
        # DVC would hash these again, and credit the result to their new content.
        if changed := [dep.def_path for dep in stage.deps if dep.status()]:
            raise Overtaken(changed[0])

    with _opened(workspace) as repo, _commands_run_by(command):
        _release_dead_claims(Path(repo.tmp_dir) / "rwlock")
        for step, stage in _stages(repo, workspace, stock_id).items():
            if stage.reproduce():
                _record(stage, pipeline_file(workspace, stock_id).with_suffix(".lock"))
                if stage.name not in ran:
                    restored(step)


@contextmanager
def _opened(workspace: Workspace) -> Iterator[Any]:
    logging.getLogger("dvc").setLevel(logging.ERROR)
    try:
        with chdir(workspace.root), Repo(".", _wait_for_lock=True) as repo, lock_repo(repo):
            yield repo
    except DvcException as error:
        cause = " ".join(f"{error} {error.__cause__ or ''}".split())
        raise InputError(Problem("", f"DVC stopped: {cause}", "Then build again", "")) from None


@contextmanager
def _commands_run_by(command: Callable[..., None]) -> Iterator[None]:
    # A process for each command would import papermill and nbconvert again, at 2 s a stage.
    original, dvc.stage.run.cmd_run = dvc.stage.run.cmd_run, command
    try:
        yield
    finally:
        dvc.stage.run.cmd_run = original


def _stages(repo: Any, workspace: Workspace, stock_id: str) -> dict[str, Any]:
    """Return DVC's stages by step, in the file's order, which is one that they can run in."""
    path = pipeline_file(workspace, stock_id)
    file = ProjectFile(repo, str(path))
    locked = stage_files.read_stages(path.with_suffix(".lock"), stock_id)
    return {
        split_stage_name(name)[1]: StageLoader.load_stage(
            file, name, stage, _if_sound(locked.get(name))
        )
        for name, stage in stage_files.read_stages(path, stock_id).items()
    }


def _if_sound(record: Any) -> Any:
    """A damaged record counts as none: the stage is restored from the cache, or runs again."""
    with suppress(Exception):
        return COMPILED_LOCK_FILE_STAGE_SCHEMA(record)
    return None


def _record(stage: Any, lock_file: Path) -> None:
    # DVC rewrites the file in place, where a kill or a full disk would lose every stock's record.
    record = json.loads(json.dumps(to_lockfile(stage)))  # as plain dicts
    entries = stage_files.read_entries(lock_file) | stage_files.as_entries(record)
    stage_files.write_entries(lock_file, _LOCK_HEAD, dict(sorted(entries.items())))


def _release_dead_claims(claims_file: Path) -> None:
    """Drop what killed builds claimed. DVC takes any process with the same number for them."""
    if not claims_file.exists():
        return
    written = claims_file.stat().st_mtime
    try:
        claims = json.loads(claims_file.read_bytes())
        writers, readers = claims.get("write", {}), claims.get("read", {})
        live = {
            "write": {path: one for path, one in writers.items() if _lives(one["pid"], written)},
            "read": {
                path: alive
                for path, several in readers.items()
                if (alive := [one for one in several if _lives(one["pid"], written)])
            },
        }
    except ValueError:  # cut short
        live = {}
    claims_file.write_text(json.dumps(live), "utf-8")


def _lives(pid: int, since: float) -> bool:
    try:
        process = psutil.Process(pid)
        return process.status() != psutil.STATUS_ZOMBIE and process.create_time() <= since + 1
    except psutil.Error:
        return False
