"""Failed checks reach every summary, and unsound advice is marked wherever it is printed."""

import io
import re
import shutil
from dataclasses import replace
from types import SimpleNamespace
from unittest import mock

import openpyxl
import pytest

import shigen
from shigen import Check
from shigen.document.assemble import assemble
from shigen.document.language import tidied
from shigen.document.overview import stock_entry, write_overview
from shigen.document.sheets import data_book
from shigen.document.tracing import untraced
from shigen.pipeline import summary
from shigen.pipeline.inputs import input_record
from shigen.pipeline.plan import make_plan
from shigen.plots import kobe
from shigen.results.caveats import read_verdicts
from shigen.results.rounding import number_text
from shigen.stock.roll_forward import dated_words
from shigen.workspace import Workspace
from tests.document.worded import DOCUMENTS, plain, worded
from tests.support import edit_settings

WIDE = Check("wide", "区間の幅", "", "", False, "too wide", critical=True, caveat="区間が広い。")
OWN = Check("own", "独自の点検", "", "", False, "my own", critical=True)
MILD = Check("mild", "偏り", "", "", False, "a bias", caveat="推定値に偏りがある。")
QUIET = Check("quiet", "正規性", "", "", False, "not normal")
PASSED = Check("passed", "収束", "", "", True, "", critical=True, caveat="収束していない。")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return worded(tmp_path_factory.mktemp("caveats"))


@pytest.fixture
def checked(built, tmp_path):
    """Return a function that gives a copy of the stock these checks alone, and these settings."""

    def with_checks(*checks, **changes):
        workspace = Workspace(shutil.copytree(built.workspace.root, tmp_path / "copy"))
        folder, results = workspace.stock_folder("stock"), workspace.results("stock")
        edit_settings(folder, **changes)
        (folder / "text").mkdir(exist_ok=True)
        (folder / "text/summary.md").write_text("独自の文は{{projection.headline.abc}}。", "utf-8")
        for path in results.glob("*/checks.json"):
            path.unlink()
        plan = make_plan(workspace, "stock")
        shigen.Results(results, "vpa", plan.stock.units).save_checks(checks)
        return SimpleNamespace(
            workspace=workspace,
            plan=plan,
            verdicts=read_verdicts(plan.stock, results, plan.sections),
            document=lambda name: assemble(workspace, plan.stock, plan.sections, name),
            index=lambda: write_overview(
                workspace, [stock_entry(workspace, plan.stock, outdated=False)]
            ).read_text("utf-8"),
        )

    return with_checks


def abc_digits(built, units):
    return number_text(built.results.read_facts("projection")["headline"]["abc"], units)


def test_each_summary_states_the_checks_that_bear_on_the_advice(checked):
    stock = checked(MILD, QUIET, PASSED)
    for text in [*(plain(stock.document(name)) for name in DOCUMENTS), stock.index()]:
        assert text.count("・推定値に偏りがある。") == 1
        assert "収束していない" not in text
        assert "「正規性」" not in text
        assert not re.search(r"トン［要検証］|†|【重大】", text)
    assert "vpa" not in re.sub(r"base64,[\w+/=]+", "", stock.index())
    assert "漁獲管理規則（β=0.8）" in stock.index()


def test_unsound_advice_is_marked_wherever_it_is_printed(built, checked):
    stock, units = checked(MILD, WIDE, OWN), built.stock.units
    for name in DOCUMENTS:
        document = stock.document(name)
        text, own = plain(document), units.for_digest() if name == "digest" else units
        assert "要検証" in document.header
        assert re.search(
            "・【重大】区間が広い。.*【重大】点検項目「独自の点検」.*・推定値", text, re.S
        )
        after = re.findall(rf"(?<![\d.]){abc_digits(built, own)}{own.mass_unit}(.)", text)
        assert set(after) == {"［"}
        assert f"{abc_digits(built, units)}†" in text
        assert "† 点検で重大な問題" in text
    abc = f"{abc_digits(built, units)}{units.mass_unit}［要検証］"
    annual = stock.document("annual")
    assert f"独自の文は{abc}" in plain(annual)
    assert abc in stock.index()
    assert "#checks" not in stock.index()  # there is no page to link to yet
    (stock.workspace.reports("stock") / "annual.html").touch()
    assert 'href="stock/annual.html#checks"' in stock.index()
    book = data_book("", "", {"annual": list(annual.tables.values())}, units)
    sheets = openpyxl.load_workbook(io.BytesIO(book))
    cells = [cell for sheet in sheets for row in sheet.values for cell in row]
    exact = units.mass(built.results.read("projection/abc")["abc_t"].item())
    assert f"{abc_digits(built, units)}†" in cells
    assert pytest.approx(exact) not in cells


