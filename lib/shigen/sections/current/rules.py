"""What `reference_points` and `projection` both check: lists by age, years, and variation."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from shigen.errors import Problem, suggestion
from shigen.messages import msg
from shigen.sections.current.settings import BiologyValues
from shigen.sections.current.timeline import estimated_years, future_ages, last_past_year
from shigen.sections.current.variation import Variation
from shigen.stock.data import BIOLOGY
from shigen.stock.memory import too_many_replicates
from shigen.stock.plausibility import OTHER_UNIT_RATIO, heaviest
from shigen.stock.roles import age_structured_section
from shigen.stock.spans import describe
from shigen.stock.stock import Stock

FEWEST_WEIGHT_YEARS = 5


def f_by_age(key: str, f: Sequence[float] | None, stock: Stock) -> Iterator[Problem]:
    """Check a given F or selectivity."""
    if f is not None:
        yield from _one_for_each_age(key, f, stock)
        if not any(f):
            yield Problem(
                key, msg("every value is zero"), msg("Give at least one age a value above zero")
            )


def biology_values(key: str, values: BiologyValues, stock: Stock) -> Iterator[Problem]:
    """Check given weights, maturity and M."""
    for name in BIOLOGY:
        given = getattr(values, name)
        if given is not None and len(given) not in (1, len(future_ages(stock))):
            yield from _one_for_each_age(f"{key}.{name}", given, stock)
        elif given and name.endswith("weight"):
            yield from _same_unit(f"{key}.{name}", max(given), stock)
    if values.maturity and not any(values.maturity):
        yield Problem(
            f"{key}.maturity", msg("no age is mature"), msg("Give some age a value above zero")
        )


def _same_unit(key: str, weight: float, stock: Stock) -> Iterator[Problem]:
    usual = heaviest(stock.data.weight) if stock.data.weight else 0
    if usual and not 1 / OTHER_UNIT_RATIO < weight / usual < OTHER_UNIT_RATIO:
        cause = msg(
            "the heaviest age weighs {weight:g} here, but {usual:g} in `data.weight`",
            weight=weight,
            usual=usual,
        )
        yield Problem(
            key, cause, msg("Give it in {weight_unit}", weight_unit=stock.units.weight_unit)
        )


def _one_for_each_age(key: str, values: Sequence[float], stock: Stock) -> Iterator[Problem]:
    if len(values) != len(ages := future_ages(stock)):
        cause = msg("it has {count} values for ages {ages}", count=len(values), ages=describe(ages))
        yield Problem(key, cause, msg("Give one value for each age"))


def years_among(
    key: str, years: Iterable[int], available: Collection[int], what: str
) -> Iterator[Problem]:
    """Check that there is `what` in each of `years`."""
    if missing := set(years) - set(available):
        fix = (
            msg("Choose from {years}", years=describe(available))
            if available
            else msg("Remove this key")
        )
        yield Problem(
            key, msg("there is no {what} for {years}", what=what, years=describe(missing)), fix
        )


def years_with(stock: Stock, column: str) -> set[int]:
    """Return the years whose `ssb_t`, `recruits` or `catch_t` the future may rest on."""
    history = stock.data.history
    if age_structured_section(stock):
        return set(estimated_years(stock))
    if history is None or column not in history:
        return set()
    return set(history[column].loc[: last_past_year(stock)].dropna().index.tolist())


def pair_years(stock: Stock) -> set[int]:
    """Return the past years of recruitment that have a residual."""
    spawned = {year + stock.ages[0] for year in years_with(stock, "ssb_t")}
    return years_with(stock, "recruits") & spawned


def variation(key: str, settings: Variation, stock: Stock) -> Iterator[Problem]:
    """Check the keys that change how recruitment and weight are simulated."""
    residuals, pairs = settings.residuals, pair_years(stock)
    if residuals.method != "lognormal" and not pairs:
        fix = msg("Add ssb_t and recruits to `data.history`, or use `lognormal`")
        yield Problem(f"{key}.residuals", msg("there are no past residuals to draw from"), fix)
    elif residuals.years:
        years = residuals.years.resolve(max(pairs))
        yield from years_among(f"{key}.residuals.years", years, pairs, msg("residual"))
    if (
        settings.density_dependent_weight != "none"
        and len(estimated_years(stock)) < FEWEST_WEIGHT_YEARS
    ):
        cause = msg(
            "it needs numbers at age for at least {fewest_weight_years} years",
            fewest_weight_years=FEWEST_WEIGHT_YEARS,
        )
        yield Problem(
            f"{key}.density_dependent_weight", cause, msg("Add `vpa` or `sam`, or remove this key")
        )
    if settings.model_average and stock.settings.recruitment:
        yield from _model_average(f"{key}.model_average", settings.model_average, stock)


def _model_average(key: str, weights: dict[str, float | None], stock: Stock) -> Iterator[Problem]:
    models = stock.settings.recruitment.models if stock.settings.recruitment else {}
    adopted = stock.settings.recruitment and stock.settings.recruitment.adopted
    if unknown := [name for name in weights if name not in models]:
        yield Problem(
            key,
            msg("no model is named `{first}`", first=unknown[0]),
            suggestion(unknown[0], models),
        )
    elif len({m.constant for n, m in models.items() if n in (*weights, adopted)}) > 1:
        cause = msg("constant recruitment cannot be averaged with curves, as its rule differs")
        yield Problem(key, cause, msg("Average the curves alone, and adopt one of them"))
    elif all(weight is None for weight in weights.values()):
        if given := [name for name in weights if models[name].given]:
            cause = msg("`{first}` has given parameters, and so no AICc", first=given[0])
            yield Problem(key, cause, msg("Give each model a weight, like `{{hs: 0.7, bh: 0.3}}`"))
    elif None in weights.values() or not any(weights.values()):
        yield Problem(
            key, msg("a weight is missing, or all are zero"), msg("Give each model a weight")
        )


def memory(
    key: str, settings: Variation, stock: Stock, years: int, replicates: int
) -> Iterator[Problem]:
    """Refuse a simulation that cannot fit in this machine's memory."""
    noise = 4 * len(stock.ages) * (settings.density_dependent_weight != "none")
    # Deviations and their making, and three paths with their summaries on each of four threads.
    paths = 32 if key == "reference_points" else 176
    return too_many_replicates(key, replicates, years, noise + paths)
