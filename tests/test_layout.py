"""The project's structure: one-way imports, thin notebooks and a documented public API."""

import ast
import json
import re
import tomllib

import pytest

from shigen.pipeline import starter
from shigen.pipeline.build import check
from shigen.pipeline.stages import recorded_stages, stock_stages
from shigen.workspace import Workspace
from tests.support import ROOT

PACKAGE = ROOT / "lib" / "shigen"
# A module may import its own layer and those before it.
LAYERS = [
    "numerics",
    "errors atomic fonts aliases",
    "declaration registry stock section workspace",
    "results assessment summary recompute",
    "plots",
    "sections",
    "notebook document",
    "pipeline",
    "cli __main__",
]
LAYER = {name: number for number, names in enumerate(LAYERS) for name in names.split()}
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def imports(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def code_of(notebook):
    cells = json.loads(notebook.read_bytes())["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")


def test_imports_point_one_way():
    wrong = []
    commands = PACKAGE.glob("sections/*/command.py")
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py", *commands}:
        own = LAYER[path.relative_to(PACKAGE).parts[0].removesuffix(".py")]
        used = [n for n in imports(path.read_text("utf-8")) if n.startswith("shigen.")]
        wrong += [(path.name, name) for name in used if LAYER[name.split(".")[1]] > own]
    assert wrong == []


def test_models_are_pure_numerics():
    for path in [*PACKAGE.glob("numerics/**/*.py"), *PACKAGE.glob("sections/*/model/*.py")]:
        used = {name.split(".")[0] for name in imports(path.read_text("utf-8"))}
        assert not used & {"matplotlib", "seaborn", "pandas"}, path


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks_are_thin_and_call_only_documented_public_names(notebook):
    cells = json.loads(notebook.read_bytes())["cells"]
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)
    assert sum("parameters" in cell["metadata"].get("tags", []) for cell in cells) == 1
    code = code_of(notebook)
    ours = [name for name in imports(code) if name.startswith("shigen.")]
    assert all(name.split(".")[1] in ("sections", "exhibits") for name in ours)
    tree, scope = ast.parse(code), {}
    assert not any(isinstance(node, ast.FunctionDef | ast.ClassDef) for node in ast.walk(tree))
    header = [node for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom)]
    exec(compile(ast.Module(header, []), "imports", "exec"), scope)
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            module = scope.get(node.value.id)
            if getattr(module, "__name__", "").startswith("shigen"):
                assert node.attr in module.__all__, f"{module.__name__}.{node.attr}"


def test_the_committed_pipeline_is_current():
    workspace = Workspace(ROOT)
    outcome = check(workspace, starter.EXAMPLES)
    assert outcome.failures == {}
    for stock_id, plan in outcome.plans.items():
        if not plan.stock.settings.on_request:
            assert recorded_stages(workspace, stock_id) == stock_stages(workspace, plan)


def test_conda_installs_the_locked_versions():
    locked = tomllib.loads((ROOT / "uv.lock").read_text("utf-8"))["package"]
    pinned = re.findall(r"^([\w.-]+)==(\S+)", (ROOT / "requirements.txt").read_text(), re.M)
    assert set(pinned) <= {(package["name"], package["version"]) for package in locked}
    (own,) = (package for package in locked if package["name"] == "shigen")
    assert {needed["name"] for needed in own["dependencies"]} <= {name for name, _ in pinned}
