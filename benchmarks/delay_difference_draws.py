"""Whether two builds of a stock drew from the same posteriors, as after a change to the sampler.

Run `python benchmarks/delay_difference_draws.py RESULTS OTHER_RESULTS`, each a stock's
`reports/<id>/results`. It compares the 5%, 50% and 95% points of every column of `draws.csv`.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from shigen.sections.delay_difference.model.sampling import arviz

SHARES = (0.05, 0.5, 0.95)
LARGEST_GAP = 4  # Monte Carlo standard errors


def points(file):
    """Return the points and their Monte Carlo errors, by [column, share]."""
    table, az = pd.read_csv(file), arviz()
    drawn = table.drop(columns=["chain", "draw"]).loc[:, lambda own: own.nunique() > 1]
    by_chain = drawn.to_numpy().T.reshape(drawn.shape[1], table["chain"].nunique(), -1)
    errors = [[az.mcse(own, method="quantile", prob=p).item() for p in SHARES] for own in by_chain]
    return drawn.quantile(SHARES).T, np.array(errors)


def main(results, other):
    largest = []
    for file in sorted(Path(results).glob("delay_difference_fit.*/draws.csv")):
        (one, error), (two, its_error) = map(points, (file, other / file.relative_to(results)))
        gaps = ((one - two) / np.hypot(error, its_error)).stack().abs()
        largest.append(gaps.max())
        print(
            f"{file.parent.suffix[1:]}: {len(gaps)} gaps, in standard errors: root mean square "
            f"{np.sqrt(np.mean(gaps**2)):.2f}, largest {gaps.max():.1f} at {gaps.idxmax()}"
        )
    return max(largest) < LARGEST_GAP


if __name__ == "__main__":
    sys.exit(not main(*map(Path, sys.argv[1:])))
