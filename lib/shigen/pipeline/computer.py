"""What `shigen doctor` tries on this computer. It must import nothing that may be broken."""

import platform
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from platformdirs import user_cache_path

from shigen.document.pandoc import run_pandoc
from shigen.errors import Problem
from shigen.messages import msg
from shigen.pipeline.failures import missing_runtime

# Those with compiled code, which can be installed and still not load.
_COMPILED = (
    *("pandas", "scipy.linalg", "numba", "casadi", "nutpie"),
    *("matplotlib.ft2font", "typst", "uharfbuzz", "lxml.etree", "zmq", "dvc.repo"),
)
_INSTALL_AGAIN = msg("In shigen's folder, run `pip install -r requirements.txt` again")


def trials() -> dict[str, Callable[[], Iterator[Problem] | None]]:
    """Return each trial by its name. It yields its problems, or raises one."""
    system = f"{platform.system()} {platform.machine()}"
    return {
        f"Python {platform.python_version()}, {system}": _python,
        msg("the packages' versions"): _versions,
        msg("compiled libraries"): _libraries,
        "pandoc": _pandoc,
        msg("Typst and the fonts"): _typst,
        msg("connections to notebooks"): _loopback,
        msg("the folder for compiled code"): _cache,
    }


def _python() -> Iterator[Problem]:
    usable = metadata.metadata("shigen")["Requires-Python"]
    if not SpecifierSet(usable).contains(platform.python_version(), prereleases=True):
        cause = msg("shigen needs Python {usable}", usable=usable)
        yield Problem("", cause, msg("Make the environment again with such a Python"), "")


def _versions() -> Iterator[Problem]:
    for needed in map(Requirement, metadata.requires("shigen") or ()):
        try:
            installed = metadata.version(needed.name)
        except metadata.PackageNotFoundError:
            yield Problem(needed.name, msg("it is not installed"), _INSTALL_AGAIN, "")
            continue
        if not needed.specifier.contains(installed, prereleases=True):
            cause = msg("{has} is installed, but shigen needs {needs}", has=installed, needs=needed)
            yield Problem(needed.name, cause, _INSTALL_AGAIN, "")


def _libraries() -> Iterator[Problem]:
    with ThreadPoolExecutor(4) as threads:
        for module, said in zip(_COMPILED, threads.map(_import_error, _COMPILED), strict=True):
            if said:
                cause = msg("it does not load: {said}", said=said.splitlines()[-1])
                yield Problem(module, cause, missing_runtime(said) or _INSTALL_AGAIN, "")


def _import_error(module: str) -> str:
    """Import in a process of its own, as a library that does not fit the computer may crash it."""
    command = [sys.executable, "-P", "-X", "utf8", "-c", f"import {module}"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    return (done.stderr.strip() or str(done.returncode)) if done.returncode else ""


def _pandoc() -> None:
    run_pandoc(["--to", "typst"], "資源", file="")


def _typst() -> None:
    from shigen.document.pdf import run_typst

    with tempfile.TemporaryDirectory() as folder:
        # PDF/A makes a missing glyph an error.
        run_typst("資源評価", Path(folder), "", pdf_standards=["a-2b"], timestamp=0)


def _loopback() -> Iterator[Problem]:
    try:
        with socket.create_server(("127.0.0.1", 0)) as server:
            socket.create_connection(server.getsockname(), timeout=5).close()
    except OSError as error:
        cause = msg("Python cannot connect to itself: {error}", error=error)
        yield Problem("", cause, msg("Let your security software allow it on 127.0.0.1"), "")


def _cache() -> None:
    tempfile.TemporaryFile(dir=user_cache_path("shigen", ensure_exists=True)).close()
