"""What was understood of a stock's tables, for `shigen check --show`."""

from collections.abc import Iterator

import pandas as pd

from shigen.messages import joined, msg
from shigen.stock.cells import EVERY_YEAR, file_of, tables
from shigen.stock.doubts import Reading
from shigen.stock.spans import describe
from shigen.stock.stock import Stock
from shigen.stock.tables.yearly import history_quantity

_BY_NAME = ("indices", "history", "stocked", "released")


def understood(stock: Stock) -> Iterator[str]:
    """Yield lines that give each table's file, years, ages, unit and last values, as read."""
    readings = stock.data.readings
    for key, table in tables(stock.data).items():
        yield f"{key}: {file_of(stock.settings.data, key)}"
        reading = readings.get(key) or readings.get("stocked" * (key == "released")) or Reading()
        lines = _by_name if key in _BY_NAME else _by_age
        yield from ("  " + line for line in lines(stock, key, table, reading))
        if reading.unread:
            yield msg("  left out: {unread}", unread=", ".join(reading.unread))
    if (days := stock.data.daily_catch) is not None:
        reading, last = readings.get("daily_catch", Reading()), days.iloc[-1]
        yield f"daily_catch: {file_of(stock.settings.data, 'daily_catch')}"
        span = msg("{first:%Y-%m-%d} to {last:%Y-%m-%d}", first=days.index[0], last=days.index[-1])
        yield "  " + joined(", ", [span, _unit("トン", reading, "catch")])
        yield msg("  last day: {values}", values=_values(last.drop("row").astype(float)))
    if (months := stock.data.monthly_catch_at_age) is not None:
        yield f"monthly_catch_at_age: {file_of(stock.settings.data, 'monthly_catch_at_age')}"
        years, ages = (describe(months.index.unique(level)) for level in ("year", "age"))
        yield msg("  years {years}, ages {ages}, months 1-12", years=years, ages=ages)
    if (past := stock.data.past_assessments) is not None:
        yield f"past_assessments: {file_of(stock.settings.data, 'past_assessments')}"
        yield from ("  " + line for line in _past(stock, past, readings["past_assessments"]))
    if "frasyr_results" in readings and (unread := readings["frasyr_results"].unread):
        yield msg("frasyr_results: left out: {unread}", unread=", ".join(unread))


def _by_age(stock: Stock, key: str, table: pd.DataFrame, reading: Reading) -> Iterator[str]:
    table = table.dropna(axis="columns", how="all")
    last = table.columns[-1]
    years = (
        msg("every year")
        if last == EVERY_YEAR
        else msg("years {years}", years=describe(map(int, table.columns)))
    )
    rows = msg(
        "ages {years}{plus_group}",
        years=describe(table.index),
        plus_group="+" * stock.settings.plus_group,
    )
    unit: str = stock.units.input_number_unit if key in ("catch_at_age", "numbers_at_age") else ""
    if key == "monthly_catch":
        rows, unit = msg("months 1-12"), "トン"
    elif key.endswith("weight"):
        unit = stock.units.weight_unit
    yield joined(", ", filter(None, [years, rows, _unit(unit, reading, "")]))
    yield joined(": ", [last or msg("values"), joined(", ", map(_number, table[last]))])


def _by_name(stock: Stock, key: str, table: pd.DataFrame, reading: Reading) -> Iterator[str]:
    number_unit = stock.units.input_number_unit
    for label, row in table.iterrows():
        name, known = "survivors" if label == "stocked" else str(label), row.dropna()
        if known.empty:
            yield msg("{name}: no values", name=name)
            continue
        quantity = history_quantity(name, number_unit) if key == "history" else None
        unit = number_unit if key in ("stocked", "released") else quantity.unit if quantity else ""
        words = filter(
            None, [msg("years {years}", years=describe(known.index)), _unit(unit, reading, name)]
        )
        yield f"{name}: " + joined(", ", words) + f"; {known.index[-1]}: " + _number(known.iloc[-1])


def _past(stock: Stock, table: pd.DataFrame, reading: Reading) -> Iterator[str]:
    for name, own in table.sort_values(["assessment_year", "year"]).groupby("quantity"):
        quantity, last = history_quantity(str(name), stock.units.input_number_unit), own.iloc[-1]
        unit = _unit(quantity.unit if quantity else "", reading, str(name))
        words = filter(
            None, [msg("assessments {years}", years=describe(own["assessment_year"])), unit]
        )
        yield f"{name}: " + joined(", ", words) + f"; {last['year']}: " + _number(last["value"])


def _unit(read_in: str, reading: Reading, series: str) -> str:
    if stated := reading.units.get(series):
        return (
            msg("in {read_in} (from {stated})", read_in=read_in, stated=stated)
            if read_in
            else msg("stated as {stated}", stated=stated)
        )
    return read_in and msg("in {read_in} (no unit is stated beside the values)", read_in=read_in)


def _values(row: "pd.Series[float]") -> str:
    return joined(", ", (f"{name} " + _number(value) for name, value in row.items()))


def _number(value: float) -> str:
    return msg("blank") if pd.isna(value) else f"{value:.7g}"
