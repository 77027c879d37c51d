"""Compare stock-recruit bootstraps with a grid search in plain vectorised NumPy.

Run `python -m benchmarks.recruitment_numpy`. The pairs are the 35 of the simulated reference stock.
Both versions refit the same series, and the grid must never find a better optimum.
"""

import time
from pathlib import Path

import numpy as np

from shigen.numerics.curves import Form
from shigen.sections.recruitment.model import refits
from shigen.sections.recruitment.model.fitting import fit
from shigen.sections.recruitment.model.types import Model, Pairs

REPLICATES = 200
CASE = Path(__file__).parents[1] / "tests" / "reference" / "stock_recruit" / "pairs.csv"
STICK = Form.HOCKEY_STICK


def best_of_three(work):
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def time_bootstrap(model, pairs):
    best = fit(model, pairs)
    shocks = refits.normal_shocks(best, REPLICATES, np.random.default_rng(1))
    return best_of_three(lambda: refits.bootstrap(best, shocks))


def numpy_variances(ssb, series):
    """Return each series' least residual variance over 2,000 break points and the observed SSB."""
    breaks = np.union1d(np.geomspace(ssb.min(), ssb.max(), 2000), ssb)
    shapes = np.log(np.minimum(ssb, breaks[:, None]))
    return np.array([(np.log(recruits) - shapes).var(axis=1).min() for recruits in series])


def main():
    year, ssb, recruits = np.loadtxt(CASE, delimiter=",", skiprows=1, unpack=True)
    pairs = Pairs(year.astype(np.int64), ssb, recruits, np.zeros(len(year), np.int64))

    print(f"{REPLICATES} bootstrap refits, in seconds")
    seconds, fits = time_bootstrap(Model(STICK), pairs)
    baseline, variances = best_of_three(
        lambda: numpy_variances(ssb, [f.pairs.recruits for f in fits])
    )
    assert all(f.curve.sd[0] ** 2 <= grid + 1e-10 for f, grid in zip(fits, variances, strict=True))
    print(f"{seconds:7.3f}  hockey stick, least squares")
    print(f"{baseline:7.3f}  the same, by a NumPy grid (no ties, bounds or refinement)")


if __name__ == "__main__":
    main()
