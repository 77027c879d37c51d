"""Ties a passage, as Word shows it, to the markup that it was made from."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from shigen.document.inline import markup_in
from shigen.document.revisions.reading import EQUATION, FOOTNOTE, Passage
from shigen.document.revisions.sources import COMMENT, Unit

LIVE = ("fact", "citation", "maths")  # what prints is not in the markup
_UNSEEN = "[ \u3000\u00a0\u200b\u2060]"  # markup and Word do not keep the same spaces
_LONGEST_CITATION, _FACT_SLACK = 400, 8
_KINDS = {"latex": "maths", "own_note": "note", "link": "address"}


class Piece(NamedTuple):
    """Markup, and what it prints: for a fact, what it would print today."""

    kind: str
    typed: str
    shown: str


class Placed(NamedTuple):
    piece: Piece
    start: int
    end: int


@dataclass(frozen=True)
class Bound:
    """A built passage, with its unit and where each piece that is not plain words prints in it."""

    passage: Passage
    unit: Unit
    pieces: list[Placed]


class Pattern:
    """What some markup can print. Without `maths`, equations print nothing."""

    def __init__(self, typed: str, fact: Callable[[str], str], *, maths: bool = True) -> None:
        self._pieces = [
            piece._replace(kind="unseen") if piece.kind == "maths" and not maths else piece
            for piece in _pieces(typed, fact)
        ]

    @cached_property
    def _longest(self) -> str:
        return max((p.shown for p in self._pieces if p.kind == "words"), key=len, default="")

    def match(self, text: str, *, loosely: bool) -> list[Placed] | None:
        """Return where its pieces print in `text`. Only `loosely` may facts have other values."""
        squeezed = _squeezed(text)
        if self._longest not in squeezed:
            return None

        @cache
        def ends(number: int, start: int) -> tuple[int, ...] | None:
            if number == len(self._pieces):
                return () if start == len(squeezed) else None
            for end in _possible_ends(self._pieces[number], squeezed, start, loosely):
                if (rest := ends(number + 1, end)) is not None:
                    return (end, *rest)
            return None

        if (found := ends(0, 0)) is None:
            return None
        places = [n for n, sign in enumerate(text) if _squeezed(sign)]
        after = [0, *(place + 1 for place in places)]
        return [
            Placed(piece, places[start] if start < end else after[end], after[end])
            for piece, start, end in zip(self._pieces, (0, *found), found, strict=False)
            if piece.kind != "words"
        ]


@lru_cache(maxsize=4096)
def _squeezed(text: str) -> str:
    return re.sub(_UNSEEN, "", text)


def _pieces(typed: str, fact: Callable[[str], str]) -> Iterator[Piece]:
    # Comments are blanked, so that markup inside one is not read.
    visible = COMMENT.sub(lambda comment: " " * len(comment[0]), typed)
    found = [(*comment.span(), "comment", "") for comment in COMMENT.finditer(typed)]
    position = 0
    for start, end, kind, words in sorted([*found, *markup_in(visible), (len(typed), 0, "", "")]):
        if start < position:
            continue
        for plain in re.split("(\n)", typed[position:start]):
            yield (
                Piece("unseen", "\n", "") if plain == "\n" else Piece("words", "", _squeezed(plain))
            )
        kind, position = _KINDS.get(kind, kind), end
        shown = {"note": FOOTNOTE, "break": "\n", "citation": "", "maths": ""}.get(kind, words)
        if kind and kind != "emphasis":  # which is written again from the words' looks
            yield Piece(kind, typed[start:end], _squeezed(fact(words) if kind == "fact" else shown))


def _possible_ends(piece: Piece, text: str, start: int, loosely: bool) -> Iterator[int]:
    if piece.kind == "maths":
        yield from [start + 1] * bool(re.match(EQUATION, text[start : start + 1]))
        return
    if piece.kind != "citation" and text.startswith(piece.shown, start):
        yield start + len(piece.shown)
    if piece.kind == "citation" or (piece.kind == "fact" and loosely):
        longest = len(piece.shown) + _FACT_SLACK if piece.kind == "fact" else _LONGEST_CITATION
        room = re.split("[。\t]", text[start : start + longest])[0]
        for end in range(start + 1, start + len(room) + 1):
            is_closed = text.count("（", start, end) == text.count("）", start, end)
            if is_closed and not re.match(r"\d[.,]?\d", text[end - 1 : end + 2]):
                yield end


def _family(role: str) -> str:
    return {"header": "row", "row": "row", "figure": "figure", "table": "table"}.get(role, "")


class Binder:
    """Hands each unit to at most one passage."""

    def __init__(self, units: Sequence[Unit], pattern: Callable[[str], Pattern]) -> None:
        self.free = {unit: pattern(unit.typed) for unit in units}

    def bind_all(self, passages: Sequence[Passage]) -> dict[int, Bound]:
        """Return the passages that today's sources still give, by number."""
        bound: dict[int, Bound] = {}
        for loosely in (False, True):  # or a paragraph could take one that differs only in numbers
            for number, passage in enumerate(passages):
                if number not in bound and (found := self.bind(passage, loosely=loosely)):
                    bound[number] = found
        return bound

    def bind(self, passage: Passage, *, loosely: bool) -> Bound | None:
        for unit, pattern in self.free.items():
            fits = _family(unit.role) == _family(passage.role)
            if fits and (pieces := pattern.match(passage.text, loosely=loosely)) is not None:
                del self.free[unit]
                return Bound(passage, unit, pieces)
        return None
