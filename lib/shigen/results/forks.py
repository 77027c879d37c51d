"""Shares jobs out to forks of a stage's kernel, as threads could not draw figures side by side."""

import os
import pickle
import signal
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from tempfile import TemporaryFile
from typing import IO, TypeVar

from shigen.numerics.threads import cores

Made = TypeVar("Made")
allowed = False  # set by a kernel that is itself a fork
_MOST_PROCESSES = 4
_MOST_JOBS = 256  # a job's number is one byte


@contextmanager
def begun(jobs: Sequence[Callable[[], Made]]) -> Iterator[Callable[[], list[Made]]]:
    """Start on the jobs, and give a function that finishes them and returns what each made.

    A job that fails or warns is done again by this process, in its turn. So what is raised and
    shown does not depend on who took which job.
    """
    helpers = cores(min(_MOST_PROCESSES, len(jobs))) - 1
    if not allowed or helpers < 1:
        yield lambda: [job() for job in jobs]
        return
    waiting, queue = os.pipe()
    os.write(queue, bytes(reversed(range(min(len(jobs), _MOST_JOBS)))))
    os.close(queue)
    with ExitStack() as stack:
        stack.callback(os.close, waiting)
        forks = [stack.enter_context(_fork(jobs, waiting)) for _ in range(helpers)]

        def finish() -> list[Made]:
            made = _take_turns(jobs, waiting)
            for made_by_fork in forks:
                made |= made_by_fork()
            return [made[n] if n in made else job() for n, job in enumerate(jobs)]

        yield finish


def _take_turns(jobs: Sequence[Callable[[], Made]], waiting: int) -> dict[int, Made]:
    made = {}
    while number := os.read(waiting, 1):
        with suppress(Exception), warnings.catch_warnings(record=True) as warned:
            outcome = jobs[number[0]]()
            if not warned:
                made[number[0]] = outcome
    return made


@contextmanager
def _fork(
    jobs: Sequence[Callable[[], Made]], waiting: int
) -> Iterator[Callable[[], dict[int, Made]]]:
    def made() -> dict[int, Made]:
        os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
        return _delivered(file)

    with TemporaryFile() as file:
        try:
            with warnings.catch_warnings(action="ignore"):  # it needs none of Jupyter's threads
                pid = os.fork()
        except OSError:  # no memory for it
            yield dict
            return
        if not pid:
            try:
                pickle.dump(_take_turns(jobs, waiting), file)
                file.flush()
            finally:
                os._exit(0)
        try:
            yield made
        finally:
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)


def _delivered(file: IO[bytes]) -> dict[int, Made]:
    file.seek(0)
    with suppress(EOFError, pickle.UnpicklingError):  # it was killed, or the disk is full
        return dict(pickle.load(file))
    return {}
