"""The Word files' XML, and what LibreOffice makes of it."""

import io
import re
import shutil
import subprocess
import zipfile
from collections import Counter

import docx
import pdfplumber
import pytest
from docx.oxml.ns import qn
from lxml import etree
from PIL import Image

from shigen import Table
from shigen.document.assemble import assemble
from shigen.document.word import render_word
from tests.document.conftest import Sandbox
from tests.support import ROOT, edit_settings

REPORT = """
::: shigen-notice
**留意点**

・甲
:::

# 前 {#first}

{{ prose('a') }}

# 後

{{ ref('demo/short') }}と{{ ref('demo/wide') }}と{{ ref('more') }}と[別の語](#more)。

{{ table('demo/short', '短い') }}
{{ table('demo/wide', '広い') }}

# 計算 {.appendix #more}

{% call equation('again') %}e = f{% endcall %}

{{ table('demo/long', '長い') }}
{{ table('demo/one', here=true) }}
{{ table('demo/two', here=true) }}
"""
PROSE = """[@q]と[@p]と[@e]のβは注[^n]。

[^n]: 脚注も[@q]を引く。

$$a = b$$ {#d}

$$c = \\begin{cases} 1 & \\text{甲} \\end{cases} TERMS$$ {#e}

![甲](p.png){#p width=40%}
![乙](p.png){#q}
""".replace("TERMS", "+ b Year" * 20)
DIGEST = """{% import "digest/layout.qmd" as layout %}
{% for number in (1, 2) %}
{% call layout.page(number, "題") %}
{{ "長い文章である。" * 30 * number }}

{{ prose('b' ~ number) }}
{% endcall %}
{% endfor %}
{% call layout.footer() %}
欄外の注
{% endcall %}
"""
# From ECMA-376. Word calls a file damaged if these come in another order.
ORDER = {
    "pPr": "pStyle keepNext keepLines pageBreakBefore widowControl numPr pBdr shd tabs wordWrap"
    " overflowPunct spacing ind contextualSpacing jc outlineLvl rPr",
    "rPr": "rStyle rFonts b bCs i iCs color spacing sz szCs u shd vertAlign lang",
    "tblPr": "tblStyle tblW jc tblInd tblBorders tblLayout tblCellMar tblLook",
    "tcPr": "tcW gridSpan vMerge tcBorders shd vAlign",
    "style": "name basedOn next link uiPriority semiHidden unhideWhenUsed qFormat rsid"
    " pPr rPr tblPr",
    **dict.fromkeys(
        ["pBdr", "tblBorders", "tcBorders", "tblCellMar"], "top left bottom right insideH insideV"
    ),
}
needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")


def furnished(root):
    sandbox = Sandbox(root)
    edit_settings(sandbox.folder, name="A&B[header]", document_numbers={"meeting": "<01>"})
    Image.new("RGB", (800, 500)).save(sandbox.folder / "text/p.png")
    sandbox.write_prose("a.md", PROSE)
    short = Table(["年", "量"], [[2019, "1"], ["計", "1"]], notes=["表の注", "次の注"])
    wide = Table(["齢", *range(1990, 2014)], [["0歳", *["1,234"] * 24]])
    rows = [[f"第{n // 3}県", f"網{n}", "1", "2"] for n in range(75)] + [["計", "", "75", "150"]]
    long = Table(["県", "漁法", 2018, 2019], rows, over=[["", "", "量", "量"]], merged=[0])
    bare = Table(["年"], [[2019]])
    chances = [["1.0", "100", "0"], ["0.8", "100", "100"]]
    boxed = Table(["β", 2020, 2021], chances, boxed=True, title="帯", shade="chance")
    tables = {"short": short, "wide": wide, "long": long, "one": bare, "two": boxed}
    for name, table in tables.items():
        sandbox.results.save_table(name, table)
    return sandbox


def rendered(sandbox):
    return render_word(assemble(*sandbox.set_template(REPORT, by_section="true"), "meeting"))


def opened(content):
    return docx.Document(io.BytesIO(content))


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return rendered(furnished(tmp_path_factory.mktemp("report")))


@pytest.fixture(scope="module")
def digest(tmp_path_factory):
    sandbox = furnished(tmp_path_factory.mktemp("digest"))
    for number in (1, 2):
        sandbox.write_prose(f"b{number}.md", "![甲](p.png)\n![乙](p.png)")
    (sandbox.workspace.templates / "digest.qmd").write_text(DIGEST, "utf-8")
    return render_word(assemble(*sandbox.set_template(""), "digest"))


def xml_parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as word:
        names = [name for name in word.namelist() if re.fullmatch(r"word/\w+\.xml", name)]
        return {name[5:-4]: etree.fromstring(word.read(name)) for name in names}


