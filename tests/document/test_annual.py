"""The type-1 annual report: its published order, and what it says of each kind of stock."""

import re
import shutil

import pytest

from shigen import Results
from shigen.document.assemble import assemble
from shigen.document.pdf import render_pdf
from shigen.results.checks import Check
from shigen.results.rounding import fact_text
from shigen.section import Section, turned_on
from shigen.workspace import Workspace
from tests.document.worded import plain, run_without_figures
from tests.pages import layout_faults, printed
from tests.projection.stocks import CURVE, write_stock

SECTIONS = ["vpa", "recruitment", "reference_points", "projection"]
POORER = {"form": "hockey_stick", "label": "低加入", "given": CURVE | {"b": 150_000}}
ADOPTED = {"target_t": 300_000, "limit_t": 120_000, "ban_t": 20_000, "msy_t": 130_000}


def built(root, *sections, **changes):
    folder = write_stock(root, documents=["annual"], **changes)
    return run_without_figures(root, folder, *sections)


def part(text, heading):
    return re.search(rf"(?ms)^# [^\n]*{heading}.*?(?=^# )", text)[0]


def captions(text):
    return dict(re.findall(r"\[(\S+)\.\]\{\.shigen-label\} (?!（続き）)(.+)", text))


@pytest.fixture(scope="module")
def proposed(tmp_path_factory):
    more = {"recruitment__models__poor": POORER, "recruitment__replicates": 20}
    return built(tmp_path_factory.mktemp("proposed"), *SECTIONS, **more)


@pytest.fixture(scope="module")
def annual(proposed):
    return plain(proposed.assembled("annual"))


@pytest.fixture(scope="module")
def adopted(tmp_path_factory):
    """Adopted points, and three years of catches that the rule does not set."""
    return built(
        tmp_path_factory.mktemp("adopted"),
        *SECTIONS,
        recruitment__replicates=20,
        reference_points__adopted=ADOPTED | {"f_msy": [0.15, 0.4, 0.55, 0.55]},
        projection__catch_t={"2021-2023": 90_000},
        current__maturity=[0, 0.4, 1, 1],
        adopted_on="令和2年5月",
        agency="試験機構",
        institute="試験研究所",
        authors=["甲", "乙"],
        english_name="a test stock",
    )


def test_parts_and_exhibits_come_in_the_published_order(annual):
    assert re.findall(r"(?m)^# (.*?) \{#", annual) == [
        *("要　約", "要　約　図　表", "1. データセット", "2. 生態", "3. 漁業の状況"),
        *("4. 資源の状態", "5. 将来予測", "6. 資源評価のまとめ", "7. その他", "8. 引用文献"),
        *("補足資料1　資源評価の流れ", "補足資料2　計算方法"),
        *("補足資料3　各種パラメータと評価結果の概要", "点検結果と作成記録"),
    ]
    words = {
        "図3-2": "年齢別漁獲量",
        "図4-1": "資源量と親魚量",
        "図4-2": "年齢別資源尾数",
        "図4-5": "%SPRの推移",
        "図4-9": "神戸プロット",
        "表4-1": "資源解析結果",
        "表5-1": "目標・限界管理基準値案",
        "表5-3": "平均漁獲量",
        "補足表3-4": "2021年の予測親魚量",
        "補足表3-6": "異なるβ",
    }
    found = captions(annual)
    assert {label: found[label] for label in words if words[label] not in found[label]} == {}


def test_the_history_table_holds_the_results(proposed, annual):
    totals = proposed.results.read("vpa/by_year").set_index("year").loc[2010]
    ratios = proposed.results.read("reference_points/kobe").query("model == 'm' and year == 2010")
    table = annual.partition("資源解析結果")[2]
    row = re.search(r"(?m)^\| 2010 \|(.*)\|$", table)[1].replace(",", "").split("|")
    expected = [*totals[["catch_t", "biomass_t", "ssb_t"]] / 1000, totals["recruits"]]
    assert list(map(float, row[:4])) == pytest.approx(expected, abs=0.5)
    assert float(row[6]) == pytest.approx(ratios["spr_percent"].item(), abs=0.05)
    assert float(row[7]) == pytest.approx(ratios["f_ratio"].item(), abs=0.01)


def test_the_other_recruitment_models_are_compared(proposed, annual):
    target = proposed.results.read_facts("reference_points")["models"]["poor"]["target"]["ssb"]
    abc = proposed.results.read_facts("projection")["models"]["poor"]["abc"]["catch"]
    target, abc = (fact_text(fact, proposed.stock.units) for fact in (target, abc))
    assert f"「低加入」を用いた場合、SBmsyは{target}、規則に基づく2021年の漁獲量は{abc}" in annual


def test_the_conclusion_does_not_repeat_the_summary(annual):
    summary, conclusion = (
        set(re.findall(r"[^。\n]+。", part(annual, name))) for name in ("要　約", "まとめ")
    )
    assert len(conclusion) >= 3
    assert not summary & conclusion


def test_each_thing_has_one_name(annual, proposed):
    templates = "".join(p.read_text("utf-8") for p in proposed.workspace.templates.rglob("*.qmd"))
    assert not re.search("罰則|成熟率|と与えた|入力データに含まれない", annual + templates)
    assert "F2017-2019" in annual
    assert "Fcurrent" not in annual.partition("# 点検結果")[0]
    assert not re.search("ABCWG|加入量の中央値", annual)


