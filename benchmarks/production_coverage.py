"""Measure how often the production model's 90% intervals hold the truth.

Run `python -m benchmarks.production_coverage [TRIALS]` from the project's root.
"""

import sys

import numpy as np

from shigen.sections.production.model.search import Model
from tests.production.simulated import ONE_WAY, QUANTITIES, simulate, trial

REPLICATES = 100
FREE, TIED = Model((0.01, 2.0)), Model((0.01, 2.0), b0_over_k=1.0)
STOCKS = {
    "Fall and recovery, B0 = K": (TIED, {}),
    "Fall and recovery, B0 free": (FREE, {"depletion": 0.7}),
    "15 years, σ = 0.2, B0 free": (FREE, {"depletion": 0.7, "years": 15, "sigma": 0.2}),
    "Decline only, r = 0.3, B0 = K": (TIED, {"pressure": ONE_WAY, "r": 0.3}),
}


def main(trials: int) -> None:
    print(f"Coverage in % (median estimate over truth), {trials} stocks a row")
    print("| Stock |", " | ".join(QUANTITIES), "|")
    for name, (model, shape) in STOCKS.items():
        rng = np.random.default_rng(1)
        runs = [trial(simulate(rng, **shape), model, REPLICATES, rng) for _ in range(trials)]
        ratios, covered = np.transpose(runs, (1, 2, 0))
        cells = (
            f"{100 * c.mean():.0f} ({np.median(r):.2f})"
            for r, c in zip(ratios, covered, strict=True)
        )
        print(f"| {name} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
