"""What any method asks of a catch and an index."""

from collections.abc import Iterator

import pandas as pd

from shigen.errors import Problem
from shigen.stock.spans import describe


def catch_problems(
    catch: "pd.Series[float]", section: str, other_fix: str = ""
) -> Iterator[Problem]:
    """Yield the years without a catch."""
    if missing := list(catch.index[catch.isna()]):
        fix = f"Fill it in (0 for no fishing), or set `{section}.years` to years that have it"
        cause = f"the catch of {describe(missing)} is missing"
        yield Problem(section, cause, fix + other_fix)
    elif not (catch > 0).any():
        yield Problem(section, "every catch is zero", "Check the catch column, and `years`")


def index_problems(
    index: "pd.Series[float]", name: str, key: str, *, fewest: int
) -> Iterator[Problem]:
    """Yield what makes an index unusable, whatever the method."""
    section, values, last = key.partition(".")[0], index.dropna(), index.index[-1]
    if negative := list(values.index[values < 0]):
        cause = f"`{name}` is negative in {describe(negative)}"
        yield Problem(key, cause, "Correct it, or leave the cell blank if the value is missing")
    if len(values) and last not in values:
        cause = f"`{name}` has no value for {last}, the latest year"
        fix = f"Add it, or assess with older data by ending `{section}.years` in {values.index[-1]}"
        yield Problem(key, cause, fix)
    if len(values) < fewest:
        cause = (
            f"the series is too short: `{name}` has {len(values)} values in {describe(index.index)}"
        )
        yield Problem(key, cause, f"Give at least {fewest}")
    elif is_constant(values):
        cause = f"`{name}` is constant ({values.iloc[0]:g}), so it says nothing about the stock"
        yield Problem(key, cause, "Check the column, or use a rule that needs only the catch")


def is_constant(values: "pd.Series[float]") -> bool:
    return bool(values.max() - values.min() <= 1e-12 * values.abs().max())
