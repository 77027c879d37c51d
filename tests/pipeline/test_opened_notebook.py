"""A notebook that is opened in JupyterLab before anything has been built."""

import pytest

import shigen
from tests.pipeline.workbench import Workbench

pytestmark = pytest.mark.slow

STOCK = (
    "format: 1\nname: 試験\nassessment_year: 2020\ndata: {}\ndocuments: []\nfirst: {}\nnext: {}\n"
)
SAVES = """import pathlib
pathlib.Path(f"../reports/{stock_id}/results/first/facts.json").write_text('{"year": 2020}')"""


@pytest.fixture
def bench(tmp_path, monkeypatch):
    bench = Workbench(tmp_path)
    bench.write("data/a/stock.yaml", STOCK)
    bench.write_notebook("first", SAVES, needs=[])
    bench.write_notebook("next", "still_being_written", needs=["first"])
    monkeypatch.chdir(tmp_path / "notebooks")
    return bench


def test_its_earlier_sections_are_built_once(bench, capsys):
    for _ in range(2):
        _, results = shigen.open_section("next", "a")
        assert results.read_facts("first") == {"year": 2020}
    assert capsys.readouterr().out.count("Building a first") == 1


def test_an_earlier_section_that_fails_is_reported(bench, monkeypatch):
    def failing_build(*_):
        for left in ("facts.json", "notebook.ipynb"):
            bench.write(f"reports/a/results/first/{left}", "{}")
        return "a: first failed."

    monkeypatch.setattr("shigen.notebook._build", failing_build)
    for _ in range(2):
        with pytest.raises(shigen.InputError, match="a: first failed"):
            shigen.open_section("next", "a")
