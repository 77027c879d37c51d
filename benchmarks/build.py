"""Times whole builds, as a user meets them: python benchmarks/build.py [STOCK_FOLDER…]

Each stock is built alone in a new workspace. Memory is sampled, and summed over all processes.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from common import EXAMPLES, empty_workspace, timed_build


def measure(stock: Path, scratch: Path) -> str:
    workspace, cache = empty_workspace(scratch / "workspace"), scratch / "cache"
    shutil.copytree(stock, workspace / "data" / stock.name)
    first = timed_build(workspace, stock.name, cache=cache)
    for built in (workspace / "reports" / stock.name, workspace / ".dvc" / "cache"):
        shutil.rmtree(built)
    again = timed_build(workspace, stock.name, cache=cache)
    nothing = timed_build(workspace, stock.name, cache=cache)
    with (workspace / "reports/templates/parts/front.qmd").open("a", encoding="utf-8") as part:
        part.write("\n一文を加えた。\n")
    edit = timed_build(workspace, stock.name, cache=cache)
    times = f"{first.wall:.0f} | {again.wall:.0f} | {edit.wall:.1f} | {nothing.wall:.1f}"
    return f"| {stock.name} | {times} | {first.peak_mb:.0f} |"


def main() -> None:
    stocks = [Path(name).resolve() for name in sys.argv[1:]] or [EXAMPLES / "sim_aji"]
    print("| Stock | First build (s) | Kernels compiled (s) | Text edit (s) | No-op (s) | MB |")
    print("|---|---|---|---|---|---|")
    for stock in stocks:
        with tempfile.TemporaryDirectory() as scratch:
            print(measure(stock, Path(scratch)), flush=True)


if __name__ == "__main__":
    main()
