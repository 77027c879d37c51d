"""Estimates as tidy tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from shigen.numerics.arrays import Floats
from shigen.sections.production.fits import Estimate, Fitted
from shigen.sections.production.model.old_rule import OldRule, advise
from shigen.sections.production.model.schaefer import Fit
from shigen.sections.production.model.search import at_limits

_CURVE_POINTS = 101


def quantities(fit: Fit, rule: OldRule) -> dict[str, float]:
    """Return a fit's single values. Unless named `next_` or `abc_`, they are the last year's."""
    curve, advice, q = fit.curve, advise(fit, rule), fit.q
    return {
        "r": curve.r,
        "k_t": curve.k,
        "b0_t": fit.biomass[0],
        "q": q,
        "ss": fit.ss,
        "msy_t": curve.msy,
        "bmsy_t": curve.b_msy,
        "f_msy": curve.f_msy,
        "e_msy": curve.f_msy / q,
        "sigma": fit.sigma,
        "log_likelihood": fit.log_likelihood,
        "b0_over_k": fit.biomass[0] / curve.k,
        "biomass_t": fit.biomass[-2],
        "harvest_rate": fit.harvest_rate[-2],
        "b_ratio": fit.b_ratio[-2],
        "f_ratio": fit.f_ratio[-2],
        "next_biomass_t": advice.next_biomass,
        "next_b_ratio": fit.b_ratio[-1],
        "next_catch_t": advice.next_catch,
        "b_limit_t": advice.b_limit,
        "abc_biomass_t": advice.biomass,
        "cut": advice.cut,
        "f_limit": advice.f_limit,
        "f_target": advice.f_target,
        "abc_t": advice.abc,
        "abc_target_t": advice.abc_target,
    }


def paths(fit: Fit) -> dict[str, Floats]:
    return {
        "biomass_t": fit.biomass,
        "b_ratio": fit.b_ratio,
        "f_ratio": fit.f_ratio,
        "harvest_rate": fit.harvest_rate,
    }


def parameters(estimates: Sequence[Estimate]) -> pd.DataFrame:
    """Return a row per scenario: parameters, reference points, status and each step to the ABC."""
    rows = [
        {"scenario": e.scenario, **quantities(e.fit, e.rule), "abc_year": e.last_year + 2}
        for e in estimates
    ]
    return pd.DataFrame(rows)


def by_year(estimates: Sequence[Estimate]) -> pd.DataFrame:
    """Return the trajectories. Each ends with the year after the last catch, which has none."""
    return pd.concat(map(trajectory, estimates), ignore_index=True)


def trajectory(estimate: Estimate) -> pd.DataFrame:
    fit = estimate.fit
    return pd.DataFrame(
        {
            "scenario": estimate.scenario,
            "year": range(estimate.first_year, estimate.last_year + 2),
            "catch_t": np.append(fit.data.catch, np.nan),
            **paths(fit),
            "observed": np.append(fit.data.index, np.nan),
            "predicted": fit.q * fit.biomass,
            "residual": np.append(fit.residuals, np.nan),
        }
    )


def surplus_curves(estimates: Sequence[Estimate]) -> pd.DataFrame:
    """Return surplus production against biomass, from zero to K."""
    curves = []
    for estimate in estimates:
        biomass = np.linspace(0, estimate.fit.curve.k, _CURVE_POINTS)
        columns = {"biomass_t": biomass, "surplus_t": estimate.fit.curve.surplus(biomass)}
        curves.append(pd.DataFrame({"scenario": estimate.scenario, **columns}))
    return pd.concat(curves, ignore_index=True)


def local_optima(estimates: Sequence[Fitted]) -> pd.DataFrame:
    """Return the best few optima of each search, and any limits of the search that they touch."""
    rows = [
        {
            "scenario": e.scenario,
            "rank": rank,
            **quantities(fit, e.rule),
            "at_limits": " ".join(at_limits(fit, e.model)),
            "starts": e.search.starts,
            "starts_reaching_best": e.search.agreeing,
        }
        for e in estimates
        for rank, fit in enumerate(e.search.optima, start=1)
    ]
    return pd.DataFrame(rows)
