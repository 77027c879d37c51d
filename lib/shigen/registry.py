"""Finds the sections: shigen's own, those of installed packages, and those of the workspace."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, lru_cache
from importlib import import_module, invalidate_caches, metadata
from pathlib import Path
from typing import Any

from shigen.declaration import Declaration, Provided
from shigen.errors import InputError, Problem
from shigen.messages import msg

OWN = Path(__file__).resolve().parent / "sections"
IN_WORKSPACE = "lib/sections"
DECLARATION = "declaration.py"


def workspace_root(folder: Path) -> Path | None:
    """Return the workspace that holds `folder`, if one does."""
    for root in (folder, *folder.parents):
        if (root / "data").is_dir() and (root / "notebooks").is_dir():
            return root
    return None


def section_homes() -> tuple[Path, ...]:
    """Return the folders whose subfolders are imported as `shigen.sections.<name>`.

    Only the workspace that the user works in counts, so reading a stock never runs its code.
    """
    return _homes_from(Path.cwd())


@lru_cache(maxsize=1)
def _homes_from(folder: Path) -> tuple[Path, ...]:
    root = workspace_root(folder)
    local = [root / IN_WORKSPACE] if root and (root / IN_WORKSPACE).is_dir() else []
    return (OWN, *_installed(), *local)


@cache
def _installed() -> list[Path]:
    points = metadata.entry_points(group="shigen.sections")
    return [Path(folder) for point in points for folder in import_module(point.module).__path__]


def declarations() -> dict[str, Declaration]:
    """Return every section's declaration, in order."""
    return _declared_in(section_homes())


@lru_cache(maxsize=1)
def _declared_in(homes: tuple[Path, ...]) -> dict[str, Declaration]:
    _search(homes)
    found: dict[str, Declaration] = {}
    for path in (path for home in homes for path in sorted(home.glob(f"*/{DECLARATION}"))):
        if (name := path.parent.name) in found:
            cause = msg("another section is named `{name}`", name=name)
            raise InputError(Problem("", cause, msg("Rename this folder"), str(path.parent)))
        declared = import_module(f"shigen.sections.{name}.{path.stem}").SECTION
        found[name] = replace(declared, name=name)
    return dict(sorted(found.items(), key=lambda entry: entry[1].order))


def _search(homes: tuple[Path, ...]) -> None:
    package = import_module("shigen.sections")
    # A process that changes workspace must forget the sections of the one that it left.
    for left in set(map(Path, package.__path__)) - set(homes):
        for name in (folder.name for folder in left.glob("*")):
            vars(package).pop(name, None)
            for module in [
                m for m in sys.modules if f"{m}.".startswith(f"shigen.sections.{name}.")
            ]:
                del sys.modules[module]
    package.__path__ = list(map(str, homes))
    invalidate_caches()


def declared_by(written: Mapping[str, Any], provides: Provided | None = None) -> list[Declaration]:
    """Return the sections that settings turn on, or just those that provide something."""
    on = [declared for name, declared in declarations().items() if name in written]
    return [declared for declared in on if provides is None or provides in declared.provides]


def api_modules() -> dict[str, str]:
    """Return the module of each function that sections add to `shigen` itself."""
    return {
        function.rpartition(".")[2]: own.module_of(function)
        for own in declarations().values()
        for function in own.api
    }
