"""The stock's past, measured against the reference points."""

import numpy as np
import pandas as pd

from shigen.numerics.per_recruit import f_ratio, spawners_per_recruit, spr_percent
from shigen.sections.current.biology import biology_of_year
from shigen.sections.current.conditions import Conditions

_COLUMNS = [
    *("model", "year", "biomass_t", "ssb_t", "catch_t", "exploitation_rate", "spr_percent"),
    *("ssb_ratio", "f_ratio", "u_ratio", "in_regime"),
]


def kobe_ratios(conditions: Conditions, points: pd.DataFrame) -> pd.DataFrame:
    """Return SB/SBmsy, F/Fmsy, U/Umsy and %SPR by model and past year.

    F/Fmsy compares each year's own F and biology with the %SPR at Fmsy, and is NaN without F at
    age. `in_regime` is false in the years of a regime other than the one projected.
    """
    history, tables = conditions.history, []
    yearly = {
        year: (biology_of_year(conditions.stock, rows), rows["f"].to_numpy())
        for year, rows in conditions.at_age.items()
        if year in history.index
    }
    yearly = {y: (b, f) for y, (b, f) in yearly.items() if spawners_per_recruit(b, 0 * f) > 0}
    spr = pd.Series({year: spr_percent(*own) for year, own in yearly.items()}, dtype=np.float64)
    for target in points.query("point == 'target' and usable").to_dict("records"):
        model = target["model"]
        ratios = {year: f_ratio(*own, target["spr_percent"]) for year, own in yearly.items()}
        residuals = conditions.residuals[conditions.residuals["model"] == model]
        other = residuals.loc[residuals["regime"] != conditions.curves.at[model, "regime"], "year"]
        table = history.assign(
            model=model,
            spr_percent=spr.reindex(history.index),
            ssb_ratio=history["ssb_t"] / target["ssb_t"],
            f_ratio=pd.Series(ratios, dtype=np.float64).reindex(history.index),
            u_ratio=history["exploitation_rate"] / target["exploitation_rate"],
            in_regime=~history.index.isin(other),
        )
        tables.append(table.reset_index()[_COLUMNS])
    return pd.concat(tables, ignore_index=True)
