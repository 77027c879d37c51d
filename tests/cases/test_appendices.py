"""What the three appendices say, from builds that run the notebooks in this process."""

import re

import pandas as pd
import pytest

import shigen
from shigen.pipeline import step
from shigen.pipeline.failures import NotebookFailed
from shigen.results.facts import Fact
from shigen.results.showing import showing_of
from tests.cases.stocks import DAMPED, aged, indexed
from tests.support import edit_settings


def said(sandbox, stock_id):
    return re.sub(r"[\\\u2060\u00a0\s]", "", sandbox.text(stock_id))


@pytest.mark.slow
def test_assumptions_are_ranked_and_scenarios_scored(sandbox):
    cases = {
        "small": {"label": "小", "data": {"natural_mortality": 0.49}},
        "large": {"label": "大", "recruitment": {"models": {"m": {"given": {"b": 60_000}}}}},
        "closed": {"label": "禁漁", "projection": {"beta": 0}},
        "greedy": {"label": "過剰", "projection": {"beta": 2}},
    }
    folder = aged(sandbox.root / "data", documents=["annual"], cases=cases)
    ran = re.findall(r"running case\.(\S+)", sandbox.run("build"))
    assert [step for step in ran if step.startswith("closed")] == ["closed.projection"]
    summary, text = (
        sandbox.result("stock", "cases/summary").set_index("case"),
        said(sandbox, "stock"),
    )
    assert abs(summary["change"]["large"]) > abs(summary["change"]["small"]) > 0
    assert (
        f"影響が最も大きいのは「大」で、基本ケースより{abs(summary['change']['large']):.1%}" in text
    )
    assert "自然死亡係数を全年齢で0.49とした（基本ケースは全年齢で0.5）。" in text
    assert "再生産関係のパラメータは、ケースで変更した場合を除き、所与の値に固定し" in text
    chances = sandbox.result("stock", "cases/outlook").query("year == 2031").set_index("case")
    assert chances["p_above_target"]["greedy"] < 0.5 <= chances["p_above_target"]["base"]
    assert "50%以上となるのは基本ケースと「禁漁」であり、「過剰」では達しない。" in text
    assert "平均漁獲量がより多いのは基本ケース" in text
    results = sandbox.root / "reports/stock/results"
    assert not list(results.glob("case.*/*/figures"))
    # Had the base failed a critical check, a scenario's catches would be marked like its own.
    shown = showing_of(shigen.read_stock(folder), results, {}, unsound=True)
    assert shown.fact(Fact(chances["mean_catch_t"]["greedy"], "mass", "cases/outlook.csv")).marks


@pytest.mark.slow
def test_a_second_rule_that_fails_has_one_appendix_and_the_stock_is_verified(sandbox, monkeypatch):
    def run_section(workspace, stock_id, section):
        if section.case == "damped":
            raise NotebookFailed("no such luck", "notebook.ipynb", crashed=False)
        usual(workspace, stock_id, section)

    usual = step.run_section
    monkeypatch.setattr(step, "run_section", run_section)
    indexed(sandbox.root / "data", cases={"damped": DAMPED, "short": {"catch_rule": {"lag": 2}}})
    sandbox.run("build")
    assert sandbox.text("hokke_hokkaido").count("#cases-rule-damped") == 1
    assert "hokke_hokkaido: verified" in sandbox.run("verify hokke_hokkaido")


@pytest.mark.slow
def test_a_second_rule_says_whether_its_limit_applies(sandbox):
    tight = {"label": "厳しい制限", "catch_rule": {"max_change": 0.01}}
    indexed(sandbox.root / "data", cases={"damped": DAMPED, "tight": tight, "same": {}})
    sandbox.run("build")
    text = said(sandbox, "hokke_hokkaido")
    own = sandbox.result("hokke_hokkaido", "case.tight/catch_rule/abc").iloc[0]
    side = "上限" if own["unlimited_t"] > own["abc_t"] else "下限"
    damped, tight = text.split("厳しい制限を適用した場合の2007年のABC", 1)
    assert "の範囲内にあるため、置き換えは生じない。" in damped
    assert f"その{side}に置き換える。" in tight and "どの資源水準でも基本規則と等しい" in tight
    assert "2007年のABCは、比較したケースでも基本ケースと同じ" in tight
    assert text.index("変動緩和措置を適用した場合の") < text.index("2系の漁獲管理規則について")


def test_the_round_herrings_two_rules_are_in_one_report(sandbox, real):
    source = real / "urume_pacific_2025"
    folder = sandbox.add(source, spict=None, catch_rule__index="stock_index")
    history = pd.read_csv(source / "history.csv")
    history.merge(pd.read_csv(source / "stock_index_printed.csv")).to_csv(
        folder / "history.csv", index=False
    )
    edit_settings(folder, documents=["annual"])
    sandbox.run("build")
    assert sandbox.result(folder.name, "cases/summary")["abc_t"].round().tolist() == [
        22_144,
        23_331,
    ]
    text = said(sandbox, folder.name)
    assert "算定漁獲量は23,331トンであり、基本規則の22,144トンより5.4%多い。" in text
    # The published report finds the same crossings, and the same years at the upper bound.
    assert "0～28%では基本規則より小さく、28～80%では大きく、80～100%では小さい" in text
    assert "上限に置き換えられたのは1999年、2010年および2018年の" in text
