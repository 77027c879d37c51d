"""Cohort-analysis settings that cannot work, found without fitting."""

from collections.abc import Iterator

from shigen.errors import Problem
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
    if missing := list(_missing_tables(stock)):
        yield from missing
        return
    inputs = VpaInputs(stock)
    yield from _biology(inputs)
    if inputs.imported:
        yield from _imported(inputs)
        yield from vpa_indices.unknown_names(inputs)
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


def _missing_tables(stock: Stock) -> Iterator[Problem]:
    data = stock.data
    if (data.numbers_at_age is None) != (data.f_at_age is None):
        key = "data.f_at_age" if data.f_at_age is None else "data.numbers_at_age"
        yield Problem(key, "estimates made elsewhere need both numbers and F", "Add this table")
    elif data.at_age is None:
        fix = "Add it, or give `data.numbers_at_age` and `data.f_at_age`"
        yield Problem("data.catch_at_age", "`vpa` has no catches to work from", fix)
    elif len(data.catch_years) < _FEWEST_YEARS or len(data.ages) < 2:
        cause = f"a cohort analysis needs {_FEWEST_YEARS} years of catches at two or more ages"
        yield Problem("vpa", cause, "Extend the tables, or use `data.history` without `vpa`")


def _biology(inputs: VpaInputs) -> Iterator[Problem]:
    data = inputs.stock.data
    for key in ("weight", "catch_weight", "maturity", "natural_mortality"):
        values = required(getattr(data, key), f"data.{key}")
        if key == "catch_weight" and values is data.weight:
            continue
        years = inputs.catch_years if key == "catch_weight" else inputs.years
        if missing := set(years) - set(values.years or years):
            cause = f"the table has no column for {describe(missing)}"
            yield Problem(values.key, cause, "Add the values assumed for that year")
            continue
        table = values.table(years)
        in_use = table.index.to_numpy()[:, None] <= [inputs.oldest[year] for year in years]
        if blank := table.columns[(table.isna() & in_use).any()].tolist():
            yield Problem(values.key, f"some ages are blank in {describe(blank)}", "Fill them in")
        elif key in ("weight", "maturity") and (none := table.columns[~table.any()].tolist()):
            cause = f"it is 0 at every age in {describe(none)}"
            yield Problem(values.key, cause, "Correct it")


def _imported(inputs: VpaInputs) -> Iterator[Problem]:
    settings = inputs.settings
    for key in sorted(settings.model_fields_set - _KEYS_WITHOUT_A_FIT):
        cause = "nothing is fitted, as numbers and F at age are given"
        yield Problem(f"vpa.{key}", cause, "Remove this key, or remove those tables from `data`")
    numbers = required(inputs.stock.data.numbers_at_age, "data.numbers_at_age")
    extra = inputs.last_year + 1
    if surplus := [year for year in map(int, numbers.columns) if year > extra]:
        cause = f"it has {describe(surplus)}, though the last catch is in {inputs.last_year}"
        yield Problem("data.numbers_at_age", cause, f"End the table in {extra} or earlier")
    if inputs.has_extra_year and not settings.extra_year and not numbers[extra].iloc[0] > 0:
        cause = f"the numbers at age have no recruitment in {extra}"
        yield Problem("vpa.extra_year", cause, "Give it, like `extra_year: {recruits: 2400}`")


def _catches(inputs: VpaInputs) -> Iterator[Problem]:
    stock, last = inputs.stock, inputs.last_year
    catch = required(stock.data.catch_at_age, "data.catch_at_age")
    file = str(stock.settings.data.catch_at_age or "")
    if unfished := set(catch.index[catch[last] == 0]) - inputs.given_ages:
        cause = "the last year's catch is 0, so the size of that cohort cannot be worked out"
        fix = (
            "Enter the small catch that was taken, or give its recruitment in `vpa.given_recruits`"
        )
        yield Problem(f"age {describe(unfished)} in {last}", cause, fix, file)
    if stock.settings.plus_group:
        return
    if len(set(inputs.oldest.values())) > 1:
        cause = "the oldest age changes between years, which only a plus group can do"
        yield Problem("plus_group", cause, "Fill in the blank catches, or set `plus_group: true`")
    elif years := [y for y in inputs.catch_years if catch[y].iloc[-1] > catch[y].iloc[-2] == 0]:
        cause = "the catch is 0, so the oldest age, which was caught, gets an F of 0"
        fix = "Enter the small catch that was taken"
        yield Problem(f"age {stock.ages[-2]} in {describe(years)}", cause, fix, file)


