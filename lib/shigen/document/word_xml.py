"""What python-docx lacks for finishing a Word file."""

from collections.abc import Iterable
from typing import Any

from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn

Element = Any  # lxml's, with python-docx's methods
Marks = dict[Element, dict[str, str]]

PARAGRAPH, TABLE = qn("w:p"), qn("w:tbl")
LINE_EM = 1.3  # the least that Word gives a line of Japanese


def element(tag: str, inner: str = "", **attributes: object) -> Element:
    written = "".join(f' w:{name}="{value}"' for name, value in attributes.items())
    return parse_xml(f"<w:{tag} {nsdecls('w')}{written}>{inner}</w:{tag}>")


def borders(
    sides: Iterable[str],
    line: str = "single",
    eighths: int = 4,
    space: int = 0,
    colour: str = "auto",
) -> str:
    """Write rules of a width in eighths of a point. The schema wants top, left, bottom, right."""
    look = f'w:val="{line}" w:sz="{eighths}" w:space="{space}" w:color="{colour}"'
    return "".join(f"<w:{side} {look}/>" for side in sides)


def next_block(after: Element) -> Element | None:
    """Return the next paragraph or table, passing over bookmarks."""
    return next(after.itersiblings(PARAGRAPH, TABLE), None)


def take_marks(word: Document) -> Marks:
    """Remove what style/word.lua says of paragraphs and tables, and return it for each."""
    marks: Marks = {}
    for mark in word.element.xpath("//processing-instruction('shigen')"):
        if (block := next_block(mark)) is not None:
            marks.setdefault(block, {}).update(mark.attrib)
        mark.getparent().remove(mark)
    return marks


def text_width(word: Document) -> int:
    """Return the width between the margins, in twentieths of a point."""
    page: Any = word.sections[-1]
    return int(page.page_width.twips - page.left_margin.twips - page.right_margin.twips)
