"""How often advice far from the truth is stopped, and how often an ordinary stock is.

    python benchmarks/soundness.py [FIRST_SEED [COUNT]]

The thresholds were set on seeds below 30000. docs/validation.md reports the default seeds.
"""

import sys
from collections import Counter
from pathlib import Path

import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.soundness.trials import FAR_OFF, Trial, trial


def counts(trials: list[Trial]) -> dict[str, int]:
    ordinary, awkward = ([t for t in trials if bool(t.features) == odd] for odd in (False, True))
    far_off = [t for t in trials if t.far_off]
    return {
        "ordinary": len(ordinary),
        "ordinary stopped": sum(t.stopped for t in ordinary),
        "awkward": len(awkward),
        "refused": sum(t.refused for t in awkward),
        "critical": sum(bool(t.critical) for t in awkward),
        f"over {FAR_OFF} times": len(far_off),
        "of them critical": sum(t.stopped for t in far_off),
    }


def main(first: int = 30_000, count: int = 462) -> None:
    trials = []
    for seed in range(first, first + count):
        trials.append(one := trial(seed))
        if one.far_off or (one.stopped and not one.features):
            print(one, flush=True)
    kinds = {t.kind: [own for own in trials if own.kind == t.kind] for t in trials}
    table = {kind: counts(own) for kind, own in (kinds | {"all": trials}).items()}
    print(pd.DataFrame(table).T.to_string())
    print("Critical where far off:", Counter(n for t in trials if t.far_off for n in t.critical))
    print(
        "Without advice from the true state:",
        sum(pd.isna(t.ratio) for t in trials if not t.refused),
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
