"""Measure how often the state-space model's 90% intervals hold the truth in the last year.

Run `python -m benchmarks.sam_coverage [STOCKS]` from the project's root.
"""

import sys

import pandas as pd

from shigen.errors import InputError
from tests.sam.stocks import drawn, trial

YEARS = 35


def main(stocks: int) -> None:
    trials = []
    for seed in range(stocks):
        try:
            trials.append(trial(drawn(seed, YEARS)))
        except InputError as error:
            print(f"Stock {seed}: {error}")
    table = pd.concat(trials)
    print(
        f"{len(trials)} of {stocks} stocks converged; {sum(t['at_bound'].any() for t in trials)}"
        " had a parameter at a bound"
    )
    summary = table.groupby("quantity").agg(
        covered=("covered", "mean"), below=("below", "mean"), median_ratio=("ratio", "median")
    )
    print(summary.round(3).to_string())


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
