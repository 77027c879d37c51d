"""Mohn's rho, the hindcast score, and which models can be ranked by it."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from shigen.numerics.refits import mohn_rho
from shigen.sections.comparison.contender import Contender

Targets = frozenset[tuple[str, int]]


def model_scores(models: Sequence[Contender], truth: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each model: its status, Mohn's rho of biomass, hindcast score and rank.

    Only peels that converged count. Models are ranked against each other only if their fits and
    all their peels converged, and they predicted the same values; `unranked` gives the reason.
    `biomass_error` is the mean of |estimate / truth − 1| over the years, where `truth` is known.
    """
    sound = [_targets(model) for model in models if not _fault(model)]
    usual, count = next(iter(Counter(sound).most_common(1)), (frozenset(), 0))
    rows = []
    for model in models:
        unranked = _fault(model) or ("other_data" if _targets(model) != usual else "")
        rows.append(
            {
                "model": model.entrant.name,
                **{key: model.parameters.get(key, np.nan) for key in ("b_ratio", "f_ratio")},
                "mohn_rho": _mohn_rho(model),
                "hindcast": _squares(model)["score"].mean(),
                "converged": model.converged,
                "peels": int(model.refits.peels["converged"].sum()),
                "unranked": unranked or ("alone" if count < 2 else ""),
                "biomass_error": _biomass_error(model, truth),
            }
        )
    table = pd.DataFrame(rows)
    return table.assign(rank=table["hindcast"].where(table["unranked"] == "").rank(method="min"))


def hindcast_by_index(models: Sequence[Contender]) -> pd.DataFrame:
    """Return each model's score for each index, and the number of predictions behind it."""
    squares = pd.concat(map(_squares, models)).groupby(["model", "index"], sort=False)["score"]
    return squares.agg(hindcast="mean", predictions="count").reset_index()


def _usable(model: Contender, table: pd.DataFrame) -> pd.DataFrame:
    peels = model.refits.peels
    return table[table["peel"].isin(peels.loc[peels["converged"], "peel"])]


def _squares(model: Contender) -> pd.DataFrame:
    own = _usable(model, model.refits.hindcast)
    observed, predicted, sigma = own[["observed", "predicted", "sigma"]].to_numpy(np.float64).T
    return own.assign(score=(np.log(observed / predicted) / sigma) ** 2)


def _mohn_rho(model: Contender) -> float:
    ends = _usable(model, model.refits.retrospective).groupby("peel").tail(1)
    full = model.by_year.set_index("year")["biomass_t"]
    return mohn_rho(ends["biomass_t"], ends["year"].map(full))


def _targets(model: Contender) -> Targets:
    return frozenset(
        zip(model.refits.hindcast["index"], model.refits.hindcast["year"], strict=True)
    )


def _fault(model: Contender) -> str:
    if not model.converged:
        return "not_converged"
    if not model.refits.peels["converged"].all():
        return "peel_failed"
    return "" if len(model.refits.hindcast) else "no_predictions"


def _biomass_error(model: Contender, truth: pd.DataFrame) -> float:
    """A monthly model's biomass is the year's mean, and the others' is that of its first day."""
    true = truth.set_index("year")[
        "mean_biomass_t" if model.entrant.family == "month" else "biomass_t"
    ]
    return float((model.by_year.set_index("year")["biomass_t"] / true - 1).abs().mean())
