"""Tuning indices that cannot work, found without fitting."""

from bisect import bisect_right
from collections.abc import Iterator

from shigen.errors import Problem, suggestion
from shigen.messages import msg
from shigen.sections.vpa.inputs import VpaInputs
from shigen.stock.series import is_made
from shigen.stock.spans import describe
from shigen.stock.stock import required


def problems(inputs: VpaInputs) -> Iterator[Problem]:
    """Yield everything wrong with `vpa.indices`."""
    found = list(unknown_names(inputs))
    if not found:
        for rule in (_ages, _years, _values, _options, _lists_by_age):
            found += [problem for name in inputs.settings.indices for problem in rule(inputs, name)]
    yield from found or _unknowns(inputs)


def unknown_names(inputs: VpaInputs) -> Iterator[Problem]:
    table = inputs.stock.data.indices
    for name in inputs.settings.indices:
        if is_made(inputs.stock, name, "vpa"):
            continue
        if table is None:
            yield Problem(
                "data.indices", msg("`vpa.indices` has no table to read"), msg("Name the file")
            )
        elif name not in table.index:
            cause = msg(
                "{indices} has no index of this name", indices=inputs.stock.settings.data.indices
            )
            yield Problem(f"vpa.indices.{name}", cause, suggestion(name, table.index))


def _ages(inputs: VpaInputs, name: str) -> Iterator[Problem]:
    key, ages, stock = f"vpa.indices.{name}.ages", inputs.index_ages(name), inputs.stock
    index = inputs.settings.indices[name]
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
    elif index.of == "ssb" and index.maturity is None:
        maturity = required(stock.data.maturity, "data.maturity").table(years).loc[list(ages)]
        if immature := [year for year in years if not maturity[year].any()]:
            cause = msg("none of these ages is mature in {years}", years=describe(immature))
            yield Problem(key, cause, msg("Include mature ages, or use `of: biomass`"))


def _years(inputs: VpaInputs, name: str) -> Iterator[Problem]:
    key, index = f"vpa.indices.{name}", inputs.settings.indices[name]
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
    if (
        index.of == "f" or index.selected or index.catch_share
    ) and inputs.last_year + 1 in observed:
        cause = msg(
            "it depends on F, which {last_year} does not have", last_year=inputs.last_year + 1
        )
        yield Problem(key, cause, msg("Leave that year out with `years`"))
    periods = {bisect_right(sorted(index.q_breaks), year) for year in observed}
    if observed and len(periods) <= len(index.q_breaks):
        cause = msg("a break leaves a period without values")
        yield Problem(
            f"{key}.q_breaks", cause, msg("Put breaks within {years}", years=describe(observed))
        )


def _values(inputs: VpaInputs, name: str) -> Iterator[Problem]:
    key, index = f"vpa.indices.{name}", inputs.settings.indices[name]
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
    if _spare_values(inputs, name) < 1:
        cause = msg(
            "its {count} values are too few to estimate its q and b and leave a residual",
            count=len(values),
        )
        yield Problem(
            key, cause, msg("Add years, fix `exponent`, drop `q_breaks`, or remove the index")
        )
    elif index.exponent == "estimate" and values.nunique() == 1:
        cause = msg("the index has no contrast (it never changes), so b cannot be estimated")
        yield Problem(f"{key}.exponent", cause, msg("Give a number, or remove the index"))


def _options(inputs: VpaInputs, name: str) -> Iterator[Problem]:
    key, index, fit = f"vpa.indices.{name}", inputs.settings.indices[name], inputs.settings.fit
    if index.sigma_group is not None and fit != "likelihood":
        cause = msg("least squares gives all indices one sigma")
        yield Problem(f"{key}.sigma_group", cause, msg("Remove it, or set `vpa.fit: likelihood`"))
    if index.exponent == "estimate" and fit == "least_squares_unlogged":
        cause = msg("b cannot be estimated by unlogged least squares")
        yield Problem(f"{key}.exponent", cause, msg("Give a number, or change `vpa.fit`"))
    if index.maturity is not None and index.of != "ssb":
        yield Problem(f"{key}.maturity", msg("it applies only to `of: ssb`"), msg("Remove it"))
    if index.selected and index.catch_share:
        yield Problem(
            f"{key}.selected", msg("`catch_share` also weights ages by F"), msg("Keep one of them")
        )
    if index.of == "f":
        for option in sorted(index.model_fields_set & {"timing", "fished", "selected"}):
            yield Problem(f"{key}.{option}", msg("it does not apply to `of: f`"), msg("Remove it"))


def _lists_by_age(inputs: VpaInputs, name: str) -> Iterator[Problem]:
    key, index, ages = f"vpa.indices.{name}", inputs.settings.indices[name], inputs.stock.ages
    shares = index.catch_share or {}
    lists = [("catch_share", values) for values in shares.values()]
    lists += [("maturity", index.maturity)] if index.maturity is not None else []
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


def _unknowns(inputs: VpaInputs) -> Iterator[Problem]:
    settings = inputs.settings
    fitted = [name for name, index in settings.indices.items() if index.weight > 0]
    if not fitted:
        yield Problem(
            "vpa.indices", msg("every index has weight 0"), msg("Give one a weight above 0")
        )
        return
    below = inputs.oldest[inputs.last_year] - 1
    free = set(range(inputs.stock.ages[0], below)) - inputs.given_ages | {below}
    unknowns = len(free) if settings.terminal_f == "all" else 1
    if (spare := sum(_spare_values(inputs, name) for name in fitted)) <= unknowns:
        cause = msg(
            "there are too many unknowns for the data: {unknowns} for F, against {spare} index "
            "values once q and b are estimated",
            unknowns=unknowns,
            spare=spare,
        )
        fix = msg("Add index values, or estimate fewer with `terminal_f: selectivity_update`")
        yield Problem("vpa.terminal_f" if unknowns > 1 else "vpa.indices", cause, fix)


def _spare_values(inputs: VpaInputs, name: str) -> int:
    index = inputs.settings.indices[name]
    return len(inputs.index_values(name)) - 1 - len(index.q_breaks) - (index.exponent == "estimate")
