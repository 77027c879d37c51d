"""Brings stocks' results and documents up to date."""

import os
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field

from filelock import FileLock, Timeout

from shigen.errors import InputError
from shigen.pipeline.dvc_runner import reproduce, stale_stocks
from shigen.pipeline.plan import Plan, make_plan
from shigen.pipeline.progress import Progress
from shigen.pipeline.stages import stage_targets, write_pipeline
from shigen.pipeline.starter import write_support_files
from shigen.workspace import Workspace


@dataclass
class Outcome:
    plans: dict[str, Plan] = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)
    ran: set[str] = field(default_factory=set)


def check(workspace: Workspace, stock_ids: Sequence[str]) -> Outcome:
    """Validate stocks without computing anything."""
    outcome = Outcome()
    for stock_id in stock_ids:
        try:
            outcome.plans[stock_id] = make_plan(workspace, stock_id)
        except InputError as error:
            outcome.failures[stock_id] = str(error)
    return outcome


def build(workspace: Workspace, outcome: Outcome, jobs: int | None) -> None:
    """Run what is stale in `outcome.plans`, `jobs` stocks at a time. A failure stops no other."""
    jobs = jobs or os.cpu_count() or 1
    write_support_files(workspace)
    write_pipeline(workspace, outcome.plans)
    stages = {id_: stage_targets(workspace, plan) for id_, plan in outcome.plans.items()}
    if len(stages) > jobs:  # then asking once is quicker than starting DVC for each
        stale = stale_stocks(workspace, [name for names in stages.values() for name in names])
        stages = {id_: names for id_, names in stages.items() if id_ in stale}
    progress = Progress()
    outcome.failures |= _side_by_side(workspace, stages, jobs, progress)
    outcome.ran = progress.changed


def _side_by_side(
    workspace: Workspace, stages: Mapping[str, Sequence[str]], jobs: int, progress: Progress
) -> dict[str, str]:
    pool = ThreadPoolExecutor(jobs)
    runs = {id_: pool.submit(reproduce, workspace, id_, stages[id_], progress) for id_ in stages}
    try:
        while wait(runs.values(), timeout=1).not_done:
            progress.remind()
    finally:
        pool.shutdown(cancel_futures=True)
    return {id_: failure for id_, run in runs.items() if (failure := run.result())}


@contextmanager
def alone_in(workspace: Workspace) -> Iterator[None]:
    """Wait until no other build is using the workspace."""
    lock = FileLock(workspace.root / ".dvc" / "tmp" / "shigen-build.lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        print("Waiting for another build in this workspace to finish.", flush=True)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
