"""What a build's processes share: none outlives the one that started it."""

import gc
import os
import sys
import threading
import time
from contextlib import suppress

import psutil

FORKS = sys.platform == "linux"  # macOS's own libraries do not survive a fork
_POLL_SECONDS = 0.2


def collect_garbage_rarely() -> None:
    # At the default, every 700 objects, collecting takes a fifth of the time of imports and plots.
    gc.set_threshold(100_000)


def end_with(pid: int) -> None:
    """End this process and all that it has started as soon as process `pid` is gone."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            starter = psutil.Process(pid)
            while starter.is_running() and starter.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_POLL_SECONDS)
        kill_all(psutil.Process().children(recursive=True))
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def kill_tree(pid: int) -> None:
    with suppress(psutil.NoSuchProcess):
        top = psutil.Process(pid)
        kill_all([top, *top.children(recursive=True)])


def kill_all(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
