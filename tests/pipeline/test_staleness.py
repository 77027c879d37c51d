"""A result is filed under what it was really made from."""

import shutil
import sys

import pytest

from shigen.declaration import Declaration
from shigen.pipeline import cleaning
from tests.pipeline.forked import ForkedBench, history, stock_yaml
from tests.support import ROOT

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="the kernels are forks"),
]

RULE = 'stock.written["rule"]["beta"], stock.data.history["catch_t"].iloc[-1]'


@pytest.fixture
def bench(tmp_path, monkeypatch):
    bench = ForkedBench(tmp_path / "workspace", monkeypatch)
    bench.write("data/a/stock.yaml", stock_yaml(rule="{beta: 0.8}"))
    bench.write("data/a/history.csv", history(200))
    bench.write("data/a/text/summary.md", "prose")
    bench.section("rule", f'"%s×%d" % ({RULE})', needs=[])
    return bench


def during(bench, step, **edits):
    """Make each edit once, at its moment of the step."""

    def meanwhile(now, moment):
        if now == step and moment in edits:
            bench.replace(*edits.pop(moment))

    bench.meanwhile = meanwhile


@pytest.mark.parametrize(
    ("route", "step", "file", "old", "new"),
    [
        ("build", "rule", "data/a/stock.yaml", "0.9", "0.3"),
        ("repro", "rule", "data/a/history.csv", "200", "300"),
        ("repro", "rule", "notebooks/rule.ipynb", "×", "÷"),
        ("repro", "documents", "data/a/text/summary.md", "prose", "draft"),
        ("build", "documents", "reports/templates/meeting.qmd", "template", "trial"),
    ],
)
def test_an_edit_that_is_taken_back_leaves_no_trace(bench, route, step, file, old, new):
    bench.build()
    bench.replace("data/a/stock.yaml", "0.8", "0.9")
    during(bench, step, before=(file, old, new), after=(file, new, old))
    assert getattr(bench, route)()
    assert bench.document("a") == "template prose 0.9×200"
    assert bench.dvc_status() == {}


@pytest.mark.parametrize(
    ("step", "edit", "document"),
    [
        ("documents", ("data/a/text/summary.md", "prose", "new"), "template new 0.9×200"),
        ("rule", ("notebooks/rule.ipynb", "×", "÷"), "template prose 0.9÷200"),
    ],
)
def test_plain_dvc_does_not_take_a_late_save_for_built(bench, step, edit, document):
    bench.build()
    bench.replace("data/a/stock.yaml", "0.8", "0.9")
    during(bench, step, exit=edit)
    bench.repro()
    assert bench.repro()
    assert bench.document("a") == document


def test_a_table_that_is_read_a_second_time_must_be_the_same(bench):
    again = """import subprocess
def save(old, new):
    subprocess.run(f"sed -i.bak s/{old}/{new}/ ../data/a/history.csv; touch .ran", shell=True)
first_run = not __import__("os").path.exists(".ran")
if first_run: save(200, 300)
stock = stock.replace(seed=2, data={"history": "history.csv"})
if first_run: save(300, 200)"""
    bench.section("rule", f'"%s×%d" % ({RULE})', again, needs=[])
    assert bench.build() == ["rule", "rule", "documents"]
    assert bench.value("a", "rule") == "0.8×200"


def test_a_save_that_a_section_does_not_read_costs_it_no_second_run(bench):
    during(bench, "rule", after=("data/a/stock.yaml", "試験", "改名"))
    assert bench.build() == ["rule", "documents"]


@pytest.mark.parametrize(
    ("route", "file", "reading"),
    [
        ("build", "data/a/extra.csv", '(stock.folder / "extra.csv").read_text()'),
        ("repro", "notebooks/helper.py", '__import__("helper").__doc__'),
        ("build", "../shared/prices.csv", 'open("../../shared/prices.csv").read()'),
    ],
)
def test_an_undeclared_file_is_tracked(bench, route, file, reading):
    bench.write(file, '"one"')
    bench.section("rule", reading, needs=[])
    bench.build()
    bench.write(file, '"two"')
    assert f"{file.removeprefix('..')} changed" in bench.run("shigen", "status").stdout
    assert getattr(bench, route)()
    assert "two" in bench.document("a")
    bench.write(file, '"one"')
    assert bench.build() == ["documents"]  # the section comes from the cache
    assert "one" in bench.document("a")
    assert bench.build() == []


@pytest.mark.parametrize(
    "looking", ['(stock.folder / "more/a.csv").exists()', 'any(stock.folder.glob("more/*.csv"))']
)
def test_a_file_that_was_looked_for_is_tracked(bench, looking):
    bench.write("data/a/more/other.txt", "")
    bench.section("rule", looking, needs=[])
    bench.build()
    bench.write("data/a/more/a.csv", "")
    bench.build()
    assert bench.value("a", "rule") == "True"


def test_the_archive_holds_all_that_was_read(bench):
    for name in ("data/a/extra.csv", "data/a/declared/b.csv", "notebooks/helper.py"):
        bench.write(name, "1")
    reading = '(stock.folder / "extra.csv").read_text()'
    bench.section("rule", reading, "import helper", needs=[], reads=["declared"])
    bench.build()
    bench.run("shigen", "next-year", "a")
    for name in ("inputs/extra.csv", "inputs/declared/b.csv", "elsewhere/notebooks/helper.py"):
        assert (bench.root / "data/a/archive/2020" / name).read_text() == "1"


