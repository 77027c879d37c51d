"""Where the search for the last year's F stops, and what it means to end there."""

from dataclasses import replace

import numpy as np

from shigen.numerics.arrays import Flags, Floats
from shigen.sections.vpa.model.cohorts import back_calculate
from shigen.sections.vpa.model.fishery import USUAL_HIGHEST_F, Fishery

_CEILING = 16.0  # beyond it, the survivors are lost in the rounding error of a search
_NEAR = 1e-3  # in ln F


def with_own_bound(fishery: Fishery) -> Fishery:
    """Raise the upper bound to 5 M, or to 4 times the stock's usual F, if either is above 10.

    The usual F is the median over years of the highest F at age. It hardly depends on the last
    year's F, which is taken to be 1.
    """
    with np.errstate(all="ignore"):
        f = back_calculate(fishery, np.ones((1, fishery.n_ages))).f[0, : fishery.last + 1]
    usual = np.median(np.nan_to_num(f).max(axis=1))
    own = max(4 * usual, 5 * fishery.natural_mortality[fishery.last].max())
    return replace(fishery, highest_f=float(np.clip(np.floor(own), USUAL_HIGHEST_F, _CEILING)))


def logged(fishery: Fishery) -> tuple[float, float]:
    """Return ln of the lowest and the highest F (per year) that the search tries."""
    low, high = np.log(fishery.f_bounds)
    return float(low), float(high)


def reached(fishery: Fishery, log_f: Floats) -> tuple[Flags, Flags]:
    """Return which F are at the lower bound, and which at the upper."""
    low, high = logged(fishery)
    return log_f < low + _NEAR, log_f > high - _NEAR


def undetermined(fishery: Fishery, log_f: Floats) -> Flags:
    """Return which F are at a bound that leaves no estimate.

    A stock with a raised bound has its cohorts fished out as a matter of course. Their numbers
    are then their catch, whatever F is, and so the upper bound is an estimate like any other.
    """
    low, high = reached(fishery, log_f)
    return low | (high & (fishery.highest_f == USUAL_HIGHEST_F))
