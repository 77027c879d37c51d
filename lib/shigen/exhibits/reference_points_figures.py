"""Figures of F, per-recruit curves, the yield curve and the Kobe plot.

`model` is one model's entry in the section's facts.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from shigen.exhibits import lines, style
from shigen.exhibits.point_labels import label_points
from shigen.stock.units import Units

__all__ = ["f_at_age", "kobe_plot", "per_recruit", "yield_curve"]

Facts = Mapping[str, Any]

_KOBE_AXES = {"f": ("漁獲圧", "F/Fmsy"), "u": ("漁獲割合", "U/Umsy")}
_F_POINTS = {"Fcurrent": "o", "F0.1": "^", "Fmax": "s", "Fmed": "D", "F30%SPR": "v"}


def levels(model: Facts) -> dict[str, float]:
    return {point: model[point]["ssb"].value for point in lines.THRESHOLDS}


def draw_levels(panel: Axes, model: Facts, units: Units, *, vertical: bool) -> None:
    scaled = {point: units.mass(ssb) for point, ssb in levels(model).items()}
    style.draw_thresholds(panel, scaled, vertical=vertical, proposed=not model["pinned"])


def f_at_age(at_age: Mapping[int, pd.DataFrame], facts: Facts, units: Units) -> Figure:
    """Draw current F by age, over that of recent years if the stock has a VPA."""
    figure, (panel,) = style.new_figure(height_mm=60)
    years, labels = facts["current"]["plotted_years"], facts["age_labels"]
    for year, colour in zip(years, style.year_colours(len(years)), strict=True):
        f = at_age[year]["f"].to_numpy()[: len(labels)]
        panel.plot(
            f, color=colour, marker="o", markersize=2.5, linewidth=0.9, label=units.year(year)
        )
    current = [fact.value for fact in facts["by_age"]["current_f"]]
    panel.plot(current, color=lines.BLACK, marker="o", linewidth=2, label="Fcurrent")
    step = -(-len(labels) // 11)
    panel.set_xticks(range(len(labels))[::-step], labels[::-step])
    panel.set(xlabel="年齢", ylabel="漁獲係数（F）", ylim=(0, 1.1 * panel.dataLim.ymax))
    figure.legend(loc="outside right upper")
    return figure


def per_recruit(curve: pd.DataFrame, points: pd.DataFrame, units: Units) -> Figure:
    """Draw YPR and %SPR against F, and mark current F and the usual F reference points."""
    figure, panels = style.new_figure(1, 2, height_mm=66)
    style.label_panels(panels, ["加入量当たり漁獲量（YPR）", "%SPR"])
    end = curve["f_multiplier"].max()
    marked = points[points["point"].isin(_F_POINTS) & (points["f_multiplier"] <= end)]
    colours = dict(zip(_F_POINTS, [lines.BLACK, *style.age_colours(4)], strict=True))
    for panel, column in zip(panels, ["ypr", "spr_percent"], strict=True):
        panel.plot(curve["f_multiplier"], curve[column], color=lines.GREY)
        for row in marked.to_dict("records"):
            name = row["point"]
            look: dict[str, Any] = {
                "marker": _F_POINTS[name],
                "color": colours[name],
                "markerfacecolor": "none",
            }
            size = 8 if name == "Fcurrent" else 5.5
            panel.plot(
                row["f_multiplier"], row[column], ls="", ms=size, mew=1.2, label=name, **look
            )
        panel.set(xlabel="現状の漁獲圧に対する比（F/Fcurrent）", xlim=(0, end))
    panels[0].set(ylabel=f"YPR（{units.weight_unit}）", ylim=(0, 1.1 * curve["ypr"].max()))
    panels[1].set(ylabel="%SPR", ylim=(0, 100))
    style.legend_above(figure, len(marked))
    return figure


def yield_curve(
    curve: pd.DataFrame,
    history: pd.DataFrame,
    facts: Facts,
    name: str,
    units: Units,
    projected: pd.DataFrame | None = None,
) -> Figure:
    """Stack model `name`'s equilibrium catch by age against spawning biomass.

    The past is drawn over it, and so are the `projected` trajectories' means under the rule.
    """
    figure, (panel,) = style.new_figure(height_mm=78)
    own, model = curve[curve["model"] == name], facts["models"][name]
    catch = units.mass(own.pivot_table(index="multiplier", columns="age", values="catch_t"))
    ssb = units.mass(own.groupby("multiplier")["ssb_t"].first())
    colours = style.age_colours(catch.shape[1])
    panel.stackplot(ssb, catch.T, labels=facts["age_labels"], colors=colours, alpha=0.55, lw=0)
    draw_levels(panel, model, units, vertical=True)
    right = max(ssb.max(), units.mass(max(levels(model).values())))
    top = peak = catch.sum(axis=1).max()
    past = units.mass(history[["ssb_t", "catch_t"]].dropna())
    if len(past):
        look: dict[str, Any] = {"marker": "o", "markersize": 2.5, "linewidth": 0.8}
        panel.plot(past["ssb_t"], past["catch_t"], color=lines.RED, label="過去の推移", **look)
    if projected is not None:
        rule = projected[(projected["model"] == name) & (projected["scenario"] == "rule")]
        mean = units.mass(rule.pivot_table(index="year", columns="quantity", values="mean"))
        x, y = mean["ssb_t"], mean["catch_t"]
        panel.plot(x, y, color=lines.GREEN, linewidth=1.8, label="将来予測の平均")
        right, top = max(right, x.max()), max(top, y.max())
    # A past far from equilibrium is cut off, as it would flatten the curve.
    near = past[(past["ssb_t"] <= 1.3 * right) & (past["catch_t"] <= 2 * peak)]
    panel.set_xlim(0, 1.03 * max([right, *near["ssb_t"]]))
    panel.set_ylim(0, 1.08 * max([top, *near["catch_t"]]))
    panel.set(xlabel=units.mass_label("平均親魚量"), ylabel=units.mass_label("平均漁獲量"))
    panel.locator_params(axis="x", nbins=6)
    style.commas(panel, "xy")
    figure.legend(loc="outside right upper", fontsize=8 if catch.shape[1] < 12 else 6)
    return figure


def kobe_plot(kobe: pd.DataFrame, facts: Facts, name: str) -> Figure:
    """Draw model `name`'s F/Fmsy and U/Umsy against SB/SBmsy, enlarged where they range widely."""
    model = facts["models"][name]
    own = kobe[kobe["model"] == name].set_index("year")
    own = own[own["in_regime"]].reindex(range(own.index.min(), own.index.max() + 1))
    axes, zoomed, near = (model["kobe"][key] for key in ("axes", "zoomed", "zoom"))
    views = [(axis, zoom) for axis in axes for zoom in ([False, True] if zoomed else [False])]
    rows, columns = -(-len(views) // 2), min(len(views), 2)
    figure, panels = style.new_figure(rows, columns, height_mm=12 + 70 * rows + 15 * (columns == 1))
    ratios = {point: ssb / levels(model)["target"] for point, ssb in levels(model).items()}
    for panel, (axis, zoom) in zip(panels, views, strict=True):
        x, y = own["ssb_ratio"], own[f"{axis}_ratio"]
        right, top = (max(1.1 * ratio.max(), near) for ratio in (x, y))
        if zoom:
            right, top = near, min(top, 2 * near)
        draw_quadrants(panel, right, top)
        style.draw_thresholds(panel, ratios, vertical=True, proposed=not model["pinned"])
        panel.plot(x, y, color=lines.BLACK, lw=0.6, marker="o", ms=3.5, mfc="white", mew=0.6)
        last = own[x.notna() & y.notna()].index[-1]
        # A collapsed stock's dot lies on the frame, which would cut it in half.
        beyond = bool(x[last] > right or y[last] > top)
        panel.plot(x[last], y[last], color=lines.BLACK, marker="o", ms=5, clip_on=beyond, zorder=4)
        panel.set(xlim=(0, right), ylim=(0, top), xlabel="親魚量の比（SB/SBmsy）")
        panel.set_ylabel("{}の比（{}）".format(*_KOBE_AXES[axis]))
    if len(views) > 1:
        titles = [_KOBE_AXES[axis][0] + ("（拡大図）" if zoom else "") for axis, zoom in views]
        style.label_panels(panels, titles)
    style.legend_above(figure, 3)
    figure.draw_without_rendering()  # labels are placed by where the points really fall
    for panel, (axis, _) in zip(panels, views, strict=True):
        points = own[["ssb_ratio", f"{axis}_ratio"]].dropna()
        *earlier, last = points.index
        named = [last, *(year for year in reversed(earlier) if year % 5 == 0)]
        label_points(panel, {str(year): np.array(points.loc[year]) for year in named})
    return figure


def draw_quadrants(panel: Axes, right: float, top: float) -> None:
    for corner, width, height, colour in [
        ((0, 0), right, top, lines.KOBE_YELLOW),
        ((1, 0), right - 1, 1, lines.KOBE_GREEN),
        ((0, 1), 1, top - 1, lines.KOBE_RED),
    ]:
        panel.add_patch(Rectangle(corner, width, height, color=colour, linewidth=0, zorder=0))
