"""The digest's tables, which are rows and columns of the meeting report's."""

from dataclasses import replace
from typing import Any

import pandas as pd

from shigen.results.facts import Facts
from shigen.results.table import Table
from shigen.sections.projection.tables import annual_by_beta

__all__ = ["mean_catch", "mean_ssb"]


_LOWEST_USUAL_BETA = 0.7
_MOST_YEARS = 13


def mean_ssb(outlook: pd.DataFrame, current_f: pd.DataFrame, facts: Facts) -> Table:
    """Lay out mean spawning biomass by beta, and the chance of the target in the goal year."""
    table, model = _excerpt(outlook, current_f, facts, "mean_ssb_t"), _adopted(facts)
    goals = [at for at in model["goal_by_beta"][::-1] if _is_shown(at["beta"], facts)]
    goals.append(model["current_f"]["goal"])
    rows = [[*row, at["chance"]["target"]] for row, at in zip(table.rows, goals, strict=True)]
    return replace(table, header=[*table.header, "確率\n（%）"], rows=rows)


def mean_catch(outlook: pd.DataFrame, current_f: pd.DataFrame, facts: Facts) -> Table:
    """Lay out mean catch by beta."""
    return _excerpt(outlook, current_f, facts, "mean_catch_t")


def _adopted(facts: Facts) -> Any:
    return facts["models"][facts["adopted"]]


def _is_shown(beta: Any, facts: Facts) -> bool:
    return bool(
        beta >= _LOWEST_USUAL_BETA or beta in (facts["beta"], _adopted(facts)["largest_beta"])
    )


def _excerpt(outlook: pd.DataFrame, current_f: pd.DataFrame, facts: Facts, column: str) -> Table:
    """Keep the years to the goal, the usual betas, and any that the digest's sentences name."""
    full = annual_by_beta(outlook, current_f, facts, column)
    years = list(range(facts["first_year"], facts["goal_year"] + 1))
    if len(years) > _MOST_YEARS:
        step = -(-len(years) // (_MOST_YEARS - 1))
        years = sorted({facts["rule_from"], *years[::-step]})
    kept = [0, *map(list(full.header).index, years)]
    *by_beta, unmanaged = ([row[n] for n in kept] for row in full.rows)
    rows = [row for row in by_beta if _is_shown(row[0], facts)]
    own = [row[0] for row in rows].index(facts["beta"])
    return Table([full.header[n] for n in kept], [*rows, unmanaged], bold=[own], notes=full.notes)
