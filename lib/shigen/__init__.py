"""Japanese stock assessment documents from a fish stock's data.

docs/api.md describes the names here. Each section adds its own, such as `fit_vpa`.
"""

import sys
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from shigen.aliases import MovedModules

if TYPE_CHECKING:
    from shigen.errors import InputError
    from shigen.notebook import open_section, read_stock
    from shigen.results.checks import Check
    from shigen.results.facts import Origin
    from shigen.results.store import Results
    from shigen.results.table import Table
    from shigen.stock.making import make_stock
    from shigen.stock.stock import Stock

    # Relative, so that fingerprints count the figures' style only for notebooks that draw.
    from .plots.style import new_figure

_HOMES = {
    "Check": "results.checks",
    "InputError": "errors",
    "Origin": "results.facts",
    "Results": "results.store",
    "Stock": "stock.stock",
    "Table": "results.table",
    "make_stock": "stock.making",
    "new_figure": "plots.style",
    "open_section": "notebook",
    "read_stock": "notebook",
}

sys.meta_path.insert(0, MovedModules())  # ahead of a folder that holds only old bytecode


def __getattr__(name: str) -> Any:
    # Importing on first use keeps the command line quick.
    if name in _HOMES:
        return getattr(import_module(f"shigen.{_HOMES[name]}"), name)
    if name == "__all__":
        return __dir__()
    is_module = name.startswith("_") or find_spec(f"shigen.{name}")
    if is_module or name not in (added := import_module("shigen.registry").api_modules()):
        raise AttributeError(f"module 'shigen' has no attribute {name!r}")
    return getattr(import_module(added[name]), name)


def __dir__() -> list[str]:
    return sorted([*_HOMES, *import_module("shigen.registry").api_modules()])
