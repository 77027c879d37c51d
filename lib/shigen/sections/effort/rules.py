"""Daily tables and `effort` settings that cannot work, found without fitting."""

from collections import Counter
from collections.abc import Iterator

from shigen.errors import Problem
from shigen.messages import msg
from shigen.sections.effort.inputs import EffortInputs
from shigen.sections.effort.settings import SCENARIOS
from shigen.stock.memory import too_many_replicates
from shigen.stock.roles import age_structured_section
from shigen.stock.spans import describe, runs
from shigen.stock.stock import Stock
from shigen.stock.tables.daily import day_problems

# The fullest model has 21 parameters.
_FEWEST_FISHING_DAYS = 60


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield everything wrong with the `effort` key and the daily table."""
    if missing := list(_missing_inputs(stock)):
        yield from missing
    if missing or not stock.data.catch_years:  # `vpa` says what it lacks
        return
    inputs = EffortInputs(stock)
    for name in inputs.settings.alternatives.keys() & set(SCENARIOS):
        yield Problem(
            f"effort.alternatives.{name}", msg("a scenario has this name"), msg("Choose another")
        )
    if not inputs.whole_years:
        yield _no_whole_year(inputs)
        return
    yield from _years(inputs)
    yield from _values_by_year(inputs)
    yield from _days(inputs)
    runs = 2 * len(SCENARIOS) + len(inputs.settings.alternatives)  # each keeps five numbers a year
    yield from too_many_replicates(
        "effort", inputs.settings.replicates, len(inputs.years), 40 * runs
    )


def _missing_inputs(stock: Stock) -> Iterator[Problem]:
    if stock.settings.data.daily_catch is None:
        fix = msg("Name a table with the columns date, catch, fleets, closed and trigger")
        yield Problem("data.daily_catch", msg("`effort` has no daily catches to work from"), fix)
    if not age_structured_section(stock):
        fix = msg(
            "Add `vpa`; with `data.numbers_at_age` and `data.f_at_age`, `vpa: {{}}` is enough"
        )
        yield Problem("effort", msg("it needs the stock's numbers and F at age"), fix)


def _no_whole_year(inputs: EffortInputs) -> Problem:
    dates, stock = inputs.table.index, inputs.stock
    cause = msg(
        "its days, {first:%Y-%m-%d} to {last:%Y-%m-%d}, cover no whole year of the assessment "
        "({years}, each from month {fishing_year_starts})",
        first=dates[0],
        last=dates[-1],
        years=describe(stock.data.catch_years),
        fishing_year_starts=stock.settings.fishing_year_starts,
    )
    return Problem("", cause, msg("Add days, or correct `fishing_year_starts`"), inputs.file)


def _years(inputs: EffortInputs) -> Iterator[Problem]:
    years, usable = inputs.years, describe(inputs.whole_years)
    if lacking := set(years) - set(inputs.whole_years):
        cause = msg(
            "{years} is not wholly in both {file} and the assessment",
            years=describe(lacking),
            file=inputs.file,
        )
        yield Problem("effort.years", cause, msg("Choose from {usable}", usable=usable))
        return
    if len(runs(years)) > 1:
        yield Problem(
            "effort.years",
            msg("a simulation cannot skip years"),
            msg("Give a run, like {usable}", usable=usable),
        )
    final = years[-1] + 1
    assessed, given = final in inputs.assessed_years, inputs.settings.final_recruits is not None
    if not assessed and not given:
        cause = msg(
            "the final biomass needs the recruitment of {final}, which the assessment lacks",
            final=final,
        )
        fix = msg("Give it in the stock's unit, or end `effort.years` in {final}", final=final - 2)
        yield Problem("effort.final_recruits", cause, fix)
    if assessed and given:
        cause = msg("the assessment already has the recruitment of {final}", final=final)
        yield Problem("effort.final_recruits", cause, msg("Remove this key"))


def _values_by_year(inputs: EffortInputs) -> Iterator[Problem]:
    needed = set(inputs.days["year"])
    for key in ("licensed_fleets", "other_biomass_t"):
        given = Counter(year for span in getattr(inputs.settings, key) for year in span.values)
        if getattr(inputs.settings, key) and (lacking := needed - set(given)):
            cause = msg("it has no value for {years}", years=describe(lacking))
            yield Problem(
                f"effort.{key}",
                cause,
                msg("Name each of the years {years}", years=describe(needed)),
            )
        if twice := [year for year, count in given.items() if count > 1]:
            yield Problem(
                f"effort.{key}",
                msg("it has two values for {years}", years=describe(twice)),
                msg("Keep one"),
            )


def _days(inputs: EffortInputs) -> Iterator[Problem]:
    days, file = inputs.days, inputs.file
    cause, fix = (
        msg("more fleets are out than `effort.licensed_fleets`"),
        msg("Correct one or the other"),
    )
    yield from day_problems(days[days["fleets"] > days["licensed"]], file, cause, fix)
    fished = days[days["catch_t"] > 0]
    if len(fished) < _FEWEST_FISHING_DAYS:
        cause = msg(
            "only {count} days have a catch, and the models need {fewest_fishing_days}",
            count=len(fished),
            fewest_fishing_days=_FEWEST_FISHING_DAYS,
        )
        yield Problem("", cause, msg("Add more years"), file)
    elif fished["fleets"].eq(fished["licensed"]).all() or fished["fleets"].nunique() == 1:
        cause = msg("the same fleets are out on every fishing day, which leaves nothing to model")
        yield Problem("fleets", cause, msg("Give the number that went out each day"), file)
    elif fished["catch_t"].nunique() == 1:
        cause = msg("the catch is the same on every fishing day, which leaves nothing to model")
        yield Problem("catch", cause, msg("Give each day's own catch"), file)
    if days["trigger_t"].iloc[1:-1].isna().all():
        fix = msg("Give the catch in tonnes above which the next day is closed")
        yield Problem(
            "trigger", msg("no day has a trigger, so there is no rule to evaluate"), fix, file
        )
