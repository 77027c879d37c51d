"""What DVC needs of the folder that a workspace is in."""

import os
import re
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from shigen.errors import Problem
from shigen.messages import msg

_UNUSABLE = re.compile("[{}\udc80-\udcff]")
_ADDED_BY_DVC = 176  # characters, in its cache of runs
LONGEST_ON_WINDOWS = 259 - _ADDED_BY_DVC


def path_problems(root: Path) -> Iterator[Problem]:
    if _UNUSABLE.search(str(root)):
        cause = msg("DVC cannot work in a folder whose path has {{ or }}, or is not in UTF-8")
        yield Problem("", cause, msg("Rename it, or move the workspace"), "")
    if sys.platform == "win32" and len(str(root)) > LONGEST_ON_WINDOWS and not _is_roomy(root):
        cause = msg(
            "the workspace's path has {length} characters, and Windows leaves room for {most}",
            length=len(str(root)),
            most=LONGEST_ON_WINDOWS,
        )
        fix = msg("Move it to a shorter path, or have long paths turned on in Windows")
        yield Problem("", cause, fix, "")


def _is_roomy(root: Path) -> bool:
    """Try a path as long as DVC's longest: a registry setting and Python's build both count."""
    probe = root / f".{os.getpid()}".ljust(_ADDED_BY_DVC - 1, "_")
    try:
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True


def clock_lag(folder: Path) -> float:
    """Return the seconds by which a file server's clock is behind this computer's."""
    with tempfile.TemporaryFile(dir=folder, prefix=".") as probe:
        return time.time() - os.fstat(probe.fileno()).st_mtime
