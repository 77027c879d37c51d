"""From the logbook to the ABC and the documents, and on into the next year."""

import io
import re
import shutil
import zipfile

import numpy as np
import pandas as pd
import pdfplumber
import pytest

import shigen
from shigen.cli import main
from tests.cpue.cases import PURSE_SEINE, simulated
from tests.support import EXAMPLES, ROOT, copy_stock, edit_settings
from tests.years.sandbox import Sandbox
from tools import simulate_ika

SMALL = """\
format: 1
name: 試験
assessment_year: 2020
documents: [cpue, slides]
data: {history: history.csv}
cpue:
  main:
    logbook: logbook.csv
    catch: catch
    effort: hauls
    family: delta_lognormal
    terms: [year, vessel]
    random: ["year:vessel"]
  other: {logbook: other.csv, catch: catch, terms: [year]}
catch_rule: {rule: type2, index: main}
"""


@pytest.fixture
def root(tmp_path):
    for part in ("notebooks", "reports/templates"):
        shutil.copytree(ROOT / part, tmp_path / part)
    (tmp_path / "data").mkdir()
    return tmp_path


def small_stock(root, logbook):
    (folder := root / "data" / "small").mkdir(exist_ok=True)
    if not (folder / "stock.yaml").exists():
        (folder / "stock.yaml").write_text(SMALL, "utf-8")
        logbook.to_csv(folder / "other.csv", index=False)
    logbook.to_csv(folder / "logbook.csv", index=False, encoding="cp932")
    years = sorted(set(logbook["year"]))
    pd.DataFrame({"year": years, "catch_t": 500}).to_csv(folder / "history.csv", index=False)
    return folder


def ran(said):
    return set(re.findall(r"running (\S+)", said)) - {"inputs", "documents"}


def test_the_purse_seine_stock_falls_while_nominal_cpue_rises_and_the_abc_follows():
    stock = shigen.read_stock(PURSE_SEINE).replace(cpue={"directed": None})
    found = shigen.standardise_cpue(stock)
    seine = found.indices.set_index("year")[["value", "nominal"]]
    assert (seine.tail(5).mean() / seine.head(5).mean()).round(2).tolist() == [0.42, 1.30]

    def typed(column):
        history = stock.data.history.assign(seine=seine[column])
        return shigen.apply_catch_rule(stock.replace(cpue=None, data={"history": history})).abc_t

    assert shigen.apply_catch_rule(found).abc_t == pytest.approx(typed("value"), rel=1e-12)
    assert typed("value") < 0.5 * typed("nominal")


def test_the_example_is_what_its_generator_writes_and_recovers_the_truth(tmp_path):
    simulate_ika.main(tmp_path)
    for path in tmp_path.iterdir():
        assert path.read_bytes() == (EXAMPLES / "sim_ika" / path.name).read_bytes()
    index = shigen.fit_cpue(shigen.read_stock(EXAMPLES / "sim_ika"), "trawl", select="none").index
    truth = simulate_ika.true_index().to_numpy()
    assert (np.abs(np.log(index["value"] / truth)) < 3 * index["se_log"]).all()
    assert (np.abs(np.log(index["nominal"] / truth)) > 3 * index["se_log"]).any()


def test_check_reads_the_logbook_and_reading_the_stock_does_not(root, monkeypatch, capsys):
    workspace = Sandbox(root, monkeypatch, capsys)
    folder = small_stock(root, simulated(100, zeros=0.2))
    assert re.search(r"dropped: \d+ \(no catch\)", workspace.run("check small --show"))
    small_stock(root, simulated(100).assign(catch="?"))
    shigen.read_stock(folder)
    said = workspace.run("check small", succeeds=False)
    assert "data/small/logbook.csv: row 2, column G (catch), and 99 more rows" in said
    (folder / "logbook.csv").unlink()
    assert "cpue.main.logbook: logbook.csv is not in" in workspace.run("check", succeeds=False)


@pytest.mark.slow
def test_the_purse_seine_folder_builds_as_it_is(root, monkeypatch, capsys):
    workspace = Sandbox(root, monkeypatch, capsys)
    copy_stock(PURSE_SEINE, root / "data")
    workspace.run("build purse_seine")
    indices = workspace.result("purse_seine", "cpue/indices")
    assert indices.groupby("name").size().to_dict() == {"seine": 20, "directed": 20}
    text = workspace.text("purse_seine")
    assert "まき網CPUEの標準化" in text and "狙い操業CPUEの標準化" in text
    assert "漁船の構成の変化はノミナルCPUEを1.89倍に押し上げ" in text


