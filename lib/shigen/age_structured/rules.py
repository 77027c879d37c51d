"""Tables that no age-structured model can work from."""

from collections.abc import Iterator, Set

from shigen.age_structured.inputs import Inputs
from shigen.errors import Problem
from shigen.messages import msg
from shigen.stock.data import BIOLOGY
from shigen.stock.spans import describe
from shigen.stock.stock import Stock, required


def missing_tables(inputs: Inputs, fewest_years: int) -> Iterator[Problem]:
    data, section = inputs.stock.data, inputs.section
    if (data.numbers_at_age is None) != (data.f_at_age is None):
        key = "data.f_at_age" if data.f_at_age is None else "data.numbers_at_age"
        yield Problem(
            key, msg("estimates made elsewhere need both numbers and F"), msg("Add this table")
        )
    elif data.at_age is None:
        fix = msg("Add it, or give `data.numbers_at_age` and `data.f_at_age`")
        yield Problem(
            "data.catch_at_age",
            msg("`{section}` has no catches to work from", section=section),
            fix,
        )
    elif len(data.catch_years) < fewest_years or len(data.ages) < 2:
        cause = msg(
            "this model needs {fewest_years} years of catches at two or more ages",
            fewest_years=fewest_years,
        )
        yield Problem(
            section,
            cause,
            msg("Extend the tables, or use `data.history` without `{section}`", section=section),
        )


def biology(inputs: Inputs) -> Iterator[Problem]:
    data = inputs.stock.data
    for key in BIOLOGY:
        values = required(getattr(data, key), f"data.{key}")
        if key == "catch_weight" and values is data.weight:
            continue
        years = inputs.catch_years if key == "catch_weight" else inputs.years
        if missing := set(years) - set(values.years or years):
            cause = msg("the table has no column for {years}", years=describe(missing))
            yield Problem(values.key, cause, msg("Add the values assumed for that year"))
            continue
        table = values.table(years)
        in_use = table.index.to_numpy()[:, None] <= [inputs.oldest[year] for year in years]
        if blank := table.columns[(table.isna() & in_use).any()].tolist():
            yield Problem(
                values.key,
                msg("some ages are blank in {years}", years=describe(blank)),
                msg("Fill them in"),
            )
        elif key in ("weight", "maturity") and (none := table.columns[~table.any()].tolist()):
            cause = msg("it is 0 at every age in {years}", years=describe(none))
            yield Problem(values.key, cause, msg("Correct it"))


def baranov_only(stock: Stock) -> Iterator[Problem]:
    """Refuse Pope's approximation for the estimates of a state-space model."""
    if stock.written.get("catch_equation") == "pope":
        cause = msg("a state-space model's numbers and F rest on Baranov's equation")
        yield Problem("catch_equation", cause, msg("Change it to `baranov`"))


def imported(inputs: Inputs, usable_keys: Set[str]) -> Iterator[Problem]:
    """Yield what is wrong where numbers and F were estimated elsewhere."""
    if inputs.smoothed:
        yield from baranov_only(inputs.stock)
    for key in sorted(inputs.settings.model_fields_set - usable_keys):
        cause = msg("nothing is fitted, as numbers and F at age are given")
        yield Problem(
            f"{inputs.section}.{key}",
            cause,
            msg("Remove this key, or remove those tables from `data`"),
        )
    numbers = required(inputs.stock.data.numbers_at_age, "data.numbers_at_age")
    extra = inputs.last_year + 1
    if surplus := [year for year in map(int, numbers.columns) if year > extra]:
        cause = msg(
            "it has {years}, though the last catch is in {last_year}",
            years=describe(surplus),
            last_year=inputs.last_year,
        )
        yield Problem(
            "data.numbers_at_age", cause, msg("End the table in {extra} or earlier", extra=extra)
        )
