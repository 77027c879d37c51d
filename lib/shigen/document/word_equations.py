"""Mends pandoc's equations for Word, and breaks those that are wider than their line."""

from copy import deepcopy

from docx.document import Document
from docx.oxml.ns import qn

from shigen.document.word_xml import Element

_BREAKS_BEFORE = ("+", "−", "=", "×")
# Generous widths in em, for LibreOffice's type, which is the wider.
_LETTER, _SIGN, _SCRIPT = 0.65, 1.0, 0.7
_SCRIPTS = {qn("m:sub"), qn("m:sup")}
_STACKS = {qn("m:f"), qn("m:m"), qn("m:eqArr")}


def set_equations(word: Document) -> None:
    body = word.element.body
    # The schema has a matrix's count before its alignment, and no style on plain text.
    for count in body.xpath(".//m:mcPr/m:count"):
        count.getparent().insert(0, count)
    for style in body.xpath(".//m:rPr[m:nor]/m:sty"):
        style.getparent().remove(style)
    size = word.styles["Normal"].font.size
    for cell in body.xpath(".//w:tc[w:p[w:pPr/w:pStyle/@w:val='Equation']/m:oMathPara]"):
        _break(cell.p_lst[0], cell.width.pt / (size.pt if size else 10.5))


def _break(paragraph: Element, room: float) -> None:
    """Word would wrap a long equation by itself, but LibreOffice cuts off its end."""
    line, used = next(paragraph.iter(qn("m:oMath"))), 0.0
    terms: list[list[Element]] = []
    for part in line:
        if not terms or (part.tag == qn("m:r") and part.findtext(qn("m:t")) in _BREAKS_BEFORE):
            terms.append([])
        terms[-1].append(part)
    for term in terms:
        width = sum(map(_width, term))
        if used and used + width > room:
            paragraph.addnext(deepcopy(paragraph))
            paragraph = paragraph.getnext()
            line, used = next(paragraph.iter(qn("m:oMath"))), 0.0
            del line[:]
        line.extend(term)
        used += width


def _width(part: Element) -> float:
    if part.tag == qn("m:t"):
        return sum(_LETTER if c.isascii() and c not in "+=<>" else _SIGN for c in part.text or "")
    widths = [_width(child) for child in part]
    if part.tag in _STACKS:
        return max(widths, default=0.0)
    return sum(widths) * (_SCRIPT if part.tag in _SCRIPTS else 1)
