"""Compare the cohort analysis with plain NumPy and SciPy's optimiser.

Run `python -m benchmarks.vpa_numpy`. The stock is sim_aji (4 ages, 35 years, 5 indices, all-F,
maximum likelihood). Both versions refit the same bootstrap indices, and must agree on F.
"""

import time
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

import shigen
from shigen.sections import vpa
from shigen.sections.vpa.model import bootstrap

STOCK = Path(__file__).parents[1] / "data" / "sim_aji"
REPLICATES = 100


def timed(work, repeats=3):
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def numpy_misfit(log_f, model, log_observed):
    """Pope's equations for one candidate, vectorised over ages."""
    fishery = model.fishery
    catch, half = fishery.catch, np.exp(fishery.natural_mortality / 2)
    numbers = np.empty_like(catch)
    numbers[-1] = catch[-1] * half[-1] / -np.expm1(-np.exp(np.append(log_f, log_f[-1])))
    for y in range(len(catch) - 2, -1, -1):
        pool = numbers[y + 1, -1] * catch[y, -2:] / catch[y, -2:].sum()
        numbers[y] = (np.append(numbers[y + 1, 1:-1], pool) * half[y] + catch[y]) * half[y]
    biomass = numbers * fishery.weight
    tables = {"numbers": numbers, "biomass": biomass, "ssb": biomass * fishery.maturity}
    total = 0.0
    for index, observed in zip(model.indices, log_observed, strict=True):
        x = np.log(tables[index.of][index.rows][:, index.ages].sum(axis=1))
        b = index.exponent or np.cov(observed, x)[0, 1] / x.var(ddof=1)
        total += len(x) / 2 * np.log((observed - b * x).var())
    return total


def numpy_bootstrap(full):
    simulated = bootstrap.simulate_indices(full, REPLICATES, bootstrap.normal_errors)
    start = np.log(full.unknowns)
    replicates = zip(*simulated, strict=True)
    return np.exp([minimize(numpy_misfit, start, (full.model, logs)).x for logs in replicates])


def main():
    full = vpa.estimate(shigen.read_stock(STOCK)).fit
    seconds, draws = timed(lambda: bootstrap.bootstrap(full, REPLICATES))
    baseline, f = timed(lambda: numpy_bootstrap(full), 1)
    np.testing.assert_allclose(draws.cohorts.f[:, -1, :-1], f, rtol=1e-3)
    print(f"{seconds:7.3f}  seconds for {REPLICATES} bootstraps")
    print(f"{baseline:7.3f}  the same, in NumPy with SciPy's BFGS")


if __name__ == "__main__":
    main()
