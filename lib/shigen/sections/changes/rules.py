"""Settings of `changes` that the stock's earlier assessments cannot meet."""

from collections.abc import Iterator

from shigen.errors import Problem
from shigen.messages import msg
from shigen.past import typed_years
from shigen.stock.archive import earlier_archives
from shigen.stock.cells import file_of
from shigen.stock.doubts import Doubt
from shigen.stock.spans import describe
from shigen.stock.stock import Stock, required

_ESTIMATES = "(ssb|biomass)_t|recruits|.*_ratio"


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield everything wrong with the `changes` key."""
    settings, now = required(stock.settings.changes, "changes"), stock.settings.assessment_year
    years = {archive.year for archive in earlier_archives(stock.folder, now)}
    years.update(typed_years(stock))
    if not years:
        cause = msg("no assessment before {now} is archived", now=now)
        fix = msg("Type what earlier reports gave into `data.past_assessments`, or remove this key")
        yield Problem("changes", cause, msg("{fix}: `shigen next-year` adds it", fix=fix))
    elif settings.since is not None and settings.since not in years:
        cause = msg("{since} is not among the earlier assessments", since=settings.since)
        yield Problem("changes.since", cause, msg("Choose from {years}", years=describe(years)))
    if settings.adopted is not None and settings.adopted > now:
        cause = msg("{adopted} is after this assessment", adopted=settings.adopted)
        yield Problem("changes.adopted", cause, msg("Make it {now} or earlier", now=now))


def doubts(stock: Stock) -> Iterator[Doubt]:
    """Point out typed assessments that no document shows, for want of the `changes` key."""
    if (typed := stock.data.past_assessments) is None or stock.settings.changes is not None:
        return
    rule = stock.settings.catch_rule
    if rule and rule.is_old and not typed["quantity"].str.fullmatch(_ESTIMATES).any():
        return  # its reassessment shows the ABCs
    cause = msg("no document compares these assessments with the present one")
    fix = msg("Add `changes: {{}}` to stock.yaml")
    file = file_of(stock.settings.data, "past_assessments")
    yield Doubt("past_unused", Problem("", cause, fix, file), caveat="", critical=False)
