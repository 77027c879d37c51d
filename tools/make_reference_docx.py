"""Writes reference.docx and digest.docx in reports/templates/style/: the Word files' styles.

Their measures are those of page.typ and digest.typ.
"""

import tempfile
from pathlib import Path

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.enum.text import WD_LINE_SPACING
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from shigen.document.office import packed
from shigen.document.pandoc import run_pandoc
from shigen.document.word_xml import borders, element

FOLDER = Path(__file__).resolve().parents[1] / "reports/templates/style"
MINCHO, P_MINCHO = ("Times New Roman", "ＭＳ 明朝"), ("Times New Roman", "ＭＳ Ｐ明朝")
GOTHIC, P_GOTHIC = ("Arial", "ＭＳ ゴシック"), ("ＭＳ Ｐゴシック", "ＭＳ Ｐゴシック")
RED, BLUE, GREY = "B3261E", "1D4F91", "464646"
LINE = 16.75
SIDES = ("top", "left", "bottom", "right")
CENTRED, FLUSH_RIGHT = {"align": Align.CENTER}, {"align": Align.RIGHT}
HEADING = {"before": LINE, "keep": True}
BOX = {"fonts": GOTHIC, "size": 9, "line": 14, "before": 12, "after": 12, "left": 7, "right": 7}
BOX |= {"close": True, "whole": True, "box": borders(SIDES, space=5)}
# Lengths are in points. A style takes what it does not set from its base, or from Normal.
REPORT = {
    "Normal": {"fonts": MINCHO, "size": 10.5, "line": LINE},
    "Body Text": {"first": 10.5, "align": Align.JUSTIFY},
    "First Paragraph": {"base": "Body Text"},
    "List Paragraph": {"align": Align.JUSTIFY},
    "Title": {"fonts": GOTHIC, "size": 14, "line": 22, "bold": True, "after": LINE, **CENTRED},
    "Heading 1": {"fonts": GOTHIC, "bold": True, "outline": 0, **HEADING},
    "Heading 2": {"outline": 1, **HEADING},
    "Heading 3": {"outline": 2, **HEADING},
    "Byline": {"left": 52.5, "first": -52.5, "align": Align.JUSTIFY},
    "Byline Indented": {"left": 105, "first": -52.5, "align": Align.JUSTIFY},
    "Authors": {"before": 10, **FLUSH_RIGHT},
    "English Label": {"fonts": GOTHIC, **HEADING},
    "English Title": {"whole": True},
    "Proposed": {"colour": RED, "before": 10, "after": 6, "close": True, "align": Align.JUSTIFY},
    "Notice": BOX,
    "Warning": BOX | {"colour": RED, "box": borders(SIDES, eighths=6, space=5, colour=RED)},
    "Placeholder": BOX
    | {"colour": GREY, "box": borders(SIDES, "dashed", space=5), "fill": "F5F5F5"},
    "Bibliography": {"left": 21, "first": -21},
    "Figure": {"before": 10, "after": 3, "keep": True, **CENTRED},
    "Caption": {"line": 15, "left": 21, "first": -21, "whole": True},
    "Image Caption": {"base": "Caption", "after": 12},
    "Table Caption": {"base": "Caption", "before": 14, "after": 4, "keep": True},
    "Caption Text": {
        "size": 9.5,
        "line": 14,
        "left": 21,
        "after": 12,
        "close": True,
        "whole": True,
    },
    "Compact": {"size": 9, "line": 12},
    "Boxed Text": {"base": "Compact", "fonts": P_MINCHO},
    "Table Notes": {"size": 9, "line": 12.5, "left": 9, "first": -9, "before": 4, "after": 12}
    | {"close": True, "whole": True},
    "Equation": CENTRED,
    "Equation Number": FLUSH_RIGHT,
    "Flow Step": {"size": 9.5, "line": 14, "left": 36, "right": 36, "before": 3, "after": 3}
    | {"box": borders(SIDES, space=6), "whole": True, **CENTRED},
    "Flow Arrow": {"colour": GREY, "keep": True, **CENTRED},
    "Footnote Text": {"size": 9, "line": 12.5},
    "Running Head": {"fonts": P_GOTHIC, "size": 8, "line": 11, **CENTRED},
    "Header": {"line": 13, **FLUSH_RIGHT},
    "Page Foot": {"size": 8.5, "line": 12, "colour": GREY, "box": borders(["top"], space=4)},
}
DIGEST = REPORT | {
    "Normal": {"fonts": GOTHIC, "size": 11, "line": 16.5},
    "Body Text": {"before": 2, "after": 4, "align": Align.JUSTIFY},
    "Title": {"bold": True, "colour": BLUE, "after": 4},
    "Heading 1": {"size": 15, "line": 21, "bold": True, "colour": "FFFFFF", "fill": BLUE}
    | {"box": borders(SIDES, space=5, colour=BLUE), "left": 6, "right": 6, "after": 10}
    | {"outline": 0, "keep": True},
    "Authors": {"size": 9, "line": 13, **FLUSH_RIGHT},
    "Notice": BOX | {"before": 6, "after": 6},
    "Warning": REPORT["Warning"] | {"before": 6, "after": 6},
    "Figure": {"before": 6, "after": 2, "keep": True, **CENTRED},
    "Caption": {"size": 12, "line": 17, "bold": True, "colour": BLUE, "whole": True},
    "Image Caption": {"base": "Caption", "after": 6},
    "Caption Text": {"after": 6, "close": True, "align": Align.JUSTIFY},
    "Headline": {"size": 12, "line": 17, "bold": True},
}
LENGTHS = {"before": "space_before", "after": "space_after", "first": "first_line_indent"}
LENGTHS |= {"left": "left_indent", "right": "right_indent", "line": "line_spacing"}
SWITCHES = {"align": "alignment", "keep": "keep_with_next", "whole": "keep_together"}


