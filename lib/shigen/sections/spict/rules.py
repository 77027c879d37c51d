"""Settings and data of `spict` that cannot work, found without fitting."""

from collections.abc import Iterator

import pandas as pd

from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg
from shigen.sections.spict import inputs
from shigen.sections.spict.inputs import CATCH, own_settings, positive
from shigen.sections.spict.settings import Projection, SpictSettings
from shigen.stock.memory import too_many_replicates
from shigen.stock.roles import FittedModel
from shigen.stock.series import NotMadeYet
from shigen.stock.series_rules import index_problems
from shigen.stock.spans import describe
from shigen.stock.stock import Stock

FEWEST_CATCHES, FEWEST_VALUES = 8, 3
_SHARED = {"q": "same_q_as", "sigma_index": "same_sigma_as"}


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield everything wrong with the `spict` key."""
    settings = own_settings(stock)
    wrong = [*_sharing(settings), *_named_indices(settings)]
    yield from wrong
    if projection := inputs.projection_settings(stock):
        yield from _projection(projection)
    try:
        table = inputs.series(stock)
    except NotMadeYet:
        return
    except InputError as error:
        yield from error.problems
        return
    in_series = list(_series(settings, table))
    yield from in_series
    if not wrong and not in_series:
        yield from _last_years(settings, table)


def _sharing(settings: SpictSettings) -> Iterator[Problem]:
    if CATCH in settings.indices:
        cause = msg("the catch cannot be an index of itself")
        yield Problem(f"spict.indices.{CATCH}", cause, msg("Remove it"))
    for name, index in settings.indices.items():
        for field in _SHARED.values():
            key, other = f"spict.indices.{name}.{field}", getattr(index, field)
            if other is not None and other not in settings.indices:
                yield _unknown(settings, key, other)
            elif other is not None and getattr(settings.indices[other], field):
                cause = msg("`{other}` has `{field}` too", other=other, field=field)
                yield Problem(key, cause, msg("Name an index that does not have it"))


def _named_indices(settings: SpictSettings) -> Iterator[Problem]:
    places = {"spict": settings} | {f"spict.models.{n}": m for n, m in settings.models.items()}
    for name, model in settings.models.items():
        for index in (index for index in model.indices or () if index not in settings.indices):
            yield _unknown(settings, f"spict.models.{name}.indices", index)
    for place, own in places.items():
        for part in ("priors", "fixed"):
            for (quantity, index), _ in inputs.entries(getattr(own, part)):
                key = f"{place}.{part}.{quantity}.{index}"
                if index and index not in settings.indices:
                    yield _unknown(settings, key, index)
                elif index and (other := getattr(settings.indices[index], _SHARED[quantity])):
                    cause = msg("`{index}` shares this with `{other}`", index=index, other=other)
                    yield Problem(key, cause, msg("Give it for `{other}`", other=other))


def _unknown(settings: SpictSettings, key: str, name: str) -> Problem:
    cause = msg("`spict.indices` has no `{name}`", name=name)
    return Problem(key, cause, suggestion(name, settings.indices))


def _projection(projection: Projection) -> Iterator[Problem]:
    (kind, limit), (ban_kind, ban) = projection.limit.definition, projection.ban.definition
    if kind == ban_kind and ban >= limit:
        cause = msg("the ban level is not below the limit")
        yield Problem("spict.projection.ban", cause, msg("Lower it, or raise `limit`"))
    years = projection.horizon + 2
    yield from too_many_replicates("spict.projection", projection.replicates, years, 100)


def _series(settings: SpictSettings, table: pd.DataFrame) -> Iterator[Problem]:
    for name, values in table.items():
        key = "spict" if name == CATCH else f"spict.indices.{name}"
        if settings.zeros == "refuse" and (zeros := list(values.index[values == 0])):
            cause = msg(
                "`{index}` is 0 in {years}, which has no logarithm",
                index=name,
                years=describe(zeros),
            )
            fix = msg(
                "Give a small positive value, or set `spict.zeros: missing` to treat it as unknown"
            )
            yield Problem(key, cause, fix)
        known = values[values != 0].dropna()
        if name == CATCH and len(known) < FEWEST_CATCHES:
            cause = msg("the catch is known in only {count} of the years fitted", count=len(known))
            yield Problem(key, cause, msg("Give at least {fewest}", fewest=FEWEST_CATCHES))
        elif name != CATCH:  # unlike other methods' indices, these may end early
            until = values.loc[: known.index.max()] if len(known) else values
            yield from index_problems(until[until != 0], str(name), key, fewest=FEWEST_VALUES)


def _last_years(settings: SpictSettings, table: pd.DataFrame) -> Iterator[Problem]:
    ends = {name: int(positive(table[name]).index[-1]) for name in table}
    if max(ends.values()) > ends[CATCH] + 1:
        cause = msg("the catch ends in {year}, over a year before the indices", year=ends[CATCH])
        fix = msg("Add the later catches, or end `spict.years` in {year}", year=ends[CATCH] + 1)
        yield Problem("spict", cause, fix)
        return
    last = {
        model: max(ends[name] for name in [CATCH, *inputs.model_indices(settings, model)])
        for model in settings.models
    }
    for model in (model for model, year in last.items() if year < max(last.values())):
        cause = msg("its data end in {year}, a year before another model's", year=last[model])
        fix = msg("Add a later index, or end `spict.years` in {year}", year=last[model])
        yield Problem(f"spict.models.{model}.indices", cause, fix)


def models(stock: Stock) -> Iterator[FittedModel]:
    """Yield each model, to be listed beside the stock's others."""
    settings, labels = own_settings(stock), inputs.index_labels(stock)
    for name, own in settings.models.items():
        label = "SPiCT" + (f"（{own.label or name}）" if len(settings.models) > 1 else "")
        fitted = {index: labels[index] for index in inputs.model_indices(settings, name)}
        yield FittedModel(f"spict_{name}", label, "spict", name, "spict", fitted)
