"""Measures text for a slide's placeholder, and writes it there."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby
from typing import Any

from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.lang import MSO_LANGUAGE_ID
from pptx.util import Pt

from shigen.document.slides_content import CAPTION, Paragraph, Run

_LINE = 1.25  # a line's height in em, a little over PowerPoint's
_SMALLEST_PT = 11
# Widths in em of bold Latin letters, in the widest font likely to stand in for the master's.
_LATIN_EM = {"[ ,.:;()/fijlrtI-]": 0.45, "[%@mwMW]": 1.05, "[A-Z]": 0.8, "[!-~]": 0.7}
_SCRIPT_GAP_EM = 0.55  # LibreOffice parts Latin from Japanese, on both sides
# What stays on one line: a Latin word or one other character, with the brackets and stops about it.
_UNBROKEN = re.compile(
    r"[（「［【]*(?:[!-~]{1,24}|.)[、。，．）」］】・：ーぁぃぅぇぉっゃゅょァィゥェォッャュョ～]*"
)
_BASELINES = {"raised": "30000", "lowered": "-25000"}


def text_em(text: str) -> float:
    """Return a width that the text does not exceed."""
    gaps = len(re.findall("[!-\u2e7f]+", text))
    return sum(map(_letter_em, text)) + _SCRIPT_GAP_EM * gaps


@cache
def _letter_em(letter: str) -> float:
    return next((em for letters, em in _LATIN_EM.items() if re.match(letters, letter)), 1.0)


def line_count(text: str, room_em: float) -> int:
    """Return a number of lines that the text does not exceed."""
    count = 0
    for line in text.split("\n"):
        count, used = count + 1, 0.0
        for width in map(text_em, _UNBROKEN.findall(line)):
            if used and used + width > room_em:
                count, used = count + 1, 0.0
            more, used = divmod(used + width - 1e-9, room_em)
            count += int(more)
    return count


@dataclass(frozen=True)
class Level:
    """A level of the master's text, in points."""

    size: float
    indent: float
    before: float


@dataclass(frozen=True)
class Frame:
    """The room for text in a layout's placeholder, in points."""

    width: float
    height: float
    levels: Sequence[Level]
    shrink: int = 0  # points taken off the master's size

    @classmethod
    def of(cls, holder: Any) -> "Frame":
        text, kind = holder.text_frame, "title" if holder.placeholder_format.idx == 0 else "body"
        master = holder.part.slide_master.element

        def stated(level: int, path: str) -> float:
            own = holder.element.xpath(f"p:txBody/a:lstStyle/a:lvl{level}pPr/{path}")
            shared = master.xpath(f"p:txStyles/p:{kind}Style/a:lvl{level}pPr/{path}")
            return float([*own, *shared, 0][0])

        levels = [
            Level(
                stated(n, "a:defRPr/@sz") / 100 or 18,
                stated(n, "@marL") / Pt(1),
                stated(n, "a:spcBef/a:spcPts/@val") / 100,
            )
            for n in (1, 2, 3)
        ]
        width = holder.width - text.margin_left - text.margin_right
        height = holder.height - text.margin_top - text.margin_bottom
        return cls(width / Pt(1), height / Pt(1), levels)

    def size(self, paragraph: Paragraph) -> float:
        full = self.levels[paragraph.level].size
        shrink = min(self.shrink, 1) if paragraph.level == CAPTION else self.shrink
        return max(full - shrink, min(full, _SMALLEST_PT))

    def needs(self, paragraphs: Sequence[Paragraph]) -> float:
        """Return the height of the paragraphs."""
        height = 0.0
        for paragraph in paragraphs:
            level, size = self.levels[paragraph.level], self.size(paragraph)
            lines = line_count(paragraph.text, max((self.width - level.indent) / size, 1))
            height += level.before + _LINE * size * lines
        return height

    def holds(self, paragraphs: Sequence[Paragraph]) -> bool:
        return self.needs(paragraphs) <= self.height

    def fitted(self, paragraphs: Sequence[Paragraph], most: int) -> "Frame":
        """Return the frame with the largest text that fits, or else `most` points smaller."""
        frames = [replace(self, shrink=shrink) for shrink in range(most + 1)]
        return next((frame for frame in frames if frame.holds(paragraphs)), frames[-1])

    def split(self, paragraphs: Sequence[Paragraph]) -> tuple[list[Paragraph], list[Paragraph]]:
        """Return what fits and what is left. Only a paragraph that cannot fit alone is cut."""
        count = max(n for n in range(len(paragraphs) + 1) if not n or self.holds(paragraphs[:n]))
        if count or not paragraphs:
            return list(paragraphs[:count]), list(paragraphs[count:])
        first, *others = paragraphs
        letters = [Run(letter, run.looks) for run in first.runs for letter in run.text]
        cut = len(letters)
        while cut > 1 and not self.holds([replace(first, runs=letters[:cut])]):
            cut = cut * 9 // 10
        rest = [replace(first, runs=letters[cut:])] if letters[cut:] else []
        return [replace(first, runs=letters[:cut])], [*rest, *others]

    def write(self, holder: Any, paragraphs: Sequence[Paragraph]) -> None:
        """Fill a slide's placeholder. Text of the master's own size states no size."""
        text = holder.text_frame
        for number, paragraph in enumerate(paragraphs):
            written = text.add_paragraph() if number else text.paragraphs[0]
            written.level, size = paragraph.level, self.size(paragraph)
            for font in write_runs(written, paragraph.runs):
                if size != self.levels[paragraph.level].size:
                    font.size = Pt(size)
                if paragraph.warns:
                    font.bold, font.color.theme_color = True, MSO_THEME_COLOR.ACCENT_2


def write_runs(paragraph: Any, runs: Sequence[Run]) -> Iterator[Any]:
    """Add Japanese text to a paragraph, and yield the font of each run."""
    for looks, alike in groupby(runs, lambda run: run.looks):
        for number, line in enumerate("".join(run.text for run in alike).split("\n")):
            if number:
                paragraph.add_line_break()
            run = paragraph.add_run()
            run.text, font = line, run.font
            font.language_id = MSO_LANGUAGE_ID.JAPANESE
            font.bold, font.italic = "bold" in looks or None, "italic" in looks or None
            for look in looks & _BASELINES.keys():
                font._element.set("baseline", _BASELINES[look])
            yield font
