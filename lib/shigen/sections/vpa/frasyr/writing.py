"""Values and tables, as a person would type them."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from shigen.stock.spans import describe


def rounded(value: float) -> float:
    """Return ten figures, and a whole number without its point."""
    value = float(f"{value:.10g}")
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def span(values: Iterable[int]) -> int | str | list[int | str]:
    """Write years or ages.

    >>> span([3]), span([2016, 2017, 2018]), span([2014, 2016, 2017])
    (3, '2016-2018', [2014, '2016-2017'])
    """
    parts = [int(run) if run.isdigit() else run for run in describe(values).split(", ")]
    return parts if len(parts) > 1 else parts[0]


def csv_of(table: pd.DataFrame, corner: str) -> bytes:
    """Return a CSV file with every digit. Excel needs the mark to read Japanese names as UTF-8."""
    text = table.to_csv(index_label=corner, float_format=_shortest, lineterminator="\n")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _shortest(value: Any) -> str:
    return repr(float(value)).removesuffix(".0")
