"""Puts revised, new and removed passages into their sources."""

import re
from collections import defaultdict
from collections.abc import Sequence

from shigen.document.parts import Part
from shigen.document.revisions.reading import CELL_END, Passage
from shigen.document.revisions.sources import OF_TABLES, Source, Unit

_RUNNING = ("text", "item", "heading")


class Splicer:
    """Collects changes, each in the document's order, and then gives the files' new text."""

    def __init__(self, edits: Source, parts: Sequence[Part]) -> None:
        self._edits, self._parts = edits, list(parts)
        self._cuts: dict[Source, list[tuple[int, int, str]]] = defaultdict(list)
        self._added: dict[str, str] = defaultdict(str)  # by the line that orders it

    def replace(self, unit: Unit, markup: str) -> None:
        self._cuts[unit.source].append(
            (*unit.words, _row(markup) if unit.role in OF_TABLES else markup)
        )

    def remove(self, unit: Unit) -> bool:
        """Remove a passage, unless something that stays would be left without it."""
        if unit.role in ("figure", "table", "header", "note") or (
            unit.role == "heading" and unit.part
        ):
            return False
        (start, end), text = unit.lines, unit.source.text
        is_whole_line = unit.role != "text" or text[start:end].strip() == unit.typed
        self._cuts[unit.source].append(
            (*((max(start - 1, 0), end) if is_whole_line else unit.words), "")
        )
        return True

    def add(self, passage: Passage, markup: str, before: Unit | None, after: Unit | None) -> str:
        """Add a passage between two others. Return its file, or nothing if it has no place."""
        if passage.role == "row":
            is_in_table = before and before.role in OF_TABLES
            return self._after(before, f"\n{_row(markup)}") if before and is_in_table else ""
        if passage.role in ("note", "figure", "table"):
            return ""
        beside = before if before and before.role == "item" else after
        if passage.role == "item":
            markup = (beside.marker if beside and beside.role == "item" else "- ") + markup
        elif passage.role == "heading":
            markup = f"{'#' * max(passage.level, 2)} {markup}"
        gap = "\n" if passage.role == "item" and before and before.role == "item" else "\n\n"
        is_own = (
            after is not None and after.part is None and after.role in (*_RUNNING, "placeholder")
        )
        if before and before.role in ("figure", "under") and passage.role == "text" and not is_own:
            return self._after(before, f"\n{before.marker}{markup}")
        if before and before.role in (*_RUNNING, "placeholder") and self._takes_more(before):
            return self._after(before, gap + markup)
        if after and is_own:
            self._cuts[after.source].append((after.lines[0], after.lines[0], f"\n{markup}\n\n"))
            return after.source.name
        return self._ordered(self._order(before, after), gap + markup)

    def _takes_more(self, unit: Unit) -> bool:
        """Generated wording is left as it is, unless it is being reworded anyway."""
        if unit.part and unit.part.kind == "heading":
            return False
        return not unit.source.part or unit.source in self._cuts or unit.role == "item"

    def _after(self, unit: Unit, text: str) -> str:
        self._cuts[unit.source].append((unit.lines[1], unit.lines[1], text))
        return (self._edits if unit.source.part else unit.source).name

    def _order(self, before: Unit | None, after: Unit | None) -> str:
        if before and before.part and before.part.kind == "paragraph":
            return f"@after {before.part.name}"
        if before and before.part and before.part.kind == "heading":  # `@after` would skip its text
            place = next(n for n, part in enumerate(self._parts) if part is before.part)
            following = self._parts[place + 1 : place + 2]
            return f"@before {following[0].name}" if following else f"@after {before.part.name}"
        return (
            f"@before {after.part.name}" if after and after.part and after.role in _RUNNING else ""
        )

    def _ordered(self, order: str, text: str) -> str:
        if order:
            self._added[order] += text
        return self._edits.name if order else ""

    def files(self) -> dict[str, str]:
        """Return the new text of each file that changes."""
        texts = {source: _spliced(source.text, cuts) for source, cuts in self._cuts.items()}
        files = {source.name: text for source, text in texts.items() if not source.part}
        orders = [
            f"@reword {source.name}\n<!-- generated:\n{source.text}\n-->\n{text}"
            for source, text in texts.items()
            if source.part
        ]
        orders += [f"{order}\n{text.strip()}\n" for order, text in self._added.items()]
        if orders:
            earlier = files.get(self._edits.name, self._edits.text).rstrip()
            files[self._edits.name] = "\n".join([f"{earlier}\n"] * bool(earlier) + orders)
        return files


def _row(markup: str) -> str:
    return f"| {' | '.join(cell.strip() for cell in markup.split(CELL_END))} |"


def _spliced(text: str, cuts: list[tuple[int, int, str]]) -> str:
    parts, position = [], 0
    for start, end, new in sorted(cuts, key=lambda cut: cut[:2]):
        parts += [text[position:start], "\0", new, "\0"]
        position = max(position, end)
    joined = "".join([*parts, text[position:]])
    # One blank line is enough where a cut has left more.
    tidied = re.sub(r"[\n\0]*\0[\n\0]*", lambda gap: "\n" * min(gap[0].count("\n"), 2), joined)
    return f"{tidied.strip(chr(10))}\n" if tidied.strip() else ""
