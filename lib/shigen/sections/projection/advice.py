"""The ABC, and the shape of the rule that gives it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from shigen.numerics.forecast.kernels import rule_multiplier
from shigen.results.store import ReadOnlyResults
from shigen.sections.projection.detail import Detail, project_in_detail
from shigen.sections.projection.outlook import by_beta
from shigen.sections.projection.plans import Plan
from shigen.stock.spans import by_year


def abc(plans: Mapping[str, Plan], outlook: pd.DataFrame, detail: Detail) -> pd.DataFrame:
    """Return each model's ABC: the mean catch of the rule's first year, with the stock's beta.

    Carry-over changes what is caught of the ABC, and not the ABC.
    """
    if any(plan.timeline.rule_from in plan.rates for plan in plans.values()):
        plans = {model: plan.to_the_abc for model, plan in plans.items()}
        outlook, detail = by_beta(plans), project_in_detail(plans)
    rows = []
    for model, plan in plans.items():
        year, beta = plan.timeline.rule_from, plan.settings.beta
        keys = {"model": model, "year": year, "beta": beta}
        own = "model == @model and year == @year"  # not a message
        (row,) = outlook.query(f"{own} and beta == @beta", local_dict=keys).to_dict("records")
        means = detail.trajectories.query(f"{own} and scenario == 'rule'", local_dict=keys)
        mean = means.set_index("quantity")["mean"]
        rows.append(
            {
                **keys,
                "beta": by_year(plan.settings.beta_by_year).get(year, beta),
                "abc_t": row["mean_catch_t"],
                "abc_se_t": row["catch_se_t"],
                "ssb_t": row["mean_ssb_t"],
                "ssb_se_t": row["ssb_se_t"],
                **{
                    name: mean[name] for name in ("f_to_current", "f_to_f_msy", "exploitation_rate")
                },
            }
        )
    return pd.DataFrame(rows)


def rule_curve(plans: Mapping[str, Plan], results: ReadOnlyResults) -> pd.DataFrame:
    """Return F/Fmsy and catch against spawning biomass, under the rule and at constant F.

    The stock has the mean age composition of the equilibrium with that spawning biomass.
    """
    curves, tables = results.read("reference_points/equilibria"), []
    for model, plan in plans.items():
        rule, biology = plan.rule(plan.settings.beta), plan.conditions.biology
        ssb = np.union1d(
            np.linspace(0, 1.5 * max(plan.levels.values()), 121), [rule.ban, rule.limit]
        )
        own = curves[curves["model"] == model]
        known = own.pivot_table(index="ssb_t", columns="age", values="catchable_t")
        per_spawner = [np.interp(ssb, known.index, known[age] / known.index) for age in known]
        catchable = np.transpose(per_spawner) * ssb[:, None]
        ratio = np.array([rule_multiplier(s, rule.beta, rule.limit, rule.ban) for s in ssb])
        ratios = {"catch_t": ratio, "beta_catch_t": rule.beta, "f_msy_catch_t": 1.0}
        catches = {
            name: np.sum(catchable * biology.caught(np.outer(np.array(x), plan.f_msy)), axis=1)
            for name, x in ratios.items()
        }
        tables.append(pd.DataFrame({"model": model, "ssb_t": ssb, "f_to_f_msy": ratio, **catches}))
    return pd.concat(tables, ignore_index=True)