def fields(root):
    """Yield each field's code and the text elements of its stored result."""
    for code in root.iter(qn("w:instrText")):
        texts = []
        for run in code.getparent().getnext().itersiblings():
            if run.find(qn("w:fldChar")) is not None:
                break
            texts += run.iter(qn("w:t"))
        yield code.text.split(), texts


def joined(texts):
    return "".join(text.text for text in texts)


def bookmarked(root, name):
    (start,) = (b for b in root.iter(qn("w:bookmarkStart")) if b.get(qn("w:name")) == name)
    texts = []
    for run in start.itersiblings():
        if run.get(qn("w:id")) == start.get(qn("w:id")):
            break
        texts += run.iter(qn("w:t"))
    return joined(texts)


def is_kept(row):
    return all(paragraph.pPr.keepNext_val for paragraph in row._tr.iter(qn("w:p")))


def table_under(word, caption):
    (found,) = (p for p in word.paragraphs if p.text.endswith(caption))
    assert found.style.paragraph_format.keep_with_next
    return next(t for t in word.tables if t._tbl is next(found._p.itersiblings(qn("w:tbl"))))


def test_the_page_and_styles_are_the_published_ones(report):
    word = opened(report)
    (page,) = word.sections
    assert [round(side.mm) for side in (page.left_margin, page.top_margin)] == [30, 30]
    assert [joined(p._p.iter(qn("w:t"))) for p in page.header.paragraphs] == [
        "A&B[header] - 1 -",
        "<01>",
    ]
    normal = word.styles["Normal"]
    assert (normal.font.name, normal.font.size.pt) == ("Times New Roman", 10.5)
    assert normal.element.xpath("w:rPr/w:rFonts/@w:eastAsia") == ["ＭＳ 明朝"]
    assert normal.paragraph_format.line_spacing.pt == 16.75
    assert word.styles["Hyperlink"].font.color.rgb is None
    styles = {paragraph.text: paragraph.style.name for paragraph in word.paragraphs}
    wanted = {"A&B[header]": "Title", "1. 前": "Heading 1", "図1-1.　甲": "Image Caption"}
    assert (
        wanted.items() | {("表2-1.　短い", "Table Caption"), ("・甲", "Notice")} <= styles.items()
    )
    assert word.settings.element.xpath("w:compat/*[@w:name='compatibilityMode']/@w:val") == ["15"]
    assert round(word.inline_shapes[0].width.mm) == 60


def test_fields_hold_what_updating_them_would_give(report):
    parts = xml_parts(report)
    counts, cited = Counter(), []
    for (kind, name, *_), texts in (*fields(parts["document"]), *fields(parts["footnotes"])):
        if kind == "SEQ":
            counts[name] += 1
            assert joined(texts) == str(counts[name])
        else:
            cited.append(joined(texts))
            assert cited[-1] == bookmarked(parts["document"], name)
    assert counts == {"図1_": 2, "表2_": 2, "補足表1_": 1, "式": 2, "式_2": 1}
    assert cited == ["図1-2", "図1-1", "(2)", "表2-1", "表2-2", "補足資料1", "表2-2", "図1-2"]
    assert "表2-1と表2-2と補足資料1と別の語。" in [p.text for p in opened(report).paragraphs]


def test_a_short_table_stays_with_its_caption_and_notes(report):
    table = table_under(opened(report), "短い")
    assert all(is_kept(row) and row._tr.xpath("w:trPr/w:cantSplit") for row in table.rows)
    notes = [p for p in opened(report).paragraphs if p.style.name == "Table Notes"][:2]
    assert [bool(note.paragraph_format.keep_with_next) for note in notes] == [True, False]


def test_a_long_table_breaks_between_groups_and_repeats_its_header(report):
    rows = table_under(opened(report), "長い").rows
    assert [n for n, row in enumerate(rows) if row._tr.xpath("w:trPr/w:tblHeader")] == [0, 1]
    starts = [n + 1 for n, row in enumerate(rows) if not is_kept(row)]
    assert starts == [*range(2 + 6, 2 + 75, 3), len(rows)]
    assert [cell.text for cell in rows[0].cells] == ["県", "漁法", "量", "量"]


def test_the_blocks_of_a_table_fill_the_same_width(report):
    word = opened(report)
    for table in (table_under(word, "広い"), table_under(word, "（続き）")):
        widths = [column.width for column in table.columns]
        assert sum(widths) / 36_000 == pytest.approx(150, abs=0.05)
        assert [cell.width for cell in table.rows[1].cells] == widths


def test_tables_do_not_touch_since_word_would_join_them(report):
    assert opened(report).tables[-2]._tbl.getprevious().tag == qn("w:p")


