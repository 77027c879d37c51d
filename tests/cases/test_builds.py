"""Cases in real builds, with kernels: edited notebooks, failures, and the years after."""

import json

import pandas as pd
import pytest

from shigen.pipeline import starter
from shigen.pipeline.next_year import Advance, _rewritten
from shigen.stock.archive import Pin
from shigen.stock.case_moves import case_moves, unpinned
from shigen.stock.cases import case_written, without_cases
from shigen.stock.keys import edited
from shigen.stock.roll_forward import moves
from shigen.stock.settings_file import read_written
from shigen.workspace import Workspace
from tests.cases.stocks import DAMPED, indexed
from tests.pipeline.workbench import QuickBench
from tests.support import copy_stock, edit_settings

ID = "hokke_hokkaido"
# What a researcher might make of the notebook. Some values of β stand for a case's mishaps.
EDITED = """
import os, shigen
stock, results = shigen.open_section("catch_rule", stock_id)
beta = stock.settings.catch_rule.beta
if beta == 0.3:
    raise ValueError("no such luck")
if beta == 0.4 and not os.path.exists("../.calm"):
    os._exit(1)
if beta == 0.6:
    open(f"../reports/{stock_id}/results/catch_rule/abc.csv").read()
advice = shigen.apply_catch_rule(stock, catch_years=3)
advice._figures = lambda: iter(())
advice.save(results)
results.save_checks([shigen.Check("odd", "係数", "", "", beta != 0.5, "it is odd", critical=True)])
"""


@pytest.fixture
def bench(tmp_path):
    starter.create(root := tmp_path / "workspace")
    starter.write_support_files(Workspace(root))
    for folder in (root / "data").iterdir():
        folder.rename(tmp_path / folder.name)
    bench = QuickBench(root)
    declared = json.loads((root / "notebooks/catch_rule.ipynb").read_bytes())["metadata"]["shigen"]
    bench.write_notebook("catch_rule", EDITED, **declared)
    bench.write_notebook(
        "cases",
        'import shigen\nstock, results = shigen.open_section("cases", stock_id)\n'
        "compared = shigen.compare_cases(stock, results)\n"
        "compared._figures = lambda: iter(())\ncompared.save(results)",
        settings=["cases"],
    )
    return bench


def result(bench, name, stock_id=ID):
    return bench.root / "reports" / stock_id / "results" / name


@pytest.mark.slow
def test_a_case_equals_a_folder_of_its_own_and_is_cached(bench, tmp_path):
    other = {"data": {"history": "other.csv"}, **DAMPED}
    folder = indexed(bench.root / "data", documents=[], cases={"other": other})
    history = pd.read_csv(folder / "history.csv")
    history.assign(catch_t=history["catch_t"] * 1.5).to_csv(folder / "other.csv", index=False)
    alone = copy_stock(folder, tmp_path / "copy").rename(bench.root / "data" / "alone")
    (alone / "stock.yaml").write_text(json.dumps(case_written(read_written(folder), "other")))
    bench.build()
    tables = [*result(bench, "catch_rule", "alone").glob("*.csv")]
    assert len(tables) > 3
    for table in tables:
        assert (
            result(bench, f"case.other/catch_rule/{table.name}").read_bytes() == table.read_bytes()
        )

    edit_settings(folder, cases__other__label="別名")
    assert bench.build(ID) == ["cases"]
    history.to_csv(folder / "other.csv", index=False)
    assert bench.build(ID) == ["case.other.catch_rule", "cases"]

    said = bench.run("shigen", "next-year", ID).stdout
    assert "other.csv: 2006" in said
    for name in ("inputs/other.csv", "results/case.other/catch_rule/abc.csv"):
        assert (folder / "archive/2006" / name).is_file()


@pytest.mark.slow
def test_a_case_that_goes_wrong_is_marked_and_stops_nothing(bench):
    betas = {"raises": 0.3, "crashes": 0.4, "unsound": 0.5, "peeks": 0.6}
    cases = {name: {"catch_rule": {"beta": beta, "lag": 2}} for name, beta in betas.items()}
    folder = indexed(bench.root / "data", documents=[], cases=cases)
    said = bench.run("shigen", "build").stdout
    assert "check failed, cases/raises: " in said and "ValueError: no such luck" in said
    assert "which is not this case's" in said and "it is odd" in said
    assert "critical check failed" not in said
    status = pd.read_csv(result(bench, "cases/summary.csv"))["status"].tolist()
    assert status == ["ok", "failed", "failed", "unsound", "failed"]

    # Printing a traceback reads files, but only the case that peeks has an undeclared input.
    records = (bench.root / "reports" / ID / "inputs").glob("*.json")
    traced = [path.stem for path in records if "traced" in json.loads(path.read_bytes())]
    assert traced == ["case.peeks.catch_rule"]

    bench.write(".calm", "")
    edit_settings(folder, cases__unsound=None)
    assert bench.build() == ["case.crashes.catch_rule", "cases"]
    assert not result(bench, "case.unsound").exists()
    assert bench.build() == []


def test_a_case_moves_on_as_its_own_folder_would(tmp_path):
    (tmp_path / "stock.yaml").write_text(
        """current: {years: 2017-2019}
projection:
  catch_t: {2020: 100}
  catch_change: {lower: 0.9, years: 2021-2023}
cases:
  recent: {current: {years: 2015-2019}}  # stays a comment
  fixed: {current: {years: 2000-2004}}
  catches:
    projection: {catch_t: {2021: 80, 2022: 70}}
  no_catch:
    projection: {catch_t: {2020: null}}
  brief:
    projection: {catch_change: {years: 2021}}
""",
        "utf-8",
    )
    before = read_written(tmp_path)
    moved = moves(before, 2019) | case_moves(before, 2019)
    text = _rewritten(tmp_path / "stock.yaml", Advance({}, moved, {}, {}), 2020)
    (tmp_path / "stock.yaml").write_bytes(text)
    after = read_written(tmp_path)
    assert b"{years: 2016-2020}}  # stays a comment" in text
    for name in before["cases"]:
        alone = case_written(before, name)
        assert case_written(after, name) == edited(alone, moves(alone, 2019)), name
    assert without_cases(after)["projection"]["catch_t"] == {2021: 100}


def test_a_case_that_defines_an_estimate_in_its_own_way_is_not_pinned():
    given, first = ("recruitment", "models", "hs", "given"), ("projection", "managed_from")
    pins = [Pin(key=given, edits=[(given, {"a": 1})]), Pin(key=first, edits=[(first, 2021)])]
    cases = {
        "ricker": {"recruitment": {"models": {"hs": {"form": "ricker"}}}},
        "beta": {"projection": {"beta": 0.5}},
        "m": {"data": {"natural_mortality": 0.4}},
    }
    pinned = edited({"cases": cases}, {key: value for pin in pins for key, value in pin.edits})
    freed = edited(pinned, unpinned(pinned, pins))
    assert case_written(freed, "ricker")["recruitment"]["models"]["hs"] == {"form": "ricker"}
    assert [freed["cases"][name] for name in ("beta", "m")] == [cases["beta"], cases["m"]]
