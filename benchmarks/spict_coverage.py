"""How often the state-space production model's 90% intervals hold the truth.

Run it from the repository's root: python -m benchmarks.spict_coverage [stocks]
"""

import sys
import time
from collections import Counter

import numpy as np

from shigen.sections.spict.model.fit import Z90, search
from tests.spict.simulated import AGENCY_PRIORS, SPICT_PRIORS, K, simulate

# Each study's arguments of `simulate`, and of the model.
STUDIES = {
    "two indices, priors on n, r and q": ({}, {"priors": AGENCY_PRIORS}),
    "the same, with F a random walk alone": ({"f_swing": 0.0}, {"priors": AGENCY_PRIORS}),
    "one index, default priors": (
        {"sigma_catch": 0.1},
        {"names": ["cpue"], "priors": SPICT_PRIORS},
    ),
    "one index, F a random walk, no priors, not stabilised": (
        {"sigma_catch": 0.1, "f_swing": 0.0},
        {"names": ["cpue"], "stabilise": False},
    ),
}
RESTARTS = 2


def study(count: int, world: dict, model: dict) -> None:
    outcomes, errors, sizes = Counter[str](), [], []
    for seed in range(count):
        truth = simulate(seed, **world)
        best = search(truth.setup(**model), RESTARTS, seed).best
        outcomes[best.outcome if best else "no_minimum"] += 1
        if best and best.converged:
            pairs = [(best.status.b_ratio, truth.b_ratio), (best.status.f_ratio, truth.f_ratio)]
            errors.append([(own.value[0] - np.log(true), own.se[0]) for own, true in pairs])
            sizes.append(np.exp(best.p.log_k) / K)
    print(f"  {dict(outcomes)}")
    for name, (miss, se) in zip(["B/Bmsy", "F/Fmsy"], np.transpose(errors, (1, 2, 0)), strict=True):
        covered, bias = np.mean(np.abs(miss) < Z90 * se), np.exp(np.median(miss))
        print(f"  {name}: covered {covered:.0%}, median estimate / truth {bias:.2f}")
    print(f"  K / truth of those that converged: {min(sizes):.2f} to {max(sizes):.1f}", flush=True)


if __name__ == "__main__":
    for title, arguments in STUDIES.items():
        wall, cpu = time.perf_counter(), time.process_time()
        print(title)
        study(int(sys.argv[1]) if sys.argv[1:] else 100, *arguments)
        print(f"  {time.perf_counter() - wall:.0f} s, CPU {time.process_time() - cpu:.0f} s")
