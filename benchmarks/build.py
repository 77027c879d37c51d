"""Times whole builds, as a user meets them: python benchmarks/build.py [STOCK_FOLDER…]

Each stock is built alone in a new workspace. Memory is sampled, and summed over all processes.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

EXAMPLES = Path(__file__).resolve().parents[1] / "data"
SHIGEN = [sys.executable, "-m", "shigen"]


def memory_mb(process: psutil.Process) -> float:
    total = 0
    with suppress(psutil.Error):
        for member in [process, *process.children(recursive=True)]:
            total += member.memory_info().rss
    return total / 1e6


def timed_build(workspace: Path, stock_id: str) -> tuple[float, float]:
    """Return seconds and peak megabytes."""
    environment = os.environ | {"XDG_CACHE_HOME": str(workspace.parent / "cache")}
    start, peak = time.perf_counter(), 0.0
    build = psutil.Popen(
        [*SHIGEN, "build", stock_id], cwd=workspace, env=environment, stdout=subprocess.DEVNULL
    )
    while build.poll() is None:
        peak = max(peak, memory_mb(build))
        time.sleep(0.2)
    if build.returncode:
        sys.exit(f"{stock_id} did not build")
    return time.perf_counter() - start, peak


def measure(stock: Path, scratch: Path) -> str:
    workspace = scratch / "workspace"
    subprocess.run([*SHIGEN, "init", workspace], check=True, stdout=subprocess.DEVNULL)
    shutil.rmtree(workspace / "data")
    shutil.copytree(stock, workspace / "data" / stock.name)
    first, memory = timed_build(workspace, stock.name)
    for built in (workspace / "reports" / stock.name, workspace / ".dvc" / "cache"):
        shutil.rmtree(built)
    again, _ = timed_build(workspace, stock.name)
    nothing, _ = timed_build(workspace, stock.name)
    with (workspace / "reports/templates/parts/front.qmd").open("a", encoding="utf-8") as part:
        part.write("\n一文を加えた。\n")
    edit, _ = timed_build(workspace, stock.name)
    return (
        f"| {stock.name} | {first:.0f} | {again:.0f} | {edit:.1f} | {nothing:.1f} | {memory:.0f} |"
    )


def main() -> None:
    stocks = [Path(name).resolve() for name in sys.argv[1:]] or [EXAMPLES / "sim_aji"]
    print("| Stock | First build (s) | Kernels compiled (s) | Text edit (s) | No-op (s) | MB |")
    print("|---|---|---|---|---|---|")
    for stock in stocks:
        with tempfile.TemporaryDirectory() as scratch:
            print(measure(stock, Path(scratch)), flush=True)


if __name__ == "__main__":
    main()
