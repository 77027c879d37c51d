"""Settings of `projection` that cannot work, found without simulating."""

from collections import Counter
from collections.abc import Iterable, Iterator

from shigen.errors import Problem
from shigen.sections.current import rules as shared
from shigen.sections.current.settings import StartSettings
from shigen.sections.current.timeline import Timeline, future_ages, timeline
from shigen.sections.projection import fishing_year
from shigen.sections.projection.settings import ProjectionSettings
from shigen.stock.roles import age_structured_section, asks_for_extra_year
from shigen.stock.spans import Span, describe
from shigen.stock.stock import Stock, required


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield everything wrong with the `projection` key."""
    settings = required(stock.settings.projection, "projection")
    if stock.settings.reference_points is None:
        cause = "the control rule needs reference points"
        yield Problem("reference_points", cause, "Add `reference_points: {}`")
        return
    if settings.start is None and (not age_structured_section(stock) or not stock.data.catch_years):
        return  # the rules of `reference_points` or `vpa` name what is missing
    if settings.start:
        yield from _start(settings.start, stock)
    if settings.start and settings.estimation_error:
        cause = "the numbers under `start` are given, and have no draws"
        yield Problem("projection.estimation_error", cause, "Remove one of the two")
    years = timeline(stock)
    if disorder := list(_order(years)):
        yield from disorder
        return
    yield from _yearly_values(settings, years, stock)
    yield from _catch_change(settings, years, stock)
    if settings.carry_over:
        key = "projection.carry_over.rate"
        yield from _spans(key, settings.carry_over.rate, years.rule_from, years.until)
    if settings.fishing_year:
        yield from fishing_year.problems(stock)
    yield from shared.variation("projection", settings, stock)
    variation = settings.over(stock.settings.reference_points)
    length = years.until - years.first + 2
    yield from shared.memory("projection", variation, stock, length, settings.replicates)


def _start(start: StartSettings, stock: Stock) -> Iterator[Problem]:
    ages, key = future_ages(stock), "projection.start.numbers"
    if unknown := set(start.numbers) - set(ages):
        yield Problem(key, f"the stock has no age {describe(unknown)}", f"Use {describe(ages)}")
    elif missing := set(ages[1:]) - set(start.numbers):
        cause = f"age {describe(missing)} is missing"
        yield Problem(key, cause, f"Add it: only age {ages[0]} can be simulated")
    elif not any(start.numbers.values()):
        yield Problem(key, "every number is zero", "Give the numbers at age")
    simulated = ages[0] not in start.numbers
    parents = set(range(start.year - ages[0] + (not simulated), start.year))
    if unknown := parents - shared.years_with(stock, "ssb_t"):
        cause = (
            f"the first recruits come from the spawners of {describe(unknown)}, which are unknown"
        )
        yield Problem("projection.start", cause, "Add ssb_t for those years to `data.history`")
    if simulated or ages[0] > 0:
        yield from _last_residuals(start.year - simulated, simulated, stock)


def _last_residuals(year: int, simulated: bool, stock: Stock) -> Iterator[Problem]:
    """Autocorrelated recruitment continues from the residual of `year`."""
    if simulated:
        known = year in shared.pair_years(stock)
    else:
        known = year - stock.ages[0] in shared.years_with(stock, "ssb_t")
    models = stock.settings.recruitment.models if stock.settings.recruitment else {}
    settings = required(stock.settings.reference_points, "reference_points")
    if known or settings.residuals.method != "lognormal":
        return
    for name, model in models.items():
        given = model.given
        if given and given.rho and given.last_residual is None:
            key, fix = f"{name}.given.last_residual", "Add this key (0 assumes an average year)"
        elif not given and model.autocorrelation not in (None, "none"):
            key, fix = f"{name}.autocorrelation", "Add that year's pair to `data.history`"
        else:
            continue
        cause = f"autocorrelated recruitment continues from {year}, which has no residual"
        yield Problem(f"recruitment.models.{key}", cause, fix)


def _order(years: Timeline) -> Iterator[Problem]:
    if years.rule_from < years.first:
        cause = f"{years.rule_from} is before the first projected year, {years.first}"
        yield Problem("projection.rule_from", cause, f"Make it {years.first} or later")
    elif years.managed_from > years.rule_from:
        cause = f"{years.managed_from} is after the year of the ABC, {years.rule_from}"
        yield Problem("projection.managed_from", cause, "Make it earlier, or set `rule_from`")
    elif years.goal < years.rule_from:
        cause = f"{years.goal} is before the rule starts, in {years.rule_from}"
        yield Problem("projection.goal_year", cause, "Make it later")
    elif years.until < years.goal:
        cause = f"{years.until} is before the goal year, {years.goal}"
        yield Problem("projection.until", cause, "Make it later, or set an earlier `goal_year`")


def _yearly_values(
    settings: ProjectionSettings, years: Timeline, stock: Stock
) -> Iterator[Problem]:
    # A VPA's last recruitment is its least certain, and may be replaced.
    replaceable = settings.start is None and not asks_for_extra_year(
        stock.written, age_structured_section(stock)
    )
    for name, first in [
        ("beta_by_year", years.rule_from),
        ("catch_t", years.first),
        ("recruits", years.first - replaceable),
        ("biology", years.first),
    ]:
        yield from _spans(f"projection.{name}", getattr(settings, name), first, years.until)
    for span, values in settings.biology.items():
        yield from shared.biology_values(f"projection.biology.{span}", values, stock)
    both = {y for span in settings.beta_by_year for y in span.values}
    if both := both & {y for span in settings.catch_t for y in span.values}:
        cause = f"`catch_t` already fixes the catch of {describe(both)}"
        yield Problem("projection.beta_by_year", cause, "Keep one of the two")


def _spans(key: str, spans: Iterable[Span], first: int, last: int) -> Iterator[Problem]:
    counts = Counter(year for span in spans for year in span.values)
    if any(span.last for span in spans):
        yield Problem(key, "`last n` counts past years", "Name future years, like `2025-2027`")
    if outside := {year for year in counts if not first <= year <= last}:
        cause = f"{describe(outside)} is outside the years that it can apply to"
        yield Problem(key, cause, f"Choose from {first}-{last}")
    if repeated := {year for year, count in counts.items() if count > 1}:
        yield Problem(key, f"{describe(repeated)} is given twice", "Keep one")


def _catch_change(settings: ProjectionSettings, years: Timeline, stock: Stock) -> Iterator[Problem]:
    limits, key = settings.catch_change, "projection.catch_change"
    if limits is None:
        return
    if limits.years:
        yield from _spans(f"{key}.years", [limits.years], years.rule_from, years.until)
    first = min(limits.years.values, default=0) if limits.years else years.rule_from
    if first == years.first and first - 1 not in shared.years_with(stock, "catch_t"):
        cause = f"the limits of {first} rest on the catch of {first - 1}, which is unknown"
        yield Problem(key, cause, "Add that catch to `data.history`, or start the limits later")
