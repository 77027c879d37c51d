"""A sheet as a workbook saves it, whatever the file's format."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from openpyxl.styles.numbers import BUILTIN_FORMATS

from shigen.messages import msg

SAVE_AGAIN = msg("Save it again as an Excel workbook (.xlsx), or as CSV")

# Formats that a file names by number alone. Japanese Excel has dates of its own among them.
BUILT_IN_FORMATS = {
    **BUILTIN_FORMATS,
    **dict.fromkeys([14, *range(27, 32), *range(34, 37), *range(50, 59)], "yyyy/m/d"),
}


Rows = Iterable[tuple[int, dict[int, tuple[str | float, str]]]]  # value and format, by column


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


class Sheet(NamedTuple):
    cells: Mapping[tuple[int, int], tuple[str | float, str]]  # value and format, by row and column
    merges: list[Merge]
    words: list[tuple[str, str]]  # the place and text of comments, text boxes and page headers


def raised(text: str) -> str:
    """Return a run of text that is set as a superscript."""
    return text.translate(str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"))
