"""The series and settings that each model is fitted with."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from shigen.sections.spict.model.grid import CATCH, Key
from shigen.sections.spict.settings import Fixed, Priors, Projection, SpictSettings
from shigen.stock.series import index_label, named_index, total_catch, years_used
from shigen.stock.stock import Stock, required


def own_settings(stock: Stock) -> SpictSettings:
    return required(stock.settings.spict, "spict")


def projection_settings(stock: Stock) -> Projection | None:
    """Return the settings of the type-1 rule, if the stock asks for it."""
    named = stock.settings.advice == "spict"
    return own_settings(stock).projection or (Projection() if named else None)


def series(stock: Stock) -> pd.DataFrame:
    """Return the catch and each index as it enters the model, with a row for every year fitted."""
    settings = own_settings(stock)
    found = {CATCH: total_catch(stock)} | {
        name: named_index(stock, name, f"spict.indices.{name}") * own.multiply_by
        for name, own in settings.indices.items()
    }
    first = min(values.index.min() for values in found.values())
    years = years_used(settings.years, "spict.years", first, found.values())
    return pd.DataFrame(found, dtype="float64").reindex(years).rename_axis("year")


def positive(values: "pd.Series[float]") -> "pd.Series[float]":
    return values[values > 0]


def index_labels(stock: Stock) -> dict[str, str]:
    indices = own_settings(stock).indices
    return {name: index_label(stock, name, own.label) or name for name, own in indices.items()}


def model_indices(settings: SpictSettings, model: str) -> list[str]:
    chosen = settings.models[model].indices
    return [name for name in settings.indices if chosen is None or name in chosen]


def entries(given: Priors | Fixed, *, typed: bool = False) -> Iterator[tuple[Key, Any]]:
    """Yield each prior or fixed value. `typed` leaves out the defaults."""
    for name, value in vars(given).items():
        if not typed or name in given.model_fields_set:
            by_index = value if isinstance(value, dict) else {"": value}
            yield from (((name, index), own) for index, own in by_index.items())


def laid_over(settings: SpictSettings, model: str, key: str) -> dict[Key, Any]:
    """Return a model's `priors` or `fixed`: its own, laid over those of every model."""
    found = dict(entries(getattr(settings, key)))
    found |= entries(getattr(settings.models[model], key), typed=True)
    return {key: value for key, value in found.items() if value is not None}


def option(settings: SpictSettings, model: str, key: str) -> Any:
    own = getattr(settings.models[model], key)
    return getattr(settings, key) if own is None else own
