"""Means, intervals and chances by year, for each beta and for current F."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from shigen.numerics.arrays import Floats
from shigen.numerics.forecast.policies import Policy
from shigen.numerics.forecast.summaries import (
    chance_above,
    interval,
    project,
    side_by_side,
    standard_errors,
)
from shigen.sections.projection.plans import Plan


def by_beta(plans: Mapping[str, Plan]) -> pd.DataFrame:
    """Project every model under the rule with each beta, on the same deviations."""

    def scenario(task: tuple[str, float]) -> pd.DataFrame:
        model, beta = task
        columns = summary(plans[model], plans[model].under_rule(beta))
        return pd.DataFrame({"model": model, "beta": beta, **columns})

    tasks = [(model, beta) for model, plan in plans.items() for beta in plan.betas]
    return pd.concat(side_by_side(scenario, tasks), ignore_index=True)


def under_current_f(plans: Mapping[str, Plan]) -> pd.DataFrame:
    """Project every model at current F. The columns are those of `by_beta`, less beta."""
    tables = [
        pd.DataFrame({"model": model, **summary(plan, plan.under_current_f())})
        for model, plan in plans.items()
    ]
    return pd.concat(tables, ignore_index=True)


def summary(plan: Plan, policies: Sequence[Policy]) -> dict[str, Floats | range]:
    """Project one scenario, and return its columns of `by_beta`."""
    operating_model, first = plan.world, plan.years.index(plan.timeline.first)
    paths = project(operating_model, policies)
    ssb, catch = paths.ssb[first:], paths.catch[first:]
    lowest, (low, high) = plan.conditions.history["ssb_t"].min(), interval(ssb)
    return {
        "year": plan.years[first:],
        "mean_ssb_t": ssb.mean(axis=1),
        "mean_catch_t": catch.mean(axis=1),
        **{f"p_above_{point}": chance_above(ssb, level) for point, level in plan.levels.items()},
        "p_above_lowest": np.where(np.isnan(lowest), np.nan, chance_above(ssb, lowest)),
        "mean_biomass_t": paths.biomass[first:].mean(axis=1),
        "ssb_q05_t": low,
        "ssb_q95_t": high,
        "ssb_se_t": standard_errors(ssb, operating_model),
        "catch_se_t": standard_errors(catch, operating_model),
        **{
            f"p_above_{p}_se": standard_errors(ssb > level, operating_model)
            for p, level in plan.levels.items()
        },
        **dict(zip(("catch_q05_t", "catch_q95_t"), interval(catch), strict=True)),
    }
