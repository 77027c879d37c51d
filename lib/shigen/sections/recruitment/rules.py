"""Stock-recruit settings that cannot work, found without fitting."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from math import prod

from shigen.errors import Problem, suggestion
from shigen.messages import msg
from shigen.sections.recruitment.settings import RecruitmentModel, RecruitmentSettings
from shigen.stock.memory import too_many_replicates
from shigen.stock.roles import age_structured_section, assessed_years
from shigen.stock.spans import describe
from shigen.stock.stock import Stock, required

FEWEST_IN_REGIME = 3
MOST_CHANGE_YEAR_SETS = 2000


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield everything wrong with the `recruitment` key."""
    settings = required(stock.settings.recruitment, "recruitment")
    if settings.adopted not in settings.models:
        cause = msg("no model is named `{adopted}`", adopted=settings.adopted)
        yield Problem("recruitment.adopted", cause, suggestion(settings.adopted, settings.models))
    for name, model in settings.models.items():
        key = f"recruitment.models.{name}"
        contradictions = [*_constant_options(key, model)]
        contradictions = contradictions or [
            *_regime_options(key, model),
            *_given_options(key, model),
        ]
        yield from contradictions
        if not contradictions and model.given is None:
            yield from _data(key, model, stock)
    yield from _change_years(settings, stock)
    yield from too_many_replicates("recruitment", settings.replicates, len(_pair_years(stock)), 70)


def recruitment_age(stock: Stock) -> int:
    """Return the years from spawning to recruitment."""
    return stock.ages[0] if stock.ages else 0


def _pair_years(stock: Stock) -> tuple[int, ...]:
    """Return the years whose pairs are fitted by default."""
    age, history = recruitment_age(stock), stock.data.history
    if age_structured_section(stock):
        return stock.data.catch_years[age:]
    if history is None or not {"ssb_t", "recruits"} <= set(history):
        return ()
    spawned = history.index[history["ssb_t"].notna()] + age
    return tuple(int(year) for year in history["recruits"].dropna().index if year in spawned)


def _constant_options(key: str, model: RecruitmentModel) -> Iterator[Problem]:
    if not model.constant:
        return
    if model.regimes:
        fix = msg("Remove `regimes`, and choose the period with `years`")
        yield Problem(f"{key}.regimes", msg("constant recruitment has one level"), fix)
    if model.fit == "least_absolute":
        cause = msg("constant recruitment is the geometric mean, which is least squares")
        yield Problem(f"{key}.fit", cause, msg("Remove this key"))
    if model.autocorrelation not in (None, "none") or (model.given and model.given.rho):
        option = "given.rho" if model.given and model.given.rho else "autocorrelation"
        fix = msg(
            "Remove this key. For runs of good or bad years, use `projection.residuals: backward`"
        )
        yield Problem(f"{key}.{option}", msg("constant recruitment has no autocorrelation"), fix)


def _regime_options(key: str, model: RecruitmentModel) -> Iterator[Problem]:
    if not model.regimes:
        for option in ("shared", "future_regime"):
            if getattr(model, option):
                fix = msg("Add `regimes`, or remove this key")
                yield Problem(f"{key}.{option}", msg("the model has no regimes"), fix)
        return
    if len(model.regimes) == 1:
        yield Problem(
            f"{key}.regimes", msg("there is only one"), msg("Add another, or use `years` instead")
        )
    if model.future_regime is None:
        fix = msg(
            "Name the regime that projections use: {regimes}", regimes=", ".join(model.regimes)
        )
        yield Problem(f"{key}.future_regime", msg("this key is missing"), fix)
    elif model.future_regime not in model.regimes:
        cause = msg("no regime is named `{future_regime}`", future_regime=model.future_regime)
        yield Problem(f"{key}.future_regime", cause, suggestion(model.future_regime, model.regimes))
    if model.autocorrelation not in (None, "none"):
        cause = msg("a model with regimes has no autocorrelation")
        yield Problem(f"{key}.autocorrelation", cause, msg("Remove this key, or the regimes"))
    if len(set(model.shared)) == 3:
        cause = msg("with a, b and sd all shared, the regimes do not differ")
        yield Problem(f"{key}.shared", cause, msg("Share fewer, or remove the regimes"))


def _given_options(key: str, model: RecruitmentModel) -> Iterator[Problem]:
    given = model.given
    if given is None:
        return
    if model.regimes:
        fix = msg("Give the future regime's parameters and `years`, without `regimes`")
        yield Problem(f"{key}.given", msg("given parameters describe one regime only"), fix)
    if given.rho and model.autocorrelation == "none":
        fix = msg("Remove one of them")
        yield Problem(f"{key}.autocorrelation", msg("`none` contradicts `given.rho`"), fix)
    if not given.rho and model.autocorrelation not in (None, "none"):
        fix = msg("Add it, or remove `autocorrelation`")
        yield Problem(
            f"{key}.given.rho",
            msg("`{autocorrelation}` needs a rho", autocorrelation=model.autocorrelation),
            fix,
        )
    if not model.constant and (given.b < 1) == (model.form == "hockey_stick"):
        unit = msg("in tonnes") if model.form == "hockey_stick" else msg("per tonne")
        cause = msg("{b:g} is not a plausible b for `{form}`", b=given.b, form=model.form)
        yield Problem(f"{key}.given.b", cause, msg("Give it {unit}, or change `form`", unit=unit))


