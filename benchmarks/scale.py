"""Times workspaces of many stocks: python benchmarks/scale.py [STOCKS…], by default 5 and 50.

Every five stocks are the same mix, and each stock has simulated data of its own:

- two with the type-2 rule and one with the type-3 rule (annual report and digest)
- one with a production model (annual report and digest)
- one with catch at age, from a tuned VPA to the projection (all three documents)

Replicates are the defaults. Kernels are compiled beforehand, and no bitmap is.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import EXAMPLES, Cost, empty_workspace, timed_build
from ruamel.yaml import YAML

MIX = ("type2", "type3", "production", "type2", "vpa")
SECTIONS = {
    "type2": {"catch_rule": {"rule": "type2", "index": "cpue"}},
    "type3": {"catch_rule": {"rule": "type3"}},
    "production": {"production": {"scenarios": {"a": {"index": "cpue"}}}},
}
YEARS = np.arange(1985, 2020)


def add_stock(workspace: Path, number: int) -> str:
    kind, rng = MIX[number % len(MIX)], np.random.default_rng(number)
    folder = workspace / "data" / f"s{number:02}_{kind}"
    if kind == "vpa":
        settings = _with_catch_at_age(folder, rng)
    else:
        settings = _with_catch_and_index(folder, rng) | SECTIONS[kind]
    YAML().dump(settings | {"name": f"模擬系群{number}"}, folder / "stock.yaml")
    return folder.name


def _with_catch_at_age(folder: Path, rng: np.random.Generator) -> dict:
    """`sim_aji` at another size, with new errors in its catches and indices, to the ABC only."""
    shutil.copytree(EXAMPLES / "sim_aji", folder)
    for name, size in (("caa.csv", rng.uniform(0.3, 3)), ("index.csv", 1)):
        table = pd.read_csv(folder / name, index_col=0)
        (table * size * rng.lognormal(0, 0.05, table.shape)).to_csv(folder / name)
    settings = YAML(typ="safe").load(folder / "stock.yaml")
    del settings["mse"], settings["cases"]
    return settings


def _with_catch_and_index(folder: Path, rng: np.random.Generator) -> dict:
    """A Schaefer stock that is fished down, and then recovers."""
    r, capacity = rng.uniform(0.4, 0.7), rng.uniform(2e4, 4e5)
    harvest_rates = r * np.interp(YEARS, [1985, 2002, 2010, 2019], [0.1, 0.85, 0.3, 0.45])
    biomass, rows = 0.9 * capacity, []
    for year, rate in zip(YEARS, harvest_rates, strict=True):
        catch = biomass * rate * rng.lognormal(0, 0.1)
        rows.append((year, round(catch), biomass / capacity * rng.lognormal(0, 0.1)))
        biomass += r * biomass * (1 - biomass / capacity) - catch
    (folder / "text").mkdir(parents=True)
    table = pd.DataFrame(rows, columns=["year", "catch_t", "cpue"])
    table.to_csv(folder / "history.csv", index=False)
    return {
        "format": 1,
        "assessment_year": 2020,
        "documents": ["annual", "digest"],
        "notice": "本書のデータはすべてシミュレーションで生成したものである。",
        "data": {"history": "history.csv"},
    }


def measure(count: int, scratch: Path, cache: Path) -> dict[str, Cost]:
    workspace = empty_workspace(scratch / f"of{count}")
    stock_ids = [add_stock(workspace, number) for number in range(count)]
    shutil.rmtree(cache / "shigen" / "bitmaps", ignore_errors=True)
    costs = {"Whole build": timed_build(workspace, cache=cache)}
    costs["No-op"] = timed_build(workspace, cache=cache)
    edited = stock_ids[min(count, len(MIX)) - 1]  # the one with most pages
    for task, named in (("Text edit, `build`", []), ("Text edit, `build ID`", [edited])):
        with (workspace / "data" / edited / "text/fishery.md").open("a", encoding="utf-8") as text:
            text.write("\n一文を加えた。\n")
        costs[task] = timed_build(workspace, *named, cache=cache)
    return costs


def compile_kernels(scratch: Path, cache: Path) -> None:
    workspace = empty_workspace(scratch / "first")
    for kind in ("production", "vpa"):
        add_stock(workspace, MIX.index(kind))
    timed_build(workspace, cache=cache)


def main() -> None:
    counts = [int(count) for count in sys.argv[1:]] or [5, 50]
    print("| Stocks | Task | Wall (s) | CPU (s) | Wall a stock | CPU a stock | Peak (MB) |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        compile_kernels(scratch, scratch / "cache")
        for count in counts:
            for task, cost in measure(count, scratch, scratch / "cache").items():
                whole = f"{cost.wall:.1f} | {cost.cpu:.1f}"
                each = f"{cost.wall / count:.2f} | {cost.cpu / count:.2f}"
                print(f"| {count} | {task} | {whole} | {each} | {cost.peak_mb:.0f} |", flush=True)


if __name__ == "__main__":
    main()
