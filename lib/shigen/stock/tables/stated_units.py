"""Units that a table states for itself: in a title, a heading or a row of units."""

import re
from collections.abc import Iterator, Mapping

from shigen.errors import Problem
from shigen.stock.tables.grid import Grid
from shigen.stock.units import FISH, GRAMS, TONNES

Scales = Mapping[str, float]

MASSES: Scales = {
    **TONNES,
    **dict.fromkeys(["t", "ton", "tons", "tonne", "tonnes"], 1.0),
    **dict.fromkeys(["千t", "kt", "1000t", "1000トン"], 1e3),
    "kg": 1e-3,
    "万t": 1e4,
    "十万トン": 1e5,
    "百万トン": 1e6,
}
NUMBERS: Scales = {
    **FISH,
    "百尾": 1e2,
    "1000尾": 1e3,
    "十万尾": 1e5,
    "10万尾": 1e5,
    "100万尾": 1e6,
    "千万尾": 1e7,
    "十億尾": 1e9,
    "10億尾": 1e9,
    "thousands": 1e3,
    "millions": 1e6,
}
WEIGHTS: Scales = {**GRAMS, "mg": 1e-3, "グラム": 1.0, "g/尾": 1.0, "kg/尾": 1e3}
SHARES: Scales = {"%": 0.01}

_STATED = re.compile(
    r"[(\[]([^()\[\]]*)[)\]]"
    r"|(?:単位|units?)[:は]([^、,。()]*)"
    r"|(?<![\d十百千万億])([十百千万億]+(?:トン|尾))$"
)
_LIKE_A_UNIT = re.compile(r"[(\[]([^()\[\]]*(?:トン|尾|[\d ]t|tons?|tonnes))[)\]]")


def units_in(text: str, scales: Scales) -> list[str]:
    """Return those of `scales` that a text gives as its unit.

    >>> [units_in(text, NUMBERS) for text in ("漁獲尾数(百万尾)", "単位: 千尾", "RPS(尾/kg)")]
    [['百万尾'], ['千尾'], []]
    """
    text = text.lower().replace(" ", "").replace("1,000", "1000")
    found = [re.sub(r"^単位:?", "", "".join(parts)) for parts in _STATED.findall(text)]
    return [unit for unit in (text, *found) if unit in scales]


def unknown_unit(text: str) -> str | None:
    """Return a bracketed unit of mass or numbers that none of the scales has."""
    match = _LIKE_A_UNIT.search(text)
    return match[1] if match and not units_in(match[0], {**MASSES, **NUMBERS}) else None


def other_unit(grid: Grid, scales: Scales, expected: str, key: str = "") -> Iterator[Problem]:
    """Object if the table states units of this kind, and `expected` is not among them."""
    stated = {
        unit: cell
        for row in grid.rows
        for cell in row
        if not cell.text[-1:].isdigit()
        for unit in units_in(cell.text, scales)
    }
    if stated and scales[expected] not in map(scales.get, stated):
        unit, cell = next(iter(stated.items()))
        cause = (
            f"the table is in {unit}, but {f'`{key}` is' if key else 'it is read in'} {expected}"
        )
        fix = f"Convert the table{f', or correct `{key}`' if key else ''}"
        yield Problem(cell.place, cause, fix, grid.file)
