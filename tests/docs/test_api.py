"""docs/api.md is the promise: a public name cannot come, go or change without an edit to it."""

import ast
import inspect
import re
from importlib import import_module
from typing import get_args

import shigen
from shigen import aliases
from shigen.registry import declarations
from shigen.results.facts import Kind
from shigen.stock.units import Units
from tests.support import ROOT
from tests.test_layout import NOTEBOOKS, code_of

PAGE = (ROOT / "docs" / "api.md").read_text("utf-8")


def public_modules():
    """Return the released modules, by the names that they were released under."""
    names = [*(f"sections.{name}" for name in declarations()), *aliases._MOVED]
    found = {f"shigen.{name}": import_module(f"shigen.{name}") for name in names}
    return {name: module for name, module in found.items() if hasattr(module, "__all__")}


def call(name, function):
    """Write a call as the page does: its parameters, with … for each default."""
    parameters = [
        p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else ...)
        for p in inspect.signature(function).parameters.values()
        if p.name != "self"
    ]
    return name + str(inspect.Signature(parameters)).replace("Ellipsis", "…")


def calls(module):
    members = {name: getattr(module, name) for name in sorted(module.__all__)}
    return [name if inspect.isclass(m) else call(name, m) for name, m in members.items()]


def test_the_page_lists_every_step_figure_and_table():
    rows = re.findall(r"(?m)^\| `(shigen\.\w+\.\w+)` \| (.*) \|$", PAGE)
    listed = {f"{module}.{one}" for module, row in rows for one in re.findall("`(.+?)`", row)}
    assert listed == {f"{name}.{one}" for name, m in public_modules().items() for one in calls(m)}


def test_the_page_lists_the_package_and_its_members():
    owners = {"shigen": shigen, "Stock": shigen.Stock, "Results": shigen.Results, "Units": Units}
    listed = re.findall(rf"`({'|'.join(owners)})\.(\w+)(\(.*?\))?`", PAGE.split("## Kinds")[0])
    names = {owner: {name for of, name, _ in listed if of == owner} for owner in owners}
    assert names["shigen"] - {"models"} == set(shigen.__all__)
    for owner in ("Stock", "Results"):
        members = {*vars(owners[owner]), *vars(owners[owner]).get("__annotations__", ())}
        assert names[owner] == {name for name in members if not name.startswith("_")}
    assert names["Units"] <= set(dir(Units))
    for owner, name, parameters in listed:
        if parameters:
            assert name + parameters == call(name, getattr(owners[owner], name))


def test_the_page_lists_every_kind_of_fact():
    table = PAGE.split("## Kinds of fact")[1].split("##")[0]
    assert set(re.findall(r"`(\w+)`", table)) == set(get_args(Kind))


def test_every_public_name_has_a_docstring():
    public = [(m, name) for m in (shigen, *public_modules().values()) for name in m.__all__]
    # A dataclass without a docstring is given its signature for one.
    docs = {f"{m.__name__}.{name}": getattr(m, name).__doc__ or f"{name}(" for m, name in public}
    assert [name for name, doc in docs.items() if doc.startswith(f"{name.split('.')[-1]}(")] == []


def test_no_function_is_public_unless_a_notebook_calls_it():
    used = set()
    for tree in (ast.parse(code_of(notebook)) for notebook in NOTEBOOKS):
        imported = {
            alias.asname or alias.name: f"{node.module}.{alias.name}"
            for node in ast.walk(tree)
            if isinstance(node, ast.ImportFrom)
            for alias in node.names
        }
        used |= set(imported.values())
        used |= {
            f"{imported.get(node.value.id)}.{node.attr}"
            for node in ast.walk(tree)
            if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name)
        }
    functions = {
        f"{path}.{name}"
        for path, module in public_modules().items()
        for name in module.__all__
        if not inspect.isclass(getattr(module, name))
    }
    assert functions - used == set()
