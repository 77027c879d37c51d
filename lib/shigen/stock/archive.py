"""Past assessments, kept as plain files in data/<id>/archive/<year>/.

Every later release must open format 1. It reads only archive.json, inputs/ and summary/.
"""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from pydantic import BaseModel

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock.files import is_inside
from shigen.stock.keys import Edits, Key
from shigen.stock.units import NumberUnit

ARCHIVES = "archive"
MANIFEST = "archive.json"
INPUTS = "inputs"
SUMMARY = "summary"
FORMAT: Literal[1] = 1
_RESTORE = msg("Restore the archive from version control or a backup")


class Pin(BaseModel):
    """Settings that hold an estimate at its archived value, for as long as `key` is written."""

    key: Key
    edits: list[tuple[Key, Any]]

    def as_edits(self) -> Edits:
        return dict(self.edits)


class Manifest(BaseModel):
    format: Literal[1]
    assessment_year: int
    last_data_year: int
    table_years: dict[str, int]  # the last year of each input under `data`
    number_unit: NumberUnit
    versions: dict[str, str]
    pins: list[Pin]
    files: dict[str, str]  # each file's `digest`


@dataclass(frozen=True)
class Archive:
    folder: Path
    manifest: Manifest

    @property
    def year(self) -> int:
        return self.manifest.assessment_year

    @property
    def name(self) -> str:
        """The folder, named from the stock's."""
        return f"{ARCHIVES}/{self.folder.name}"

    def summary(self, table: str, columns: list[str]) -> pd.DataFrame:
        file = f"{SUMMARY}/{table}.csv"
        try:
            return pd.read_csv(self.folder / file)[columns]
        except (OSError, ValueError, KeyError):
            cause = msg("this file is missing or damaged")
            raise InputError(Problem("", cause, _RESTORE, f"{self.name}/{file}")) from None

    def altered_files(self) -> list[str]:
        """Return the inputs and summaries that are no longer as they were archived."""
        return [
            f"{self.name}/{name}"
            for name, recorded in self.manifest.files.items()
            if name.startswith((f"{INPUTS}/", f"{SUMMARY}/"))
            and not (
                (path := self.folder / name).is_file() and digest(path.read_bytes()) == recorded
            )
        ]

    def years_wanted(self, assessment_year: int) -> dict[str, int]:
        """Return the year that each table should reach in a later assessment."""
        ends = self.manifest.table_years
        return {key: end + assessment_year - self.year for key, end in ends.items()}


def digest(content: bytes) -> str:
    """Return a file's SHA-256, with CRLF read as LF: git on Windows changes line ends."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def archive_folder(stock_folder: Path, year: int) -> Path:
    return stock_folder / ARCHIVES / str(year)


def archived_years(stock_folder: Path) -> list[int]:
    folders = (stock_folder / ARCHIVES).glob("[0-9]" * 4)
    return sorted(int(folder.name) for folder in folders if folder.is_dir())


def earlier_archives(stock_folder: Path, assessment_year: int) -> list[Archive]:
    """Return the archives from before an assessment, the oldest first."""
    years = archived_years(stock_folder)
    return [read_archive(stock_folder, year) for year in years if year < assessment_year]


def read_archive(stock_folder: Path, year: int) -> Archive:
    folder, file = archive_folder(stock_folder, year), f"{ARCHIVES}/{year}/{MANIFEST}"
    try:
        described = json.loads((folder / MANIFEST).read_bytes())
        if described["format"] > FORMAT:
            cause = msg(
                "format {format} is newer than this shigen reads", format=described["format"]
            )
            raise InputError(Problem("", cause, msg("Upgrade shigen"), file))
        manifest = Manifest.model_validate(described)
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        raise InputError(
            Problem("", msg("this file is missing or damaged"), _RESTORE, file)
        ) from None
    if outside := [name for name in manifest.files if not is_inside(folder, name)]:
        raise InputError(
            Problem("", msg("{first} is outside the archive", first=outside[0]), _RESTORE, file)
        )
    if manifest.assessment_year != year:
        cause = msg(
            "this is the assessment of {assessment_year}", assessment_year=manifest.assessment_year
        )
        raise InputError(Problem("", cause, msg("Name its folder after that year"), file))
    return Archive(folder, manifest)


def pinned_value(value: Any) -> float:
    """Round an estimate to enough digits for the pinned stock to give the archived ABC."""
    return float(f"{value:.10g}")
