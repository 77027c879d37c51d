"""Tuning indices that cannot work, found without fitting."""

from bisect import bisect_right
from collections.abc import Iterator

from shigen.age_structured.index_rules import index_problems
from shigen.errors import Problem
from shigen.messages import msg
from shigen.sections.vpa.inputs import VpaInputs
from shigen.stock.spans import describe


def problems(inputs: VpaInputs) -> Iterator[Problem]:
    """Yield everything wrong with `vpa.indices`."""
    yield from index_problems(inputs, _years, _values, _options) or _unknowns(inputs)


def _years(inputs: VpaInputs, name: str) -> Iterator[Problem]:
    key, index = f"vpa.indices.{name}", inputs.settings.indices[name]
    observed = inputs.index_values(name).index.tolist()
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
    key, values = inputs.index_key(name), inputs.index_values(name)
    if _spare_values(inputs, name) < 1:
        cause = msg(
            "its {count} values are too few to estimate its q and b and leave a residual",
            count=len(values),
        )
        yield Problem(
            key, cause, msg("Add years, fix `exponent`, drop `q_breaks`, or remove the index")
        )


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
    if index.of == "f":
        for option in sorted(index.model_fields_set & {"timing", "fished", "selected"}):
            yield Problem(f"{key}.{option}", msg("it does not apply to `of: f`"), msg("Remove it"))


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
