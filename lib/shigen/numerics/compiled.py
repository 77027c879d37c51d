"""Compile numerical kernels with numba, and keep them between runs."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])


def formula(function: Function) -> Function:
    """Leave a function as it is for NumPy callers, and let kernels call it too."""
    return cast(Function, register_jitable(error_model="numpy", inline="always")(function))


def kernel(function: Function) -> Function:
    """Compile a function on first use. It releases the GIL, so threads can share the work."""
    source = Path(str(sys.modules[function.__module__].__file__))
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _cache_folder(source.parent)
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = previous


@cache
def _cache_folder(package: Path) -> str:
    # numba notices edits to a kernel's own file only, not to the formulas that it calls.
    digest = hashlib.sha256()
    for path in sorted({*package.glob("*.py"), *Path(__file__).parent.glob("*.py")}):
        source = path.read_bytes()
        if b"@kernel" in source or b"@formula" in source:
            digest.update(source)
    return str(user_cache_path("shigen") / "kernels" / digest.hexdigest()[:16])
