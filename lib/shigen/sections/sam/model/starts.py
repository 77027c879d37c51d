"""The model's parameters, states and data by name, with starts that suit a stock of any size."""

from functools import partial
from types import SimpleNamespace

import casadi
import numpy as np

from shigen.numerics import laplace
from shigen.numerics.arrays import Floats
from shigen.sections.sam.model import equations
from shigen.sections.sam.model.setup import Setup

Named = dict[str, Floats]
_F, _SIGMA = 0.4, 0.4


def build(s: Setup) -> laplace.Model:
    """Return the model, ready to fit."""
    return laplace.Model(partial(equations.joint, s), parameters(s), states(s), data(s))


def states(s: Setup) -> Named:
    """Start from one F, and the numbers that it would take each age's smoothed catch from."""
    years, z = np.arange(s.years), _F + s.natural_mortality
    near = np.exp(-np.abs(years - years[:, None]) / 2)
    seen = np.isfinite(s.catch)
    log_catch = np.nan_to_num(np.log(s.catch)) @ near / (seen @ near)
    log_n = log_catch - np.log(_F / z * (1 - np.exp(-z)))
    # The young are fished less, so there are at least as many of them as survive.
    for age in reversed(range(len(log_n) - 1)):
        log_n[age] = np.maximum(log_n[age], log_n[age + 1] + s.natural_mortality[age])
    return {"log_n": log_n, "log_f": np.minimum(log_catch - log_n + z / 2, np.log(_F))[:-1]}


def parameters(s: Setup) -> Named:
    """Return the starts. A parameter that this model does not have is an empty array."""
    numbers = np.exp(states(s)["log_n"])
    log_r, log_s = np.log([numbers[0], (numbers * s.weight * s.maturity).sum(axis=0)]).mean(axis=1)
    slope = log_r - log_s
    log_a, log_b = {
        "random_walk": ([], []),
        "constant": ([log_r], []),
        "proportional": ([slope], []),
        "beverton_holt": ([slope + np.log(2)], [-log_s]),
        "ricker": ([slope + 0.5], [-log_s + np.log(0.5)]),
    }.get(s.recruitment, ([slope], [0.0 if s.break_range else log_s]))
    sigmas = ("sigma_f", "sigma_numbers", "sigma_catch", "sigma_index")
    return {
        "log_level": np.nanmean(np.log(s.index_values), axis=1),
        "log_exponent": np.zeros(len(s.exponent.groups)),
        **{f"log_{n}": np.full(len(getattr(s, n).groups), np.log(_SIGMA)) for n in sigmas},
        "log_a": np.array(log_a),
        "log_b": np.array(log_b),
        "log_k": np.zeros(int(s.recruitment == "bent_hockey_stick")),
        "logit_psi": np.zeros(int(s.autocorrelated)),
        "logit_rho": np.zeros(int(s.f_correlation not in equations.GIVEN_CORRELATIONS)),
    }


def data(s: Setup) -> Named:
    """Return what a refit may change. `log_usual` is ln X of each index at the start."""
    start = SimpleNamespace(**{name: casadi.DM(logs) for name, logs in states(s).items()})
    seen = np.isfinite(s.index_values)
    log_tracked = np.log(equations.tracked(s, start).full(), where=seen, out=np.zeros(seen.shape))
    return {
        "log_catch": np.nan_to_num(np.log(s.catch)),
        "catch_used": np.isfinite(s.catch).astype(np.float64),
        "log_index": np.nan_to_num(np.log(s.index_values)),
        "index_used": seen.astype(np.float64),
        "step_used": s.steps_used.astype(np.float64),
        "log_usual": log_tracked.mean(axis=1, where=seen),
        "natural_mortality": s.natural_mortality,
    }
