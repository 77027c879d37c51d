"""Brings stocks' results and documents up to date."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field

from filelock import FileLock, Timeout

from shigen.atomic import remove_partial_files
from shigen.errors import InputError
from shigen.pipeline.crew import Crew, hired
from shigen.pipeline.failures import describe_failure, interrupts_kept
from shigen.pipeline.plan import Plan, make_plan
from shigen.pipeline.progress import Progress
from shigen.pipeline.stages import write_pipeline
from shigen.pipeline.starter import write_support_files
from shigen.workspace import Workspace


@dataclass
class Outcome:
    plans: dict[str, Plan] = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, Plan] = field(default_factory=dict)
    ran: set[str] = field(default_factory=set)


def check(workspace: Workspace, stock_ids: Sequence[str]) -> Outcome:
    """Validate stocks without computing anything."""
    outcome = Outcome()
    for stock_id in stock_ids:
        try:
            with interrupts_kept():
                outcome.plans[stock_id] = make_plan(workspace, stock_id)
        except InputError as error:
            outcome.failures[stock_id] = str(error)
        except Exception as error:  # whatever it is, it must not stop the other stocks
            outcome.failures[stock_id] = (
                f"{stock_id}: reading it failed.\n{describe_failure(error)}"
            )
    return outcome


def build(workspace: Workspace, outcome: Outcome, jobs: int | None) -> None:
    """Run what is stale in `outcome.plans`, `jobs` stocks at a time. A failure stops no other."""
    for folder in (workspace.root / "reports", *map(workspace.reports, outcome.plans)):
        remove_partial_files(folder)
    remove_partial_files(workspace.root)
    write_support_files(workspace)
    write_pipeline(workspace, outcome.plans)
    if not outcome.plans:
        return
    progress = Progress()
    pool = ThreadPoolExecutor(jobs or os.cpu_count())
    try:
        with hired(workspace, progress) as crew:
            outcome.failures |= _side_by_side(crew, list(outcome.plans), pool, progress)
    finally:
        pool.shutdown(cancel_futures=True)
    outcome.ran = progress.changed


def _side_by_side(
    crew: Crew, stock_ids: list[str], pool: ThreadPoolExecutor, progress: Progress
) -> dict[str, str]:
    runs = {id_: pool.submit(crew.reproduce, id_) for id_ in crew.stale(stock_ids)}
    while wait(runs.values(), timeout=1).not_done:
        progress.remind()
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
