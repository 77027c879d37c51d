"""What the MSE says of managing with the adopted curve, whichever curve is true."""

from typing import Any

import pandas as pd

from shigen.results.rows import column_facts
from shigen.sections.mse.trials import Trials
from shigen.sections.projection.facts import GOAL_CHANCE

KEYS = ["kind", "truth", "assumed", "rule", "beta"]


def under_adopted(trials: Trials, scores: pd.DataFrame) -> pd.DataFrame:
    """Return the MSE's scores of the control rule where the manager assumes the adopted curve."""
    rule = scores[(scores["kind"] == "mse") & (scores["rule"] == "type1")]
    return rule[rule["assumed"] == trials.adopted]


def conclusion(trials: Trials, scores: pd.DataFrame) -> dict[str, Any] | None:
    """Return the chance of the target under each truth, and the largest β that holds under all.

    The adopted curve comes first. That β is of the truths under which β was `varied`, or None.
    """
    rows = under_adopted(trials, scores)
    if rows.empty:
        return None
    own = rows[rows["beta"] == trials.beta]
    own = own.sort_values("truth", key=lambda name: name != trials.adopted, kind="stable")
    chances = column_facts("mse/scores", own, "p_above_target", "percent", *KEYS)
    # A right assumption is run at the stock's own β alone, unless `mse.pairs` lists it.
    varied = rows[rows.duplicated("truth", keep=False)]
    least = varied.sort_values(["beta", "p_above_target"]).drop_duplicates("beta")
    holding = least[(least["p_above_target"] >= GOAL_CHANCE).cummin()]
    return {
        "truths": [
            {
                "label": trials.plans[name].assumptions.label,
                "adopted": name == trials.adopted,
                "chance": chance,
                "varied": name in set(varied["truth"]),
            }
            for name, chance in zip(own["truth"], chances, strict=True)
        ],
        "largest_beta": next(
            iter(column_facts("mse/scores", holding[-1:], "beta", "beta", *KEYS)), None
        ),
    }
