"""Numbers headings and exhibits, and moves each part's exhibits after its text.

Under a `{.page}` heading, which starts a page of a digest, exhibits stay where they are declared.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from shigen.document.exhibits import Exhibit
from shigen.document.markdown import BLOCK_MARK, div, join_lines

_HEADING = re.compile(r"(#{1,3}) +(.*?)(?: *(?<!\\)\{([^{}]*)\})?")
_LIST_ITEM = re.compile(r"(?:[-*]|\d+\.) ")
_WORDS = {"figure": "図", "table": "表"}
_UNNUMBERED = {".back", ".page", ".unnumbered"}


@dataclass
class Numbered:
    text: str = ""
    labels: dict[str, tuple[str, str]] = field(default_factory=dict)  # name: (label, anchor)


def number(text: str, exhibits: Sequence[Exhibit], *, by_section: bool) -> Numbered:
    """Lay out a filled template. `by_section` counts 図3-1, as annual reports do, not 図1."""
    layout = _Layout(by_section)
    for block in _blocks(text):
        if block.startswith(BLOCK_MARK):
            layout.add_exhibit(exhibits[int(block[1:])])
        elif heading := _HEADING.fullmatch(block):
            layout.add_heading(len(heading[1]), heading[2], (heading[3] or "").split())
        else:
            layout.blocks.append(block)
    layout.close_part()
    return Numbered("\n\n".join(layout.blocks) + "\n", layout.labels)


def _blocks(text: str) -> list[str]:
    """Split text into blocks, with each paragraph and list item on one line."""
    blocks: list[str] = []
    open_kind = ""
    for line in map(str.strip, text.split("\n")):
        kind = _kind_of(line)
        if kind == "text" and open_kind in ("text", "item"):
            earlier, break_, last = blocks[-1].rpartition("\n")
            blocks[-1] = earlier + break_ + join_lines(f"{last}\n{line}")
            continue
        if kind == open_kind and kind in ("item", "row"):
            blocks[-1] += f"\n{line}"
        elif line:
            blocks.append(line)
        open_kind = kind
    return blocks


def _kind_of(line: str) -> str:
    if not line or line.startswith((BLOCK_MARK, ":::")) or _HEADING.fullmatch(line):
        return "alone"
    return "row" if line.startswith("|") else "item" if _LIST_ITEM.match(line) else "text"


class _Layout:
    def __init__(self, by_section: bool) -> None:
        self.blocks: list[str] = []
        self.labels: dict[str, tuple[str, str]] = {}
        self._by_section = by_section
        self._headings = [0, 0, 0]
        self._appendix = 0
        self._in_place = False
        self._counts: Counter[tuple[str, str]] = Counter()
        self._waiting: list[tuple[Exhibit, str]] = []

    def add_heading(self, level: int, title: str, attributes: list[str]) -> None:
        if ".appendix" in attributes or ".back" in attributes:
            self.close_part()
        if level == 1:
            self._in_place = ".page" in attributes
        label = "" if _UNNUMBERED & set(attributes) else self._next(level, attributes)
        anchor = next((a[1:] for a in attributes if a.startswith("#")), None)
        if anchor:
            self.labels[anchor] = label.removesuffix("."), anchor
        # Quarto has its own meaning for .appendix.
        classes = [a.replace(".", ".shigen-", 1) for a in attributes if a.startswith(".")]
        identity = " ".join([f"#{anchor or f'section-{len(self.blocks)}'}", *classes])
        gap = "　" if ".appendix" in attributes else " "
        self.blocks.append(f"{'#' * level} {label}{gap if label else ''}{title} {{{identity}}}")

    def _next(self, level: int, attributes: list[str]) -> str:
        self._headings[level - 1] += 1
        self._headings[level:] = [0] * (3 - level)
        if ".appendix" in attributes:
            self._appendix += 1
            return f"補足資料{self._appendix}"
        section, subsection, item = self._headings
        if level == 1:
            return f"{section}."
        if self._by_section or self._appendix:
            return f"（{subsection}）" if level == 2 else f"{item}）"
        return f"{section}-{subsection}）" if level == 2 else f"（{item}）"

    def add_exhibit(self, exhibit: Exhibit) -> None:
        label = self._label(exhibit) if exhibit.numbered else ""
        self.labels[exhibit.name] = label, exhibit.anchor
        if exhibit.numbered and exhibit.kind != "equation" and not self._in_place:
            self._waiting.append((exhibit, label))
        else:
            self.blocks.append(exhibit.markdown(label))

    def _label(self, exhibit: Exhibit) -> str:
        if exhibit.kind == "equation":
            template = "式({})"
        elif self._appendix:
            template = f"補足{_WORDS[exhibit.kind]}{self._appendix}-{{}}"
        else:
            section = f"{self._headings[0]}-" if self._by_section else ""
            template = f"{_WORDS[exhibit.kind]}{section}{{}}"
        self._counts[exhibit.kind, template] += 1
        return template.format(self._counts[exhibit.kind, template])

    def close_part(self) -> None:
        figures, tables = (
            [e.markdown(label, packed=True) for e, label in self._waiting if e.kind == kind]
            for kind in ("figure", "table")
        )
        self.blocks += [div("exhibits", *figures, *tables)] if figures else tables
        self._waiting = []
