"""The pages of a Word file: breaks, gaps, header and footer, and the figures' sizes."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import qn
from docx.shared import Pt
from docx.text.parfmt import ParagraphFormat

from shigen.document.markdown import printable
from shigen.document.word_heights import EMU_PER_PT, Ruler
from shigen.document.word_xml import PARAGRAPH, TABLE, Element, Marks, element, next_block

_SLOT = re.compile(r"\[\w+\]")
_GAP_PT = 10
_PROSE = ("BodyText", "FirstParagraph", "ListParagraph", "ImageCaption", "Figure")
_HEADINGS = ("Heading1", "Heading2", "Heading3")
_SMALLEST_IN_DIGEST, _SMALLEST_IN_REPORT = 0.5, 0.9  # as in digest.typ and page.typ


def set_paragraphs(word: Document, marks: Marks) -> None:
    for table in list(word.element.body.iter(TABLE)):
        _part_from_neighbours(word, table, marks)
    for block, mark in marks.items():
        look = ParagraphFormat(block if block.tag == PARAGRAPH else next(block.iter(PARAGRAPH)))
        if "keep" in mark:
            look.keep_with_next = mark["keep"] == "1"
        if "centred" in mark:
            look.alignment = WD_ALIGN_PARAGRAPH.CENTER
        if "after" in mark:
            look.space_after = Pt(float(mark["after"]))
        if "before" in mark:
            look.space_before = Pt(float(mark["before"]))
        if "page" in mark:
            look.page_break_before, look.space_before = True, Pt(0)


def _part_from_neighbours(word: Document, table: Element, marks: Marks) -> None:
    """Word puts no space around a table, and joins two that touch."""

    def is_equation(block: Element) -> bool:
        return marks.get(block, {}).get("look") == "equation"

    before, after = (
        next(table.itersiblings(PARAGRAPH, TABLE, preceding=True), None),
        next_block(table),
    )
    if before is not None and before.tag == TABLE:
        if not (is_equation(before) and is_equation(table)):
            line = f'<w:spacing w:line="{20 * _GAP_PT}" w:lineRule="exact"/>'
            table.addprevious(element("p", f"<w:pPr>{line}</w:pPr>"))
    elif before is not None and not is_equation(table) and _has_style(before, _PROSE + _HEADINGS):
        marks.setdefault(before, {}).setdefault("after", str(_GAP_PT / 2))
    if after is not None and not is_equation(table) and _has_style(after, _PROSE):
        marks.setdefault(after, {}).setdefault("before", str(_GAP_PT))


def _has_style(block: Element, styles: Sequence[str]) -> bool:
    return block.tag == PARAGRAPH and block.style in styles


def fill_margins(word: Document, slots: Mapping[str, str]) -> None:
    """Fill the header's slots, such as [stock], and move the closing note to a [footer]."""
    for part in word.part.related_parts.values():
        if not part.partname.startswith(("/word/header", "/word/footer")):
            continue
        for paragraph in list(part.element.iter(PARAGRAPH)):
            if paragraph.text == "[footer]":
                _replace_with_foot(word, paragraph)
        for text in part.element.iter(qn("w:t")):
            text.text = _SLOT.sub(lambda m: printable(slots.get(m[0], m[0])), text.text or "")


def _replace_with_foot(word: Document, slot: Element) -> None:
    # A footer can hold no footnote, and none of the body's links or pictures.
    bound = ".//w:footnoteReference or .//@r:id or .//@r:embed"  # not a message
    notes = word.element.body.xpath(f"w:p[w:pPr/w:pStyle/@w:val='PageFoot'][not({bound})]")
    slot.clear_content()
    for note in notes:
        slot.addprevious(note)
    if notes:
        slot.getparent().remove(slot)


def fit_figures(word: Document, marks: Marks) -> None:
    """Scale figures as the PDF does, from each heading or figure that starts a page."""
    runs: list[list[Element]] = []
    for block in word.element.body.iterchildren(PARAGRAPH, TABLE):
        if not runs or marks.get(block, {}).keys() & {"page", "sheet"}:
            runs.append([])
        runs[-1].append(block)
    for drawing in word.element.body.iter(qn("wp:inline")):
        drawing.attrib.update({"distL": "0", "distR": "0"})  # or LibreOffice indents it by 3 mm
    ruler = Ruler(word)
    for blocks in runs:
        if "sheet" in marks.get(blocks[0], {}):
            _fill_sheet(blocks, ruler)
        elif _drawings(blocks[:1]):
            _pack(blocks, ruler)


def _fill_sheet(blocks: Sequence[Element], ruler: Ruler) -> None:
    """A digest's figures share what room its words leave."""
    if drawings := _drawings(blocks):
        full = ruler.width * EMU_PER_PT / max(drawing.extent.cx for drawing in drawings)
        _scale(blocks, min(max(_fitting(blocks, ruler), _SMALLEST_IN_DIGEST * full), full))


def _pack(blocks: Sequence[Element], ruler: Ruler) -> None:
    """A report's figures shrink a little where that makes room for one more on their page."""
    starts = [number for number, block in enumerate(blocks) if _drawings([block])]
    pages: list[list[Element]] = []
    for start, end in pairwise([*starts, len(blocks)]):
        if not pages or _fitting([*pages[-1], *blocks[start:end]], ruler) < _SMALLEST_IN_REPORT:
            pages.append([])
        pages[-1] += blocks[start:end]
    for page in pages:
        _scale(page, min(max(_fitting(page, ruler), _SMALLEST_IN_REPORT), 1))


def _drawings(blocks: Sequence[Element]) -> list[Element]:
    return [drawing for block in blocks for drawing in block.xpath("self::w:p//wp:inline")]


def _fitting(blocks: Sequence[Element], ruler: Ruler) -> float:
    """Return the factor on their figures with which blocks just fill a page."""
    drawn: float = sum(drawing.extent.cy for drawing in _drawings(blocks)) / EMU_PER_PT
    return float(1 + (ruler.room - ruler.height(blocks)) / drawn)


def _scale(blocks: Sequence[Element], factor: float) -> None:
    for drawing in _drawings(blocks):
        for size in drawing.xpath(".//*[@cx and @cy]"):
            for axis in ("cx", "cy"):
                size.set(axis, str(int(int(size.get(axis)) * factor)))
