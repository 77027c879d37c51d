"""Helpers shared by the tests."""

import json
import shutil
from pathlib import Path
from unittest import mock

from ruamel.yaml import YAML

import shigen

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "data"
REFERENCE = ROOT / "tests" / "reference"


def copy_stock(source, parent, **changes):
    """Return a writable copy of a stock folder, with `changes` made to its settings.

    An example's own cases are left out, as they need not suit the changes.
    """
    folder = Path(parent) / source.name
    shutil.copytree(source, folder, copy_function=shutil.copyfile)
    for path in [folder, *folder.rglob("*/")]:
        path.chmod(0o755)
    if source.parent == EXAMPLES:
        settings = folder / "stock.yaml"
        settings.write_bytes(settings.read_bytes().partition(b"\ncases:\n")[0])
    if changes:
        edit_settings(folder, **changes)
    return folder


def edit_settings(folder, **changes):
    """Set keys of stock.yaml: `vpa__fit="likelihood"` is nested, and None deletes a key."""
    yaml = YAML()
    settings = yaml.load(folder / "stock.yaml")
    for path, value in changes.items():
        *parents, key = path.split("__")
        node = settings
        for parent in parents:
            node = node.setdefault(parent, {})
        if value is None:
            node.pop(key, None)
        else:
            node[key] = value
    yaml.dump(settings, folder / "stock.yaml")


def run_sections(folder, results_root, *sections):
    """Run the notebooks' code in this process, which spares a kernel for each."""
    stock = shigen.read_stock(folder)
    for section in sections:
        results = shigen.Results(Path(results_root), section, stock.units)
        notebook = json.loads((ROOT / "notebooks" / f"{section}.ipynb").read_text("utf-8"))
        cells = ["".join(c["source"]) for c in notebook["cells"] if c["cell_type"] == "code"]
        with (
            mock.patch.object(shigen, "open_section", return_value=(stock, results)),
            mock.patch("IPython.display.display"),
        ):
            exec(compile("\n".join(cells), section, "exec"), {"display": lambda *_: None})
    return results
