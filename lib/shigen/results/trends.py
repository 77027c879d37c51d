"""How a series has moved: its recent trend, and its periods of rise and fall."""

from itertools import combinations, pairwise
from typing import Any

import numpy as np
import pandas as pd

from shigen.numerics.arrays import Floats
from shigen.results.facts import Kind, Origin

TREND_YEARS = 5
FLAT_TREND = 0.05  # a smaller yearly change in SSB is 横ばい
TREND_WORDS = {"rising": "増加", "flat": "横ばい", "falling": "減少"}
_MOST_PERIODS = 4  # a sentence can hold no more
_LEAST_MOVE = 1.25  # a period that ends within this factor of its start is flat
_LEAST_SLOPE = 0.2  # likewise for the logarithms' regression line, from end to end
_LEAST_SCATTER = 0.05  # of the logarithms, so that a smooth series is not cut at every bend
_WIDEST_SWING = 2.0  # a move of the running medians by this factor must not go untold
_LEAST_RETURN = 1.2  # a series' end this far back from its extreme is not part of the trend
_PAUSE_YEARS = 2  # the running medians make a sharp peak this wide
_SIGNS = {"rising": 1, "flat": 0, "falling": -1}


def change_per_year(series: "pd.Series[float]") -> float:
    """Return the log-linear trend of the last years as a rate, or NaN if one is unknown or 0."""
    known = series.dropna()
    recent = known[known.index > known.index.max() - TREND_YEARS]
    if len(recent) < TREND_YEARS or not (recent > 0).all():
        return np.nan
    return float(np.expm1(np.polyfit(recent.index, np.log(recent), 1)[0]))


def ssb_change_per_year(totals: pd.DataFrame) -> float:
    return change_per_year(totals.set_index("year")["ssb_t"])


def direction(change: float) -> str | None:
    """Return the key in `TREND_WORDS` for a yearly rate of change, if that is known."""
    if np.isnan(change):
        return None
    return "flat" if abs(change) < FLAT_TREND else "rising" if change > 0 else "falling"


def trend_word(change_per_year: float) -> str | None:
    return TREND_WORDS.get(direction(change_per_year) or "")


def course(
    source: str, table: pd.DataFrame, column: str, kind: Kind, **keys: Any
) -> dict[str, Any] | None:
    """Describe a column by year for a sentence, or return None if it has no value.

    `table` is the rows of the result `source` that have these `keys`. `first`, `latest`, `highest`
    and `lowest` each have a `year` and a `value`. So have the `start`, `end`, `highest` and
    `lowest` of each of the `periods`, whose `direction` is rising, falling or flat. Each period
    starts where the last one ended, and is `uneven` if it swings far from its direction. If
    it first went the other way, `since` is where it turned, and otherwise its start. If it has
    turned back before its end, `until` is where, and otherwise None.
    """
    known = table.set_index("year")[column].dropna().sort_index()
    if known.empty:
        return None
    years, values = np.array(known.index, np.float64), np.array(known, np.float64)

    def point(place: Any) -> dict[str, Any]:
        year = int(years[place])
        return {
            "year": year,
            "value": Origin(f"{source}.csv", **keys, year=year)(values[place], kind),
        }

    def extremes(start: int, end: int) -> dict[str, Any]:
        own = values[start : end + 1]
        return {"highest": point(start + own.argmax()), "lowest": point(start + own.argmin())}

    def reach(start: int, end: int) -> dict[str, Any]:
        signed = _signed_logs(values, start, end)
        top = int(signed.argmax())
        foot, far = int(signed[: top + 1].argmin()), np.log(_LEAST_RETURN)
        return {
            "since": point(start + foot * (signed[0] - signed[foot] > far)),
            "until": point(start + top) if signed[top] - signed[-1] > far else None,
        }

    periods = [
        {"direction": _direction(values, a, b), "uneven": _is_uneven(values, a, b)}
        | {"start": point(a), "end": point(b), **extremes(a, b), **reach(a, b)}
        for a, b in pairwise(_turns(years, values))
    ]
    return {"first": point(0), "latest": point(-1), **extremes(0, len(values)), "periods": periods}


def _direction(values: Floats, start: int, end: int) -> str:
    """Call a period rising or falling only if its two ends and its regression line agree."""
    first, last, logs = values[start], values[end], _logs(values[start : end + 1])
    along = np.polyfit(np.linspace(0, 1, len(logs)), logs, 1)[0]
    if last > _LEAST_MOVE * first and along > _LEAST_SLOPE:
        return "rising"
    return "falling" if first > _LEAST_MOVE * last and along < -_LEAST_SLOPE else "flat"


