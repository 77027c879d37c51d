"""The names that programs and prose may use."""

import inspect
from importlib import import_module

from shigen import aliases
from shigen.registry import declarations


def call(name, function):
    """Write a call as the manual does: its parameters, with … for each default."""
    parameters = [
        p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else ...)
        for p in inspect.signature(function).parameters.values()
        if p.name != "self"
    ]
    return name + str(inspect.Signature(parameters)).replace("Ellipsis", "…")


def step_calls():
    """Yield each single step and exhibit, under the path that it was released with."""
    for path in [*(f"sections.{name}" for name in declarations()), *aliases._MOVED]:
        module = import_module(f"shigen.{path}")
        for name in getattr(module, "__all__", ()):
            member = getattr(module, name)
            yield f"shigen.{path}.{name if inspect.isclass(member) else call(name, member)}"


def fact_names(tree, path=""):
    """Yield the dotted names that have a value, which are those that prose can use."""
    if isinstance(tree, dict):
        for name, inner in tree.items():
            yield from fact_names(inner, f"{path}.{name}".lstrip("."))
    elif tree is not None:
        yield path
