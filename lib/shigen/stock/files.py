"""The one way that a file in a stock folder is opened."""

import codecs
import unicodedata
from pathlib import Path

from shigen.errors import InputError, Problem, suggestion

TEXT_FOLDER = "text"

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# EUC-JP first: CP932 accepts nearly any bytes, and would turn it into half-width kana.
_UNMARKED = ("utf-8", "euc_jp", "cp932")
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def locate(folder: Path, name: str, key: str) -> Path:
    """Return the file that `key` names, which must be inside the stock folder."""
    path = folder / name
    if "\0" in name or not path.resolve().is_relative_to(folder.resolve()):
        fix = "Copy the file into the folder, and name it from there"
        raise InputError(Problem(key, f"{name} is outside the stock folder", fix))
    if not path.is_file():
        present = sorted(p.name for p in folder.glob(f"*{path.suffix}") if p.is_file())
        fix = "Put it there, or correct the name"
        if present and "Change" in (nearest := suggestion(name, present)):
            fix = f"Put it there. Or {nearest[0].lower()}{nearest[1:]}"
        raise InputError(Problem(key, f"{name} is not in the stock folder", fix))
    return path


def read_text(path: Path, name: str) -> str:
    """Return a file's text, whatever its encoding and line ends. Messages call it `name`."""
    try:
        content = path.read_bytes()
    except OSError as error:
        fix = "Check that it exists, and close any program that holds it"
        raise InputError(Problem("", f"cannot be read ({error.strerror})", fix, name)) from None
    if content.startswith(_WORKBOOKS):
        raise InputError(Problem("", "this is a workbook", "Save the sheet as CSV", name))
    for encoding in _likely_encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n").strip("\ufeff\x1a")
            return unicodedata.normalize("NFC", text)
    cause = "this is not text in UTF-8, UTF-16, CP932 or EUC-JP"
    raise InputError(Problem("", cause, "Save it again as UTF-8", name))


def _likely_encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return (encoding,)
    if b"\0" in content:
        little_endian = content[1::2].count(0) > content[::2].count(0)
        return ("utf-16-le" if little_endian else "utf-16-be",)
    return _UNMARKED
