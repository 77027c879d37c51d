"""Recomputes a stock's status and advice alone, for other settings or tables."""

import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from shigen.registry import declarations, declared_by
from shigen.results.store import Results
from shigen.stock.cells import last_data_year, without_last_years
from shigen.stock.data import StockData
from shigen.stock.folder import checked_stock
from shigen.stock.keys import edited
from shigen.stock.roles import advising_section, age_structured_section
from shigen.stock.roll_forward import moves
from shigen.stock.settings.stock import COMMON_KEYS
from shigen.stock.settings_file import parse_settings
from shigen.stock.stock import Stock
from shigen.summary import Summary, summarise


def settings_that_matter(written: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings that can move a summary."""
    sections = [own.name for own in declared_by(written) if own.compute or not own.has_notebook]
    keys = {*COMMON_KEYS, *sections} - {"display"}
    keys |= {"advice"} if written.get("advice") in sections else set()
    return {key: value for key, value in written.items() if key in keys}


def stock_from(folder: Path, written: Mapping[str, Any], data: StockData) -> Stock:
    """Return a stock of these settings and tables, or raise InputError if they disagree."""
    whole = {**settings_that_matter(written), "name": "-", "assessment_year": 2000}
    return checked_stock(folder, parse_settings(whole), data, whole)


def years_earlier(stock: Stock, years: int) -> Stock:
    """Return the stock's models as they stood without the last `years` years of data."""
    last = last_data_year(stock)
    fitted = {own.name for own in declared_by(stock.written, "assessment")}
    written = {k: v for k, v in stock.written.items() if k in {*COMMON_KEYS, *fitted, "advice"}}
    earlier = edited(written, moves(written, last, by=-years))
    return stock_from(stock.folder, earlier, without_last_years(stock.data, years))


@contextmanager
def computed(stock: Stock, sections: Iterable[str]) -> Iterator[Results]:
    """Compute what later sections read of these sections, in a folder that does not last."""
    with tempfile.TemporaryDirectory(prefix="shigen-") as scratch:
        for own in map(declarations().__getitem__, sections):
            own.load(own.compute)(stock, Results(Path(scratch), own.name, stock.units))
        yield Results(Path(scratch), "", stock.units)


def rerun(folder: Path, written: Mapping[str, Any], data: StockData) -> Summary:
    """Return the summary that these settings and tables give, with today's library."""
    hooks = [own.load(own.inessential) for own in declared_by(written) if own.inessential]
    unused = dict.fromkeys(key for hook in hooks for key in hook(written))
    stock = stock_from(folder, edited(written, unused), data)
    chosen = (advising_section(stock), age_structured_section(stock))
    sections = [
        own.name
        for own in declared_by(stock.written)
        if own.compute and (own.name in chosen or not {"advice", "assessment"} & {*own.provides})
    ]
    with computed(stock, sections) as results:
        return summarise(stock, results)
