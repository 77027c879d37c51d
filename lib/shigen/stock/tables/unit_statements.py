"""Gathers a table's statements of a unit, and tells which series each is about."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from shigen.stock.tables.entries import Entry
from shigen.stock.tables.grid import COMMENT, NAMES, Cell, Grid, squeezed
from shigen.stock.tables.labels import FOOTNOTE, is_note, is_total, without_brackets
from shigen.stock.tables.quantities import INDEX_WORDS, SUBJECTS, Quantity
from shigen.stock.tables.unit_words import Unit, stated_in

_ABOVE_VESSELS = 1000  # tonnes
# The words around a subject, as in 注1)表中の数値は and 漁獲量の推移(.
_SUBJECT = re.compile(
    r"^\W*(?:(?:注記?|備考|notes?)\d*|\d(?!\d))?\W*"
    r"(?:(?:[本上]|この)?表中?の)?(?:数?値|数字|values|figures)?"
    r"|(?:の(?:推移|経年変化))?(?:の|は(?:いずれも|すべて)?)?(?:(?:are|is)?in)?[\W_]*$"
)
_TAIL = "(?:げ?量|尾数|率|割合|e?s|_t)?(?:合?計)?"
_OF_ONE_VALUE = re.compile(r"最[大小高低]|平均|目標|\d年の")
_OPENING, _CLOSING = r"[(\[【〔<〈《]", r"[)\]】〕>〉》]"
_AND = re.compile("および|及び|and|[と・、,]")


class Statement(NamedTuple):
    """A unit that a cell states. See `unit_words.Stated`."""

    cell: Cell
    unit: Unit
    subject: str = ""
    is_marked: bool = False
    is_loose: bool = False
    is_amount: bool = False
    is_around: bool = False  # it stands outside the table
    is_footnote: bool = False


def statements_in(cells: Iterable[Cell]) -> list[Statement]:
    return [Statement(cell, *stated) for cell in cells for stated in stated_in(cell.text)]


def table_statements(grid: Grid, entries: Sequence[Entry]) -> Iterator[Statement]:
    """Yield the statements that are in no series' own heading, row or column."""
    own = {(c.row, c.column) for e in entries for c in (e.label, e.value, *e.remarks)}
    value_rows = {entry.value.row for entry in entries if entry.value.looks_numeric}
    last = max(value_rows, default=0)
    cells = (c for row in grid.rows for c in row if c.text and (c.row, c.column) not in own)
    words = (c for c in cells if is_note(c.text) or not (c.looks_numeric or is_total(c.text)))
    for found in statements_in(words):
        is_beside_some = found.cell.row in value_rows and len(value_rows) > 1
        yield found._replace(
            is_loose=found.is_loose or is_beside_some, is_footnote=_is_footnote(found.cell, last)
        )
    for found in statements_in(grid.around):
        if not (found.cell.where and found.unit.text.isdigit()):  # as in Sheet (100)
            yield found._replace(is_around=True, is_footnote=_is_footnote(found.cell, last))


def _is_footnote(cell: Cell, last_row: int) -> bool:
    return cell.row > last_row or bool(FOOTNOTE.match(cell.text))


