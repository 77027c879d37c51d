"""Predict next year's indices from a fit and next year's catch. It is given no index values."""

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.curves import median_recruits
from shigen.sections.delay_difference.model.dynamics import BIOMASS, run
from shigen.sections.delay_difference.model.equilibrium import HEAVIEST_F, harvest_rate
from shigen.sections.delay_difference.model.layout import RECRUITMENT
from shigen.sections.delay_difference.model.posterior import Posterior
from shigen.sections.delay_difference.model.timeline import Timeline, as_sums, evaluate


def log_predictions(posterior: Posterior, catch: Floats) -> dict[str, Floats]:
    """Return the draws of each index's log, after a year of `catch` by step.

    An index whose q changes in that year cannot be predicted, and is left out.
    """
    model = posterior.model
    timeline, stocks = Timeline(model, model.years + 1), project(posterior, catch)
    sums = as_sums(timeline.tracked(survey, model.years) for survey in model.surveys)
    tracked = evaluate(sums, model.steps, stocks).T
    return {
        survey.name: fit.log_q[:, -1] + np.log(own)
        for survey, fit, own in zip(model.surveys, posterior.index_fits, tracked, strict=True)
        if survey.period(model.years) == survey.period(survey.rows[-1])
    }


def project(posterior: Posterior, catch: Floats) -> list[tuple[Floats, Floats]]:
    """Return each draw's log recruitment and path, with one more year at median recruitment."""
    model, known = posterior.model, posterior.timeline.fished
    timeline, m = Timeline(model, model.years + 1), model.natural_mortality / model.steps
    z = np.full((len(posterior.x), timeline.length), m)
    z[:, : known.start] = [[state.start.z / model.steps] for state in posterior.states]
    z[:, known] += posterior.f.reshape(len(z), -1)
    # The new cohort is not among its own parents, so any size will do until they are known.
    log_recruits = np.array([[*s.log_recruits, s.log_recruits[-1]] for s in posterior.states])
    parents = as_sums([timeline.spawners(model.years - model.recruit_age)])

    def stocks() -> list[tuple[Floats, Floats]]:
        pairs = zip(log_recruits, z, strict=True)
        return [(own, run(model.life, model.steps, own, mortality)) for own, mortality in pairs]

    for step, now in enumerate(range(known.stop, timeline.fished.stop)):
        if step == model.recruit_step:
            ssb = evaluate(parents, model.steps, stocks())[:, 0]
            mean = median_recruits(model.form, *posterior.curve, ssb)
            log_recruits[:, -1] = np.log(mean) - posterior.sigma[:, RECRUITMENT] ** 2 / 2
        biomass = np.array([path[BIOMASS, now] for _, path in stocks()])
        z[:, now] += _f_that_takes(catch[step] / biomass, m, HEAVIEST_F / model.steps)
    for now in range(timeline.fished.stop, timeline.length):
        z[:, now] = z[:, now - model.steps]
    return stocks()


def _f_that_takes(share: Floats, m: float, heaviest: float) -> Floats:
    """Solve the catch equation by bisection. A catch that cannot be taken gives `heaviest`."""
    f = np.zeros_like(share)
    for halvings in range(1, 50):
        trial = f + heaviest / 2**halvings
        f = np.where(harvest_rate(trial, m, np.exp(-m - trial)) < share, trial, f)
    return f
