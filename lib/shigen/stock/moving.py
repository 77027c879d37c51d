"""The settings that follow the calendar, and how each moves from one assessment to the next."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from shigen.stock.keys import Edits, Key, edited, matching_keys, value_at
from shigen.stock.spans import Span, runs


@dataclass(frozen=True)
class _Clock:
    last: int  # the last year of data, before the move
    rule_from: int
    by: int


def written_span(years: Iterable[int]) -> Any:
    """Write years as stock.yaml does.

    >>> written_span([2018]), written_span([1990, 2014, 2015])
    (2018, [1990, '2014-2015'])
    """
    parts = [first if first == last else f"{first}-{last}" for first, last in runs(years)]
    return parts[0] if len(parts) == 1 else parts


def _year(value: Any, clock: _Clock) -> int:
    return int(value) + clock.by


def _slides(value: Any, clock: _Clock) -> Any:
    """A window of recent years, which may leave out the uncertain last one."""
    years = Span.parse(value).values
    if not years or years[-1] < clock.last - 1:
        return value
    return written_span(year + clock.by for year in years)


def _grows(value: Any, clock: _Clock, short_by: int = 0) -> Any:
    """A series that runs to the present."""
    years = Span.parse(value).values
    if not years or years[-1] < clock.last - short_by:
        return value
    end = years[-1] + clock.by
    return written_span([*(y for y in years if y <= end), *range(years[-1], end + 1)]) or value


def _pairs_grow(value: Any, clock: _Clock) -> Any:
    return _grows(value, clock, short_by=1)  # the last recruitment is often left out


def _not_yet_past(value: Any, clock: _Clock) -> Any:
    """Years that management has fixed."""
    years = Span.parse(value).values
    if years[0] >= clock.rule_from + clock.by:
        return value
    return written_span(year for year in years if year >= clock.rule_from + clock.by) or None


def _decided(value: Mapping[Any, Any], clock: _Clock) -> Any:
    kept = {_as_key(_not_yet_past(span, clock)): entry for span, entry in value.items()}
    return {span: entry for span, entry in kept.items() if span} or None


def _assumed(value: Mapping[Any, Any], clock: _Clock) -> Any:
    """Values for the years before the rule move on. Those for its own years stay with them."""
    years = {span: Span.parse(span).values for span in value}
    staying = {year for own in years.values() for year in own if year >= clock.rule_from}
    if clock.by < 0:
        return value
    moved = {}
    for span, own in years.items():
        leading = {year + clock.by for year in own if year < clock.rule_from} - staying
        if now := leading | (set(own) & staying):
            moved[span if now == set(own) else _as_key(written_span(now))] = value[span]
    return moved or None


def _as_key(span: Any) -> Any:
    return ", ".join(map(str, span)) if isinstance(span, list) else span


def _limits(value: Mapping[str, Any], clock: _Clock) -> Any:
    if value.get("years") is None:
        return value
    years = _not_yet_past(value["years"], clock)
    return {**value, "years": years} if years else None


def _goal(value: Any, clock: _Clock) -> int:
    return max(int(value), clock.rule_from + clock.by)


_WINDOWS: dict[str, Callable[[Any, _Clock], Any]] = {
    "vpa.reference_years": _slides,
    "vpa.indices.*.years": _grows,
    "current.years": _slides,
    "current.selectivity_years": _slides,
    "current.biology_years": _slides,
    "recruitment.models.*.years": _pairs_grow,
    "recruitment.models.*.regimes.*.years": _pairs_grow,
    "reference_points.selectivity_years": _slides,
    "reference_points.fmed_years": _pairs_grow,
    "reference_points.residuals.years": _pairs_grow,
    "projection.residuals.years": _pairs_grow,
    "production.years": _grows,
    "catch_rule.years": _grows,
}
_MOVES = _WINDOWS | {
    "projection.start.year": _year,
    "projection.rule_from": _year,
    "projection.until": _year,
    "projection.goal_year": _goal,
    "projection.beta_by_year": _decided,
    "projection.catch_change": _limits,
    "projection.catch_t": _assumed,
    "projection.recruits": _assumed,
    "projection.biology": _assumed,
}
# Typed values that are true of one year only.
_ONE_YEAR = (
    "vpa.extra_year.recruits",
    "vpa.given_recruits",
    "current.f",
    "recruitment.models.*.given.last_residual",
    "reference_points.ssb_trend",
    "projection.start",
    "projection.catch_t",
    "projection.recruits",
    "projection.biology",
    "production.abc.next_catch_t",
    "catch_rule.grade",
)
_NAMES_A_YEAR = re.compile(r"(\d|元)\s*年")


def moves(written: Mapping[str, Any], last_year: int, by: int = 1) -> Edits:
    """Return the edits that carry settings `by` years on, from data that end in `last_year`."""
    rule_from = value_at(written, ("projection", "rule_from")) or last_year + 2
    clock, edits = _Clock(last_year, int(rule_from), by), {}
    for pattern, move in _MOVES.items():
        for key in matching_keys(written, pattern):
            value = value_at(written, key)
            if value and not _is_given(written, key) and (moved := move(value, clock)) != value:
                edits[key] = moved
    return edits


def moved_on(written: Mapping[str, Any], last_year: int, years: int) -> dict[str, Any]:
    """Return settings as `years` runs of `shigen next-year` would leave them."""
    result = dict(written)
    for year in range(last_year, last_year + years):
        result = edited(result, moves(result, year))
    return result


def _is_given(written: Mapping[str, Any], key: Key) -> bool:
    # A given curve's years say what it was fitted to.
    return key[0] == "recruitment" and value_at(written, (*key[:3], "given")) is not None


def fixed_periods(written: Mapping[str, Any], last_year: int) -> list[Key]:
    """Return the windows that end too long ago to be taken for moving ones."""
    moved = moves(written, last_year)
    return [
        key
        for key in _keys(written, _WINDOWS)
        if key not in moved
        and not _is_given(written, key)
        and Span.parse(value_at(written, key)).values
    ]


def moving_keys(written: Mapping[str, Any]) -> list[Key]:
    return _keys(written, _MOVES)


def one_year_keys(written: Mapping[str, Any]) -> list[Key]:
    """Return the keys whose typed values the next assessment cannot simply inherit."""
    return [key for key in _keys(written, _ONE_YEAR) if value_at(written, key) != {}]


def dated_words(written: Mapping[str, Any]) -> list[Key]:
    """Return the document keys whose text belongs to one year."""
    keys: list[Key] = [("document_numbers",)] if written.get("document_numbers") else []
    return [*keys, ("notice",)] if _NAMES_A_YEAR.search(str(written.get("notice"))) else keys


def _keys(written: Mapping[str, Any], patterns: Iterable[str]) -> list[Key]:
    return [key for pattern in patterns for key in matching_keys(written, pattern)]
