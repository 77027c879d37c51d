"""Which of a stock's numbers need more figures than their kind has, or a mark.

This is decided by value. So a number is shown alike in every sentence and table, whichever
section or template prints it.
"""

import csv
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from itertools import product
from pathlib import Path
from typing import Any

from shigen.errors import SETTINGS_FILE
from shigen.registry import declared_by
from shigen.results.facts import Fact, Shown, map_facts
from shigen.results.table import Table, pieces
from shigen.stock.keys import matching_keys, value_at
from shigen.stock.stock import Stock

ADVICE_FIGURES = 2
_MASSES = ("mass", "mass_fine")


@dataclass(frozen=True, eq=False)
class Showing:
    """How one stock's facts are shown.

    Attributes
    ----------
    advised
        Each advised catch, as `_key` writes it, and the section that advises it.
    rivals
        For a fact's kind and value, the values that sentences compare it with.
    unsound
        Whether a critical check has failed.
    """

    advised: Mapping[str, str]
    rivals: Mapping[tuple[str, str], tuple[float, ...]]
    unsound: bool

    def fact(self, fact: Fact) -> Fact:
        advice, rivals = self._is_advice(fact), self.rivals.get((fact.kind, _key(fact.value)), ())
        if type(fact) is not Fact or not (advice or rivals):
            return fact
        figures = ADVICE_FIGURES if advice else 1
        return Shown(**vars(fact), figures=figures, rivals=rivals, doubted=advice and self.unsound)

    def tree(self, tree: Any) -> Any:
        """Return nested facts, each as it is to be shown."""
        return map_facts(self.fact, tree)

    def table(self, table: Table) -> Table:
        """Return a table with its facts as they are to be shown, and a note on any mark."""
        rows, notes = self.tree(table.rows), self.tree(table.notes)
        cells = [*notes, *(cell for row in rows for cell in row)]
        shown = [piece for cell in cells for piece in pieces(cell) if isinstance(piece, Fact)]
        marks = dict.fromkeys(mark for fact in shown for mark in fact.marks)
        return replace(table, rows=rows, notes=[*notes, *(f"{m.sign} {m.note}" for m in marks)])

    def _is_advice(self, fact: Fact) -> bool:
        section, adviser = fact.source.partition("/")[0], self.advised.get(_key(fact.value))
        if not adviser or fact.kind not in _MASSES or section in (SETTINGS_FILE, "data"):
            return False
        return fact.value != 0 or section == adviser  # much else is zero by chance


def showing_of(stock: Stock, results: Path, facts: Mapping[str, Any], *, unsound: bool) -> Showing:
    """Return how to show the facts of a stock, whose sections have saved `facts` in `results`."""
    advised = {
        _key(value): own.name
        for own in declared_by(stock.written)
        if "advice" in own.provides or own.holds_cases
        for value in _saved_values(results / own.name, own.advised)
    }
    for section, own_facts in facts.items():
        if isinstance(abc := value_at(own_facts, ("headline", "abc")), Fact):
            advised[_key(abc.value)] = section
    rivals: dict[tuple[str, str], tuple[float, ...]] = {}
    for pair in product(_named(stock, facts, "judged"), _named(stock, facts, "thresholds")):
        for one, other in (pair, pair[::-1]):
            if one.kind == other.kind:
                key = one.kind, _key(one.value)
                rivals[key] = (*rivals.get(key, ()), other.value)
    return Showing(advised, rivals, unsound)


def _key(value: float) -> str:
    """Sums taken in another order differ in their last digits."""
    return f"{value:.11g}"


def _saved_values(folder: Path, patterns: tuple[str, ...]) -> Iterator[float]:
    for pattern in patterns:
        table, _, columns = pattern.partition(".")
        for path in sorted(folder.glob(f"{table}.csv")):
            with path.open(encoding="utf-8", newline="") as file:
                rows = csv.DictReader(file)
                if names := [name for name in rows.fieldnames or () if fnmatchcase(name, columns)]:
                    yield from (float(row[name]) for row in rows for name in names if row[name])


def _named(stock: Stock, facts: Mapping[str, Any], role: str) -> list[Fact]:
    patterns = [f"{own.name}.{p}" for own in declared_by(stock.written) for p in getattr(own, role)]
    found = [value_at(facts, key) for p in patterns for key in matching_keys(facts, p)]
    return [fact for fact in found if isinstance(fact, Fact)]
