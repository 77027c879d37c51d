"""Reads the inputs that `data` names, and gathers everything that is wrong with them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pandas as pd

from shigen.errors import InputError, Problem
from shigen.stock.data import ByAge, StockData
from shigen.stock.files import locate, read_text
from shigen.stock.settings.data import DataSettings
from shigen.stock.settings.stock import Settings
from shigen.stock.spans import describe
from shigen.stock.tables import consistency
from shigen.stock.tables.frasyr import split_blocks
from shigen.stock.tables.grid import Grid, parse_grid
from shigen.stock.tables.layout import YearTable, read_age_column, read_year_table
from shigen.stock.tables.yearly import read_history, read_stocking, stocking_from_blocks

_AT_AGE = ("catch_at_age", "f_at_age", "numbers_at_age")
_BIOLOGY = ("weight", "catch_weight", "maturity", "natural_mortality")
_SAME_YEARS_FIX = "Give it the same years as the other tables"
_PERCENT_FIX = "Give a proportion from 0 to 1, not a percentage"


def named_files(data: DataSettings) -> dict[str, str]:
    """Return the file that each key of `data` names."""
    files = {key: value for key, value in vars(data).items() if isinstance(value, str)}
    return files | ({"history": data.history.file} if data.history else {})


def load_data(folder: Path, settings: Settings, *, extra_year: bool) -> StockData:
    """Return a stock's inputs, or raise InputError with every problem found."""
    loader = _Loader(folder, settings, extra_year)
    data = loader.load()
    if loader.problems:
        raise InputError(*loader.problems)
    return data


class _Loader:
    def __init__(self, folder: Path, settings: Settings, extra_year: bool) -> None:
        self.problems: list[Problem] = []
        self._settings = settings
        self._files = named_files(settings.data)
        self._grids: dict[str, Grid] = {}
        for key, name in self._files.items():
            with self._noting():
                path = locate(folder, name, f"data.{key}")
                self._grids[key] = parse_grid(read_text(path, name), name)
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

    def load(self) -> StockData:
        for table in list(self._tables.values())[1:]:
            self._compare_with_main(table)
        frames = {key: table.values for key, table in self._tables.items()}
        biology = {key: self._biology(key) for key in _BIOLOGY}
        data = StockData(
            ages=self._ages,
            catch_at_age=frames.get("catch_at_age"),
            numbers_at_age=frames.get("numbers_at_age"),
            f_at_age=frames.get("f_at_age"),
            weight=biology["weight"],
            catch_weight=biology["catch_weight"] or biology["weight"],
            maturity=biology["maturity"],
            natural_mortality=biology["natural_mortality"],
            files=tuple(dict.fromkeys(self._files.values())),
        )
        with self._noting():
            data = replace(data, indices=self._indices())
        self._note_other_years()
        with self._noting():
            if (source := self._settings.data.history) and "history" in self._grids:
                data = replace(data, history=read_history(self._grids["history"], source.columns))
        with self._noting():
            grid = self._grids.get("stocked")
            stocked, released = read_stocking(grid) if grid else stocking_from_blocks(self._grids)
            return replace(data, stocked=stocked, released=released)
        return data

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
                table = read_year_table(self._grids[key], "age")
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
        if self._settings.ages and (len(stated) < 2 or stated[-1] - stated[0] >= len(stated)):
            fix = "Write it like `0-4`"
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
                return self._by_age(key, self._typed_values(key, given), "stock.yaml")
            if (column := read_age_column(self._grids[key])) is not None:
                return self._by_age(key, column, self._grids[key].file)
            if table := self._at_age(key):
                self._compare_with_main(table)
                if key == "maturity":
                    cause = "the cell holds {}, above 1"
                    too_high = table.values > 1
                    self.problems += consistency.cell_problems(table, too_high, cause, _PERCENT_FIX)
                return ByAge(f"data.{key}", table.values)
        return None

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

    def _indices(self) -> pd.DataFrame | None:
        if "indices" not in self._grids:
            return None
        table = read_year_table(self._grids["indices"], "name")
        self.problems += consistency.negative_cells(table)
        if self._main is not None:
            # Surveys may start later than the catch, and skip years, but must be as up to date.
            span = range(min(table.years[0], self._main.years[0]), table.years[-1] + 1)
            self._compared.append(replace(table, values=table.values.reindex(columns=span)))
        return table.values
