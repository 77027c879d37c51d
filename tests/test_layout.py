"""The project's structure: one-way imports, thin notebooks and a documented public API."""

import ast
import json
import re
import subprocess
import sys
import tomllib

import pytest

import shigen
from shigen.pipeline import fingerprint, starter
from shigen.pipeline.build import check
from shigen.pipeline.stages import recorded_stages, stock_stages
from shigen.registry import declarations
from shigen.workspace import Workspace
from tests.support import ROOT

PACKAGE = ROOT / "lib" / "shigen"
# A module may import its own layer and those before it.
LAYERS = [
    "messages",
    "numerics",
    "errors atomic fonts aliases",
    "declaration registry stock section mentions case_sections workspace",
    "results indices assessment summary past recompute unsaved analysis",
    "plots",
    "age_structured",
    "sections",
    "notebook document",
    "pipeline",
    "cli __main__",
]
LAYER = {name: number for number, names in enumerate(LAYERS) for name in names.split()}
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
CORE = sorted(set(PACKAGE.rglob("*.py")) - set(PACKAGE.glob("sections/*/**/*.py")))
# The sections whose code another may import. All others meet only through saved results.
BUILDS_ON = {
    "recruitment": {"current"},
    "reference_points": {"current"},
    "projection": {"current", "reference_points"},
    "mse": {"current", "projection"},
    "changes": {"reference_points"},
    "cases": {"catch_rule", "cpue", "reference_points"},
    "digest": {"recruitment", "reference_points", "projection"},
    "comparison": {"current", "recruitment", "delay_difference"},
}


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
    tagged = sum("parameters" in cell["metadata"].get("tags", []) for cell in cells)
    assert tagged == (notebook.stem != "tour")
    code = code_of(notebook)
    assert [name for name in imports(code) if name.startswith("shigen")] == ["shigen"]
    assert not any(isinstance(n, ast.FunctionDef | ast.ClassDef) for n in ast.walk(ast.parse(code)))
    assert set(re.findall(r"\bshigen\.(\w+)", code)) <= set(shigen.__all__)


def mentions(path):
    """Yield the sections that a module imports, or whose key, settings or results it names."""
    tree = ast.parse(source := path.read_text("utf-8"))
    yield from (n.split(".")[2] for n in imports(source) if n.startswith("shigen.sections."))
    prose = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and ast.unparse(node.value).endswith("settings"):
            yield node.attr
        elif (
            isinstance(node, ast.Constant) and isinstance(node.value, str) and id(node) not in prose
        ):
            yield from re.findall(r"(?:^|(?<=`)|(?<=sections\.))(\w+)(?=$|[`./:])", node.value)


def test_the_core_names_no_section():
    sections = set(declarations()) - {"digest"}  # which is also the name of a document
    assert set(mentions(PACKAGE / "aliases.py")) & sections  # the one table that may
    named = {
        path.relative_to(PACKAGE).as_posix(): set(mentions(path)) & sections
        for path in CORE
        if path.name != "aliases.py"
    }
    named["age_structured/diagnostic_facts.py"] -= {"cases"}  # a fact: the refits with another M
    assert {file: names for file, names in named.items() if names} == {}


def test_a_section_imports_only_those_that_it_builds_on():
    for name in declarations():
        sources = (path.read_text("utf-8") for path in (PACKAGE / "sections" / name).rglob("*.py"))
        used = {n.split(".")[2] for s in sources for n in imports(s) if "shigen.sections." in n}
        assert used - {name} <= BUILDS_ON.get(name, set()), name


@pytest.mark.parametrize("edited", declarations())
def test_editing_a_section_leaves_the_others_fresh(edited, monkeypatch):
    stages = [name for name, own in declarations().items() if own.has_notebook]

    def fingerprints():
        everything = {name: {} for name in declarations()}
        return {
            n: fingerprint.used_by_notebook(ROOT / f"notebooks/{n}.ipynb", everything)
            for n in stages
        }

    before, source, folder = fingerprints(), fingerprint._source, PACKAGE / "sections" / edited
    monkeypatch.setattr(
        fingerprint, "_source", lambda p: source(p) + "#" * p.is_relative_to(folder)
    )
    stale = {name for name, now in fingerprints().items() if now != before[name]}
    # These rerun the others' models, so they must follow them.
    following = {n for n in ("cases", "changes", "comparison") if n in stale}
    builders = {name for name, used in BUILDS_ON.items() if edited in used}
    builders |= {name for name, used in BUILDS_ON.items() if used & builders}
    assert {edited} & set(stages) <= stale <= {edited, *builders, *following}


def test_reading_settings_imports_nothing_slow():
    code = "import shigen, sys; shigen.read_stock('data/sim_aji'); print(*sys.modules)"
    said = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert "pydantic" in said.stdout.split()
    assert not {"numba", "matplotlib", "scipy"} & set(said.stdout.split())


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
