"""Fingerprints of library code, which are the same in a checkout and an installed wheel."""

import hashlib
import json
import platform
import re
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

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
RENDERING = ("jinja2", "pypandoc-binary", "typst")

_IMPORT = re.compile(
    r"^\s*(?:from (shigen[\w.]*) import (\([^)]*\)|.*)|import (shigen[\w.]*))", re.MULTILINE
)
_version = cache(metadata.version)


def file_digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def whole_library() -> str:
    """Fingerprint every module, and the versions of the packages that shape results."""
    return _fingerprint(PACKAGE.rglob("*.py"), (*COMPUTING, *RENDERING))


def versions() -> dict[str, str]:
    """Describe the installed software, for an archive."""
    packages = {name: _version(name) for name in ("shigen", *COMPUTING, *RENDERING)}
    return {**packages, "python": platform.python_version(), "library": whole_library()}


def used_by_notebook(notebook: Path) -> str:
    """Fingerprint the modules that a notebook imports, directly or not."""
    cells = json.loads(notebook.read_bytes())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    runners = ["import shigen.notebook", "import shigen.pipeline.execute"]
    runners += ["import shigen.exhibits.style"] if "new_figure" in code else []
    return _fingerprint(_closure("\n".join([code, *runners])), COMPUTING)


def used_by_documents() -> str:
    return _fingerprint(_closure("import shigen.document.publish"), (*COMPUTING, *RENDERING))


def _closure(code: str) -> set[Path]:
    found: set[Path] = set()
    waiting = _imported(code)
    while waiting:
        found.add(module := waiting.pop())
        waiting |= _imported_by(module) - found
    return found


@cache
def _imported_by(module: Path) -> frozenset[Path]:
    return frozenset(_imported(_source(module)))


def _imported(code: str) -> set[Path]:
    """Return the files that `code` imports, with the packages above them."""
    modules = set()
    for origin, names, plain in _IMPORT.findall(code):
        modules |= {origin or plain, *(f"{origin}.{name}" for name in re.findall(r"\w+", names))}
    files = set()
    for module in modules:
        parts = module.split(".")[1:]
        files.add(PACKAGE.joinpath(*parts).with_suffix(".py"))
        files |= {PACKAGE.joinpath(*parts[:n], "__init__.py") for n in range(len(parts) + 1)}
    return {file for file in files if file.is_file()}


@cache
def _source(module: Path) -> str:
    return module.read_text(encoding="utf-8")


def _fingerprint(modules: Iterable[Path], packages: Iterable[str]) -> str:
    sources = {module.relative_to(PACKAGE).as_posix(): _source(module) for module in modules}
    described = json.dumps([sources, [_version(name) for name in packages]], sort_keys=True)
    return hashlib.sha256(described.encode()).hexdigest()[:16]
