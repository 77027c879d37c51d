"""The pipeline's mechanics, on small sections of a user's own."""

import json
import os
import shutil
import sys

import pytest

from shigen.pipeline import starter
from tests.pipeline.workbench import QuickBench

pytestmark = pytest.mark.slow

STOCK = """format: 1
name: 試験系群
assessment_year: 2020
documents: [meeting]
data: {}
tally: {count: 3}
"""
TALLY = """import shigen
stock, results = shigen.open_section("tally", stock_id)
results.save_facts({"total": shigen.Origin("stock.yaml")(stock.written["tally"]["count"], "count")})
"""
TEMPLATE = '{{ document(stock.name) }}\n\n{% include "parts/back.qmd" %}\n'


@pytest.fixture
def bench(tmp_path):
    bench = QuickBench(tmp_path)
    starter.create(tmp_path)
    shutil.rmtree(tmp_path / "data")
    bench.write("data/a/stock.yaml", STOCK)
    bench.write_notebook("tally", TALLY, settings=["tally.count"])
    bench.write("reports/templates/meeting.qmd", TEMPLATE)
    bench.write("reports/templates/sections/tally.qmd", "合計は{{ tally.total }}である。\n")
    return bench


def qmd(bench, stock_id="a"):
    return (bench.root / "reports" / stock_id / "meeting.qmd").read_text("utf-8")


def test_a_section_is_a_notebook_and_a_template_part(bench):
    # An id that looks like a number, and a notebook of that stock's own.
    bench.write("data/001/stock.yaml", STOCK)
    bench.write_notebook("001/tally", TALLY.replace('["count"]', '["count"] * 2'))
    assert sorted(bench.build()) == ["documents", "documents", "tally", "tally"]
    assert "合計は3である。" in qmd(bench)
    assert "合計は6である。" in qmd(bench, "001")

    bench.replace("data/a/stock.yaml", "count: 3", "count: 4")
    bench.run("dvc", "repro")
    assert "合計は4である。" in qmd(bench)
    assert bench.build() == []

    bench.replace("data/a/stock.yaml", "count: 4", "cuont: 4")
    assert "`count`" in bench.run("shigen", "check", succeeds=False).stderr

    bench.replace("data/a/stock.yaml", "tally: {cuont: 4}", "")
    assert "Run `shigen build`" in bench.run("dvc", "repro", "a-documents", succeeds=False).stderr
    assert bench.build() == ["documents"]
    assert not (bench.root / "reports/a/results/tally").exists()


def test_a_failure_keeps_the_last_documents_and_stops_no_other_stock(bench):
    bench.build()
    good = qmd(bench)
    bench.write("data/b/stock.yaml", STOCK)
    cut_short = 'open("../../reports/a/results/tally/facts.json", "w").write("{")'
    bench.write_notebook("a/tally", f"{cut_short}\n1 / 0")
    said = bench.run("shigen", "build", succeeds=False).stderr
    for words in ("a: tally failed", "ZeroDivisionError", "tally/notebook.ipynb", "out of date"):
        assert words in said
    assert qmd(bench) == qmd(bench, "b") == good
    assert (bench.root / "reports/a/OUT_OF_DATE.txt").exists()

    shutil.rmtree(bench.root / "notebooks/a")
    bench.build()
    assert not (bench.root / "reports/a/OUT_OF_DATE.txt").exists()


def test_each_item_is_a_stage_of_its_own(bench):
    bench.write("data/a/stock.yaml", STOCK.split("documents")[0] + "data: {}\nfit: {x: 1, y: 2}\n")
    code = 'import shigen\nshigen.open_section("fit", stock_id, item)[1].save_facts({"of": item})'
    parameters = 'stock_id = "a"\nitem = "x"'
    bench.write_notebook("fit", code, parameters, for_each="fit", settings=["fit.{item}"])
    assert sorted(bench.build()) == ["fit.x", "fit.y"]
    assert json.loads((bench.root / "reports/a/results/fit.y/facts.json").read_text()) == {
        "of": "y"
    }
    bench.replace("data/a/stock.yaml", "y: 2", "y: 3")
    assert bench.build() == ["fit.y"]


def test_a_stock_on_request_is_built_only_when_named(bench):
    bench.write("data/slow/stock.yaml", STOCK + "on_request: true\n")
    assert bench.build() == ["tally", "documents"]
    assert bench.build("slow") == ["tally", "documents"]
    assert "slow" not in (bench.root / "dvc.yaml").read_text("utf-8")
    assert bench.build("a", "slow", "--jobs", "1") == []


def test_update_refreshes_only_what_was_not_edited(bench):
    manifest = bench.root / ".shigen-files.json"
    style = "reports/templates/style/page.css"
    shipped = (bench.root / style).read_text("utf-8")
    # As if an older shigen had written an empty file.
    bench.write(style, "")
    empty = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {style: empty}))
    said = bench.run("shigen", "init", "--update").stdout
    assert (bench.root / style).read_text("utf-8") == shipped
    assert "edited it: reports/templates/meeting.qmd" in said
    assert (bench.root / "reports/templates/meeting.qmd").read_text("utf-8") == TEMPLATE


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
def test_the_quarto_engine_is_handed_the_same_qmd(bench, tmp_path_factory):
    stand_in = tmp_path_factory.mktemp("bin") / "quarto"
    stand_in.write_text('#!/bin/sh\ncp "$2" "${2%.qmd}.pdf"; cp "$2" "${2%.qmd}.html"\n')
    stand_in.chmod(0o755)
    bench.environment["PATH"] = f"{stand_in.parent}{os.pathsep}{bench.environment['PATH']}"
    bench.build("--engine", "quarto")
    assert (bench.root / "reports/a/meeting.pdf").read_text("utf-8") == qmd(bench)
    assert bench.build() == ["documents"]
    assert (bench.root / "reports/a/meeting.pdf").read_bytes().startswith(b"%PDF")
