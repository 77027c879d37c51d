"""Reads the tables at age and the indices, which must share the ages and years of the catch."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from shigen.errors import SETTINGS_FILE, InputError, Problem
from shigen.messages import msg
from shigen.stock import cross_checks, plausibility
from shigen.stock.data import ByAge
from shigen.stock.limits import OLDEST_AGE
from shigen.stock.opened import Opened
from shigen.stock.settings.stock import Settings
from shigen.stock.spans import describe
from shigen.stock.tables import consistency
from shigen.stock.tables.by_year import YearTable, read_age_column, read_year_table
from shigen.stock.tables.grid import Grid
from shigen.stock.tables.quantities import Quantity, body_weight, fish, share

_AT_AGE = ("catch_at_age", "f_at_age", "numbers_at_age")
_WEIGHTS = ("weight", "catch_weight")
_COUNTS = ("catch_at_age", "numbers_at_age")
_SAME_YEARS_FIX = msg("Give it the same years as the other tables")
_PERCENT_FIX = msg("Give a proportion from 0 to 1, not a percentage")
_ONE_AGE = Problem(
    "ages",
    msg("with one age, fishing cannot change the next year's spawners"),
    msg(
        "For a species that lives one year, make the spawners a second age that is not fished: "
        "`ages: 0-1`, `plus_group: false` and `data.maturity: [0, 1]`. Give that age an F of 0, "
        "and last year's survivors as its numbers. The manual has an example: 'A species that "
        "lives one year'"
    ),
)


def _odd_cells(key: str, table: YearTable) -> Iterator[Problem]:
    if key in _WEIGHTS:
        yield from plausibility.odd_weights(table)
    if key == "maturity":
        cause = msg("the cell holds {{}}, above 1")
        yield from consistency.cell_problems(table, table.values > 1, cause, _PERCENT_FIX)


class AtAge:
    def __init__(
        self, opened: Opened, settings: Settings, *, extra_year: bool, missing_catch: bool
    ) -> None:
        self._missing_catch, self.blank_catches = missing_catch, tuple[tuple[int, int], ...]()
        self._opened, self._settings = opened, settings
        self._grids, self._problems = opened.grids, opened.problems
        # Tables that outrun the catch usually mean that the catch was not brought up to date.
        self._may_run_on = extra_year or "numbers_at_age" in opened.grids
        self.tables = {key: t for key in _AT_AGE if (t := self._at_age(key)) is not None}
        # Numbers may run a year past the catch and F, so they fix the years only as a last resort.
        self._main = next(iter(self.tables.values()), None)
        self.ages = self._stock_ages()
        self._compared: list[YearTable] = []
        for table in list(self.tables.values())[1:]:
            self._compare_with_main(table)

    def _quantity(self, key: str) -> Quantity:
        units, is_set = self._settings.input_units, self._settings.units is not None
        if key in _COUNTS:
            return fish(key, units.input_number_unit, "units.numbers" * is_set)
        if key in _WEIGHTS:
            return body_weight(units.weight_unit, "units.weight" * is_set)
        return share(key) if key == "maturity" else Quantity()

    def doubt_oldest_ages(self, weight: ByAge | None) -> None:
        if self._main is not None and not self._problems:
            key = next(iter(self.tables))
            source = self._opened.sources.get(key) or self._opened.sources["frasyr_results"]
            doubts = cross_checks.plus_group_changes(self._main, source.oldest_age_from, weight)
            self._grids[key].reading.doubts += doubts

    def note_other_years(self) -> None:
        """Blame the main table if all the others agree with each other, and else each of them."""
        if self._main is None:
            return
        differing = {
            table.file: (table, problems)
            for table in self._compared
            if (problems := consistency.other_years(table, self._main, may_run_on=self._may_run_on))
        }
        ends = {table.years[-1] for table, _ in differing.values()}
        if len(differing) == len(self._compared) > 1 and len(ends) == 1:
            other = next(iter(differing.values()))[0]
            cause = consistency.years_differ(self._main, other)
            self._problems.append(Problem("", cause, _SAME_YEARS_FIX, self._main.file))
        else:
            self._problems += [problem for _, found in differing.values() for problem in found]

    def _at_age(self, key: str) -> YearTable | None:
        if key in self._grids:
            with self._opened.noting():
                table = read_year_table(
                    self._grids[key],
                    "age",
                    is_rate=key not in _COUNTS,
                    holds=lambda _: self._quantity(key),
                )
                self._problems += consistency.negative_cells(table)
                if gaps := list(consistency.gaps(table)):
                    raise InputError(*gaps)
                if key == "catch_at_age" and self._missing_catch:
                    self.blank_catches = consistency.unknown_cells(table)
                    for age, year in self.blank_catches:
                        table.values.loc[age, year] = 0
                if key in _AT_AGE:
                    self._problems += consistency.holes(table)
                return table
        return None

    def _stock_ages(self) -> tuple[int, ...]:
        stated = self._settings.ages.values if self._settings.ages else ()
        if self._main is not None:
            ages = tuple(self._main.values.index.tolist())
            self._problems += consistency.other_ages(self._main.file, ages, stated or ages)
            return ages
        if len(stated) == 1:
            self._problems.append(_ONE_AGE)
            return ()
        if self._settings.ages and (
            len(stated) < 2 or stated[-1] - stated[0] >= len(stated) or stated[-1] > OLDEST_AGE
        ):
            fix = msg("Write it like `0-4`, ending at {oldest_age} at most", oldest_age=OLDEST_AGE)
            self._problems.append(
                Problem("ages", msg("this is not a run of two or more ages"), fix)
            )
            return ()
        return stated

    def _compare_with_main(self, table: YearTable) -> None:
        found = list(consistency.other_ages(table.file, table.values.index.tolist(), self.ages))
        self._compared.append(table)
        if not found:
            blank = table.values.isna()
            if self._main is not None:
                filled = self._main.values.notna().reindex_like(blank)
                blank &= filled.eq(True)
            found += consistency.cell_problems(
                table, blank, msg("the cell has no value"), msg("Fill it in")
            )
        self._problems += found

    def biology(self, key: str) -> ByAge | None:
        given = getattr(self._settings.data, key)
        if not self.ages or (key not in self._grids and not isinstance(given, float | list)):
            return None
        with self._opened.noting():
            if key not in self._grids:
                return self._by_age(key, self._typed_values(key, given), SETTINGS_FILE)
            if (column := read_age_column(self._grids[key], self._quantity(key))) is not None:
                return self._by_age(key, column, self._grids[key].file)
            if table := self._at_age(key):
                table = self._trimmed(table)
                self._compare_with_main(table)
                self._problems += _odd_cells(key, table)
                return ByAge(f"data.{key}", table.values)
        return None

    def _trimmed(self, table: YearTable) -> YearTable:
        """frasyr's tables often have a last year that is empty."""
        if self._main is None or self._may_run_on:
            return table
        trimmed = consistency.without_empty_ends(table, self._main)
        return trimmed if trimmed.years else table

    def _typed_values(self, key: str, given: float | list[float]) -> "pd.Series[float]":
        if isinstance(given, list) and len(given) != len(self.ages):
            cause = msg(
                "it has {count} values for ages {ages}", count=len(given), ages=describe(self.ages)
            )
            raise InputError(Problem(f"data.{key}", cause, msg("Give one value for each age")))
        return pd.Series(given, index=list(self.ages), dtype="float64")

    def _by_age(self, key: str, values: "pd.Series[float]", file: str) -> ByAge:
        self._problems += consistency.other_ages(file, values.index.tolist(), self.ages)
        if (values < 0).any() or values.isna().any():
            cause = msg(
                "age {years} is negative or missing", years=describe(values.index[~(values >= 0)])
            )
            self._problems.append(Problem(f"data.{key}", cause, msg("Correct it"), file))
        if key == "maturity" and (values > 1).any():
            self._problems.append(Problem(f"data.{key}", msg("it exceeds 1"), _PERCENT_FIX, file))
        return ByAge(f"data.{key}", values)

    def indices(self, grid: Grid) -> pd.DataFrame:
        names = self._opened.sources["indices"].columns
        table = self._trimmed(read_year_table(grid, "name", names=names))
        self._problems += consistency.negative_cells(table)
        if self._main is not None:
            # Surveys may start later than the catch, and skip years, but must be as up to date.
            span = range(min(table.years[0], self._main.years[0]), table.years[-1] + 1)
            self._compared.append(replace(table, values=table.values.reindex(columns=span)))
        return table.values
