"""The fit, and refits of it from other starts, to fewer data or with another M."""

from contextlib import suppress
from functools import partial

import numpy as np

from shigen.messages import msg
from shigen.numerics import laplace
from shigen.numerics.arrays import Floats
from shigen.numerics.refits import FitError
from shigen.sections.sam.model import starts
from shigen.sections.sam.model.setup import Setup
from shigen.sections.sam.model.starts import Named

FEWEST_INDEX_VALUES = 3  # with fewer, q fits them so well that sigma runs to 0
_TRIES = 4
_JITTER = 0.5  # on the scale of the parameters, which are logarithms


def fit(s: Setup, seed: int, start: int = 1) -> tuple[laplace.Fit, int]:
    """Return the fit and the number of its start: `start`, or else one of the next few.

    Raises `FitError` if all fail. A parameter that has run to a limit is no failure: the fit's
    verdict names it.
    """
    model, reason = starts.build(s), ""
    for number in range(start, start + _TRIES):
        try:
            return from_start(s, model, seed, number), number
        except FitError as error:
            reason = reason or str(error)
    raise FitError(reason)


def from_start(s: Setup, model: laplace.Model, seed: int, number: int) -> laplace.Fit:
    """Fit from the usual start, which is number 1, or from that start with noise."""
    rng, noise = np.random.default_rng([seed, number]), _JITTER * (number > 1)
    usual = starts.parameters(s)
    return _at_minimum(model.fit({name: rng.normal(at, noise) for name, at in usual.items()}))


def peel(s: Setup, full: laplace.Fit, years: int, *, hold_exponents: bool) -> laplace.Fit:
    """Refit without the last years' catches and indices. Later states are then forecasts."""
    ends = [s.years - years - index.lag_in_peel(years) for index in s.indices]
    return _until(s, full, s.fished_years - years, ends, hold_exponents)


def blind_peel(s: Setup, full: laplace.Fit, years: int) -> laplace.Fit:
    """Refit to nothing later than the last catch that is left, not even an extra year's indices."""
    end = s.fished_years - years
    return _until(s, full, end, [end] * len(s.indices), hold_exponents=False)


def without_index(full: laplace.Fit, index: int) -> laplace.Fit:
    """Refit with one index, by its position, left out of the likelihood."""
    used = full.data["index_used"].copy()
    used[index] = 0
    return _refit(full, {"index_used": used})


def with_mortality(s: Setup, full: laplace.Fit, factor: float) -> laplace.Fit:
    """Refit with M (per year) multiplied by `factor` at every age and year."""
    return _refit(full, {"natural_mortality": factor * s.natural_mortality})


def _until(
    s: Setup, full: laplace.Fit, catch_end: int, index_ends: list[int], hold_exponents: bool
) -> laplace.Fit:
    years = np.arange(s.years)
    indices: Floats = full.data["index_used"] * (years < np.array(index_ends)[:, None])
    indices[indices.sum(axis=1) < FEWEST_INDEX_VALUES] = 0
    if catch_end < s.first_predicted + 3 or not indices.any():
        raise FitError(msg("too few years of catches or indices are left"))
    changes = {
        "catch_used": full.data["catch_used"] * (years < catch_end),
        "index_used": indices,
        # After the last catch, only the random walk holds F.
        "step_used": np.maximum(full.data["step_used"], years[1:] >= catch_end),
    }
    return _refit(full, changes, hold_exponents)


def _refit(full: laplace.Fit, changes: Named, hold_exponents: bool = False) -> laplace.Fit:
    """Start from the estimates, and else afresh. From a limit nothing moves, so afresh is first."""
    fixed, start = (
        {"log_exponent": hold_exponents},
        {"log_exponent": full.parameters["log_exponent"]},
    )
    warm = partial(full.refit, changes, fixed)
    afresh = partial(full.model.fit, start, data=changes, fixed=fixed)
    first, second = (afresh, warm) if full.verdict.flat else (warm, afresh)
    with suppress(FitError):
        return _at_minimum(first())
    return _at_minimum(second())


def _at_minimum(found: laplace.Fit) -> laplace.Fit:
    if not found.verdict.at_minimum:
        raise FitError(msg("the search stopped short of a maximum of the likelihood"))
    return found
