"""Co-authors' edits of a Word file come back to text/, exactly, and nothing else does."""

import io
import random
import re
import shutil
import subprocess
from contextlib import chdir
from pathlib import Path

import docx
import pytest

from shigen.cli import main
from shigen.document.revisions.reading import read_word
from shigen.document.word import render_word
from tests.document.revising import Reviser
from tests.document.test_word import needs_libreoffice
from tests.document.worded import run_without_figures
from tests.projection.stocks import write_stock
from tests.support import EXAMPLES

TEXT = {
    "fishery.md": """\
本系群は主にまき網で漁獲される[@pope1972]。<!-- 覚書 -->
{{ vpa.last_year | year }}の親魚量は{{ vpa.latest.ssb }}であった（[@vpa/biomass]）。
*Trachurus*属の密度は$x_1$で表し、面積はkm^2^で示す[^a]。

漁場は1960~1975年に北へ広がった。

- 北部の漁場
- 南部の漁場

| 海域 | 漁法 |
|---|---|
| 北部 | まき網 |
| 南部 | 定置網 |

[^a]: 暫定の定義である。
""",
    "other.md": "今後も調査を続ける必要がある。\n\n加入量の予測には課題が残る。\n",
    "appendix_survey.md": "# 調査の概要\n\n調査は春に行う。\n",
}
GENERATED = "本系群の"


class Desk:
    """A built stock, whose text/ each test starts afresh."""

    def __init__(self, root):
        later = dict.fromkeys(["current", "recruitment", "reference_points", "projection", "mse"])
        folder = write_stock(root, documents=["annual"], **later)
        self.root, self.sandbox = root, run_without_figures(root, folder, "vpa")
        self.text = self.sandbox.stock.folder / "text"
        self.reset()
        self.built = self.build()

    def reset(self):
        for folder in (self.text, self.text.with_name("text_before_word")):
            shutil.rmtree(folder, ignore_errors=True)
        self.text.mkdir()
        for name, text in TEXT.items():
            (self.text / name).write_text(text, "utf-8")
        shutil.copy(EXAMPLES / "sim_aji/text/references.bib", self.text)

    def build(self):
        return render_word(self.sandbox.assembled("annual"))

    def files(self):
        return {path.name: path.read_text("utf-8") for path in self.text.glob("*.md")}


@pytest.fixture(scope="module")
def built_desk(tmp_path_factory):
    return Desk(tmp_path_factory.mktemp("word"))


@pytest.fixture
def desk(built_desk, tmp_path, monkeypatch, capsys):
    def bring_in(revised, *options, answer="y\n", status=0):
        path = revised.save(tmp_path / "revised.docx") if isinstance(revised, Reviser) else revised
        monkeypatch.setattr("sys.stdin", io.StringIO(answer))
        with chdir(built_desk.root):
            ended = main(["import-word", "stock", str(path), *options])
        said = "".join(capsys.readouterr())
        assert ended == status, said
        return said

    built_desk.reset()
    built_desk.bring_in = bring_in
    return built_desk


def words_of(file):
    """Return a file's passages, up to the record of inputs, which has their digests."""
    passages = read_word(
        docx.Document(io.BytesIO(file) if isinstance(file, bytes) else file)
    ).passages
    shown = [(p.text, re.sub("[^1]", "0", p.looks)) for p in passages]
    return [own for own in shown if not re.search(r"text/\w+\.md\t|[0-9a-f]{12}", own[0])]


def ssb_of(desk):
    return re.search(r"の親魚量は([\d,.]+)", Reviser(desk.built).paragraph("本系群は主に").text)[1]


def revise(desk, tracking):
    revised = Reviser(desk.built, tracking=tracking)
    revised.replace("本系群は", "主に", "おもに大中型")
    revised.replace("属の密度", "", "（D. maruadsi を除く）")
    revised.replace("密度（", "D. maruadsi", "D. maruadsi", italic=True) if not tracking else None
    revised.replace("南部の漁", "場", "場と沖合")
    revised.replace("定置", "網", "網、釣")
    revised.add("今後も調査を", "予算は$5で、*印は*暫定*である。")
    revised.remove("加入量の予測には")
    revised.add("調査は春に", "採集の方法", style="Heading2")
    revised.add("採集の方法", "曳網による。")
    revised.replace("", GENERATED, "太平洋に分布するこの系群の")
    revised.comment("漁場は1960", "出典を加えてください")
    return revised


