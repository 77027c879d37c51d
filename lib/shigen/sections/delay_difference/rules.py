"""Delay-difference models that cannot work, found without fitting."""

from bisect import bisect_right
from collections.abc import Iterator

import numpy as np

from shigen.errors import Problem, suggestion
from shigen.sections.delay_difference.inputs import DelayDifferenceInputs as Inputs
from shigen.stock.roles import FittedModel
from shigen.stock.series import index_label, is_made
from shigen.stock.spans import describe
from shigen.stock.stock import Stock

KEY = "delay_difference"
FEWEST_YEARS = 8
_WRONG_UNIT = 2  # monthly and yearly catches this many times apart are not the same quantity
_OUT_OF_SCALE = 200  # SSB0 over the largest catch, or the reverse


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield everything wrong with `delay_difference`."""
    inputs = Inputs(stock)
    yield from _growth(inputs)
    if found := list(_catches(inputs)):
        yield from found
        return
    yield from _monthly_catches(inputs)
    yield from _priors(inputs)
    if found := list(_biology(inputs)):
        yield from found
        return
    for name in inputs.settings.indices:
        if name in inputs.index_table or is_made(stock, name, KEY):
            yield from _index_ages(inputs, name)
            yield from _index_values(inputs, name)
        else:
            cause = "neither `data.indices` nor `data.history` has an index of this name"
            yield Problem(f"{KEY}.indices.{name}", cause, suggestion(name, inputs.index_table))


def _is_monthly(inputs: Inputs) -> bool:
    return any(model.step == "month" for model in inputs.settings.models.values())


def _growth(inputs: Inputs) -> Iterator[Problem]:
    growth, ages = inputs.settings.growth, inputs.stock.ages
    for step in sorted({model.step for model in inputs.settings.models.values()}):
        if growth.curve is None and getattr(growth, step) is None:
            fix = f"Give `curve`, or `{step}: {{omega: …, rho: …, w0: …}}`"
            yield Problem(f"{KEY}.growth", f"there is no growth for a step of a {step}", fix)
    if growth.curve and ages and growth.curve.t0 > ages[0]:
        cause = f"the fish have no length when they recruit, at age {ages[0]}"
        yield Problem(f"{KEY}.growth.curve.t0", cause, "Check its sign: length is 0 at age t0")


def _catches(inputs: Inputs) -> Iterator[Problem]:
    if inputs.all_catches.empty:
        fix = "Give `catch_at_age`, a `history` with catch_t, or `monthly_catch`"
        yield Problem("data", "the delay-difference models have no catches", fix)
        return
    years, catch = inputs.years, inputs.all_catches.reindex(inputs.years)
    if years[-1] - years[0] >= len(years):
        yield Problem(f"{KEY}.years", "the years have a gap", "Give one unbroken run")
    elif empty := catch.index[~(catch > 0)].tolist():
        cause = f"the catch is 0 or missing in {describe(empty)}, and so has no logarithm"
        yield Problem(f"{KEY}.years", cause, "Choose an unbroken run of years that have a catch")
    elif len(years) < FEWEST_YEARS:
        cause = f"{len(years)} years of catches are too few"
        yield Problem(f"{KEY}.years", cause, f"Give {FEWEST_YEARS} or more")


def _monthly_catches(inputs: Inputs) -> Iterator[Problem]:
    if not _is_monthly(inputs):
        return
    source, years = inputs.stock.settings.data.monthly_catch, inputs.monthly_years
    if not (file := str(source or "")):
        yield Problem("data.monthly_catch", "a monthly model needs this key", "Name the file")
        return
    wanted = range(years[0] if years else inputs.years[-1], inputs.years[-1] + 1)
    if missing := set(wanted) - set(years):
        fix = f"Give every year from its first up to {inputs.years[-1]}"
        yield Problem("", f"it has no catches for {describe(missing)}", fix, file)
    ratio = inputs.monthly_catch.loc[years].sum(axis="columns") / inputs.all_catches[years]
    if len(far := ratio[np.abs(np.log(ratio)) > np.log(_WRONG_UNIT)]):
        cause = f"the months add up to {far.iloc[0]:.3g} times the year's catch"
        yield Problem(describe(far.index), cause, "Give the catches in tonnes", file)


def _priors(inputs: Inputs) -> Iterator[Problem]:
    priors, largest = inputs.settings.priors, inputs.all_catches[inputs.years].max()
    low, high = priors.ssb0_t
    if low > _OUT_OF_SCALE * largest or high < largest / _OUT_OF_SCALE:
        cause = (
            f"{low:,.0f} to {high:,.0f} t is out of scale with catches of up to {largest:,.0f} t"
        )
        yield Problem(f"{KEY}.priors.ssb0_t", cause, "Give bounds that suit this stock, in tonnes")
    has_stick = any(model.form == "hockey_stick" for model in inputs.settings.models.values())
    if has_stick and priors.break_point_t[0] >= low:
        cause = "the break point must be able to lie below every SSB0"
        fix = f"Give a lower bound under that of `ssb0_t`, which is {low:,.0f}"
        yield Problem(f"{KEY}.priors.break_point_t", cause, fix)


def _biology(inputs: Inputs) -> Iterator[Problem]:
    ages = inputs.stock.ages
    if not ages:
        yield Problem("ages", "no table at age gives the stock's ages", "Add it, like `ages: 0-3`")
        return
    mortality, maturity = inputs.natural_mortality, inputs.maturity
    if np.ptp(mortality) > 1e-9 or mortality[0] <= 0:
        cause = "the model needs one M above 0 for all ages, which the stock does not have"
        yield Problem(f"{KEY}.natural_mortality", cause, "Give the value to use")
    if len(maturity) != len(ages):
        cause = f"it has {len(maturity)} values for ages {describe(ages)}"
        yield Problem(f"{KEY}.maturity", cause, "Give one value for each age")
    elif ages[0] == 0 and maturity[0] > 0:
        cause = "mature fish of age 0 would be their own parents"
        yield Problem(f"{KEY}.maturity", cause, "Give a list by age that starts with 0")
    elif maturity[-1] == 0:
        yield Problem(f"{KEY}.maturity", "the oldest fish are not mature", "Give a list by age")


def _index_ages(inputs: Inputs, name: str) -> Iterator[Problem]:
    key, ages, shares = f"{KEY}.indices.{name}", inputs.stock.ages, inputs.index_shares(name)
    recruit_month = inputs.settings.recruit_month
    too_early = inputs.index_steps(name)[-1] < inputs.position(recruit_month)
    if outside := set(inputs.index_ages(name)) - set(ages):
        cause = f"the stock has no age {describe(outside)}"
        yield Problem(f"{key}.ages", cause, f"Choose from {describe(ages)}")
    elif not shares.any():
        yield Problem(f"{key}.ages", "none of these ages is mature", "Include mature ages")
    elif _is_monthly(inputs) and too_early and not shares[1:].any():
        cause = f"it ends before age {ages[0]} recruits, in month {recruit_month}"
        yield Problem(f"{key}.months", cause, f"Correct it, or `{KEY}.recruit_month`")


def _index_values(inputs: Inputs, name: str) -> Iterator[Problem]:
    key, values = f"{KEY}.indices.{name}", inputs.index_values(name).dropna()
    breaks = sorted(inputs.settings.indices[name].q_breaks)
    if zeros := values.index[values <= 0].tolist():
        fix = (
            "Leave the cell blank if there was no survey, leave the year out with `years`, "
            "or enter a small positive value if the survey found nothing"
        )
        yield Problem(key, f"its value in {describe(zeros)} has no logarithm", fix)
    if len(values) < len(breaks) + 2:
        cause = f"its {len(values)} values in {describe(inputs.years)} are too few for its q"
        yield Problem(key, cause, "Add years, drop `q_breaks`, or remove the index")
    elif len({bisect_right(breaks, year) for year in values.index}) <= len(breaks):
        cause = "a break leaves a period without values"
        yield Problem(f"{key}.q_breaks", cause, f"Put breaks within {describe(values.index)}")


def models(stock: Stock) -> Iterator[FittedModel]:
    """Yield each model, to be listed beside the stock's others."""
    settings = Inputs(stock).settings
    labels = {
        name: index_label(stock, name, index.label) for name, index in settings.indices.items()
    }
    for name, own in settings.models.items():
        yield FittedModel(name, settings.label(name), own.step, name, "delay_difference", labels)
