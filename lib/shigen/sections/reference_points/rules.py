"""Settings of `reference_points` and `current` that cannot work, found without simulating."""

from collections.abc import Iterator

from shigen.errors import Problem
from shigen.messages import msg
from shigen.sections.current import rules as shared
from shigen.sections.current.timeline import (
    current_settings,
    estimated_years,
    given_start,
    past_years,
)
from shigen.sections.reference_points.definitions import Definitions, definitions
from shigen.sections.reference_points.settings import GENERATIONS, ReferencePointsSettings
from shigen.stock.data import BIOLOGY
from shigen.stock.roles import age_structured_section
from shigen.stock.spans import Span
from shigen.stock.stock import Stock, required


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield everything wrong with the `reference_points` and `current` keys."""
    settings = required(stock.settings.reference_points, "reference_points")
    if stock.settings.recruitment is None:
        cause = msg("reference points need a stock-recruit model")
        yield Problem("recruitment", cause, msg("Add this key, or remove `reference_points`"))
    if not age_structured_section(stock) and given_start(stock) is None:
        cause = msg("without `vpa` or `sam`, nothing says where simulations start")
        yield Problem(
            "projection.start", cause, msg("Add `start: {{year: ..., numbers: {{1: ..., ...}}}}`")
        )
        return
    if given_start(stock) is None and not stock.data.catch_years:
        return  # the rules of `vpa` name the missing table
    yield from _current_f(stock)
    yield from _future_biology(stock)
    yield from _levels(stock)
    yield from _proxy(settings, stock)
    yield from _selectivity(settings, stock)
    yield from shared.variation("reference_points", settings, stock)
    years = settings.years_to_equilibrium or GENERATIONS * stock.ages[-1]
    yield from shared.memory("reference_points", settings, stock, years, settings.replicates)
    if settings.fmed_years:
        spawned = {year - stock.ages[0] for year in shared.pair_years(stock)}
        wanted = settings.fmed_years.resolve(max(spawned, default=stock.settings.assessment_year))
        key = "reference_points.fmed_years"
        yield from shared.years_among(
            key, wanted, spawned, msg("spawning with a known recruitment")
        )


def _f_years(key: str, span: Span | None, stock: Stock) -> Iterator[Problem]:
    if span:
        years = past_years(stock, span)
        yield from shared.years_among(key, years, estimated_years(stock), msg("F at age"))


def _current_f(stock: Stock) -> Iterator[Problem]:
    current = current_settings(stock)
    yield from shared.f_by_age("current.f", current.f, stock)
    if current.f is None and not estimated_years(stock):
        yield Problem(
            "current.f", msg("no model gives F at age"), msg("Give current F as a list by age")
        )
    elif current.f is None:
        yield from _f_years("current.years", current.years, stock)
    yield from _f_years("current.selectivity_years", current.selectivity_years, stock)


def _future_biology(stock: Stock) -> Iterator[Problem]:
    current = current_settings(stock)
    yield from shared.biology_values("current", current, stock)
    years = past_years(stock, current.biology_years or current.years)
    inputs = [getattr(stock.data, key) for key in BIOLOGY if getattr(current, key) is None]
    tables = [set(values.years) for values in inputs if values.years]
    # `current.years` is reported once, by the rule on F, when that uses it too.
    if tables and (current.biology_years or current.f is not None):
        key = "current.biology_years" if current.biology_years else "current.years"
        yield from shared.years_among(key, years, set.intersection(*tables), msg("biology"))


def _defined(stock: Stock) -> list[Definitions]:
    """Return the adopted model's definitions, and then every model's."""
    models = stock.settings.recruitment.models if stock.settings.recruitment else {}
    return [definitions(stock, name) for name in ("", *models)]


def _proxy(settings: ReferencePointsSettings, stock: Stock) -> Iterator[Problem]:
    adopted, *every = _defined(stock)
    for key, example in [("limit", "lowest_ssb"), ("ban", "{share_of_limit: 0.2}")]:
        is_share = getattr(getattr(settings, key), "share_of_msy", None)
        if adopted.proxy and is_share and key in settings.model_fields_set:
            cause = msg("this is a share of MSY, which rule 1B does not estimate")
            yield Problem(
                f"reference_points.{key}",
                cause,
                msg("Remove this key, or give `{example}`", example=example),
            )
    if settings.density_dependent_weight != "none" and any(own.proxy for own in every):
        cause = msg("a proxy for Fmsy needs weights that do not change with F")
        yield Problem("reference_points.density_dependent_weight", cause, msg("Remove this key"))


def _levels(stock: Stock) -> Iterator[Problem]:
    every = _defined(stock)
    (kind, limit), (ban_kind, ban) = every[0].limit, every[0].ban
    lowest = [k for own in every for k in ("limit", "ban") if getattr(own, k)[0] == "lowest_ssb"]
    if lowest and not shared.years_with(stock, "ssb_t"):
        cause = msg("it is the lowest past spawning biomass, and none is known")
        fix = msg("Add ssb_t to `data.history`, or give `{{share_of_sb0: 0.1}}`")
        yield Problem(f"reference_points.{lowest[0]}", cause, fix)
    if kind == "share_of_limit":
        fix = msg("Use `share_of_limit` under `ban` only")
        yield Problem("reference_points.limit", msg("the limit cannot be a share of itself"), fix)
    elif (kind == ban_kind and ban >= limit) or limit == 0:
        cause = msg(
            "the ban level ({ban:g}) is not below the limit ({limit:g})", ban=ban, limit=limit
        )
        yield Problem("reference_points.ban", cause, msg("Lower it, or raise `limit`"))


def _selectivity(settings: ReferencePointsSettings, stock: Stock) -> Iterator[Problem]:
    yield from shared.f_by_age("reference_points.selectivity", settings.selectivity, stock)
    yield from _f_years("reference_points.selectivity_years", settings.selectivity_years, stock)
    if settings.selectivity and settings.selectivity_years:
        cause = msg("`selectivity` is given too")
        yield Problem("reference_points.selectivity_years", cause, msg("Keep one of the two"))
    if settings.adopted:
        yield from shared.f_by_age("reference_points.adopted.f_msy", settings.adopted.f_msy, stock)