def test_an_undeclared_setting_is_tracked(bench):
    bench.section("rule", "stock.settings.assessment_year", needs=[])
    bench.build()
    bench.replace("data/a/stock.yaml", "2020", "2021")
    bench.build()
    assert bench.value("a", "rule") == "2021"


def test_what_a_section_is_declared_to_do_without_counts_once_it_is_used(bench, monkeypatch):
    monkeypatch.setattr(
        "shigen.pipeline.unused.declarations",
        lambda: {"rule": Declaration(name="rule", data_only={"rule": ()})},
    )
    bench.write("data/a/stock.yaml", stock_yaml("[]", rule="{}", display="{mass: トン}"))
    bench.section("rule", "stock.units.to_tonnes", needs=[])
    bench.build()
    bench.replace("data/a/stock.yaml", "トン", "千トン")
    assert bench.build() == []
    bench.section("rule", "stock.units.mass(5000)", needs=[])
    bench.build()
    bench.replace("data/a/stock.yaml", "千トン", "万トン")
    bench.build()
    assert bench.value("a", "rule") == "0.5"


def test_a_notebook_may_keep_notes_of_its_own(bench):
    bench.write("notebooks/runs.txt", "")
    notes = """import os
print(os.listdir(), file=open("runs.txt", "a"))
open("scratch", "w").close()
os.remove("scratch")"""
    bench.section("rule", 'len(open("runs.txt").read())', notes)
    assert bench.build() == ["rule", "documents"]
    assert bench.build() == []


def test_results_of_another_section_and_another_stock_are_tracked(bench):
    # `_b` comes first by name, and its notebook fails until `a` has been built.
    shutil.copytree(bench.root / "data/a", bench.root / "data/_b")
    bench.write("data/_b/stock.yaml", stock_yaml(theirs="{}"))
    bench.section("theirs", 'shigen.open_section("rule", "a")[1].read_facts("rule")', needs=[])
    bench.write("data/a/stock.yaml", stock_yaml(rule="{beta: 0.8}", same="{}"))
    bench.section("same", 'results.read_facts("rule")', needs=[])
    bench.build()
    bench.replace("notebooks/rule.ipynb", "×", "÷")
    assert bench.repro()
    assert "0.8÷200" in bench.value("a", "same")
    assert "0.8÷200" in bench.document("_b")
    assert bench.build() == []


def test_a_stock_that_was_edited_or_renamed_is_marked(bench):
    shutil.copytree(bench.root / "data/a", bench.root / "data/b")
    for name in ("reports/templates/parts", "reports/templates/style"):
        shutil.copytree(ROOT / name, bench.root / name)
    bench.build()
    note = bench.root / "reports/a/OUT_OF_DATE.txt"
    for old, new in [("prose", "draft"), ("draft", "prose")]:
        bench.replace("data/a/text/summary.md", old, new)
        assert bench.build("b") == []
        assert note.exists() == (new == "draft")
        index = (bench.root / "reports/index.html").read_text("utf-8")
        assert index.count("要更新") == (new == "draft")
    (bench.root / "data/a").rename(bench.root / "data/c")
    assert "reports/a is marked as out of date" in bench.run("shigen", "build").stdout
    assert "there is no longer a stock data/a" in note.read_text("utf-8")


def test_documents_that_are_turned_off_go_each_time(bench):
    for _ in range(2):
        bench.write("data/a/stock.yaml", stock_yaml(rule="{beta: 0.8}"))
        bench.build()
        bench.write("data/a/stock.yaml", stock_yaml("[]", rule="{beta: 0.8}"))
        bench.build()
        assert {path.name for path in (bench.root / "reports/a").iterdir()} == {"inputs", "results"}


def test_what_a_killed_section_left_goes_once_it_is_turned_off(bench):
    bench.build()
    (bench.root / "reports/a/results/rule/notebook.ipynb").unlink()
    bench.write("reports/a/results/trial/facts.json", "{}")
    bench.write("data/a/stock.yaml", stock_yaml())
    bench.build()
    assert [path.name for path in (bench.root / "reports/a/results").iterdir()] == ["trial"]


def test_clean_keeps_only_what_is_in_use(bench, monkeypatch):
    def cached():
        files = (bench.root / ".dvc/cache/files").rglob("*")
        return b"".join(path.read_bytes() for path in files if path.is_file()).decode()

    shutil.copytree(bench.root / "data/a", bench.root / "data/b")
    bench.write("data/b/stock.yaml", stock_yaml(rule="{beta: 0.7}", on_request="true"))
    bench.build("a", "b")
    bench.replace("data/a/stock.yaml", "0.8", "0.9")
    monkeypatch.setattr(cleaning, "_LARGE_CACHE", 1)
    bench.write(".dvc/cache/filler", "-" * 100_000)
    assert "`shigen clean`" in bench.run("shigen", "build").stdout
    assert "0.8×200" in cached()
    bench.run("shigen", "clean")
    assert "0.8×200" not in cached() and "0.7×200" in cached()
    shutil.rmtree(bench.root / "reports/a")
    assert bench.build() == ["documents"]
