"""Keeps a process of `kernel.py` ready, so that a stage need not wait for its imports."""

import atexit
import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil

from shigen.messages import LANGUAGE_VARIABLE
from shigen.pipeline import tracing
from shigen.pipeline.processes import FORKS, kill_all, kill_tree
from shigen.section import IN_CASE, IN_PIPELINE

_OF_ONE_RUN = (tracing.ORDERS, IN_CASE)
_ENVIRONMENT = {
    IN_PIPELINE: "1",
    LANGUAGE_VARIABLE: "en",  # what a notebook shows is kept with its results
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
    # Threaded linear algebra adds in an order that depends on the number of cores.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
}


class Kernel:
    """One kernel. Its source leaves the file `ended`, or else is the kernel itself."""

    def __init__(self, source: "subprocess.Popen[str]", ended: Path) -> None:
        self._source, self._ended = source, ended

    @property
    def is_running(self) -> bool:
        return self._source.poll() is None and not self._ended.exists()

    def kill(self) -> None:
        with suppress(psutil.Error):
            if self.is_running:
                source = psutil.Process(self._source.pid)
                forks = source.children(recursive=True)
                kill_all(forks if FORKS and forks else [source, *forks])


class _Source:
    def __init__(self) -> None:
        self._process: subprocess.Popen[str] | None = None
        self._environment: dict[str, str] = {}
        self.more_follow = False  # whether another notebook is likely to run after the next

    def prepare(self) -> "subprocess.Popen[str]":
        """Start the process now, unless one is ready that has today's environment."""
        environment = {k: v for k, v in os.environ.items() if k not in _OF_ONE_RUN} | _ENVIRONMENT
        if self._process and self._process.poll() is None and environment == self._environment:
            return self._process
        self.close()
        self._environment = environment
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "shigen.pipeline.kernel", str(os.getpid())],
            env=environment,
            stdin=subprocess.PIPE,
            encoding="ascii",
            # Ctrl-C is for the build, which then ends this.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        return self._process

    def start_kernel(self, folder: Path, connection: Path) -> Kernel:
        """Start a kernel in `folder`. Its own files go beside the `connection` file."""
        source, ended = self.prepare(), connection.with_name("ended")
        own = {"IPYTHONDIR": str(connection.parent), **{k: os.getenv(k, "") for k in _OF_ONE_RUN}}
        order = {
            "folder": folder,
            "connection": connection,
            "ended": ended,
            "environment": own,
            "more_follow": self.more_follow,
        }
        with suppress(OSError):  # one that has died is a kernel that is not running
            print(json.dumps(order, default=str), file=source.stdin, flush=True)
        if not FORKS:
            self._process = None
            self.prepare()
        return Kernel(source, ended)

    def close(self) -> None:
        if self._process:
            if self._process.poll() is None:
                kill_tree(self._process.pid)
            self._process.communicate()
            self._process = None


kernel_source = _Source()
atexit.register(kernel_source.close)
