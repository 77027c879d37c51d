"""Numbers, as tables write them."""

import math
import re
from typing import Literal

DecimalMark = Literal[".", ","]

_FOOTNOTE = r"[*※†‡]+\d?\)?"
_STARRED = re.compile(rf"[*※†‡]+\s*(.*\d.*)|(.*?\d.*?)\s*{_FOOTNOTE}")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?P<group>[{thousands} '’])\d{{3}}(?:(?P=group)\d{{3}})*"
    digits = rf"(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"([-+]?(?:{digits}))(?:[eE](?P<power>[-+]?\d+))? ?(?P<percent>%)?", re.A)


_NUMBERS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def value_of(text: str, decimal_mark: DecimalMark) -> float | None:
    """Return the finite number that a text spells, or None.

    >>> [value_of(text, ".") for text in ("1,234.5", "1 234", "19.6%", "1,23")]
    [1234.5, 1234.0, 0.196, None]
    """
    if not (match := _NUMBERS[decimal_mark].fullmatch(text)):
        return None
    digits = match[1].replace(match["group"] or " ", "").replace(",", ".")
    # Moving the point, rather than dividing, gives the very number that 0.196 gives.
    value = float(f"{digits}e{int(match['power'] or 0) - 2 * bool(match['percent'])}")
    return value if math.isfinite(value) else None


def is_numeral(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _NUMBERS.values())


def unstarred(text: str) -> str:
    """Return a value or label without its footnote mark.

    >>> [unstarred(text) for text in ("59.77*", "2024年※1", "*3", "*")]
    ['59.77', '2024年', '3', '*']
    """
    match = _STARRED.fullmatch(text)
    return (match[1] or match[2]) if match else text
