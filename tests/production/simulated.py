"""Stocks whose truth is known, for the tests and the benchmark."""

import numpy as np

from shigen.sections.production.model.old_rule import OldRule, advise
from shigen.sections.production.model.refits import bootstrap, interval
from shigen.sections.production.model.schaefer import Curve, Fit, Observations
from shigen.sections.production.model.search import search

K = 100_000.0
RULE = OldRule(b_limit=0.5, f_limit=0.8, safety=0.8)
QUANTITIES = ("r", "K", "MSY", "B/Bmsy", "F/Fmsy", "ABC")
# F/Fmsy at evenly spaced years.
DOWN_AND_UP = (0.3, 1.6, 1.8, 0.5, 0.6)
ONE_WAY = (0.2, 0.6, 1.0, 1.3, 1.6)


def simulate(rng, *, r=0.5, depletion=1.0, years=30, pressure=DOWN_AND_UP, sigma=0.15):
    """Return the true trajectory, with its catch and a noisy index."""
    curve = Curve(r, K)
    ratios = np.interp(np.arange(years), np.linspace(0, years - 1, len(pressure)), pressure)
    biomass, catch = [depletion * K], []
    for rate in curve.f_msy * ratios * rng.lognormal(0, 0.1, years):
        catch.append(min(rate * biomass[-1], 0.8 * curve.step(biomass[-1], 0)))
        biomass.append(curve.step(biomass[-1], catch[-1]))
    index = 1e-4 * np.array(biomass[:-1]) * rng.lognormal(0, sigma, years)
    return Fit(Observations(np.array(catch), index), curve, np.array(biomass))


def quantities(fit):
    curve = fit.curve
    ratios = [fit.b_ratio[-2], fit.f_ratio[-2]]
    return np.array([curve.r, curve.k, curve.msy, *ratios, advise(fit, RULE).abc])


def trial(truth, model, replicates, rng):
    """Return each quantity's estimate over its truth, and whether its interval holds the truth."""
    optima = search(truth.data, model).optima
    refits = [fit for fit in bootstrap(optima, model, replicates, rng) if fit]
    lower, upper = interval(np.array([quantities(fit) for fit in refits]))
    true = quantities(truth)
    return quantities(optima[0]) / true, (lower <= true) & (true <= upper)
