"""Which passages of a Word file were edited, added or removed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from typing import NamedTuple

from shigen.document.revisions.reading import BOLD, UNSURE, Passage

ALIKE = 0.4  # passages that share less than this were not made one from the other
_MOST_PAIRS = 20_000


class Step(NamedTuple):
    """A built passage, by its number, and what it is now. Either may be missing."""

    old: int | None
    new: Passage | None


def content(passage: Passage) -> tuple[str, str, int]:
    """What counts as a change. Editors copy a table's or heading's own style into its words."""
    looks = "" if passage.role in ("row", "fixed") else passage.looks
    if passage.role == "heading":
        looks = "".join(f"{int(look, 16) & ~BOLD:x}" for look in looks)
    shown = zip(passage.text, looks, strict=False)
    return passage.text, "".join(look for sign, look in shown if sign.strip()), passage.level


def likeness(one: str, other: str) -> float:
    matcher = SequenceMatcher(None, one, other, autojunk=False)
    return matcher.ratio() if matcher.quick_ratio() >= ALIKE else 0.0


def align(built: Sequence[Passage], revised: Sequence[Passage]) -> Iterator[Step]:
    """Yield every passage of both, in order."""
    for old, new in _aligned(built, revised):
        if new and new.level == UNSURE:
            yield Step(old, _in_role(new, Passage("", "") if old is None else built[old]))
        else:
            yield Step(old, new)


def _in_role(new: Passage, old: Passage) -> Passage:
    lead = "" if old.label else new.label + ". " * new.label.isdigit()  # then it was no label
    text, looks = lead + new.text, "0" * len(lead) + new.looks
    return replace(new, text=text, looks=looks, role=old.role, level=old.level)


def _aligned(built: Sequence[Passage], revised: Sequence[Passage]) -> Iterator[Step]:
    old, new = ([passage.text for passage in own] for own in (built, revised))
    for how, a, b, c, d in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if how == "equal":
            yield from map(Step, range(a, b), revised[c:d])
        else:
            yield from _paired(built, range(a, b), revised[c:d])


def _paired(built: Sequence[Passage], old: range, new: Sequence[Passage]) -> Iterator[Step]:
    """Pair the two that are most alike, and then those before and after them."""
    scores = {
        (i, j): likeness(built[i].text, new[j].text)
        for i in (old if len(old) * len(new) <= _MOST_PAIRS else ())
        for j in range(len(new))
        if (built[i].role == "row") == (new[j].role == "row")
    }

    def between(rows: range, columns: range) -> Iterator[Step]:
        pairs = [(i, j) for i in rows for j in columns if scores.get((i, j), 0) >= ALIKE]
        if pairs:
            i, j = max(pairs, key=scores.__getitem__)
            yield from between(range(rows.start, i), range(columns.start, j))
            yield Step(i, new[j])
            yield from between(range(i + 1, rows.stop), range(j + 1, columns.stop))
            return
        # What stands in another's place, in its role, replaces it however little they share.
        while rows and columns and built[rows[0]].role == new[columns[0]].role:
            yield Step(rows[0], new[columns[0]])
            rows, columns = rows[1:], columns[1:]
        yield from (Step(i, None) for i in rows)
        yield from (Step(None, new[j]) for j in columns)

    return between(old, range(len(new)))
