"""Headings and scales that the figures and tables of changes share."""

from collections.abc import Collection
from typing import Any

import pandas as pd

from shigen.results.facts import Fact
from shigen.results.rounding import number_text, unit_text
from shigen.sections.changes.quantities import QUANTITIES, japanese
from shigen.stock.stock import Stock
from shigen.stock.units import Units


def heading(stock: Stock, quantity: str, gap: str = "") -> str:
    """Return a quantity's name with its unit, if it has one."""
    unit = unit_text(Fact(0, QUANTITIES[quantity].kind, ""), stock.units)
    return japanese(stock, quantity) + (f"{gap}（{unit}）" if unit else "")


def scaled(quantity: str, values: Any, units: Units) -> Any:
    """Scale values to the unit of their heading."""
    match QUANTITIES[quantity].kind:
        case "mass":
            return units.mass(values)
        case "numbers":
            return units.numbers(values)
        case "percent":
            return 100 * values
    return values


def plus_sign(change: Fact, units: Units) -> str:
    """Return the sign that goes before a rise, unless it prints as zero."""
    return "+" if change.value > 0 and number_text(change, units).strip("0.") else ""


def change_text(change: Fact, units: Units) -> str:
    return plus_sign(change, units) + number_text(change, units)


def history_quantities(series: pd.DataFrame) -> list[str]:
    """Return the estimates worth comparing between assessments; failing any, the catch."""
    return comparable(series, ("biomass_t", "ssb_t", "recruits", "level")) or ["catch_t"]


def comparable(values: pd.DataFrame, quantities: Collection[str]) -> list[str]:
    """Return the quantities that several assessments hold; failing any, those that one does."""
    counts = values.groupby("quantity")["assessment_year"].nunique()
    held = [quantity for quantity in quantities if quantity in counts]
    return [quantity for quantity in held if counts[quantity] > 1] or held
