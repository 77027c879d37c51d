"""Panels shared by the delay-difference and comparison figures."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shigen.exhibits import lines, style
from shigen.exhibits.point_labels import label_points
from shigen.exhibits.reference_points_figures import draw_quadrants
from shigen.stock.units import Units

_TALLEST_MM = 185


def grid(count: int, *, columns: int, row_mm: float) -> tuple[Figure, list[Axes]]:
    """Return a figure with `count` panels, which fits a page."""
    rows = -(-count // columns)
    height = min(row_mm * rows + 12, _TALLEST_MM)
    figure, panels = style.new_figure(rows, min(columns, count), height_mm=height)
    for spare in panels[count:]:
        spare.remove()
    return figure, panels[:count]


def history_axes(units: Units) -> dict[str, tuple[str, str, Callable[[Any], Any]]]:
    """Return each quantity's title, axis label and scaling."""
    return {
        "biomass_t": ("資源量", units.mass_label("資源量"), units.mass),
        "ssb_t": ("親魚量", units.mass_label("親魚量"), units.mass),
        "recruits": ("加入量", units.numbers_label("加入量"), units.numbers),
    }


def draw_kobe_path(panel: Axes, path: pd.DataFrame, right: float, top: float) -> None:
    """Draw B/Bmsy and F/Fmsy, the two columns of `path`, with the last year filled."""
    draw_quadrants(panel, right, top)
    x, y = path.to_numpy().T
    panel.plot(x, y, color=lines.BLACK, lw=0.5, marker="o", ms=2.6, mfc="white", mew=0.5)
    panel.plot(x[-1], y[-1], color=lines.BLACK, marker="o", ms=4.5, zorder=4)
    panel.set(xlim=(0, right), ylim=(0, top), xlabel="B/Bmsy", ylabel="F/Fmsy")


def name_years(figure: Figure, panels: Sequence[Axes], paths: Sequence[pd.DataFrame]) -> None:
    """Label each path's last and first year, and every tenth where there is room."""
    figure.draw_without_rendering()
    for panel, path in zip(panels, paths, strict=True):
        years = [path.index[-1], path.index[0], *(year for year in path.index if year % 10 == 0)]
        label_points(panel, {str(year): np.array(path.loc[year]) for year in years})