def test_a_boxed_table_is_ruled_and_shaded(report):
    table = opened(report).tables[-2]._tbl
    assert table.xpath("w:tblPr/w:tblBorders/w:insideV/@w:sz") == ["4"]
    grey, gold = "E7E6E6", "FFCC33"
    assert [row.xpath("w:tc/w:tcPr/w:shd/@w:fill") for row in table.tr_lst] == [
        [grey],
        [grey, grey, grey],
        [grey, gold, "FFFFFF"],
        [grey, gold, gold],
    ]


def test_an_equation_is_displayed_with_its_number_flush_right(report):
    formula, number = opened(report).tables[0].rows[0].cells
    assert formula._tc.xpath("w:p/m:oMathPara")
    assert number.text == "(1)"
    assert number.paragraphs[0].style.element.xpath("w:pPr/w:jc/@w:val") == ["right"]


def test_a_long_equation_goes_on_to_more_lines_and_loses_nothing(report):
    formulas = opened(report).tables[1]._tbl.iter(qn("m:oMath"))
    lines = [joined(formula.iter(qn("m:t"))) for formula in formulas]
    assert [line[0] for line in lines] == ["c", "+", "+"]
    assert "".join(lines) == "c=1甲" + "+bYear" * 20


def test_a_digest_has_its_own_look_and_a_footer(digest):
    word = opened(digest)
    assert [p.text for p in word.sections[0].footer.paragraphs] == ["欄外の注"]
    assert "欄外の注" not in [p.text for p in word.paragraphs]
    assert word.paragraphs[0].style.element.xpath("w:pPr/w:shd/@w:fill") == ["1D4F91"]
    first, second, third, _ = (shape.width for shape in word.inline_shapes)
    assert first == second > third


@pytest.mark.parametrize("name", ["report", "digest"])
def test_elements_come_in_the_order_of_the_schema(name, request):
    content = request.getfixturevalue(name)
    parts = xml_parts(content)
    for root in parts.values():
        assert not root.xpath("//processing-instruction()")
        for tag, order in ORDER.items():
            for parent in root.iter(qn(f"w:{tag}")):
                places = [order.split().index(etree.QName(child).localname) for child in parent]
                assert places == sorted(set(places))
    assert not opened(content).element.xpath(
        "//m:mcJc/following-sibling::* | //m:rPr[m:nor][m:sty]"
    )
    settings = [etree.QName(child).localname for child in parts["settings"]]
    assert settings[settings.index("compat") + 1] == "rsids"
    ids = [mark.get(qn("w:id")) for mark in parts["document"].iter(qn("w:bookmarkStart"))]
    assert len(ids) == len(set(ids))


def test_the_same_inputs_give_the_same_bytes(report, tmp_path):
    assert rendered(furnished(tmp_path)) == report
    dates = {entry.date_time for entry in zipfile.ZipFile(io.BytesIO(report)).infolist()}
    assert dates == {(1980, 1, 1, 0, 0, 0)}


@pytest.mark.parametrize("kept", [["reference.docx"], ["reference.docx", "word.lua"]])
def test_released_styles_still_work(kept, tmp_path):
    sandbox = furnished(tmp_path)
    with zipfile.ZipFile(ROOT / "tests/released/workspace.zip") as released:
        for name in kept:
            released.extract(f"reports/templates/style/{name}", sandbox.workspace.root)
    word = opened(rendered(sandbox))
    assert word.sections[0].header.paragraphs[0].text == "<01>"
    assert all(map(is_kept, table_under(word, "短い").rows))
    assert sum(c.width.mm for c in table_under(word, "広い").columns) == pytest.approx(160, abs=0.1)


def converted(folder, **documents):
    """Return the text of each page of each document, as LibreOffice lays it out."""
    for name, word in documents.items():
        word.save(folder / f"{name}.docx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf"]
    subprocess.run(command + [f"{name}.docx" for name in documents], cwd=folder, check=True)
    for name in documents:
        with pdfplumber.open(folder / f"{name}.pdf") as pdf:
            yield ["".join(page.extract_text().split()) for page in pdf.pages]


@needs_libreoffice
@pytest.mark.slow
def test_libreoffice_works_out_the_same_numbers_and_renumbers(report, tmp_path):
    blanked, shortened = opened(report), opened(report)
    for _, texts in fields(blanked.element):
        for text in texts:
            text.text = "9"
    (first,) = (p._p for p in shortened.paragraphs if p.text == "図1-1.　甲")
    first.getparent().remove(first)
    as_built, updated, renumbered = converted(
        tmp_path, as_built=opened(report), updated=blanked, renumbered=shortened
    )
    assert updated == as_built
    # Without Japanese fonts only the digits can be read back.
    assert ["".join(pages).count("1-2") for pages in (as_built, renumbered)] == [3, 0]