def assert_came_back(desk, said, tracking):
    name = "D. maruadsi" if tracking else "*D. maruadsi*"
    fishery = (
        TEXT["fishery.md"].replace("主に", "おもに大中型").replace("密度", f"密度（{name} を除く）")
    )
    fishery = fishery.replace("南部の漁場", "南部の漁場と沖合").replace("定置網", "定置網、釣")
    files = desk.files()
    order, record, wording = re.split(r"\n<!-- generated:\n|\n-->\n", files.pop("edits_annual.md"))
    assert files == {
        "fishery.md": fishery,
        "other.md": "今後も調査を続ける必要がある。\n\n予算は\\$5で、\\*印は\\*暫定\\*である。\n",
        "appendix_survey.md": "# 調査の概要\n\n調査は春に行う。\n\n## 採集の方法\n\n曳網による。\n",
    }
    assert order.startswith("@reword summary/") and "{{ " in record
    assert wording == record.replace(GENERATED, "太平洋に分布するこの系群の", 1) + "\n"
    assert "出典を加えてください" in said and "Not imported" not in said and "typed" not in said
    assert ("Tracked changes are taken as accepted: 共著者" in said) == tracking


@pytest.mark.parametrize("tracking", [False, True])
def test_edits_come_back_with_all_else_still_live(desk, tracking):
    revised = revise(desk, tracking)
    assert_came_back(desk, desk.bring_in(revised), tracking)
    kept = desk.text.with_name("text_before_word") / "1"
    assert {name: (kept / name).read_text("utf-8") for name in TEXT} == TEXT
    imported = desk.files()
    assert "nothing to import" in desk.bring_in(revised)
    assert desk.files() == imported


@pytest.mark.slow
@needs_libreoffice
def test_the_same_holds_for_files_that_libreoffice_saved(desk, tmp_path):
    revisions = [Reviser(desk.built), revise(desk, False), revise(desk, True)]
    files = [revised.save(tmp_path / f"{n}.docx") for n, revised in enumerate(revisions)]
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "docx",
        "--outdir",
        tmp_path / "saved",
    ]
    subprocess.run([*command, *files], check=True, capture_output=True)
    assert desk.bring_in(tmp_path / "saved/0.docx").startswith("There is nothing to import")
    for tracking in (False, True):
        desk.reset()
        assert_came_back(desk, desk.bring_in(tmp_path / f"saved/{1 + tracking}.docx"), tracking)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_after_random_edits_the_next_build_reads_as_the_revised_file(desk, tmp_path, seed):
    rng, revised = random.Random(seed), Reviser(desk.built, tracking=bool(seed))
    body = [p.text for p in read_word(revised.word).passages if p.role == "text"]
    prose = [
        text for text in body[: body.index("加入量の予測には課題が残る。")] if text[-1] == "。"
    ]
    for number, text in enumerate(rng.sample(prose, 12)):
        opening = re.match(r"[ぁ-龥]*", text)[0]
        if len(opening) > 3 and sum(opening in other for other in body) == 1:
            added = "".join(rng.choices("あ魚、*_[]@$#<>\\", k=5))
            revised.replace(opening[:-2], opening[-2:][: rng.randrange(3)], added)
            if rng.random() < 0.5:
                revised.add(
                    opening[:-2] + added, f"第{'一二三四五六七八九十百千'[number]}の追記である。"
                )
    file = revised.save(tmp_path / "random.docx")
    said = desk.bring_in(file)
    assert "Not imported" not in said and said.count("{+") > 4
    assert words_of(desk.build()) == words_of(file)


def test_an_unedited_file_or_a_no_changes_nothing(desk):
    assert desk.bring_in(Reviser(desk.built)).startswith("There is nothing to import")
    for answer in ("n\n", ""):
        assert "[-主-]{+おも+}" in desk.bring_in(revise(desk, False), answer=answer)
    assert desk.files() == TEXT and not desk.text.with_name("text_before_word").exists()


def test_a_number_that_is_typed_over_is_reported_and_stays_live(desk):
    revised, ssb = Reviser(desk.built), ssb_of(desk)
    revised.replace("本系群は", "主に", "専ら")
    text = revised.paragraph("本系群は専ら").text
    revised.replace(text[text.index("）。") : text.index("親魚量は") + 4], ssb, "777")
    said = desk.bring_in(revised)
    assert re.search(r"typed over.*\n.*vpa\.latest\.ssb.*777", said)
    assert desk.files() == TEXT | {"fishery.md": TEXT["fishery.md"].replace("主に", "専ら")}


