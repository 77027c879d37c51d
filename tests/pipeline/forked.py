"""A small workspace that builds in a second: real DVC and tracing, with forks for kernels."""

import json
import os
import sys
import traceback
from contextlib import chdir, redirect_stderr, redirect_stdout
from io import StringIO

from dvc.exceptions import DvcException
from dvc.repo import Repo

from shigen.cli import main
from shigen.document import publish
from shigen.document.outputs import DATA_BOOK, document_files
from shigen.pipeline import dvc_runner, step, tracing
from shigen.pipeline.failures import SectionFailed
from tests.pipeline.workbench import QuickBench

OPENS = """import shigen
stock, results = shigen.open_section("{name}", stock_id)
{before}
results.save_facts({{"value": str({value})}})
"""


def stock_yaml(documents="[meeting]", **keys):
    head = f"format: 1\nname: 試験\nassessment_year: 2020\ndocuments: {documents}\n"
    keys = {"data": "{history: history.csv}"} | keys
    return head + "".join(f"{key}: {value}\n" for key, value in keys.items())


def history(catch):
    return f"year,catch_t\n2018,100\n2019,{catch}\n"


class ForkedBench(QuickBench):
    """`meanwhile(step, moment)` is called `before` and `after` a step reads, and on its `exit`."""

    def __init__(self, root, monkeypatch):
        super().__init__(root)
        self.meanwhile, self.ran = lambda step, moment: None, []
        self.write("reports/templates/meeting.qmd", "template")
        monkeypatch.setattr(step, "run_section", self._run_section)
        monkeypatch.setattr(publish, "publish", self._publish)
        monkeypatch.setattr(step, "run_step", self._then_exit(step.run_step))

    def section(self, name, value, before="", **declared):
        self.write_notebook(name, OPENS.format(name=name, value=value, before=before), **declared)

    def value(self, stock_id, section):
        path = self.root / "reports" / stock_id / "results" / section / "facts.json"
        return json.loads(path.read_text("utf-8"))["value"]

    def document(self, stock_id):
        return (self.root / "reports" / stock_id / "meeting.pdf").read_text("utf-8")

    def repro(self):
        """Run plain `dvc repro`, with its commands in this process. Tell whether it succeeded."""

        def command(stage, **_):
            with chdir(stage.wdir):
                if main(stage.cmd.split()[1:]):
                    raise DvcException("the command failed")

        quiet = redirect_stdout(StringIO()), redirect_stderr(StringIO())
        with chdir(self.root), Repo(".") as repo, dvc_runner._commands_run_by(command):
            try:
                with quiet[0], quiet[1]:
                    repo.reproduce()
            except DvcException:
                return False
        return True

    def dvc_status(self):
        with chdir(self.root), Repo(".") as repo:
            return repo.status()

    def _then_exit(self, run_step):
        def run(workspace, stock_id, name):
            run_step(workspace, stock_id, name)
            self.meanwhile(name, "exit")

        return run

    def _run_section(self, workspace, stock_id, section):
        self.ran.append(section.name)
        self.meanwhile(section.name, "before")
        folder = workspace.results(stock_id) / section.name
        folder.mkdir(parents=True)
        (folder / "notebook.ipynb").write_text("")
        code = section.code.partition("\n")[2]
        if (child := os.fork()) == 0:
            _be_the_kernel(section, code, stock_id)
        failed = os.waitpid(child, 0)[1]
        self.meanwhile(section.name, "after")
        if failed:
            raise SectionFailed("the notebook stopped")

    def _publish(self, workspace, stock, sections):
        self.ran.append("documents")
        self.meanwhile("documents", "before")
        sources = [workspace.templates / "meeting.qmd", *stock.folder.glob("text/*.md")]
        parts = [path.read_text("utf-8") for path in sources]
        parts += [self.value(stock.id, name) for name in sorted(sections)]
        for name in (*document_files("meeting"), DATA_BOOK):
            (workspace.reports(stock.id) / name).write_text(" ".join(parts), "utf-8")
        self.meanwhile("documents", "after")


def _be_the_kernel(section, code, stock_id):
    try:
        os.chdir(section.notebook.parent)
        os.environ["SHIGEN_STAGE"] = "1"
        sys.path.insert(0, "")
        tracing.start()
        exec(code, {"__name__": "__main__", "stock_id": stock_id})
    except BaseException:
        traceback.print_exc(file=sys.__stderr__)
        os._exit(1)
    os._exit(0)
