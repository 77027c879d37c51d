"""The worker processes of one build, which start as they are needed and end with it."""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from shigen.errors import InputError, Problem
from shigen.messages import cause_and_fix, from_stored, joined, msg
from shigen.pipeline.processes import kill_tree
from shigen.pipeline.progress import ANSWER_PREFIX, WITH_KERNEL, Progress

_LAST_LINES = 10


class WorkerPool:
    def __init__(self, root: Path, scratch: str) -> None:
        self._root, self._scratch, self.progress = root, scratch, Progress()
        self._all: list[subprocess.Popen[str]] = []
        self._idle: list[subprocess.Popen[str]] = []
        self._lock = threading.Lock()
        self._closed = False

    def start_one(self, *, with_kernel: bool) -> None:
        """Start a worker ahead of its first request, and its kernels' source too if asked."""
        self._idle.append(self._free_worker(*[WITH_KERNEL] * with_kernel))

    def stale(self, stock_ids: list[str]) -> list[str]:
        """Return those of the stocks that have anything to run."""
        answer = self._ask({"stale": stock_ids}, "")
        if "failure" in answer:
            cause, fix = cause_and_fix(answer["failure"])
            raise InputError(Problem("", cause, fix or msg("Run the command again"), ""))
        return list(answer["stale"])

    def reproduce(self, stock_id: str) -> str | None:
        """Run a stock's stale stages. Return why they failed, or None."""
        answer = self._ask({"build": [stock_id]}, stock_id)
        failure, last_started = answer.get("failure"), self.progress.finish(stock_id)
        step = answer.get("step") or last_started or msg("its build")
        return (
            msg(
                "{stock_id}: {step} failed.\n{failure}",
                stock_id=stock_id,
                step=step,
                failure=failure,
            )
            if failure
            else None
        )

    def close(self) -> None:
        with self._lock:
            self._closed = True
            # An idle one has nothing to finish either, and may still be importing.
            for worker in self._all:
                if worker.poll() is None:
                    kill_tree(worker.pid)
        for worker in self._all:
            with suppress(OSError):
                worker.stdin.close()  # type: ignore[union-attr]
            worker.wait()

    def _ask(self, request: dict[str, list[str]], stock_id: str) -> dict[str, Any]:
        worker = self._free_worker()
        with suppress(OSError):  # if it has died, its last words say why
            print(json.dumps(request), file=worker.stdin, flush=True)
        said = []
        for line in map(str.rstrip, worker.stdout or ()):
            if line.startswith(ANSWER_PREFIX):
                self._idle.append(worker)
                answer = json.loads(line.removeprefix(ANSWER_PREFIX))
                return {key: from_stored(value) for key, value in answer.items()}
            if line and not self.progress.hear(stock_id, line):
                said.append(line)
        ended = msg(
            "Its process ended with status {status}, perhaps for lack of memory.",
            status=worker.wait(),
        )
        return {"failure": joined("\n", [ended, *said[-_LAST_LINES:]])}

    def _free_worker(self, *options: str) -> subprocess.Popen[str]:
        with self._lock:
            if self._closed:
                raise KeyboardInterrupt
            if self._idle:
                return self._idle.pop()
            command = [sys.executable, "-P", "-u", "-m", "shigen.pipeline.worker"]
            worker = subprocess.Popen(
                [*command, str(os.getpid()), *options],
                cwd=self._root,
                env=os.environ
                | {"PYTHONUTF8": "1", "PYTHONIOENCODING": "utf-8:backslashreplace"}
                | {"TMPDIR": self._scratch},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
            )
            self._all.append(worker)
            return worker


@contextmanager
def worker_pool(root: Path) -> Iterator[WorkerPool]:
    # The workers' temporary files go in here, since a killed one cannot delete its own.
    with TemporaryDirectory(prefix="shigen-", ignore_cleanup_errors=True) as scratch:
        workers = WorkerPool(root, scratch)
        try:
            yield workers
        finally:
            workers.close()
