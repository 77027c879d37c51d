"""A stock drops, moves, rewords and adds to a document's parts, with no template edited."""

from argparse import Namespace
from types import SimpleNamespace

import pytest

import shigen
from shigen import Check, Origin, Table
from shigen.pipeline import rewording

fact = Origin("demo/data.csv")
TEMPLATE = """# 要　約 {.unnumbered}

::: shigen-warning
警告
:::

{% if demo.extra %}
前置き。

{% endif %}
{% set now = demo.runs | last %}
{{ now.year | year }}の親魚量は{{ now.ssb }}で、
{{ now.oldest }}までの目標（{{ demo["F0.1"] | bare }}）を
{{ "上" if now.ssb > demo["F0.1"] else "下" }}回る（{{ ref("demo/a") }}、{{ ref("demo/b") }}）。

{#pointer}
結果を{{ ref("demo/a") }}に示す。結び。

{{ table("demo/a", "甲表") }}
{{ table("demo/b", "乙表") }}

# {{ now.year | year }}の予測

## 設定

設定の文。{{ prose("own", "依頼") }}

# 方法 {.appendix #method}

方法の文。

{% include "parts/back.qmd" %}
"""


def save(sandbox, year=2019, ssb=200_000, extra=False):
    run = {"year": year, "ssb": fact(ssb, "mass"), "oldest": f"{year - 2016}歳"}
    sandbox.results.save_facts({"runs": [run], "F0.1": fact(300_000, "mass"), "extra": extra})


@pytest.fixture
def edited(sandbox):
    save(sandbox)
    for name in "ab":
        sandbox.results.save_table(name, Table(["年"], [[2020]]))

    def lines(edits):
        sandbox.write_prose("edits_meeting.md", edits)
        text = [line for line in sandbox.assemble(TEMPLATE) if not line.startswith("|")]
        return text[: text.index("# 点検結果と作成記録")]

    return lines


@pytest.fixture
def run(sandbox, monkeypatch, capsys):
    def command(function, name=""):
        workspace, stock, sections = sandbox.set_template(TEMPLATE)
        monkeypatch.setattr(rewording.Workspace, "here", lambda: workspace)
        plan = SimpleNamespace(stock=stock, sections=sections)
        monkeypatch.setattr(rewording, "make_plan", lambda *_: plan)
        assert function(Namespace(id="test", document=None, name=name)) == 0
        return capsys.readouterr().out

    return command


def test_parts_are_listed_by_name(edited, run):
    names = [line.split()[0] for line in run(rewording.parts).splitlines()]
    assert names[:5] == ["要約", "要約/1", "要約/pointer", "demo/a", "demo/b"]
    assert names[5:] == ["2019年の予測", "設定", "設定/1", "text/own.md", "method", "method/1"]


def test_a_dropped_exhibit_takes_its_references_and_its_number_with_it(edited):
    lines = edited("@drop demo/a\n@drop text/own.md\n@drop method")
    assert lines[2].endswith("を下回る（表1）。")
    assert lines[3:] == ["結び。", "# 1. 2019年の予測", "## 1-1） 設定", "設定の文。", "表1. 乙表"]


def test_parts_move_and_take_additions_and_new_titles(edited):
    lines = edited(
        "@move 2018年の予測 before 要約\n@move demo/b before demo/a\n@drop text/own.md\n"
        "@after 設定\n## 特記事項\n自分の文。\n@reword demo/b\n新題\n\n説明\n@reword 設定\n仮定"
    )
    assert lines[:5] == [
        "# 1. 2019年の予測",
        "## 1-1） 仮定",
        "設定の文。",
        "## 1-2） 特記事項",
        "自分の文。",
    ]
    assert lines[-5:-2] == ["表1. 新題", "説明", "表2. 甲表"]


def test_no_edit_hides_a_warning_or_the_checks(sandbox, edited):
    sandbox.results.save_checks([Check("c", "対比", "値", "基準", False, "Try", True)])
    assert edited("@drop 要約")[0] == "警告"
    with pytest.raises(shigen.InputError, match="no part `checks`"):
        edited("@drop checks")


def test_a_reworded_paragraph_keeps_live_numbers_and_is_flagged_when_its_meaning_changes(
    sandbox, edited, run
):
    file = sandbox.folder / "text/edits_meeting.md"
    wording = (
        "{{ demo.runs.0.year | year }}の親魚量は{{ demo.runs.0.ssb }}で、{{ demo.runs.0.oldest }}"
        "までの目標（{{ demo.F0.1 | bare }}）を下回る（[@demo/a]、[@demo/b]）。"
    )
    before = edited("")
    assert wording in run(rewording.reword, "要約/1")
    assert edited(file.read_text("utf-8")) == before
    record, _, own = file.read_text("utf-8").partition("-->")
    mine = f"{record}-->{own.replace('を下回る', 'に届かない')}\n@drop method"

    save(sandbox, year=2020, ssb=250_000, extra=True)
    lines = edited(mine)
    assert lines[2:4] == [
        "前置き。",
        "2020年の親魚量は250千トンで、4歳までの目標（300）に届かない（表1、表2）。",
    ]
    assert sandbox.warnings == []

    save(sandbox, ssb=350_000)
    assert edited(mine)[2].startswith("【要確認】")
    (warning,) = sandbox.warnings
    assert "edits_meeting.md: line 1: the generated wording of `要約/1` changed" in warning
    assert "shigen reword test 要約/1 --document meeting" in warning

    assert "を上回る" in run(rewording.reword, "要約/1")
    assert file.read_text("utf-8") == mine.replace("を下回る", "を上回る")
    assert "要確認" not in "".join(edited(file.read_text("utf-8")))


@pytest.mark.parametrize(
    ("edits", "said"),
    [
        ("\n@drop demo/c", "line 2: the document has no part `demo/c`. Change it to"),
        ("@delete 要約", "line 1: this is not an edit"),
        ("@move 要約", "line 1: .*@move NAME after NAME"),
        ("@drop 要約\n文", "line 2: this text belongs to no edit"),
        ("@move 2019年の予測 after 設定", "line 1: .*inside what is being moved"),
        ("@after 設定\n\n[@gone]", "line 3: @gone names no work"),
        ("@reword 設定", "line 1: .*needs words"),
    ],
)
def test_a_faulty_edit_is_named_by_line(edited, edits, said):
    with pytest.raises(shigen.InputError, match=f"data/test/text/edits_meeting.md: {said}"):
        edited(edits)


def test_a_sentence_that_needs_a_dropped_part_is_named(sandbox):
    sandbox.write_prose("edits_meeting.md", "@drop b")
    with pytest.raises(shigen.InputError, match="`b` is dropped, but `甲/1` refers to it"):
        sandbox.assemble("# 甲\n\n{{ ref('b') }}の方法で求めた。\n\n# 乙 {#b}")
