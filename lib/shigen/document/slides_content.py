"""An assembled document as topics: a heading, with the paragraphs and exhibits under it."""

import base64
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import unquote

from shigen.document.assemble import Assembled
from shigen.document.pandoc import READER, run_pandoc
from shigen.results.table import Table

Node = dict[str, Any]  # of pandoc's syntax tree
# The levels of the master's text.
POINT, SUBPOINT, CAPTION = range(3)
_LOOKS = {"Strong": "bold", "Emph": "italic", "Superscript": "raised", "Subscript": "lowered"}


@dataclass(frozen=True)
class Run:
    text: str
    looks: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Paragraph:
    runs: Sequence[Run]
    level: int = POINT
    warns: bool = False

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs)


@dataclass(frozen=True)
class Shown:
    """A picture's file or a table, with its caption and notes."""

    content: bytes | Table
    description: str
    captions: Sequence[Paragraph] = ()


@dataclass
class Topic:
    title: Paragraph
    optional: bool = False  # left out if nothing stands under its title
    paragraphs: list[Paragraph] = field(default_factory=list)
    exhibits: list[Shown] = field(default_factory=list)


def read_topics(document: Assembled) -> list[Topic]:
    """Return the cover, and then a topic for each heading."""
    tree = run_pandoc(["--from", READER, "--to", "json"], document.qmd, file=document.name)
    reader = _Reader(document)
    reader.read(json.loads(tree)["blocks"])
    return reader.topics


class _Reader:
    def __init__(self, document: Assembled) -> None:
        self.topics = [Topic(Paragraph([]))]
        self._document = document

    def read(self, blocks: Sequence[Node], *, warns: bool = False) -> None:
        for block in blocks:
            topic = self.topics[-1]
            if block["t"] == "Header":
                _, (_, classes, _), words = block["c"]
                self.topics.append(Topic(Paragraph([*_runs(words)]), "shigen-optional" in classes))
            elif block["t"] == "Div":
                self._read_div(block, topic, warns)
            elif block["t"] == "Table":
                header, *rows = _cells(block)
                table = Table(header, rows, left=range(len(header)))
                topic.exhibits.append(Shown(table, topic.title.text))
            else:
                topic.exhibits += [self._picture(image) for image in _found(block, "Image")]
                topic.paragraphs += [replace(p, warns=warns) for p in _paragraphs([block])]

    def _read_div(self, div: Node, topic: Topic, warns: bool) -> None:
        (anchor, classes, _), blocks = div["c"]
        if "shigen-title" in classes:
            topic.title = next(_paragraphs(blocks))
        elif "shigen-figure" in classes and (images := list(_found(blocks, "Image"))):
            topic.exhibits += [self._picture(image, _captions(blocks)) for image in images]
        elif not {"shigen-table", "shigen-long-table"} & set(classes):
            self.read(blocks, warns=warns or "shigen-warning" in classes)
        elif placed := self._document.tables.get(anchor):
            # The table is laid out afresh, so the blocks that it has on paper are passed over.
            notes = _captions(blocks, "shigen-notes")
            topic.exhibits.append(Shown(placed.table, placed.title, _captions(blocks) + notes))
        elif topic.exhibits and (notes := _captions(blocks, "shigen-notes")):
            last = topic.exhibits[-1]
            topic.exhibits[-1] = replace(last, captions=[*last.captions, *notes])

    def _picture(self, image: Node, captions: Sequence[Paragraph] = ()) -> Shown:
        _, words, (address, _) = image["c"]
        if address.startswith("data:"):
            content = base64.b64decode(address.partition(",")[2])
        else:
            content = (self._document.folder / unquote(address)).read_bytes()
        return Shown(content, Paragraph(list(_runs(words))).text, captions)


def _found(tree: Any, kind: str) -> Iterator[Node]:
    if isinstance(tree, dict) and tree.get("t") == kind:
        yield tree
    elif isinstance(tree, dict | list):
        for branch in tree.values() if isinstance(tree, dict) else tree:
            yield from _found(branch, kind)


def _captions(blocks: Sequence[Node], name: str = "shigen-caption") -> list[Paragraph]:
    """Return the text of the divs of that class as one paragraph, if there is any."""
    divs = [block for block in blocks if block["t"] == "Div" and name in block["c"][0][1]]
    runs = [run for part in _paragraphs(divs) for run in (Run("　"), *part.runs)]
    return [Paragraph(runs[1:], CAPTION)] if runs else []


def _cells(table: Node) -> list[list[str]]:
    _, _, _, (_, head), bodies, _ = table["c"]
    rows = [*head, *(row for body in bodies for row in body[3])]
    return [["".join(p.text for p in _paragraphs(cell[4])) for cell in row[1]] for row in rows]


def _paragraphs(blocks: Sequence[Node], depth: int = 0) -> Iterator[Paragraph]:
    for block in blocks:
        kind, content = block["t"], block.get("c", [])
        if kind in ("Para", "Plain"):
            paragraph = Paragraph(list(_runs(content)), SUBPOINT if depth > 1 else POINT)
            if paragraph.text.strip():
                yield paragraph
        elif kind in ("BulletList", "OrderedList"):
            for item in content if kind == "BulletList" else content[1]:
                yield from _paragraphs(item, depth + 1)
        elif kind in ("Div", "BlockQuote"):
            yield from _paragraphs(content[1] if kind == "Div" else content, depth)
        elif kind == "CodeBlock":
            yield Paragraph([Run(content[1])])


def _runs(inlines: Sequence[Node], looks: frozenset[str] = frozenset()) -> Iterator[Run]:
    for inline in inlines:
        kind, content = inline["t"], inline.get("c", [])
        classes = content[0][1] if kind == "Span" else []
        if kind in ("Space", "SoftBreak"):
            yield Run(" ", looks)
        elif kind == "LineBreak" or "shigen-break" in classes:
            yield Run("\n", looks)
        elif kind in ("Str", "Code", "Math"):
            yield Run(content if kind == "Str" else content[1], looks)
        elif kind == "Note":
            yield Run(f"（{''.join(p.text for p in _paragraphs(content))}）", looks)
        elif kind in ("Span", "Link"):
            yield from _runs(content[1], looks)
        elif kind in (*_LOOKS, "Underline", "Strikeout"):
            yield from _runs(content, looks | {_LOOKS.get(kind, "")})
