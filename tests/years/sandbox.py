"""A workspace whose commands run in the test's own process."""

import json
import shlex
from contextlib import chdir
from importlib import import_module
from unittest import mock

import pandas as pd

import shigen
from shigen.cli import main
from shigen.document import publish
from shigen.notebook import IN_PIPELINE
from shigen.pipeline import step, worker_pool
from shigen.registry import OWN, declarations, declared_by
from shigen.stock.settings_file import read_written
from shigen.summary import summarise
from shigen.unsaved import Unsaved
from tests.pipeline.workbench import ask_in_this_process
from tests.support import copy_stock, edit_settings

SMALL = {
    "reference_points__replicates": 100,
    "reference_points__years_to_equilibrium": 15,
    "projection__replicates": 100,
}
FEW_DIAGNOSTICS = {
    "vpa__replicates": 4,
    "vpa__retrospective__peels": 1,
    "vpa__m_factors": [1.5],
    "recruitment__replicates": 10,
}


class Sandbox:
    """Builds run the real notebooks and templates, but start no kernel and render nothing."""

    def __init__(self, root, monkeypatch, capsys):
        self.root, self._capsys, self._monkeypatch = root, capsys, monkeypatch
        monkeypatch.setenv(IN_PIPELINE, "1")
        monkeypatch.setattr(worker_pool.WorkerPool, "_ask", ask_in_this_process)
        monkeypatch.setattr(step, "run_section", _run_notebook)
        monkeypatch.setattr(shigen.Results, "save_figure", _save_blank_figure)
        monkeypatch.setattr(publish, "data_book", lambda *_: b"-")
        for module in _tested_elsewhere():
            for name in module.__all__:
                monkeypatch.setattr(module, name, lambda *_, **__: mock.MagicMock())
        monkeypatch.setattr(
            publish, "_RENDERERS", dict.fromkeys(publish._RENDERERS, lambda _: b"-")
        )

    def run(self, command, succeeds=True):
        self._capsys.readouterr()
        with chdir(self.root):
            status = main(shlex.split(command))
        said = "".join(self._capsys.readouterr())
        assert (status == 0) == succeeds, said
        return said

    def add(self, source, **changes):
        (self.root / "data").mkdir(exist_ok=True)
        folder = copy_stock(source, self.root / "data", **{"spict": None, **changes})
        if "mse" in read_written(folder):
            edit_settings(folder, mse=None)  # slow, and no summary rests on it
        return folder

    def sketch(self, folder):
        """In place of a build, save just the results that an archive summarises."""
        stock, results = shigen.read_stock(folder), self.root / "reports" / folder.name / "results"
        for name in (
            *stock.written.keys() & declarations().keys() - {"current"},
            "changes",
            "digest",
        ):
            (results / name).mkdir(parents=True, exist_ok=True)
        summarise(stock, unsaved := Unsaved(stock, brief=True))
        for own in declared_by(stock.written):
            list(own.load(own.pins)(stock, unsaved) if own.pins else ())
        for name, table in unsaved._read.items():
            if table is not None:
                section, file = name.split("/")
                shigen.Results(results, section, stock.units).save_data(file, table)
        self._monkeypatch.setattr("shigen.pipeline.next_year.stale_steps", lambda *_: {})

    def result(self, stock_id, name):
        return pd.read_csv(self.root / "reports" / stock_id / "results" / f"{name}.csv")

    def text(self, stock_id, document="annual"):
        return (self.root / "reports" / stock_id / f"{document}.qmd").read_text("utf-8")


def _tested_elsewhere():
    files = [path for path in OWN.glob("*/*figures.py") if path.parent.name != "changes"]
    names = [f"sections.{path.parent.name}.{path.stem}" for path in files]
    names += [f"age_structured.{name}figures" for name in ("", "annual_", "diagnostic_")]
    return [import_module(f"shigen.{name}") for name in names]


def _run_notebook(workspace, stock_id, section):
    cells = json.loads(section.notebook.read_bytes())["cells"]
    _, *code = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    (workspace.results(stock_id) / section.folder).mkdir(parents=True, exist_ok=True)
    with mock.patch("IPython.display.display"):
        scope = {"stock_id": stock_id, "item": section.item, "print": lambda *_: None}
        exec("\n".join(code), scope)


def _save_blank_figure(self, name, figure):
    self._target(name, ".svg", "figures").write_text("<svg/>")


def replace(path, old, new):
    text = path.read_text("utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), "utf-8")


def drop_last_year(folder):
    """Make the stock of a year earlier, and return a function that adds the year again."""
    whole = {path: path.read_text("utf-8") for path in folder.glob("*.csv")}
    for path, text in whole.items():
        lines = text.splitlines()
        kept = lines[:-1] if path.stem == "history" else [x.rpartition(",")[0] for x in lines]
        path.write_text("\n".join(kept) + "\n", "utf-8")
    year = read_written(folder)["assessment_year"]
    edit_settings(folder, assessment_year=year - 1)
    return lambda: [path.write_text(text, "utf-8") for path, text in whole.items()]
