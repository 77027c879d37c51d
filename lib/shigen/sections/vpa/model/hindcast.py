"""Predict next year's indices from a cohort analysis that has seen nothing of that year."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.numerics.refits import FitError
from shigen.sections.vpa.model.cohorts import next_numbers
from shigen.sections.vpa.model.fishery import Cohorts, Fishery, totals
from shigen.sections.vpa.model.fit import Fit, refit
from shigen.sections.vpa.model.indices import tracked
from shigen.sections.vpa.model.model import Model

_HEAVIEST_F = 10.0


@dataclass(frozen=True)
class Prediction:
    index: str
    observed: float
    predicted: float
    sigma: float


def blind_peel(full: Fit, years: int) -> Fit:
    """Refit without the last `years` years of catches, and without anything learnt from them.

    A retrospective peel may keep the full run's exponents and recruitments, and an extra year.
    """
    kept = full.model.fishery.last + 1 - years
    if kept - 1 < max((1, *full.model.ridge.lags, full.model.terminal.longest_lag)):
        raise FitError(msg("too few years of catches are left"))
    model = full.model.years(slice(0, kept))
    fishery = replace(model.fishery, extra_year=False, given_recruits=np.full(kept, np.nan))
    if not fishery.catch[-1, : fishery.last_oldest + 1].all():
        raise FitError(msg("an age has no catch in its last year"))
    indices = tuple(index for index in model.indices if index.spare_values > 0)
    if model.indices and not any(index.weight > 0 for index in indices):
        raise FitError(msg("no index has enough values left"))
    return refit(replace(model, fishery=fishery, indices=indices), full)


def predictions(
    whole: Model, peel: Fit, recruits_from: Callable[[Floats], float], catch_weight: Floats
) -> list[Prediction]:
    """Return each index that has a value, and an unchanged q, in the year after the peel.

    `recruits_from` takes SSB by year, that year's included. The year's catch in weight is taken
    with the selectivity of the peel's last year.
    """
    year = peel.model.fishery.n_years
    model = whole.years(slice(0, year + 1))
    cohorts = _one_year_on(model.fishery, peel, recruits_from, catch_weight)
    later, found = {index.name: index for index in model.indices}, []
    sigmas = peel.sigmas if peel.model.indices else ()
    for own, fit, sigma in zip(peel.model.indices, peel.index_fits, sigmas, strict=True):
        index = later[own.name]
        if own.weight > 0 and index.rows[-1] == year and index.periods[-1] == own.periods[-1]:
            x = tracked(index, model.fishery, cohorts)[year]
            predicted = np.exp(fit.log_q[-1]) * x ** fit.exponent[0]
            found.append(Prediction(own.name, index.values[year], float(predicted), float(sigma)))
    return found


def _one_year_on(
    fishery: Fishery, peel: Fit, recruits_from: Callable[[Floats], float], catch_weight: Floats
) -> Cohorts:
    from scipy.optimize import brentq

    first_day = np.nan_to_num(next_numbers(peel.model.fishery, peel.cohorts))
    oldest = fishery.oldest[-1]
    first_day[oldest] += first_day[oldest + 1 :].sum()  # a plus group that becomes younger
    first_day[oldest + 1 :] = 0
    numbers = np.vstack([peel.cohorts.numbers, first_day])
    f = np.vstack([peel.cohorts.f, peel.cohorts.f[-1] / peel.cohorts.f[-1].max()])
    numbers[-1, 0] = recruits_from(totals(fishery, Cohorts(numbers, f))["ssb"])

    def excess(level: float) -> float:
        share = fishery.caught(level * f[-1], -1)
        return float((share * numbers[-1] - fishery.catch[-1]) @ catch_weight)

    f[-1] *= brentq(excess, 0, _HEAVIEST_F) if excess(_HEAVIEST_F) > 0 else _HEAVIEST_F
    return Cohorts(numbers, f)
