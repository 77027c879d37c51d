"""Numbers headings and exhibits, and moves each part's exhibits after its text.

Under a `{.page}` heading, which starts a page of a digest, exhibits stay where they are declared.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from shigen.document.blocks import Block
from shigen.document.exhibits import Exhibit
from shigen.document.markdown import div, pending

_WORDS = {"figure": "図", "table": "表"}
_EQUATION = "式({})"
_UNNUMBERED = {".back", ".page", ".unnumbered"}


@dataclass
class Numbered:
    """`texts` has the main text first, then each appendix, with whether it lists its own works."""

    texts: list[tuple[str, bool]]
    labels: dict[str, tuple[str, str]]  # name: (label, anchor)
    equations: dict[str, tuple[int, str]]  # name: (its place in `texts`, what that part is called)

    def labels_in(self, text: int) -> dict[str, tuple[str, str]]:
        """Each part counts its equations from (1), so one in another part is cited with it."""
        return self.labels | {
            name: (f"{part}の{self.labels[name][0]}", self.labels[name][1])
            for name, (home, part) in self.equations.items()
            if home != text
        }


def number(
    blocks: Sequence[Block],
    exhibits: Sequence[Exhibit],
    *,
    by_section: bool,
    running: bool,
    by_part: bool,
) -> Numbered:
    """Lay out a filled template. `by_section` counts 図3-1, as annual reports do, not 図1.

    `running` keeps the headings of an annual report, but counts 図1.
    """
    layout = _Layout(by_section, running, by_part)
    for block in blocks:
        if block.exhibit is not None:
            layout.add_exhibit(exhibits[block.exhibit])
        elif block.level:
            layout.add_heading(block)
        elif block.text:
            layout.blocks.append(block.text)
    layout.close_part()
    return Numbered(layout.texts, layout.labels, layout.equations)


class _Layout:
    def __init__(self, by_section: bool, running: bool, by_part: bool) -> None:
        self.texts: list[tuple[str, bool]] = []
        self.blocks: list[str] = []  # of the part in hand
        self._by_part = by_part
        self._lists_works = False
        self._serial = 0
        self.labels: dict[str, tuple[str, str]] = {}
        self.equations: dict[str, tuple[int, str]] = {}
        self._by_section, self._running = by_section, running
        self._headings = [0, 0, 0]
        self._appendix = 0
        self._in_place = False
        self._counts: Counter[tuple[str, str]] = Counter()
        self._waiting: list[tuple[Exhibit, str]] = []

    def add_heading(self, heading: Block) -> None:
        level, title, attributes = heading.level, heading.text, heading.attributes
        if ".appendix" in attributes or ".back" in attributes:
            self.close_part()
            self._lists_works = ".appendix" in attributes and (self._by_part or bool(heading.file))
        if level == 1:
            self._in_place = ".page" in attributes
        label = "" if _UNNUMBERED & set(attributes) else self._next(level, attributes)
        self._serial += 1
        if anchor := heading.anchor:
            within = f"補足資料{self._appendix}" if self._appendix and level == 2 and label else ""
            self.labels[anchor] = within + label.removesuffix(".") or title, anchor
        # Quarto has its own meaning for .appendix.
        classes = [a.replace(".", ".shigen-", 1) for a in attributes if a.startswith(".")]
        identity = " ".join([f"#{anchor or f'section-{self._serial}'}", *classes])
        gap = "　" if ".appendix" in attributes else " "
        self.blocks.append(f"{'#' * level} {label}{gap if label else ''}{title} {{{identity}}}")

    def _next(self, level: int, attributes: Sequence[str]) -> str:
        self._headings[level - 1] += 1
        self._headings[level:] = [0] * (3 - level)
        if ".appendix" in attributes:
            self._appendix += 1
            self._counts["equation", _EQUATION] = 0
            return f"補足資料{self._appendix}"
        section, subsection, item = self._headings
        if level == 1:
            return f"{section}."
        if self._by_section or self._appendix:
            return f"（{subsection}）" if level == 2 else f"{item}."
        return f"{section}-{subsection}）" if level == 2 else f"（{item}）"

    def add_exhibit(self, exhibit: Exhibit) -> None:
        label = self._label(exhibit) if exhibit.numbered else ""
        self.labels[exhibit.name] = label, exhibit.anchor
        if label and exhibit.kind == "equation":
            part = f"補足資料{self._appendix}" if self._appendix else "本文"
            self.equations[exhibit.name] = len(self.texts), part
        if exhibit.numbered and exhibit.kind != "equation" and not self._in_place:
            self._waiting.append((exhibit, label))
        else:
            self.blocks.append(exhibit.markdown(label))

    def _label(self, exhibit: Exhibit) -> str:
        if exhibit.kind == "equation":
            template = _EQUATION
        elif self._appendix:
            template = f"補足{_WORDS[exhibit.kind]}{self._appendix}-{{}}"
        else:
            section = f"{self._headings[0]}-" if self._by_section and not self._running else ""
            template = f"{_WORDS[exhibit.kind]}{section}{{}}"
        self._counts[exhibit.kind, template] += 1
        return template.format(self._counts[exhibit.kind, template])

    def close_part(self) -> None:
        figures, tables = (
            [e.markdown(label, packed=True) for e, label in self._waiting if e.kind == kind]
            for kind in ("figure", "table")
        )
        exhibits = [div("exhibits", *figures, *tables)] if figures else tables
        if self._lists_works:
            self.blocks.append(pending("own_references"))
        self.texts.append(("\n\n".join([*self.blocks, *exhibits]), self._lists_works))
        self.blocks, self._waiting = [], []
