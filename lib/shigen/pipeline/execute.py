"""Runs one section's notebook with papermill."""

import logging
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import Any

from shigen.errors import SETTINGS_FILE, InputError, Problem
from shigen.pipeline.progress import PROGRESS_PREFIX
from shigen.section import IN_PIPELINE, Section
from shigen.workspace import Workspace

EXECUTED_NOTEBOOK = "notebook.ipynb"
_KERNEL_ENVIRONMENT = {
    IN_PIPELINE: "1",
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
    # Threaded linear algebra adds in an order that depends on the number of cores.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
}


class SectionFailed(Exception):
    """A notebook stopped. The message says why, and where to look."""


def run_section(workspace: Workspace, stock_id: str, section: Section) -> None:
    """Run the notebook, and keep it with the results, as a notebook and as a page."""
    # nbformat would load this grammar, which takes a second, for a format that no notebook uses.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    import papermill

    logging.getLogger("papermill").setLevel(logging.ERROR)
    parameters = {"stock_id": stock_id} | ({"item": section.item} if section.item else {})
    _require_parameters(workspace, section, parameters)
    executed = workspace.results(stock_id) / section.name / EXECUTED_NOTEBOOK
    executed.parent.mkdir(parents=True, exist_ok=True)
    # nbconvert is slow to import, and this process has little to do while the kernel works.
    publisher = ThreadPoolExecutor(1).submit(import_module, "shigen.pipeline.executed")
    try:
        _run(section.notebook, executed, parameters)
    except papermill.PapermillExecutionError as error:
        raise SectionFailed(_explained(error, stock_id, workspace.relative(executed))) from None
    except RuntimeError as error:
        raise SectionFailed(f"the notebook's kernel stopped: {error}") from None
    publisher.result().tidy_and_publish(executed, section.title)


def _require_parameters(workspace: Workspace, section: Section, parameters: dict[str, str]) -> None:
    # papermill only warns, and the notebook would then run on its default stock.
    import papermill

    for name in parameters.keys() - papermill.inspect_notebook(str(section.notebook)):
        cause = f"no cell tagged `parameters` sets `{name}`"
        fix = f'Add one that holds `{name} = "{parameters[name]}"`'
        raise InputError(Problem("", cause, fix, workspace.relative(section.notebook)))


class _ProgressRelay:
    """Passes on what a notebook prints as `progress: …`."""

    def write(self, text: str) -> None:
        for line in text.splitlines():
            if line.startswith(PROGRESS_PREFIX):
                print(line)

    def flush(self) -> None:
        sys.stdout.flush()


def _run(notebook: Path, executed: Path, parameters: dict[str, str]) -> None:
    import papermill
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import KernelManager

    def show_progress(cell: Any, cell_index: int) -> None:
        if cell.cell_type == "code":
            print(f"{PROGRESS_PREFIX}cell {cell_index + 1}", flush=True)

    with tempfile.TemporaryDirectory(prefix="shigen-") as scratch:
        # With no kernel folders to search, a user's own `python3` cannot shadow this Python.
        kernel = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        kernel.connection_file = str(Path(scratch) / "kernel.json")
        if sys.platform != "win32":
            kernel.transport, kernel.ip = "ipc", str(Path(scratch) / "k")
        os.environ.update(_KERNEL_ENVIRONMENT, IPYTHONDIR=scratch)
        try:
            papermill.execute_notebook(
                str(notebook),
                str(executed),
                parameters=parameters,
                kernel_name="python3",
                cwd=str(notebook.parent),
                progress_bar=False,
                request_save_on_cell_execute=False,
                start_timeout=180,
                km=kernel,
                log_output=True,
                stdout_file=_ProgressRelay(),
                on_cell_start=show_progress,
            )
        finally:
            if kernel.has_kernel:
                kernel.shutdown_kernel(now=True)


def _explained(error: Any, stock_id: str, executed: str) -> str:
    if error.ename == InputError.__name__:
        lines = error.evalue.splitlines()
        return "\n".join(
            f"data/{stock_id}/{x}" if x.startswith(SETTINGS_FILE) else x for x in lines
        )
    return f"the notebook stopped with {error.ename}: {error.evalue}\nSee {executed}."
