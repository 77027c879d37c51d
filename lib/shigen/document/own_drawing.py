"""Draws a chart of an author's table in the style of the other figures."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from shigen.document.own_charts import Chart, Series
from shigen.plots.style import age_colours, commas, legend_above, new_figure

_BAR_WIDTH = 0.8
_LABEL_ROOM = 44  # characters along the x axis


def chart_figure(chart: Chart) -> Figure:
    legend_rows = -(-len(chart.series) // 4) if len(chart.series) > 1 else 0
    figure, (panel,) = new_figure(height_mm=min(70 + 5 * legend_rows, 150))
    x = _x_axis(panel, chart)
    axes = {"y": panel}
    if any(series.on_right for series in chart.series):
        axes["right"] = panel.twinx()
    # Unlike ages, these series have no order for a scale of colours to show.
    colours = cycle([*age_colours(10), *map(colormaps["tab20"], range(1, 20, 2))])
    markers = cycle("os^Dv")
    bars = [series for series in chart.series if series.mark in ("bars", "stacked")]
    for series in chart.series:
        label = series.name + "（右軸）" * series.on_right
        look: dict[str, Any] = {
            "color": next(colours),
            "label": label.replace("_", " ", label[:1] == "_"),
        }
        if series.mark in ("bars", "stacked"):
            panel.bar(**_bar_shape(x, series, bars), linewidth=0.3, **look)
        else:
            line = "none" if series.mark == "points" else "-"
            on = axes["right" if series.on_right else "y"]
            on.plot(x, series.values, marker=next(markers), markersize=3, linestyle=line, **look)
    for name, axis in axes.items():
        axis.set_ylabel(chart.labels[name])
        commas(axis)
        if axis.dataLim.ymin >= 0:
            axis.set_ylim(0, 1.05 * axis.dataLim.ymax or 1)
    if legend_rows:
        legend_above(figure)
    return figure


def _x_axis(panel: Axes, chart: Chart) -> np.ndarray:
    panel.set_xlabel(chart.labels["x"])
    if isinstance(chart.x[0], str):
        names = list(map(str, chart.x))
        step = -(-len(names) // _LABEL_ROOM)
        is_crowded = len(names) * max(map(len, names)) > _LABEL_ROOM
        panel.set_xticks(range(0, len(names), step), names[::step], rotation=90 * is_crowded)
        return np.arange(len(names), dtype=np.float64)
    x = np.array(chart.x, dtype=np.float64)
    if np.all(x == x.round()):
        panel.xaxis.set_major_locator(
            MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
        )
    return x


def _bar_shape(x: np.ndarray, series: Series, bars: list[Series]) -> dict[str, Any]:
    """Stack a series on those before it, or stand it beside them."""
    place = next(n for n, other in enumerate(bars) if other is series)
    width = _BAR_WIDTH * min(np.diff(np.unique(x)), default=1.0)
    height = np.array(series.values)
    if series.mark == "stacked":
        earlier = np.nan_to_num([other.values for other in bars[:place]]).reshape(place, len(x))
        bottom = np.where(earlier * height > 0, earlier, 0.0).sum(axis=0)
        return {"x": x, "height": height, "width": width, "bottom": bottom}
    width /= len(bars)
    return {"x": x + width * (place - (len(bars) - 1) / 2), "height": height, "width": width}