def _logs(values: Floats) -> Floats:
    # The offset keeps a year without catch from outweighing all the others.
    return np.log(values.clip(0) + (0.05 * values.clip(0).mean() or 1))


def _signed_logs(values: Floats, start: int, end: int) -> Floats:
    """Return a period's logarithms, signed so that its own direction is up; 0 if it is flat."""
    return _SIGNS[_direction(values, start, end)] * _logs(values)[start : end + 1]


def _turns(years: Floats, values: Floats) -> list[int]:
    """Return the places at which periods start and end: the best that hide no swing, if any."""
    if len(values) < 2:
        return [0]
    ranked = [_settled(values, bends) for bends in _bends(years, _logs(values))]
    return min(ranked, key=lambda turns: any(_hides_swing(values, *p) for p in pairwise(turns)))


def _hides_swing(values: Floats, start: int, end: int) -> bool:
    """Tell whether a period moves far against its direction, or either way if it is flat."""
    smooth = _medians(_logs(values))[start : end + 1]
    rise = (smooth - np.minimum.accumulate(smooth)).max()
    fall = (np.maximum.accumulate(smooth) - smooth).max()
    against = {"rising": fall, "falling": rise, "flat": max(rise, fall)}
    return bool(against[_direction(values, start, end)] > np.log(_WIDEST_SWING))


def _is_uneven(values: Floats, start: int, end: int) -> bool:
    """Tell whether a period hides a swing, or is back near its start after a long way from it."""
    signed = _signed_logs(values, start, end)
    moved, near = signed - signed[0], np.log(_LEAST_RETURN)
    is_back = (moved < near / 2) & (np.maximum.accumulate(moved) > max(near, moved[-1] / 3))
    return bool(is_back.any()) or _hides_swing(values, start, end)


def _medians(logs: Floats) -> Floats:
    """Return running medians of three. The ends stay as they are."""
    return np.r_[logs[0], np.median([logs[:-2], logs[1:-1], logs[2:]], axis=0), logs[-1]]


def _settled(values: Floats, bends: list[int]) -> list[int]:
    turns = _joined(values, bends)
    # Twice, as moving a turn can make a flat period rise or fall.
    for n in 2 * [*range(1, len(turns) - 1)]:
        # A rise ends, and a fall starts, at the highest year in it; and the other way round.
        before, turn, after = turns[n - 1 : n + 2]
        into, out = (_SIGNS[_direction(values, *pair)] for pair in pairwise((before, turn, after)))
        near = np.arange(before + 1 if into else turn, after if out else turn + 1)
        turns[n] = int(near[np.argmax((into or -out) * values[near])])
    return turns if _joined(values, turns) == turns else _settled(values, turns)


def _bends(years: Floats, logs: Floats) -> list[list[int]]:
    """Return the points of broken lines through the running medians, from the least BIC.

    BIC = n·ln(RSS/n) + 3·ln(n) for each piece. Dynamic programming finds the least RSS for each
    number of pieces.
    """
    n, smooth = len(logs), _medians(logs)
    misfit = np.full((n, n), np.inf)
    for a, b in combinations(range(n), 2):
        line = np.interp(years[a:b], years[[a, b]], smooth[[a, b]])
        misfit[a, b] = np.sum((logs[a:b] - line) ** 2)
    least, paths, scored = misfit[0], [[0, end] for end in range(n)], []
    for pieces in range(1, min(_MOST_PERIODS, n - 1) + 1):
        bic = n * np.log(least[-1] / n + _LEAST_SCATTER**2) + 3 * pieces * np.log(n)
        scored.append((bic, paths[-1]))
        longer = least[:, None] + misfit
        least = longer.min(axis=0)
        paths = [[*paths[last], end] for end, last in enumerate(longer.argmin(axis=0))]
    return [path for _, path in sorted(scored)]


def _joined(values: Floats, turns: list[int]) -> list[int]:
    """Join neighbouring periods that go the same way, and take in any short pause between two."""
    for n in range(1, len(turns) - 1):
        into, out = (_direction(values, *pair) for pair in pairwise(turns[n - 1 : n + 2]))
        is_pause = out == "flat" and n + 2 < len(turns) and turns[n + 1] - turns[n] <= _PAUSE_YEARS
        # A first year within the range that follows it is no trend.
        after = values[1 : turns[2] + 1]
        is_usual = turns[n] == 1 and out == "flat" and after.min() <= values[0] <= after.max()
        if into == out or is_pause or is_usual:
            return _joined(values, turns[:n] + turns[n + 1 :])
    return turns
