"""How the projection's years move from one assessment to the next."""

from collections.abc import Mapping
from typing import Any

from shigen.stock.keys import value_at
from shigen.stock.roll_forward import RECENT_YEARS, STAYS, Clock, Move, Window, written_span
from shigen.stock.spans import Span


def _rule_from(clock: Clock) -> int:
    return int(value_at(clock.written, ("projection", "rule_from")) or clock.last + 2)


def _year(value: Any, clock: Clock) -> int:
    return int(value) + clock.by


def _not_yet_past(value: Any, clock: Clock) -> Any:
    """Years that management has fixed."""
    years = Span.parse(value).values
    if years[0] >= _rule_from(clock) + clock.by:
        return value
    return written_span(year for year in years if year >= _rule_from(clock) + clock.by) or None


def _decided(value: Mapping[Any, Any], clock: Clock) -> Any:
    kept = {_as_key(_not_yet_past(span, clock)): entry for span, entry in value.items()}
    return {span: entry for span, entry in kept.items() if span} or None


def _assumed(value: Mapping[Any, Any], clock: Clock) -> Any:
    """Values for the years before the rule move on. Those for its own years stay with them."""
    years = {span: Span.parse(span).values for span in value}
    staying = {year for own in years.values() for year in own if year >= _rule_from(clock)}
    if clock.by < 0:
        return value
    moved = {}
    for span, own in years.items():
        leading = {year + clock.by for year in own if year < _rule_from(clock)} - staying
        if now := leading | (set(own) & staying):
            moved[span if now == set(own) else _as_key(written_span(now))] = value[span]
    return moved or None


def _as_key(span: Any) -> Any:
    return ", ".join(map(str, span)) if isinstance(span, list) else span


def _limits(value: Mapping[str, Any], clock: Clock) -> Any:
    if value.get("years") is None:
        return value
    years = _not_yet_past(value["years"], clock)
    return {**value, "years": years} if years else None


def _carrying(value: Mapping[str, Any], clock: Clock) -> Any:
    rates = _decided(value["rate"], clock)
    return {**value, "rate": rates} if rates else None


def _goal(value: Any, clock: Clock) -> int:
    return max(int(value), _rule_from(clock) + clock.by)


MOVES: dict[str, Move] = {
    "projection.residuals.years": Window(short_by=1),
    "projection.fishing_year.years": RECENT_YEARS,
    "projection.start.year": _year,
    "projection.rule_from": _year,
    "projection.managed_from": STAYS,
    "projection.until": _year,
    "projection.goal_year": _goal,
    "projection.beta_by_year": _decided,
    "projection.catch_change": _limits,
    "projection.carry_over": _carrying,
    "projection.catch_t": _assumed,
    "projection.recruits": _assumed,
    "projection.biology": _assumed,
}
