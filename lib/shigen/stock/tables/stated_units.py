"""Accounts for the units that a table states: each is applied, or named in a check.

The nearest statement counts: a cell's own format, then its heading or a row of units, then the
table's titles and notes, then what stands around it, such as the sheet's name. `unit` in
stock.yaml takes the place of all but the first.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain

from shigen.errors import suggestion
from shigen.messages import joined, msg
from shigen.stock.tables import unit_doubts
from shigen.stock.tables.entries import Entry
from shigen.stock.tables.grid import Cell, Grid
from shigen.stock.tables.quantities import INDEX_WORDS, OTHER_WORDS, Quantity
from shigen.stock.tables.unit_statements import Series, Statement, headings, table_statements
from shigen.stock.tables.unit_words import Unit, unit_of

_NOT_APPLIED = msg("that was not applied")


def unit_factors(
    grid: Grid,
    entries: Mapping[str, Sequence[Entry]],
    holds: Callable[[str], Quantity | None],
    left_out: Sequence[Entry] = (),
) -> dict[Cell, float]:
    """Return what turns each value into the unit of the quantity that its series `holds`."""
    if isinstance(grid.unit, Mapping) and (unknown := sorted(set(grid.unit) - set(entries))):
        fix = (
            msg("Give one unit for the table") if "" in entries else suggestion(unknown[0], entries)
        )
        raise grid.refuse("unit", msg("the table has no series `{first}`", first=unknown[0]), fix)
    statements = list(table_statements(grid, [*chain(*entries.values()), *left_out]))
    every = [Series(name, own, holds(name)) for name, own in entries.items() if own]
    factors: dict[Cell, float] = {}
    for series in every:
        if series.quantity:
            others = [other for other in every if other is not series]
            factors |= _Scaling(grid, series, series.quantity, others, statements).factors()
        elif _declared(grid, series) is None:
            unit_doubts.of_index(grid, series)
    return factors


def _declared(grid: Grid, series: Series) -> Statement | None:
    text = grid.unit.get(series.name) if isinstance(grid.unit, Mapping) else grid.unit
    unit = unit_of(text or "")
    return Statement(Cell("", 0, 0, where="stock.yaml"), unit) if unit else None


@dataclass
class _Scaling:
    grid: Grid
    series: Series
    quantity: Quantity
    others: Sequence[Series]
    statements: Sequence[Statement]

    def factors(self) -> dict[Cell, float]:
        declared = self._declared()
        units = dict.fromkeys(self.series.own, declared) if declared else self._stated()
        if stated := {found.unit.text: found.cell.place for found in units.values() if found}:
            listed = (
                msg("{unit} in {place}", unit=unit, place=place) for unit, place in stated.items()
            )
            self.grid.reading.units[self.series.name] = joined(" and ", listed)
        applied = {
            entry.value: self._shown(entry.value, units[headings(entry)])
            for entry in self.series.entries
            if not (entry.value.is_missing or entry.value.text.rstrip("*").endswith("%"))
        }
        unit_doubts.of_formats(self.grid, self.series, [c for c in applied if not applied[c]])
        factors = {cell: self._factor(found) for cell, found in applied.items()}
        # A format such as #,##0,"千尾" shows in thousands what the cell holds in ones.
        plain = [found for cell, found in applied.items() if not (cell.unit and cell.format)]
        if not declared and len(set(factors.values())) == 1 and plain and self._is_unsure(plain[0]):
            self.grid.reading.units.pop(self.series.name, None)
            return {}
        return factors

    def _factor(self, found: Statement | None) -> float:
        return float(self._scale(found) / self.quantity.scale)

    def _scale(self, found: Statement | None) -> Fraction:
        return self.quantity.scale_of(found.unit if found else None)

    def _declared(self) -> Statement | None:
        found = _declared(self.grid, self.series)
        if found is None or self.quantity.fits(found.unit):
            return found
        if isinstance(self.grid.unit, str) and self.others:
            return None  # it is the unit of other series
        cause = msg(
            "`{text}` cannot be turned into {called}",
            text=found.unit.text,
            called=self.quantity.called,
        )
        raise self.grid.refuse("unit", cause, msg("Correct it in stock.yaml"))

    def _stated(self) -> dict[tuple[Cell, ...], Statement | None]:
        """Return the statement that holds under each heading, and object to any that is left."""
        series = self.series
        units = {cells: self._of_heading(found) for cells, found in series.own.items()}
        meant = (s for s in self.statements if series.is_meant_by(s, self.others))
        mine = [s._replace(is_loose=s.is_loose or not series.is_clear(s)) for s in meant]
        # catch_t is the name that shigen asks for, so a title may well be truer than its t.
        is_implied = series.heading.text.lower().endswith("_t")
        general = self._general(mine) if is_implied or not all(units.values()) else None
        if general and is_implied and self._scale(general) != 1:
            self._doubt(
                general, msg("the heading `{text}` says tonnes", text=series.heading.text), general
            )
            units = dict.fromkeys(units)
        units = {cells: own or general for cells, own in units.items()}
        used = next(filter(None, units.values()), None)
        scales = set(map(self._scale, units.values()))
        if used is None:
            self._object_to_any(mine)
            self._doubt_neighbours()
        elif is_implied and general is None:
            for found in (s for s in mine if s.is_marked and self._is_unexplained(s)):
                self._doubt(found, _NOT_APPLIED, used)
        if used and used.unit.kind == "share" and 0 < (largest := self._largest()) <= 1:
            # Shares are often headed (%) by mistake. None reaches exactly 1%.
            taken = None if largest == 1 else used
            self._doubt(used, msg("no value is above 1"), taken, critical=bool(taken))
            return units if taken else dict.fromkeys(units)
        loose = [s for s in chain(*series.own.values()) if s.is_loose]
        for found in (*mine, *loose):
            if self._is_left_over(found, scales) and not (used and _is_within(found, used)):
                self._doubt(found, _NOT_APPLIED, used)
        return units

    def _largest(self) -> float:
        cells = [e.value for e in self.series.entries if e.value.text[-1:].isdigit()]
        return max((self.grid.number_or_nan(cell) for cell in cells), default=0)

    def _of_heading(self, own: Sequence[Statement]) -> Statement | None:
        firm = [found for found in own if not found.is_loose]
        if not (fitting := [found for found in firm if self.quantity.fits(found.unit)]):
            if firm and self.quantity.unit:
                self._doubt_unusable(firm[0])
            return None
        units = {found.unit.scale: found for found in fitting if found.unit.kind != "factor"}
        if len(units) > 1:
            first, second, *_ = units.values()
            self._doubt(second, msg("also `{text}`", text=first.unit.text), self._joined(fitting))
        return self._joined(fitting)

    def _general(self, mine: Sequence[Statement]) -> Statement | None:
        """Return the statement that holds where a value has none of its own."""
        fitting = [s for s in mine if not s.is_loose and self.quantity.fits(s.unit)]
        level = [s for s in fitting if not s.is_around] or fitting
        if len({s.unit.scale for s in level if s.unit.kind != "factor"}) > 1:
            above = [s for s in level if self.series.stands_under(s)]
            level = above or [s for s in level if self.series.is_named_in(s)] or level
        return self._joined(level) if level else None

    def _joined(self, fitting: Sequence[Statement]) -> Statement:
        """Choose among units, and take in a multiplier, as in 漁獲量(トン)(×1000)."""
        factors = [found for found in fitting if found.unit.kind == "factor"]
        units = [found for found in fitting if found not in factors]
        chosen = max(units or factors, key=lambda s: self._scale(s) == self.quantity.scale)
        return _times(chosen, factors[0]) if units and factors else chosen

    def _shown(self, cell: Cell, stated: Statement | None) -> Statement | None:
        """Return the unit that a cell's format shows, or else the one that is stated."""
        if not cell.unit:
            return stated
        shown = Statement(cell, unit_of(cell.unit) or Unit(cell.unit, "other"))
        if not self.quantity.fits(shown.unit):
            self._doubt_unusable(shown)
            return stated
        self.grid.reading.units[self.series.name] = msg(
            "{unit} in the cells' format", unit=cell.unit
        )
        if stated and shown.unit.kind == "factor" and stated.unit.scale <= 1:
            return _times(stated, shown)
        if stated and self._scale(stated) != self._scale(shown) and not cell.format:
            self._doubt(stated, msg("the cells are shown in {unit}", unit=cell.unit), shown)
        return shown

    def _is_unsure(self, used: Statement | None) -> bool:
        """Object to a unit that would change every value, where there is reason not to trust it."""
        quantity = self.quantity
        if used is None or self._scale(used) == quantity.scale:
            return False
        if not quantity.unit and used.unit.kind == "factor":
            self._doubt(used, msg("a multiplier on a rate is written in both senses"), None)
            return True
        if quantity.setting:
            every = chain(self.statements, *self.series.own.values())
            if all(self._scale(found) != quantity.scale for found in every):
                unit_doubts.refuse_if_outright(self.grid, self.series, used)
            self._doubt(
                used,
                msg("`{setting}` is {unit}", setting=quantity.setting, unit=quantity.unit),
                None,
            )
        return bool(quantity.setting)

    def _object_to_any(self, mine: Sequence[Statement]) -> None:
        """The series has no unit, though the table states one of another kind, or for another."""
        for found in (s for s in self.statements if not (s.is_around or s.is_loose)):
            is_foreign = re.search(OTHER_WORDS, found.subject)
            if not self.quantity.unit:
                is_doubtful = found in mine and found.unit.kind == "share"
            elif found in mine:
                is_doubtful = self._is_unexplained(found) and not is_foreign
            elif self.quantity.fits(found.unit):
                is_doubtful = self._may_be_shared(found) and not found.is_amount
            else:
                is_doubtful = not (
                    self.others or is_foreign or found.is_footnote or found.is_amount
                )
            if is_doubtful:
                self._doubt(found, _NOT_APPLIED, None)

    def _is_unexplained(self, found: Statement) -> bool:
        """Tell whether a unit that does not fit this series is no other series' either."""
        unit = found.unit
        if self.others and (
            unit.per or unit.kind == "share" or re.search(INDEX_WORDS, found.subject)
        ):
            return False
        return not (
            found.is_loose or found.is_around or any(o.accounts_for(found) for o in self.others)
        )

    def _doubt_neighbours(self) -> None:
        for found in (s for other in self.others for own in other.own.values() for s in own):
            if self.quantity.unit and found.unit.scale > 1 and self._may_be_shared(found):
                self._doubt(
                    found, msg("`{text}` states no unit", text=self.series.heading.text), None
                )

    def _may_be_shared(self, found: Statement) -> bool:
        """Tell whether another total's unit, if it were this one's too, would change it."""
        if found.unit.kind != self.quantity.kind or re.search(INDEX_WORDS, found.subject):
            return False
        return self.quantity.fits(found.unit) and self._scale(found) != self.quantity.scale

    def _is_left_over(self, found: Statement, scales: set[Fraction]) -> bool:
        unit, quantity = found.unit, self.quantity
        if not quantity.fits(unit):
            is_period = unit.kind == "factor" and not (quantity.unit or quantity.is_share)
            return is_period or (found.is_loose and unit.kind == "other")
        if self._scale(found) in scales:
            return False
        is_for_all = not (found.is_loose or self.series.is_named_in(found))
        return not (is_for_all and any(other.accounts_for(found) for other in self.others))

    def _doubt(
        self, found: Statement, why: str, used: Statement | None, *, critical: bool = True
    ) -> None:
        unit_doubts.of_statement(self.grid, self.series, found, why, used, critical=critical)

    def _doubt_unusable(self, found: Statement) -> None:
        self._doubt(
            found, msg("that cannot be turned into {called}", called=self.quantity.called), None
        )


def _times(stated: Statement, factor: Statement) -> Statement:
    """A multiplier that the unit has already, as in 千トン(×1000), says the same twice."""
    unit = stated.unit
    if unit.scale > 1:
        return stated
    text, scale = f"{unit.text} {factor.unit.text}", unit.scale * factor.unit.scale
    return stated._replace(unit=unit._replace(text=text, scale=scale))


def _is_within(found: Statement, used: Statement) -> bool:
    """Tell a statement that is a part of the one used, or that a nearer one overrules."""
    return found.unit.text in used.unit.text.split() or (found.is_around and not used.is_around)
