"""Named checks on a result, each with its value and verdict."""

from dataclasses import dataclass

from shigen.results.table import Cell


@dataclass(frozen=True)
class Check:
    """One question that a reviewer would ask of a result.

    Attributes
    ----------
    name
        A short English identifier, unique in its section.
    label, value, criterion
        The checks page's columns, in Japanese: what is checked, what was found, what passes.
    message
        Shown by the build if the check fails, in English: what is wrong and what to try.
    critical
        Whether a failure makes the advice unsound. Documents then say so on their first page.
    """

    name: str
    label: str
    value: Cell
    criterion: str
    passed: bool
    message: str
    critical: bool = False
    caveat: str = ""
