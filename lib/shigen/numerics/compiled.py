"""Compile numerical kernels with numba, and keep them between runs."""

import hashlib
import sys
from collections.abc import Callable, Iterator, Mapping
from enum import EnumType
from functools import partial
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import IndexDataCacheFile
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import register_jitable
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])
_LIBRARIES = ("numpy", "scipy", "numba", "math")  # numba has its own code for their functions


def formula(function: Function) -> Function:
    """Leave a function as it is for NumPy callers, and let kernels call it too."""
    return cast(Function, register_jitable(error_model="numpy", inline="always")(function))


def kernel(function: Function) -> Function:
    """Compile a function on first use. It releases the GIL, so threads can share the work."""
    dispatcher: Any = numba.njit(nogil=True, error_model="numpy")(function)
    if dispatcher is not function:  # NUMBA_DISABLE_JIT leaves it as it is
        dispatcher.compile = partial(_compile, dispatcher, dispatcher.compile)
    return cast(Function, dispatcher)


def _compile(dispatcher: Any, compile_or_load: Callable[[Any], Any], signature: Any) -> Any:
    # numba builds constants and other files' formulas into the machine code, yet goes by the path
    # and time of a kernel's own file. So a kernel is kept under a hash of all that it uses, which
    # also lets a second clone or a new install find it.
    with global_compiler_lock:
        used = [dispatcher.py_func.__module__, *_ingredients(dispatcher, set())]
        version = hashlib.sha256("\n".join(used).encode()).hexdigest()
        folder = str(user_cache_path("shigen") / "kernels" / version[:16])
        previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
        try:
            dispatcher.enable_caching()
        finally:
            numba.config.CACHE_DIR = previous
        name = f"numba{numba.__version__}.{sys.implementation.cache_tag}"
        dispatcher._cache._cache_file = IndexDataCacheFile(folder, name, source_stamp=version)
        return compile_or_load(signature)


def _ingredients(value: Any, seen: set[Any]) -> Iterator[str]:
    """Describe a value, and for a function its code and all that it uses, as they are now."""
    if hasattr(value, "py_func"):
        yield repr(sorted(value.targetoptions.items()))
        value = value.py_func
    if isinstance(value, FunctionType) and value.__module__.partition(".")[0] not in _LIBRARIES:
        yield value.__qualname__
        if value not in seen:
            seen.add(value)
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            used = _named(value.__globals__, _names(value.__code__), ())
            yield from _ingredients((value.__code__, value.__defaults__, *cells, *used), seen)
    elif isinstance(value, CodeType):
        yield from _ingredients((value.co_code, value.co_names, *value.co_consts), seen)
    elif isinstance(value, tuple | list):
        yield f"{len(value)} {getattr(value, '_fields', '')}"
        for item in value:
            yield from _ingredients(item, seen)
    elif isinstance(value, EnumType):
        yield repr(list(value))
    elif isinstance(value, type):  # such as a named tuple
        yield f"{value} {getattr(value, '_fields', '')} {getattr(value, '_field_defaults', '')}"
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    else:
        yield getattr(value, "__name__", None) or repr(value)


def _names(code: CodeType) -> list[str]:
    inner = [name for c in code.co_consts if isinstance(c, CodeType) for name in _names(c)]
    return [*code.co_names, *inner]


def _named(scope: Mapping[str, Any], names: list[str], within: tuple[Any, ...]) -> Iterator[Any]:
    """Yield what names can mean in a scope, looking into the modules that it has imported."""
    for value in (scope[name] for name in names if name in scope):
        yield value
        is_ours = isinstance(value, ModuleType) and value.__name__.split(".")[0] not in _LIBRARIES
        if is_ours and value not in within:
            yield from _named(vars(value), names, (*within, value))
