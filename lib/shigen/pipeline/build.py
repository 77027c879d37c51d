"""Brings stocks' results and documents up to date."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path

from filelock import FileLock, Timeout

from shigen.atomic import remove_partial_files
from shigen.errors import InputError
from shigen.messages import msg, tell
from shigen.pipeline.cases import crashed_steps
from shigen.pipeline.failures import describe_failure, interrupts_kept
from shigen.pipeline.inputs import expire_inputs, others_results, outrun_steps, traced_files
from shigen.pipeline.outdated import leftovers
from shigen.pipeline.plan import Plan, make_plan
from shigen.pipeline.stages import write_pipeline
from shigen.pipeline.stamps import digest
from shigen.pipeline.starter import write_support_files
from shigen.pipeline.worker_pool import WorkerPool
from shigen.workspace import Workspace


@dataclass
class Outcome:
    plans: dict[str, Plan] = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, Plan] = field(default_factory=dict)
    ran: set[str] = field(default_factory=set)
    outdated: set[str] = field(default_factory=set)  # of those left out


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
            outcome.failures[stock_id] = msg(
                "{stock_id}: reading it failed.\n{error}",
                stock_id=stock_id,
                error=describe_failure(error),
            )
    return outcome


def build(
    workspace: Workspace,
    outcome: Outcome,
    workers: WorkerPool,
    jobs: int | None,
    meanwhile: Callable[[], None] = lambda: None,
) -> None:
    """Run what is stale in `outcome.plans`, `jobs` stocks at a time. A failure stops no other.

    If anything is stale, `meanwhile` is called once, as it runs.
    """
    for folder in (workspace.root / "reports", *map(workspace.reports, outcome.plans)):
        remove_partial_files(folder)
    remove_partial_files(workspace.root)
    write_support_files(workspace)
    write_pipeline(workspace, outcome.plans)
    if not outcome.plans | outcome.left_out:
        return
    threads = ThreadPoolExecutor(jobs or os.cpu_count())
    try:
        stale = _stale(workspace, outcome, workers, threads)
        outcome.outdated = stale - outcome.plans.keys()
        waiting = [id_ for id_ in outcome.plans if id_ in stale]
        waiting.sort(key=lambda id_: -len(outcome.plans[id_].runs))  # or a long one may end alone
        _until_settled(
            workspace, outcome, waiting, partial(_side_by_side, workers, threads, cache(meanwhile))
        )
    except BaseException:
        workers.close()  # or the threads would wait for them
        raise
    finally:
        threads.shutdown(cancel_futures=True)
    outcome.ran = workers.progress.changed


def is_settled(workspace: Workspace, outcome: Outcome, workers: WorkerPool) -> bool:
    """Tell whether the same build again would find what this one has left."""
    with ThreadPoolExecutor(1) as thread:
        return _stale(workspace, outcome, workers, thread) == outcome.outdated


def _stale(
    workspace: Workspace, outcome: Outcome, workers: WorkerPool, threads: ThreadPoolExecutor
) -> set[str]:
    """Return the stocks that have anything to run, with those left out that were once built."""
    built = {i: plan for i, plan in outcome.left_out.items() if workspace.results(i).exists()}
    plans = outcome.plans | built
    judged_by_dvc = threads.submit(workers.stale, list(plans))
    unseen = {id_ for id_, plan in plans.items() if _has_changed_unseen(workspace, plan)}
    return unseen | set(judged_by_dvc.result())


def _has_changed_unseen(workspace: Workspace, plan: Plan) -> bool:
    """Tell whether a stock has changed in a way that DVC cannot see."""
    # DVC can credit the first stage with a save made as it ends. The documents' stage notices that.
    unchecked = not plan.stock.settings.documents and outrun_steps(workspace, plan)
    left = leftovers(workspace, plan) or crashed_steps(workspace, plan.stock.id)
    return bool(unchecked or left or _differ(traced_files(workspace, plan.stock.id)))


def _until_settled(
    workspace: Workspace,
    outcome: Outcome,
    waiting: list[str],
    run: Callable[[list[str]], dict[str, str]],
) -> None:
    """Build stocks, and then those that read what this changed."""
    for _ in range((len(outcome.plans) + 1) ** 2):
        if not waiting:
            break
        now = [id_ for id_ in waiting if not others_results(workspace, id_)] or waiting[:1]
        for stock_id in now:
            outcome.failures.pop(stock_id, None)
            expire_inputs(workspace, stock_id)
        outcome.failures |= run(now)
        waiting = [id_ for id_ in waiting if id_ not in now]
        waiting += [i for i in outcome.plans if i not in waiting and _follows(workspace, i)]
    for stock_id in waiting:
        cause = msg("it and another stock read each other's results, which keep changing")
        outcome.failures[stock_id] = msg(
            "{stock_id}: {cause}. Let only one of them read the other.",
            stock_id=stock_id,
            cause=cause,
        )
    outcome.outdated |= {id_ for id_ in outcome.left_out if _follows(workspace, id_)}


def _follows(workspace: Workspace, stock_id: str) -> bool:
    """Tell whether another stock's results have changed since this one read them."""
    return _differ(others_results(workspace, stock_id))


def _differ(digests: dict[Path, str]) -> bool:
    return any(digest(path) != seen for path, seen in digests.items())


def _side_by_side(
    workers: WorkerPool,
    threads: ThreadPoolExecutor,
    meanwhile: Callable[[], None],
    stock_ids: list[str],
) -> dict[str, str]:
    runs = {id_: threads.submit(workers.reproduce, id_) for id_ in stock_ids}
    wait(runs.values(), timeout=2)  # until then, the workers' own imports keep the cores busy
    meanwhile()
    while wait(runs.values(), timeout=1).not_done:
        workers.progress.remind()
    return {id_: failure for id_, run in runs.items() if (failure := run.result())}


@contextmanager
def alone_in(workspace: Workspace) -> Iterator[None]:
    """Wait until no other build is using the workspace."""
    lock = FileLock(workspace.root / ".dvc" / "tmp" / "shigen-build.lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        tell(msg("Waiting for another build in this workspace to finish."))
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
