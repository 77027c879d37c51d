"""The digest's tables, which are rows and columns of the meeting report's."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from shigen.exhibits.projection_tables import annual_by_beta
from shigen.results.table import Table

__all__ = ["mean_catch", "mean_ssb"]

Facts = Mapping[str, Any]

_LOWEST_USUAL_BETA = 0.7
_MOST_YEARS = 13


def mean_ssb(outlook: pd.DataFrame, current_f: pd.DataFrame, facts: Facts) -> Table:
    """Lay out mean spawning biomass by beta, and the chance of the target in the goal year."""
    table, model = _excerpt(outlook, current_f, facts, "mean_ssb_t"), _adopted(facts)
    goals = [*model["goal_by_beta"][::-1][: len(table.rows) - 1], model["current_f"]["goal"]]
    rows = [[*row, at["chance"]["target"]] for row, at in zip(table.rows, goals, strict=True)]
    return replace(table, header=[*table.header, "確率\n（%）"], rows=rows)


def mean_catch(outlook: pd.DataFrame, current_f: pd.DataFrame, facts: Facts) -> Table:
    """Lay out mean catch by beta."""
    return _excerpt(outlook, current_f, facts, "mean_catch_t")


def _adopted(facts: Facts) -> Any:
    return facts["models"][facts["adopted"]]


def _excerpt(outlook: pd.DataFrame, current_f: pd.DataFrame, facts: Facts, column: str) -> Table:
    """Keep the years to the goal, and the betas down to any that the digest's sentences name."""
    full, model = annual_by_beta(outlook, current_f, facts, column), _adopted(facts)
    named = [beta for beta in (facts["beta"], model["largest_beta"]) if beta is not None]
    lowest = min(_LOWEST_USUAL_BETA, *map(float, named))
    count = sum(at["beta"] >= lowest for at in model["goal_by_beta"])
    years = list(range(facts["first_year"], facts["goal_year"] + 1))
    if len(years) > _MOST_YEARS:
        step = -(-len(years) // (_MOST_YEARS - 1))
        years = sorted({facts["rule_from"], *years[::-step]})
    kept = [0, *map(list(full.header).index, years)]
    rows = [[row[n] for n in kept] for row in [*full.rows[:count], full.rows[-1]]]
    return replace(full, header=[full.header[n] for n in kept], rows=rows)
