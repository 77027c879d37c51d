"""Residuals about a curve, and their first-order autocorrelation across gaps."""

from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats, Ints
from shigen.sections.recruitment.model import kernels
from shigen.sections.recruitment.model.types import Curve, Fit, Pairs

EXACT_FIT_SD = 1e-5  # smaller residuals are rounding error, with nothing to diagnose


@dataclass(frozen=True)
class Autoregression:
    """A zero-mean normal AR(1) process, fitted by exact maximum likelihood."""

    rho: float
    delta_aic: float  # against rho = 0; negative favours autocorrelation


def log_residuals(curve: Curve, pairs: Pairs) -> Floats:
    """Return ln(recruits / median recruits), each pair against its own regime's curve."""
    a, b = curve.a[pairs.regime], curve.b[pairs.regime]
    survival = kernels.log_survival(curve.form, b, np.log(b), pairs.ssb, np.log(pairs.ssb))
    return np.log(pairs.recruits / (a * pairs.ssb)) - survival


def carry_overs(rho: float, gaps: Ints) -> tuple[Floats, Floats]:
    """Return `kernels.carry_over` for every pair."""
    share, scale = np.full(len(gaps), float(rho)), np.ones(len(gaps))
    for i in np.flatnonzero(gaps != 1):
        share[i], scale[i] = kernels.carry_over(rho, gaps[i])
    return share, scale


def innovations(residuals: Floats, gaps: Ints, rho: float) -> Floats:
    """Return the errors of prediction from the previous residual, scaled to a common variance."""
    share, scale = carry_overs(rho, gaps)
    return scale * (residuals - share * np.concatenate([[0.0], residuals[:-1]]))


def standard_innovations(best: Fit) -> Floats:
    """Return a fit's innovations, which are its residuals if rho is 0, over their sd."""
    curve, pairs = best.curve, best.pairs
    errors = innovations(log_residuals(curve, pairs), pairs.gaps, curve.rho)
    return errors / np.maximum(curve.sd[pairs.regime], kernels.SMALLEST_SD)


def accumulate(shocks: Floats, gaps: Ints, rho: float) -> Floats:
    """Undo `innovations` along the last axis."""
    share, scale = carry_overs(rho, gaps)
    residuals = shocks / scale
    for i in range(1, len(gaps)):
        residuals[..., i] += share[i] * residuals[..., i - 1]
    return residuals


def fit_autoregression(residuals: Floats, gaps: Ints) -> Autoregression:
    """Estimate rho from fixed residuals, with no mean removed."""
    rows = np.zeros(len(residuals), kernels.ROW)
    rows["level"], rows["gap"], rows["regime_size"] = residuals, gaps, len(rows)
    mean_square = float(np.mean(residuals**2))
    if mean_square < EXACT_FIT_SD**2:
        return Autoregression(rho=0.0, delta_aic=2.0)
    rho, misfit = kernels.best_rho(rows, kernels.Likelihood(0, False, True, True, True))
    independent = 0.5 * len(rows) * (np.log(2 * np.pi * mean_square) + 1)
    return Autoregression(rho, float(2 * (misfit - independent) + 2))
