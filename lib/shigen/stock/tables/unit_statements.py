"""Gathers a table's statements of a unit, and tells which series each is about."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from shigen.stock.tables.grid import Cell, Grid, squeezed
from shigen.stock.tables.labels import is_note, is_total, without_brackets
from shigen.stock.tables.layout import Entry
from shigen.stock.tables.quantities import INDEX_WORDS, SUBJECTS, Quantity
from shigen.stock.tables.unit_words import Unit, stated_in


class Statement(NamedTuple):
    """A unit that a cell states. See `unit_words.Stated`."""

    cell: Cell
    unit: Unit
    subject: str = ""
    is_marked: bool = False
    is_loose: bool = False
    is_around: bool = False  # it stands outside the table


def statements_in(cells: Iterable[Cell]) -> list[Statement]:
    return [Statement(cell, *stated) for cell in cells for stated in stated_in(cell.text)]


def table_statements(grid: Grid, entries: Sequence[Entry]) -> Iterator[Statement]:
    """Yield the statements that are in no series' own heading, row or column."""
    own = {(c.row, c.column) for e in entries for c in (e.label, e.value, *e.remarks)}
    value_rows = {entry.value.row for entry in entries if entry.value.looks_numeric}
    cells = (c for row in grid.rows for c in row if c.text and (c.row, c.column) not in own)
    words = (c for c in cells if is_note(c.text) or not (c.looks_numeric or is_total(c.text)))
    for found in statements_in(words):
        is_beside_some = found.cell.row in value_rows and len(value_rows) > 1
        yield found._replace(is_loose=found.is_loose or is_beside_some)
    yield from (found._replace(is_around=True) for found in statements_in(grid.around))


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
        return {cells: statements_in(cells) for cells in dict.fromkeys(map(headings, self.entries))}

    def is_named_in(self, statement: Statement) -> bool:
        subject, word = squeezed(statement.subject), squeezed(without_brackets(self.heading.text))
        if self.quantity and self.quantity.words and re.search(self.quantity.words, subject):
            return True
        return bool(self.name) and len(word) > 1 and word in subject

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
