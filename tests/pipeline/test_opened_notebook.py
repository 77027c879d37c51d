"""A notebook that is opened in JupyterLab before anything has been built."""

import pytest

import shigen
from tests.pipeline.workbench import Workbench

STOCK = (
    "format: 1\nname: 試験\nassessment_year: 2020\ndata: {}\ndocuments: []\nfirst: {}\nnext: {}\n"
)
SAVES = """import pathlib
pathlib.Path(f"../reports/{stock_id}/results/first/facts.json").write_text('{"year": 2020}')"""


def test_its_earlier_sections_are_built_first(tmp_path, monkeypatch, capsys):
    bench = Workbench(tmp_path)
    bench.write("data/a/stock.yaml", STOCK)
    bench.write_notebook("first", SAVES + "\n1 / 0", needs=[])
    bench.write_notebook("next", "half_written", needs=["first"])
    monkeypatch.chdir(tmp_path / "notebooks")
    with pytest.raises(shigen.InputError, match=r"(?s)a: first failed.*ZeroDivisionError"):
        shigen.open_section("next", "a")

    bench.write_notebook("first", SAVES, needs=[])
    _, results = shigen.open_section("next", "a")
    assert results.read_facts("first") == {"year": 2020}

    assert capsys.readouterr().out.count("Building a first") == 2
    shigen.open_section("next", "a")
    assert capsys.readouterr().out == ""
