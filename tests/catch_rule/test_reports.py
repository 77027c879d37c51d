"""The outline and the words of each kind of report."""

import re
import zipfile

import pytest

import shigen
from tests.catch_rule.areas import OLD, PAST, TYPE2, history
from tests.production.stocks import documents, hokke_history, write_stock
from tests.support import ROOT

BY_INDEX = {"rule": "type2", "index": "cpue", "label": "沖底CPUE"}


def headings(report):
    found = re.findall(r"(?m)^# (.*) \{#", report.split("---\n", 2)[2])
    return [re.sub(r"\s", "", title) for title in found[:-1]]


def captions(report):
    return re.findall(r"\[((?:補足)?[図表][\d-]+)\.\]\{\.shigen-label\}\s*(.*)", report)


def lacking(text, *sentences):
    return [sentence for sentence in sentences if sentence not in text]


def test_the_old_rules_report(tmp_path):
    data = {"history": "history.csv", "past_assessments": "past.csv"}
    folder = write_stock(tmp_path, history(), catch_rule=OLD, data=data)
    (folder / "past.csv").write_text(PAST)
    _, report, digest = documents(folder)
    assert headings(report)[:9] == [
        *["要約", "1.まえがき", "2.生態", "3.漁業の状況", "4.資源の状態", "5.2021年ABCの算定"],
        *["6.その他の管理方策の提言", "7.引用文献", "補足資料1資源評価の流れ"],
    ]
    assert [label for label, _ in captions(report)][:5] == ["図1", "図2", "図3", "図4", "表1"]
    assert not lacking(
        report,
        "ABCの再評価",
        "東部の資源水準は高位、動向は増加、西部の資源水準は中位、動向は減少と判断された",
        "2019年の漁獲量の97%を占める東部に合わせて",
        "1.0・東部Cave3-yr・1.20",
        "西部のABClimit ＝ 0.9 × 50 × 0.667 ＝ 30トン",
        "2021年のABClimitは1,240トン、ABCtargetは990トン",
        "2019年のABClimitは840トンと再評価され、当初の値（850トン）を下回った",
        "2020年のABClimitは1,130トンと再評価され、当初の値と変わらない",
        "（2019年再評価）",
    )
    summary, conclusion = (
        set(re.search(rf"{title}.*\n\n(.*)", report)[1].split("。")[:-1])
        for title in (r"# 要\s*約", "資源評価のまとめ")
    )
    assert summary and conclusion and not summary & conclusion
    assert "| 系群全体 | 1,055トン | － | 1,240トン |" in digest


def test_a_proposed_rule_advises_in_an_appendix(tmp_path):
    rule = {**BY_INDEX, "term": "算定漁獲量"}
    folder = write_stock(tmp_path, hokke_history(), catch_rule=rule, proposed_on="平成18年4月")
    _, report, _ = documents(folder)
    assert headings(report) == [
        *["要約", "要約表", "1.データセット", "2.生態", "3.漁業の状況", "4.資源の状態", "5.その他"],
        *["6.引用文献", "補足資料1資源評価の流れ", "補足資料22007年の算定漁獲量"],
        *["補足資料32系の漁獲管理規則について", "補足資料4過去の各年に規則を適用した場合"],
    ]
    main, appendices = report.split("# 補足資料1")
    assert "137" not in main.split("# 1.")[0] and "shigen-proposed" in main
    assert not lacking(appendices, "算定漁獲量は137千トン", "平成18年4月の「管理基準値等に関する")
    assert [caption for caption in captions(report) if "2-" in caption[0]][1:6] == [
        ("補足図2-1", "資源量指標値の推移と目標水準案、限界水準案"),
        ("補足図2-2", "漁獲管理規則案"),
        ("補足図2-3", "漁獲量の推移と近年の平均漁獲量および算定漁獲量"),
        ("補足表2-1", "管理基準値案および現状の値"),
        ("補足表2-2", "近年の漁獲量および算定漁獲量"),
    ]
    # α at the limit is exp(0.5 × (0.56 − 0.8)).
    assert "| 56.0% | 0.887 | 2.32 |" in appendices


@pytest.mark.slow
@pytest.mark.parametrize("dates", [{}, {"proposed_on": "平成17年", "adopted_on": "平成18年5月"}])
def test_any_other_rule_advises_in_the_summary(tmp_path, dates):
    _, report, digest = documents(
        write_stock(tmp_path, hokke_history(), catch_rule=BY_INDEX, **dates)
    )
    assert "2007年のABCは137千トン" in report.split("# 1.")[0]
    assert "5.2007年のABCの算定" in headings(report)
    assert "案" not in report + digest
    assert ("を経て定められた" in report) == bool(dates)


@pytest.mark.slow
def test_a_type2_rule_by_area(tmp_path):
    results, report, digest = documents(write_stock(tmp_path, history(), catch_rule=TYPE2))
    total = f"{results.read('catch_rule/by_area')['abc_t'].sum():,.0f}トン"
    assert f"系群全体のABCは{total}である" in report and total in digest
    assert not lacking(report, "東部の漁獲管理規則", "西部の管理基準値および現状の値")


@pytest.mark.slow
@pytest.mark.parametrize("rule", [BY_INDEX, {**BY_INDEX, "rule": "old2-1"}], ids=["type2", "old"])
def test_the_first_releases_notebook_fills_todays_outline(tmp_path, monkeypatch, rule):
    zipfile.ZipFile(ROOT / "tests/released/workspace.zip").extractall(tmp_path / "released")
    monkeypatch.setattr("tests.support.ROOT", tmp_path / "released")
    results, report, _ = documents(write_stock(tmp_path, hokke_history(), catch_rule=rule))
    assert not results.has("catch_rule/reassessment")
    assert f"は{results.read('catch_rule/abc')['abc_t'].item() / 1000:.0f}千トン" in report
    with pytest.raises(shigen.InputError, match="the notebook does not know areas"):
        documents(write_stock(tmp_path / "areas", history(), catch_rule=OLD))