def blank_style(document, name):
    known = {style.name.lower(): style for style in document.styles}
    style = known.get(name.lower()) or document.styles.add_style(
        name, WD_STYLE_TYPE.PARAGRAPH, builtin=name in ("Header", "List Paragraph")
    )
    for old in style.element.xpath("w:pPr | w:rPr | w:link"):
        style.element.remove(old)
    style.quick_style, style.hidden = True, False
    return style


def set_paragraph(style, look):
    # In the schema's order. python-docx puts what it knows of in its place among these.
    properties = style.element.get_or_add_pPr()
    if "box" in look:
        properties.append(element("pBdr", look["box"]))
    if "fill" in look:
        properties.append(element("shd", val="clear", color="auto", fill=look["fill"]))
    if style.name == "Normal":  # LibreOffice adds an empty line after a 。 that hangs in the margin
        properties.append(element("overflowPunct", val=0))
    if "close" in look:
        properties.append(element("contextualSpacing"))
    if "outline" in look:
        properties.append(element("outlineLvl", val=look["outline"]))
    for key in sorted(look.keys() & LENGTHS.keys()):
        setattr(style.paragraph_format, LENGTHS[key], Pt(look[key]))
    for key in sorted(look.keys() & SWITCHES.keys()):
        setattr(style.paragraph_format, SWITCHES[key], look[key])
    if "line" in look:  # a line grows to hold a formula or a picture
        style.paragraph_format.line_spacing_rule = WD_LINE_SPACING.AT_LEAST


def set_font(style, look):
    if "fonts" in look:
        style.font.name = look["fonts"][0]
        style.element.rPr.rFonts.set(qn("w:eastAsia"), look["fonts"][1])
    if "size" in look:
        style.font.size = Pt(look["size"])
    if "colour" in look:
        style.font.color.rgb = RGBColor.from_string(look["colour"])
    style.font.bold = look.get("bold")


def set_styles(document, looks):
    styles = {name: blank_style(document, name) for name in looks}
    for name, look in looks.items():
        if name != "Normal":
            styles[name].base_style = styles[look.get("base", "Normal")]
        set_paragraph(styles[name], look)
        set_font(styles[name], look)
    styles["Normal"].paragraph_format.widow_control = True
    document.styles["Hyperlink"].font.color.rgb = None
    # Pandoc's gap after each paragraph, its rule under headers, and styles left with no partner.
    linked = "w:style[@w:type='character'][w:link[not(@w:val = ../../w:style[w:link]/@w:styleId)]]"
    unwanted = f".//w:pPrDefault/w:pPr | w:style/w:tblStylePr | {linked}/w:link"
    for old in document.styles.element.xpath(unwanted):
        old.getparent().remove(old)


def set_page(document, *, side, top, bottom, header):
    (page,) = document.sections
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Mm(side)
    page.top_margin, page.bottom_margin, page.gutter = Mm(top), Mm(bottom), 0
    page.header_distance, page.footer_distance = Mm(header), Mm(12)
    page.header.paragraphs[0].text = "[header]"
    page.header.paragraphs[0].style = document.styles["Header"]
    (language,) = document.settings.element.xpath("w:themeFontLang")
    language.set(qn("w:eastAsia"), "ja-JP")
    (spacing,) = document.settings.element.xpath("w:characterSpacingControl")
    spacing.set(qn("w:val"), "compressPunctuation")
    return page


def report(document):
    set_styles(document, REPORT)
    page = set_page(document, side=30, top=30, bottom=30, header=15)
    running = page.header.paragraphs[0].insert_paragraph_before("[stock] - ", "Running Head")
    running._p.append(element("fldSimple", "<w:r><w:t>1</w:t></w:r>", instr="PAGE"))
    running.add_run(" -")


def digest(document):
    set_styles(document, DIGEST)
    page = set_page(document, side=17, top=18, bottom=26, header=10)
    page.footer.paragraphs[0].text = "[footer]"


def main():
    with tempfile.TemporaryDirectory() as scratch:
        plain = Path(scratch) / "plain.docx"
        run_pandoc(["--to", "docx", f"--output={plain}"], "", file="")
        for name, design in (("reference", report), ("digest", digest)):
            document = docx.Document(str(plain))
            design(document)
            (FOLDER / f"{name}.docx").write_bytes(packed(document))


if __name__ == "__main__":
    main()
