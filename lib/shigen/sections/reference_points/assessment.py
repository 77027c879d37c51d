"""The points and the stock's status, as later sections and next year's settings take them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from shigen.assessment import Assessment
from shigen.results.store import Results
from shigen.sections.current.conditions import Conditions, adopted_rows, read_conditions
from shigen.sections.reference_points.equilibria import Estimates, estimate_points
from shigen.sections.reference_points.in_force import f_msy_in_force, points_in_force
from shigen.sections.reference_points.status import kobe_ratios
from shigen.stock.archive import Pin, pinned_value
from shigen.stock.stock import Stock, required

_POINTS = ["target", "limit", "ban"]


def compute(stock: Stock, results: Results) -> None:
    conditions = read_conditions(stock, results)
    pinned = required(stock.settings.reference_points, "reference_points").adopted
    estimates = (_not_estimated if pinned else estimate_points)(conditions)
    points = results.save_data("points", points_in_force(conditions, estimates))
    results.save_data("f_msy", f_msy_in_force(conditions, estimates))
    results.save_data("kobe", kobe_ratios(conditions, points))


def _not_estimated(conditions: Conditions) -> Estimates:
    """Pinned points replace whatever the search for MSY would find, so it is spared."""
    models, nothing = pd.DataFrame({"model": conditions.models}), pd.DataFrame()
    points = models.join(pd.DataFrame({"point": _POINTS, "ssb_t": np.nan}), how="cross")
    f_msy = models.join(pd.DataFrame({"age": conditions.biology.ages, "f": np.nan}), how="cross")
    return Estimates(points, f_msy, nothing, nothing)


def assessment(stock: Stock, results: Results, model: str) -> Assessment:
    kobe = adopted_rows(stock, results, "reference_points/kobe")
    return Assessment(kobe[["year", "ssb_ratio", "f_ratio"]])


def pins(stock: Stock, results: Results) -> Iterator[Pin]:
    """Yield the settings that hold the points, unless they are held already."""
    if required(stock.settings.reference_points, "reference_points").adopted:
        return
    points = adopted_rows(stock, results, "reference_points/points").set_index("point")
    f_msy = adopted_rows(stock, results, "reference_points/f_msy")["f"]
    at_target = {"msy_t": "catch_t", **{n: n for n in ("spr_percent", "exploitation_rate")}}
    values = {
        **{f"{point}_t": pinned_value(points["ssb_t"][point]) for point in _POINTS},
        "f_msy": [pinned_value(f) for f in f_msy],
        **{key: pinned_value(points[column]["target"]) for key, column in at_target.items()},
    }
    key = ("reference_points", "adopted")
    yield Pin(key=key, edits=[(key, values)])
