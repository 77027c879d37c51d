"""Writes reports/templates/style/reference.docx, which holds the Word files' styles."""

import tempfile
from pathlib import Path

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, Pt, RGBColor

from shigen.document.pandoc import run_pandoc

TARGET = Path(__file__).resolve().parents[1] / "reports/templates/style/reference.docx"
MINCHO, GOTHIC = ("Times New Roman", "ＭＳ 明朝"), ("Arial", "ＭＳ ゴシック")
BODY = {"first_line_indent": Pt(10.5), "alignment": Align.JUSTIFY, "line_spacing": 1.25}
HANGING = {"left_indent": Pt(21), "first_line_indent": Pt(-21)}
# Each style's fonts, size, space before and after, and other paragraph settings.
STYLES = {
    "Normal": (MINCHO, 10.5, 0, 0, {}),
    "Body Text": (MINCHO, 10.5, 0, 0, BODY),
    "First Paragraph": (MINCHO, 10.5, 0, 0, BODY),
    "Compact": (
        MINCHO,
        8,
        1,
        1,
        {"first_line_indent": Pt(0), "line_spacing": 1, "alignment": Align.LEFT},
    ),
    "Title": (GOTHIC, 14, 0, 14, {"alignment": Align.CENTER}),
    "Heading 1": (GOTHIC, 11.5, 14, 5, {}),
    "Heading 2": (GOTHIC, 10.5, 10, 3, {}),
    "Heading 3": (GOTHIC, 10.5, 7, 3, {}),
    "Figure": (MINCHO, 10.5, 9, 3, {"alignment": Align.CENTER, "keep_with_next": True}),
    "Image Caption": (MINCHO, 9.5, 0, 3, {"keep_together": True}),
    "Table Caption": (MINCHO, 9.5, 9, 3, {"keep_with_next": True}),
    "Table Notes": (MINCHO, 8, 2, 0, {}),
    "Bibliography": (MINCHO, 10, 0, 2, HANGING),
    "Byline": (MINCHO, 10.5, 0, 2, {}),
    "Authors": (MINCHO, 10.5, 8, 0, {"alignment": Align.RIGHT}),
    "Notice": (GOTHIC, 9, 8, 8, {}),
    "Warning": (GOTHIC, 9, 8, 8, {}),
    "Placeholder": (GOTHIC, 9, 8, 8, {}),
    "Flow Step": (MINCHO, 9.5, 4, 0, {"alignment": Align.CENTER}),
    "Header": (MINCHO, 9, 0, 0, {"alignment": Align.RIGHT}),
    "Footer": (MINCHO, 10.5, 0, 0, {"alignment": Align.CENTER}),
}
BOXED = {"Notice": "single", "Warning": "single", "Placeholder": "dashed", "Flow Step": "single"}


def element(tag, inner="", **attributes):
    written = "".join(f' w:{name}="{value}"' for name, value in attributes.items())
    return parse_xml(f"<w:{tag} {nsdecls('w')}{written}>{inner}</w:{tag}>")


def borders(sides, line="single", space=0):
    return "".join(f'<w:{side} w:val="{line}" w:sz="6" w:space="{space}"/>' for side in sides)


def set_style(document, name, fonts, size, before, after, paragraph):
    known = {style.name.lower(): style for style in document.styles}
    style = known.get(name.lower()) or document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
    if name in BOXED:
        box = borders(["top", "left", "bottom", "right"], BOXED[name], 4)
        style.element.get_or_add_pPr().append(element("pBdr", box))
    run = style.element.get_or_add_rPr()
    for old in list(run):
        run.remove(old)
    run.append(element("rFonts", ascii=fonts[0], hAnsi=fonts[0], eastAsia=fonts[1]))
    style.font.size, style.font.italic = Pt(size), False
    style.font.color.rgb = RGBColor.from_string("B3261E" if name == "Warning" else "000000")
    for key, value in {"space_before": Pt(before), "space_after": Pt(after), **paragraph}.items():
        setattr(style.paragraph_format, key, value)


def set_page(document):
    (page,) = document.sections
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(25)
    page.header_distance = page.footer_distance = Mm(12)
    page.gutter = 0
    page.header.paragraphs[0].text = "[header]"
    number = element("fldSimple", "<w:r><w:t>1</w:t></w:r>", instr="PAGE")
    page.footer.paragraphs[0]._p.append(number)


def set_tables(document):
    (properties,) = document.styles["Table"].element.xpath("w:tblPr")
    for old in list(properties):
        properties.remove(old)
    properties.append(element("tblBorders", borders(["top", "bottom"])))
    margins = "".join(f'<w:{side} w:w="45" w:type="dxa"/>' for side in ("left", "right"))
    properties.append(element("tblCellMar", margins))


def main():
    with tempfile.TemporaryDirectory() as scratch:
        plain = Path(scratch) / "plain.docx"
        run_pandoc(["--to", "docx", f"--output={plain}"], "", file="")
        document = docx.Document(str(plain))
    for name, settings in STYLES.items():
        set_style(document, name, *settings)
    set_page(document)
    set_tables(document)
    document.save(str(TARGET))


if __name__ == "__main__":
    main()
