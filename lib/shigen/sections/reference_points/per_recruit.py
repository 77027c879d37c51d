"""What follows from biology and selectivity alone."""

import numpy as np
import pandas as pd

from shigen.numerics import per_recruit
from shigen.numerics.arrays import Floats
from shigen.numerics.biology import Biology
from shigen.sections.current.conditions import Conditions, as_intense_as, f_over
from shigen.sections.reference_points.definitions import Proxy
from shigen.sections.reference_points.settings import (
    GENERATIONS,
    ReferencePointsSettings,
    SprTarget,
)
from shigen.stock.stock import required

_FEWEST_PAIRS = 3
_SHORTEST_RUN = 10


def own_settings(conditions: Conditions) -> ReferencePointsSettings:
    return required(conditions.stock.settings.reference_points, "reference_points")


def years_to_equilibrium(conditions: Conditions) -> int:
    usual = round(GENERATIONS * per_recruit.generation_time(conditions.biology))
    return own_settings(conditions).years_to_equilibrium or max(usual, _SHORTEST_RUN)


def base_f(conditions: Conditions) -> Floats:
    """Return the F at age that Fmsy is a multiple of. It is as intense as current F."""
    settings, key = own_settings(conditions), "reference_points.selectivity"
    if settings.selectivity_years:
        key += "_years"
        shape = f_over(conditions.stock, conditions.at_age, settings.selectivity_years, key)
    elif settings.selectivity:
        shape = np.array(settings.selectivity)
    else:
        return conditions.current_f
    return as_intense_as(conditions.biology, shape, conditions.current_f, key)


def proxy_multiplier(proxy: Proxy, biology: Biology, f: Floats) -> float | None:
    """Return the multiple of `f` that stands in for Fmsy, or None if there is none."""
    if isinstance(proxy, SprTarget):
        return per_recruit.f_at_spr_percent(biology, f, proxy.spr_percent)
    return (per_recruit.f_max if proxy == "f_max" else per_recruit.f_tenth)(biology, f)


def settings_by_age(conditions: Conditions) -> pd.DataFrame:
    """Return the future biology (weights in the stock's unit), current F and Fmsy's selectivity."""
    biology, base = conditions.biology, base_f(conditions)
    return pd.DataFrame(
        {
            "age": biology.ages,
            "natural_mortality": biology.natural_mortality,
            "maturity": biology.maturity,
            "weight": biology.weight / conditions.stock.units.to_tonnes,
            "catch_weight": biology.catch_weight / conditions.stock.units.to_tonnes,
            "selectivity": base / base.max(),
            "current_f": conditions.current_f,
        }
    )


def f_reference_points(conditions: Conditions) -> pd.DataFrame:
    """Return current F, Fmax, F0.1, Fmed and the F%SPR points. One that does not exist is NaN."""
    biology, f = conditions.biology, conditions.current_f
    success = _recruits_per_spawner(conditions)
    multipliers = {
        "Fcurrent": 1.0,
        "Fmax": per_recruit.f_max(biology, f),
        "F0.1": per_recruit.f_tenth(biology, f),
        "Fmed": per_recruit.f_at_spr(biology, f, 1 / success) if success else None,
    }
    for percent in own_settings(conditions).spr_percents:
        multipliers[f"F{percent:g}%SPR"] = per_recruit.f_at_spr_percent(biology, f, percent)
    return pd.DataFrame(
        {"point": name, **_row(conditions, np.nan if x is None else x)}
        for name, x in multipliers.items()
    )


def per_recruit_curve(conditions: Conditions, points: pd.DataFrame) -> pd.DataFrame:
    """Return YPR and %SPR over multiples of current F that take in the main `points`."""
    multipliers = points.set_index("point")["f_multiplier"]
    main = multipliers.reindex(["Fcurrent", "F0.1", "Fmed", "F30%SPR"]).max()
    # A distant Fmax on a flat curve would squeeze everything else against the axis.
    end = 1.3 * max(1.5, main, np.nan_to_num(np.minimum(multipliers["Fmax"], 3 * main)))
    return pd.DataFrame(_row(conditions, x) for x in np.linspace(0, end, 201))


def _row(conditions: Conditions, multiplier: float) -> dict[str, float]:
    biology, f = conditions.biology, multiplier * conditions.current_f
    return {
        "f_multiplier": multiplier,
        "largest_f": f.max(),
        "mean_f": f.mean(),
        "ypr": per_recruit.yield_per_recruit(biology, f) / conditions.stock.units.to_tonnes,
        "spr_percent": per_recruit.spr_percent(biology, f),
    }


def _recruits_per_spawner(conditions: Conditions) -> float | None:
    """Return the median over the chosen years of spawning, or None with too few of them."""
    residuals = conditions.residuals
    pairs = residuals[residuals["model"] == conditions.adopted]
    pairs = pairs[pairs["year"].isin(conditions.history.index)]
    spawned = pairs["year"] - conditions.biology.first_age
    chosen = own_settings(conditions).fmed_years
    if chosen and len(pairs):
        pairs = pairs[spawned.isin(chosen.resolve(spawned.max()))]
    if len(pairs) < (1 if chosen else _FEWEST_PAIRS):
        return None
    return float((pairs["recruits"] / pairs["ssb_t"]).median())
