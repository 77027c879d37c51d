"""Biology and F by age, averaged over years whose plus group may differ."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.numerics.biology import Biology
from shigen.sections.current.settings import BiologyValues
from shigen.sections.current.timeline import current_settings, future_ages, past_years
from shigen.stock.data import BIOLOGY
from shigen.stock.roles import catch_equation
from shigen.stock.stock import Stock

AtAge = dict[int, pd.DataFrame]  # the rows of the assessment's `at_age`, by year


def biology_of_year(stock: Stock, rows: pd.DataFrame) -> Biology:
    """Return the biology of one year's rows of `at_age`, with that year's plus group."""
    values = {key: rows[key].to_numpy(np.float64, copy=True) for key in BIOLOGY}
    return _biology(stock, values, plus_group=bool(rows["plus_group"].any()))


def future_biology(stock: Stock, at_age: AtAge) -> Biology:
    """Return the means over `current`'s years, or the values that it gives."""
    current, count = current_settings(stock), len(future_ages(stock))
    years = past_years(stock, current.biology_years or current.years)
    means = {key: np.ones(count) for key in BIOLOGY}
    for key in BIOLOGY:
        if _given(stock, current, key) is None:
            table = getattr(stock.data, key).table(years)
            columns = [
                _regrouped(table[y].dropna().to_numpy(), at_age.get(y), count) for y in years
            ]
            means[key] = np.mean(columns, axis=0)
    biology = with_values(stock, _biology(stock, means, stock.settings.plus_group), current)
    for key, usable, cause in [
        ("maturity", biology.maturity @ biology.weight > 0, msg("no age is mature")),
        ("natural_mortality", biology.natural_mortality[-1] > 0, msg("the oldest fish never die")),
        ("weight", biology.catch_weight.any(), msg("every weight is zero")),
    ]:
        if not usable:
            fix = msg("Correct it, or give `current.{key}`", key=key)
            raise InputError(
                Problem(f"data.{key}", msg("in the future biology, {cause}", cause=cause), fix)
            )
    return biology


def with_values(stock: Stock, biology: Biology, values: BiologyValues) -> Biology:
    """Return `biology` with whatever `values` gives in place of its own."""
    changes: dict[str, Any] = {}
    for key in BIOLOGY:
        if (given := _given(stock, values, key)) is not None:
            changes[key] = np.full(biology.weight.size, given) * _scale(stock, key)
    return replace(biology, **changes)


def mean_f(at_age: AtAge, years: Sequence[int], count: int) -> Floats:
    """Return the mean F over `years`, for `count` ages."""
    by_year = []
    for rows in (at_age[year] for year in years):
        f = rows["f"].to_numpy()
        own = _regrouped(f, rows, count)
        if f.size > count:  # the merged ages keep their joint chance of escaping
            own[-1] = -np.log(_regrouped(np.exp(-f), rows, count)[-1])
        by_year.append(own)
    return np.mean(by_year, axis=0)


def past_table(at_age: AtAge, column: str, years: Sequence[int], count: int) -> Floats:
    """Return ages by years of numbers or a weight, for the years that have `count` ages or more."""
    columns = []
    for rows in (at_age[year] for year in years if len(at_age[year]) >= count):
        values = _regrouped(rows[column].to_numpy(), rows, count)
        if column == "numbers":
            values[-1] = rows["numbers"].iloc[count - 1 :].sum()
        columns.append(values)
    return np.reshape(columns, (-1, count)).T


def _regrouped(values: Floats, rows: pd.DataFrame | None, count: int) -> Floats:
    """Repeat a younger plus group's value, or merge an older one's by its numbers."""
    values = values if rows is None else values[: len(rows)]
    if values.size <= count:
        return np.pad(values.astype(np.float64), (0, count - values.size), mode="edge")
    merged = values[:count].astype(np.float64)
    if rows is not None and (numbers := rows["numbers"].to_numpy()[count - 1 :]).any():
        merged[-1] = np.average(values[count - 1 :], weights=numbers)
    return merged


def _given(stock: Stock, values: BiologyValues, key: str) -> list[float] | None:
    if key == "catch_weight" and stock.settings.data.catch_weight is None:
        return values.catch_weight or values.weight
    given: list[float] | None = getattr(values, key)
    return given


def _scale(stock: Stock, key: str) -> float:
    return stock.units.to_tonnes if key.endswith("weight") else 1.0


def _biology(stock: Stock, values: dict[str, Floats], plus_group: bool) -> Biology:
    return Biology(
        **{key: values[key] * _scale(stock, key) for key in BIOLOGY},
        first_age=stock.ages[0],
        plus_group=plus_group,
        baranov=catch_equation(stock) == "baranov",
        catch_timing=stock.settings.catch_timing,
    )
