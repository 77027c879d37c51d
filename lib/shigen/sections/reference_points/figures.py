"""Figures of F, per-recruit curves, the yield curve and the Kobe plot.

`model` is one model's entry in the section's facts.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from shigen.plots import lines, style
from shigen.plots.kobe import draw_kobe, name_years
from shigen.plots.levels import Levels, draw_levels
from shigen.results.facts import Facts
from shigen.results.figure_names import name_parts
from shigen.stock.units import Units

__all__ = ["f_at_age", "kobe_plot", "per_recruit", "yield_curve"]


_KOBE_AXES = {"f": "漁獲圧", "u": "漁獲割合"}
_LEAST_KOBE_REACH = 1.3  # so that every quadrant shows
_F_POINTS = {"Fcurrent": "o", "F0.1": "^", "Fmax": "s", "Fmed": "D", "F30%SPR": "v"}


def f_at_age(at_age: Mapping[int, pd.DataFrame], facts: Facts, units: Units) -> Figure:
    """Draw current F by age, over that of recent years if those are estimated."""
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
    own, levels = curve[curve["model"] == name], Levels.of(facts["models"][name])
    catch = units.mass(own.pivot_table(index="multiplier", columns="age", values="catch_t"))
    ssb = units.mass(own.groupby("multiplier")["ssb_t"].first())
    colours = style.age_colours(catch.shape[1])
    panel.stackplot(ssb, catch.T, labels=facts["age_labels"], colors=colours, alpha=0.55, lw=0)
    draw_levels(panel, levels, units, vertical=True)
    right = max(ssb.max(), units.mass(max(levels.ssb_t.values())))
    top = peak = catch.sum(axis=1).max()
    past = units.mass(history[["ssb_t", "catch_t"]].dropna())
    if len(past):
        look: dict[str, Any] = {"marker": "o", "markersize": 2, "linewidth": 0.4, "alpha": 0.7}
        path = panel.plot(
            past["ssb_t"], past["catch_t"], color=lines.RED, label="過去の推移", **look
        )
        name_parts(path, past.index)
    if projected is not None:
        rule = projected[(projected["model"] == name) & (projected["scenario"] == "rule")]
        mean = units.mass(rule.pivot_table(index="year", columns="quantity", values="mean"))
        x, y = mean["ssb_t"], mean["catch_t"]
        name_parts(panel.plot(x, y, color=lines.GREEN, lw=1.8, label="将来予測の平均"), mean.index)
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
    return kobe_panels(kobe[kobe["model"] == name], Levels.of(model), **kobe_views(model))


def kobe_views(model: Facts) -> dict[str, Any]:
    return {key: model["kobe"][key] for key in ("axes", "zoomed", "zoom")}


def kobe_panels(
    ratios: pd.DataFrame, levels: Levels, *, axes: Sequence[str], zoomed: bool, zoom: float
) -> Figure:
    """Draw a panel for each of `axes` (f and u) and, if `zoomed`, one more that ends at `zoom`."""
    own = ratios.set_index("year")
    own = own[own["in_regime"]].reindex(range(own.index.min(), own.index.max() + 1))
    views = [(axis, near) for axis in axes for near in ([False, True] if zoomed else [False])]
    rows, columns = -(-len(views) // 2), min(len(views), 2)
    figure, panels = style.new_figure(rows, columns, height_mm=12 + 57 * rows + 28 * (columns == 1))
    shares = {point: ssb / levels.ssb_t["target"] for point, ssb in levels.ssb_t.items()}
    paths = [own[["ssb_ratio", f"{axis}_ratio"]] for axis, _ in views]
    for panel, path, (axis, near) in zip(panels, paths, views, strict=True):
        right, top = (max(1.1 * highest, _LEAST_KOBE_REACH) for highest in path.max())
        if near:
            right, top = zoom, min(top, 2 * zoom)
        # Their own colours would be lost on the quadrants'.
        style.draw_thresholds(panel, shares, vertical=True, proposed=levels.proposed, edged=True)
        draw_kobe(panel, path, right, top)
        panel.set_xlabel(f"親魚量の比（SB/{levels.words['ssb']}）")
        panel.set_ylabel(f"{_KOBE_AXES[axis]}の比（{axis.upper()}/{levels.words[axis]}）")
    if len(views) > 1:
        titles = [_KOBE_AXES[axis] + ("（拡大図）" if near else "") for axis, near in views]
        style.label_panels(panels, titles)
    style.legend_above(figure, 3)
    # The years in the crowded corner are named only where it is enlarged.
    apart = (own["ssb_ratio"] > zoom) | (own.index == own["ssb_ratio"].last_valid_index())
    named = [p[apart] if zoomed and not v[1] else p for p, v in zip(paths, views, strict=True)]
    name_years(figure, panels, named, first=False)
    return figure
