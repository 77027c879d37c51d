"""Settings of the state-space model that cannot work, found without fitting."""

from collections.abc import Iterator

from shigen.age_structured import rules as shared
from shigen.age_structured.index_rules import index_problems, unknown_names
from shigen.errors import Problem
from shigen.messages import msg
from shigen.numerics.biology import MID_YEAR
from shigen.registry import declared_by
from shigen.sections.sam.inputs import SamInputs
from shigen.stock.cells import file_of
from shigen.stock.spans import describe
from shigen.stock.stock import Stock

_FEWEST_YEARS, _FEWEST_IMPORTED_YEARS, _FEWEST_VALUES = 8, 3, 3
_BREAK_POINTS = ("hockey_stick", "mesnil", "bent_hockey_stick")


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield everything wrong with the `sam` key."""
    inputs = SamInputs(stock)
    fewest = _FEWEST_IMPORTED_YEARS if inputs.imported else _FEWEST_YEARS + sum(stock.ages[:1])
    if missing := list(shared.missing_tables(inputs, fewest)):
        yield from missing
        return
    yield from _catch_equation(inputs)
    yield from shared.biology(inputs)
    if inputs.imported:
        yield from shared.imported(inputs, {"indices"})
        yield from unknown_names(inputs)
        return
    for rule in (_catches, _recruitment, _sigmas, _f_breaks, _indices):
        yield from rule(inputs)


def _catch_equation(inputs: SamInputs) -> Iterator[Problem]:
    stock = inputs.stock
    alone = len(declared_by(stock.written, "numbers_at_age")) == 1
    if stock.settings.catch_timing != MID_YEAR:
        cause = msg("`sam` spreads the catch over the whole year")
        yield Problem("catch_timing", cause, msg("Remove this key, or remove `sam`"))
    elif alone:  # beside a VPA, `pope` is for that one
        yield from shared.baranov_only(stock)


def _catches(inputs: SamInputs) -> Iterator[Problem]:
    stock, file = inputs.stock, file_of(inputs.stock.settings.data, "catch_at_age")
    if younger := [year for year in inputs.catch_years if inputs.oldest[year] < stock.ages[-1]]:
        cause = msg(
            "the oldest age is blank in {years}, but `sam` cannot change its plus group",
            years=describe(younger),
        )
        fix = msg("Pool the oldest ages in every year. If those catches are only unknown, write 0")
        yield Problem("", cause, fix, file)
    elif unseen := inputs.observed_catch.count(axis="columns").loc[lambda n: n < 2].index.tolist():
        cause = msg("age {ages} has a catch in fewer than two years", ages=describe(unseen))
        yield Problem("", cause, msg("Leave that age out of the tables, or pool it"), file)


def _recruitment(inputs: SamInputs) -> Iterator[Problem]:
    settings = inputs.settings
    form, limits = settings.recruitment, settings.break_point_range_t
    unused = {
        "recruitment_autocorrelation": form == "random_walk",
        "smoothing_t": form != "mesnil",
        "break_point_range_t": form not in _BREAK_POINTS,
    }
    for key in (key for key, idle in unused.items() if idle and getattr(settings, key)):
        cause = msg("`recruitment: {form}` does not use it", form=form)
        yield Problem(f"sam.{key}", cause, msg("Remove it"))
    if limits and limits[0] >= limits[1]:
        cause = msg("the first value is not below the second")
        yield Problem("sam.break_point_range_t", cause, msg("Correct it"))


def _sigmas(inputs: SamInputs) -> Iterator[Problem]:
    groups, ages, older = (
        inputs.settings.sigma_groups,
        inputs.stock.ages,
        inputs.settings.survival_sd,
    )
    lists = {f"sigma_groups.{key}": (names, ages) for key, names in groups}
    for key, (values, own) in (lists | {"survival_sd": (older, ages[1:])}).items():
        if isinstance(values, list) and len(values) != len(own):
            cause = msg(
                "it has {count} values for ages {ages}", count=len(values), ages=describe(own)
            )
            yield Problem(f"sam.{key}", cause, msg("Give one value for each age"))
            return
    if groups.f and groups.f[-1] != groups.f[-2]:
        cause = msg("the oldest age has no F of its own")
        yield Problem("sam.sigma_groups.f", cause, msg("Put the two oldest ages in one group"))
    names = groups.numbers or ()
    if names and "estimate" not in inputs.numbers_sd[1:]:
        cause = msg("the older ages' standard deviation is given, so there is nothing to group")
        yield Problem(
            "sam.sigma_groups.numbers", cause, msg("Remove it, or set `survival_sd: estimate`")
        )
    elif names and len(set(zip(names, inputs.numbers_sd, strict=True))) > len(set(names)):
        cause = msg("the ages of one group differ in `recruitment_sd` or `survival_sd`")
        yield Problem("sam.sigma_groups.numbers", cause, msg("Give them groups of their own"))


def _f_breaks(inputs: SamInputs) -> Iterator[Problem]:
    caught = inputs.observed_catch.notna().all()
    # A year that is cut off from the one before has only its own catch to tell its F.
    usable = [year for year in inputs.catch_years[1:] if caught[year]]
    if outside := set(inputs.settings.f_breaks) - set(usable):
        cause = msg("F cannot start afresh in {years}", years=describe(outside))
        fix = msg("Choose from {years}, which have a catch at every age", years=describe(usable))
        yield Problem("sam.f_breaks", cause, fix)


def _indices(inputs: SamInputs) -> Iterator[Problem]:
    if not inputs.indices:
        cause = msg("without an index, nothing tells the stock's recent size")
        fix = msg("List them, like `indices: {{survey: {{of: biomass, ages: 1-3}}}}`")
        yield Problem("sam.indices", cause, fix)
    yield from index_problems(inputs, _index)


def _index(inputs: SamInputs, name: str) -> Iterator[Problem]:
    key, index = inputs.index_key(name), inputs.settings.indices[name]
    years, extra = inputs.index_values(name).index.tolist(), inputs.last_year + 1
    if extra in years and not inputs.has_extra_year:
        cause = msg("it has a value in {year}, which has no catch", year=extra)
        yield Problem(key, cause, msg("Set `sam.extra_year: true`, or leave it out with `years`"))
    if len(years) < _FEWEST_VALUES + (index.exponent == "estimate"):
        cause = msg("its {count} values are too few to estimate its q and sigma", count=len(years))
        yield Problem(key, cause, msg("Add years, or remove the index"))
    if index.exponent_group is not None and index.exponent != "estimate":
        cause = msg("only an estimated exponent can be shared")
        yield Problem(f"{key}.exponent_group", cause, msg("Remove it, or set `exponent: estimate`"))