@pytest.mark.slow
def test_a_corrected_row_reruns_its_index_alone_and_diff_names_the_logbook(
    root, monkeypatch, capsys
):
    workspace, logbook = Sandbox(root, monkeypatch, capsys), simulated(300, zeros=0.2)
    folder = small_stock(root, logbook.query("year < 2020"))
    edit_settings(folder, documents=["cpue"])
    workspace.run("build small")
    assert "logbook.csv: 2020" in workspace.run("next-year small")
    small_stock(root, logbook)
    workspace.run("build small")
    assert "Revised cells: none" in (said := workspace.run("diff small"))
    assert re.search(r"New year's data:\n(  .*\n)*  logbook.csv: 2020", said)

    logbook.loc[logbook.query("year == 2016 and catch > 0").index[0], "catch"] = 98.765
    small_stock(root, logbook)
    assert ran(workspace.run("build small")) == {"cpue_index.main", "cpue", "catch_rule", "changes"}
    said = workspace.run("diff small --all")
    assert "logbook.csv: 2016: rows replaced: 1 old, 1 new" in said and "other.csv" not in said
    changes = workspace.result("small", "changes/steps").query("quantity == 'abc_t'")
    moved = changes.set_index("step")["change"]
    assert moved["software"] == moved["settings"] == 0 != moved["revised_data"]
    assert "2020年度の評価の値と比べると" in workspace.text("small", "cpue")
    told = said + "".join(map(words_in, (root / "reports/small").rglob("*.*")))
    assert "秘密" not in told and "98.76" not in told

    (folder / "archive/2020/inputs/logbook.csv").unlink()
    assert "`software` cannot be run alone" in workspace.run("diff small")


@pytest.mark.slow
def test_each_kind_of_model_has_its_text_and_figures_and_can_be_a_case(root, monkeypatch, capsys):
    logbook = simulated(500, zeros=0.2).query("not (year == 2017 and month == 4)")
    folder = small_stock(
        root, logbook.assign(count=logbook["catch"].round() * (logbook["year"] > 2015))
    )
    logbook[["depth"]].head(9).to_csv(folder / "cells.csv", index=False)
    own = {
        "logbook": "logbook.csv",
        "catch": "catch",
        "terms": ["year", "depth"],
        "covariates": ["depth"],
    }
    indices = {
        "main": own
        | {
            "family": "delta_gamma",
            "cells": "cells.csv",
            "intervals": "bootstrap",
            "replicates": 5,
        },
        "gaps": own | {"family": "gamma", "terms": ["year", "depth", "month", "year:month"]},
        "counts": own | {"family": "negative_binomial", "catch": "count", "effort": "hauls"},
    }
    cases = {"plain": {"cpue": {"main": {"family": "lognormal"}}}}
    edit_settings(folder, cpue=indices, cases=cases, documents=["annual"], assessment_year=2021)
    for name in indices:
        found = shigen.fit_cpue(shigen.read_stock(folder), name)
        assert all(draw().axes for _, draw in found._figures())
    workspace = Sandbox(root, monkeypatch, capsys)
    assert "`year:month` = 2017:4" in workspace.run("build small")
    text = workspace.text("small")
    said = [
        "9個のセル",
        "5組のデータ",
        "年×月（2017×4）に推定に使える行がない",
        "年（2015）では、すべて",
    ]
    assert [words for words in said if words not in text] == []
    assert workspace.result("small", "cases/summary")["abc_t"].nunique() == 2


def words_in(path):
    """Return all the text of a file, in whatever encoding or container."""
    content = path.read_bytes() if path.is_file() else b""
    if content.startswith(b"%PDF"):
        with pdfplumber.open(path) as pdf:
            return "".join(page.extract_text() for page in pdf.pages).replace(" ", "")
    parts = [content]
    if content.startswith(b"PK"):
        packed = zipfile.ZipFile(io.BytesIO(content))
        parts = list(map(packed.read, packed.namelist()))
    texts = (part.decode(code, "ignore") for part in parts for code in ("utf-8", "cp932"))
    return re.sub(r"\\u([0-9a-f]{4})", lambda code: chr(int(code[1], 16)), "".join(texts))


@pytest.mark.slow
def test_no_vessel_and_no_row_reaches_anything_that_a_real_build_writes(root, monkeypatch, capsys):
    logbook = simulated(200, zeros=0.2).assign(catch=lambda t: (t["catch"] * np.pi).round(7))
    logbook.loc[logbook["vessel"] == "第1秘密丸", "catch"] = 0  # which a check has to name
    folder = small_stock(root, logbook)
    edit_settings(folder, cpue__other=None)
    monkeypatch.chdir(root)
    assert main(["build", "small"]) == 0
    assert "separation" in (said := "".join(capsys.readouterr()))
    paths = [path for path in root.rglob("*") if not path.is_relative_to(root / "data")]
    assert {".pdf", ".docx", ".pptx", ".xlsx", ".ipynb", ".svg", ".lock"} <= {
        p.suffix for p in paths
    }
    caught = logbook.query("catch > 0")
    values = pd.concat([caught["catch"], caught["catch"] / caught["hauls"]])
    secrets = re.compile("|".join(["秘密", *(re.escape(f"{value:.9f}"[:9]) for value in values)]))
    assert secrets.search(words_in(folder / "logbook.csv"))
    assert [path for path in paths if secrets.search(words_in(path))] == []
    assert not secrets.search(said)
    figures = (root / "reports/small/results").glob("cpue*/figures/*.csv")
    longest = max(pd.read_csv(p).groupby(["panel", "series", "mark"]).size().max() for p in figures)
    assert longest < len(caught) / 2