def _data(key: str, model: RecruitmentModel, stock: Stock) -> Iterator[Problem]:
    available = _pair_years(stock)
    if not available:
        fix = msg(
            "Add `vpa`, `sam` or `data.history` with ssb_t and recruits, or parameters in `given`"
        )
        yield Problem(key, msg("there are no stock-recruit pairs to fit"), fix)
        return
    by_regime = model.years_by_regime(available)
    faults = [*_years_exist(key, model, stock), *_overlaps(key, by_regime)]
    used = {name: _with_pairs(years, stock) for name, years in by_regime.items()}
    yield from faults or _enough_pairs(key, model, used)
    yield from _zeros(key, sorted(year for years in used.values() for year in years), stock)


def _with_pairs(years: tuple[int, ...], stock: Stock) -> list[int]:
    """Keep the years that can be fitted when named, which include an extra year."""
    possible = _pair_years(stock)
    if age_structured_section(stock) and possible and possible[-1] + 1 in assessed_years(stock):
        possible = (*possible, possible[-1] + 1)
    return [year for year in years if year in possible]


def _years_exist(key: str, model: RecruitmentModel, stock: Stock) -> Iterator[Problem]:
    available, age = _pair_years(stock), recruitment_age(stock)
    spans = {f"{key}.regimes.{name}.years": r.years for name, r in model.regimes.items()}
    for where, span in {f"{key}.years": model.years, **spans}.items():
        years = span.resolve(available[-1]) if span else ()
        # A blank inside the series is a gap; only years beyond its ends are a mistake.
        beyond = {year for year in years if not available[0] <= year <= available[-1]}
        if missing := beyond - set(_with_pairs(years, stock)):
            lag = (
                msg(", as recruits are paired with the spawners of {age} years before", age=age)
                if age
                else ""
            )
            cause = msg(
                "there is no stock-recruit pair for {years}{lag}", years=describe(missing), lag=lag
            )
            yield Problem(
                where, cause, msg("Use years of recruitment in {years}", years=describe(available))
            )


def _overlaps(key: str, by_regime: dict[str, tuple[int, ...]]) -> Iterator[Problem]:
    counts = Counter(year for years in by_regime.values() for year in years)
    if twice := [year for year, count in counts.items() if count > 1]:
        cause = msg("more than one regime has {years}", years=describe(twice))
        yield Problem(f"{key}.regimes", cause, msg("Put each year in one regime"))


def _enough_pairs(
    key: str, model: RecruitmentModel, used: dict[str, list[int]]
) -> Iterator[Problem]:
    for name, years in used.items():
        if model.regimes and len(years) < FEWEST_IN_REGIME:
            cause = msg(
                "a regime needs {fewest_in_regime} pairs, and this has {count}",
                fewest_in_regime=FEWEST_IN_REGIME,
                count=len(years),
            )
            yield Problem(
                f"{key}.regimes.{name}.years", cause, msg("Add years, or remove the regime")
            )
    shared, pairs = len(set(model.shared)), sum(map(len, used.values()))
    unknowns = shared + (3 - shared) * len(used) + (model.autocorrelation == "joint")
    unknowns -= model.constant  # its b is fixed
    if pairs < unknowns + 2:
        cause = msg(
            "{unknowns} unknowns need at least {fewest} pairs, and there are {pairs}",
            unknowns=unknowns,
            fewest=unknowns + 2,
            pairs=pairs,
        )
        yield Problem(key, cause, msg("Add years, estimate fewer parameters, or use `given`"))


def _zeros(key: str, years: list[int], stock: Stock) -> Iterator[Problem]:
    history, age = stock.data.history, recruitment_age(stock)
    if age_structured_section(stock) or history is None:
        return
    recruits, ssb = history["recruits"], history["ssb_t"]
    if zero := [year for year in years if recruits[year] == 0 or ssb[year - age] == 0]:
        cause = msg("the pair of {years} has a zero, which has no logarithm", years=describe(zero))
        fix = msg("Leave it out of `years`, or blank the cell in the history if it is unknown")
        yield Problem(f"{key}.years", cause, fix)


def _change_years(settings: RecruitmentSettings, stock: Stock) -> Iterator[Problem]:
    key, available = "recruitment.change_years", _pair_years(stock)
    if settings.change_years is None:
        return
    if settings.regime_model is None:
        yield Problem(
            key, msg("no model has regimes"), msg("Add a model with `regimes`, or remove this key")
        )
        return
    if not available:
        return
    by_regime = settings.models[settings.regime_model].years_by_regime(available)
    regime = {year: name for name, years in by_regime.items() for year in _with_pairs(years, stock)}
    fitted = sorted(regime)
    changes = [year for before, year in pairwise(fitted) if regime[before] != regime[year]]
    windows = [span.resolve(available[-1]) for span in settings.change_years]
    if len(windows) != len(changes):
        cause = msg(
            "`{regime_model}` has {count} changes of regime ({years}), and this lists {listed}",
            regime_model=settings.regime_model,
            count=len(changes),
            years=describe(changes),
            listed=len(windows),
        )
        yield Problem(key, cause, msg("Give one range of years for each change"))
    elif outside := [y for years in windows for y in years if not fitted[0] < y <= fitted[-1]]:
        cause = msg("a regime cannot start in {years}", years=describe(outside))
        yield Problem(
            key, cause, msg("Use years in {first}-{last}", first=fitted[0] + 1, last=fitted[-1])
        )
    elif any(later[-1] <= earlier[0] for earlier, later in pairwise(windows)):
        yield Problem(
            key, msg("the ranges are out of order"), msg("List the earliest change first")
        )
    elif (count := prod(map(len, windows))) > MOST_CHANGE_YEAR_SETS:
        cause = msg(
            "{count:,} combinations are more than {most_change_year_sets:,}",
            count=count,
            most_change_year_sets=MOST_CHANGE_YEAR_SETS,
        )
        yield Problem(key, cause, msg("Narrow the ranges"))
