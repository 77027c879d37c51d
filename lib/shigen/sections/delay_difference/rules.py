"""Delay-difference models that cannot work, found without fitting."""

from bisect import bisect_right
from collections.abc import Iterator

import numpy as np

from shigen.errors import Problem, suggestion
from shigen.messages import msg
from shigen.sections.delay_difference.inputs import DelayDifferenceInputs as Inputs
from shigen.stock.roles import FittedModel
from shigen.stock.series import index_label, index_names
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
        if name in index_names(stock, KEY):
            yield from _index_ages(inputs, name)
            yield from _index_values(inputs, name)
        else:
            cause = msg("neither `data.indices` nor `data.history` has an index of this name")
            yield Problem(f"{KEY}.indices.{name}", cause, suggestion(name, index_names(stock, KEY)))


def _is_monthly(inputs: Inputs) -> bool:
    return any(model.step == "month" for model in inputs.settings.models.values())


def _growth(inputs: Inputs) -> Iterator[Problem]:
    growth, ages = inputs.settings.growth, inputs.stock.ages
    for step in sorted({model.step for model in inputs.settings.models.values()}):
        if growth.curve is None and getattr(growth, step) is None:
            fix = msg("Give `curve`, or `{step}: {{omega: …, rho: …, w0: …}}`", step=step)
            yield Problem(
                f"{KEY}.growth", msg("there is no growth for a step of a {step}", step=step), fix
            )
    if growth.curve and ages and growth.curve.t0 > ages[0]:
        cause = msg("the fish have no length when they recruit, at age {first}", first=ages[0])
        yield Problem(f"{KEY}.growth.curve.t0", cause, msg("Check its sign: length is 0 at age t0"))


def _catches(inputs: Inputs) -> Iterator[Problem]:
    if inputs.all_catches.empty:
        fix = msg("Give `catch_at_age`, a `history` with catch_t, or `monthly_catch`")
        yield Problem("data", msg("the delay-difference models have no catches"), fix)
        return
    years, catch = inputs.years, inputs.all_catches.reindex(inputs.years)
    if years[-1] - years[0] >= len(years):
        yield Problem(f"{KEY}.years", msg("the years have a gap"), msg("Give one unbroken run"))
    elif empty := catch.index[~(catch > 0)].tolist():
        cause = msg(
            "the catch is 0 or missing in {years}, and so has no logarithm", years=describe(empty)
        )
        yield Problem(
            f"{KEY}.years", cause, msg("Choose an unbroken run of years that have a catch")
        )
    elif len(years) < FEWEST_YEARS:
        cause = msg("{count} years of catches are too few", count=len(years))
        yield Problem(
            f"{KEY}.years", cause, msg("Give {fewest_years} or more", fewest_years=FEWEST_YEARS)
        )


def _monthly_catches(inputs: Inputs) -> Iterator[Problem]:
    if not _is_monthly(inputs):
        return
    source, years = inputs.stock.settings.data.monthly_catch, inputs.monthly_years
    if not (file := str(source or "")):
        yield Problem(
            "data.monthly_catch", msg("a monthly model needs this key"), msg("Name the file")
        )
        return
    wanted = range(years[0] if years else inputs.years[-1], inputs.years[-1] + 1)
    if missing := set(wanted) - set(years):
        fix = msg("Give every year from its first up to {last}", last=inputs.years[-1])
        yield Problem("", msg("it has no catches for {years}", years=describe(missing)), fix, file)
    ratio = inputs.monthly_catch.loc[years].sum(axis="columns") / inputs.all_catches[years]
    if len(far := ratio[np.abs(np.log(ratio)) > np.log(_WRONG_UNIT)]):
        cause = msg("the months add up to {first:.3g} times the year's catch", first=far.iloc[0])
        yield Problem(describe(far.index), cause, msg("Give the catches in tonnes"), file)


