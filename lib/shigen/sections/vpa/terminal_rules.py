"""Settings for F in the last year that cannot work."""

from collections.abc import Iterator, Set

from shigen.errors import Problem
from shigen.messages import msg
from shigen.sections.vpa.inputs import VpaInputs
from shigen.stock.spans import describe
from shigen.stock.stock import required


def problems(inputs: VpaInputs) -> Iterator[Problem]:
    yield from _selectivity(inputs)
    yield from _reference_years(inputs)
    yield from _mean_f(inputs)


def _selectivity(inputs: VpaInputs) -> Iterator[Problem]:
    settings = inputs.settings
    if settings.selectivity is None:
        return
    ages = range(inputs.stock.ages[0], inputs.oldest[inputs.last_year] + 1)
    if settings.terminal_f != "fixed_selectivity":
        cause = msg("`terminal_f: {terminal_f}` does not use it", terminal_f=settings.terminal_f)
        yield Problem(
            "vpa.selectivity", cause, msg("Remove it, or set `terminal_f: fixed_selectivity`")
        )
    elif len(settings.selectivity) != len(ages):
        cause = msg(
            "it has {count} values for ages {ages}",
            count=len(settings.selectivity),
            ages=describe(ages),
        )
        yield Problem("vpa.selectivity", cause, msg("Give one value for each age of the last year"))


def _reference_years(inputs: VpaInputs) -> Iterator[Problem]:
    settings, key = inputs.settings, "vpa.reference_years"
    if settings.uses_reference_years:
        follows = settings.terminal_f != "all" and settings.selectivity is None
        ages = set(inputs.stock.ages) - set(settings.mean_f) if follows else set()
        yield from _unusable_years(inputs, key, inputs.reference_years, ages)
    elif "reference_years" in settings.model_fields_set:
        yield Problem(
            key, msg("neither `terminal_f` nor a ridge penalty uses it"), msg("Remove it")
        )


def _mean_f(inputs: VpaInputs) -> Iterator[Problem]:
    rule = inputs.settings.terminal_f
    if inputs.own_years and rule in ("all", "fixed_selectivity"):
        fix = msg("Remove it, or set `terminal_f` to `mean` or `selectivity_update`")
        yield Problem("vpa.mean_f", msg("`terminal_f: {rule}` does not use it", rule=rule), fix)
        return
    # Under an update the two oldest ages share the unknown, and keep their ratio.
    tied, oldest = 1 if rule == "mean" else 2, inputs.oldest[inputs.last_year]
    usable = range(inputs.stock.ages[0], oldest + 1 - tied)
    for age, years in inputs.own_years.items():
        key = f"vpa.mean_f.{age}"
        if age not in usable:
            which = msg("the oldest") if tied == 1 else msg("the two oldest")
            cause = msg(
                "with `terminal_f: {rule}`, only an age below {which} can take a mean",
                rule=rule,
                which=which,
            )
            yield Problem(
                key,
                cause,
                msg("Choose from {years}", years=describe(usable)) if usable else msg("Remove it"),
            )
        elif age in inputs.given_ages:
            cause = msg("`vpa.given_recruits` already sets that cohort's F")
            yield Problem(key, cause, msg("Remove one of the two"))
        else:
            yield from _unusable_years(inputs, key, years, {age})


def _unusable_years(
    inputs: VpaInputs, key: str, years: tuple[int, ...], ages: Set[int]
) -> Iterator[Problem]:
    """Yield why `ages` cannot take their last F from `years`."""
    earlier = inputs.catch_years[:-1]
    if outside := set(years) - set(earlier):
        cause = msg(
            "{years} is not among the years of catches before the last", years=describe(outside)
        )
        yield Problem(key, cause, msg("Choose from {years}", years=describe(earlier)))
        return
    catch = required(inputs.stock.data.catch_at_age, "data.catch_at_age")
    total = catch[list(years)].sum(axis="columns", min_count=1)
    if unfished := (set(total.index[total == 0]) & ages) - inputs.given_ages:
        cause = msg(
            "age {years} was not caught in these years, so its F would be 0",
            years=describe(unfished),
        )
        yield Problem(key, cause, msg("Choose other years, or use `vpa.given_recruits`"))