@pytest.mark.parametrize("passed", [True, False])
def test_checks_of_a_section_that_is_left_out_are_listed_only_if_they_fail(proposed, passed):
    workspace, stock = proposed.workspace, proposed.stock
    check = Check("own", "独自の点検", "1", "1", passed=passed, message="-")
    Results(workspace.results("stock"), "other", stock.units).save_checks([check])
    sections = turned_on(workspace.sections("stock").values(), stock.written)
    sections["other"] = Section("other", workspace.root, "別の計算", "other", (), ())
    text = plain(assemble(workspace, stock, sections, "annual"))
    assert re.findall("点検結果：別の計算(.*)", text) == ["（計算結果は本書に掲載していない）"] * (
        not passed
    )
    assert "点検結果：再生産関係" in text


def test_proposed_and_adopted_rules_have_their_own_words(annual, adopted):
    text = plain(adopted.assembled("annual"))
    for sign in ("shigen-proposed", "shigen-pending", "目標管理基準値案", "漁獲管理規則案"):
        assert sign in annual
        assert sign not in text.partition("# 点検結果")[0]
    assert "検討会」と「水産政策審議会」を経て" not in annual
    assert "令和2年5月の「資源管理方針に関する検討会」" in part(text, "要　約")
    assert "管理開始から10年後の2031年" in annual
    assert "目標年とした2031年" in text  # when an adopted rule began is not known
    assert "試験研究所（甲・乙）" in text
    assert "Stock assessment and evaluation of a test stock (fiscal year 2020)." in text


def test_given_biology_is_not_called_a_mean(annual, adopted):
    text = plain(adopted.assembled("annual"))
    assert "成熟割合には、別に指定した値を用いた" in text
    assert "別に指定した値" not in annual
    assert "年により異なる" not in text + annual


def test_given_catches_are_not_called_the_abc_or_current_f(adopted):
    text = plain(adopted.assembled("annual"))
    assert "2021～2023年の漁獲量は90千トンと仮定した" in part(text, "要　約")
    assert not re.search("ABC）は|ABCとする|2021年のABC", text)
    assert not re.search("(?<!を除いて)現状の漁獲圧を続けた場合", text)
    assert set(re.findall(r"(\d+)年から適用した", text)) == {"2024"}
    assert text.count("※ 2021～2023年は他の行と同じ漁獲量を仮定") == 4


def test_a_year_with_its_own_beta_is_not_shown_under_the_others(tmp_path):
    more = {"recruitment__replicates": 20, "projection__beta_by_year": {2021: 1.3}}
    text = plain(built(tmp_path, *SECTIONS, **more).assembled("annual"))
    first_year = text.partition("2021年の予測親魚量と予測漁獲量")[2].partition("ABCと予測親魚量")[0]
    assert re.findall(r"β=([\d.]+)", first_year) == ["1.3"]
    notes = re.findall(r"(?:将来予測|上回る確率)\n+[^#|]*?2021年に限り、βは1.3", text)
    assert len(notes) >= 2  # under the figure, and above the tables by β


def test_replaced_exhibits_stay_for_those_who_need_them(proposed, annual):
    older = "親魚量と加入量の推移"
    assert older not in captions(annual).values()
    prose = proposed.stock.folder / "text" / "stock_trend.md"
    prose.parent.mkdir(exist_ok=True)
    prose.write_text("加入量を[@vpa/ssb_and_recruits]に示す。", "utf-8")
    text = plain(proposed.assembled("annual"))
    prose.unlink()
    assert captions(text)["図4-4"] == older
    assert "資源量と漁獲割合の推移" not in captions(text).values()


def test_a_notebook_that_lacks_the_newer_exhibits_gets_the_older(proposed, tmp_path):
    workspace = Workspace(shutil.copytree(proposed.workspace.root, tmp_path / "copy"))
    newer = """biomass_and_ssb numbers_at_age exploitation_rate catch_weight_at_age catch_by_year
        details biology spr_by_year per_recruit_to_f_msy annual_history annual_future
        annual_chances annual_first_year"""
    for name in newer.split():
        for path in workspace.results("stock").glob(f"*/*/{name}.*"):
            path.unlink()
    sections = turned_on(workspace.sections("stock").values(), proposed.stock.written)
    found = captions(plain(assemble(workspace, proposed.stock, sections, "annual")))
    assert found["図4-1"] == "資源量と漁獲割合の推移"
    assert found["表4-1"] == "漁獲量とコホート解析の結果"
    assert "限界管理基準値案を上回る確率" in found["表5-2"]
    assert found["補足表2-3"] == "年齢別漁獲係数"


def test_a_stock_without_reference_points_is_judged_against_none(tmp_path):
    later = dict.fromkeys(SECTIONS[1:])
    text = plain(built(tmp_path, "vpa", **later).assembled("annual")).partition("# 点検結果")[0]
    assert "別途推定された" in part(text, "要　約")
    assert not re.search("ABC|MSY|神戸|将来予測", text)


@pytest.mark.slow
def test_the_pages_turn_where_the_published_ones_do(adopted, tmp_path):
    for figure in adopted.workspace.results("stock").rglob("*.svg"):
        figure.write_text('<svg xmlns="http://www.w3.org/2000/svg" width="425" height="170"/>')
    pdf = tmp_path / "annual.pdf"
    pdf.write_bytes(render_pdf(adopted.assembled("annual")))
    assert layout_faults(pdf) == []
    tops = [page.partition("試算）")[2] for page in printed(pdf)]  # after the page's header
    for start in (
        "要約図表",
        "1.データセット",
        "【執筆者記入】分布域",
        "表3-1.",
        "補足資料2",
    ):
        assert any(top.startswith(start) for top in tops), start
    assert any("漁獲管理規則によらず仮定した値" in top and "要約図表" in top for top in tops)