def _given_recruits(inputs: VpaInputs) -> Iterator[Problem]:
    ages, last = inputs.stock.ages, inputs.last_year
    catch = required(inputs.stock.data.catch_at_age, "data.catch_at_age")
    young = inputs.catch_years[ages[0] - inputs.oldest[last] :]
    for year, recruits in inputs.settings.given_recruits.items():
        key = f"vpa.given_recruits.{year}"
        if year not in young:
            cause = "only a cohort still below the oldest age in the last catch can be given"
            fix = f"Choose from {describe(young)}; for {last + 1}, use `vpa.extra_year`"
            yield Problem(key, cause, fix)
            continue
        caught = sum(catch[y].get(ages[0] + y - year, 0) for y in range(year, last + 1))
        if recruits <= caught:
            cause = f"{recruits:g} is less than the {caught:g} caught from that cohort"
            yield Problem(key, cause, "Give it in the unit of `units.numbers`")


def _extra_year(inputs: VpaInputs) -> Iterator[Problem]:
    data, extra = inputs.stock.data, inputs.last_year + 1
    tables = [table for table in (data.catch_at_age, data.indices) if table is not None]
    if not inputs.settings.extra_year and any(extra in table.columns for table in tables):
        cause = f"{extra} is in the tables but has no catch, so its recruitment is not known"
        fix = f"Give it, like `extra_year: {{recruits: 2400}}`, or remove {extra} from the tables"
        yield Problem("vpa.extra_year", cause, fix)


def _memory(inputs: VpaInputs) -> Iterator[Problem]:
    ages, years = len(inputs.stock.ages), len(inputs.years)
    yield from too_many_replicates("vpa", inputs.settings.replicates, years, 32 * ages)
    if inputs.settings.terminal_f == "all":
        # Each search runs the analysis once for every pair of unknowns, and 100 run together.
        needed = 100 * (ages - 1) ** 2 * ages * years * 50
        fix = "Pool the oldest ages, or set `terminal_f: selectivity_update`"
        yield from too_large("vpa.terminal_f", f"{ages - 1} unknown F", needed, fix)


def _untuned(inputs: VpaInputs) -> Iterator[Problem]:
    settings = inputs.settings
    fix = "List the indices under `vpa.indices`, or remove this key for an untuned analysis"
    if settings.terminal_f != "mean":
        yield Problem("vpa.terminal_f", f"`{settings.terminal_f}` needs indices to tune to", fix)
    for key in sorted(settings.model_fields_set & _TUNING_KEYS):
        yield Problem(f"vpa.{key}", "it applies only when tuning to indices", fix)


def _ridge(inputs: VpaInputs, ridge: RidgeSettings) -> Iterator[Problem]:
    if ridge.weight == 1:
        cause = "at 1 the indices count for nothing"
        yield Problem("vpa.ridge.lambda", cause, "Give a number below 1")
    rule = inputs.settings.terminal_f
    if (rule, ridge.penalty) in {
        ("mean", "f_change"),
        ("selectivity_update", "selectivity_change"),
    }:
        cause = f"`terminal_f: {rule}` already removes that change"
        yield Problem("vpa.ridge.penalty", cause, "Use another penalty, or `terminal_f: all`")
    if ridge.eta_ages is None:
        return
    penalised = range(inputs.stock.ages[0], inputs.oldest[inputs.last_year])
    if ridge.eta is None:
        yield Problem("vpa.ridge.eta_ages", "it needs `eta`", "Add `eta`, or remove this key")
    if outside := set(ridge.eta_ages.resolve(penalised[-1])) - set(penalised):
        cause = f"age {describe(outside)} is not penalised"
        yield Problem("vpa.ridge.eta_ages", cause, f"Choose from {describe(penalised)}")


def _ridge_search(inputs: VpaInputs, ridge: RidgeSettings) -> Iterator[Problem]:
    if "search" in ridge.model_fields_set and ridge.weight != "retrospective":
        fix = "Remove it, or set `lambda: retrospective`"
        yield Problem("vpa.ridge.search", "lambda is given, so there is nothing to search", fix)
    if not ridge.searched:
        if "bias_of" in ridge.model_fields_set:
            fix = "Remove it, or set `lambda: retrospective`"
            yield Problem("vpa.ridge.bias_of", "no weight is left to choose", fix)
    elif inputs.settings.retrospective.peels == 0:
        cause = "choosing a ridge weight needs the retrospective analysis"
        yield Problem("vpa.retrospective.peels", cause, "Give 1 or more")
    elif ridge.bias_of == "recruits" and inputs.last_year in inputs.settings.given_recruits:
        cause = "the last recruitment is given, so it has no retrospective bias"
        yield Problem("vpa.ridge.bias_of", cause, "Use `ssb`, `biomass` or `f`")
