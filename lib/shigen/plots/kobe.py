"""The Kobe plot: fishing against biomass, each as a ratio to its reference point."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from shigen.plots import lines, style
from shigen.plots.point_labels import label_points
from shigen.results.figure_names import name_parts


def draw_kobe(
    panel: Axes, path: pd.DataFrame, right: float, top: float, *, small: bool = False
) -> None:
    """Draw `path`, the ratios of biomass and of fishing by year, over the coloured quadrants."""
    _draw_quadrants(panel, right, top)
    draw_path(panel, path, small=small)
    # A collapsed stock's last dot lies on the frame, which would cut it in half.
    panel.lines[-1].set_clip_on(bool((path.dropna().iloc[-1] > [right, top]).any()))
    panel.set(xlim=(0, right), ylim=(0, top), xlabel="B/Bmsy", ylabel="F/Fmsy")


def draw_path(
    panel: Axes, path: pd.DataFrame, label: str = "_推移", *, small: bool = False
) -> None:
    """Join two columns year by year, and fill the last year's dot."""
    width, size, filled = (0.5, 2.6, 4.5) if small else (0.6, 3.5, 5)
    dots: dict[str, Any] = {"color": lines.BLACK, "marker": "o"}
    open_dots: dict[str, Any] = dots | {"lw": width, "ms": size, "mfc": "white", "mew": width}
    name_parts(panel.plot(*path.to_numpy().T, label=label, **open_dots), path.index)
    end = path.dropna().iloc[-1]
    name_parts(panel.plot(*end, ms=filled, label="_最終年", zorder=4, **dots), [end.name])


def name_years(
    figure: Figure,
    panels: Sequence[Axes],
    paths: Sequence[pd.DataFrame],
    *,
    every: int = 5,
    first: bool = True,
) -> None:
    """Label each path's last year, its first, and then round ones where there is room."""
    figure.draw_without_rendering()  # labels are placed by where the points really fall
    for panel, path in zip(panels, (path.dropna() for path in paths), strict=True):
        rounded = [year for year in path.index if year % every == 0]
        years = [path.index[-1], *path.index[:first], *rounded[::-1]]
        label_points(panel, {str(year): np.array(path.loc[year]) for year in years})


def joint_kobe(points: Mapping[str, tuple[float, float]], f_ratio: str = "F/Fmsy") -> Figure:
    """Draw each stock's latest biomass and F ratios, under its label."""
    figure, (panel,) = style.new_figure(height_mm=100)
    ratios = np.array(list(points.values())).reshape(-1, 2)
    right, top = np.maximum(1.15 * ratios.max(axis=0, initial=0), 2)
    _draw_quadrants(panel, right, top)
    panel.plot(*ratios.T, color=lines.BLACK, linestyle="", marker="o", markersize=5, clip_on=False)
    panel.set(xlim=(0, right), ylim=(0, top))
    panel.set(xlabel="資源の水準（目標比）", ylabel=f"漁獲圧の比（{f_ratio}）")
    figure.draw_without_rendering()  # labels are placed by where the points really fall
    label_points(panel, dict(zip(points, ratios, strict=True)))
    return figure


def _draw_quadrants(panel: Axes, right: float, top: float) -> None:
    for corner, width, height, colour in [
        ((0, 0), right, top, lines.KOBE_YELLOW),
        ((1, 0), right - 1, 1, lines.KOBE_GREEN),
        ((0, 1), 1, top - 1, lines.KOBE_RED),
    ]:
        panel.add_patch(Rectangle(corner, width, height, color=colour, linewidth=0, zorder=0))
