"""The `advice` key must name a section that the stock has."""

from collections.abc import Iterator

from shigen.errors import Problem
from shigen.stock.stock import Stock


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield a headline that no section gives."""
    advice = stock.settings.advice
    if advice is not None and getattr(stock.settings, advice) is None:
        cause = f"it names `{advice}`, a section that this stock lacks"
        yield Problem("advice", cause, "Add that section, or remove `advice`")
