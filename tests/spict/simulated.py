"""Stocks simulated from the model, written out afresh so that they can test it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from shigen.sections.spict.model.grid import Index
from shigen.sections.spict.model.setup import Prior, Setup

K, FIRST = 100_000.0, 1981
SPICT_PRIORS = {(name, ""): Prior(2 if name == "n" else 1, 2) for name in ("n", "alpha", "beta")}
AGENCY_PRIORS = {
    ("n", ""): Prior(2, 0.5),
    ("r", ""): Prior(0.5, 0.5),
    ("q", "survey"): Prior(1, 0.3),
    ("sigma_catch", ""): Prior(0.001, 0.001),
}


class Simulated(NamedTuple):
    history: pd.DataFrame  # catch_t, cpue and survey by year
    b_ratio: float  # in the last year, to the stochastic reference points
    f_ratio: float

    def setup(self, names=("cpue", "survey"), **options):
        indices = [Index(name, self.history[name].dropna().to_dict()) for name in names]
        return Setup(self.history["catch_t"].to_dict(), indices, **options)


def simulate(seed, years=40, sigma_catch=0.001, f_swing=1.0):
    """Fishing builds up to about 1.6 Fmsy and eases off, with a random walk on top."""
    rng = np.random.default_rng(seed)
    r, n = 0.5 * np.exp(0.35 * rng.normal()), 2 * np.exp(0.25 * rng.normal())
    sigma, fmsy, bmsy = rng.uniform(0.08, 0.18), r / n, K * n ** (1 / (1 - n))
    course = np.interp(np.arange(years) / years, [0, 0.55, 1], np.log([0.2, 1.6, 0.8]))
    walk = np.cumsum(0.08 * np.sqrt(40 / years) * rng.normal(size=years))
    f, b = fmsy * np.exp(f_swing * course + walk - walk.mean()), [0.8 * K]
    for rate in f[:-1]:
        growth = r / (n - 1) * (1 - (b[-1] / K) ** (n - 1))
        b.append(b[-1] * np.exp(growth - rate - sigma**2 / 2 + sigma * rng.normal()))
    b, noise = np.array(b), rng.normal(size=(3, years))
    history = pd.DataFrame(
        {
            "catch_t": f * b * np.exp(sigma_catch * noise[0]),
            "cpue": 2e-5 * b * np.exp(0.2 * noise[1]),
            "survey": np.exp(0.3 * rng.normal()) * b * np.exp(0.25 * noise[2]),
        },
        index=pd.RangeIndex(FIRST, FIRST + years, name="year"),
    )
    history.loc[: FIRST + years // 4, "survey"] = np.nan
    spread = sigma**2 / (2 - fmsy) ** 2
    bmsy *= 1 - (1 + fmsy * (n - 2) / 2) * spread / fmsy
    return Simulated(history, b[-1] / bmsy, f[-1] / (fmsy - (n - 1) * (1 - fmsy) * spread))
