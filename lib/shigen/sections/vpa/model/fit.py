"""Estimate a cohort analysis: solve it if untuned, or search from several starts if tuned."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shigen.messages import msg
from shigen.numerics.arrays import Flags, Floats, Ints
from shigen.numerics.refits import FitError
from shigen.sections.vpa.model import bounds
from shigen.sections.vpa.model.fishery import Cohorts
from shigen.sections.vpa.model.indices import IndexFit
from shigen.sections.vpa.model.model import Model
from shigen.sections.vpa.model.newton import Minima, minimise
from shigen.sections.vpa.model.terminal import MeanF

N_STARTS = 20
_START_RANGE = (0.01, 2.0)
_SAME_F = 1e-3  # relative


class UndeterminedError(FitError):
    """The objective does not change with one of the unknowns."""

    def __init__(self, age: int | None) -> None:
        super().__init__(msg("the indices do not determine F in the last year"))
        self.age = age  # the column, or None for a multiplier of all ages


@dataclass(frozen=True)
class Fit:
    """A converged estimate. An untuned one has no `searches`, and lists its `roots` instead."""

    model: Model
    unknowns: Floats
    seed: int
    searches: Minima | None = None
    roots: tuple[float, ...] = ()
    gradient: float = 0.0  # the largest, by ln F

    @cached_property
    def cohorts(self) -> Cohorts:
        return self.model.cohorts(self.unknowns[None])[0]

    @cached_property
    def index_fits(self) -> list[IndexFit]:
        with np.errstate(invalid="ignore"):  # the extra year has no selectivity
            return self.model.fit_indices(self.cohorts, self.model.log_observed)

    @property
    def sigmas(self) -> Floats:
        return np.sqrt(self.model.criterion.variances(self.model.indices, self._squares))

    @property
    def misfit(self) -> float:
        return float(self.model.criterion.misfit(self.model.indices, self._squares))

    @property
    def penalty(self) -> float:
        if self.model.ridge.weight == 0:
            return 0.0
        with np.errstate(invalid="ignore"):
            return float(self.model.penalty(self.unknowns, self.cohorts))

    @property
    def objective(self) -> float:
        weight = self.model.ridge.weight
        return (1 - weight) * self.misfit + weight * self.penalty

    @property
    def log_likelihood(self) -> float:
        """Of the indices alone: the penalty is no part of it."""
        return self.model.criterion.log_likelihood(self.model.indices, self.misfit)

    @property
    def at_bound(self) -> Flags:
        return np.logical_or(*bounds.reached(self.model.fishery, np.log(self.unknowns)))

    @property
    def undetermined(self) -> Flags:
        """For each unknown, whether a bound and not the data fixes the numbers of its cohort."""
        return bounds.undetermined(self.model.fishery, np.log(self.unknowns))

    @property
    def starts_agreeing(self) -> Flags:
        """For each search, whether it ended at this estimate."""
        if self.searches is None:
            return np.zeros(0, dtype=bool)
        return np.abs(self.searches.x - np.log(self.unknowns)).max(axis=1) < _SAME_F

    @property
    def _squares(self) -> list[Floats]:
        return [fit.squares for fit in self.index_fits]


def fit(model: Model, seed: int = 1, n_starts: int = N_STARTS) -> Fit:
    """Return the best estimate, or raise `FitError` if the best search did not converge."""
    if not model.indices:
        if not isinstance(model.terminal, MeanF):
            raise ValueError(msg("only the mean-F rule can do without indices"))
        roots = model.terminal.untuned_roots(model.fishery)
        return _finite(Fit(model, roots[:1], seed, roots=tuple(roots)))

    log_starts = starts(len(model.unknown_ages), n_starts, seed)
    observed = [np.tile(values, (len(log_starts), 1)) for values in model.log_observed]
    searches = search(model.shortened(), log_starts, observed)
    best = best_search(searches.value, searches.converged)
    if not np.isfinite(searches.value[best]):
        raise FitError(msg("the misfit of the indices is undefined at every starting value of F"))
    if not searches.converged[best] and searches.flat[best]:
        raise UndeterminedError(model.unknown_ages[np.abs(searches.flattest[best]).argmax()])
    if not searches.converged[best]:
        raise FitError(
            msg("the best of {count} searches did not settle on a minimum", count=len(log_starts))
        )
    gradient = float(np.abs(searches.gradient[best]).max())
    return _finite(Fit(model, np.exp(searches.x[best]), seed, searches, gradient=gradient))


def refit(model: Model, parent: Fit, n_starts: int = N_STARTS) -> Fit:
    """Fit a changed model. Running to a bound that held no F of `parent` counts as failure."""
    _require_enough_values(model)
    try:
        return _inside_bounds(fit(model, parent.seed, n_starts), parent)
    except FitError:
        return _inside_bounds(fit(model, parent.seed + 1, 3 * n_starts), parent)


def starts(n_unknowns: int, count: int, seed: int) -> Floats:
    """Return ln F [start, unknown]: half with one level for all ages, half shuffled by age."""
    level = np.tile(np.log(np.geomspace(*_START_RANGE, count))[:, None], n_unknowns)
    level[::2] = np.random.default_rng(seed).permuted(level[::2], axis=0)
    return level


def search(model: Model, log_starts: Floats, log_observed: Sequence[Floats]) -> Minima:
    """Minimise from each start, against that start's own row of each of `log_observed`."""

    def objective(points: Floats, problems: Ints) -> Floats:
        return model.objective(np.exp(points), [values[problems] for values in log_observed])

    return minimise(objective, log_starts, bounds.logged(model.fishery))


def best_search(values: Floats, converged: Flags) -> int:
    """Return the lowest search; one that converged wins a tie within rounding error."""
    tie = 1e-7 * np.abs(np.where(converged, values, 0))
    return int(np.argmin(values - tie))


def _finite(estimate: Fit) -> Fit:
    with np.errstate(all="ignore"):
        cohorts = estimate.cohorts
    if not (np.isfinite(cohorts.numbers).all() and np.isfinite(cohorts.f).all()):
        raise FitError(msg("some numbers at age come out infinite"))
    return estimate


def _inside_bounds(estimate: Fit, parent: Fit) -> Fit:
    if estimate.undetermined.sum() > parent.undetermined.sum():
        raise FitError(msg("F in the last year ran to its bound"))
    return estimate


def _require_enough_values(model: Model) -> None:
    spare = sum(index.spare_values for index in model.indices if index.weight > 0)
    if model.indices and spare < len(model.unknown_ages):
        raise FitError(msg("fewer index values are left than there are unknowns"))
