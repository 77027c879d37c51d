"""Writes a revised passage as markup, with what the revision left alone still live."""

import re
from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher
from itertools import accumulate, groupby

from shigen.document.revisions.binding import LIVE, Bound, Piece, Placed
from shigen.document.revisions.reading import (
    BOLD,
    CELL_END,
    EQUATION,
    ITALIC,
    LOWERED,
    NOT_TEXT,
    RAISED,
    Passage,
)

NUMBER = r"−?\d+(?:[.,．，]\d+)*"
TOKEN = re.compile(rf"{NUMBER}|[A-Za-z]+|.", re.DOTALL)
_SPECIAL = re.compile(r"[\\`*_{}\[\]<>#|$@&~^!]")
_LIST_MARK = re.compile(r"^(\d*)([-+.)])(?=\s)")
_CONTEXT = 4  # characters beside a fact that show that it was moved, and not typed anew
_SLACK = 2  # characters beside an overtyped number that may have changed with it


class Rewrite:
    """One passage as it is now, beside what it was, if it was anything.

    Attributes
    ----------
    lost
        The live pieces that it no longer has.
    overtyped
        The facts and equations that were typed over, with what was typed. They stay live.
    """

    def __init__(self, old: Bound | None, new: Passage) -> None:
        self.old, self.new = old, new
        self.before = old.passage.text if old else ""
        self._kept = _kept_signs(self.before, new.text)  # where each is now
        self._fresh = set(range(len(new.text))) - set(self._kept.values())
        self._placed: dict[int, Placed] = {}
        self.overtyped: list[tuple[Placed, str]] = []
        pieces = [own for own in (old.pieces if old else ()) if own.start < own.end]
        missing = [own for own in pieces if not self._keep(own) and own.piece.kind in LIVE]
        self.lost = [own for own in missing if not self.adopt(own.piece, self.shown(own))]

    def shown(self, own: Placed) -> str:
        return self.before[own.start : own.end]

    def _keep(self, own: Placed) -> bool:
        now = [self._kept.get(n) for n in range(own.start, own.end)]
        if (start := now[0]) is None or now != list(range(start, start + len(now))):
            return False
        assert self.old
        looks = self.old.passage.looks[own.start], self.new.looks[start]
        if own.piece.kind not in LIVE and (int(looks[0], 16) ^ int(looks[1], 16)) >= RAISED:
            return False
        return self._place(own.piece, start, start + len(now))

    def _place(self, piece: Piece, start: int, end: int) -> bool:
        if any(start < own.end and own.start < end for own in self._placed.values()):
            return False
        self._placed[start] = Placed(piece, start, end)
        return True

    def adopt(self, piece: Piece, shown: str, before: str = "", after: str = "") -> bool:
        """Make newly typed words live again, if they read `shown` between those others."""
        edge = r"(?<![\d.,−])", r"(?![.,-]?\d)"
        pattern = f"{edge[0] * (not before)}{re.escape(before)}({re.escape(shown)}){edge[1]}"
        return any(
            self._place(piece, *found.span(1))
            for found in re.finditer(pattern + re.escape(after), self.new.text)
            if self._fresh.intersection(range(*found.span(1)))
        )

    def hand_over(self, others: list["Rewrite"]) -> None:
        """Follow its lost pieces into the passages that their sentences were moved to."""

        def is_moved(own: Placed) -> bool:
            before = self.before[max(own.start - _CONTEXT, 0) : own.start]
            sides = [(before, ""), ("", self.before[own.end : own.end + _CONTEXT])]
            sides = [side for side in sides if len("".join(side)) == _CONTEXT]
            return any(o.adopt(own.piece, self.shown(own), *s) for s in sides for o in others)

        self.lost = [own for own in self.lost if not is_moved(own)]

    def cite(self, known: Mapping[str, str]) -> None:
        """Make references of newly typed numbers of exhibits, and of citations."""
        for shown in sorted(known, key=len, reverse=True):
            while self.adopt(Piece("citation", known[shown], ""), shown):
                pass

    def restore_overtyped(self) -> None:
        self.lost = [own for own in self.lost if not self._restore(own)]

    def _restore(self, own: Placed) -> bool:
        if own.piece.kind == "citation":
            return False
        start = max((self._kept[n] + 1 for n in self._kept if n < own.start), default=0)
        end = min((self._kept[n] for n in self._kept if n >= own.end), default=len(self.new.text))
        gone = [n for n in range(own.start - _SLACK - 1, own.end + _SLACK + 1) if n in self._kept]
        in_place = (own.start <= _SLACK or min(gone, default=own.start) < own.start) and (
            len(self.before) - own.end <= _SLACK or max(gone, default=0) >= own.end
        )
        parts = re.split(f"{NUMBER}|{EQUATION}", self.shown(own))
        varying = EQUATION if own.piece.kind == "maths" else NUMBER
        shape = re.compile(varying.join(map(re.escape, parts)))
        found = list(shape.finditer(self.new.text, start, end))
        if not in_place or len(found) != 1 or not self._place(own.piece, *found[0].span()):
            return False
        self.overtyped.append((own, found[0][0]))
        return True

    @property
    def typed(self) -> list[str]:
        """The numbers, and whatever is not text, that are new in it and not live."""
        live = {n for own in self._placed.values() for n in range(own.start, own.end)}
        found = re.finditer(f"{NUMBER}|{NOT_TEXT.pattern}", self.new.text)
        return [own[0] for own in found if own.start() in self._fresh - live]

    def markup(self, *, cautiously: bool = False) -> str:
        """Return it as an author would type it. `cautiously` escapes more, on one line."""
        signs = list(self._signs(cautiously))
        roles = {self.new.role, self.old.unit.role if self.old else ""}
        if roles & {"heading", "header"} and all(on & BOLD for sign, on in signs if sign.strip()):
            signs = [(typed, look & ~BOLD) for typed, look in signs]
        text = _marked(signs, (BOLD, ITALIC, RAISED, LOWERED), cautiously).strip(" \n")
        return _LIST_MARK.sub(r"\1\\\2", text) if 0 in self._fresh else text

    def _signs(self, cautiously: bool) -> Iterator[tuple[str, int]]:
        looks, unseen = [int(look, 16) for look in self.new.looks], self._unseen(cautiously)
        position = 0
        yield unseen.get(0, ""), 0
        while position < len(looks):
            if own := self._placed.get(position):
                common = min(look & (BOLD | ITALIC) for look in looks[position : own.end])
                yield own.piece.typed, common
                position = own.end
            else:
                sign = self.new.text[position]
                if position in self._fresh or cautiously:
                    sign = _SPECIAL.sub(r"\\\g<0>", sign)
                yield NOT_TEXT.sub("", sign).replace("\n", "<br>"), looks[position]
                position += 1
            if position in unseen:
                both = looks[position - 1 : position + 1]
                yield unseen[position], both[0] & both[-1] & (BOLD | ITALIC) * (len(both) - 1)

    def _unseen(self, cautiously: bool) -> dict[int, str]:
        """Return the line ends and comments of the old markup, by where they now follow."""
        found: dict[int, str] = {}
        for piece, start, end in self.old.pieces if self.old else ():
            is_line_end = piece.typed == "\n"
            if start < end or (is_line_end and (cautiously or start - 1 not in self._kept)):
                continue
            place = max((self._kept[n] + 1 for n in self._kept if n < start), default=0)
            inside = (own.end for own in self._placed.values() if own.start < place < own.end)
            place = next(inside, place)
            if not (is_line_end and found.get(place, "").endswith("\n")):
                found[place] = found.get(place, "") + piece.typed
        return found


