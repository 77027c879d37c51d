"""Assess a simulated stock, and set its advice against that from the true state."""

from dataclasses import dataclass

import numpy as np

import shigen
from tests.soundness.stocks import simulate

FAR_OFF = 3
_METHODS = {"production": shigen.fit_production, "catch_rule": shigen.apply_catch_rule}


@dataclass
class Trial:
    """`ratio` is the advice over that from the true state. It is NaN if either is refused."""

    seed: int
    kind: str
    features: list
    refused: bool = False
    critical: tuple = ()
    ratio: float = np.nan

    @property
    def stopped(self):
        return self.refused or bool(self.critical)

    @property
    def far_off(self):
        return self.ratio > FAR_OFF


def advice(case, settings):
    return _METHODS.get(case.kind, shigen.project)(shigen.make_stock(**settings))


def true_abc(case):
    try:
        return case.true_abc if case.truth is None else advice(case, case.truth).abc_t
    except shigen.InputError:
        return np.nan


def trial(seed):
    case = simulate(seed)
    try:
        result = advice(case, case.settings)
        abc, checks = result.abc_t, result.all_checks
    except shigen.InputError:
        return Trial(seed, case.kind, case.features, refused=True)
    critical = checks.loc[checks["critical"] & ~checks["passed"], "name"]
    with np.errstate(divide="ignore"):
        ratio = np.divide(abc, true_abc(case)) if abc else 0.0
    return Trial(seed, case.kind, case.features, False, tuple(critical), float(ratio))
