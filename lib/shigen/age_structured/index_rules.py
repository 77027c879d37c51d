"""Indices that no age-structured model can be fitted to."""

from collections.abc import Callable, Iterator
from typing import Any

from shigen.age_structured.inputs import Inputs
from shigen.errors import Problem, suggestion
from shigen.messages import msg
from shigen.stock.series import index_names
from shigen.stock.spans import describe
from shigen.stock.stock import required


def index_problems(
    inputs: Inputs, *own_rules: Callable[[Any, str], Iterator[Problem]]
) -> list[Problem]:
    """Return what is wrong with each index, by the common rules and by a section's own."""
    rules = (_ages, _years, _values, _lists_by_age, *own_rules)
    return list(unknown_names(inputs)) or [
        problem for rule in rules for name in inputs.indices for problem in rule(inputs, name)
    ]


def unknown_names(inputs: Inputs) -> Iterator[Problem]:
    table = inputs.stock.data.indices
    for name in inputs.indices:
        if name in index_names(inputs.stock, inputs.section, ["indices"]):
            continue
        if table is None:
            yield Problem(
                "data.indices",
                msg("`{section}.indices` has no table to read", section=inputs.section),
                msg("Name the file"),
            )
        else:
            cause = msg(
                "{indices} has no index of this name", indices=inputs.stock.settings.data.indices
            )
            yield Problem(inputs.index_key(name), cause, suggestion(name, table.index))


def _ages(inputs: Inputs, name: str) -> Iterator[Problem]:
    key, ages, stock = f"{inputs.index_key(name)}.ages", inputs.index_ages(name), inputs.stock
    index = inputs.indices[name]
    years = [year for year in inputs.index_values(name).index if year in inputs.catch_years]
    if outside := set(ages) - set(stock.ages):
        cause = msg("age {years} is not in the catch table", years=describe(outside))
        yield Problem(
            key, cause, msg("Choose from {ages}: ages, not row numbers", ages=describe(stock.ages))
        )
    elif lumped := [year for year in years if inputs.oldest[year] < ages[0]]:
        cause = msg(
            "age {first} is inside a younger plus group in {years}",
            first=ages[0],
            years=describe(lumped),
        )
        yield Problem(
            key, cause, msg("Include the plus group's age, or leave those out with `years`")
        )
    elif index.of == "ssb" and getattr(index, "maturity", None) is None:
        maturity = required(stock.data.maturity, "data.maturity").table(years).loc[list(ages)]
        if immature := [year for year in years if not maturity[year].any()]:
            cause = msg("none of these ages is mature in {years}", years=describe(immature))
            yield Problem(key, cause, msg("Include mature ages, or use `of: biomass`"))


def _years(inputs: Inputs, name: str) -> Iterator[Problem]:
    key, index = inputs.index_key(name), inputs.indices[name]
    observed = inputs.index_values(name).index.tolist()
    named = index.years.resolve(inputs.years[-1]) if index.years else ()
    if outside := set(named) - set(inputs.years):
        cause = msg("the analysis does not cover {years}", years=describe(outside))
        yield Problem(
            f"{key}.years", cause, msg("Choose from {years}", years=describe(inputs.years))
        )
    elif late := [year for year in observed if year > inputs.last_year + 1]:
        cause = msg(
            "it has values in {years}, over a year after the last catch", years=describe(late)
        )
        yield Problem(
            key, cause, msg("Bring the catches up to date, or leave them out with `years`")
        )


def _values(inputs: Inputs, name: str) -> Iterator[Problem]:
    key, index = inputs.index_key(name), inputs.indices[name]
    values = inputs.index_values(name)
    if zeros := values.index[values == 0].tolist():
        fix = msg(
            "Leave the cell blank if there was no survey, leave the year out with `{key}.years`, "
            "or enter a small positive value if the survey found nothing",
            key=key,
        )
        file = str(inputs.stock.settings.data.indices)
        yield Problem(
            msg("{name} in {years}", name=name, years=describe(zeros)),
            msg("0 has no logarithm"),
            fix,
            file,
        )
    elif index.exponent == "estimate" and len(values) > 2 and values.nunique() == 1:
        cause = msg("the index has no contrast (it never changes), so b cannot be estimated")
        yield Problem(f"{key}.exponent", cause, msg("Give a number, or remove the index"))


def _lists_by_age(inputs: Inputs, name: str) -> Iterator[Problem]:
    key, index, ages = inputs.index_key(name), inputs.indices[name], inputs.stock.ages
    shares = index.catch_share or {}
    lists = [("catch_share", values) for values in shares.values()]
    lists += [("maturity", own)] if (own := getattr(index, "maturity", None)) is not None else []
    for option, values in lists:
        if len(values) != len(ages):
            cause = msg(
                "it has {count} values for ages {ages}", count=len(values), ages=describe(ages)
            )
            yield Problem(f"{key}.{option}", cause, msg("Give one value for each age"))
        elif not any(
            v for age, v in zip(ages, values, strict=True) if age in inputs.index_ages(name)
        ):
            yield Problem(
                f"{key}.{option}", msg("it is 0 at all of the index's ages"), msg("Correct it")
            )
    if shares and (early := [y for y in inputs.index_values(name).index if y < min(shares)]):
        yield Problem(
            f"{key}.catch_share",
            msg("it starts after {first}", first=early[0]),
            msg("Start it in that year"),
        )
    if index.selected and index.catch_share:
        yield Problem(
            f"{key}.selected", msg("`catch_share` also weights ages by F"), msg("Keep one of them")
        )
