"""The one place where values are rounded and given their units."""

import math
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal

from shigen.results.facts import Fact, Shown, Typed
from shigen.stock.units import Units

MISSING = "-"
EVEN_CHANCE = 0.5
SAFE_CHANCE = 0.9  # of staying above the limit
_DECIMALS = {
    "f": 2,
    "f_fine": 3,
    "ratio": 2,
    "spr": 1,
    "rate": 1,
    "percent": 0,
    "rps": 1,
    "decimal": 1,
    "aicc": 2,
    "count": 0,
}
_MOST_EXTRA_DECIMALS = 3
_MOST_DECIMALS_APART = 4
_SAME = 1e-6  # values this close differ by a solver's tolerance alone
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_WIDE_ENOUGH = Context(prec=400, rounding=ROUND_HALF_UP)


def _rounded(value: float, decimals: int) -> Decimal:
    # Twelve digits drop the binary noise that would put 0.285 × 100 just under a tie.
    return _WIDE_ENOUGH.quantize(Decimal(f"{value:.12g}"), Decimal(1).scaleb(-decimals))


def fixed(value: float, decimals: int) -> str:
    """Round half up, with thousands commas.

    >>> fixed(1234.5, 0), fixed(0.125, 2), fixed(-0.001, 2)
    ('1,235', '0.13', '0.00')
    """
    rounded = _rounded(value, decimals)
    return f"{rounded if rounded else abs(rounded):,f}".replace("-", "−")


def to_multiple(value: float, step: float | None) -> float:
    """Round half up to a multiple of `step`, if there is one.

    >>> to_multiple(2845.0, 10), to_multiple(0.25, 0.1), to_multiple(3.7, None)
    (2850.0, 0.3, 3.7)
    """
    if step is None:
        return value
    count = _WIDE_ENOUGH.to_integral_value(Decimal(f"{value / step:.12g}"))
    return float(count * Decimal(str(step)))


def power_of_ten(exponent: int) -> str:
    return f"10{str(exponent).translate(_SUPERSCRIPTS)}"


def significant(value: float, rivals: Iterable[float] = ()) -> str:
    """Keep three significant figures, and every digit before the point.

    >>> significant(0.02725), significant(736128.4), significant(2.29e-7)
    ('0.0273', '736,128', '2.29×10⁻⁷')
    """
    if value == 0:
        return "0"
    exponent = int(f"{value:.2e}".split("e")[1])
    if not -4 <= exponent <= 9:
        return f"{fixed(value / 10**exponent, 2)}×{power_of_ten(exponent)}"
    return fixed(value, _apart(value, max(0, 2 - exponent), rivals))


def _keeping(value: float, decimals: int, figures: int = 1) -> int:
    """Return the decimals at which a small amount keeps its figures, and does not read as nothing.

    >>> [fixed(value, _keeping(value, 0)) for value in (0.6, 0.0449, 0.96, 1e-9)]
    ['0.6', '0.04', '1', '0']
    >>> [fixed(value, _keeping(value, 0, 2)) for value in (1.366, 0.0449, 9.96)]
    ['1.4', '0.045', '10']
    """
    least = 10 ** (figures - 1) - 0.05
    tried = range(decimals, decimals + _MOST_EXTRA_DECIMALS * figures + 1)
    return next((places for places in tried if abs(value) * 10**places >= least), decimals)


def _apart(value: float, decimals: int, rivals: Iterable[float]) -> int:
    """Return the decimals at which a value prints on its own side of each rival.

    That holds whether the rival is printed in full or is itself rounded in this way.

    >>> fixed(49.8, _apart(49.8, 0, [50])), fixed(1.0004, _apart(1.0004, 2, [1]))
    ('49.8', '1.0004')
    """
    near = [
        rival
        for rival in rivals
        if abs(rival - value) < 10**-decimals and not math.isclose(rival, value, rel_tol=_SAME)
    ]

    def is_clear(places: int, rival: float) -> bool:
        own = _rounded(value, places)
        return own != _rounded(rival, places) and (float(own) < rival) == (value < rival)

    tried = range(decimals, decimals + _MOST_DECIMALS_APART + 1)
    return next((n for n in tried if all(is_clear(n, rival) for rival in near)), decimals)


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
    """Return a fact's printed digits, without its unit.

    A ratio is never rounded onto 1, a chance up onto 50% or 90%, or a `Shown` onto its rivals.
    """
    value = unrounded(fact, units)
    if not math.isfinite(value):
        return MISSING
    if isinstance(fact, Typed):
        return fixed(value, fact.decimals)
    if fact.kind == "as_typed":
        return f"{value:,.10g}".replace("-", "−")
    rivals = [unrounded(fact, units, rival) for rival in _rivals(fact)]
    if fact.kind == "significant" or (fact.kind == "rps" and value < 1):
        return significant(value, rivals)
    return fixed(value, _apart(value, _decimals(fact, value, units), rivals))


def _rivals(fact: Fact) -> list[float]:
    rivals = list(fact.rivals) if isinstance(fact, Shown) else []
    if fact.kind == "ratio":
        return [*rivals, 1]
    # 50.2% may print as 50%, which is "50% or more" too.
    goals = (EVEN_CHANCE, SAFE_CHANCE) if fact.kind == "percent" else ()
    return [*rivals, *(goal for goal in goals if fact < goal)]


def _decimals(fact: Fact, value: float, units: Units) -> int:
    figures = fact.figures if isinstance(fact, Shown) else 1
    match fact.kind:
        case "mass":
            return _keeping(value, int(units.mass_unit == "万トン"), figures)
        case "mass_fine":
            decimals = {"トン": 0, "万トン": 2}.get(units.mass_unit, 1)
            return _keeping(value, decimals, figures) if figures > 1 else decimals
        case "numbers":
            return _keeping(value, 0)
        case "weight":
            return _keeping(value, 0 if units.weight_unit == "g" else 2)
        case "beta":
            return 1 if math.isclose(value, round(value, 1)) else 2
    decimals = _DECIMALS[fact.kind]
    # A collapsed stock is not at 0.00 of its target, nor a barely fished one at 0.0%.
    vanishing = fact.kind in ("ratio", "rate", "f", "f_fine") and 0 < value * 10**decimals < 0.5
    return _keeping(value, decimals) if vanishing else decimals


def fact_text(fact: Fact, units: Units) -> str:
    """Return a fact as a sentence has it, with its unit and any mark."""
    return number_text(fact, units) + unit_text(fact, units) + "".join(m.words for m in fact.marks)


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
