"""Diagnostics that fit a changed model: retrospective peels, a dropped index, another M."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.numerics.refits import FitError, Refits, mohn_rho, peel, refit_each
from shigen.sections.vpa.model.fishery import totals
from shigen.sections.vpa.model.fit import N_STARTS, Fit, refit
from shigen.sections.vpa.model.indices import Index
from shigen.sections.vpa.model.model import Model


def retrospective(
    full: Fit, peels: int, *, hold_exponents: bool = True, n_starts: int = N_STARTS
) -> Refits[int, Fit]:
    """Refit without the last 1, 2, ... `peels` years."""
    change = partial(peeled, full, hold_exponents=hold_exponents)
    return peel(peels, lambda years: refit(change(years), full, n_starts))


def leave_one_index_out(full: Fit) -> Refits[str, Fit]:
    """Refit without each fitted index in turn. One index alone gives no cases."""
    model = full.model
    names = [index.name for index in model.indices if index.weight > 0]

    def without(name: str) -> Fit:
        others = tuple(index for index in model.indices if index.name != name)
        return refit(replace(model, indices=others), full)

    return refit_each(names if len(names) > 1 else [], without)


def vary_natural_mortality(full: Fit, factors: Iterable[float]) -> Refits[float, Fit]:
    """Refit with M multiplied by each factor."""
    model, fishery = full.model, full.model.fishery

    def scaled(factor: float) -> Fit:
        m = fishery.natural_mortality * factor
        return refit(replace(model, fishery=replace(fishery, natural_mortality=m)), full)

    return refit_each(factors, scaled)


def peeled(full: Fit, years: int, *, hold_exponents: bool = True) -> Model:
    """Return the model as it would have stood `years` earlier.

    Given recruitments move back with the last year. Nobody knows what would have been given
    then, so those years take the full run's recruitment.
    """
    fishery = full.model.fishery
    if fishery.last - years < max((1, *full.model.ridge.lags)):
        raise FitError(msg("too few years of catches are left"))
    model = full.model.years(slice(0, fishery.n_years - years))
    moved = np.isfinite(fishery.given_recruits[years:])
    given = np.where(moved, full.cohorts.numbers[:-years, 0], np.nan)
    earlier = replace(model.fishery, given_recruits=given)
    if fishery.extra_year:
        oldest = np.append(earlier.oldest[:-1], earlier.last_oldest)
        if oldest[-1] > earlier.oldest[-1]:
            raise FitError(msg("its extra year has a younger plus group than its last catch"))
        earlier = replace(earlier, oldest=oldest)
    ages = slice(earlier.last_oldest + 1)
    born = np.isfinite(given[earlier.last :: -1])
    unfished = np.flatnonzero(earlier.catch[earlier.last, ages] == 0)
    if not set(unfished) <= set(np.flatnonzero(born)):
        raise FitError(msg("an age has no catch in its last year"))

    indices = []
    for index, fitted in zip(map(_delayed, model.indices), _exponents(full), strict=True):
        indices.append(replace(index, exponent=fitted) if hold_exponents else index)
    kept = tuple(index for index in indices if index.spare_values > 0)
    if indices and not any(index.weight > 0 for index in kept):
        raise FitError(msg("no index has enough values left"))
    return replace(model, fishery=earlier, indices=kept)


def retrospective_bias(
    full: Fit, peels: Refits[int, Fit], *, oldest_f: bool = True
) -> dict[str, float]:
    """Return Mohn's ρ of each of the `totals`, over the peels that converged."""
    return {
        name: mohn_rho(*pair) for name, pair in revisions(full, peels, oldest_f=oldest_f).items()
    }


def revisions(
    full: Fit, peels: Refits[int, Fit], *, oldest_f: bool = True
) -> dict[str, tuple[Floats, Floats]]:
    """Return each of the `totals` in each peel's last year: by that peel, and by the full fit."""
    whole = totals(full.model.fishery, full.cohorts, oldest_f=oldest_f)
    ends: dict[str, list[float]] = {name: [] for name in whole}
    for fit in peels.fits.values():
        fishery = fit.model.fishery
        for name, values in totals(fishery, fit.cohorts, oldest_f=oldest_f).items():
            # A given recruitment was copied from the full run, not estimated.
            given = name == "recruits" and np.isfinite(fishery.given_recruits[fishery.last])
            ends[name].append(np.nan if given else values[fishery.last])
    years = [fit.model.fishery.last for fit in peels.fits.values()]
    return {name: (np.array(ends[name]), whole[name][years]) for name in whole}


def _exponents(full: Fit) -> list[float]:
    return [float(fit.exponent[0]) for fit in full.index_fits]


def _delayed(index: Index) -> Index:
    known = np.arange(len(index.values)) < len(index.values) - index.lag
    return replace(index, values=np.where(known, index.values, np.nan))
