"""Stock-recruit settings that cannot work, found without fitting."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from math import prod

from shigen.errors import Problem, suggestion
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
        cause = f"no model is named `{settings.adopted}`"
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
        fix = "Remove `regimes`, and choose the period with `years`"
        yield Problem(f"{key}.regimes", "constant recruitment has one level", fix)
    if model.fit == "least_absolute":
        cause = "constant recruitment is the geometric mean, which is least squares"
        yield Problem(f"{key}.fit", cause, "Remove this key")
    if model.autocorrelation not in (None, "none") or (model.given and model.given.rho):
        option = "given.rho" if model.given and model.given.rho else "autocorrelation"
        fix = "Remove this key. For runs of good or bad years, use `projection.residuals: backward`"
        yield Problem(f"{key}.{option}", "constant recruitment has no autocorrelation", fix)


def _regime_options(key: str, model: RecruitmentModel) -> Iterator[Problem]:
    if not model.regimes:
        for option in ("shared", "future_regime"):
            if getattr(model, option):
                fix = "Add `regimes`, or remove this key"
                yield Problem(f"{key}.{option}", "the model has no regimes", fix)
        return
    if len(model.regimes) == 1:
        yield Problem(f"{key}.regimes", "there is only one", "Add another, or use `years` instead")
    if model.future_regime is None:
        fix = f"Name the regime that projections use: {', '.join(model.regimes)}"
        yield Problem(f"{key}.future_regime", "this key is missing", fix)
    elif model.future_regime not in model.regimes:
        cause = f"no regime is named `{model.future_regime}`"
        yield Problem(f"{key}.future_regime", cause, suggestion(model.future_regime, model.regimes))
    if model.autocorrelation not in (None, "none"):
        cause = "a model with regimes has no autocorrelation"
        yield Problem(f"{key}.autocorrelation", cause, "Remove this key, or the regimes")
    if len(set(model.shared)) == 3:
        cause = "with a, b and sd all shared, the regimes do not differ"
        yield Problem(f"{key}.shared", cause, "Share fewer, or remove the regimes")


def _given_options(key: str, model: RecruitmentModel) -> Iterator[Problem]:
    given = model.given
    if given is None:
        return
    if model.regimes:
        fix = "Give the future regime's parameters and `years`, without `regimes`"
        yield Problem(f"{key}.given", "given parameters describe one regime only", fix)
    if given.rho and model.autocorrelation == "none":
        fix = "Remove one of them"
        yield Problem(f"{key}.autocorrelation", "`none` contradicts `given.rho`", fix)
    if not given.rho and model.autocorrelation not in (None, "none"):
        fix = "Add it, or remove `autocorrelation`"
        yield Problem(f"{key}.given.rho", f"`{model.autocorrelation}` needs a rho", fix)
    if not model.constant and (given.b < 1) == (model.form == "hockey_stick"):
        unit = "in tonnes" if model.form == "hockey_stick" else "per tonne"
        cause = f"{given.b:g} is not a plausible b for `{model.form}`"
        yield Problem(f"{key}.given.b", cause, f"Give it {unit}, or change `form`")


def _data(key: str, model: RecruitmentModel, stock: Stock) -> Iterator[Problem]:
    available = _pair_years(stock)
    if not available:
        fix = "Add `vpa`, or `data.history` with ssb_t and recruits, or give parameters in `given`"
        yield Problem(key, "there are no stock-recruit pairs to fit", fix)
        return
    by_regime = model.years_by_regime(available)
    faults = [*_years_exist(key, model, stock), *_overlaps(key, by_regime)]
    used = {name: _with_pairs(years, stock) for name, years in by_regime.items()}
    yield from faults or _enough_pairs(key, model, used)
    yield from _zeros(key, sorted(year for years in used.values() for year in years), stock)


def _with_pairs(years: tuple[int, ...], stock: Stock) -> list[int]:
    """Keep the years that can be fitted when named, which include a VPA's extra year."""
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
            lag = f", as recruits are paired with the spawners of {age} years before" if age else ""
            cause = f"there is no stock-recruit pair for {describe(missing)}{lag}"
            yield Problem(where, cause, f"Use years of recruitment in {describe(available)}")


def _overlaps(key: str, by_regime: dict[str, tuple[int, ...]]) -> Iterator[Problem]:
    counts = Counter(year for years in by_regime.values() for year in years)
    if twice := [year for year, count in counts.items() if count > 1]:
        cause = f"more than one regime has {describe(twice)}"
        yield Problem(f"{key}.regimes", cause, "Put each year in one regime")


def _enough_pairs(
    key: str, model: RecruitmentModel, used: dict[str, list[int]]
) -> Iterator[Problem]:
    for name, years in used.items():
        if model.regimes and len(years) < FEWEST_IN_REGIME:
            cause = f"a regime needs {FEWEST_IN_REGIME} pairs, and this has {len(years)}"
            yield Problem(f"{key}.regimes.{name}.years", cause, "Add years, or remove the regime")
    shared, pairs = len(set(model.shared)), sum(map(len, used.values()))
    unknowns = shared + (3 - shared) * len(used) + (model.autocorrelation == "joint")
    unknowns -= model.constant  # its b is fixed
    if pairs < unknowns + 2:
        cause = f"{unknowns} unknowns need at least {unknowns + 2} pairs, and there are {pairs}"
        yield Problem(key, cause, "Add years, estimate fewer parameters, or use `given`")


def _zeros(key: str, years: list[int], stock: Stock) -> Iterator[Problem]:
    history, age = stock.data.history, recruitment_age(stock)
    if age_structured_section(stock) or history is None:
        return
    recruits, ssb = history["recruits"], history["ssb_t"]
    if zero := [year for year in years if recruits[year] == 0 or ssb[year - age] == 0]:
        cause = f"the pair of {describe(zero)} has a zero, which has no logarithm"
        fix = "Leave it out of `years`, or blank the cell in the history if it is unknown"
        yield Problem(f"{key}.years", cause, fix)


def _change_years(settings: RecruitmentSettings, stock: Stock) -> Iterator[Problem]:
    key, available = "recruitment.change_years", _pair_years(stock)
    if settings.change_years is None:
        return
    if settings.regime_model is None:
        yield Problem(key, "no model has regimes", "Add a model with `regimes`, or remove this key")
        return
    if not available:
        return
    by_regime = settings.models[settings.regime_model].years_by_regime(available)
    regime = {year: name for name, years in by_regime.items() for year in _with_pairs(years, stock)}
    fitted = sorted(regime)
    changes = [year for before, year in pairwise(fitted) if regime[before] != regime[year]]
    windows = [span.resolve(available[-1]) for span in settings.change_years]
    if len(windows) != len(changes):
        cause = (
            f"`{settings.regime_model}` has {len(changes)} changes of regime "
            f"({describe(changes)}), and this lists {len(windows)}"
        )
        yield Problem(key, cause, "Give one range of years for each change")
    elif outside := [y for years in windows for y in years if not fitted[0] < y <= fitted[-1]]:
        cause = f"a regime cannot start in {describe(outside)}"
        yield Problem(key, cause, f"Use years in {fitted[0] + 1}-{fitted[-1]}")
    elif any(later[-1] <= earlier[0] for earlier, later in pairwise(windows)):
        yield Problem(key, "the ranges are out of order", "List the earliest change first")
    elif (count := prod(map(len, windows))) > MOST_CHANGE_YEAR_SETS:
        cause = f"{count:,} combinations are more than {MOST_CHANGE_YEAR_SETS:,}"
        yield Problem(key, cause, "Narrow the ranges")
