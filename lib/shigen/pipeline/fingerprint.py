"""Fingerprints of library code, which are the same in a checkout and an installed wheel."""

import hashlib
import json
import platform
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from shigen.aliases import STEPS, current_name
from shigen.declaration import Declaration
from shigen.registry import api_modules, declarations, declared_by, section_homes
from shigen.section import called_by

PACKAGE = Path(__file__).resolve().parents[1]
COMPUTING = (
    "numpy",
    "scipy",
    "pandas",
    "numba",
    "statsmodels",
    "nutpie",
    "arviz",
    "matplotlib",
    "seaborn",
)
RENDERING = ("jinja2", "pypandoc-binary", "typst", "python-pptx")

_IMPORT = re.compile(
    r"^\s*(?:from (shigen[\w.]*) import (\([^)]*\)|.*)|import (shigen[\w.]*))", re.MULTILINE
)
_version = cache(metadata.version)


def file_digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def library_files() -> set[Path]:
    return {path for folder in (PACKAGE, *section_homes()) for path in folder.rglob("*.py")}


def whole_library() -> str:
    """Fingerprint every module, and the versions of the packages that shape results."""
    return _fingerprint(library_files(), (*COMPUTING, *RENDERING))


def versions() -> dict[str, str]:
    """Describe the installed software, for an archive."""
    packages = {name: _version(name) for name in ("shigen", *COMPUTING, *RENDERING)}
    return {**packages, "python": platform.python_version(), "library": whole_library()}


def used_by_notebook(notebook: Path, written: Mapping[str, Any]) -> str:
    """Fingerprint the modules that a notebook runs for a stock, directly or not."""
    cells = json.loads(notebook.read_bytes())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    modules = ["shigen.notebook", "shigen.pipeline.execute"]
    offered = {"new_figure": "shigen.plots.style", **api_modules()}
    modules += [home for name, home in offered.items() if re.search(rf"\b{name}\b", code)]
    if own := declarations().get(notebook.stem):
        modules += [f"shigen.sections.{own.name}.declaration", *_called(own, written)]
    return _fingerprint(_closure("\n".join([code, *(f"import {m}" for m in modules)])), COMPUTING)


def _called(own: Declaration, written: Mapping[str, Any]) -> Iterator[str]:
    for other in called_by(own):
        functions = [
            f for hook in own.calls for f in other.functions(hook) if other.name in written
        ]
        yield from map(other.module_of, functions)


def used_by_documents(written: Mapping[str, Any]) -> str:
    declared = {_file(f"shigen.sections.{own.name}.declaration") for own in declared_by(written)}
    files = _closure("import shigen.document.publish") | {file for file in declared if file}
    return _fingerprint(files, (*COMPUTING, *RENDERING))


def _closure(code: str) -> set[Path]:
    found: set[Path] = set()
    waiting = _imported(code)
    while waiting:
        found.add(module := waiting.pop())
        waiting |= _imported_by(module) - found
    return found


@cache
def _imported_by(module: Path) -> frozenset[Path]:
    files = _imported(_source(module))
    if not module.is_relative_to(PACKAGE):  # someone else's section may import relatively
        home = next(home for home in section_homes() if module.is_relative_to(home))
        files |= set((home / module.relative_to(home).parts[0]).rglob("*.py"))
    return frozenset(files)


def _imported(code: str) -> set[Path]:
    """Return the files that `code` imports, with the packages above them."""
    named = set()
    for origin, names, plain in _IMPORT.findall(code):
        inner = [f"{origin}.{name}" for name in re.findall(r"(\w+)(?:\s+as\s+\w+)?", names)]
        named |= {m if _file(current_name(m)) else origin for m in inner} or {plain or origin}
    modules = set()
    for parts in (current_name(module).split(".") for module in named):
        modules |= {".".join(parts[: n + 1]) for n in range(len(parts))}
        modules.add(".".join([*parts, STEPS]))
    return {file for module in modules if (file := _file(module))}


def _file(module: str) -> Path | None:
    return _file_in(section_homes(), module)


@cache
def _file_in(homes: tuple[Path, ...], module: str) -> Path | None:
    parts = module.split(".")[1:]
    places = [PACKAGE.joinpath(*parts)]
    if parts[:1] == ["sections"] and not PACKAGE.joinpath(*parts[:2]).exists():
        places = [home.joinpath(*parts[1:]) for home in homes]
    files = (file for p in places for file in (p / "__init__.py", p.with_suffix(".py")))
    return next((file for file in files if file.is_file()), None)


@cache
def _source(module: Path) -> str:
    return module.read_text(encoding="utf-8")


def _fingerprint(modules: Iterable[Path], packages: Iterable[str]) -> str:
    roots = (PACKAGE, *section_homes())
    described = sorted((_name(module, roots), _digest(_source(module))) for module in modules)
    text = json.dumps([described, [_version(name) for name in packages]])
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@cache
def _name(module: Path, roots: tuple[Path, ...]) -> str:
    return next(module.relative_to(r) for r in roots if module.is_relative_to(r)).as_posix()


@cache
def _digest(source: str) -> str:
    return hashlib.sha256(source.encode()).hexdigest()
