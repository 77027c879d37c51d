"""A stock's results in memory, for the researcher's API and for reruns that write no file."""

import math
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from shigen.declaration import Declaration
from shigen.errors import InputError, Problem
from shigen.indices import with_indices
from shigen.messages import msg
from shigen.registry import declarations
from shigen.results.checks import Check
from shigen.results.facts import from_plain
from shigen.results.store import ReadOnlyResults, Results, as_saved
from shigen.section import called_by
from shigen.stock.keys import Key
from shigen.stock.stock import Stock

if TYPE_CHECKING:
    from shigen.analysis import Analysis


class Unsaved(ReadOnlyResults):
    """A stock's results in memory, each worked out when it is first read.

    Sections that have not been asked for by name come from `saved`, if that is given. `brief`
    results hold just what the status and the advice need.
    """

    def __init__(self, stock: Stock, saved: Results | None = None, *, brief: bool = False) -> None:
        self.stock, self.saved, self.brief = stock, saved, brief
        self.made: dict[str, Analysis] = {}
        self._read: dict[str, pd.DataFrame | None] = {}

    def inherit(self, other: "Unsaved", before: float) -> None:
        """Take over what has been worked out for the sections whose order is below `before`."""
        self.saved = self.saved or other.saved
        for own in declarations().values():
            if own.order < before:
                made = other.made.items()
                self.made |= {n: a for n, a in made if n.partition(".")[0] in own.analyses}

    def for_variant(self, stock: Stock, changed: Iterable[Key]) -> "Unsaved":
        """Return the results of a stock that differs in some keys, sharing what precedes them."""
        orders = [
            own.order
            if (own := declarations().get(key[0])) and not moves_start(key[0], key[1:2])
            else 0
            for key in changed
        ]
        variant = Unsaved(stock)
        if self.saved is None:
            variant.inherit(self, before=min(orders, default=math.inf))
        return variant

    def stock_for(self, declared: Declaration) -> Stock:
        """Return the stock, with the indices that a section takes from others."""
        return with_indices(
            self.stock, self, [own.name for own in (declared, *called_by(declared))]
        )

    def analysis(self, stage: str) -> "Analysis | None":
        """Return the analysis of a stage, unless it is to be read from the saved results."""
        name, _, item = stage.partition(".")
        if stage not in self.made and self.saved is None:
            for own in declarations().values():
                if name in own.analyses and (own.name in self.stock.written or not own.settings):
                    self.made[stage] = own.load(own.analyses[name])(self.stock_for(own), self, item)
        return self.made.get(stage)

    def _table(self, name: str) -> pd.DataFrame | None:
        stage, _, file = name.partition("/")
        if name not in self._read:
            if analysis := self.analysis(stage):
                data = analysis._files().get(file, lambda: None)()
                self._read[name] = None if data is None else as_saved(data)
            else:
                found = self.saved if self.saved and self.saved.has(name) else None
                self._read[name] = found.read(name) if found else None
        return self._read[name]

    def has(self, name: str) -> bool:
        return self._table(name) is not None

    def read(self, name: str) -> pd.DataFrame:
        if (table := self._table(name)) is not None:
            return table.copy()
        if self.saved:
            return self.saved.read(name)  # which says what is missing
        fix = msg("Give the stock a `{first}` key", first=name.partition("/")[0])
        raise InputError(Problem("", msg("the result {name} does not exist", name=name), fix, ""))

    def read_facts(self, section: str) -> dict[str, Any]:
        if analysis := self.analysis(section):
            return from_plain(analysis.facts)
        if self.saved:
            return self.saved.read_facts(section)
        raise InputError(Problem(section, msg("this key is missing"), msg("Add it")))

    def checks(self, section: str) -> Sequence[Check]:
        if analysis := self.analysis(section):
            return analysis._checked or ()
        return self.saved.checks(section) if self.saved else ()


def moves_start(section: str, settings: Collection[str]) -> bool:
    """Tell whether these keys of a section move the year in which simulations start."""
    key = declarations()[section].first_simulated_year
    return bool(key) and key.split(".")[1] in settings
