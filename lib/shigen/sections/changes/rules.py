"""Settings of `changes` that the stock's archives cannot meet."""

from collections.abc import Iterator

from shigen.errors import Problem
from shigen.stock.archive import earlier_archives
from shigen.stock.spans import describe
from shigen.stock.stock import Stock, required


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield everything wrong with the `changes` key."""
    settings, now = required(stock.settings.changes, "changes"), stock.settings.assessment_year
    years = [archive.year for archive in earlier_archives(stock.folder, now)]
    if not years:
        cause = f"no assessment before {now} is archived"
        yield Problem("changes", cause, "Remove this key: `shigen next-year` adds it")
    elif settings.since is not None and settings.since not in years:
        cause = f"{settings.since} is not among the earlier archives"
        yield Problem("changes.since", cause, f"Choose from {describe(years)}")
    if settings.adopted is not None and settings.adopted > now:
        cause = f"{settings.adopted} is after this assessment"
        yield Problem("changes.adopted", cause, f"Make it {now} or earlier")
