"""Recomputes a stock's status and advice alone, for other settings or tables."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from shigen.registry import declared_by
from shigen.section import needed_by
from shigen.stock.cells import last_data_year, without_last_years
from shigen.stock.data import StockData
from shigen.stock.folder import checked_stock
from shigen.stock.keys import edited
from shigen.stock.made_indices import makers
from shigen.stock.roll_forward import moves
from shigen.stock.settings.stock import COMMON_KEYS
from shigen.stock.settings_file import parse_settings
from shigen.stock.stock import Made, Stock
from shigen.summary import Summary, summarise
from shigen.unsaved import Unsaved


def settings_that_matter(written: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings that can move a summary."""
    summarised = [own for own in declared_by(written) if set(own.provides) - {"assessment"}]
    sections = {
        own.name for own in declared_by(written) if own in summarised or not own.has_notebook
    }
    sections |= {name for own in summarised for name in needed_by(own)}
    sections |= makers(written, sections)
    keys = {*COMMON_KEYS, *sections} - {"display"}
    keys |= {"advice"} if written.get("advice") in sections else set()
    return {key: value for key, value in written.items() if key in keys}


def stock_from(
    folder: Path, written: Mapping[str, Any], data: StockData, made: Made | None = None
) -> Stock:
    """Return a stock of these settings and tables, or raise InputError if they disagree."""
    whole = {**settings_that_matter(written), "name": "-", "assessment_year": 2000}
    return checked_stock(folder, parse_settings(whole), data, whole, made)


def years_earlier(stock: Stock, years: int) -> Stock:
    """Return the stock's models as they stood without the last `years` years of data."""
    last = last_data_year(stock)
    fitted = {own.name for own in declared_by(stock.written, "assessment")}
    keys = {*COMMON_KEYS, *fitted, *makers(stock.written, fitted), "advice"}
    written = {key: value for key, value in stock.written.items() if key in keys}
    earlier = edited(written, moves(written, last, by=-years))
    # A made index is cut like a table's, and not made again.
    made = {name: own.loc[: own.index.max() - years] for name, own in stock.made.items()}
    return stock_from(stock.folder, earlier, without_last_years(stock.data, years), made)


def rerun(folder: Path, written: Mapping[str, Any], data: StockData) -> Summary:
    """Return the summary that these settings and tables give, with today's library."""
    hooks = [own.load(own.inessential) for own in declared_by(written) if own.inessential]
    unused = dict.fromkeys(key for hook in hooks for key in hook(written))
    stock = stock_from(folder, edited(written, unused), data)
    return summarise(stock, Unsaved(stock, brief=True))
