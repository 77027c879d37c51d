"""What the first release promised. Add to these files at a release, and never change them.

workspace.zip holds its notebooks, templates and examples (the sampled one cut to a short run of one
model), and the tutorial's stock in its second year, with the archive of the first.
"""

import inspect
import json
import zipfile
from importlib import import_module
from pathlib import Path

import pytest

from shigen.results.store import read_all_facts
from tests.released.names import fact_names
from tests.years.sandbox import Sandbox

HERE = Path(__file__).parent
FUNCTIONS = json.loads((HERE / "functions.json").read_text("utf-8"))
FACTS = json.loads((HERE / "facts.json").read_text("utf-8"))


def resolved(module, name):
    found = import_module(module)
    for part in name.split("."):
        found = getattr(found, part)
    return found


@pytest.mark.parametrize("module", FUNCTIONS)
def test_released_calls_still_bind(module):
    for name, parameters in FUNCTIONS[module].items():
        signature = inspect.signature(resolved(module, name))
        now = [[p.name, p.kind.name] for p in signature.parameters.values()]
        assert now[: len(parameters)] == [p[:2] for p in parameters], name
        needed = {p.name for p in signature.parameters.values() if p.default is p.empty}
        assert needed <= {own for own, _, has_default in parameters if not has_default}, name


@pytest.mark.slow
@pytest.mark.parametrize("stock_id", FACTS)
def test_a_released_workspace_builds_and_keeps_its_facts(stock_id, tmp_path, monkeypatch, capsys):
    zipfile.ZipFile(HERE / "workspace.zip").extractall(tmp_path)
    workspace = Sandbox(tmp_path, monkeypatch, capsys)
    workspace.run(f"build {stock_id}")
    assert "資源評価" in workspace.text(stock_id, "meeting" if "maiwashi" in stock_id else "annual")
    for section, tree in read_all_facts(tmp_path / "reports" / stock_id / "results").items():
        assert set(FACTS[stock_id].pop(section, "").split()) - set(fact_names(tree)) == set()
    assert FACTS[stock_id] == {}
