"""The figure that sets a workspace's stocks side by side."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from shigen.exhibits import lines, style
from shigen.exhibits.point_labels import label_points
from shigen.exhibits.reference_points_figures import draw_quadrants


def joint_kobe(points: Mapping[str, tuple[float, float]]) -> Figure:
    """Draw each stock's latest biomass and F ratios, under its label."""
    figure, (panel,) = style.new_figure(height_mm=100)
    ratios = np.array(list(points.values())).reshape(-1, 2)
    right, top = np.maximum(1.15 * ratios.max(axis=0, initial=0), 2)
    draw_quadrants(panel, right, top)
    panel.plot(*ratios.T, color=lines.BLACK, linestyle="", marker="o", markersize=5, clip_on=False)
    panel.set(xlim=(0, right), ylim=(0, top))
    panel.set(xlabel="資源の水準（目標比）", ylabel="漁獲圧の比（F/Fmsy）")
    figure.draw_without_rendering()  # labels are placed by where the points really fall
    label_points(panel, dict(zip(points, ratios, strict=True)))
    return figure
