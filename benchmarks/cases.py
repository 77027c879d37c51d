"""What five cases add to a build: python benchmarks/cases.py [STOCK_FOLDER]

The stock is built from nothing without cases, and then with each set of five. The builds have the
stock's own documents and replicates.
"""

import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from common import EXAMPLES, Cost, empty_workspace, timed_build
from platformdirs import user_cache_path
from ruamel.yaml import YAML

SCENARIOS = {
    "beta_6": {"projection": {"beta": 0.6}},
    "beta_7": {"projection": {"beta": 0.7}},
    "beta_9": {"projection": {"beta": 0.9}},
    "within_10": {"projection": {"catch_change": {"lower": 0.9, "upper": 1.1}}},
    "within_20": {"projection": {"catch_change": {"lower": 0.8, "upper": 1.2}}},
}
REFITS = {
    f"m_{round(100 * m)}": {"data": {"natural_mortality": m}} for m in (0.35, 0.4, 0.45, 0.55, 0.6)
}


def measure(stock: Path, cases: dict[str, Any]) -> Cost:
    with tempfile.TemporaryDirectory() as scratch:
        workspace, yaml = empty_workspace(Path(scratch) / "workspace"), YAML(typ="safe")
        yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
        file = shutil.copytree(stock, workspace / "data" / stock.name) / "stock.yaml"
        written = {key: value for key, value in yaml.load(file).items() if key != "cases"}
        yaml.dump(written | ({"cases": cases} if cases else {}), file)
        return timed_build(workspace, stock.name, cache=user_cache_path())


def main() -> None:
    stock = Path(sys.argv[1]).resolve() if sys.argv[1:] else EXAMPLES / "sim_aji"
    base = measure(stock, {})
    print("| Cases | Build (s) | Added ÷ base | Target |\n|---|---|---|---|")
    print(f"| None | {base.wall:.0f} | | |", flush=True)
    for name, cases, target in (("5 scenarios", SCENARIOS, 0.5), ("5 refits", REFITS, 1.5)):
        wall = measure(stock, cases).wall
        print(f"| {name} | {wall:.0f} | {wall / base.wall - 1:.2f} | < {target} |", flush=True)


if __name__ == "__main__":
    main()
