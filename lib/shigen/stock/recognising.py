"""Tells which input each of a user's existing tables is."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from shigen.errors import InputError, Problem
from shigen.stock.files import read_text
from shigen.stock.tables.frasyr import split_blocks
from shigen.stock.tables.grid import Grid, parse_grid
from shigen.stock.tables.layout import LabelKind, read_year_table

_SUFFIXES = (".csv", ".tsv", ".txt")
# frasyr's usual names, as words of a file's name. The first that fits counts.
_NAMES = {
    "catch_weight": r"waa[ .]?catch|catch weights?|漁獲物.*体重",
    "catch_at_age": r"caa|catch at age|.*漁獲尾数.*",
    "weight": r"waa|weights?|.*体重.*",
    "maturity": r"maa|maturity|.*成熟.*",
    "natural_mortality": r"m|natural mortality|.*自然死亡.*",
    "numbers_at_age": r"naa|numbers at age|.*資源尾数.*",
    "f_at_age": r"faa|f at age|.*漁獲係数.*",
    "indices": r"index|indices|cpue|.*指標値.*",
}
_CATCH = re.compile(r"catch(_t)?|漁獲量(\s*\((トン|t)\))?", re.IGNORECASE)
_NOT_AN_INDEX = re.compile(r".*_t|recruits|exploitation_rate|.*漁獲量.*", re.IGNORECASE)


@dataclass
class Tables:
    """Files by their key under `data`, and what could be read from them."""

    files: dict[str, Path] = field(default_factory=dict)
    unused: list[Path] = field(default_factory=list)
    indices: list[str] = field(default_factory=list)
    catch_column: str = "catch_t"
    last_catch_year: int | None = None


def recognise(sources: Iterable[Path]) -> Tables:
    """Sort files, and the tables in folders. A file that is named must be recognised."""
    tables = Tables()
    for source in sources:
        if not source.exists():
            raise InputError(Problem("", "there is no such file", "Correct the path", str(source)))
        inside = sorted(p for p in source.glob("[!.~]*") if p.suffix.lower() in _SUFFIXES)
        for path in inside if source.is_dir() else [source]:
            if not _take(path, tables, named=not source.is_dir()):
                tables.unused.append(path)
    return tables


def _take(path: Path, tables: Tables, *, named: bool) -> bool:
    key = _key_by_name(path)
    try:
        grid = parse_grid(read_text(path, str(path)), str(path))
    except InputError:
        if named or key:
            raise
        return False
    key = _key_by_content(grid) or key
    if key is None and named:
        fix = "Name it caa, waa, maa, M, index, naa or faa, or give it columns year and catch_t"
        raise InputError(Problem("", "it is not clear what this table holds", fix, str(path)))
    if key is None:
        return False
    if (other := tables.files.setdefault(key, path)).resolve() != path.resolve():
        cause = f"both this and {other.name} look like `data.{key}`"
        raise InputError(Problem("", cause, "Name the files to use after --from", str(path)))
    _note_contents(key, grid, tables)
    return True


def _key_by_name(path: Path) -> str | None:
    words = re.sub(r"[_\-.\d]+", " ", path.stem.lower())
    return next((key for key, name in _NAMES.items() if re.search(rf"\b({name})\b", words)), None)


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
        return read_year_table(grid, kind).values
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
