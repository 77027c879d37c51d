"""What the benchmarks of whole builds share."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

EXAMPLES = Path(__file__).resolve().parents[1] / "data"
SHIGEN = [sys.executable, "-m", "shigen"]


@dataclass(frozen=True)
class Cost:
    wall: float  # seconds
    cpu: float  # seconds, of all the build's processes; Windows reports 0
    peak_mb: float


def empty_workspace(root: Path) -> Path:
    subprocess.run([*SHIGEN, "init", root], check=True, stdout=subprocess.DEVNULL)
    shutil.rmtree(root / "data")
    (root / "data").mkdir()
    return root


def timed_build(workspace: Path, *stock_ids: str, cache: Path) -> Cost:
    """Build, with compiled kernels and bitmaps kept in `cache`."""
    environment = os.environ | {"XDG_CACHE_HOME": str(cache)}
    start, before, peak = time.perf_counter(), os.times(), 0.0
    build = subprocess.Popen(
        [*SHIGEN, "build", *stock_ids], cwd=workspace, env=environment, stdout=subprocess.DEVNULL
    )
    while build.returncode is None:
        peak = max(peak, _memory_mb(build.pid))
        with suppress(subprocess.TimeoutExpired):
            build.wait(timeout=0.5)
    if build.returncode:
        sys.exit(f"the build in {workspace} failed")
    wall, after = time.perf_counter() - start, os.times()
    cpu = (
        after.children_user + after.children_system - before.children_user - before.children_system
    )
    return Cost(wall, cpu, peak)


def _memory_mb(pid: int) -> float:
    total = 0
    with suppress(psutil.Error):
        top = psutil.Process(pid)
        for member in [top, *top.children(recursive=True)]:
            total += member.memory_info().rss
    return total / 1e6
