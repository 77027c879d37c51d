"""One-step-ahead residuals of the catches and the indices."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from shigen.numerics import laplace
from shigen.numerics.arrays import Floats
from shigen.numerics.refits import FitError
from shigen.sections.sam.model import equations
from shigen.sections.sam.model.setup import Setup

_SETTLING_YEARS = 3  # the first states have no prior, so these years' data stand in for one
_BLOCK_YEARS = 18
_KINDS = ("index", "catch")  # a year's indices come first, as they are of its first day


def one_step_residuals(s: Setup, fit: laplace.Fit) -> dict[str, Floats]:
    """Return those of `catch` and `index`, with NaN where there is none.

    Later years add nothing to a prediction, but their states are slow to find without data. So
    each block of years is worked in a model that ends with it.
    """
    found = {kind: np.full(fit.data[f"log_{kind}"].shape, np.nan) for kind in _KINDS}
    first = s.first_predicted + _SETTLING_YEARS
    for end in range(s.years, first, -_BLOCK_YEARS):
        order = [
            laplace.Observation(f"log_{kind}", f"{kind}_used", (int(row), year))
            for year in range(max(end - _BLOCK_YEARS, first), end)
            for kind in _KINDS
            for row in np.flatnonzero(fit.data[f"{kind}_used"][:, year])
        ]
        with suppress(FitError):  # the years so far do not determine the states
            own = fit if end == s.years else _until(s, fit, end)
            for seen, value in zip(order, laplace.one_step_residuals(own, order)[0], strict=True):
                found[seen.value.removeprefix("log_")][seen.place] = value
    return found


def _until(s: Setup, fit: laplace.Fit, end: int) -> laplace.Fit:
    """Return the fit's first years, with its parameters held."""

    def cut(own: Any) -> Any:
        """Shorten each table, which is a field with years across."""
        tables = {name: x[:, :end] for name, x in vars(own).items() if np.ndim(x) == 2}
        return replace(own, **tables)

    short = replace(cut(s), indices=tuple(map(cut, s.indices)))
    states, data = (
        {name: x[:, :end] if x.ndim == 2 else x for name, x in arrays.items()}
        for arrays in (fit.states, fit.data)
    )
    data["step_used"] = data["step_used"][: end - 1]
    model = laplace.Model(partial(equations.joint, short), fit.parameters, states, data)
    return model.fit(fixed=dict.fromkeys(fit.parameters, True))
