"""Every passage of a document that an author can write, and where it is written today."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from shigen.document import prose
from shigen.document.assemble import Filled
from shigen.document.markdown import plain, printable
from shigen.document.parts import Part
from shigen.document.revisions.reading import CELL_END

PLACEHOLDER = re.compile(r"【執筆者記入】.*（text/[\w-]+\.md）")
OF_TABLES = ("header", "row")
COMMENT = re.compile(r"(?s)<!--.*?-->")


@dataclass(frozen=True, eq=False)
class Source:
    """One of the authors' files, or the generated wording of a `part`."""

    name: str
    text: str
    part: Part | None = None


@dataclass(frozen=True, eq=False)
class Unit:
    """One passage of a source.

    Attributes
    ----------
    typed
        Its words as they are written, which stand at `words` in the source.
    lines
        Where the lines that hold it start and end.
    role
        That of its `Passage`, or else header (a row), under (a caption), or placeholder.
    marker
        What starts another like it, such as a list's dash.
    part
        The generated part that it is, or is the rewording of.
    exhibit
        The name of what it is the caption of.
    """

    source: Source
    typed: str
    words: tuple[int, int]
    lines: tuple[int, int]
    role: str
    marker: str = ""
    part: Part | None = None
    exhibit: str = ""


def units_of(filled: Filled, edits_file: str) -> list[Unit]:
    """Return the units of a document, as near to its order as its sources allow."""
    editor, authored = filled.editor, filled.calls.authored
    reworded = {e.line: editor.part_of(e) for e in filled.edits if e.verb == "reword"}
    generated = {
        id(part.block): part
        for part in editor.parts
        if not part.block.file and all(part is not other for other in reworded.values())
    }
    units: list[Unit] = []
    blocks, seen = editor.apply(filled.edits), {"", edits_file}
    for block in blocks:
        if part := generated.get(id(block)):
            source = Source(part.name, part.wording, part)
            units += _of_part(filled, part, _Locator(filled, source).units(part.wording, 1))
        elif block.file not in seen:
            seen.add(block.file)
            source = Source(block.file, authored.text(block.file))
            units += _Locator(filled, source).units(source.text, 1)
            if wanted := PLACEHOLDER.search(plain(block.text)):
                end = (len(source.text), len(source.text))
                units.append(Unit(source, wanted[0], end, end, "placeholder"))
    locator = _Locator(filled, Source(edits_file, authored.text(edits_file)))
    for edit in filled.edits:
        own = locator.units(edit.text, edit.line + 1)
        units += _of_part(filled, reworded[edit.line], own) if edit.line in reworded else own
    return units


def _of_part(filled: Filled, part: Part, units: list[Unit]) -> Iterator[Unit]:
    for number, unit in enumerate(units):
        if part.kind == "heading":
            unit = replace(unit, role="heading")
        elif part.block.exhibit is not None:
            exhibit = filled.calls.exhibits[part.block.exhibit]
            role, name = ("under", "") if number else (exhibit.kind, exhibit.name)
            unit = replace(unit, role=role, exhibit=name, marker="\n")
        yield replace(unit, part=part)


class _Locator:
    """Finds where the parser's nodes stand in a source."""

    def __init__(self, filled: Filled, source: Source) -> None:
        self._source, self._cursor = source, 0
        self._starts = [0, *(match.end() for match in re.finditer("\n", source.text))]
        self._exhibits = {exhibit.typed_at: exhibit for exhibit in filled.calls.exhibits}

    def units(self, text: str, first_line: int) -> list[Unit]:
        found = (unit for node in prose.read_prose(text, first_line) for unit in self._of(node))
        return [unit for unit in found if unit]

    def _of(self, node: prose.Node) -> Iterator[Unit | None]:
        match node:
            case prose.Paragraph(line, text):
                yield self._find(line, text, "text")
            case prose.Heading(line, _, title):
                yield self._find(line, prose.untyped(title), "heading")
            case prose.Listing(items):
                for _, _, item in items:
                    unit = self._find(item.line, item.text, "item")
                    marker = unit and self._source.text[unit.lines[0] : unit.words[0]]
                    yield unit and replace(unit, marker=marker or "")
            case prose.Footnote(line, key, text):
                self._find(line, f"[^{key}]", "note")
                yield self._find(line, text, "note")
            case prose.Placed(line):
                yield self._caption(line, node.title, line)
                yield from (self._find(own.line, own.text, "under") for own in node.under)
            case prose.PipeTable(line, rows):
                yield from (self._row(n, cells, is_first=n == line) for n, cells in rows)
                yield self._caption(max(rows[-1][0], line + 1) + 1, node.title, line)

    def _caption(self, line: int, title: str, typed_at: int) -> Unit | None:
        exhibit = self._exhibits.get((self._source.name, typed_at))
        unit = self._find(line, title, exhibit.kind) if exhibit and title else None
        return replace(unit, exhibit=exhibit.name) if unit and exhibit else None

    def _row(self, line: int, cells: list[str], *, is_first: bool) -> Unit:
        start = self._starts[line - 1]
        self._cursor = self._line_end(start)
        end = self._line_end(self._cursor + 1) if is_first else self._cursor  # past the rule
        role = "header" if is_first else "row"
        return Unit(self._source, CELL_END.join(cells), (start, self._cursor), (start, end), role)

    def _find(self, line: int, words: str, role: str) -> Unit | None:
        """Find words that the parser gave without their comments and indents."""
        text = self._source.text
        start = max(self._starts[line - 1], self._cursor)
        if (first := text.find(words, start, self._line_end(start) + len(words))) >= 0:
            span = first, first + len(words)
        elif found := next((own for own in _spread(words).finditer(text, start) if own[1]), None):
            span = found.span()
        else:
            return None
        self._cursor = span[1]
        lines = text.rfind("\n", 0, span[0]) + 1, self._line_end(span[1])
        return Unit(self._source, text[slice(*span)], span, lines, role)

    def _line_end(self, position: int) -> int:
        """Return the end of a line, past any comment that runs on from it."""
        rest = re.compile(r"(?:<!--.*?-->|[^\n])*", re.DOTALL).match(self._source.text, position)
        return rest.end() if rest else position


def _spread(words: str) -> re.Pattern[str]:
    """Match a comment, or else words that spaces and comments may run through."""
    between = r"(?:[\s\x00-\x08]|<!--(?:(?!-->).)*-->)*"
    signs = [re.escape(sign) for sign in printable(words) if sign.strip()]
    return re.compile(f"<!--.*?-->|({between.join(signs)})", re.DOTALL)
