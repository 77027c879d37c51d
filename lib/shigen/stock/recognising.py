"""Tells which input each of a user's existing tables is."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock.files import TABLE_SUFFIXES
from shigen.stock.settings.data import Source
from shigen.stock.tables.by_year import read_age_column, read_year_table
from shigen.stock.tables.frasyr import split_blocks
from shigen.stock.tables.grid import Grid
from shigen.stock.tables.labels import LabelKind, year_of
from shigen.stock.tables.layout import entries
from shigen.stock.tables.parts import titles
from shigen.stock.tables.reader import TableFile

# frasyr's usual names, as words of a file's name, a sheet's or a title. The first that fits counts.
_NAMES = {
    "catch_weight": r"waa[ .]?catch|catch weights?|漁獲物.*体重",
    "catch_at_age": r"caa|catch at age|.*漁獲尾数.*",
    "weight": r"waa|weights?|.*体重.*",
    "maturity": r"maa|maturity|(?!.*未成熟).*成熟.*",
    "natural_mortality": r"m|natural mortality|.*自然死亡.*",
    "numbers_at_age": r"naa|numbers at age|.*資源尾数.*",
    "f_at_age": r"faa|f at age|.*漁獲係数.*",
    "indices": r"index|indices|cpue|.*指標値.*",
}
_NO_YEAR = 10_000
_CATCH = re.compile(
    r"catch_t|(総|年間|合計|total[ _])?(catch(es)?|landings?|漁獲重?量|水揚げ?量)(合?計)?"
    r"(\s*\([^/]*(トン|t|kg|tons|tonnes)\))?",
    re.IGNORECASE,
)
_NOT_AN_INDEX = re.compile(
    r".*_t|recruits|exploitation_rate|(?!.*(cpue|当た?り|あたり|/)).*(漁獲量|努力量|effort|[隻網日回]数).*",
    re.IGNORECASE,
)
# The name of a file or sheet of yearly catches, whose columns may be areas or gears.
_OF_CATCHES = re.compile(r"(?!.*cpue).*(catch|landing|漁獲重?量|水揚).*", re.IGNORECASE)
_SUM = re.compile(r".*(?<!小)計|.*total", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Found:
    """A table, and how stock.yaml will name it."""

    path: Path
    source: Source
    grid: Grid


@dataclass
class Tables:
    """Tables by their key under `data`, and what could be read from them."""

    found: dict[str, Found] = field(default_factory=dict)
    unused: list[Path] = field(default_factory=list)
    indices: list[str] = field(default_factory=list)
    catch_column: str = "catch_t"
    last_catch_year: int | None = None

    @property
    def have_ages(self) -> bool:
        return bool(self.found.keys() - {"history", "indices"})


def recognise(sources: Iterable[Path]) -> Tables:
    """Sort files, and the tables in folders. A file that is named must be recognised."""
    tables, named, paths = Tables(), [], []
    for source in sources:
        if not source.exists():
            raise InputError(
                Problem("", msg("there is no such file"), msg("Correct the path"), str(source))
            )
        inside = sorted(p for p in source.glob("[!.~]*") if p.suffix.lower() in TABLE_SUFFIXES)
        for path in inside if source.is_dir() else [source]:
            if not (found := _tables_in(path, named=not source.is_dir())):
                tables.unused.append(path)
                named += [path] * (path == source)
            paths.append(path)
            for key, table in found.items():
                _take(key, table, tables)
    for key, table in tables.found.items():
        _note_contents(key, table.grid, tables)
    if not tables.have_ages and "history" not in tables.found:
        _take_catches_by_name(paths, tables)
    if unknown := [path for path in named if path in tables.unused]:
        cause = msg("it is not clear what this table holds")
        fix = msg(
            "Name it caa, waa, maa, M, index, naa or faa, or give it columns year and catch_t"
        )
        raise InputError(Problem("", cause, fix, str(unknown[0])))
    return tables


def _take_catches_by_name(paths: list[Path], tables: Tables) -> None:
    """Take the one table that is called the catch, if it has a single series or a single total."""
    candidates = [table for path in paths for table in _called_catches(path)]
    if len(candidates) != 1:
        return
    (table,) = candidates
    cells = [entry for entry in entries(table.grid, "name") if year_of(entry.year.text)]
    labels = list(dict.fromkeys(entry.label.text for entry in cells))
    if len(sums := labels if len(labels) == 1 else list(filter(_SUM.fullmatch, labels))) != 1:
        return
    _take("history", table, tables)
    tables.catch_column = sums[0]
    tables.unused = [path for path in tables.unused if path != table.path]
    caught = (e.year.text for e in cells if e.label.text == sums[0] and e.value.looks_numeric)
    tables.last_catch_year = max(filter(None, map(year_of, caught)), default=None)


def _called_catches(path: Path) -> Iterator[Found]:
    with suppress(InputError):
        file = TableFile(path, str(path))
        sheets = file.sheets_with_numbers()
        for sheet in sheets or [""]:
            names = [sheet, path.stem * (len(sheets) < 2)]
            if any(map(_OF_CATCHES.fullmatch, names)):
                table = _part(file, path, sheet or None)
                yield from [table] * (_first_year(table.grid) < _NO_YEAR)


def _tables_in(path: Path, *, named: bool) -> dict[str, Found]:
    try:
        file = TableFile(path, str(path))
        if sheets := file.sheets_with_numbers():
            found = _in_workbook(file, path, sheets)
        else:
            whole = _part(file, path)
            key = _key_by_content(whole.grid) or _key_by_name(path.stem)
            found = {key: whole} if key else {}
    except InputError:
        if named or _key_by_name(path.stem):
            raise
        return {}
    return found


def _part(file: TableFile, path: Path, sheet: str | None = None, block: str | None = None) -> Found:
    source = Source.model_construct(file=path.name, sheet=sheet, block=block)
    # What a starred value is, `shigen check` will ask.
    return Found(path, source, replace(file.grid(source), starred="use"))


def _in_workbook(file: TableFile, path: Path, sheets: list[str]) -> dict[str, Found]:
    """Of tables that look alike, take the one that starts first: the others are projections."""
    alike: dict[str, list[Found]] = {}
    for sheet in sheets:
        for key, table in _in_sheet(file, path, sheet, path.stem * (len(sheets) == 1)):
            alike.setdefault(key, []).append(table)
    found = {}
    for key, tables in alike.items():
        starts = {table: _first_year(table.grid) for table in tables}
        first, *others = (table for table in tables if starts[table] == min(starts.values()))
        if others:
            cause = msg(
                "both {source} and {other} look like `data.{key}`",
                source=first.source,
                other=others[0].source,
                key=key,
            )
            fix = msg("Rename one, or leave out --from and name the tables in stock.yaml")
            raise InputError(Problem("", cause, fix, str(path)))
        found[key] = first
    return found


def _in_sheet(file: TableFile, path: Path, sheet: str, stem: str) -> Iterator[tuple[str, Found]]:
    whole = _part(file, path, sheet)
    key = _key_by_content(whole.grid) or _key_by_name(sheet) or _key_by_name(stem)
    headings = [cell.text for cell in titles(whole.grid)]
    if key and (key == "frasyr_results" or len(headings) < 2 or _is_readable(key, whole.grid)):
        yield key, whole
        return
    for title in headings:
        try:
            block = _part(file, path, sheet, title)
        except InputError:
            continue
        key = _key_by_content(block.grid) or _key_by_name(title)
        if key and (_first_year(block.grid) < _NO_YEAR or _is_readable(key, block.grid)):
            yield key, block


def _first_year(grid: Grid) -> int:
    """Go by the layout alone, so that a table with a faulty cell is still taken in."""
    try:
        return min(
            (year_of(e.year.text) or _NO_YEAR for e in entries(grid, "name")), default=_NO_YEAR
        )
    except InputError:
        return _NO_YEAR


def _is_readable(key: str, grid: Grid) -> bool:
    if key in ("indices", "history"):
        return not _values(grid, "name").empty
    try:
        return read_age_column(grid) is not None or not _values(grid, "age").empty
    except InputError:
        return False


def _take(key: str, table: Found, tables: Tables) -> None:
    path = table.path
    for own, other in tables.found.items():
        if other.path.resolve() == path.resolve():
            continue
        if own == key:
            cause = msg(
                "both this and {source} look like `data.{key}`", source=other.source, key=key
            )
            raise InputError(
                Problem("", cause, msg("Name the files to use after --from"), str(path))
            )
        if other.path.name == path.name:
            raise InputError(
                Problem(
                    "",
                    msg("{path} has the same name", path=other.path),
                    msg("Rename one"),
                    str(path),
                )
            )
    tables.found[key] = table


def _key_by_name(name: str) -> str | None:
    words = re.sub(r"[_\-.\d]+", " ", name.lower())
    return next((key for key, word in _NAMES.items() if re.search(rf"\b({word})\b", words)), None)


def _key_by_content(grid: Grid) -> str | None:
    if _frasyr_catch(grid):
        return "frasyr_results"
    names = _values(grid, "name").index
    return "history" if any(_CATCH.fullmatch(name) for name in names) else None


def _frasyr_catch(grid: Grid) -> Grid | None:
    try:
        return split_blocks(grid)["catch_at_age"]
    except InputError:
        return None


def _values(grid: Grid, kind: LabelKind) -> pd.DataFrame:
    try:
        return read_year_table(grid, kind, is_rate=True).values
    except InputError:
        return pd.DataFrame()  # `shigen check` says what is wrong with it


def _note_contents(key: str, grid: Grid, tables: Tables) -> None:
    catch = pd.DataFrame()
    if key in ("catch_at_age", "f_at_age", "frasyr_results"):
        catch = _values(_frasyr_catch(grid) or grid, "age")
    elif key == "indices":
        tables.indices += _values(grid, "name").index.tolist()
    elif key == "history":
        values = _values(grid, "name")
        tables.catch_column = next(name for name in values.index if _CATCH.fullmatch(name))
        catch = values.loc[[tables.catch_column]]
        others = values.index.drop(tables.catch_column)
        tables.indices += [name for name in others if not _NOT_AN_INDEX.fullmatch(name)]
    if fished := [int(year) for year in catch.columns[(catch > 0).any()]]:
        tables.last_catch_year = max(fished)
