"""Cohort-analysis settings that cannot work, found without fitting."""

from collections.abc import Iterator

from shigen.age_structured import rules as shared
from shigen.age_structured.index_rules import unknown_names
from shigen.errors import Problem
from shigen.messages import msg
from shigen.sections.vpa import index_rules as vpa_indices
from shigen.sections.vpa import terminal_rules
from shigen.sections.vpa.inputs import VpaInputs
from shigen.sections.vpa.settings import RidgeSettings
from shigen.stock.memory import too_large, too_many_replicates
from shigen.stock.spans import describe
from shigen.stock.stock import Stock, required

_FEWEST_YEARS = 3
_TUNING_KEYS = {"fit", "ridge", "bootstrap", "replicates"}
_KEYS_WITHOUT_A_FIT = {"extra_year", "indices"}


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield everything wrong with the `vpa` key."""
    inputs = VpaInputs(stock)
    if missing := list(shared.missing_tables(inputs, _FEWEST_YEARS)):
        yield from missing
        return
    yield from shared.biology(inputs)
    if inputs.imported:
        yield from _imported(inputs)
        yield from unknown_names(inputs)
        return
    yield from _catches(inputs)
    yield from terminal_rules.problems(inputs)
    yield from _given_recruits(inputs)
    yield from _extra_year(inputs)
    if inputs.settings.indices:
        yield from vpa_indices.problems(inputs)
        yield from _memory(inputs)
    else:
        yield from _untuned(inputs)
    if ridge := inputs.settings.ridge:
        yield from _ridge(inputs, ridge)
        yield from _ridge_search(inputs, ridge)


def _catches(inputs: VpaInputs) -> Iterator[Problem]:
    stock, last = inputs.stock, inputs.last_year
    catch = required(stock.data.catch_at_age, "data.catch_at_age")
    file = str(stock.settings.data.catch_at_age or "")
    if unfished := set(catch.index[catch[last] == 0]) - inputs.given_ages:
        cause = msg("the last year's catch is 0, so the size of that cohort cannot be worked out")
        fix = msg(
            "Enter the small catch that was taken, or give its recruitment in `vpa.given_recruits`"
        )
        yield Problem(
            msg("age {years} in {last}", years=describe(unfished), last=last), cause, fix, file
        )
    if stock.settings.plus_group:
        return
    if len(set(inputs.oldest.values())) > 1:
        cause = msg("the oldest age changes between years, which only a plus group can do")
        yield Problem(
            "plus_group", cause, msg("Fill in the blank catches, or set `plus_group: true`")
        )
    elif years := [y for y in inputs.catch_years if catch[y].iloc[-1] > catch[y].iloc[-2] == 0]:
        cause = msg("the catch is 0, so the oldest age, which was caught, gets an F of 0")
        fix = msg("Enter the small catch that was taken")
        yield Problem(
            msg("age {ages} in {years}", ages=stock.ages[-2], years=describe(years)),
            cause,
            fix,
            file,
        )


def _given_recruits(inputs: VpaInputs) -> Iterator[Problem]:
    ages, last = inputs.stock.ages, inputs.last_year
    catch = required(inputs.stock.data.catch_at_age, "data.catch_at_age")
    young = inputs.catch_years[ages[0] - inputs.oldest[last] :]
    for year, recruits in inputs.settings.given_recruits.items():
        key = f"vpa.given_recruits.{year}"
        if year not in young:
            cause = msg("only a cohort still below the oldest age in the last catch can be given")
            fix = msg(
                "Choose from {years}; for {last}, use `vpa.extra_year`",
                years=describe(young),
                last=last + 1,
            )
            yield Problem(key, cause, fix)
            continue
        caught = sum(catch[y].get(ages[0] + y - year, 0) for y in range(year, last + 1))
        if recruits <= caught:
            cause = msg(
                "{recruits:g} is less than the {caught:g} caught from that cohort",
                recruits=recruits,
                caught=caught,
            )
            yield Problem(key, cause, msg("Give it in the unit of `units.numbers`"))


def _extra_year(inputs: VpaInputs) -> Iterator[Problem]:
    data, extra = inputs.stock.data, inputs.last_year + 1
    tables = [table for table in (data.catch_at_age, data.indices) if table is not None]
    if not inputs.settings.extra_year and any(extra in table.columns for table in tables):
        cause = msg(
            "{extra} is in the tables but has no catch, so its recruitment is not known",
            extra=extra,
        )
        fix = msg(
            "Give it, like `extra_year: {{recruits: 2400}}`, or remove {extra} from the tables",
            extra=extra,
        )
        yield Problem("vpa.extra_year", cause, fix)


def _memory(inputs: VpaInputs) -> Iterator[Problem]:
    ages, years = len(inputs.stock.ages), len(inputs.years)
    yield from too_many_replicates("vpa", inputs.settings.replicates, years, 32 * ages)
    if inputs.settings.terminal_f == "all":
        # Each search runs the analysis once for every pair of unknowns, and 100 run together.
        needed = 100 * (ages - 1) ** 2 * ages * years * 50
        fix = msg("Pool the oldest ages, or set `terminal_f: selectivity_update`")
        yield from too_large("vpa.terminal_f", msg("{ages} unknown F", ages=ages - 1), needed, fix)


def _untuned(inputs: VpaInputs) -> Iterator[Problem]:
    settings = inputs.settings
    fix = msg("List the indices under `vpa.indices`, or remove this key for an untuned analysis")
    if settings.terminal_f != "mean":
        yield Problem(
            "vpa.terminal_f",
            msg("`{terminal_f}` needs indices to tune to", terminal_f=settings.terminal_f),
            fix,
        )
    for key in sorted(settings.model_fields_set & _TUNING_KEYS):
        yield Problem(f"vpa.{key}", msg("it applies only when tuning to indices"), fix)


def _ridge(inputs: VpaInputs, ridge: RidgeSettings) -> Iterator[Problem]:
    if ridge.weight == 1:
        cause = msg("at 1 the indices count for nothing")
        yield Problem("vpa.ridge.lambda", cause, msg("Give a number below 1"))
    rule = inputs.settings.terminal_f
    if (rule, ridge.penalty) in {
        ("mean", "f_change"),
        ("selectivity_update", "selectivity_change"),
    }:
        cause = msg("`terminal_f: {rule}` already removes that change", rule=rule)
        yield Problem("vpa.ridge.penalty", cause, msg("Use another penalty, or `terminal_f: all`"))
    if ridge.eta_ages is None:
        return
    penalised = range(inputs.stock.ages[0], inputs.oldest[inputs.last_year])
    if ridge.eta is None:
        yield Problem(
            "vpa.ridge.eta_ages", msg("it needs `eta`"), msg("Add `eta`, or remove this key")
        )
    if outside := set(ridge.eta_ages.resolve(penalised[-1])) - set(penalised):
        cause = msg("age {years} is not penalised", years=describe(outside))
        yield Problem(
            "vpa.ridge.eta_ages", cause, msg("Choose from {years}", years=describe(penalised))
        )


def _ridge_search(inputs: VpaInputs, ridge: RidgeSettings) -> Iterator[Problem]:
    if "search" in ridge.model_fields_set and ridge.weight != "retrospective":
        fix = msg("Remove it, or set `lambda: retrospective`")
        yield Problem(
            "vpa.ridge.search", msg("lambda is given, so there is nothing to search"), fix
        )
    if not ridge.searched:
        if "bias_of" in ridge.model_fields_set:
            fix = msg("Remove it, or set `lambda: retrospective`")
            yield Problem("vpa.ridge.bias_of", msg("no weight is left to choose"), fix)
    elif inputs.settings.retrospective.peels == 0:
        cause = msg("choosing a ridge weight needs the retrospective analysis")
        yield Problem("vpa.retrospective.peels", cause, msg("Give 1 or more"))
    elif ridge.bias_of == "recruits" and inputs.last_year in inputs.settings.given_recruits:
        cause = msg("the last recruitment is given, so it has no retrospective bias")
        yield Problem("vpa.ridge.bias_of", cause, msg("Use `ssb`, `biomass` or `f`"))


def _imported(inputs: VpaInputs) -> Iterator[Problem]:
    yield from shared.imported(inputs, _KEYS_WITHOUT_A_FIT)
    settings, extra = inputs.settings, inputs.last_year + 1
    numbers = required(inputs.stock.data.numbers_at_age, "data.numbers_at_age")
    if inputs.has_extra_year and not settings.extra_year and not numbers[extra].iloc[0] > 0:
        cause = msg("the numbers at age have no recruitment in {extra}", extra=extra)
        yield Problem(
            "vpa.extra_year", cause, msg("Give it, like `extra_year: {{recruits: 2400}}`")
        )