def _priors(inputs: Inputs) -> Iterator[Problem]:
    priors, largest = inputs.settings.priors, inputs.all_catches[inputs.years].max()
    low, high = priors.ssb0_t
    if low > _OUT_OF_SCALE * largest or high < largest / _OUT_OF_SCALE:
        cause = msg(
            "{low:,.0f} to {high:,.0f} t is out of scale with catches of up to {largest:,.0f} t",
            low=low,
            high=high,
            largest=largest,
        )
        yield Problem(
            f"{KEY}.priors.ssb0_t", cause, msg("Give bounds that suit this stock, in tonnes")
        )
    has_stick = any(model.form == "hockey_stick" for model in inputs.settings.models.values())
    if has_stick and priors.break_point_t[0] >= low:
        cause = msg("the break point must be able to lie below every SSB0")
        fix = msg("Give a lower bound under that of `ssb0_t`, which is {low:,.0f}", low=low)
        yield Problem(f"{KEY}.priors.break_point_t", cause, fix)


def _biology(inputs: Inputs) -> Iterator[Problem]:
    ages = inputs.stock.ages
    if not ages:
        yield Problem(
            "ages", msg("no table at age gives the stock's ages"), msg("Add it, like `ages: 0-3`")
        )
        return
    mortality, maturity = inputs.natural_mortality, inputs.maturity
    if np.ptp(mortality) > 1e-9 or mortality[0] <= 0:
        cause = msg("the model needs one M above 0 for all ages, which the stock does not have")
        yield Problem(f"{KEY}.natural_mortality", cause, msg("Give the value to use"))
    if len(maturity) != len(ages):
        cause = msg(
            "it has {count} values for ages {ages}", count=len(maturity), ages=describe(ages)
        )
        yield Problem(f"{KEY}.maturity", cause, msg("Give one value for each age"))
    elif ages[0] == 0 and maturity[0] > 0:
        cause = msg("mature fish of age 0 would be their own parents")
        yield Problem(f"{KEY}.maturity", cause, msg("Give a list by age that starts with 0"))
    elif maturity[-1] == 0:
        yield Problem(
            f"{KEY}.maturity", msg("the oldest fish are not mature"), msg("Give a list by age")
        )


def _index_ages(inputs: Inputs, name: str) -> Iterator[Problem]:
    key, ages, shares = f"{KEY}.indices.{name}", inputs.stock.ages, inputs.index_shares(name)
    recruit_month = inputs.settings.recruit_month
    too_early = inputs.index_steps(name)[-1] < inputs.position(recruit_month)
    if outside := set(inputs.index_ages(name)) - set(ages):
        cause = msg("the stock has no age {years}", years=describe(outside))
        yield Problem(f"{key}.ages", cause, msg("Choose from {ages}", ages=describe(ages)))
    elif not shares.any():
        yield Problem(
            f"{key}.ages", msg("none of these ages is mature"), msg("Include mature ages")
        )
    elif _is_monthly(inputs) and too_early and not shares[1:].any():
        cause = msg(
            "it ends before age {first} recruits, in month {recruit_month}",
            first=ages[0],
            recruit_month=recruit_month,
        )
        yield Problem(f"{key}.months", cause, msg("Correct it, or `{key}.recruit_month`", key=KEY))


def _index_values(inputs: Inputs, name: str) -> Iterator[Problem]:
    key, values = f"{KEY}.indices.{name}", inputs.index_values(name).dropna()
    breaks = sorted(inputs.settings.indices[name].q_breaks)
    if zeros := values.index[values <= 0].tolist():
        fix = msg(
            "Leave the cell blank if there was no survey, leave the year out with `years`, or "
            "enter a small positive value if the survey found nothing"
        )
        yield Problem(key, msg("its value in {years} has no logarithm", years=describe(zeros)), fix)
    if len(values) < len(breaks) + 2:
        cause = msg(
            "its {count} values in {years} are too few for its q",
            count=len(values),
            years=describe(inputs.years),
        )
        yield Problem(key, cause, msg("Add years, drop `q_breaks`, or remove the index"))
    elif len({bisect_right(breaks, year) for year in values.index}) <= len(breaks):
        cause = msg("a break leaves a period without values")
        yield Problem(
            f"{key}.q_breaks", cause, msg("Put breaks within {years}", years=describe(values.index))
        )


def models(stock: Stock) -> Iterator[FittedModel]:
    """Yield each model, to be listed beside the stock's others."""
    settings = Inputs(stock).settings
    labels = {
        name: index_label(stock, name, index.label) for name, index in settings.indices.items()
    }
    for name, own in settings.models.items():
        yield FittedModel(name, settings.label(name), own.step, name, "delay_difference", labels)
