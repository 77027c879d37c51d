"""The one place where values are rounded and given their units."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal

from shigen.results.facts import Fact
from shigen.stock.units import Units

MISSING = "-"
_DECIMALS = {
    "f": 2,
    "f_fine": 3,
    "ratio": 2,
    "spr": 1,
    "rate": 1,
    "percent": 0,
    "decimal": 1,
    "aicc": 2,
    "count": 0,
}
_MOST_EXTRA_DECIMALS = 3
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_WIDE_ENOUGH = Context(prec=400, rounding=ROUND_HALF_UP)


def fixed(value: float, decimals: int) -> str:
    """Round half up, with thousands commas.

    >>> fixed(1234.5, 0), fixed(0.125, 2), fixed(-0.001, 2)
    ('1,235', '0.13', '0.00')
    """
    # Twelve digits drop the binary noise that would put 0.285 × 100 just under a tie.
    rounded = _WIDE_ENOUGH.quantize(Decimal(f"{value:.12g}"), Decimal(1).scaleb(-decimals))
    return f"{rounded if rounded else abs(rounded):,f}".replace("-", "−")


def power_of_ten(exponent: int) -> str:
    return f"10{str(exponent).translate(_SUPERSCRIPTS)}"


def significant(value: float) -> str:
    """Keep three significant figures, and every digit before the point.

    >>> significant(0.02725), significant(736128.4), significant(2.29e-7)
    ('0.0273', '736,128', '2.29×10⁻⁷')
    """
    if value == 0:
        return "0"
    exponent = int(f"{value:.2e}".split("e")[1])
    if not -4 <= exponent <= 9:
        return f"{fixed(value / 10**exponent, 2)}×{power_of_ten(exponent)}"
    return fixed(value, max(0, 2 - exponent))


def _amount(value: float, decimals: int) -> str:
    """Round, but let an amount under one last place keep a digit, so as not to read as nothing.

    >>> _amount(0.6, 0), _amount(0.0449, 0), _amount(0.96, 0), _amount(1e-9, 0)
    ('0.6', '0.04', '1', '0')
    """
    for extra in range(_MOST_EXTRA_DECIMALS + 1):
        if abs(value) * 10 ** (decimals + extra) >= 0.95:
            return fixed(value, decimals + extra)
    return fixed(value, decimals)


def unrounded(fact: Fact, units: Units, amount: float | None = None) -> float:
    """Return a fact's value, or another `amount` of its kind, in the unit that it is printed in."""
    value = fact.value if amount is None else amount
    match fact.kind:
        case "mass" | "mass_fine":
            return units.mass(value)
        case "numbers":
            return units.numbers(value)
        case "rps":
            return value * units.to_fish_per_kg
        case "rate" | "percent":
            return 100 * value
    return value


def number_text(fact: Fact, units: Units) -> str:
    """Return a fact's printed digits, without its unit."""
    value = unrounded(fact, units)
    if not math.isfinite(value):
        return MISSING
    match fact.kind:
        case "mass":
            return _amount(value, int(units.mass_unit == "万トン"))
        case "mass_fine":
            return fixed(value, {"トン": 0, "万トン": 2}.get(units.mass_unit, 1))
        case "numbers":
            return _amount(value, 0)
        case "weight":
            return _amount(value, 0 if units.weight_unit == "g" else 2)
        case "rps":
            return fixed(value, 1) if value >= 1 else significant(value)
        case "beta":
            return fixed(value, 1 if math.isclose(value, round(value, 1)) else 2)
        case "as_typed":
            return f"{value:,.10g}".replace("-", "−")
        case "significant":
            return significant(value)
    decimals = _DECIMALS[fact.kind]
    # A collapsed stock is not at 0.00 of its target, nor a barely fished one at 0.0%.
    vanishing = fact.kind in ("ratio", "rate", "f", "f_fine") and 0 < value * 10**decimals < 0.5
    return _amount(value, decimals) if vanishing else fixed(value, decimals)


def unit_text(fact: Fact, units: Units) -> str:
    """Return the unit that follows a fact in a sentence."""
    return {
        "mass": units.mass_unit,
        "mass_fine": units.mass_unit,
        "numbers": units.number_unit,
        "weight": units.weight_unit,
        "rps": "尾/kg",
        "spr": "%",
        "rate": "%",
        "percent": "%",
    }.get(fact.kind, "")
