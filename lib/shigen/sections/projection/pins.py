"""The setting that holds management's first year, and with it the goal year."""

from collections.abc import Iterator

from shigen.results.store import ReadOnlyResults
from shigen.sections.current.timeline import timeline
from shigen.stock.archive import Pin
from shigen.stock.keys import value_at
from shigen.stock.stock import Stock

_KEY = ("projection", "managed_from")


def pins(stock: Stock, _: ReadOnlyResults) -> Iterator[Pin]:
    """Yield the first year that the rule in force set a catch for, unless it is held already."""
    if value_at(stock.written, _KEY) is not None:
        return
    year = stock.settings.assessment_year
    in_force = value_at(stock.written, ("reference_points", "adopted")) is not None
    adopted = value_at(stock.written, ("changes", "adopted")) if in_force else None
    first = timeline(stock).rule_from - max(year - int(adopted or year), 0)
    yield Pin(key=_KEY, edits=[(_KEY, first)])
