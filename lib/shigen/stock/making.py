"""A stock made in Python, with no folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from shigen.stock.cases import case_stocks, cases_key
from shigen.stock.folder import stock_of
from shigen.stock.given import as_written, with_contents, with_own_contents
from shigen.stock.keys import merged
from shigen.stock.settings.stock import COMMON_KEYS, settings_schema
from shigen.stock.stock import Stock


def make_stock(**settings: Any) -> Stock:
    """Return a validated stock. It needs no folder, and writes nothing.

    Parameters
    ----------
    **settings
        The keys of stock.yaml, of which `name`, `assessment_year` and `data` are needed. A table
        under `data` is a file's name or a DataFrame: ages (or indices) down and years across, or
        tidy, with the columns year, age (or index) and one of values. Numbers of fish and weights
        are in the `units` that you state, and masses in tonnes.

    Raises
    ------
    InputError
        With every problem, in the words that `shigen check` uses.

    Examples
    --------
    >>> import pandas as pd
    >>> catch = pd.DataFrame({2021: [90, 40, 11], 2022: [80, 45, 12]}, index=[0, 1, 2])
    >>> stock = make_stock(
    ...     name="練習用アジ",
    ...     assessment_year=2023,
    ...     units={"numbers": "百万尾", "weight": "g"},
    ...     data={"catch_at_age": catch, "weight": [25, 80, 170], "natural_mortality": 0.5},
    ... )
    >>> stock.ages, stock.last_catch_year
    ((0, 1, 2), 2022)
    """
    folder = Path.cwd()
    written, contents = _laid_over({"format": 1}, settings, folder)
    stock = stock_of(folder, written, (), contents)
    case_stocks(stock)
    return stock


def replaced(stock: Stock, changes: Mapping[str, Any]) -> Stock:
    written, contents = _laid_over(stock.written, changes, stock.folder)
    # Keys that only a notebook reads were checked when the stock was read.
    own = [key for key in stock.written if key not in settings_schema().model_fields]
    same_tables = not changes.keys() & set(COMMON_KEYS)
    other = stock_of(
        stock.folder,
        written,
        [*own, *stock.own_keys],
        {**stock.contents, **contents},
        like=stock if same_tables else None,
    )
    if cases_key(changes):  # the stock's own cases need not suit every variant of it
        case_stocks(other)
    return other


def _laid_over(
    written: Mapping[str, Any], given: Mapping[str, Any], folder: Path
) -> tuple[dict[str, Any], dict[str, bytes]]:
    """Return the settings with those given in Python laid over them, and any tables' contents."""
    key = cases_key(given)
    cases = given[key] if key and isinstance(given[key], Mapping) else {}
    cases = {name: case for name, case in cases.items() if isinstance(case, Mapping)}
    others = {**given, key: {**given[key], **{name: {} for name in cases}}} if cases else given
    changes, contents = _as_settings(others, folder, "")
    result = merged(written, changes)
    for name, case in cases.items():
        changes, tables = _as_settings(case, folder, f"{key}.{name}.")
        # Within a case, None is kept: it says what that case removes.
        result = merged(result, {key: {name: changes}}, keep_none=True)
        contents |= tables
    return result, contents


def _as_settings(
    given: Mapping[str, Any], folder: Path, under: str
) -> tuple[dict[str, Any], dict[str, bytes]]:
    data, contents = with_contents(given.get("data"), folder, f"{under}data")
    named, own = with_own_contents(given, folder, under)
    return as_written({**named, **({"data": data} if "data" in given else {})}), contents | own
