"""Jobs that are shared out to forks end as if one process had done them in turn."""

import os
import signal
import sys
import warnings
from functools import partial

import psutil
import pytest

from shigen.results import forks

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


@pytest.fixture(autouse=True)
def one_fork(monkeypatch):
    monkeypatch.setattr(forks, "allowed", True)
    monkeypatch.setattr(forks, "cores", lambda _: 2)


def done_once_the_fork_has_ended(jobs):
    before = set(psutil.Process().children())
    with forks.begun(jobs) as finish:
        (fork,) = set(psutil.Process().children()) - before
        os.waitid(os.P_PID, fork.pid, os.WEXITED | os.WNOWAIT)
        return finish()


def test_answers_come_in_order_from_the_fork_and_beyond_its_queue():
    made = done_once_the_fork_has_ended([lambda n=n: (n, os.getpid()) for n in range(300)])
    assert [n for n, _ in made] == list(range(300))
    assert made[0][1] != os.getpid() == made[-1][1]


def test_the_first_error_and_any_warning_are_the_callers_own():
    with pytest.raises(ValueError, match="first"):
        done_once_the_fork_has_ended([dict, partial(int, "first"), partial(int, "second")])
    with pytest.warns(UserWarning, match="look") as warned:
        done_once_the_fork_has_ended([dict, partial(warnings.warn, "look")])
    assert len(warned) == 1


def test_the_jobs_of_a_killed_fork_are_done_again():
    here = os.getpid()

    def job():
        return "done" if os.getpid() == here else os.kill(os.getpid(), signal.SIGKILL)

    assert done_once_the_fork_has_ended([job, job]) == ["done", "done"]
