"""Runs the command line in a workspace, as a user would."""

import os
import re
import subprocess
import sys
import sysconfig
from contextlib import chdir, redirect_stderr, redirect_stdout
from io import StringIO
from unittest import mock

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from shigen.cli import main
from shigen.pipeline import worker, worker_pool
from shigen.workspace import Workspace


class Workbench:
    def __init__(self, root, **environment):
        self.root = root
        path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
        self.environment = os.environ | {"PATH": path} | environment

    def run(self, module, *arguments, succeeds=True):
        done = self._execute(module, list(map(str, arguments)))
        assert (done.returncode == 0) == succeeds, done.stdout + done.stderr
        assert "Traceback" not in done.stdout + done.stderr, done.stderr
        return done

    def _execute(self, module, arguments):
        return subprocess.run(
            [sys.executable, "-m", module, *arguments],
            cwd=self.root,
            env=self.environment,
            capture_output=True,
            encoding="utf-8",
        )

    def build(self, *arguments):
        """Build, and return the steps that ran, leaving out the bookkeeping one."""
        said = self.run("shigen", "build", *arguments).stdout
        return [step for step in re.findall(r": running (\S+)", said) if step != "inputs"]

    def replace(self, name, old, new):
        text = (self.root / name).read_text("utf-8")
        assert old in text
        (self.root / name).write_text(text.replace(old, new), "utf-8")

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text, "utf-8")

    def write_notebook(self, name, code, parameters='stock_id = "a"', **declared):
        cells = [new_code_cell(parameters, metadata={"tags": ["parameters"]}), new_code_cell(code)]
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel, "shigen": declared})
        self.write(f"notebooks/{name}.ipynb", nbformat.writes(notebook))

    def built(self, stock_id):
        """Return every built file's bytes."""
        folder = self.root / "reports" / stock_id
        return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


class QuickBench(Workbench):
    """DVC, kernels and renderers are real, but the command and its one worker are this process."""

    def _execute(self, module, arguments):
        if module != "shigen":
            return super()._execute(module, arguments)
        with (
            chdir(self.root),
            mock.patch.dict(os.environ, self.environment),
            mock.patch.object(worker_pool.WorkerPool, "_ask", ask_in_this_process),
            mock.patch("os.cpu_count", return_value=1),
            redirect_stdout(StringIO()) as out,
            redirect_stderr(StringIO()) as err,
        ):
            status = main(arguments)
        return subprocess.CompletedProcess(arguments, status, out.getvalue(), err.getvalue())


def ask_in_this_process(self, request, stock_id):
    def say(prefix, text):
        self.progress.hear(stock_id, prefix + text)

    with mock.patch.object(worker, "_say", say):
        return worker.answer(Workspace(self._root), request)
