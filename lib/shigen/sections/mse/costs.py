"""What managing with the wrong model changes."""

import math

import pandas as pd

from shigen.results.rows import Row
from shigen.sections.mse.evaluation import error_of
from shigen.sections.mse.trials import Trials

SCORES = (
    *("first_catch_t", "mean_catch_t", "goal_catch_t", "goal_ssb_t"),
    *("p_above_target", "p_above_limit"),
)
_COLUMNS = ["truth", "assumed", "score", "wrong", "right", "projected", "change", "direction"]
_SMALLEST_CHANGE = 0.01


def cost_of_wrong_models(trials: Trials, scores: pd.DataFrame) -> pd.DataFrame:
    """Set each pair beside a manager with the right model, at the stock's own beta.

    Both work from a forecast, so `change` is the model's doing alone; `projected` is the plain
    projection. `change` is relative for tonnes and a difference for chances. `direction` is its
    sign, or 0 if it is under 1% (or one point) or within twice its Monte Carlo error.
    """
    rows = []
    for pair in trials.settings.pairs:
        keys = {"truth": pair.truth, "rule": "type1", "beta": trials.beta}
        wrong, right, projected = (
            Row("mse/scores", scores, kind=kind, assumed=assumed, **keys)
            for kind, assumed in [
                ("mse", pair.assumed),
                ("mse", pair.truth),
                ("projection", pair.truth),
            ]
        )
        # Near a closure, a large share of almost no catch is no real difference.
        least_base = trials.plans[pair.truth].levels["limit"] / 10
        for score in SCORES:
            difference = wrong[score] - right[score]
            base = right[score] if score.endswith("_t") else 1.0
            error = math.hypot(wrong[error_of(score)], right[error_of(score)])
            least = _SMALLEST_CHANGE * (max(base, least_base) if score.endswith("_t") else 1.0)
            clear = abs(difference) > max(2 * error, least)
            values = [row[score] for row in (wrong, right, projected)]
            change = difference / base if base else math.nan
            direction = int(math.copysign(clear, difference))
            rows.append([pair.truth, pair.assumed, score, *values, change, direction])
    return pd.DataFrame(rows, columns=_COLUMNS)
