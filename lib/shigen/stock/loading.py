"""Reads the inputs that `data` names, and gathers everything that is wrong with them."""

from collections.abc import Callable, Mapping
from pathlib import Path

from shigen.errors import InputError
from shigen.stock import cross_checks, plausibility
from shigen.stock.at_age import AtAge
from shigen.stock.data import BIOLOGY, StockData
from shigen.stock.opened import Opened, Table
from shigen.stock.settings.stock import Settings
from shigen.stock.tables.daily import read_daily
from shigen.stock.tables.frasyr import current_f
from shigen.stock.tables.grid import Grid
from shigen.stock.tables.monthly import read_monthly_catch, read_monthly_catch_at_age
from shigen.stock.tables.past_assessments import read_past_assessments
from shigen.stock.tables.yearly import read_history, read_stocking, stocking_from_blocks


def load_data(
    folder: Path,
    settings: Settings,
    *,
    extra_year: bool,
    missing_catch: bool = False,
    contents: Mapping[str, bytes] | None = None,
    is_archived: bool = False,
) -> StockData:
    """Return a stock's inputs, or raise InputError with every problem found.

    An archive cannot be corrected, so it is never refused as implausible.
    """
    opened, unit = Opened(folder, settings, contents or {}), settings.input_units.input_number_unit

    def named(key: str, reader: Callable[[Grid, Mapping[str, str], str], Table]) -> Table | None:
        return opened.read(key, lambda grid: reader(grid, opened.sources[key].columns, unit))

    at_age = AtAge(opened, settings, extra_year=extra_year, missing_catch=missing_catch)
    frames = {key: table.values for key, table in at_age.tables.items()}
    biology = {key: at_age.biology(key) for key in BIOLOGY}
    indices = opened.read("indices", at_age.indices)
    at_age.note_other_years()
    history = named("history", read_history)
    at_age.doubt_oldest_ages(biology["weight"])
    stocking = named("stocked", read_stocking)
    if "stocked" not in opened.grids:
        with opened.noting():
            stocking = stocking_from_blocks(opened.grids, unit)
    stocked, released = stocking or (None, None)
    data = StockData(
        ages=at_age.ages,
        catch_at_age=frames.get("catch_at_age"),
        numbers_at_age=frames.get("numbers_at_age"),
        f_at_age=frames.get("f_at_age"),
        weight=biology["weight"],
        catch_weight=biology["catch_weight"] or biology["weight"],
        maturity=biology["maturity"],
        natural_mortality=biology["natural_mortality"],
        indices=indices,
        history=history.values.T.rename_axis("year") if history else None,
        stocked=stocked,
        released=released,
        monthly_catch=opened.read("monthly_catch", read_monthly_catch),
        daily_catch=opened.read("daily_catch", read_daily),
        monthly_catch_at_age=opened.read("monthly_catch_at_age", read_monthly_catch_at_age),
        past_assessments=named("past_assessments", read_past_assessments),
        files=tuple(opened.files),
        readings={key: grid.reading for key, grid in opened.grids.items()},
        blank_catches=at_age.blank_catches,
        from_frasam=opened.from_frasam,
        file_current_f=current_f(opened.grids.get("current_f")),
    )
    if settings.units and not (opened.problems or is_archived):
        opened.problems += plausibility.unit_problems(data, settings.input_units, history)
    if opened.problems:
        raise InputError(*opened.problems)
    cross_checks.doubt_stated_totals(data, settings.input_units, opened.grids, history)
    return data
