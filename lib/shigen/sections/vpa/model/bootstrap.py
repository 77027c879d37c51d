"""Residual bootstrap of a tuned cohort analysis."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Flags, Floats, Ints
from shigen.numerics.threads import cores
from shigen.sections.vpa.model.bounds import undetermined
from shigen.sections.vpa.model.fishery import Cohorts
from shigen.sections.vpa.model.fit import Fit, best_search, search, starts
from shigen.sections.vpa.model.model import Model

_CHUNK = 50  # fixed, so that results do not depend on the number of threads
_RETRIES = 6

# Takes a generator, an index's log residuals, their variance, and a shape; returns new errors.
Errors = Callable[[np.random.Generator, Floats, float, tuple[int, int]], Floats]


@dataclass(frozen=True)
class Bootstrap:
    """The replicates that converged, and the numbers (from 1) of those that did not."""

    cohorts: Cohorts
    failed: Ints


def normal_errors(
    rng: np.random.Generator, residuals: Floats, variance: float, shape: tuple[int, int]
) -> Floats:
    """Draw errors of ln I from N(0, `variance`)."""
    return rng.normal(0, np.sqrt(variance), shape)


def resampled_errors(
    rng: np.random.Generator, residuals: Floats, variance: float, shape: tuple[int, int]
) -> Floats:
    """Draw errors of ln I from the residuals, with replacement."""
    return rng.choice(residuals, shape)


def smoothed_errors(
    rng: np.random.Generator, residuals: Floats, variance: float, shape: tuple[int, int]
) -> Floats:
    """Draw from a kernel density of the residuals (Silverman's width), rescaled to `variance`."""
    width = 0.9 * residuals.std(ddof=1) * len(residuals) ** -0.2
    errors = rng.choice(residuals, shape) + rng.normal(0, width, shape)
    return errors * np.sqrt(variance / errors.var(axis=1, ddof=1, keepdims=True))


def simulate_indices(full: Fit, replicates: int, errors: Errors) -> list[Floats]:
    """Return ln I [replicate, value] for each index: the fitted values plus new errors."""
    simulated = []
    streams = np.random.default_rng(full.seed).spawn(len(full.index_fits))
    for rng, observed, fit in zip(streams, full.model.log_observed, full.index_fits, strict=True):
        residuals = observed - fit.log_fitted
        variance = float(residuals @ residuals) / max(len(residuals) - len(full.unknowns), 1)
        shape = (replicates, len(residuals))
        simulated.append(fit.log_fitted + errors(rng, residuals, variance, shape))
    return simulated


def bootstrap(full: Fit, replicates: int, errors: Errors = normal_errors) -> Bootstrap:
    """Refit to simulated indices from the estimate, and from other starts where that fails."""
    simulated = simulate_indices(full, replicates, errors)
    model = full.model.shortened()

    def refit_chunk(first: int) -> Floats:
        return _refit(model, full, [values[first : first + _CHUNK] for values in simulated])

    with ThreadPoolExecutor(cores(4)) as threads:
        log_f = np.vstack(list(threads.map(refit_chunk, range(0, replicates, _CHUNK))))
    failed = np.isnan(log_f[:, 0])
    return Bootstrap(full.model.cohorts(np.exp(log_f[~failed])), np.flatnonzero(failed) + 1)


def _refit(model: Model, full: Fit, log_observed: Sequence[Floats]) -> Floats:
    """Return ln F [replicate, unknown], with NaN for a replicate that failed from every start."""

    def sound(log_f: Floats, converged: Flags) -> Flags:
        held = undetermined(model.fishery, log_f).sum(axis=-1)
        return converged & (held <= full.undetermined.sum())

    estimate = np.tile(np.log(full.unknowns), (len(log_observed[0]), 1))
    first = search(model, estimate, log_observed)
    log_f = first.x
    failed = np.flatnonzero(~sound(first.x, first.converged))
    if len(failed):
        others = np.tile(starts(len(full.unknowns), _RETRIES, full.seed), (len(failed), 1))
        again = search(model, others, [values[failed.repeat(_RETRIES)] for values in log_observed])
        for k, replicate in enumerate(failed):
            own = slice(k * _RETRIES, (k + 1) * _RETRIES)
            best = own.start + best_search(again.value[own], again.converged[own])
            lowest = again.value[best] <= first.value[replicate]
            found = lowest and sound(again.x[best], again.converged[best])
            log_f[replicate] = again.x[best] if found else np.nan
    return log_f
