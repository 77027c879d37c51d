"""How often the yearly model's 90% intervals cover the truth.

Run `python benchmarks/delay_difference_coverage.py [DATA_SETS]`. Each data set is drawn from the
priors that it is fitted with, so a correct posterior covers the truth 90% of the time.
"""

import sys
import time

import numpy as np
from delay_difference_cases import draw_stock
from scipy.stats import binom

from shigen.sections.delay_difference.model.fitting import fit
from shigen.sections.delay_difference.model.sampling import Effort


def reported(posterior):
    return {"last_biomass_t": posterior.biomass[:, -1], "msy_t": posterior.msy.catch}


def main(count):
    places, converged = [], 0
    for seed in range(count):
        model, truth = draw_stock(seed)
        found = fit(model, reported, Effort(4, 100, 400, 0.85), retries=2, seed=seed)
        places.append([np.mean(found.quantities[name] < value) for name, value in truth.items()])
        converged += found.converged
        print(
            f"{seed}: the truth is at {np.round(places[-1], 3)}, converged {found.converged}",
            flush=True,
        )
    covered = (np.abs(np.array(places) - 0.5) < 0.45).sum(axis=0)
    least, most = binom.interval(0.99, count, 0.9)
    print(f"{converged} of {count} fits converged, in {time.process_time():.0f} s of CPU")
    for name, hits in zip(truth, covered, strict=True):
        print(f"{name}: covered {hits} of {count} times (chance allows {least:.0f}-{most:.0f})")
    return all(least <= hits <= most for hits in covered)


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if len(sys.argv) > 1 else 40))
