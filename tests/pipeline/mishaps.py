"""Starts a build, stops it as accidents do, and finds what it left running."""

import os
import signal
import subprocess
import sys
import time
import uuid
from contextlib import suppress

import psutil

_MARK = "SHIGEN_TRIAL"  # in the environment of one build's processes, and of no others


class RunningBuild:
    def __init__(self, root, *arguments, environment=os.environ):
        self._mark = uuid.uuid4().hex
        self.process = subprocess.Popen(
            [sys.executable, "-m", "shigen", "build", *arguments],
            cwd=root,
            env={**environment, _MARK: self._mark},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            start_new_session=True,
            # A shell's background job is born deaf to Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def members(self):
        found = []
        for process in psutil.process_iter(["create_time"]):
            with suppress(psutil.Error):
                if process.environ().get(_MARK) == self._mark:
                    found.append(process)
        return found

    def kill_top(self):
        self.process.kill()

    def kill_group(self):
        """As when a terminal is closed. Kernels have groups of their own."""
        os.killpg(self.process.pid, signal.SIGKILL)

    def kill_tree(self):
        for process in self.members():
            with suppress(psutil.Error):
                process.kill()

    def ctrl_c(self):
        os.killpg(self.process.pid, signal.SIGINT)

    def finish(self):
        """Return the exit status, and all that was printed."""
        said, _ = self.process.communicate(timeout=900)
        return self.process.returncode, said

    def survivors(self, patience=30):
        """Return the commands that are still running after that many seconds, and end them."""
        wait_until(lambda: not self.members(), patience)
        left = [" ".join(process.cmdline()) for process in self.members()]
        self.kill_tree()
        return left


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (met := condition()) and time.monotonic() < deadline:
        time.sleep(0.1)
    return met


def contents(root):
    """Return the bytes of every file of a workspace, but for DVC's own folder."""
    named = {path.relative_to(root).as_posix(): path for path in root.rglob("*") if path.is_file()}
    return {name: path.read_bytes() for name, path in named.items() if not name.startswith(".dvc/")}


def differing(first, second):
    return sorted(name for name in first.keys() | second if first.get(name) != second.get(name))
