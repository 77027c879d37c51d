"""The digest and the meeting report's appendices, from the real notebooks and templates."""

import io
import re

import pdfplumber
import pytest

import shigen
from shigen.document.pdf import render_pdf
from shigen.results.rounding import number_text
from tests.mse.stocks import SECTIONS, Sandbox
from tests.pages import layout_faults
from tests.support import EXAMPLES, copy_stock

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def sardine(tmp_path_factory):
    root = tmp_path_factory.mktemp("documents")
    folder = copy_stock(
        EXAMPLES / "maiwashi_tsushima",
        root,
        recruitment__models__no_transition=None,
        reference_points__replicates=200,
        projection__replicates=200,
        projection__beta=0.35,
        mse={"pairs": [{"truth": "whole", "assumed": "normal"}], "replicates": 100},
    )
    return Sandbox(root, folder, "recruitment", *SECTIONS, "digest")


@pytest.fixture(scope="module")
def pdf(sardine, tmp_path_factory):
    path = tmp_path_factory.mktemp("pdf") / "digest.pdf"
    path.write_bytes(render_pdf(sardine.assembled("digest")))
    return path


@pytest.fixture(scope="module")
def pages(pdf):
    return pdfplumber.open(io.BytesIO(pdf.read_bytes())).pages


def text(page):
    return "".join(page.extract_text().split())


def test_the_digest_has_five_headed_pages_with_one_footer(pdf, pages):
    assert len(pages) == 5
    for page, number in zip(pages, "①②③④⑤", strict=True):
        assert f"マイワシ対馬暖流系群{number}" in text(page)
        assert "暫定的な案" in text(page)
        assert "草稿" in text(page)
    assert layout_faults(pdf, margin_mm=17) == []
    assert "公式の資源評価ではない" in text(pages[0])
    assert "公表値とは異なる" in text(pages[0])


def test_the_digest_quotes_the_reports_facts_in_its_own_unit(sardine, pages):
    units, report = sardine.stock.units, sardine.assembled("meeting").qmd
    target = sardine.results.read_facts("reference_points")["models"]["normal"]["target"]["ssb"]
    abc = sardine.results.read_facts("projection")["models"]["normal"]["abc"]["catch"]
    for fact, page in [(target, pages[1]), (abc, pages[4])]:
        assert f"{fact.value / 1e4:.1f}万トン" in text(page)
        assert f"{number_text(fact, units)}千トン" in report
    betas = re.findall(r"^([01]\.\d+) \d", pages[4].extract_text(), re.MULTILINE)
    assert {"1.0", "0.7", "0.35"} <= set(betas)
    assert "0.2" not in betas


def test_the_digest_names_the_regime_that_it_assumes(sardine):
    assert "将来予測は、「通常加入期」（1960" in sardine.assembled("digest").qmd


def test_an_alternative_model_has_the_main_texts_exhibits(sardine):
    anchors = re.findall(
        r"#((?:figure|table)-[\w-]+?)_(normal|whole)\b", sardine.assembled("meeting").qmd
    )
    main, other = ({name for name, model in anchors if model == m} for m in ("normal", "whole"))
    assert main - other == {"table-reference_points-summary"}
    assert len(other) >= 11


def test_the_mse_is_summarised_and_has_its_appendix(sardine):
    report = sardine.assembled("meeting").qmd
    summary = report.partition("まとめ {")[2].partition("今後の検討事項")[0]
    assert "「全期間」であるのに「通常加入期」を仮定した場合" in summary
    scores = sardine.results.read("mse/scores").query("kind == 'mse' and rule == 'type1'")
    chance = scores.query("truth == 'whole' and assumed == 'normal'").set_index("beta")
    chance = chance["p_above_target"].sort_index()
    abstract = report.partition("要　約")[2].partition("# 1.")[0]
    assert re.search(rf"「全期間」の場合に{100 * chance[0.35]:.0f}\\?%", abstract)
    largest = chance.index[(chance >= 0.5).cummin()].max()
    assert rf"確率が50\%以上となる最大のβは{largest:g}である" in report.partition("結論 {")[2]
    assert "引用した文献はない" not in report
    assert re.search(r"# 補足資料2　再生産関係の仮定に対する管理戦略評価", report)
    assert "親魚量が真の限界管理基準値案を上回る確率" in report


def test_a_stock_without_a_projection_saves_nothing_and_has_no_digest(tmp_path):
    changes = dict.fromkeys(["mse", "projection", "reference_points", "current"])
    sandbox = Sandbox(tmp_path, copy_stock(EXAMPLES / "sim_aji", tmp_path, **changes), "digest")
    assert not sandbox.workspace.results("stock").exists()
    with pytest.raises(shigen.InputError, match="the digest needs"):
        sandbox.assembled("digest")
