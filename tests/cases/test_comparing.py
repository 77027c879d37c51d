"""`compare_cases`, against the same settings worked out alone."""

import numpy as np
import pandas as pd
import pytest

import shigen
from shigen.results.caveats import weighed
from shigen.results.table import cell_text
from shigen.sections.cases.wording import described
from shigen.sections.vpa import steps as vpa_steps
from shigen.unsaved import Unsaved
from tests.cases.stocks import DAMPED, aged, indexed
from tests.sam.stocks import drawn, stock_of
from tests.support import EXAMPLES

CASES = {
    "same": {},
    "cautious": {"projection": {"beta": 0.5}},
    "lower_limit": {"reference_points": {"limit": 0.4}},
    "low_m": {"data": {"natural_mortality": 0.4}},
}


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    return shigen.compare_cases(shigen.read_stock(aged(tmp_path_factory.mktemp("s"), cases=CASES)))


@pytest.mark.slow
def test_a_case_equals_the_same_settings_alone(compared):
    summary = compared.summary.set_index("case")
    assert list(summary.index) == ["base", *CASES]
    assert list(summary.columns[:4]) == ["year", "abc_t", "ssb_t", "target_t"]
    for name, keys in CASES.items():
        alone = shigen.project(compared.stock.replace(cases=None, **keys))
        target = alone.results.read("reference_points/points")["ssb_t"][0]
        expected = [*alone.abc[["year", "abc_t", "ssb_t"]].iloc[0], target]
        assert summary.loc[name].iloc[:4].tolist() == pytest.approx(expected, rel=1e-14)
    assert summary["abc_t"]["same"] == summary["abc_t"]["base"] != summary["abc_t"]["low_m"]
    assert list(summary["kind"]) == ["base", "assumption", "scenario", "assumption", "assumption"]


@pytest.mark.slow
def test_without_noise_the_scores_follow_from_the_one_path(tmp_path):
    stock = shigen.read_stock(aged(tmp_path, recruitment__models__m__given__sd=0))
    compared = shigen.compare_cases(stock, greedy={"projection": {"beta": 4}})
    limit = compared.summary["limit_t"][0]
    for name, own in compared.scores.set_index("case").iterrows():
        path = compared.outlook[compared.outlook["case"] == name].set_index("year")
        catch = path["mean_catch_t"].loc[2021:2030]
        assert own["mean_catch_t"] == pytest.approx(catch.mean())
        assert own["catch_aav"] == pytest.approx(catch.pct_change().abs().mean())
        assert own["risk_limit"] == (path["mean_ssb_t"].loc[2027:2031].min() < limit)
    assert compared.scores["risk_limit"].tolist() == [0, 1]


def test_a_change_of_beta_shares_the_earlier_steps(tmp_path, monkeypatch):
    stock, fits, fit = shigen.read_stock(aged(tmp_path)), [], vpa_steps.estimate
    monkeypatch.setattr(vpa_steps, "estimate", lambda own: fits.append(own) or fit(own))
    compared = shigen.compare_cases(stock, cautious=CASES["cautious"])
    assert compared.summary["change"][1] < 0 and len(fits) == 1


def test_keywords_keep_a_cases_nulls_and_dataframes(tmp_path):
    stock = shigen.read_stock(indexed(tmp_path, catch_rule__beta=0.5, cases={"old": {}}))
    history = pd.read_csv(stock.folder / "history.csv")
    doubled, tripled = ({"history": history.assign(catch_t=n * history["catch_t"])} for n in (2, 3))
    compared = shigen.compare_cases(
        stock,
        old=None,
        whole={"catch_rule": {"beta": None}},
        doubled={"data": doubled},
        tripled={"data": tripled},
    )
    assert compared.summary["change"].tolist() == pytest.approx([0, 1, 1, 2])


@pytest.mark.parametrize("doubted_m", [0.3, None])
def test_only_the_model_that_advises_a_case_makes_it_unsound(monkeypatch, doubted_m):
    def checks(results, section):
        m = results.stock.written["data"]["natural_mortality"]
        passed = section != "vpa" or doubted_m not in (None, m)
        return [shigen.Check("odd", "係数", "", "", passed, "it is odd", critical=True)]

    monkeypatch.setattr(Unsaved, "checks", checks)
    low_m, stock = {"data": {"natural_mortality": 0.3}}, stock_of(drawn(), vpa={}, advice="sam")
    compared = shigen.compare_cases(stock, aside=low_m, advising={**low_m, "advice": "vpa"})
    assert compared.summary["status"].tolist() == ["ok", "ok", "unsound"]


def test_an_index_of_a_second_model_alone_cannot_make_the_advice_unsound(ika):
    found = {"cpue_index.trawl": [shigen.Check("odd", "係数", "", "", False, "", critical=True)]}
    assert weighed(ika, found).critical == ["cpue_index.trawl/odd"]
    assert weighed(ika.replace(catch_rule={"rule": "type3", "index": None}), found).critical == []


