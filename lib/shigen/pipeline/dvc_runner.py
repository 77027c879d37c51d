"""Has DVC judge and reproduce one stock's stages, at a cost that other stocks do not add to."""

import json
import logging
from collections.abc import Callable, Collection, Iterator
from contextlib import chdir, contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import dvc.stage.run
from dvc.dvcfile import ProjectFile
from dvc.exceptions import DvcException
from dvc.repo import Repo, lock_repo
from dvc.schema import COMPILED_LOCK_FILE_STAGE_SCHEMA
from dvc.stage.loader import StageLoader
from dvc.stage.serialize import to_lockfile

from shigen.atomic import patiently
from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.pipeline import stage_files
from shigen.pipeline.claims import release_dead_claims
from shigen.pipeline.failures import Blocked
from shigen.pipeline.places import path_problems
from shigen.pipeline.stage_files import pipeline_file, split_stage_name
from shigen.workspace import Workspace

_LOCK_HEAD = "schema: '2.0'\n"


@dataclass(frozen=True)
class Changes:
    """Paths, and whether each is `new`, `modified`, `deleted` or `not in cache`."""

    deps: dict[str, str] = field(default_factory=dict)
    outs: dict[str, str] = field(default_factory=dict)


def stage_changes(workspace: Workspace, stock_id: str) -> dict[str, Changes]:
    """Return what has changed for each of a stock's steps, in the words of `dvc status`."""
    with _opened(workspace) as repo:
        return {step: _changes(stage) for step, stage in _stages(repo, workspace, stock_id).items()}


def stale_stocks(workspace: Workspace, stock_ids: list[str]) -> list[str]:
    """Return those of the stocks that have a stage to run."""
    known: dict[tuple[str, Any], bool] = {}

    def has_changed(dep: Any) -> bool:  # many stages share the templates, and each result
        if (key := (dep.fs_path, dep.hash_info.value)) not in known:
            known[key] = bool(dep.status())
        return known[key]

    def is_stale(stage: Any) -> bool:
        try:
            return bool(
                stage.cmd_changed
                or any(map(has_changed, stage.deps))
                or any(out.status() for out in stage.outs)
            )
        except OSError:  # its own build will name the file, and no other stock is held up
            return True

    with _opened(workspace) as repo:
        return [i for i in stock_ids if any(map(is_stale, _stages(repo, workspace, i).values()))]


def _changes(stage: Any) -> Changes:
    # `stage.status()` would refuse while a build is running the stage.
    deps, outs = (
        {path.replace("\\", "/"): how for file in files for path, how in file.status().items()}
        for files in (stage.deps, stage.outs)
    )
    return Changes(deps, outs)


def reproduce(
    workspace: Workspace,
    stock_id: str,
    run: Callable[[str], None],
    restored: Callable[[str], None],
    forced: Collection[str] = (),
) -> None:
    """Do what `dvc repro` does for a stock, with `run(step)` in place of each stage's command."""
    ran = set()

    def command(stage: Any, **_: Any) -> None:
        ran.add(stage.name)
        run(split_stage_name(stage.name)[1])

    def attempt(step: str, stage: Any) -> bool:
        try:
            return bool(stage.reproduce(force=step in forced))
        except OSError as error:
            if stage.name in ran:  # which is too slow to try again
                raise Blocked(step, error) from None
            raise

    with _opened(workspace) as repo, _commands_run_by(command):
        for step, stage in _stages(repo, workspace, stock_id).items():
            try:
                has_changed = patiently(partial(attempt, step, stage))
            except OSError as error:
                raise Blocked(step, error) from None
            if has_changed:
                _record(stage, pipeline_file(workspace, stock_id).with_suffix(".lock"))
                if stage.name not in ran:
                    restored(step)


def drop_unused(workspace: Workspace) -> None:
    """Delete from the cache whatever no dvc.lock or .dvc file of the workspace names."""
    with _opened(workspace) as repo:
        if not Path(repo.cache.local.path).is_relative_to(repo.dvc_dir):
            cause = msg("DVC's cache is outside the workspace, where other projects may use it")
            raise InputError(Problem("", cause, msg("Use `dvc gc --workspace --projects …`"), ""))
        repo.gc(workspace=True, force=True)


@contextmanager
def _opened(workspace: Workspace) -> Iterator[Any]:
    if problems := list(path_problems(workspace.root)):
        raise InputError(*problems)
    logging.getLogger("dvc").setLevel(logging.ERROR)
    try:
        with chdir(workspace.root), Repo(".", _wait_for_lock=True) as repo, lock_repo(repo):
            release_dead_claims(Path(repo.tmp_dir) / "rwlock")
            yield repo
    except DvcException as error:
        cause = " ".join(f"{error} {error.__cause__ or ''}".split())
        raise InputError(
            Problem("", msg("DVC stopped: {cause}", cause=cause), msg("Then build again"), "")
        ) from None


@contextmanager
def _commands_run_by(command: Callable[..., None]) -> Iterator[None]:
    # A process for each command would import papermill and the library again, at 2 s a stage.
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