def _kept_signs(old: str, new: str) -> dict[int, int]:
    """Return where each unchanged character is now. A number or a word changes as a whole."""
    tokens = TOKEN.findall(old), TOKEN.findall(new)
    before, after = ([0, *accumulate(map(len, own))] for own in tokens)
    return {
        before[a] + n: after[b] + n
        for a, b, size in SequenceMatcher(None, *tokens, autojunk=False).get_matching_blocks()
        for n in range(before[a + size] - before[a])
    }


def _marked(signs: list[tuple[str, int]], looks: tuple[int, ...], cautiously: bool) -> str:
    if not looks:
        return "".join(typed for typed, _ in signs)
    parts = []
    for is_on, run in groupby(signs, lambda s: s[1] & looks[0] and s[0] != CELL_END):
        text = _marked(list(run), looks[1:], cautiously)
        if is_on and (words := text.strip()):
            opening, closing = _marks(looks[0], "" if cautiously else words)
            text = text.replace(words, f"{opening}{words}{closing}", 1)
        parts.append(text)
    return "".join(parts)


def _marks(look: int, words: str) -> tuple[str, str]:
    """Return the short marks where they are sure to be read as such, or else the tags."""
    tag, mark, fitting = {
        BOLD: ("b", "**", "[^*]+"),
        ITALIC: ("i", "*", "[A-Za-z{][^*]*"),
        RAISED: ("sup", "^", r"[−+\w-]{1,20}"),
        LOWERED: ("sub", "", "(?!)"),
    }[look]
    return (mark, mark) if re.fullmatch(fitting, words, re.ASCII) else (f"<{tag}>", f"</{tag}>")
