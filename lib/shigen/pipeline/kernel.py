"""The process that a stage's kernel comes from: `python -m shigen.pipeline.kernel PID`.

It imports the libraries that notebooks share, and then reads an order a line. On Linux it forks a
kernel for each, so that every notebook starts from the same untouched state, and none pays for the
imports. Elsewhere forking is absent or unsafe, and it becomes the kernel of its first order.
"""

import gc
import json
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from shigen.messages import Message, to_stored
from shigen.pipeline import tracing
from shigen.pipeline.processes import FORKS, collect_garbage_rarely, end_with
from shigen.pipeline.progress import ERROR_MESSAGE
from shigen.registry import DECLARATION, OWN
from shigen.results import forks

# Nothing here may depend on the workspace, or set what a notebook would otherwise find unset.
_SHARED = (
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "IPython.terminal.interactiveshell",
    "shigen.analysis",
    "shigen.notebook",
    "shigen.pipeline.unused",
    "matplotlib.figure",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_svg",
)


def main() -> None:
    collect_garbage_rarely()
    _import_libraries()
    for order in map(json.loads, sys.stdin):
        if not FORKS or not (kernel := os.fork()):
            _be_the_kernel(order)
        if order["more_follow"]:  # this takes a second, and only some notebooks need it
            import_module("scipy.stats")
        os.waitpid(kernel, 0)
        Path(order["ended"]).touch()
    os._exit(0)


def _import_libraries() -> None:
    for interactive in ("debugpy", "jedi"):  # slow to import, and of use only at a keyboard
        sys.modules[interactive] = None  # type: ignore[assignment]
    # The kernel would set this, but matplotlib reads it as it is imported.
    os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")
    declared = (f"shigen.sections.{p.parent.name}.{p.stem}" for p in OWN.glob(f"*/{DECLARATION}"))
    for name in (*_SHARED, *sorted(declared)):
        import_module(name)
    if FORKS:  # numba loads the rest of itself as it first meets a kernel
        import_module("numba.core.registry").cpu_target.target_context.refresh()
    gc.freeze()


def _be_the_kernel(order: dict[str, Any]) -> None:
    import numpy as np
    from ipykernel.kernelapp import IPKernelApp

    try:
        for starter in {int(sys.argv.pop(1)), os.getppid()}:
            end_with(starter)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.chdir(order["folder"])
        os.environ.update(order["environment"])
        np.random.seed()  # noqa: NPY002 (or forks would share their unseeded numbers)
        sys.argv += ["-f", order["connection"], "--HistoryManager.enabled=False"]
        sys.argv.append("--log-level=CRITICAL")  # or it would print how to connect to it
        kernel = IPKernelApp.instance()
        kernel.initialize()
        sys.path.append("")  # a notebook may import the files beside it, as in JupyterLab
        kernel.shell.events.register("post_run_cell", _keep_message)  # type: ignore[union-attr]
        forks.allowed = FORKS
        tracing.start()
        kernel.start()
    except Exception:
        sys.excepthook(*sys.exc_info())
    finally:
        os._exit(1)


def _keep_message(cell: Any) -> None:
    """Leave beside an error what the build needs to show it in the user's language."""
    from IPython.display import display

    error = cell and cell.error_in_exec
    if isinstance(error, Exception) and isinstance(message := str(error), Message):
        display({ERROR_MESSAGE: to_stored(message), "text/plain": ""}, raw=True)


if __name__ == "__main__":
    main()
