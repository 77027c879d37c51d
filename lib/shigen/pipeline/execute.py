"""Runs one section's notebook with papermill."""

import json
import logging
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from shigen.errors import SETTINGS_FILE, InputError, Problem
from shigen.messages import from_stored, joined, lines_of, msg, to_line
from shigen.pipeline.failures import NotebookFailed
from shigen.pipeline.kernel_source import kernel_source
from shigen.pipeline.progress import ERROR_MESSAGE, PROGRESS_PREFIX
from shigen.section import Section
from shigen.workspace import Workspace

EXECUTED_NOTEBOOK = "notebook.ipynb"
_NEEDED_LATER = ("shigen.pipeline.executed", "shigen.document.publish")


def run_section(workspace: Workspace, stock_id: str, section: Section) -> None:
    """Run the notebook, and keep it with the results, as a notebook and as a page."""
    kernel_source.prepare()  # its imports and ours run side by side
    # nbformat would load this grammar, which takes a second, for a format that no notebook uses.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    import papermill

    logging.getLogger("papermill").setLevel(logging.ERROR)
    parameters = {"stock_id": stock_id} | ({"item": section.item} if section.item else {})
    _require_parameters(workspace, section, parameters)
    executed = workspace.results(stock_id) / section.folder / EXECUTED_NOTEBOOK
    executed.parent.mkdir(parents=True, exist_ok=True)
    try:
        with suppress(papermill.PapermillExecutionError):  # it overlooks some, and words few
            _run(section.notebook, executed, parameters)
        cause, crashed = _why_it_stopped(executed, stock_id), False
    except RuntimeError as error:
        crashed = True
        cause = msg(
            "the notebook's kernel stopped (a crash, `exit`, or lack of memory): {error}",
            error=error,
        )
    if cause:
        raise NotebookFailed(cause, workspace.relative(executed), crashed=crashed)
    from shigen.pipeline.executed import tidy_and_publish

    tidy_and_publish(executed, section.title)


def _require_parameters(workspace: Workspace, section: Section, parameters: dict[str, str]) -> None:
    # papermill only warns, and the notebook would then run on its default stock.
    import papermill

    for name in parameters.keys() - papermill.inspect_notebook(str(section.notebook)):
        cause = msg("no cell tagged `parameters` sets `{name}`", name=name)
        fix = msg(
            'Add one that holds `{name} = "{parameters}"`', name=name, parameters=parameters[name]
        )
        raise InputError(Problem("", cause, fix, workspace.relative(section.notebook)))


class _ProgressRelay:
    """Passes on what a notebook prints as `progress: …`."""

    def write(self, text: str) -> None:
        for line in text.splitlines():
            if line.startswith(PROGRESS_PREFIX):
                print(line)  # not a message

    def flush(self) -> None:
        sys.stdout.flush()


def _show_progress(cell: Any, cell_index: int) -> None:
    if cell.cell_type == "code":
        print(PROGRESS_PREFIX + to_line(msg("cell {number}", number=cell_index + 1)), flush=True)


def _run(notebook: Path, executed: Path, parameters: dict[str, str], starts: int = 2) -> None:
    import nbformat
    import papermill
    from traitlets.config import Config

    from shigen.pipeline.kernel_manager import OwnKernelManager

    running: list[Any] = []

    def on_start(notebook: Any) -> None:
        running.append(notebook)
        # This process has little to do while the kernel works.
        importer.map(import_module, _NEEDED_LATER)

    scratch = TemporaryDirectory(prefix="shigen-", ignore_cleanup_errors=True)
    with scratch, ThreadPoolExecutor(1) as importer:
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
                kernel_manager_class=OwnKernelManager,
                config=Config(OwnKernelManager={"scratch": scratch.name}),
                shutdown_kernel="immediate",
                log_output=True,
                stdout_file=_ProgressRelay(),
                on_notebook_start=on_start,
                on_cell_start=_show_progress,
            )
        except RuntimeError:  # the kernel died
            if not running and starts > 1:  # on Windows, another kernel can have taken its ports
                return _run(notebook, executed, parameters, starts - 1)
            # papermill saves nothing then.
            nbformat.write(running[0] if running else nbformat.read(notebook, 4), executed)
            raise


def _why_it_stopped(executed: Path, stock_id: str) -> str:
    """Return why a notebook did not run to its end, or nothing if it did."""
    for cell in json.loads(executed.read_bytes())["cells"]:
        outputs = cell.get("outputs", [])
        if errors := [output for output in outputs if output["output_type"] == "error"]:
            kept = (output.get("data", {}).get(ERROR_MESSAGE) for output in outputs)
            message = from_stored(next(filter(None, kept), errors[0]["evalue"]))
            return _explained(errors[0]["ename"], message, stock_id)
        if cell["metadata"].get("papermill", {}).get("exception"):  # as for an unknown magic
            said = "".join("".join(o["text"]) for o in outputs if o.get("name") == "stderr")
            return msg(
                "the notebook stopped with {last}",
                last=(said.splitlines() or [msg("an error")])[-1],
            )
    return ""


def _explained(error: str, message: str, stock_id: str) -> str:
    if error == InputError.__name__:
        return joined(
            "\n", (f"data/{stock_id}/" * x.startswith(SETTINGS_FILE) + x for x in lines_of(message))
        )
    if error == SystemExit.__name__:
        return msg(
            "the notebook stopped at `sys.exit({message})`, before its end. Remove that call, or "
            "put the cells that it skips under an `if`.",
            message=message,
        )
    return msg("the notebook stopped with {error}: {message}", error=error, message=message)
