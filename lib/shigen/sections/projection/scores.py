"""How the stock's own scenario performs in the years to the goal."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from shigen.numerics.forecast import performance
from shigen.numerics.forecast.summaries import project
from shigen.sections.projection.plans import Plan


def scores(plans: Mapping[str, Plan]) -> pd.DataFrame:
    """Return each model's mean catch, variation in catch and risks, with Monte Carlo errors.

    The measures and their periods are those of the MSE's scores.
    """
    return pd.DataFrame([{"model": model, **_scores(plan)} for model, plan in plans.items()])


def _scores(plan: Plan) -> dict[str, float]:
    years, start = plan.timeline, plan.years[0]
    paths = project(plan.world, plan.under_rule(plan.settings.beta)[: years.goal - start + 1])
    catch, ssb = (
        values[first - start : last - start + 1]
        for values, (first, last) in (
            (paths.catch, years.catch_period),
            (paths.ssb, years.risk_period),
        )
    )
    changes, unknown = performance.change_measures(catch), np.full(plan.world.replicates, np.nan)
    measures = {
        "mean_catch_t": catch.mean(axis=0),
        "catch_aav": changes.get("aav", unknown),
        "risk_catch_halving": changes.get("halving", unknown),
        **{f"risk_{p}": performance.ever_below(ssb, plan.levels[p]) for p in ("limit", "ban")},
    }
    ends = ("catch_from", "catch_to", "risk_from", "risk_to")
    row: dict[str, float] = dict(zip(ends, (*years.catch_period, *years.risk_period), strict=True))
    for name, values in measures.items():
        row[name], row[f"{name}_se"] = performance.average(values)
    return row
