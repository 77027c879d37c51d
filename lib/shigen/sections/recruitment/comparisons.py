"""The adopted model among its alternatives: other curves and methods, other change years."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from typing import get_args

import numpy as np
import pandas as pd

from shigen.numerics.curves import Form
from shigen.sections.recruitment.estimates import FIT_COLUMNS, fit_rows
from shigen.sections.recruitment.model.change_years import (
    change_year_sets,
    nearby_windows,
    periods,
    recut,
)
from shigen.sections.recruitment.model.fitting import fit, fit_each
from shigen.sections.recruitment.model.types import Autocorrelation, Fit, Method, Model, Pairs
from shigen.sections.recruitment.relationships import Relationship, section_settings
from shigen.stock.stock import Stock

_RANKING = ["delta_aicc", "rank"]


def candidates(stock: Stock, models: Mapping[str, Relationship]) -> pd.DataFrame:
    """Fit every curve by every method, and rank them by AICc. Empty with too few pairs.

    Block `pooled` has the adopted model's years as one regime, with each kind of autocorrelation;
    block `regimes` has the stock's regimes, if any. Fits are ranked together only if they are of
    the same pairs, which `comparison` numbers. Two-step fits are ranked among themselves, as their
    likelihood leaves out the autocorrelation that they go on to estimate.
    """
    settings = section_settings(stock)
    adopted, split = models[settings.adopted].fit, models.get(settings.regime_model or "")
    trials: list[tuple[Model, Pairs]] = []
    if adopted:
        kinds = product(Form, get_args(Method), get_args(Autocorrelation))
        trials += [(Model(*kind), adopted.pairs.pooled()) for kind in kinds]
    if adopted and split and split.fit:
        trials += [(model, split.fit.pairs) for model in _variants(split.fit.model)]
    fits = [best for best in fit_each(lambda trial: fit(*trial), trials) if best]
    rows = [
        {
            "candidate": number,
            "block": "regimes" if best.pairs.regimes > 1 else "pooled",
            "comparison": 1 if np.array_equal(best.pairs.year, trials[0][1].year) else 2,
            "adopted": _same(adopted, best),
            **row,
        }
        for number, best in enumerate(fits, start=1)
        for row in fit_rows(best, split if best.pairs.regimes > 1 else None)
    ]
    leading = ["candidate", "block", "comparison", "adopted"]
    table = pd.DataFrame(rows, columns=[*leading, *FIT_COLUMNS])
    table["two_step"] = table["autocorrelation"] == "two_step"
    ranks = _ranked(table.drop_duplicates("candidate"), ["comparison", "two_step"])
    table = table.merge(ranks[["candidate", *_RANKING]], on="candidate")
    order = ["block", "two_step", "rank", "candidate"]
    return table.sort_values(order, kind="stable", ignore_index=True).drop(columns="two_step")


def change_year_search(stock: Stock, models: Mapping[str, Relationship]) -> pd.DataFrame:
    """Refit the stock's regimes with other change years. Empty for a stock without regimes.

    Sets of change years are ranked by AICc within each curve, method and `pattern`: `stated` is the
    model's own sequence of regimes, and `separate` gives a returning regime new parameters.
    `chosen` marks the model as written, which the search never changes.
    """
    settings = section_settings(stock)
    columns = ["form", "method", "pattern", "change_years", "aicc", "chosen"]
    own = models[settings.regime_model].fit if settings.regime_model else None
    if own is None:
        return pd.DataFrame(columns=[*columns, *_RANKING])
    pairs, (stated_changes, stated) = own.pairs, periods(own.pairs)
    sets = list(change_year_sets(pairs, search_windows(stock, pairs)))
    patterns = {"stated": stated}
    if len(stated) > pairs.regimes:
        patterns["separate"] = np.arange(len(stated))
    trials = list(product(_variants(own.model), patterns, sets))
    fits = fit_each(lambda t: fit(t[0], recut(pairs, t[2], patterns[t[1]])), trials)
    rows = [
        (
            *(model.form.name.lower(), model.method, pattern, "/".join(map(str, changes))),
            best.aicc,
            (model, pattern, changes) == (own.model, "stated", stated_changes),
        )
        for (model, pattern, changes), best in zip(trials, fits, strict=True)
        if best
    ]
    table = _ranked(pd.DataFrame(rows, columns=columns), columns[:3])
    return table.sort_values([*columns[:3], "rank"], kind="stable", ignore_index=True)


def search_windows(stock: Stock, pairs: Pairs) -> list[list[int]]:
    """Return, for each change of regime, the fitted years in which it is tried."""
    spans = section_settings(stock).change_years or ()
    windows = [span.resolve(int(pairs.year[-1])) for span in spans] or nearby_windows(pairs)
    return [[year for year in window if year in pairs.year[1:]] for window in windows]


def _variants(model: Model) -> list[Model]:
    kinds = product(Form, get_args(Method))
    return [replace(model, form=form, method=method) for form, method in kinds]


def _same(named: Fit | None, other: Fit) -> bool:
    return (
        named is not None
        and named.model == other.model
        and np.array_equal(named.pairs.year, other.pairs.year)
        and np.array_equal(named.pairs.regime, other.pairs.regime)
    )


def _ranked(table: pd.DataFrame, within: list[str]) -> pd.DataFrame:
    aicc, groups = table["aicc"].astype("float64"), [table[column] for column in within]
    return table.assign(
        delta_aicc=aicc - aicc.groupby(groups).transform("min"),
        rank=aicc.round(6).groupby(groups).rank(method="min").astype("int64"),
    )
