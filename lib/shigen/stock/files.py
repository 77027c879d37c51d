"""The one way that a file in a stock folder is opened."""

import os
import unicodedata
from pathlib import Path, PureWindowsPath

from shigen.errors import InputError, Problem, suggestion, system_cause
from shigen.messages import msg
from shigen.stock import limits
from shigen.stock.decoding import readings

TEXT_FOLDER = "text"
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")


def prose_files(folder: Path) -> list[str]:
    """Return the authors' Markdown files, without editors' hidden and temporary ones."""
    return [f"{TEXT_FOLDER}/{p.name}" for p in sorted((folder / TEXT_FOLDER).glob("[!.~]*.md"))]


def is_inside(folder: Path, name: str) -> bool:
    """Tell whether a name stays in the folder, on any system and through any link."""
    written = PureWindowsPath(name)
    if "\0" in name or written.anchor or ".." in written.parts:
        return False
    return Path(os.path.realpath(folder / name)).is_relative_to(os.path.realpath(folder))


def locate(folder: Path, name: str, key: str) -> Path:
    """Return the file that `key` names, which must be inside the stock folder."""
    path = folder / name
    if not is_inside(folder, name):
        fix = msg("Copy the file into the folder, and name it from there")
        raise InputError(Problem(key, msg("{name} is outside the stock folder", name=name), fix))
    if not os.path.isfile(path):  # noqa: PTH113 (pathlib raises for an overlong name)
        present = sorted(p.name for p in folder.iterdir() if p.suffix == path.suffix)
        fix = msg("Put it there, or correct the name")
        if present and "Change" in (nearest := suggestion(name, present)):
            fix = msg("Put it there. Or {nearest}", nearest=nearest.replace("Change", "change"))
        raise InputError(Problem(key, msg("{name} is not in the stock folder", name=name), fix))
    return path


def read_bytes(path: Path, name: str, most: int = limits.FILE_BYTES) -> bytes:
    """Return a file of at most `most` bytes. Messages call it `name`."""
    try:
        if path.stat().st_size <= most:
            return path.read_bytes()
    except OSError as error:
        fix = msg("Check that it exists, and close any program that holds it")
        raise InputError(
            Problem("", msg("cannot be read ({cause})", cause=system_cause(error)), fix, name)
        ) from None
    cause = msg("it is larger than the limit of {most:g} MB", most=most / 1e6)
    raise InputError(Problem("", cause, msg("Keep only what the stock needs in it"), name))


def read_text(path: Path, name: str, most: int = limits.FILE_BYTES) -> str:
    """Return a file's text, whatever its encoding and line ends. Messages call it `name`."""
    return decode(read_bytes(path, name, most), name)


def decode(content: bytes, name: str) -> str:
    texts = readings(content)
    if len(texts) != 1:
        cause = (
            msg("it has too little Japanese to tell CP932 from EUC-JP")
            if texts
            else msg("this is not text in UTF-8, UTF-16, CP932 or EUC-JP")
        )
        raise InputError(Problem("", cause, msg("Save it again as UTF-8"), name))
    text = texts[0].replace("\r\n", "\n").replace("\r", "\n").strip("\ufeff\x1a")
    return unicodedata.normalize("NFC", text)
