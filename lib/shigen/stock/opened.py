"""The tables that `data` names, opened, and the problems that reading them has met."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock.files import locate
from shigen.stock.settings.stock import Settings
from shigen.stock.tables.frasyr import is_frasam, split_blocks, with_true_ages
from shigen.stock.tables.grid import Grid
from shigen.stock.tables.reader import TableFile

Table = TypeVar("Table")


class Opened:
    """`contents` holds files that are in memory, by name."""

    def __init__(self, folder: Path, settings: Settings, contents: Mapping[str, bytes]) -> None:
        self.problems: list[Problem] = []
        self.sources = settings.data.sources
        self.files: dict[str, TableFile] = {}
        self.grids: dict[str, Grid] = {}
        for key, source in self.sources.items():
            with self.noting():
                if (name := source.file) not in self.files:
                    given = contents.get(name)
                    found = locate(folder, name, f"data.{key}") if given is None else given
                    self.files[name] = TableFile(found, name)
                self.grids[key] = self.files[name].grid(source)
        self.from_frasam = bool(self.read("frasyr_results", is_frasam))
        ages = settings.ages.values if settings.ages and self.from_frasam else ()
        for key, block in (self.read("frasyr_results", split_blocks) or {}).items():
            if getattr(settings.data, key, None) is not None:
                cause = msg("`data.frasyr_results` holds this table too")
                self.problems.append(Problem(f"data.{key}", cause, msg("Give it in one place")))
            self.grids[key] = with_true_ages(block, ages)

    @contextmanager
    def noting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.problems += error.problems

    def read(self, key: str, reader: Callable[[Grid], Table]) -> Table | None:
        """Return a table, or None if it is not given or has a problem."""
        with self.noting():
            return reader(self.grids[key]) if key in self.grids else None
        return None
