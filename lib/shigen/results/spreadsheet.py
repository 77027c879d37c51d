"""Keeps users' text from being run as a formula when a CSV file is opened in a spreadsheet."""

import re

import pandas as pd

_FORMULA = re.compile(r"^(?='*[=+\-@\t\r])")
_GUARD = re.compile(r"^'(?='*[=+\-@\t\r])")


def guarded(text: str) -> str:
    """Put an apostrophe before text that would be a formula.

    >>> guarded("=1+1"), guarded("CPUE")
    ("'=1+1", 'CPUE')
    """
    return _FORMULA.sub("'", text)


def guard_text(data: pd.DataFrame) -> pd.DataFrame:
    return _substituted(data, _FORMULA, "'")


def unguard_text(data: pd.DataFrame) -> pd.DataFrame:
    return _substituted(data, _GUARD, "")


def _substituted(data: pd.DataFrame, pattern: re.Pattern[str], new: str) -> pd.DataFrame:
    def changed(value: object) -> object:
        return pattern.sub(new, value) if isinstance(value, str) else value

    result = data.rename(columns=changed)
    for name, column in result.select_dtypes(exclude=["number", "bool"]).items():
        if any(changed(value) != value for value in column.dropna().unique()):
            result[name] = column.map(changed)
    return result
