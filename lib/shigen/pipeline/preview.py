"""`shigen preview`: keeps a stock's pages in a browser up to date as its files are saved."""

import os
import subprocess
import sys
import threading
import time
import webbrowser
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from shigen.document.assemble import assemble
from shigen.document.html import render_html
from shigen.document.outputs import formats
from shigen.messages import msg, tell, translated
from shigen.pipeline.failures import describe_failure
from shigen.pipeline.inputs import Record, input_record, steps
from shigen.pipeline.plan import DOCUMENTS, Plan, make_plan
from shigen.pipeline.preview_server import serving
from shigen.pipeline.processes import kill_tree
from shigen.pipeline.stamps import Stamp, stamps
from shigen.registry import IN_WORKSPACE
from shigen.workspace import Workspace

_POLL_SECONDS = 0.1
_PAUSE_SECONDS = 5  # without a save, after which the PDF and Word files follow the page


def preview(options: Namespace) -> int:
    workspace = Workspace.here()
    workspace.stock_folder(options.id)
    watcher = Preview(workspace, options.id)
    with serving(watcher, options.port) as address:
        tell(
            msg(
                "Showing {stock_id} at {address}. Stop with Ctrl-C.",
                stock_id=options.id,
                address=address,
            )
        )
        if sys.stdout.isatty():
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        try:
            while True:
                watcher.look()
                time.sleep(_POLL_SECONDS)
        finally:
            watcher.stop()


class Preview:
    """One stock's pages. A change of words is shown at once, and any other after a build.

    Attributes
    ----------
    version
        Rises whenever a page would differ.
    """

    def __init__(self, workspace: Workspace, stock_id: str) -> None:
        self.folder, self.stock_id, self.version = workspace.root / "reports", stock_id, 0
        self._workspace = workspace
        self._seen: dict[Path, Stamp] = {}
        self._plan: Plan | None = None
        # What the sections would read now, and what their saved results were made from.
        self._records: list[Record] = []
        self._built: list[Record] | None = None
        self._due: float | None = None
        self._build: _Build | None = None
        self._pages: dict[str, tuple[int, bytes]] = {}
        self._error = ""
        self._lock = threading.RLock()

    @property
    def documents(self) -> list[str]:
        named = self._plan.stock.settings.documents if self._plan else ["annual"]
        return [name for name in named if "html" in formats(name)]

    @property
    def state(self) -> dict[str, object]:
        waits = not self._error and self._records != self._built
        doing = translated(msg("Rebuilding. This page is out of date.")) if waits else ""
        return {"version": self.version, "doing": doing, "error": self._error}

    def look(self) -> None:
        """Notice any save, and start or finish a build."""
        root, workspace = self._workspace.root, self._workspace
        tops = [root / "data" / self.stock_id, workspace.templates, root / "notebooks"]
        with self._lock, suppress(OSError):  # as when a folder is being replaced
            if (seen := stamps([*tops, root / IN_WORKSPACE])) != self._seen:
                self._seen = seen
                self._read_again()
            if self._build and not self._build.is_alive():
                self._finish(self._build)
            if not self._build and self._due is not None and time.monotonic() >= self._due:
                self._build, self._due = _Build(workspace, self.stock_id, self._records), None

    def _read_again(self) -> None:
        workspace, self._error, self._due = self._workspace, "", None
        try:
            self._plan = plan = make_plan(workspace, self.stock_id)
            self._records = [
                input_record(workspace, plan, s) for s in steps(plan) if s != DOCUMENTS
            ]
        except Exception as error:
            self._error = translated(describe_failure(error))
            return
        if self._records == self._built:
            self.version, self._due = self.version + 1, time.monotonic() + _PAUSE_SECONDS
        else:
            self._built, self._due = None, 0

    def _finish(self, build: "_Build") -> None:
        self._build = None
        if self._due is not None or self._error:  # a later save has overtaken it
            return
        self._error = build.failure
        if not build.failure and self._built is None:
            self._built, self.version = build.records, self.version + 1

    def page(self, document: str) -> bytes | None:
        """Return a document as today's text gives it, or else as it last could be made."""
        with self._lock:
            version, page = self._pages.get(document, (-1, None))
            if self._plan and self._records == self._built and version != self.version:
                try:
                    plan = self._plan
                    page = render_html(
                        assemble(self._workspace, plan.stock, plan.sections, document)
                    )
                    self._pages[document] = self.version, page
                except Exception as error:
                    self._error, self._due = translated(describe_failure(error)), None
            return page

    def stop(self) -> None:
        if self._build:
            self._build.stop()


class _Build(threading.Thread):
    """`shigen build`, whose progress goes to the terminal, and whose failure is kept."""

    def __init__(self, workspace: Workspace, stock_id: str, records: list[Record]) -> None:
        super().__init__(daemon=True)
        self.records, self.failure = records, ""
        encoding = sys.stdout.encoding  # its other stream is this one
        self._process = subprocess.Popen(
            [sys.executable, "-m", "shigen", "build", stock_id],
            cwd=workspace.root,
            stdin=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONIOENCODING": encoding},
            encoding=encoding,
            errors="replace",
        )
        self.start()

    def run(self) -> None:
        said = self._process.communicate()[1].strip()
        if self._process.returncode:
            self.failure = said or translated(msg("The build was stopped."))
            tell(self.failure, file=sys.stderr)

    def stop(self) -> None:
        if self._process.poll() is None:
            kill_tree(self._process.pid)
