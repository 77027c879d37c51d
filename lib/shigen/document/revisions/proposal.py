"""What importing a revised Word file would do to text/, and what it would leave out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from shigen.document import prose
from shigen.document.assemble import Filled
from shigen.document.edits import edits_file
from shigen.document.markdown import plain
from shigen.document.revisions.baseline import Baseline
from shigen.document.revisions.binding import Binder, Pattern
from shigen.document.revisions.changes import ALIKE, Step, align, content, likeness
from shigen.document.revisions.reading import EQUATION, NOT_TEXT, Passage
from shigen.document.revisions.rewriting import NUMBER, Rewrite
from shigen.document.revisions.sources import OF_TABLES, PLACEHOLDER, Source, Unit, units_of
from shigen.document.revisions.splicing import Splicer


class Change(NamedTuple):
    """A passage before and after, either of which may be empty, and the file that it is in."""

    place: str
    before: str
    after: str


@dataclass
class Proposal:
    """
    Attributes
    ----------
    files, changes
        The new text of each file, and each change in it as markup.
    overtyped
        Results that were typed over, and that stay as they are.
    typed
        Passages in which typed numbers have taken the place of results, which are imported.
    left_out, conflicts
        Edits of what no author writes, and of what has been written differently since.
    """

    files: dict[str, str] = field(default_factory=dict)
    changes: list[Change] = field(default_factory=list)
    overtyped: list[Change] = field(default_factory=list)
    typed: list[Change] = field(default_factory=list)
    left_out: list[Change] = field(default_factory=list)
    conflicts: list[Change] = field(default_factory=list)


def propose(filled: Filled, built: Baseline, revised: list[Passage], digest: str) -> Proposal:
    """Work out an import. `digest` is that of text/ now."""
    return _Importer(filled, built, revised, text_has_changed=digest != built.text_digest).proposal


class _Importer:
    def __init__(
        self, filled: Filled, built: Baseline, revised: list[Passage], *, text_has_changed: bool
    ) -> None:
        self.proposal, self._text_has_changed = Proposal(), text_has_changed
        # An editor with no module for equations drops them all, which is nobody's edit.
        has_maths = any(re.search(EQUATION, passage.text) for passage in revised)
        self._built = built.passages if has_maths else list(_without_maths(built.passages))
        self._pattern = partial(Pattern, fact=partial(_shown, filled), maths=has_maths)
        file = edits_file(built.document)
        self._splicer = Splicer(Source(file, filled.calls.authored.text(file)), filled.editor.parts)
        self._binder = Binder(units_of(filled, file), self._pattern)
        self._bound = self._binder.bind_all(self._built)
        self._steps = list(self._around_placeholders(align(self._built, list(_apart(revised)))))
        self._units = [
            self._bound[s.old].unit if s.old in self._bound else None for s in self._steps
        ]
        rewrites = {n: r for n, step in enumerate(self._steps) if (r := self._rewrite(n, step))}
        known = self._references()
        for rewrite in rewrites.values():
            rewrite.hand_over(list(rewrites.values()))
        for number, rewrite in rewrites.items():
            rewrite.cite(known)
            rewrite.restore_overtyped()
            self._carry_out(number, rewrite)
        self.proposal.files = self._splicer.files()

    def _around_placeholders(self, steps: Iterator[Step]) -> Iterator[Step]:
        """What replaces a request for text is new text, and no edit of the request."""
        for old, new in steps:
            if old is not None and PLACEHOLDER.fullmatch(self._built[old].text):
                yield Step(old, self._built[old])
                yield from [Step(None, new)] if new and new.text != self._built[old].text else ()
            else:
                yield Step(old, new)

    def _rewrite(self, number: int, step: Step) -> Rewrite | None:
        """Return an edit that has a source to go to. Deal with any other."""
        old = None if step.old is None else self._built[step.old]
        if old and step.new and content(old) == content(step.new):
            return None
        bound = None if step.old is None else self._bound.get(step.old)
        if not bound and step.new and (there := self._binder.bind(step.new, loosely=bool(old))):
            self._units[number] = there.unit  # as after an earlier import of the same file
            return None
        if bound or old is None:
            return Rewrite(bound, step.new or Passage("", ""))
        could_be_written = self._text_has_changed and old.role != "fixed"
        rivals = (u for u in self._binder.free if likeness(u.typed, old.text) >= ALIKE)
        has_rival = any((unit.role in OF_TABLES) == (old.role == "row") for unit in rivals)
        if could_be_written and (has_rival or (step.new and old.role not in ("row", "note"))):
            self.proposal.conflicts.append(self._as_shown(step))
        elif step.new or not could_be_written or old.role == "row" or NOT_TEXT.match(old.text):
            self.proposal.left_out.append(self._as_shown(step))
        return None

    def _as_shown(self, step: Step) -> Change:
        old = None if step.old is None else self._built[step.old]
        label = next((p.label for p in (old, step.new) if p and p.label), "")
        if old and old.role == "row":
            above = (p for p in reversed(self._built[: step.old]) if p.role != "row")
            label = next((p.label for p in above), "")
        return Change(label, old.text if old else "", step.new.text if step.new else "")

    def _references(self) -> dict[str, str]:
        """Return the markup of each citation, and of each exhibit by the number that it now has."""
        known = {
            bound.passage.text[start:end]: piece.typed
            for bound in self._bound.values()
            for piece, start, end in bound.pieces
            if piece.kind == "citation"
            and re.fullmatch(r"（\D+\d{4}.*）", bound.passage.text[start:end])
        }
        for step, unit in zip(self._steps, self._units, strict=True):
            if unit and unit.exhibit and step.new and step.new.label:
                known[step.new.label] = f"[@{unit.exhibit}]"
        return known

    def _carry_out(self, number: int, rewrite: Rewrite) -> None:
        step, old = self._steps[number], rewrite.old
        markup = self._markup(rewrite) if step.new else ""
        place = old.unit.source.name if old else ""
        if old and not markup:
            is_done = self._splicer.remove(old.unit)
        elif old:
            is_done = old.passage.level == rewrite.new.level
            if is_done and markup != old.unit.typed:
                self._splicer.replace(old.unit, markup)
        else:
            place = markup and self._splicer.add(rewrite.new, markup, *self._beside(number))
            is_done = bool(place)
        if is_done and markup != (old.unit.typed if old else ""):
            self.proposal.changes.append(Change(place, old.unit.typed if old else "", markup))
        if not is_done or any(map(NOT_TEXT.match, rewrite.typed)):
            self.proposal.left_out.append(self._as_shown(step))
        if is_done:
            self._report_numbers(place, rewrite)

    def _markup(self, rewrite: Rewrite) -> str:
        markup = rewrite.markup()
        nodes = prose.read_prose(markup)
        reads_back = self._pattern(markup).match(rewrite.new.text, loosely=True) is not None
        return markup if reads_back and len(nodes) == 1 else rewrite.markup(cautiously=True)

    def _beside(self, number: int) -> tuple[Unit | None, Unit | None]:
        """Return the units of the built passages on each side of a new one."""

        def first(numbers: range) -> Unit | None:
            built = (n for n in numbers if self._steps[n].old is not None or self._units[n])
            return next((self._units[n] for n in built), None)

        return first(range(number - 1, -1, -1)), first(range(number + 1, len(self._steps)))

    def _report_numbers(self, place: str, rewrite: Rewrite) -> None:
        for own, typed in rewrite.overtyped:
            self.proposal.overtyped.append(
                Change(f"{place}, {own.piece.typed}", rewrite.shown(own), typed)
            )
        lost = [rewrite.shown(own) for own in rewrite.lost]
        if rewrite.old and rewrite.old.unit.source.part:  # all of its numbers are results
            now = re.findall(NUMBER, rewrite.new.text) + re.findall(NUMBER, " ".join(lost))
            now += re.findall(NUMBER, " ".join(rewrite.shown(own) for own, _ in rewrite.overtyped))
            lost += [number for number in re.findall(NUMBER, rewrite.before) if number not in now]
        if lost and (typed_numbers := [own for own in rewrite.typed if not NOT_TEXT.match(own)]):
            self.proposal.typed.append(Change(place, "、".join(lost), "、".join(typed_numbers)))


def _shown(filled: Filled, expression: str) -> str:
    try:
        return plain(filled.calls.fact_in_prose(expression))
    except LookupError:
        return ""


def _without_maths(passages: list[Passage]) -> Iterator[Passage]:
    left = (passage.without(EQUATION).without(r"^ +| +$") for passage in passages)
    return (passage for passage in left if passage.text.strip())


def _apart(passages: list[Passage]) -> Iterator[Passage]:
    """Part a request for text from any text that was typed into its box."""
    for passage in passages:
        if (request := PLACEHOLDER.search(passage.text)) and request[0] != passage.text:
            yield passage.part(*request.span())
            yield replace(passage.without(rf"\s*{PLACEHOLDER.pattern}\s*"), role="text")
        else:
            yield passage
