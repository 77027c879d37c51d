"""From a folder to a validated `Stock`."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.registry import declared_by
from shigen.stock.data import StockData
from shigen.stock.loading import load_data
from shigen.stock.own_tables import own_tables
from shigen.stock.roles import (
    advice_problems,
    age_structured_section,
    allows_missing_catch,
    asks_for_extra_year,
)
from shigen.stock.series import NotMadeYet, name_clashes
from shigen.stock.settings.stock import COMMON_KEYS, Settings
from shigen.stock.settings_file import parse_settings, read_written
from shigen.stock.stock import Made, Stock
from shigen.stock.units import MassUnit, Units

# Below this mean catch, whole 千トン would hide most of the differences in a table.
_SMALL_CATCH_T = 20_000


def read_stock(folder: Path, declared: Sequence[str] = ()) -> Stock:
    """Return a stock, or raise InputError with every problem that can be found.

    `declared` holds the settings that the workspace's notebooks read.
    """
    return stock_of(folder, read_written(folder), declared, {})


def stock_of(
    folder: Path,
    written: Mapping[str, Any],
    declared: Sequence[str],
    contents: Mapping[str, bytes],
    like: Stock | None = None,
) -> Stock:
    """Validate settings and read their tables, unless the stock `like` has the same ones.

    `contents` holds any tables that are not files of the folder.
    """
    try:
        settings = parse_settings(written, declared)
    except InputError as error:
        raise InputError(*error.problems, *_table_problems(folder, written, contents)) from None
    if like and _leeway(written) == _leeway(like.written):
        data = like.data
    else:
        data = load_data(folder, settings, contents=contents, **_leeway(written))
    data = replace(data, own=own_tables(folder, written, contents))
    made = _still_made(like, written) if like and like.contents == contents else {}
    stock = checked_stock(folder, settings, data, written, made)
    return replace(stock, contents=contents, own_keys=declared)


def _leeway(written: Mapping[str, Any]) -> dict[str, bool]:
    """Return what the stock's models allow of its tables."""
    return {
        "extra_year": asks_for_extra_year(written),
        "missing_catch": allows_missing_catch(written),
    }


def _still_made(like: Stock, written: Mapping[str, Any]) -> Made:
    """Return a stock's made indices, unless other settings would make them differently."""
    keys = [own.name for own in declared_by(like.written) if own.makes_indices]
    return like.made if all(written.get(key) == like.written[key] for key in keys) else {}


def checked_stock(
    folder: Path,
    settings: Settings,
    data: StockData,
    written: Mapping[str, Any],
    made: Made | None = None,
) -> Stock:
    """Join settings and tables that are already read, or raise InputError if they disagree."""
    stock = Stock(folder, settings, data, _units(settings, data), written, made=made or {})
    if problems := list(_missing_inputs(stock)) or list(_section_problems(stock)):
        raise InputError(*problems)
    return stock


def _table_problems(
    folder: Path, written: Mapping[str, Any], contents: Mapping[str, bytes]
) -> Sequence[Problem]:
    """Check the tables even though some section's settings are wrong."""
    try:
        read_tables(folder, written, contents)
    except InputError as error:
        return error.problems  # any of the common keys are repeats, which InputError drops
    return ()


def read_tables(
    folder: Path,
    written: Mapping[str, Any],
    contents: Mapping[str, bytes] | None = None,
    *,
    is_archived: bool = False,
) -> tuple[Settings, StockData]:
    """Return the settings that all sections share, and the tables, whatever the others say."""
    common = {key: written[key] for key in COMMON_KEYS if key in written}
    settings = parse_settings({**common, "name": "-", "assessment_year": 2000})
    data = load_data(
        folder,
        settings,
        extra_year=True,
        missing_catch=allows_missing_catch(written),
        contents=contents,
        is_archived=is_archived,
    )
    # A confidential table may have been taken out of an archive.
    own = own_tables(folder, written, contents or {}, if_there=is_archived)
    return settings, replace(data, own=own)


def _missing_inputs(stock: Stock) -> Iterator[Problem]:
    settings, data = stock.settings, stock.data
    fitted = age_structured_section(stock)
    if not fitted and not declared_by(stock.written, "status"):
        return
    if settings.units is None:
        yield Problem(
            "units", msg("this key is missing"), msg("Add `units: {{numbers: 百万尾, weight: g}}`")
        )
    if not data.ages:
        fix = msg("Add `data.catch_at_age`") if fitted else msg("Add it, like `ages: 0-4`")
        yield Problem("ages", msg("no table at age gives the stock's ages"), fix)
        return
    for key in ("weight", "maturity", "natural_mortality"):
        if getattr(data, key) is None:
            fix = msg("Give a number, a list by age, or a table")
            yield Problem(f"data.{key}", msg("this key is missing"), fix)


def _section_problems(stock: Stock) -> Iterator[Problem]:
    yield from advice_problems(stock)
    yield from name_clashes(stock)
    yield from problems_of(stock, stock.written)


def problems_of(stock: Stock, sections: Collection[str]) -> Iterator[Problem]:
    """Yield what some sections refuse."""
    for declared in (own for own in declared_by(stock.written) if own.name in sections):
        try:
            yield from declared.load(declared.problems)(stock) if declared.problems else ()
        except NotMadeYet:
            continue  # the rest is checked once the index is there
        except InputError as error:
            yield from error.problems


def _units(settings: Settings, data: StockData) -> Units:
    units = settings.input_units
    return replace(
        units,
        mass_unit=settings.display.mass or _fitting_mass_unit(data, units),
        number_unit=settings.display.numbers or units.input_number_unit,
        fishing_years=settings.fishing_year_starts != 1,
    )


def _fitting_mass_unit(data: StockData, units: Units) -> MassUnit:
    catch = data.catch_t(units)
    if catch is None and data.history is not None:
        catch = data.history.get("catch_t")
    return "トン" if catch is not None and catch.mean() < _SMALL_CATCH_T else "千トン"
