"""Panels that several sections draw."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from shigen.plots import lines, style
from shigen.stock.units import Units

_TALLEST_MM = 185
_WIDEST_LINEAR = 100  # the largest value over the smallest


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


def finish_panel(panel: Axes, label: str, units: Units, *, narrow: bool = False) -> None:
    """Label a panel of values by year, and start its values from 0."""
    year_ticks(panel, units, narrow=narrow)
    panel.set_ylabel(label)
    panel.set_ylim(0, 1.06 * panel.dataLim.ymax if panel.dataLim.ymax > 0 else 1)
    style.commas(panel)


def log_if_wide(panel: Axes, values: "pd.Series[float]") -> None:
    """Make the y axis logarithmic if the smaller of these values would lie flat along it."""
    low, high = values.min(), values.max()
    if 0 < _WIDEST_LINEAR * low < high:
        panel.set_ylim(low / 1.5, high * 1.5)
        panel.set(yscale="log", ylabel=f"{panel.get_ylabel()}（対数軸）")
        style.commas(panel)


def year_ticks(panel: Axes, units: Units, *, narrow: bool) -> None:
    style.year_axis(panel, units)
    if narrow:
        spec = panel.get_subplotspec()
        steps = 4 if spec and spec.get_geometry()[1] > 2 else 6  # in three columns, or in two
        panel.xaxis.set_major_locator(MaxNLocator(steps, integer=True, steps=[1, 2, 5, 10]))


def catch_by_year(history: pd.DataFrame, units: Units) -> Figure:
    """Draw the columns year and catch_t as bars."""
    figure, (panel,) = style.new_figure(height_mm=58)
    panel.bar(history["year"], units.mass(history["catch_t"]), color=lines.BLUE, linewidth=0)
    finish_panel(panel, units.mass_label("漁獲量"), units)
    return figure
