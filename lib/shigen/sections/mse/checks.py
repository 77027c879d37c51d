"""What a reviewer would ask of the evaluation."""

import pandas as pd

from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.results.replicates import enough_replicates
from shigen.sections.mse.trials import Trials

_LARGEST_ERROR = 0.02


def section_checks(trials: Trials, scores: pd.DataFrame) -> list[Check]:
    """Return the named checks: that the simulation is large enough for the chances it reports."""
    worst = float(scores[["p_above_target_se", "p_above_limit_se", "risk_limit_se"]].max().max())
    precise = Check(
        name="monte_carlo_error",
        label="確率のモンテカルロ誤差の最大値",
        value=[Origin("mse/scores.csv")(worst, "rate"), "ポイント"],
        criterion=f"{100 * _LARGEST_ERROR:g}ポイント以下",
        passed=worst <= _LARGEST_ERROR,
        message=f"a chance has a Monte Carlo error of {worst:.1%}. Raise `mse.replicates`",
    )
    return [enough_replicates("mse", trials.settings.replicates), precise]