def test_histories_are_the_same_only_if_each_case_has_the_bases(tmp_path):
    stock = shigen.read_stock(indexed(tmp_path))
    rule = {"rule": "type3", "index": None, "label": None}
    same, other = (shigen.compare_cases(stock, c=keys) for keys in ({}, {"catch_rule": rule}))
    assert same.facts["assumptions"]["same_history"]
    assert not other.facts["assumptions"]["same_history"]


def test_cases_of_a_stock_with_only_an_index_are_refused(ika):
    with pytest.raises(shigen.InputError, match="cases: the stock has no numbers at age, status"):
        shigen.compare_cases(ika.replace(spict=None, catch_rule=None), same={})


def test_where_two_rules_curves_cross_agrees_with_the_equation(tmp_path):
    compared = shigen.compare_cases(shigen.read_stock(indexed(tmp_path)), damped=DAMPED)
    spread = 1 + shigen.apply_catch_rule(compared.stock).abc["aav"].item() ** 2
    # The slopes are equal: 0.5 + 0.4 s^0.4 x = 0.3 + 0.6 s^0.3 x, where x = (0.56 - D) / D.
    crossing = 0.56 / (1 + 0.2 / (0.6 * spread**0.3 - 0.4 * spread**0.4))
    found = compared.rule_stretches
    np.testing.assert_allclose(found["to_level"], [crossing, 0.8, 1], atol=1e-4)
    assert found["above"].tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        (
            {"data": {"natural_mortality": 0.4}},
            "自然死亡係数を全年齢で0.4とした（基本ケースはM.csvの値）。",
        ),
        ({"vpa": {"indices": {"ssb_survey": None}}}, "指標値「産卵量調査」を除いた。"),
        (
            {"vpa": {"indices": {"ssb_survey": {"weight": 2}}}},
            "指標値「産卵量調査」の重みを2とした（基本ケースは1）。",
        ),
        (
            {"current": {"years": "2015-2019"}},
            "現状の漁獲圧を平均する期間を2015～2019年とした（基本ケースは直近3年間）。",
        ),
        (
            {"recruitment": {"adopted": "bh"}},
            "採用する再生産関係を「BH」とした（基本ケースは「HS」）。",
        ),
        (
            {"reference_points": {"limit": {"ssb_t": 90000}}},
            "限界管理基準値を90,000トンとした（基本ケースはMSYの60%の漁獲量が得られる親魚量）。",
        ),
        ({"projection": {"catch_t": {2021: 50000}}}, "2021年の漁獲量を50,000トンとした。"),
        ({"projection": {"catch_change": {"lower": 0.9}}}, "漁獲量の前年比の下限を90%とした。"),
        ({"projection": {"goal_year": 2035}}, "目標年を2035年とした。"),
        ({"mse": None}, "管理戦略評価を除いた。"),
        ({"vpa": {"m_factors": [2]}}, "設定vpa.m_factorsを2とした（基本ケースは0.5、1.5）。"),
    ],
)
def test_a_change_is_said_in_japanese(aji, keys, said):
    (sentence,) = described(aji, aji.replace(**keys))
    assert cell_text(sentence, aji.units) == said


@pytest.fixture(scope="module")
def aji():
    return shigen.read_stock(EXAMPLES / "sim_aji")


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        (
            {"catch_rule": {"index": "trawl"}},
            "資源量指標値を「底びき網CPUE」とした"
            "（基本ケースは「余剰生産モデルによる資源量の相対値」）。",
        ),
        (
            {"cpue": {"trawl": {"select": "bic"}}},
            "標準化CPUE「底びき網CPUE」のモデル選択の規準をBICとした（基本ケースはAIC）。",
        ),
        (
            {"cpue": {"trawl": {"random": ["vessel:month", ["year", "month"]]}}},
            "標準化CPUE「底びき網CPUE」の変量効果を漁船×月、漁期年×月とした"
            "（基本ケースは漁期年×月）。",
        ),
        (
            {"cpue": {"trawl": {"rows": "all"}}},
            "標準化CPUE「底びき網CPUE」のデータの抽出を全データとした。",
        ),
        (
            {"spict": {"priors": {"k_t": {"sd_log": 2}}}},
            "環境収容力Kの事前分布の対数の標準偏差を2とした（基本ケースは1）。",
        ),
    ],
)
def test_a_change_to_an_index_or_a_prior_is_said_in_japanese(ika, keys, said):
    (sentence,) = described(ika, ika.replace(**keys))
    assert cell_text(sentence, ika.units) == said


def test_an_index_is_not_taken_for_the_section_of_its_name(tmp_path):
    stock = shigen.read_stock(indexed(tmp_path))
    history = pd.read_csv(stock.folder / "history.csv").rename(columns={"cpue_b": "cpue"})
    stock = stock.replace(data={"history": history})
    (sentence,) = described(stock, stock.replace(catch_rule={"index": "cpue"}))
    assert "資源量指標値を「cpue」とした" in cell_text(sentence, stock.units)


@pytest.fixture(scope="module")
def ika():
    """A logbook's index feeds the production model, whose biomass feeds the rule."""
    spict = {"indices": ["trawl"], "priors": {"k_t": {"median": 5000, "sd_log": 1}}}
    stock = shigen.read_stock(EXAMPLES / "sim_ika")
    return stock.replace(spict=spict, catch_rule={"index": "spict"})
