"""Estimates heights in a Word file from its styles, since only Word can lay out its pages."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from docx.document import Document
from docx.oxml.ns import qn

from shigen.document.tables import width_em
from shigen.document.word_xml import LINE_EM, PARAGRAPH, TABLE, Element, text_width

EMU_PER_PT = 12700
_SPARE_PT = 24  # left at a page's foot, for the error of the estimates
_TEXT, _BREAK, _EXTENT, _PROPERTIES = map(qn, ("w:t", "w:br", "wp:extent", "w:pPr"))


@dataclass(frozen=True)
class _Measures:
    style: str | None
    size: float
    line: float
    before: float
    after: float
    border: float
    indents: float
    is_close: bool  # to a neighbour of the same style


class Ruler:
    """Lengths are in points. `room` and `width` are those of a page's text."""

    def __init__(self, word: Document) -> None:
        page: Any = word.sections[-1]
        self.room = page.page_height.pt - page.top_margin.pt - page.bottom_margin.pt - _SPARE_PT
        self.width = text_width(word) / 20
        self._styles = word.styles.element
        self._known: dict[object, _Measures] = {}

    def height(self, blocks: Sequence[Element], width: float = 0) -> float:
        total, gap, last_style = 0.0, 0.0, None
        for block in blocks:
            if block.tag == TABLE:
                total, gap, last_style = total + gap + self._table(block), 0.0, None
                continue
            own = self._measures(block)
            if not (own.is_close and own.style == last_style):
                total += max(gap, own.before) + 2 * own.border
            total += _lines(block, own, (width or self.width) - own.indents)
            gap, last_style = own.after, own.style
        return total + gap

    def _table(self, table: Element) -> float:
        down, across = (
            2 * int(table.xpath(f"w:tblPr/w:tblCellMar/w:{side}/@w:w")[0]) / 20
            for side in ("top", "left")
        )

        def cell_height(cell: Element) -> float:
            width = int(cell[0][0].get(qn("w:w"))) / 20 - across
            return self.height(list(cell.iterchildren(PARAGRAPH, TABLE)), width)

        return sum(down + max(map(cell_height, row.tc_lst)) for row in table.tr_lst)

    def _measures(self, paragraph: Element) -> _Measures:
        key = tuple((p.tag, *p.items()) for p in paragraph.iterfind(f"{_PROPERTIES}/*"))
        if key not in self._known:
            self._known[key] = self._measure(paragraph)
        return self._known[key]

    def _measure(self, paragraph: Element) -> _Measures:
        sources = [paragraph, *self._lineage(paragraph.style or "Normal")]

        def number(path: str) -> float:
            return float(next((found for source in sources for found in source.xpath(path)), 0))

        size = number("w:rPr/w:sz/@w:val") / 2
        return _Measures(
            style=paragraph.style,
            size=size,
            line=max(number("w:pPr/w:spacing/@w:line") / 20, LINE_EM * size),
            before=number("w:pPr/w:spacing/@w:before") / 20,
            after=number("w:pPr/w:spacing/@w:after") / 20,
            border=number("w:pPr/w:pBdr/w:top/@w:space"),
            indents=(number("w:pPr/w:ind/@w:left") + number("w:pPr/w:ind/@w:right")) / 20,
            is_close=any(source.xpath("w:pPr/w:contextualSpacing") for source in sources),
        )

    def _lineage(self, style_id: str) -> Iterator[Element]:
        style = self._styles.get_by_id(style_id)
        while style is not None:
            yield style
            style = style.base_style


def _lines(paragraph: Element, own: _Measures, width: float) -> float:
    parts = list(paragraph.iter(_TEXT, _BREAK, _EXTENT))
    if pictures := [int(part.get("cy")) for part in parts if part.tag == _EXTENT]:
        return sum(pictures) / EMU_PER_PT
    text = "".join("\n" if part.tag == _BREAK else part.text or "" for part in parts)
    lengths = (width_em(line) * own.size / max(width, own.size) for line in text.split("\n"))
    return own.line * sum(max(1, math.ceil(length)) for length in lengths)
