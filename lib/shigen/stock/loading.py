"""Reads the inputs that `data` names, and gathers everything that is wrong with them."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import pandas as pd

from shigen.errors import SETTINGS_FILE, InputError, Problem
from shigen.stock import cross_checks, plausibility
from shigen.stock.data import ByAge, StockData
from shigen.stock.files import locate
from shigen.stock.limits import OLDEST_AGE
from shigen.stock.settings.data import Source
from shigen.stock.settings.stock import Settings
from shigen.stock.spans import describe
from shigen.stock.tables import consistency
from shigen.stock.tables.by_year import YearTable, read_age_column, read_year_table
from shigen.stock.tables.daily import read_daily
from shigen.stock.tables.frasyr import current_f, split_blocks
from shigen.stock.tables.grid import Grid
from shigen.stock.tables.monthly import read_monthly_catch, read_monthly_catch_at_age
from shigen.stock.tables.past_assessments import read_past_assessments
from shigen.stock.tables.quantities import Quantity, body_weight, fish, share
from shigen.stock.tables.reader import TableFile
from shigen.stock.tables.yearly import Stocking, read_history, read_stocking, stocking_from_blocks

Table = TypeVar("Table")

_AT_AGE = ("catch_at_age", "f_at_age", "numbers_at_age")
_WEIGHTS = ("weight", "catch_weight")
_BIOLOGY = (*_WEIGHTS, "maturity", "natural_mortality")
_COUNTS = ("catch_at_age", "numbers_at_age")
_SAME_YEARS_FIX = "Give it the same years as the other tables"
_PERCENT_FIX = "Give a proportion from 0 to 1, not a percentage"
_ONE_AGE = Problem(
    "ages",
    "with one age, fishing cannot change the next year's spawners",
    "For a species that lives one year, make the spawners a second age that is not fished: "
    "`ages: 0-1`, `plus_group: false`, `data.maturity: [0, 1]`, `current.f: [<F>, 0]`, and "
    "`projection.start.numbers: {0: <recruits>, 1: <last year's survivors>}`",
)


def load_data(
    folder: Path,
    settings: Settings,
    *,
    extra_year: bool,
    contents: Mapping[str, bytes] | None = None,
    is_archived: bool = False,
) -> StockData:
    """Return a stock's inputs, or raise InputError with every problem found.

    An archive cannot be corrected, so it is never refused for its units.
    """
    loader = _Loader(folder, settings, extra_year, contents or {}, is_archived)
    data = loader.load()
    if loader.problems:
        raise InputError(*loader.problems)
    return data


def _odd_cells(key: str, table: YearTable) -> Iterator[Problem]:
    if key in _WEIGHTS:
        yield from plausibility.odd_weights(table)
    if key == "maturity":
        cause = "the cell holds {}, above 1"
        yield from consistency.cell_problems(table, table.values > 1, cause, _PERCENT_FIX)


class _Loader:
    def __init__(
        self,
        folder: Path,
        settings: Settings,
        extra_year: bool,
        contents: Mapping[str, bytes],
        is_archived: bool,
    ) -> None:
        self._contents = contents
        self.problems: list[Problem] = []
        self._settings, self._is_archived = settings, is_archived
        self._sources = settings.data.sources
        self._files: dict[str, TableFile] = {}
        self._grids: dict[str, Grid] = {}
        for key, source in self._sources.items():
            with self._noting():
                self._grids[key] = self._open(folder, key, source)
        if "frasyr_results" in self._grids:
            with self._noting():
                self._add_frasyr_blocks()
        # Tables that outrun the catch usually mean that the catch was not brought up to date.
        self._may_run_on = extra_year or "numbers_at_age" in self._grids
        self._tables = {key: t for key in _AT_AGE if (t := self._at_age(key)) is not None}
        # Numbers may run a year past the catch and F, so they fix the years only as a last resort.
        self._main = next(iter(self._tables.values()), None)
        self._ages = self._stock_ages()
        self._compared: list[YearTable] = []

    @contextmanager
    def _noting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.problems += error.problems

    def _open(self, folder: Path, key: str, source: Source) -> Grid:
        if (name := source.file) not in self._files:
            given = self._contents.get(name)
            found = locate(folder, name, f"data.{key}") if given is None else given
            self._files[name] = TableFile(found, name)
        return self._files[name].grid(source)

    def _quantity(self, key: str) -> Quantity:
        units, is_set = self._settings.input_units, self._settings.units is not None
        if key in _COUNTS:
            return fish(key, units.input_number_unit, "units.numbers" * is_set)
        if key in _WEIGHTS:
            return body_weight(units.weight_unit, "units.weight" * is_set)
        return share(key) if key == "maturity" else Quantity()

    def _read(self, key: str, reader: Callable[[Grid], Table]) -> Table | None:
        with self._noting():
            return reader(self._grids[key]) if key in self._grids else None
        return None

    def load(self) -> StockData:
        for table in list(self._tables.values())[1:]:
            self._compare_with_main(table)
        frames = {key: table.values for key, table in self._tables.items()}
        biology = {key: self._biology(key) for key in _BIOLOGY}
        indices = self._read("indices", self._indices)
        self._note_other_years()
        history = self._read("history", self._history)
        self._oldest_ages(biology["weight"])
        stocked, released = self._stocking()
        data = StockData(
            ages=self._ages,
            catch_at_age=frames.get("catch_at_age"),
            numbers_at_age=frames.get("numbers_at_age"),
            f_at_age=frames.get("f_at_age"),
            weight=biology["weight"],
            catch_weight=biology["catch_weight"] or biology["weight"],
            maturity=biology["maturity"],
            natural_mortality=biology["natural_mortality"],
            indices=indices,
            history=history.values.T.rename_axis("year") if history else None,
            stocked=stocked,
            released=released,
            monthly_catch=self._read("monthly_catch", read_monthly_catch),
            daily_catch=self._read("daily_catch", read_daily),
            monthly_catch_at_age=self._read("monthly_catch_at_age", read_monthly_catch_at_age),
            past_assessments=self._read("past_assessments", self._past_assessments),
            files=tuple(self._files),
            readings={key: grid.reading for key, grid in self._grids.items()},
            file_current_f=current_f(self._grids.get("current_f")),
        )
        if self._settings.units and not (self.problems or self._is_archived):
            self.problems += plausibility.unit_problems(data, self._settings.input_units, history)
        if not self.problems:
            cross_checks.doubt_stated_totals(data, self._settings.input_units, self._grids, history)
        return data

    def _oldest_ages(self, weight: ByAge | None) -> None:
        if self._main is not None and not self.problems:
            key = next(iter(self._tables))
            source = self._sources.get(key) or self._sources["frasyr_results"]
            doubts = cross_checks.plus_group_changes(self._main, source.oldest_age_from, weight)
            self._grids[key].reading.doubts += doubts

    def _history(self, grid: Grid) -> YearTable:
        number_unit = self._settings.input_units.input_number_unit
        return read_history(grid, self._sources["history"].columns, number_unit)

    def _past_assessments(self, grid: Grid) -> pd.DataFrame:
        number_unit = self._settings.input_units.input_number_unit
        return read_past_assessments(grid, self._sources["past_assessments"].columns, number_unit)

    def _stocking(self) -> Stocking:
        unit = self._settings.input_units.input_number_unit
        with self._noting():
            if "stocked" in self._grids:
                return read_stocking(self._grids["stocked"], self._sources["stocked"].columns, unit)
            return stocking_from_blocks(self._grids, unit)
        return None, None

    def _note_other_years(self) -> None:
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
            self.problems.append(Problem("", cause, _SAME_YEARS_FIX, self._main.file))
        else:
            self.problems += [problem for _, found in differing.values() for problem in found]

    def _add_frasyr_blocks(self) -> None:
        for key, block in split_blocks(self._grids["frasyr_results"]).items():
            if getattr(self._settings.data, key, None) is not None:
                cause = "`data.frasyr_results` holds this table too"
                self.problems.append(Problem(f"data.{key}", cause, "Give it in one place"))
            self._grids[key] = block

    def _at_age(self, key: str) -> YearTable | None:
        if key in self._grids:
            with self._noting():
                table = read_year_table(
                    self._grids[key],
                    "age",
                    is_rate=key not in _COUNTS,
                    holds=lambda _: self._quantity(key),
                )
                self.problems += consistency.negative_cells(table)
                if gaps := list(consistency.gaps(table)):
                    raise InputError(*gaps)
                if key in _AT_AGE:
                    self.problems += consistency.holes(table)
                return table
        return None

    def _stock_ages(self) -> tuple[int, ...]:
        stated = self._settings.ages.values if self._settings.ages else ()
        if self._main is not None:
            ages = tuple(self._main.values.index.tolist())
            self.problems += consistency.other_ages(self._main.file, ages, stated or ages)
            return ages
        if len(stated) == 1:
            self.problems.append(_ONE_AGE)
            return ()
        if self._settings.ages and (
            len(stated) < 2 or stated[-1] - stated[0] >= len(stated) or stated[-1] > OLDEST_AGE
        ):
            fix = f"Write it like `0-4`, ending at {OLDEST_AGE} at most"
            self.problems.append(Problem("ages", "this is not a run of two or more ages", fix))
            return ()
        return stated

    def _compare_with_main(self, table: YearTable) -> None:
        found = list(consistency.other_ages(table.file, table.values.index.tolist(), self._ages))
        self._compared.append(table)
        if not found:
            blank = table.values.isna()
            if self._main is not None:
                filled = self._main.values.notna().reindex_like(blank)
                blank &= filled.eq(True)
            found += consistency.cell_problems(table, blank, "the cell has no value", "Fill it in")
        self.problems += found

    def _biology(self, key: str) -> ByAge | None:
        given = getattr(self._settings.data, key)
        if not self._ages or (key not in self._grids and not isinstance(given, float | list)):
            return None
        with self._noting():
            if key not in self._grids:
                return self._by_age(key, self._typed_values(key, given), SETTINGS_FILE)
            if (column := read_age_column(self._grids[key], self._quantity(key))) is not None:
                return self._by_age(key, column, self._grids[key].file)
            if table := self._at_age(key):
                table = self._trimmed(table)
                self._compare_with_main(table)
                self.problems += _odd_cells(key, table)
                return ByAge(f"data.{key}", table.values)
        return None

    def _trimmed(self, table: YearTable) -> YearTable:
        """frasyr's tables often have a last year that is empty."""
        if self._main is None or self._may_run_on:
            return table
        trimmed = consistency.without_empty_ends(table, self._main)
        return trimmed if trimmed.years else table

    def _typed_values(self, key: str, given: float | list[float]) -> "pd.Series[float]":
        if isinstance(given, list) and len(given) != len(self._ages):
            cause = f"it has {len(given)} values for ages {describe(self._ages)}"
            raise InputError(Problem(f"data.{key}", cause, "Give one value for each age"))
        return pd.Series(given, index=list(self._ages), dtype="float64")

    def _by_age(self, key: str, values: "pd.Series[float]", file: str) -> ByAge:
        self.problems += consistency.other_ages(file, values.index.tolist(), self._ages)
        if (values < 0).any() or values.isna().any():
            cause = f"age {describe(values.index[~(values >= 0)])} is negative or missing"
            self.problems.append(Problem(f"data.{key}", cause, "Correct it", file))
        if key == "maturity" and (values > 1).any():
            self.problems.append(Problem(f"data.{key}", "it exceeds 1", _PERCENT_FIX, file))
        return ByAge(f"data.{key}", values)

    def _indices(self, grid: Grid) -> pd.DataFrame:
        names = self._sources["indices"].columns
        table = self._trimmed(read_year_table(grid, "name", names=names))
        self.problems += consistency.negative_cells(table)
        if self._main is not None:
            # Surveys may start later than the catch, and skip years, but must be as up to date.
            span = range(min(table.years[0], self._main.years[0]), table.years[-1] + 1)
            self._compared.append(replace(table, values=table.values.reindex(columns=span)))
        return table.values
