"""Diagnostics that fit a changed model: retrospective peels, a dropped index, another M."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

import numpy as np

from shigen.models.vpa.fishery import FitError, totals
from shigen.models.vpa.fit import N_STARTS, Fit, refit
from shigen.models.vpa.indices import Index
from shigen.models.vpa.model import Model

Case = TypeVar("Case")


@dataclass(frozen=True)
class Refits(Generic[Case]):
    """The cases that converged, and why each of the others did not."""

    fits: Mapping[Case, Fit]
    failures: Mapping[Case, str]


def retrospective(
    full: Fit, peels: int, *, hold_exponents: bool = True, n_starts: int = N_STARTS
) -> Refits[int]:
    """Refit without the last 1, 2, ... `peels` years."""
    change = partial(peeled, full, hold_exponents=hold_exponents)
    return _refit_each(full, range(1, peels + 1), change, n_starts)


def leave_one_index_out(full: Fit) -> Refits[str]:
    """Refit without each fitted index in turn. One index alone gives no cases."""
    model = full.model
    names = [index.name for index in model.indices if index.weight > 0]

    def without(name: str) -> Model:
        return replace(model, indices=tuple(i for i in model.indices if i.name != name))

    return _refit_each(full, names if len(names) > 1 else [], without)


def vary_natural_mortality(full: Fit, factors: Iterable[float]) -> Refits[float]:
    """Refit with M multiplied by each factor."""
    model, fishery = full.model, full.model.fishery

    def scaled(factor: float) -> Model:
        m = fishery.natural_mortality * factor
        return replace(model, fishery=replace(fishery, natural_mortality=m))

    return _refit_each(full, factors, scaled)


def peeled(full: Fit, years: int, *, hold_exponents: bool = True) -> Model:
    """Return the model as it would have stood `years` earlier.

    Given recruitments move back with the last year. Nobody knows what would have been given
    then, so those years take the full run's recruitment.
    """
    fishery = full.model.fishery
    if fishery.last - years < max((1, *full.model.ridge.lags)):
        raise FitError("too few years of catches are left")
    model = full.model.years(slice(0, fishery.n_years - years))
    moved = np.isfinite(fishery.given_recruits[years:])
    given = np.where(moved, full.cohorts.numbers[:-years, 0], np.nan)
    earlier = replace(model.fishery, given_recruits=given)
    if fishery.extra_year:
        oldest = np.append(earlier.oldest[:-1], earlier.last_oldest)
        if oldest[-1] > earlier.oldest[-1]:
            raise FitError("its extra year has a younger plus group than its last catch")
        earlier = replace(earlier, oldest=oldest)
    ages = slice(earlier.last_oldest + 1)
    born = np.isfinite(given[earlier.last :: -1])
    unfished = np.flatnonzero(earlier.catch[earlier.last, ages] == 0)
    if not set(unfished) <= set(np.flatnonzero(born)):
        raise FitError("an age has no catch in its last year")

    indices = []
    for index, whole, fitted in zip(
        model.indices, full.model.indices, _exponents(full), strict=True
    ):
        index = _delayed(index) if np.isnan(whole.values[-1]) else index
        indices.append(replace(index, exponent=fitted) if hold_exponents else index)
    kept = tuple(index for index in indices if index.spare_values > 0)
    if indices and not any(index.weight > 0 for index in kept):
        raise FitError("no index has enough values left")
    return replace(model, fishery=earlier, indices=kept)


def relative_errors(full: Fit, peel: Fit, *, oldest_f: bool = True) -> dict[str, float]:
    """Return (peel - full) / full in the peel's last year of catches, for each of the `totals`."""
    year = peel.model.fishery.last
    whole = totals(full.model.fishery, full.cohorts, oldest_f=oldest_f)
    part = totals(peel.model.fishery, peel.cohorts, oldest_f=oldest_f)
    errors = {name: float(part[name][year] / whole[name][year] - 1) for name in whole}
    if np.isfinite(peel.model.fishery.given_recruits[year]):
        errors["recruits"] = np.nan  # it was copied from the full run, not estimated
    return errors


def mohn_rho(full: Fit, peels: Refits[int], *, oldest_f: bool = True) -> dict[str, float]:
    """Return the mean of the `relative_errors` of the peels that converged; NaN if none did."""
    errors = [relative_errors(full, peel, oldest_f=oldest_f) for peel in peels.fits.values()]
    names = totals(full.model.fishery, full.cohorts)
    return {name: float(np.mean([e[name] for e in errors] or np.nan)) for name in names}


def _exponents(full: Fit) -> list[float]:
    return [float(fit.exponent[0]) for fit in full.index_fits]


def _delayed(index: Index) -> Index:
    return replace(index, values=np.append(index.values[:-1], np.nan))


def _refit_each(
    full: Fit, cases: Iterable[Case], change: Callable[[Case], Model], n_starts: int = N_STARTS
) -> Refits[Case]:
    fits, failures = {}, {}
    for case in cases:
        try:
            fits[case] = refit(change(case), full, n_starts)
        except FitError as error:
            failures[case] = str(error)
    return Refits(fits, failures)
