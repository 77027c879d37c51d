"""Gives Word's tables their widths, rules and type, and says where a page may break in them."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate, pairwise, takewhile

from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml.ns import qn
from docx.shared import Pt

from shigen.document.word_heights import Ruler
from shigen.document.word_xml import (
    LINE_EM,
    PARAGRAPH,
    TABLE,
    Element,
    Marks,
    borders,
    element,
    text_width,
)

_FITTED_WIDTH = 150 / 25.4 * 1440  # the text's width that tables.py assumes
# Rows that are never left alone at the top or foot of a page, and the most that stay as a group.
_FEWEST_ROWS, _LONGEST_GROUP = 4, 14
_LONGEST_ROW_CHARACTERS = 600  # a row with more may be taller than a page
_BOX = ("top", "left", "bottom", "right")
_SPAN, _MERGE, _VALUE = qn("w:gridSpan"), qn("w:vMerge"), qn("w:val")
_PROPERTIES, _ALIGNMENT = qn("w:pPr"), qn("w:jc")


@dataclass(frozen=True)
class _Look:
    rules: str
    padding_em: tuple[float, float]  # across, and down
    style: str = ""  # of the cells; a table without one only places other paragraphs
    vertical: str = "center"


_OUTER_RULES = borders(["top", "bottom"], eighths=6)
# Cells have less padding across than tables.py allows for, in case a wider font stands in.
_LOOKS = {
    "ruled": _Look(_OUTER_RULES, (0.15, 0.09), "Compact"),
    "headline": _Look(_OUTER_RULES, (0.3, 0.25), "Compact"),
    "boxed": _Look(borders([*_BOX, "insideH", "insideV"]), (0.2, 0.13), "Boxed Text"),
    "equation": _Look("", (0, 0.4)),
    "beside": _Look("", (0, 0), vertical="top"),
    "dotted": _Look(borders(_BOX, "dotted", eighths=8), (0, 0.9)),
}


def set_tables(word: Document, marks: Marks) -> None:
    page_width, ruler = text_width(word), Ruler(word)
    for table in list(word.element.body.iter(TABLE)):
        mark = marks.get(table, {})
        kind = mark.get("look", "ruled")
        look, cell = _LOOKS[kind], next(table.iterancestors(qn("w:tc")), None)
        room = page_width if cell is None else cell.width.twips
        # Where the text is wider or narrower than a table was fitted to, its type follows.
        size = int(2 * float(mark.get("size", 9)) * room / _FITTED_WIDTH + 0.1) / 2
        if kind == "boxed" and size >= 10:
            look = replace(look, padding_em=(0.2, 0.35))
        widths = _set_grid(table, look, room, size)
        _set_cells(
            table, look, widths, mark.get("fills", "").split(), ruled=look.rules == _OUTER_RULES
        )
        if look.style:
            style = _cell_style(word, look.style, size)
            _set_rows(table, style, kind)
            _allow_breaks(
                table, is_long="breakable" in mark or ruler.height(_exhibit(table)) > ruler.room
            )
        elif kind == "equation":
            table.tr_lst[0].get_or_add_trPr().append(element("cantSplit"))


def _set_grid(table: Element, look: _Look, room: int, size: float) -> list[int]:
    """Replace pandoc's widths, which are of a page of its own, and return the columns'."""
    columns = table.tblGrid.gridCol_lst
    drawn = [int(column.get(qn("w:w"))) for column in columns]
    fiftieths = table.xpath("w:tblPr/w:tblW[@w:type='pct']/@w:w")
    whole = round(room * min(round(float(fiftieths[0]) / 5000, 3), 1)) if fiftieths else room
    edges = [round(whole * edge / sum(drawn)) for edge in accumulate(drawn, initial=0)]
    widths = [right - left for left, right in pairwise(edges)]
    for column, width in zip(columns, widths, strict=True):
        column.set(qn("w:w"), str(width))
    padding = zip(_BOX, 2 * look.padding_em[::-1], strict=True)
    margins = "".join(f'<w:{s} w:w="{round(20 * size * em)}" w:type="dxa"/>' for s, em in padding)
    properties = (
        f'<w:tblStyle w:val="Table"/><w:tblW w:w="{whole}" w:type="dxa"/>'
        f"<w:tblBorders>{look.rules or borders(_BOX, 'nil')}</w:tblBorders>"
        f'<w:tblLayout w:type="{"fixed" if fiftieths else "autofit"}"/>'
        f'<w:tblCellMar>{margins}</w:tblCellMar><w:tblLook w:val="0600"/>'
    )
    table.replace(table.tblPr, element("tblPr", properties))
    return widths


@cache
def _parsed(tag: str, inner: str) -> Element:
    return element(tag, inner)


def _replace(parent: Element, tag: str, inner: str) -> None:
    """Give a cell or paragraph new properties. Thousands of cells share a few."""
    if len(parent) and parent[0].tag == qn(f"w:{tag}"):
        del parent[0]
    parent.insert(0, deepcopy(_parsed(tag, inner)))


def _header_depth(table: Element) -> int:
    return len(table.xpath("w:tr[w:trPr/w:tblHeader]"))


def _shape(cell: Element) -> tuple[int, str]:
    """Return how many columns a cell spans, and whether it starts or continues a merger down."""
    span, merge = cell.find(f"*/{_SPAN}"), cell.find(f"*/{_MERGE}")
    return (
        1 if span is None else int(span.get(_VALUE)),
        "" if merge is None else merge.get(_VALUE, "continue"),
    )


def _set_cells(
    table: Element, look: _Look, widths: Sequence[int], fills: Sequence[str], *, ruled: bool
) -> None:
    depth, colours = _header_depth(table), iter(fills)
    is_grouped = any(_is_merged_up(row) for row in table.tr_lst[depth:])
    for number, row in enumerate(table.tr_lst):
        column, starts_group = 0, is_grouped and number > depth and not _is_merged_up(row)
        for cell in row.tc_lst:
            span, merge = _shape(cell)
            inner = f'<w:tcW w:w="{sum(widths[column : column + span])}" w:type="dxa"/>'
            inner += f'<w:gridSpan w:val="{span}"/>' if span > 1 else ""
            inner += f'<w:vMerge w:val="{merge}"/>' if merge else ""
            # A repeated header takes its own rules with it, and not those of the row below.
            ends_header = number == depth - 1 or (number < depth and (span > 1 or merge))
            if ruled and (ends_header or starts_group):
                rule = borders(["top"], eighths=2) if starts_group else borders(["bottom"])
                inner += f"<w:tcBorders>{rule}</w:tcBorders>"
            if merge != "continue" and (fill := next(colours, "-")) != "-":
                inner += f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>'
            _replace(cell, "tcPr", f'{inner}<w:vAlign w:val="{look.vertical}"/>')
            column += span


def _is_merged_up(row: Element) -> bool:
    return any(merge.get(_VALUE) != "restart" for merge in row.iter(_MERGE))


def _cell_style(word: Document, base: str, size: float) -> str:
    """Return the id of a style for cells of one size, so that Word's users can restyle them all."""
    base = base if base in word.styles else "Compact"
    name = f"{base} {size:g}pt"
    if name not in word.styles:
        style = word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.base_style, style.font.size = word.styles[base], Pt(size)
        spacing = element("spacing", line=round(20 * size * LINE_EM), lineRule="atLeast")
        style.element.get_or_add_pPr().append(spacing)
    return str(word.styles[name].style_id)


