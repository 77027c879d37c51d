"""The settings that follow the calendar, and how each moves from one assessment to the next."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from shigen.registry import declared_by
from shigen.stock.keys import Edits, Key, edited, matching_keys, value_at
from shigen.stock.settings.stock import ANSWERS
from shigen.stock.spans import Span, runs


class Clock(NamedTuple):
    """A move of settings `by` years on, from data that end in the year `last`."""

    last: int
    by: int
    written: Mapping[str, Any]


# Returns a key's next value, or None to remove the key.
Move = Callable[[Any, Clock], Any]


def written_span(years: Iterable[int]) -> Any:
    """Write years as stock.yaml does.

    >>> written_span([2018]), written_span([1990, 2014, 2015])
    (2018, [1990, '2014-2015'])
    """
    parts = [first if first == last else f"{first}-{last}" for first, last in runs(years)]
    return parts[0] if len(parts) == 1 else parts


@dataclass(frozen=True)
class Window:
    """Years that follow the data if they reach its end, and are otherwise a fixed period.

    Attributes
    ----------
    slides
        Whether the first year moves too. Otherwise the window grows.
    short_by
        How many of the last years it may leave out, as too uncertain, and still follow.
    held_by
        A key beside or above it that stops it from moving.
    """

    slides: bool = False
    short_by: int = 0
    held_by: str = ""

    def __call__(self, value: Any, clock: Clock) -> Any:
        years = Span.parse(value).values
        if not years or years[-1] < clock.last - self.short_by:
            return value
        if self.slides:
            return written_span(year + clock.by for year in years)
        end = years[-1] + clock.by
        return written_span([*(y for y in years if y <= end), *range(years[-1], end + 1)]) or value


RECENT_YEARS = Window(slides=True, short_by=1)
TO_THE_PRESENT = Window()
STAYS: Move = lambda value, _: value  # noqa: E731 (the year of an event, such as a change of gear)
_NAMES_A_YEAR = re.compile(r"(\d|元)\s*年")


def moves(written: Mapping[str, Any], last_year: int, by: int = 1) -> Edits:
    """Return the edits that carry settings `by` years on, from data that end in `last_year`."""
    clock, edits = Clock(last_year, by, written), {}
    for key, move in _moving(written).items():
        value = value_at(written, key)
        if value and not _is_held(written, key, move) and (moved := move(value, clock)) != value:
            edits[key] = moved
    return edits


def moved_on(written: Mapping[str, Any], last_year: int, years: int) -> dict[str, Any]:
    """Return settings as `years` runs of `shigen next-year` would leave them."""
    result = dict(written)
    for year in range(last_year, last_year + years):
        result = edited(result, moves(result, year))
    return result


def _moving(written: Mapping[str, Any]) -> dict[Key, Move]:
    patterns = {p: move for own in declared_by(written) for p, move in own.moves.items()}
    return {key: move for p, move in patterns.items() for key in matching_keys(written, p)}


def _is_held(written: Mapping[str, Any], key: Key, move: Move) -> bool:
    holders = (
        [(*key[:n], move.held_by) for n in range(1, len(key))] if isinstance(move, Window) else []
    )
    return any(value_at(written, holder) is not None for holder in holders)


def fixed_periods(written: Mapping[str, Any], last_year: int) -> list[Key]:
    """Return the windows that end too long ago to be taken for moving ones."""
    moved = moves(written, last_year)
    return [
        key
        for key, move in _moving(written).items()
        if isinstance(move, Window)
        and key not in moved
        and not _is_held(written, key, move)
        and Span.parse(value_at(written, key)).values
    ]


def moving_keys(written: Mapping[str, Any]) -> list[Key]:
    return list(_moving(written))


def one_year_keys(written: Mapping[str, Any]) -> list[Key]:
    """Return the keys whose typed values the next assessment cannot simply inherit."""
    patterns = [pattern for own in declared_by(written) for pattern in own.one_year]
    keys = [key for pattern in patterns for key in matching_keys(written, pattern)]
    return [key for key in keys if value_at(written, key) != {}]


def dated_words(written: Mapping[str, Any]) -> list[Key]:
    """Return the document keys whose text belongs to one year."""
    keys: list[Key] = [("document_numbers",)] if written.get("document_numbers") else []
    keys += matching_keys(written, f"{ANSWERS}.*")
    return [*keys, ("notice",)] if _NAMES_A_YEAR.search(str(written.get("notice"))) else keys
