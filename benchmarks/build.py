"""Times whole builds, as a user meets them: python benchmarks/build.py [STOCK_FOLDER…]

Each stock is built alone in a new workspace. `--against CHECKOUT` also times another version of
shigen, turn and turn about, with the same packages. After the first, each time is a median.
"""

import re
import shutil
import tempfile
from argparse import ArgumentParser
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from common import CHECKOUT, EXAMPLES, Cost, empty_workspace, timed_build

BETA = re.compile(r"(?m)^(  beta: )([\d.]+)")


def builds(stock: Path, checkout: Path, scratch: Path, rounds: int) -> Iterator[tuple[str, Cost]]:
    workspace = empty_workspace(scratch / "workspace", checkout)
    if stock.parent == EXAMPLES:  # each version has its own
        stock = checkout / "data" / stock.name
    settings = shutil.copytree(stock, workspace / "data" / stock.name) / "stock.yaml"
    build = partial(timed_build, workspace, stock.name, cache=scratch / "cache", checkout=checkout)
    yield "First on a machine", build()
    for _ in range(rounds):
        for built in (f"reports/{stock.name}", ".dvc/cache", "../cache/shigen/bitmaps"):
            shutil.rmtree(workspace / built, ignore_errors=True)
        (workspace / "reports/index.html").unlink()
        yield "From scratch", build()
        if BETA.search(text := settings.read_text("utf-8")):
            lower = BETA.sub(lambda found: f"{found[1]}{float(found[2]) - 0.1:.1f}", text)
            settings.write_text(lower, "utf-8")
            yield "Changed β", build()
        with (workspace / "reports/templates/parts/front.qmd").open("a", encoding="utf-8") as part:
            part.write("\n一文を加えた。\n")
        yield "Changed sentence", build()
        yield "No change", build()


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("stocks", nargs="*", type=Path, default=[EXAMPLES / "sim_aji"])
    parser.add_argument("--against", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    checkouts = [CHECKOUT, *([options.against.resolve()] if options.against else [])]
    print("| Stock | Build | Seconds | CPU seconds | Peak (MB) |", end="")
    print(" Other (s) | Times as fast |" * bool(options.against))
    for stock in map(Path.resolve, options.stocks):
        tasks: dict[str, list[list[Cost]]] = {}
        with tempfile.TemporaryDirectory() as scratch:
            runs = (
                builds(stock, checkout, Path(scratch) / str(number), options.rounds)
                for number, checkout in enumerate(checkouts)
            )
            for turn in zip(*runs, strict=True):
                tasks.setdefault(turn[0][0], []).append([cost for _, cost in turn])
        for task, turns in tasks.items():
            own, *others = zip(*turns, strict=True)
            wall, cpu = median(cost.wall for cost in own), median(cost.cpu for cost in own)
            row = f"| {stock.name} | {task} | {wall:.1f} | {cpu:.1f} |"
            row += f" {max(cost.peak_mb for cost in own):.0f} |"
            for other in (median(cost.wall for cost in costs) for costs in others):
                row += f" {other:.1f} | {other / wall:.2f} |"
            print(row, flush=True)


if __name__ == "__main__":
    main()