def test_a_range_is_marked_once():
    low, high = "\ufdd41\ufdd561［要検証］\ufdd6", "\ufdd42\ufdd590\ufdd6千トン"
    assert untraced(tidied(f"{low}～{high}［要検証］")) == "61～90千トン［要検証］"
    assert tidied(other := f"{low}～{high}で、ABCは{high}［要検証］") == other


def test_an_answer_is_printed_and_hides_nothing(checked):
    answers = {"vpa/wide": "調査が*中断*したため", "vpa/quiet": "影響は小さい。"}
    stock = checked(WIDE, QUIET, PASSED, check_answers=answers | {"vpa/passed": "a", "wid": "b"})
    for text in [*(plain(stock.document(name)) for name in DOCUMENTS), stock.index()]:
        assert "【重大】区間が広い。（執筆者の説明：調査が*中断*したため。）" in text
        assert "トン［要検証］" in text
    assert "「正規性」に対する執筆者の説明：影響は小さい。" in plain(stock.document("meeting"))
    said = "\n".join(summary._of_success(stock.workspace, stock.plan))
    assert "critical check failed, vpa/wide: too wide (answered)" in said
    assert "must not be used" in said
    assert re.search(r"check_answers.vpa/passed.*this check passes", said)
    assert re.search(r"check_answers.wid\b.*vpa/wide", said)


def test_an_answer_reruns_no_section_and_is_asked_again_next_year(built, checked):
    key = "check_answers.vpa/wide"
    stock = checked(WIDE, check_answers={"vpa/wide": "理由"}, carried_over=[key])
    before = replace(stock.plan, stock=built.stock)
    for section in stock.plan.sections:
        now, then = (input_record(stock.workspace, plan, section) for plan in (stock.plan, before))
        assert now == then
    assert key in map(".".join, dated_words(stock.plan.stock.written))
    assert stock.verdicts.caveats[0].answer == "前年度の執筆者の説明（未確認）：理由。"


def test_a_check_on_the_inputs_counts_as_any_other(checked, monkeypatch):
    monkeypatch.setattr("shigen.results.caveats.input_checks", lambda _: [WIDE])
    stock = checked(check_answers={"inputs/wide": "理由"})
    assert stock.verdicts.critical == ["inputs/wide"]
    assert "区間が広い。（執筆者の説明：理由。）" in stock.index()
    assert re.search(r"区間の幅.*要確認（重大）", plain(stock.document("meeting")))


def test_a_template_that_knows_nothing_of_caveats_still_marks_the_advice(checked):
    stock = checked(OWN)
    bare = '{{ document("題") }}\n\nABCは{{ projection.models.m.abc.catch }}である。\n'
    (stock.workspace.templates / "meeting.qmd").write_text(bare, "utf-8")
    assert "トン［要検証］である" in plain(stock.document("meeting"))
    assert "重大な問題" in stock.document("meeting").header


def test_the_overview_draws_its_plot_again_only_if_a_point_moves(checked):
    stock = checked(PASSED)
    entry = stock_entry(stock.workspace, stock.plan.stock, outdated=False)
    page = write_overview(stock.workspace, [entry])
    for change, draws in (({"name": "別名"}, 0), ({"b_ratio": entry["f_ratio"]}, 1)):
        with mock.patch.object(kobe, "joint_kobe", wraps=kobe.joint_kobe) as drawing:
            after_another = write_overview(stock.workspace, [entry | change]).read_bytes()
        assert drawing.call_count == draws
        page.unlink()
        assert write_overview(stock.workspace, [entry | change]).read_bytes() == after_another