@dataclass(frozen=True)
class Series:
    """A named series, or a whole table by age or month, whose name is then empty."""

    name: str
    entries: Sequence[Entry]
    quantity: Quantity | None  # None for an index, which is read in whatever unit it has

    @property
    def heading(self) -> Cell:
        return self.entries[0].label

    @cached_property
    def rows(self) -> set[int]:
        return {entry.value.row for entry in self.entries}

    @cached_property
    def own(self) -> dict[tuple[Cell, ...], list[Statement]]:
        """The statements in each heading and its remarks."""
        return {
            cells: [self._in_heading(found) for found in statements_in(cells)]
            for cells in dict.fromkeys(map(headings, self.entries))
        }

    def _in_heading(self, found: Statement) -> Statement:
        """Columns are often headed by classes of vessel, as in 沖底(10トン)."""
        if found.is_amount and found.unit.kind != "number" and found.unit.scale < _ABOVE_VESSELS:
            above = self.heading.text if self.name and found.cell != self.heading else ""
            whole = found._replace(subject=above.lower() + found.subject)
            return found._replace(is_loose=found.is_loose or not self._is_unit_of_it(whole))
        return found

    def is_clear(self, found: Statement) -> bool:
        """Tell a title's or note's statement that can be nothing but the unit of this series."""
        name = "|".join(filter(None, [re.escape(self._word), SUBJECTS]))
        listed = filter(None, _AND.split(_SUBJECT.sub("", squeezed(found.subject))))
        is_listed = all(re.fullmatch(f"(?:年齢別|月別|平均)?(?:{name}){_TAIL}", s) for s in listed)
        if found.cell.where in NAMES and not found.is_marked:
            return self.is_named_in(found) and not found.is_amount
        if found.cell.where.startswith(COMMENT):
            return found.is_marked and is_listed and not found.is_amount
        if found.is_amount:
            return not found.is_footnote and self._is_unit_of_it(found)
        # Only a title's mass or number may follow just any words, as in マアジ太平洋系群(千トン).
        is_sentence = found.is_footnote or re.search("[はの]$", found.subject.strip())
        may_follow = found.unit.kind != "factor" or self.is_named_in(found)
        return is_listed or (may_follow and not is_sentence)

    def _is_unit_of_it(self, found: Statement) -> bool:
        """An amount is a unit where it is set off, with nothing before it but what is measured."""
        text, unit = squeezed(found.cell.text), re.escape(squeezed(found.unit.text))
        bracketed = rf"{_OPENING}{unit}(?:単位)?{_CLOSING}(?![一-鿿](?<!及))"
        if not (measured := _SUBJECT.sub("", squeezed(found.subject))):
            return bool(re.match(f"{bracketed}|in{unit}|{unit}単位", text))
        return bool(
            self.quantity
            and re.search(rf"{bracketed}|(?:[:/_]|in){unit}$", text)
            and re.search(f"(?:{self.quantity.words}){_TAIL}$", measured)
            and not _OF_ONE_VALUE.search(measured)
        )

    @cached_property
    def _word(self) -> str:
        return squeezed(without_brackets(self.heading.text)) if self.name else ""

    def is_named_in(self, statement: Statement) -> bool:
        subject = squeezed(statement.subject)
        if self.quantity and self.quantity.words and re.search(self.quantity.words, subject):
            return True
        return len(self._word) > 1 and self._word in subject

    def is_meant_by(self, statement: Statement, others: Sequence["Series"]) -> bool:
        """Tell a statement that names this series, or none, from one that names another."""
        subject, unit = squeezed(statement.subject), statement.unit
        row = statement.cell.row
        if row not in self.rows and any(row in other.rows for other in others):
            return False
        if self.quantity and unit.kind == "mass" and unit.scale < 1 <= self.quantity.scale:
            below = [other.heading.text for other in others if other.stands_under(statement)]
            if re.search(INDEX_WORDS, squeezed(" ".join([subject, *below]))):
                return statement.is_marked and not subject  # kg is likelier to be the index's
        if self.is_named_in(statement):
            return True
        return not (re.search(SUBJECTS, subject) or any(o.is_named_in(statement) for o in others))

    def stands_under(self, statement: Statement) -> bool:
        return bool(self.name) and self.heading.column == statement.cell.column > 1

    def accounts_for(self, statement: Statement) -> bool:
        """Tell whether a statement that names no series is explained by this one."""
        own = [found.unit for found in statements_in(headings(self.entries[0]))]
        if statement.unit[1:] in [unit[1:] for unit in own]:
            return True
        if self.stands_under(statement) and not statement.is_marked:
            return True
        return not own and self.quantity is not None and self.quantity.fits(statement.unit)


def headings(entry: Entry) -> tuple[Cell, ...]:
    return (entry.label, *entry.remarks)