def _set_rows(table: Element, style: str, kind: str) -> None:
    """Style the cells' paragraphs, and keep each row whole and with the next."""
    depth = _header_depth(table)
    for number, row in enumerate(table.tr_lst):
        if sum(len(text.text or "") for text in row.iter(qn("w:t"))) <= _LONGEST_ROW_CHARACTERS:
            row.get_or_add_trPr().insert(0, element("cantSplit"))
        own = "Headline" if kind == "headline" and number >= depth else style
        own = "Normal" if kind == "headline" and number < depth else own
        opening = f'<w:pStyle w:val="{own}"/><w:keepNext/>'
        for column, cell in enumerate(row.tc_lst):
            for paragraph in cell.p_lst:
                found = paragraph.find(f"{_PROPERTIES}/{_ALIGNMENT}")
                side = "left" if found is None else found.get(_VALUE)
                side = "center" if kind == "boxed" and number < depth else side
                # Words stand clear of the numbers on their left.
                gap = (
                    '<w:ind w:left="150"/>' if kind == "ruled" and column and side == "left" else ""
                )
                _replace(paragraph, "pPr", f'{opening}{gap}<w:jc w:val="{side}"/>')


def _exhibit(table: Element) -> list[Element]:
    """Return a table with its caption and notes."""

    def beside(*styles: str, preceding: bool) -> list[Element]:
        blocks = table.itersiblings(PARAGRAPH, TABLE, preceding=preceding)
        return list(takewhile(lambda block: block.tag != TABLE and block.style in styles, blocks))

    above = beside("TableCaption", "CaptionText", preceding=True)
    return [*reversed(above), table, *beside("TableNotes", preceding=False)]


def _allow_breaks(table: Element, *, is_long: bool) -> None:
    rows = table.tr_lst
    breaks = list(_breaks(rows, _header_depth(table))) if is_long else []
    exhibit = _exhibit(table)
    notes = exhibit[exhibit.index(table) + 1 :]
    if not notes:
        breaks.append(len(rows))
    for note in notes[:-1]:
        note.get_or_add_pPr().keepNext_val = True
    for number in breaks:
        for keep in list(rows[number - 1].iter(qn("w:keepNext"))):
            keep.getparent().remove(keep)


def _breaks(rows: Sequence[Element], depth: int) -> Iterator[int]:
    """Yield the rows of a long table that may start a page."""
    is_band = [len(row.tc_lst) == 1 and _shape(row.tc_lst[0])[0] > 1 for row in rows]
    has_bands = any(is_band[depth:-1])
    starts = [
        number
        for number in range(depth + 1, len(rows))
        if (is_band[number] if has_bands else not _is_merged_up(rows[number]))
    ]
    for first, end in pairwise([depth, *starts, len(rows)]):
        inside = range(first + 2, end - 1) if end - first > _LONGEST_GROUP else ()
        for number in (first, *inside):
            if depth + _FEWEST_ROWS <= number <= len(rows) - _FEWEST_ROWS:
                yield number
