"""A Word file's words, paragraph by paragraph, with its tracked changes taken as accepted."""

import re
import unicodedata
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import qn

from shigen.document.markdown import printable
from shigen.document.word_xml import PARAGRAPH, TABLE, Element

# A character's look is the sum of these, as one hexadecimal digit.
ITALIC, BOLD, RAISED, LOWERED = 1, 2, 4, 8
# What is not text has one character. An equation's depends on its letters and digits.
PICTURE, FOOTNOTE, EQUATION = "\U000f0000", "\U000f0001", "[\U00100000-\U0010fffd]"
NOT_TEXT = re.compile(f"{PICTURE}|{FOOTNOTE}|{EQUATION}")
CELL_END = "\t"
UNSURE = -1

_LABEL = re.compile(
    r"(?:(?:補足)?[図表][\d-]+(?=\.)|補足資料\d+|\d+(?=\.\s)|（\d+）|\d+-\d+）)\.?\s*"
)
_ROLES = {"image caption": "figure", "table caption": "table", "table notes": "note"}
_FIXED = re.compile("title|byline|authors|notice|warning|proposed|bibliography|english|equation")
_SKIPPED = {"del", "moveFrom", "pPr", "rt", "Fallback", "instrText", "txbxContent"}
_SIGNS = {"br": "\n", "cr": "\n", "tab": " ", "noBreakHyphen": "-", "footnoteReference": FOOTNOTE}
_SIGNS |= {"endnoteReference": FOOTNOTE} | dict.fromkeys(("drawing", "pict", "object"), PICTURE)
_DELETED = "w:pPr/w:rPr/w:del | w:pPr/w:rPr/w:moveFrom"
_TRACKED = "//w:ins | //w:del | //w:moveTo | //w:moveFrom"


@dataclass(frozen=True)
class Passage:
    """A paragraph, or a table's row.

    Attributes
    ----------
    role
        text, item, heading, figure or table (their captions), row, note (of a table, or a
        footnote), or fixed, which is what shigen writes and no author can.
    level
        A heading's. It is `UNSURE` after a paragraph whose deletion is tracked, as LibreOffice
        gives that one's style to the next.
    label
        The number before a heading or caption, which is not part of `text`.
    """

    text: str
    looks: str
    role: str = "text"
    level: int = 0
    label: str = ""

    def part(self, start: int, end: int | None = None) -> "Passage":
        return replace(self, text=self.text[start:end], looks=self.looks[start:end])

    def without(self, pattern: str) -> "Passage":
        """Return it without the characters that fit a pattern."""
        gone = {n for match in re.finditer(pattern, self.text) for n in range(*match.span())}
        text, looks = (
            "".join(c for n, c in enumerate(own) if n not in gone)
            for own in (self.text, self.looks)
        )
        return replace(self, text=text, looks=looks) if gone else self


class Comment(NamedTuple):
    author: str
    about: str
    text: str


@dataclass
class Reading:
    passages: list[Passage] = field(default_factory=list)
    comments: list[Comment] = field(default_factory=list)
    revisers: list[str] = field(default_factory=list)  # who tracked changes
    struck: list[str] = field(default_factory=list)  # words that are crossed out, but not deleted


def read_word(word: Document) -> Reading:
    return _Reader(word).reading


