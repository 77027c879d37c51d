"""Write the tables of the example stock sim_iwashi: python tools/simulate_iwashi.py [FOLDER].

The stock is a draw from the state-space catch-at-age model, with assumed parameters. Nothing here
comes from shigen, so that its tests can use this as an independent statement of the model.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

SEED = 62  # a history in which SSB falls far enough to show the curve
WEIGHT = np.array([25.0, 55, 80, 100, 120])  # g; numbers are in millions
MATURITY = np.array([0, 0.3, 1, 1, 1])
M = 0.4
FIRST_F = np.array([0.15, 0.35, 0.5, 0.55])  # the oldest age has the F of the next
A, B = 0.06, 1e-5  # Beverton-Holt, per tonne
SIGMA_R, SIGMA_N, SIGMA_F, RHO, SIGMA_C, SIGMA_I = 0.45, 0.01, 0.15, 0.7, 0.2, 0.25
Q = {"age0_survey": 0.01, "age1_survey": 0.02, "egg_survey": 0.002}


class Simulated(NamedTuple):
    """Ages or indices down, and years across."""

    catch: pd.DataFrame
    indices: pd.DataFrame
    numbers: pd.DataFrame
    f: pd.DataFrame

    @property
    def ssb_t(self) -> "pd.Series[float]":
        return WEIGHT * MATURITY @ self.numbers


def simulate(rng: np.random.Generator, years: range = range(1990, 2025)) -> Simulated:
    ages = np.arange(len(WEIGHT))
    covariance = SIGMA_F**2 * RHO ** np.abs(ages[:-1] - ages[:-1, None])
    steps = rng.multivariate_normal(0 * FIRST_F, covariance, len(years), method="cholesky")
    f = (FIRST_F * np.exp(np.cumsum(steps, axis=0) - steps[0])).T[[*ages[:-1], -1]]
    numbers = np.empty_like(f)
    numbers[:, 0] = [4000, 2300, 1100, 450, 280]
    for y in range(1, len(years)):
        left = numbers[:, y - 1] * np.exp(-f[:, y - 1] - M)
        numbers[1:, y] = [*left[:-2], left[-2] + left[-1]] * rng.lognormal(
            0, SIGMA_N, len(left) - 1
        )
        ssb = numbers[1:, y] @ (WEIGHT * MATURITY)[1:]
        numbers[0, y] = A * ssb / (1 + B * ssb) * rng.lognormal(0, SIGMA_R)
    catch = numbers * f / (f + M) * (1 - np.exp(-f - M)) * rng.lognormal(0, SIGMA_C, f.shape)
    tracked = np.array([numbers[0], numbers[1], WEIGHT * MATURITY @ numbers])
    indices = np.c_[list(Q.values())] * tracked * rng.lognormal(0, SIGMA_I, tracked.shape)
    caught, *true = (
        pd.DataFrame(x, pd.Index(ages, name="age"), years) for x in (catch, numbers, f)
    )
    return Simulated(caught, pd.DataFrame(indices, pd.Index(Q, name="index"), years), *true)


def write(folder: Path) -> None:
    stock = simulate(np.random.default_rng(SEED))
    for name, table in (("caa", stock.catch), ("index", stock.indices)):
        table.to_csv(folder / f"{name}.csv", float_format="%.5g", lineterminator="\n")


if __name__ == "__main__":
    write(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "data/sim_iwashi")
