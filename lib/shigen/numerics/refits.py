"""Refits of a changed model, of which some may fail, and Mohn's ρ of retrospective peels."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

Case = TypeVar("Case")
Fit = TypeVar("Fit")


class FitError(ValueError):
    """The model cannot be fitted. The message says why, in the user's terms."""


@dataclass(frozen=True)
class Refits(Generic[Case, Fit]):
    """The cases that could be fitted, and why each of the others could not."""

    fits: Mapping[Case, Fit]
    failures: Mapping[Case, str]


def refit_each(cases: Iterable[Case], fit: Callable[[Case], Fit]) -> Refits[Case, Fit]:
    """Fit each case. One that raises `FitError` is recorded, and does not stop the rest."""
    fits, failures = {}, {}
    for case in cases:
        try:
            fits[case] = fit(case)
        except FitError as error:
            failures[case] = str(error)
    return Refits(fits, failures)


def peel(count: int, fit: Callable[[int], Fit]) -> Refits[int, Fit]:
    """Fit without the last 1, 2, … `count` years."""
    return refit_each(range(1, count + 1), fit)


def mohn_rho(peeled: ArrayLike, full: ArrayLike) -> float:
    """Return Mohn's ρ, the mean relative revision of the last year's estimate.

    ρ = mean(peeled / full − 1), over the peels whose `full` is above zero. It is NaN without one.

    Parameters
    ----------
    peeled
        Each peel's estimate for its own last year.
    full
        The estimates for those years from all the data, in the same unit.

    Examples
    --------
    >>> mohn_rho([3.0, 1.0], [2.0, 1.0])
    0.25
    """
    peeled, full = np.asarray(peeled, np.float64), np.asarray(full, np.float64)
    known = full > 0
    return float(np.mean(peeled[known] / full[known] - 1)) if known.any() else np.nan
