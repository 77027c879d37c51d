"""The slides: what they say, that they can be edited, and that nothing leaves its box."""

import io
import shutil
import subprocess
from dataclasses import replace
from itertools import combinations

import pdfplumber
import pptx
import pytest
from PIL import ImageFont
from pptx.util import Pt

from shigen import fonts
from shigen.document.assemble import assemble
from shigen.document.publish import publish
from shigen.document.slides import render_slides
from shigen.document.slides_text import line_count
from shigen.errors import InputError
from shigen.results.table import Table
from tests.support import edit_settings

LONG_NAME = "ムロアジ類（マルアジ、モロ、クサヤモロ、アカアジ）東シナ海・日本海 Western 系群" * 5
SENTENCE = "2019年の親魚量は1,203千トンで、SBmsy（387千トン）の0.52倍である。"
CROWDED = f"""
# {{{{ stock.name }}}}の親魚量は減少した {{.page}}
{{{{ figure("demo/plot", "親魚量の推移") }}}}

{(SENTENCE + chr(10) * 2) * 14}
# 表 {{.page}}
{{{{ table("demo/wide", "年別の値") }}}}

{SENTENCE * 40}
"""


def deck_of(sandbox, body, **settings):
    edit_settings(sandbox.folder, documents=["slides"], **settings)
    made_from = sandbox.set_template(body)
    templates = sandbox.workspace.templates
    shutil.copy(templates / "meeting.qmd", templates / "slides.qmd")
    publish(*made_from)
    return pptx.Presentation(sandbox.output / "slides.pptx")


def words(slide):
    return "".join(slide.element.xpath(".//a:t/text()"))


@pytest.fixture
def crowded(sandbox):
    sandbox.save_figure("plot")
    rows = [[f"行{r}", *(f"{1000 * r + c:,}" for c in range(16))] for r in range(1, 19)]
    sandbox.results.save_table("wide", Table(["年", *range(2000, 2016)], rows))
    return deck_of(sandbox, CROWDED, name=LONG_NAME)


def test_a_slide_is_made_of_placeholders_and_users_text_stays_text(sandbox):
    sandbox.save_figure("plot")
    name = "<a:t>**魚**</a:t> & {{ 1 }}"
    body = '# {{ stock.name }}は増えた {.page}\n{{ figure("demo/plot", "推移") }}\n\n要点。'
    deck = deck_of(sandbox, body, name=name)
    cover, slide = deck.slides
    assert deck.slide_width * 9 == deck.slide_height * 16
    assert (cover.shapes.title.text, slide.shapes.title.text) == (name, f"{name}は増えた")
    assert all(shape.is_placeholder for shape in slide.shapes)
    assert [p.text for p in slide.placeholders[1].text_frame.paragraphs] == ["推移", "要点。"]
    assert slide.element.xpath(".//p:pic//p:cNvPr/@descr") == ["推移"]
    assert slide.element.xpath(".//a:fld/@type") == ["slidenum"]
    assert set(slide.element.xpath(".//a:r/a:rPr/@lang")) == {"ja-JP"}
    assert {path.name for path in sandbox.output.glob("slides.*")} == {"slides.pptx", "slides.qmd"}

    again = render_slides(assemble(*sandbox.set_template(body), "slides"))
    assert again == (sandbox.output / "slides.pptx").read_bytes()


@pytest.mark.slow
def test_what_does_not_fit_runs_on_and_nothing_is_lost(crowded):
    text = "".join(
        slide.placeholders[1].text
        for slide in crowded.slides
        if any(holder.placeholder_format.idx == 1 for holder in slide.placeholders)
    )
    assert text.replace("\n", "").count(SENTENCE) == 54
    assert LONG_NAME in text
    tables = [s.table for slide in crowded.slides for s in slide.shapes if hasattr(s, "table")]
    found = {
        (row.cells[0].text, table.cell(0, n).text): cell.text
        for table in tables
        for row in list(table.rows)[1:]
        for n, cell in list(enumerate(row.cells))[1:]
    }
    assert len(tables) > 2
    assert found == {
        (f"行{r}", str(2000 + c)): f"{1000 * r + c:,}" for r in range(1, 19) for c in range(16)
    }
    for slide in crowded.slides:
        boxes = [(s.left, s.top, s.left + s.width, s.top + s.height) for s in slide.shapes]
        assert all(b[2] <= crowded.slide_width and b[3] <= crowded.slide_height for b in boxes)
        for a, b in combinations(boxes, 2):
            assert min(a[2], b[2]) <= max(a[0], b[0]) or min(a[3], b[3]) <= max(a[1], b[1])


@pytest.mark.parametrize("text", [SENTENCE * 3, LONG_NAME, "W" * 90, "ABClimit 100% " * 9])
@pytest.mark.parametrize("room_em", [9, 14, 40])
def test_lines_are_not_undercounted(text, room_em):
    font, count, line = ImageFont.truetype(fonts.GOTHIC_BOLD, 100), 1, ""
    for letter in text:
        if font.getlength(line + letter) > 100 * room_em:
            count, line = count + 1, ""
        line += letter
    assert count <= line_count(text, room_em) <= 2.5 * count


@pytest.mark.parametrize("damage", ["gone", "not a deck", "layout renamed"])
def test_a_master_that_cannot_be_used_is_named(sandbox, damage):
    master = sandbox.workspace.templates / "style" / "slides.pptx"
    file = pptx.Presentation(master)
    file.slide_layouts[1].name = "別名"
    file.save(master) if damage == "layout renamed" else master.write_text("text")
    if damage == "gone":
        master.unlink()
    with pytest.raises(InputError, match=r"style/slides\.pptx(.|\n)*init --update"):
        deck_of(sandbox, "")


def test_a_warning_stands_in_every_footer(sandbox):
    deck_of(sandbox, "# 題 {.page}\n\n要点。")
    document = assemble(*sandbox.set_template(""), "slides")
    deck = pptx.Presentation(io.BytesIO(render_slides(replace(document, header="要検証"))))
    assert ["要検証　試験系群" in words(slide) for slide in deck.slides] == [True, True]


@pytest.mark.slow
def test_libreoffice_keeps_every_letter_in_a_box(sandbox, crowded, tmp_path, monkeypatch):
    if not shutil.which("simpress") and not shutil.which("loimpress"):
        pytest.skip("LibreOffice Impress is not installed")
    folders = "".join(f"<dir>{font.parent}</dir>" for font in (fonts.GOTHIC, fonts.GOTHIC_BOLD))
    settings = f"<fontconfig><include>/etc/fonts/fonts.conf</include>{folders}</fontconfig>"
    (tmp_path / "fonts.conf").write_text(settings)
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    profile = f"-env:UserInstallation={(tmp_path / 'office').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "slides.pptx"]
    subprocess.run(command, cwd=sandbox.output, check=True, capture_output=True)
    with pdfplumber.open(sandbox.output / "slides.pdf") as pdf:
        for slide, page in zip(crowded.slides, pdf.pages, strict=True):
            boxes = [
                [edge / Pt(1) for edge in (s.left, s.top, s.left + s.width, s.top + s.height)]
                for s in slide.shapes
            ]
            assert page.chars
            for letter in page.chars:
                x, y = (letter["x0"] + letter["x1"]) / 2, (letter["top"] + letter["bottom"]) / 2
                assert any(b[0] <= x <= b[2] and b[1] <= y <= b[3] for b in boxes), page
