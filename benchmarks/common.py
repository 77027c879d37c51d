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

CHECKOUT = Path(__file__).resolve().parents[1]
EXAMPLES = CHECKOUT / "data"
SHIGEN = [sys.executable, "-m", "shigen"]


@dataclass(frozen=True)
class Cost:
    wall: float  # seconds
    cpu: float  # seconds, of the whole machine, as a killed process is counted to no parent
    peak_mb: float


def empty_workspace(root: Path, checkout: Path = CHECKOUT) -> Path:
    command = [*SHIGEN, "init", root]
    subprocess.run(command, check=True, env=_using(checkout), stdout=subprocess.DEVNULL)
    shutil.rmtree(root / "data")
    (root / "data").mkdir()
    return root


def timed_build(workspace: Path, *stock_ids: str, cache: Path, checkout: Path = CHECKOUT) -> Cost:
    """Build, with compiled kernels and bitmaps kept in `cache`."""
    environment = _using(checkout) | {"XDG_CACHE_HOME": str(cache)}
    start, before, peak = time.perf_counter(), _cpu_seconds(), 0.0
    build = subprocess.Popen(
        [*SHIGEN, "build", *stock_ids], cwd=workspace, env=environment, stdout=subprocess.DEVNULL
    )
    while build.returncode is None:
        peak = max(peak, _memory_mb(build.pid))
        with suppress(subprocess.TimeoutExpired):
            build.wait(timeout=0.5)
    if build.returncode:
        sys.exit(f"the build in {workspace} failed")
    return Cost(time.perf_counter() - start, _cpu_seconds() - before, peak)


def _using(checkout: Path) -> dict[str, str]:
    kept = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    return kept | {"PYTHONPATH": str(checkout / "lib")}


def _cpu_seconds() -> float:
    times = psutil.cpu_times()
    return times.user + times.system


def _memory_mb(pid: int) -> float:
    total = 0
    with suppress(psutil.Error):
        top = psutil.Process(pid)
        for member in [top, *top.children(recursive=True)]:
            total += member.memory_info().rss
    return total / 1e6
