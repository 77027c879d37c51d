"""Whole builds of one year and the next."""

import re
import shutil

import pandas as pd
import pytest

from tests.pipeline.workbench import QuickBench
from tests.support import EXAMPLES, edit_settings
from tests.years.sandbox import FEW_DIAGNOSTICS, SMALL, drop_last_year, replace

pytestmark = pytest.mark.slow


def test_every_generated_year_advances_with_no_edit_by_hand(sandbox):
    quick = {**SMALL, **FEW_DIAGNOSTICS}
    folder = sandbox.add(EXAMPLES / "sim_aji", **quick, recruitment__models__bh=None)
    shutil.rmtree(folder / "text")
    add_the_year = drop_last_year(folder)
    sandbox.run("build")
    before = {name: sandbox.text("sim_aji", name) for name in ("annual", "meeting", "digest")}
    points, abc = (
        sandbox.result("sim_aji", n) for n in ("reference_points/points", "projection/abc")
    )
    sandbox.run("next-year sim_aji")
    assert "waiting for 2019 in caa.csv, waa.csv, maa.csv, M.csv, index.csv" in sandbox.run(
        "status"
    )
    add_the_year()
    sandbox.run("build")

    sentences = {
        "annual": [r"（(\d+)）年度", r"(\d+)年の親魚量は", r"基づく(\d+)年の生物学的許容漁獲量"],
        "meeting": [r"(\d+)年までの将来予測", r"(\d+)年から適用"],
        "digest": [r"(\d+)年の親魚量"],
    }
    for name, patterns in sentences.items():
        for pattern in patterns:
            old, new = (
                re.search(pattern, x)[1] for x in (before[name], sandbox.text("sim_aji", name))
            )
            assert int(new) == int(old) + 1, pattern
    goals = (
        re.search(r"10年後の(\d+)年", x)[1]
        for x in (before["meeting"], sandbox.text("sim_aji", "meeting"))
    )
    assert len(set(goals)) == 1  # management's first year is kept
    in_force = sandbox.result("sim_aji", "reference_points/points")
    assert in_force["ssb_t"][:3].tolist() == pytest.approx(points["ssb_t"][:3].tolist(), rel=1e-9)
    assert in_force["computed_ssb_t"][0] != pytest.approx(points["ssb_t"][0])

    steps = sandbox.result("sim_aji", "changes/steps").query("quantity == 'abc_t'")
    moved = sandbox.result("sim_aji", "projection/abc")["abc_t"][0] - abc["abc_t"][0]
    assert steps["step"].tolist() == ["software", "revised_data", "settings", "new_year"]
    assert steps["change"].tolist() == [0, 0, 0, pytest.approx(moved)]
    assert "5年ごとの見直しの時期は2024年度である" in sandbox.text("sim_aji")
    assert "waiting" not in sandbox.run("status")


@pytest.mark.parametrize("advice", ["production", "catch_rule"])
def test_a_stock_without_a_vpa_is_compared_too(sandbox, advice):
    other = {"production": "catch_rule", "catch_rule": "production"}[advice]
    folder = sandbox.add(EXAMPLES / "hokke_hokkaido", advice=advice, documents=["annual"])
    scenarios = {"a": {"index": "cpue_a"}}
    edit_settings(folder, production={"years": "1981-2004", "scenarios": scenarios, "peels": 0})
    edit_settings(folder, production__replicates=4, **{other: None})
    add_the_year = drop_last_year(folder)
    sandbox.run("build")
    assert "history.csv: 2005" in sandbox.run("next-year hokke_hokkaido")
    add_the_year()
    sandbox.run("build")
    abc = sandbox.result("hokke_hokkaido", "changes/totals").set_index("quantity").loc["abc_t"]
    saved = "production/fits" if advice == "production" else "catch_rule/abc"
    then = pd.read_csv(folder / "archive" / "2005" / "results" / f"{saved}.csv")
    assert (abc["year_before"], abc["year_after"]) == (2006, 2007)
    assert abc["before"] == pytest.approx(then["abc_t"][0])
    assert abc["after"] == pytest.approx(sandbox.result("hokke_hokkaido", saved)["abc_t"][0])
    assert "最も大きく寄与したのは新しい年のデータ" in sandbox.text("hokke_hokkaido")


@pytest.mark.parametrize("advice", ["spict", "catch_rule"])
def test_advice_from_the_state_space_production_model_is_compared(sandbox, advice):
    spict = {"years": "1981-2004", "indices": ["cpue_a"], "steps_per_year": 1, "fixed": {"n": 2}}
    spict |= {"restarts": 0, "peels": 0, "projection": {"replicates": 200}}
    keys = {"production": None, "catch_rule__index": "spict", "documents": ["annual"]}
    folder = sandbox.add(EXAMPLES / "hokke_hokkaido", advice=advice, spict=spict, **keys)
    add_the_year = drop_last_year(folder)
    sandbox.run("build")
    before = sandbox.result("hokke_hokkaido", f"{advice}/abc")["abc_t"][0]
    sandbox.run("next-year hokke_hokkaido")
    add_the_year()
    sandbox.run("build")
    after = sandbox.result("hokke_hokkaido", f"{advice}/abc").iloc[0]
    steps = sandbox.result("hokke_hokkaido", "changes/steps").query("quantity == 'abc_t'")
    assert after["year"] == 2007
    assert steps["change"].tolist() == [0, 0, 0, pytest.approx(after["abc_t"] - before)]


def test_verify_names_an_altered_number_and_nothing_else(tmp_path):
    bench = QuickBench(tmp_path)
    (tmp_path / "notebooks").mkdir()
    bench.write("data/a/history.csv", "year,catch_t\n2018,100\n2019,300\n")
    settings = (
        "{format: 1, name: a, assessment_year: 2020, data: {history: history.csv}, total: {}}"
    )
    bench.write("data/a/stock.yaml", settings)
    code = """import shigen
stock, results = shigen.open_section("total", stock_id)
catch = results.save_data("catch", stock.data.history.reset_index())
results.save_facts({"sum": shigen.Origin("total/catch.csv")(catch["catch_t"].sum(), "mass")})"""
    bench.write_notebook("total", code)
    bench.build("a")
    replace(tmp_path / "reports/a/results/total/facts.json", "400.0", "450.0")
    replace(tmp_path / "reports/a/results/total/catch.csv", "300.0", "350.0")
    said = bench.run("shigen", "verify", "a", succeeds=False).stdout
    assert "sum (total/catch.csv) prints as 450トン, recomputed 400トン" in said
    assert "catch_t (line 3, year=2019) is 350.0, recomputed 300.0" in said
    assert "NOT verified. Differences: 2." in said
    assert "total: reports/a/results/total was modified after the build" in said
