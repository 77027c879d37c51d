"""What any method asks of a catch and an index."""

from collections.abc import Iterator

import pandas as pd

from shigen.errors import Problem
from shigen.messages import msg
from shigen.stock.spans import describe

_FEWEST_VALUES, _LEAST_RANGE = 5, 1.5  # highest over lowest
CONTRAST_CRITERION = f"なし（{_FEWEST_VALUES}年以上あり、最大が最小の{_LEAST_RANGE:g}倍以上）"


def catch_problems(
    catch: "pd.Series[float]", section: str, other_fix: str = ""
) -> Iterator[Problem]:
    """Yield the years without a catch."""
    if missing := list(catch.index[catch.isna()]):
        fix = msg(
            "Fill it in (0 for no fishing), or set `{section}.years` to years that have it",
            section=section,
        )
        cause = msg("the catch of {years} is missing", years=describe(missing))
        yield Problem(section, cause, fix + other_fix)
    elif not (catch > 0).any():
        yield Problem(
            section, msg("every catch is zero"), msg("Check the catch column, and `years`")
        )


def index_problems(
    index: "pd.Series[float]", name: str, key: str, *, fewest: int
) -> Iterator[Problem]:
    """Yield what makes an index unusable, whatever the method."""
    section, values, last = key.partition(".")[0], index.dropna(), index.index[-1]
    if negative := list(values.index[values < 0]):
        cause = msg("`{name}` is negative in {years}", name=name, years=describe(negative))
        yield Problem(
            key, cause, msg("Correct it, or leave the cell blank if the value is missing")
        )
    if len(values) and last not in values:
        cause = msg("`{name}` has no value for {last}, the latest year", name=name, last=last)
        fix = msg(
            "Add it, or assess with older data by ending `{section}.years` in {last}",
            section=section,
            last=values.index[-1],
        )
        yield Problem(key, cause, fix)
    if len(values) < fewest:
        cause = msg(
            "the series is too short: `{name}` has {count} values in {years}",
            name=name,
            count=len(values),
            years=describe(index.index),
        )
        yield Problem(key, cause, msg("Give at least {fewest}", fewest=fewest))
    elif is_constant(values):
        cause = msg(
            "`{name}` is constant ({first:g}), so it says nothing about the stock",
            name=name,
            first=values.iloc[0],
        )
        yield Problem(key, cause, msg("Check the column, or use a rule that needs only the catch"))


def is_constant(values: "pd.Series[float]") -> bool:
    return bool(values.max() - values.min() <= 1e-12 * values.abs().max())


def lacks_contrast(values: "pd.Series[float]") -> bool:
    """Tell whether an index is too short or too flat to say much about the stock."""
    return bool(len(values) < _FEWEST_VALUES or values.max() < _LEAST_RANGE * values.min())
