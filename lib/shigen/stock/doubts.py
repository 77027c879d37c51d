"""What was read from a table that its author may or may not have meant."""

from dataclasses import dataclass, field
from typing import Literal

from shigen.errors import Problem

DoubtName = Literal[
    "stated_unit",
    "number_format",
    "short_row",
    "plus_group_change",
    "stated_total",
    "stated_catch",
    "file_current_f",
    "past_unused",
]


@dataclass(frozen=True)
class Doubt:
    """An input that opens, but fails the check `name`. `caveat` says so in Japanese."""

    name: DoubtName
    problem: Problem
    caveat: str
    critical: bool = True
    series: tuple[str, ...] = ()  # if any: it is critical only where the stock uses one of these


@dataclass
class Reading:
    """What the readers note about a table, beside its values."""

    doubts: list[Doubt] = field(default_factory=list)
    # For each series, or "" for the whole table: the unit that it states, and where.
    units: dict[str, str] = field(default_factory=dict)
    unread: list[str] = field(default_factory=list)  # labels of what was left out
