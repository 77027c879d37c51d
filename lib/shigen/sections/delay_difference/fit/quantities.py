"""The reported quantities of a posterior, under their names in the results."""

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.curves import Form
from shigen.sections.delay_difference.model.layout import FIRST_INDEX
from shigen.sections.delay_difference.model.posterior import Posterior

INTERVAL = {"median": 0.5, "q05": 0.05, "q95": 0.95}


def summary(draws: Floats) -> dict[str, Floats]:
    """Return the median and the 90% interval, over the first axis."""
    return dict(zip(INTERVAL, np.quantile(draws, list(INTERVAL.values()), axis=0), strict=True))


def sampled(posterior: Posterior) -> dict[str, Floats]:
    """Return the parameters that have priors, named as those are."""
    model = posterior.model
    shape = "steepness" if model.form == Form.BEVERTON_HOLT else "break_point_t"
    walks = ["sigma_trend", "sigma_season"] if model.steps > 1 else ["sigma_f"]
    return {
        **dict(zip(["ssb0_t", "depletion", shape], posterior.structure, strict=True)),
        **dict(zip(["sigma_r", "sigma_catch", *walks], posterior.sigma.T, strict=False)),
        **index_sigmas(posterior),
    }


def index_sigmas(posterior: Posterior) -> dict[str, Floats]:
    surveys = enumerate(posterior.model.surveys, start=FIRST_INDEX)
    return {f"sigma_index.{survey.name}": posterior.sigma[:, group] for group, survey in surveys}


def catchabilities(posterior: Posterior, first_year: int) -> dict[str, Floats]:
    """Return each q, named after its index and the first year that it applies to."""
    found = {}
    for survey, fit in zip(posterior.model.surveys, posterior.index_fits, strict=True):
        for value in np.unique(survey.period(survey.rows), return_index=True)[1]:
            found[f"q.{survey.name}.{first_year + survey.rows[value]}"] = np.exp(
                fit.log_q[:, value]
            )
    return found


def management(posterior: Posterior) -> dict[str, Floats]:
    """Return MSY, and the status of the last three years. Fmsy is summed over the year."""
    msy, (b_ratio, f_ratio) = posterior.msy, posterior.status
    return {
        "msy_t": msy.catch,
        "bmsy_t": msy.biomass,
        "ssbmsy_t": msy.ssb,
        "fmsy": msy.multiplier * posterior.recent_f.sum(axis=1),
        "b_ratio": b_ratio,
        "f_ratio": f_ratio,
        "last_biomass_t": posterior.biomass[:, -1],
    }


def trajectories(posterior: Posterior) -> dict[str, Floats]:
    return {
        "biomass_t": posterior.biomass,
        "ssb_t": posterior.ssb,
        "recruits": posterior.recruits,
        "f": posterior.f.sum(axis=2),
        "kobe_b": posterior.kobe[0],
        "kobe_f": posterior.kobe[1],
    }
