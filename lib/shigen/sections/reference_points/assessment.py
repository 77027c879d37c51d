"""The points and the stock's status, as later sections and next year's settings take them."""

from collections.abc import Iterator

from shigen.assessment import Assessment
from shigen.results.store import ReadOnlyResults
from shigen.sections.current.conditions import adopted_rows
from shigen.stock.archive import Pin, pinned_value
from shigen.stock.stock import Stock, required

_POINTS = ["target", "limit", "ban"]


def assessment(stock: Stock, results: ReadOnlyResults, model: str) -> Assessment:
    kobe = adopted_rows(stock, results, "reference_points/kobe")
    return Assessment(kobe[["year", "ssb_ratio", "f_ratio"]])


def pins(stock: Stock, results: ReadOnlyResults) -> Iterator[Pin]:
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
