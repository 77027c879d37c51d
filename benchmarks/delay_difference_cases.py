"""Data sets drawn from the yearly model's own priors, for the delay-difference benchmarks.

The simulation shares no code with the model. Its priors are narrower than the defaults, so that
every stock drawn is a plausible one, and the same priors are used to fit it.
"""

import numpy as np
from scipy.optimize import brentq

from shigen.numerics.curves import Form
from shigen.sections.delay_difference.model.growth import Growth
from shigen.sections.delay_difference.model.model import Model, Priors, Survey

M, OMEGA, RHO, W0 = 0.5, 92.284, 0.98949, 16.323
YEARS, INDEX_YEARS = 25, 17
AGES = np.arange(80)
WEIGHT = W0 * RHO**AGES + OMEGA * (1 - RHO**AGES) / (1 - RHO)
MATURITY = np.minimum(AGES / 2, 1)
PRIORS = Priors(
    ssb0=(5e5, 5e6),
    depletion=(0.15, 0.8),
    shape=(0.5, 0.95),
    f=(0.1, 1.2),
    sigma_r=(0.2, 0.6),
    sigma_catch=(0.05, 0.25),
    sigma_f=(0.05, 0.25),
    sigma_season=(0.01, 0.5),
    sigma_index=(0.15, 0.6),
)


def spawners_per_recruit(f):
    return np.exp(-np.multiply.outer(M + f, AGES)) @ (WEIGHT * MATURITY)


def harvest_rate(f):
    return f / (M + f) * (1 - np.exp(-M - f))


def draw_stock(seed):
    """Return a model with simulated data, and its true final biomass and MSY."""
    rng = np.random.default_rng(seed)
    ssb0, depletion, h, sigma_r, sigma_catch = (
        rng.uniform(*getattr(PRIORS, name))
        for name in ("ssb0", "depletion", "shape", "sigma_r", "sigma_catch")
    )
    f = np.zeros(YEARS)
    while not PRIORS.f[0] < f.min() <= f.max() < PRIORS.f[1]:
        steps = rng.normal(0, rng.uniform(*PRIORS.sigma_f), YEARS - 1)
        f = rng.uniform(*PRIORS.f) * np.exp(np.append(0, np.cumsum(steps)))
    alpha, beta = np.array([4 * h * ssb0 / spawners_per_recruit(0), ssb0 * (1 - h)]) / (5 * h - 1)

    def recruits(ssb):
        return alpha * ssb / (beta + ssb)

    first = depletion * ssb0
    earlier_f = brentq(lambda x: spawners_per_recruit(x) - first / recruits(first), 0, 10)
    numbers = [recruits(first) * np.exp(-(M + earlier_f) * AGES)]
    for fishing in f[:-1]:
        alive = np.append(0, numbers[-1][:-1] * np.exp(-M - fishing))
        alive[0] = recruits(alive @ (WEIGHT * MATURITY)) * rng.lognormal(-(sigma_r**2) / 2, sigma_r)
        numbers.append(alive)
    biomass = np.array(numbers) * WEIGHT
    catch = harvest_rate(f) * biomass.sum(axis=1) * rng.lognormal(0, sigma_catch, YEARS)
    surveys = []
    for age, tracked in enumerate([*biomass.T[:3], biomass[:, 3:].sum(axis=1)]):
        values = 1e-5 * tracked * rng.lognormal(0, rng.uniform(*PRIORS.sigma_index), YEARS)
        values[:-INDEX_YEARS] = np.nan
        surveys.append(Survey(f"age{age}", values, np.eye(4)[age]))
    grid = np.linspace(0, 2, 4001)
    per_recruit = harvest_rate(grid) * (np.exp(-np.outer(M + grid, AGES)) @ WEIGHT)
    msy = ((alpha - beta / spawners_per_recruit(grid)) * per_recruit).max()
    growth = Growth(OMEGA, RHO, W0)
    model = Model(
        Form.BEVERTON_HOLT, growth, M, MATURITY[:4], catch, catch[:, None], tuple(surveys), PRIORS
    )
    return model, {"last_biomass_t": biomass[-1].sum(), "msy_t": msy}