@pytest.mark.slow
def test_a_rewritten_result_and_an_edited_table_of_results_are_reported(desk):
    revised = Reviser(desk.built)
    text = revised.paragraph("本系群は主に").text
    sentence = re.search(r"(）。\d+年の)(親魚量は.*?であった)", text)
    revised.replace(sentence[1], sentence[2], "資源はおよそ80万尾と少ない")
    row = next(
        p for p in read_word(revised.word).passages if re.fullmatch(r"[\d,.\t]{20,}", p.text)
    )
    cell = next(p for p in revised.word.element.body.xpath(".//w:tc/w:p") if p.text == row.text[:4])
    cell.r_lst[0].text = "1234"
    said = desk.bring_in(revised)
    assert re.search(rf"Check these typed numbers.*\n.*{ssb_of(desk)}.*80", said)
    assert re.search(r"not text that authors write.*\n.*1234", said)


@pytest.mark.slow
def test_a_moved_sentence_keeps_its_facts_and_a_typed_reference_becomes_live(desk):
    revised = Reviser(desk.built)
    text = revised.paragraph("本系群は主に").text
    before, sentence, label = re.search(r"(1972）。)(.*?（(図[\d-]+)）。)", text).groups()
    revised.replace(before, sentence, "")
    revised.add("今後も調査を", f"{sentence}{sentence[:5]}の調査も{label}に示す。")
    assert "typed" not in desk.bring_in(revised)
    moved = TEXT["fishery.md"].split("\n")[1]
    assert f"\n{moved}{sentence[:5]}の調査も[@vpa/biomass]に示す。\n" in desk.files()["other.md"]
    assert "vpa" not in desk.files()["fishery.md"]


@pytest.mark.slow
@pytest.mark.parametrize("in_the_box", [False, True])
def test_text_written_for_a_request_goes_to_the_file_that_it_names(desk, in_the_box):
    revised = Reviser(desk.built)
    if in_the_box:
        revised.replace("（text/growth.md）", "", "寿命は5年である。")
    else:
        revised.add("（text/growth.md）", "寿命は5年である。")
        revised.remove("（text/growth.md）")
    desk.bring_in(revised)
    assert desk.files() == TEXT | {"growth.md": "寿命は5年である。\n"}


@pytest.mark.slow
def test_changes_to_text_since_the_build_are_merged_unless_they_meet_an_edit(desk):
    revised = Reviser(desk.built)
    revised.replace("今後も", "調査", "観測")
    revised.replace("調査は", "春", "秋")
    (desk.text / "other.md").write_text(f"冒頭である。\n\n{TEXT['other.md']}", "utf-8")
    (desk.text / "appendix_survey.md").write_text("# 調査の概要\n\n調査は夏に行う。\n", "utf-8")
    before = desk.files()
    said = desk.bring_in(revised, status=1)
    assert "text/ has changed since" in said and "秋" in said and desk.files() == before
    desk.bring_in(revised, "--partial")
    assert desk.files() == before | {"other.md": before["other.md"].replace("調査", "観測")}


@pytest.mark.slow
def test_an_interrupted_import_loses_nothing_and_is_finished_by_the_next(desk, monkeypatch):
    revised, move, moved = revise(desk, False), Path.replace, []

    def interrupted(partial, path):
        if len(moved) == 2:
            raise KeyboardInterrupt
        move(partial, path)
        moved.extend([path] * (path.parent == desk.text))

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", interrupted)
        desk.bring_in(revised, status=130)
    kept = desk.text.with_name("text_before_word") / "1"
    assert {name: (kept / name).read_text("utf-8") for name in TEXT} == TEXT != desk.files()
    assert_came_back(desk, desk.bring_in(revised), tracking=False)


def test_other_files_are_refused_in_one_line(desk, tmp_path):
    docx.Document().save(tmp_path / "blank.docx")
    (tmp_path / "cut.docx").write_bytes(desk.built[:5000])
    for name, cause in [("blank", "does not carry"), ("cut", "cannot be read"), ("no", "no such")]:
        said = desk.bring_in(tmp_path / f"{name}.docx", status=1)
        assert cause in said and said.count("\n") == 1
