"""`text/edits_<document>.md`, where a stock drops, moves, rewords and adds parts."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from shigen.document.prose import without_comments
from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock.files import TEXT_FOLDER

_FORMS = {
    "drop": "@drop NAME",
    "move": "@move NAME after NAME",
    "reword": "@reword NAME",
    "before": "@before NAME",
    "after": "@after NAME",
}
_ORDER = re.compile(r"[@＠](\w+)\s*(.*?)\s*")
_MOVE = re.compile(r"(.+?)\s+(before|after)\s+(.+)")
_RECORD = re.compile(r"<!-- generated:\n(.*?)\n-->\n?", re.DOTALL)


@dataclass(frozen=True)
class Edit:
    verb: str
    name: str
    line: int
    text: str  # all that follows its line, up to the next edit
    side: str = ""  # of `target`, for a move
    target: str = ""

    @property
    def replaces(self) -> str | None:
        """The generated wording that the author last saw."""
        return record[1] if (record := _RECORD.search(self.text)) else None


def edits_file(document: str) -> str:
    return f"{TEXT_FOLDER}/edits_{document}.md"


def read_edits(text: str, file: str) -> list[Edit]:
    lines, visible = text.split("\n"), without_comments(text)
    starts = [(n, order) for n, line in visible if (order := _ORDER.fullmatch(line))]
    ends = [*(n for n, _ in starts), len(lines) + 1][1:]
    edits = [
        _edit(order, start, "\n".join(lines[start : end - 1]))
        for (start, order), end in zip(starts, ends, strict=True)
    ]
    if problems := [
        Problem(msg("line {n}", n=n), c, fix, file) for n, c, fix in _faults(edits, visible)
    ]:
        raise InputError(*problems)
    return edits


def _edit(order: re.Match[str], line: int, text: str) -> Edit:
    if order[1] == "move" and (move := _MOVE.fullmatch(order[2])):
        return Edit("move", move[1], line, text, move[2], move[3])
    return Edit(order[1], order[2], line, text)


def _faults(edits: list[Edit], visible: list[tuple[int, str]]) -> Iterator[tuple[int, str, str]]:
    by_line, takes_text = {edit.line: edit for edit in edits}, False
    for number, line in visible:
        if edit := by_line.get(number):
            takes_text = edit.verb not in ("drop", "move")
            if edit.verb not in _FORMS or not edit.name or (edit.verb == "move" and not edit.side):
                forms = [_FORMS[edit.verb]] if edit.verb in _FORMS else _FORMS.values()
                yield (
                    number,
                    msg("this is not an edit"),
                    msg("Write `{forms}`", forms="`, `".join(forms)),
                )
        elif line.strip() and not takes_text:
            takes_text = True
            fix = msg("Put it under `@reword`, `@before` or `@after`, or between <!-- and -->")
            yield number, msg("this text belongs to no edit"), fix


def with_record(text: str, earlier: Edit | None, name: str, wording: str) -> str:
    """Return the file with `wording` on record for `name`. An author's own wording is kept."""
    record = f"<!-- generated:\n{wording}\n-->\n"
    if earlier is None:
        return f"{text.rstrip()}\n\n@reword {name}\n{record}{wording}\n".lstrip("\n")
    lines = text.split("\n")
    end = earlier.line + earlier.text.count("\n") + 1
    lines[earlier.line : end] = [record + _RECORD.sub("", f"{earlier.text}\n", 1)[:-1]]
    return "\n".join(lines)
