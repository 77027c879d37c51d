"""Refits that show how firmly the pairs determine a curve. Each is itself a global optimum."""

from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.curves import Form
from shigen.sections.recruitment.model.fitting import Fitter, fit, fit_each
from shigen.sections.recruitment.model.nodes import b_limits
from shigen.sections.recruitment.model.residuals import (
    accumulate,
    log_residuals,
    standard_innovations,
)
from shigen.sections.recruitment.model.types import Fit

PROFILE_POINTS = 50


@dataclass(frozen=True)
class Profile:
    """The log-likelihood over one regime's a (down) and b (across)."""

    a: Floats
    b: Floats
    log_likelihood: Floats


def jackknife(best: Fit) -> list[Fit | None]:
    """Refit without each year in turn, which leaves a gap in the series."""
    pairs = best.pairs
    return fit_each(lambda year: fit(best.model, pairs.where(pairs.year != year)), list(pairs.year))


def normal_shocks(best: Fit, replicates: int, rng: np.random.Generator) -> Floats:
    """Draw standard normal innovations, a row per replicate."""
    return rng.standard_normal((replicates, len(best.pairs)))


def resampled_shocks(best: Fit, replicates: int, rng: np.random.Generator) -> Floats:
    """Draw from the fit's own standardised innovations, a row per replicate."""
    return rng.choice(standard_innovations(best), (replicates, len(best.pairs)))


def bootstrap(best: Fit, shocks: Floats) -> list[Fit | None]:
    """Refit to recruitments simulated from the curve, at the observed spawning biomasses."""
    curve, pairs = best.curve, best.pairs
    residuals = accumulate(shocks * curve.sd[pairs.regime], pairs.gaps, curve.rho)
    recruits = pairs.recruits * np.exp(residuals - log_residuals(curve, pairs))
    return fit_each(Fitter(best.model, pairs).fit, list(recruits))


def profile(best: Fit, regime: int) -> Profile:
    """Vary a and b from half to twice their estimates, maximising over everything else.

    A hockey stick's b covers the observed biomass instead.
    """
    factors = np.geomspace(0.5, 2.0, PROFILE_POINTS)
    a, b = best.curve.a[regime] * factors, best.curve.b[regime] * factors
    fitter = Fitter(best.model, best.pairs)
    if best.model.form == Form.HOCKEY_STICK:
        b = np.geomspace(*b_limits(Form.HOCKEY_STICK, fitter.ssb_for_b[regime]), PROFILE_POINTS)
    return Profile(a, b, fitter.profile(regime, a, b))
