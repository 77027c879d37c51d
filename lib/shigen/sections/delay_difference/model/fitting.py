"""Sample until the quantities that will be reported have converged, or say that they have not."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.sections.delay_difference.model.model import Model
from shigen.sections.delay_difference.model.posterior import Posterior
from shigen.sections.delay_difference.model.sampling import Draws, Effort, Report, arviz, sample

HIGHEST_RHAT, LEAST_ESS, MOST_DIVERGENCES = 1.05, 400, 0.01
_LONGEST = 9  # times the draws asked for, as all of them are held in memory

Quantities = Mapping[str, Floats]  # each by [draw] or [draw, year]


@dataclass(frozen=True, eq=False)
class Fit:
    """`rhat` and `ess` (bulk) are shaped like one draw of `quantities`; NaN for a constant."""

    posterior: Posterior
    quantities: Quantities
    rhat: Quantities
    ess: Quantities
    divergences: float  # as a share of the draws
    effort: Effort

    @property
    def worst_rhat(self) -> float:
        return float(np.nanmax(np.hstack(list(self.rhat.values()))))

    @property
    def least_ess(self) -> float:
        return float(np.nanmin(np.hstack(list(self.ess.values()))))

    @property
    def converged(self) -> bool:
        mixed = self.worst_rhat < HIGHEST_RHAT and self.least_ess > LEAST_ESS
        return mixed and self.divergences < MOST_DIVERGENCES


def fit(
    model: Model,
    reported: Callable[[Posterior], Quantities],
    effort: Effort,
    *,
    retries: int,
    seed: int,
    first: float = 1.0,
    report: Report = lambda _: None,
) -> Fit:
    """Sample, then up to `retries` times more while the criteria are missed.

    The first run makes the share `first` of the draws asked for; if that is less than all, it is
    no retry to go on. Each later run is added to those before, unless too many of all the draws
    would then have diverged: it replaces earlier runs that did so alone, and else is dropped.
    """
    most = _LONGEST * effort.draws
    effort = replace(effort, draws=round(first * effort.draws))
    draws = latest = sample(model, effort, [seed, 0], report)
    found = _diagnosed(model, draws, reported, effort, seed)
    for attempt in range(1, retries + (first < 1) + 1):
        if found.converged or not (wanted := _draws_wanted(found, most)):
            break
        effort = replace(_safer(effort, latest), draws=wanted)
        latest = sample(model, effort, [seed, attempt], report, draws)
        joined = draws.followed_by(latest)
        if joined.diverged.mean() < MOST_DIVERGENCES and joined.x.shape[1] <= most:
            draws = joined
        elif found.divergences >= MOST_DIVERGENCES:
            draws = latest
        else:
            continue
        found = _diagnosed(model, draws, reported, replace(effort, draws=draws.x.shape[1]), seed)
    return found


def _diagnosed(
    model: Model,
    draws: Draws,
    reported: Callable[[Posterior], Quantities],
    effort: Effort,
    seed: int,
) -> Fit:
    posterior = Posterior(model, np.concatenate(draws.x), np.concatenate(draws.sigma), seed)
    quantities, az = reported(posterior), arviz()

    def each(statistic: Callable[[Floats], float]) -> Quantities:
        def of(values: Floats) -> float:
            return statistic(values.reshape(effort.chains, -1)) if np.ptp(values) else np.nan

        return {name: np.apply_along_axis(of, 0, values) for name, values in quantities.items()}

    with np.errstate(all="ignore"):
        rhat, ess = each(az.rhat), each(az.ess)
    return Fit(posterior, quantities, rhat, ess, float(draws.diverged.mean()), effort)


def _safer(effort: Effort, run: Draws) -> Effort:
    """Take shorter steps after a run that came near the limit on divergences."""
    if run.diverged.mean() < MOST_DIVERGENCES * 3 / 4:
        return effort
    return replace(effort, target_accept=(1 + effort.target_accept) / 2, depth=effort.depth + 1)


def _draws_wanted(missed: Fit, most: int) -> int:
    """Return the length of the next run, aiming well above the least ESS."""
    if missed.divergences >= MOST_DIVERGENCES:
        return missed.effort.draws  # a chain was stuck, so the ESS says nothing of the next run's
    shortfall = float(np.clip(1.4 * LEAST_ESS / missed.least_ess, 1.4, 3))
    return min(round(missed.effort.draws * (shortfall - 1)), most - missed.effort.draws)
