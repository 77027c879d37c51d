"""Settings of `projection` that cannot work, found without simulating."""

from collections import Counter
from collections.abc import Iterable, Iterator

from shigen.errors import Problem
from shigen.messages import msg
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
        cause = msg("the control rule needs reference points")
        yield Problem("reference_points", cause, msg("Add `reference_points: {{}}`"))
        return
    if settings.start is None and (not age_structured_section(stock) or not stock.data.catch_years):
        return  # the rules of `reference_points` or `vpa` name what is missing
    if settings.start:
        yield from _start(settings.start, stock)
    if settings.start and settings.estimation_error:
        cause = msg("the numbers under `start` are given, and have no draws")
        yield Problem("projection.estimation_error", cause, msg("Remove one of the two"))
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
        yield Problem(
            key,
            msg("the stock has no age {years}", years=describe(unknown)),
            msg("Use {ages}", ages=describe(ages)),
        )
    elif missing := set(ages[1:]) - set(start.numbers):
        cause = msg("age {years} is missing", years=describe(missing))
        yield Problem(key, cause, msg("Add it: only age {first} can be simulated", first=ages[0]))
    elif not any(start.numbers.values()):
        yield Problem(key, msg("every number is zero"), msg("Give the numbers at age"))
    simulated = ages[0] not in start.numbers
    parents = set(range(start.year - ages[0] + (not simulated), start.year))
    if unknown := parents - shared.years_with(stock, "ssb_t"):
        cause = msg(
            "the first recruits come from the spawners of {years}, which are unknown",
            years=describe(unknown),
        )
        yield Problem("projection.start", cause, msg("Add ssb_t for those years to `data.history`"))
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
            key, fix = (
                f"{name}.given.last_residual",
                msg("Add this key (0 assumes an average year)"),
            )
        elif not given and model.autocorrelation not in (None, "none"):
            key, fix = f"{name}.autocorrelation", msg("Add that year's pair to `data.history`")
        else:
            continue
        cause = msg(
            "autocorrelated recruitment continues from {year}, which has no residual", year=year
        )
        yield Problem(f"recruitment.models.{key}", cause, fix)


def _order(years: Timeline) -> Iterator[Problem]:
    if years.rule_from < years.first:
        cause = msg(
            "{rule_from} is before the first projected year, {first}",
            rule_from=years.rule_from,
            first=years.first,
        )
        yield Problem(
            "projection.rule_from", cause, msg("Make it {first} or later", first=years.first)
        )
    elif years.managed_from > years.rule_from:
        cause = msg(
            "{managed_from} is after the year of the ABC, {rule_from}",
            managed_from=years.managed_from,
            rule_from=years.rule_from,
        )
        yield Problem("projection.managed_from", cause, msg("Make it earlier, or set `rule_from`"))
    elif years.goal < years.rule_from:
        cause = msg(
            "{goal} is before the rule starts, in {rule_from}",
            goal=years.goal,
            rule_from=years.rule_from,
        )
        yield Problem("projection.goal_year", cause, msg("Make it later"))
    elif years.until < years.goal:
        cause = msg("{until} is before the goal year, {goal}", until=years.until, goal=years.goal)
        yield Problem(
            "projection.until", cause, msg("Make it later, or set an earlier `goal_year`")
        )


def _yearly_values(
    settings: ProjectionSettings, years: Timeline, stock: Stock
) -> Iterator[Problem]:
    # The last estimated recruitment is the least certain, and may be replaced.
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
        cause = msg("`catch_t` already fixes the catch of {years}", years=describe(both))
        yield Problem("projection.beta_by_year", cause, msg("Keep one of the two"))


def _spans(key: str, spans: Iterable[Span], first: int, last: int) -> Iterator[Problem]:
    counts = Counter(year for span in spans for year in span.values)
    if any(span.last for span in spans):
        yield Problem(
            key, msg("`last n` counts past years"), msg("Name future years, like `2025-2027`")
        )
    if outside := {year for year in counts if not first <= year <= last}:
        cause = msg("{years} is outside the years that it can apply to", years=describe(outside))
        yield Problem(key, cause, msg("Choose from {first}-{last}", first=first, last=last))
    if repeated := {year for year, count in counts.items() if count > 1}:
        yield Problem(key, msg("{years} is given twice", years=describe(repeated)), msg("Keep one"))


def _catch_change(settings: ProjectionSettings, years: Timeline, stock: Stock) -> Iterator[Problem]:
    limits, key = settings.catch_change, "projection.catch_change"
    if limits is None:
        return
    if limits.years:
        yield from _spans(f"{key}.years", [limits.years], years.rule_from, years.until)
    first = min(limits.years.values, default=0) if limits.years else years.rule_from
    if first == years.first and first - 1 not in shared.years_with(stock, "catch_t"):
        cause = msg(
            "the limits of {year} rest on the catch of {year_before}, which is unknown",
            year=first,
            year_before=first - 1,
        )
        yield Problem(
            key, cause, msg("Add that catch to `data.history`, or start the limits later")
        )
