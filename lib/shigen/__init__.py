"""Japanese stock assessment documents from a fish stock's data.

These names, and the `__all__` of the modules that the notebooks import, are the public API, which
docs/api.md lists.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from shigen.aliases import MovedModules

if TYPE_CHECKING:
    from shigen.errors import InputError
    from shigen.notebook import open_section, read_stock
    from shigen.results.checks import Check
    from shigen.results.facts import Origin
    from shigen.results.store import Results
    from shigen.results.table import Table
    from shigen.stock.stock import Stock

    # Relative, so that fingerprints count the figures' style only for notebooks that draw.
    from .plots.style import new_figure

__all__ = [
    "Check",
    "InputError",
    "Origin",
    "Results",
    "Stock",
    "Table",
    "new_figure",
    "open_section",
    "read_stock",
]

_HOMES = {
    "Check": "results.checks",
    "InputError": "errors",
    "Origin": "results.facts",
    "Results": "results.store",
    "Stock": "stock.stock",
    "Table": "results.table",
    "new_figure": "plots.style",
    "open_section": "notebook",
    "read_stock": "notebook",
}

sys.meta_path.append(MovedModules())


def __getattr__(name: str) -> Any:
    # Importing on first use keeps the command line quick.
    if name not in _HOMES:
        raise AttributeError(f"module 'shigen' has no attribute {name!r}")
    return getattr(import_module(f"shigen.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
