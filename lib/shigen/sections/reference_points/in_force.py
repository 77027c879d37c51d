"""The points that advice rests on: those computed, or those pinned in stock.yaml."""

from typing import Any

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.per_recruit import f_at_spr_percent, spr_percent
from shigen.sections.current.conditions import Conditions
from shigen.sections.reference_points.definitions import definitions, proxy_symbol
from shigen.sections.reference_points.equilibria import POINT_COLUMNS, Estimates
from shigen.sections.reference_points.per_recruit import own_settings
from shigen.sections.reference_points.settings import AdoptedPoints
from shigen.stock.stock import Stock


def points_in_force(conditions: Conditions, estimates: Estimates) -> pd.DataFrame:
    """Return every model's points, the adopted model's being those pinned, if any are.

    `pinned` marks those rows, and `computed_ssb_t` holds what the simulation found. `usable` is
    false for a model whose points cannot define a control rule. If the adopted model's cannot,
    this raises `InputError`.
    """
    pinned, computed = own_settings(conditions).adopted, estimates.points
    given = _pinned(conditions, pinned) if pinned else {}
    rows: list[Any] = []
    for row in computed.to_dict("records"):
        model, point = row["model"], row["point"]
        is_pinned = model == conditions.adopted and point in given
        kept: Any = (
            {"model": model, "point": point, "reached": True, **given[point]} if is_pinned else row
        )
        rows.append(kept | {"pinned": is_pinned, "computed_ssb_t": row["ssb_t"]})
    points = pd.DataFrame(rows, columns=[*POINT_COLUMNS, "pinned", "computed_ssb_t"])
    faults = {model: obstacle(conditions.stock, points, model) for model in conditions.models}
    if fault := faults[conditions.adopted]:
        raise InputError(fault)
    return points.assign(usable=[faults[model] is None for model in points["model"]])


def f_msy_in_force(conditions: Conditions, estimates: Estimates) -> pd.DataFrame:
    """Return Fmsy by model and age as `f`, pinned or not, beside `computed_f`."""
    table = estimates.f_msy.assign(computed_f=estimates.f_msy["f"])
    if pinned := own_settings(conditions).adopted:
        table.loc[table["model"] == conditions.adopted, "f"] = pinned.f_msy
    return table.assign(selectivity=table["f"] / table.groupby("model")["f"].transform("max"))


def obstacle(stock: Stock, points: pd.DataFrame, model: str) -> Problem | None:
    """Return why a model's points cannot define a control rule, if they cannot."""
    ssb = points[points["model"] == model].set_index("point")["ssb_t"]
    if np.isnan(ssb["target"]) and (proxy := definitions(stock, model).proxy):
        cause = msg("no multiple of the selectivity is {proxy}", proxy=proxy_symbol(proxy))
        fix = msg("Choose another proxy, such as `f_0.1` or a higher `spr_percent`")
        return Problem("reference_points.target", cause, fix)
    if np.isnan(ssb["target"]):
        cause = msg(
            "model `{model}` has no MSY: its yield does not fall however large F is", model=model
        )
        fix = msg("Check the selectivity and the curve, or pin points under `adopted`")
        return Problem("reference_points", cause, fix)
    for point in ("limit", "ban"):
        if np.isnan(ssb[point]):
            cause = msg(
                "with model `{model}`, no F above Fmsy brings the yield down to this share",
                model=model,
            )
            fix = msg("Define the level as `{{share_of_sb0: ...}}` or `{{ssb_t: ...}}`")
            return Problem(f"reference_points.{point}", cause, fix)
    if ssb["ban"] >= ssb["limit"]:
        cause = msg(
            "with model `{model}`, the ban level ({ban:,.0f} t) is not below the limit "
            "({limit:,.0f} t)",
            model=model,
            ban=ssb["ban"],
            limit=ssb["limit"],
        )
        return Problem("reference_points.ban", cause, msg("Lower it, or raise `limit`"))
    return None


def _pinned(conditions: Conditions, pinned: AdoptedPoints) -> dict[str, dict[str, float]]:
    biology = conditions.biology
    percent = pinned.spr_percent or spr_percent(biology, np.array(pinned.f_msy))
    target = {
        "ssb_t": pinned.target_t,
        "catch_t": pinned.msy_t or np.nan,
        "spr_percent": percent,
        "exploitation_rate": pinned.exploitation_rate or np.nan,
        "f_multiplier": f_at_spr_percent(biology, conditions.current_f, percent) or np.nan,
    }
    return {"target": target, "limit": {"ssb_t": pinned.limit_t}, "ban": {"ssb_t": pinned.ban_t}}
