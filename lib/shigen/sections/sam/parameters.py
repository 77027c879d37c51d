"""The fitted parameters, on the scales that people read them on."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import expit, ndtri

from shigen.sections.sam.estimates import Fitted
from shigen.stock.spans import describe
from shigen.stock.units import listed

COVERAGE = 0.9
Z = float(ndtri((1 + COVERAGE) / 2))
# Each parameter's name in documents.
NAMES = {
    "q": "指標値の比例係数q",
    "exponent": "指標値の指数b",
    "sigma_f": "漁獲係数の変動の標準偏差σF",
    "sigma_numbers": "資源尾数の過程誤差の標準偏差σN",
    "sigma_catch": "漁獲尾数の観測誤差の標準偏差σC",
    "sigma_index": "指標値の観測誤差の標準偏差σI",
    "a": "加入のパラメータaR",
    "b": "加入のパラメータbR",
    "k": "加入のパラメータκ",
    "psi": "加入の自己相関係数ψ",
    "rho": "漁獲係数の変動の相関係数ρF",
}
_FROM_LOGIT = {"rho": expit, "psi": lambda x: 2 * expit(x) - 1}
_OF_INDICES = ("q", "exponent", "sigma_index")


def parameters(own: Fitted) -> pd.DataFrame:
    """Return each parameter with its interval. `fitted` and `se` are of its logarithm or logit.

    One that has run to a limit has no error.
    """
    found, rows = own.fit.estimate(own.quantities.parameters), []
    for label, fitted, se in zip(own.fit.labels, found.value, found.se, strict=True):
        name = "q" if label[0] == "log_level" else label[0].partition("_")[2]
        at_limit = label in own.fit.verdict.flat
        error = np.nan if at_limit else se
        natural = _FROM_LOGIT.get(name, np.exp)
        group, words = _members(own, name, label[1])
        rows.append(
            {
                "parameter": name,
                "group": group,
                "estimate": natural(fitted),
                "lower": natural(fitted - Z * error),
                "upper": natural(fitted + Z * error),
                "fitted": fitted,
                "se": error,
                "estimate_at_bound": at_limit,
                "label": words,
            }
        )
    return pd.DataFrame(rows)


def _members(own: Fitted, name: str, group: int) -> tuple[str, str]:
    """Return the ages or indices that a parameter is of: as stock.yaml and as documents say it."""
    inputs, ages = own.inputs, own.inputs.stock.ages
    if name != "q" and not hasattr(own.setup, name):
        return "all", ""
    places: Sequence[int] = [group] if name == "q" else getattr(own.setup, name).places(group)
    if name in _OF_INDICES:
        names = [list(inputs.indices)[k] for k in places]
        return " ".join(names), listed(map(inputs.index_label, names))
    follows = name == "sigma_f" and len(ages) - 2 in places  # the oldest age, with the next
    members = [ages[k] for k in places] + [ages[-1]] * follows
    return f"ages {describe(members)}", inputs.age_range(members)