class _Reader:
    def __init__(self, word: Document) -> None:
        self.reading = Reading(revisers=sorted(set(word.element.xpath(f"({_TRACKED})/@w:author"))))
        self._styles = {style.style_id: (style.name or "").lower() for style in word.styles}
        self._commented: dict[str, str] = {}
        body = word.element.body
        found = list(self._blocks(body))
        for box in body.xpath(".//w:txbxContent[not(ancestor::*[local-name()='Fallback'])]"):
            found += (replace(passage, role="fixed") for passage in self._blocks(box))
        for note in (*_related(word, "footnotes"), *_related(word, "endnotes")):
            found += (replace(passage, role="note") for passage in self._blocks(note))
        self.reading.passages = [passage for passage in found if passage.text.strip()]
        for comment in _related(word, "comments"):
            about = self._commented.get(comment.get(qn("w:id")), "")
            text = " ".join(passage.text for passage in self._blocks(comment)).strip()
            self.reading.comments.append(Comment(comment.get(qn("w:author"), ""), about, text))

    def _blocks(self, holder: Element) -> Iterator[Passage]:
        signs: list[tuple[str, int]] = []
        first, is_sure = None, True
        for block in _children(holder, PARAGRAPH, TABLE):
            if block.tag == TABLE:
                yield from self._rows(block)
                continue
            first = first if signs else block
            signs += self._signs(block, 0)
            if block.xpath(_DELETED):  # so it runs on into the next
                is_sure = bool(signs)
            else:
                yield self._passage(first, signs, is_sure)
                signs, is_sure = [], True
        if signs:
            yield self._passage(first, signs, is_sure)

    def _rows(self, table: Element) -> Iterator[Passage]:
        rows = list(_children(table, qn("w:tr")))
        for row in (row for row in rows if not row.xpath("w:trPr/w:del")):
            cells = [list(self._blocks(cell)) for cell in _children(row, qn("w:tc"))]
            # These only place paragraphs side by side. LibreOffice joins equations that follow.
            if len(rows) == 1 or self._is_equation(row):
                yield from (passage for cell in cells for passage in cell)
                continue
            filled = [[passage for passage in cell if passage.text] for cell in cells]
            text = CELL_END.join("\n".join(p.text for p in cell) for cell in filled)
            looks = "0".join("0".join(p.looks for p in cell) for cell in filled)
            yield Passage(text, looks, "row")

    def _is_equation(self, row: Element) -> bool:
        return any(self._styles.get(own.style) == "equation number" for own in row.iter(PARAGRAPH))

    def _passage(self, paragraph: Element, signs: list[tuple[str, int]], is_sure: bool) -> Passage:
        text = "".join(words for words, _ in signs)
        looks = "".join(f"{look:x}" * len(words) for words, look in signs)
        whole = Passage(text, looks, *self._role(paragraph))
        whole, start = (
            whole if is_sure else replace(whole, level=UNSURE),
            len(text) - len(text.lstrip()),
        )
        if (whole.role in ("heading", "figure", "table") or not is_sure) and (
            label := _LABEL.match(text, start)
        ):
            whole, start = replace(whole, label=label[0].strip().removesuffix(".")), label.end()
        for comment in paragraph.iter(qn("w:commentRangeStart"), qn("w:commentReference")):
            self._commented.setdefault(comment.get(qn("w:id")), text)
        return whole.part(start, len(text.rstrip()))

    def _role(self, paragraph: Element) -> tuple[str, int]:
        style = self._styles.get(paragraph.style, "")
        if heading := re.fullmatch(r"heading (\d)", style):
            return "heading", int(heading[1])
        numbering = paragraph.find(f"{qn('w:pPr')}/{qn('w:numPr')}/{qn('w:numId')}")
        if numbering is not None and numbering.get(qn("w:val")) != "0":
            return "item", 0
        return "fixed" if _FIXED.match(style) else _ROLES.get(style, "text"), 0

    def _signs(self, node: Element, look: int) -> Iterator[tuple[str, int]]:
        for child in node.iterchildren("*"):
            name = child.tag.rpartition("}")[2]
            if name == "t":
                yield re.sub("[\u200b\u2060\t\r\n]", "", printable(child.text or "")), look
            elif name in ("oMath", "oMathPara"):
                yield _equation(child), 0
            elif name in _SIGNS and child.get(qn("w:type")) not in ("page", "column"):
                yield _SIGNS[name], 0
            elif name == "r":
                yield from self._run(child)
            elif name not in _SKIPPED:
                yield from self._signs(child, look)

    def _run(self, run: Element) -> list[tuple[str, int]]:
        given = run.find(qn("w:rPr"))
        children = () if given is None else given.iterchildren("*")
        on = {child.tag.rpartition("}")[2]: child.get(qn("w:val"), "") for child in children}
        on = {name: value for name, value in on.items() if value not in ("0", "false", "off")}
        style, height = self._styles.get(on.get("rStyle", ""), ""), on.get("vertAlign")
        look = ITALIC * ("i" in on or style == "emphasis") + BOLD * ("b" in on or "strong" in style)
        look += {"superscript": RAISED, "subscript": LOWERED}.get(height or "", 0)
        signs = [] if "vanish" in on else list(self._signs(run, look))
        if on.keys() & {"strike", "dstrike"} and (words := "".join(text for text, _ in signs)):
            self.reading.struck.append(words)
        return signs


def _children(holder: Element, *tags: str) -> Iterator[Element]:
    """Yield children of some kinds, looking inside content controls."""
    for child in holder.iterchildren("*"):
        if child.tag in tags:
            yield child
        elif child.tag in (qn("w:sdt"), qn("w:sdtContent"), qn("w:customXml")):
            yield from _children(child, *tags)


def _related(word: Document, kind: str) -> list[Element]:
    """Return the file's footnotes, endnotes or comments."""
    parts = (own.target_part for own in word.part.rels.values() if own.reltype.endswith(f"/{kind}"))
    return [entry for part in parts for entry in parse_xml(part.blob).iterchildren("*")]


def _equation(maths: Element) -> str:
    kept = (t for t in maths.iter(qn("m:t")) if next(t.iterancestors(qn("w:del")), None) is None)
    # Editors rewrite an equation's signs and order its scripts differently, but keep these.
    typed = unicodedata.normalize("NFKC", "".join(t.text or "" for t in kept))
    letters = "".join(sorted(re.findall("[A-Za-z0-9]", typed)))
    return chr(0x100000 + zlib.crc32(letters.encode()) % 0xFFFD)
