"""Figures of the delay-difference models' estimates. `facts` are the section's."""

from collections.abc import Mapping

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shigen.plots import lines, style
from shigen.plots.kobe import draw_kobe, name_years
from shigen.plots.model_labels import model_label, model_looks
from shigen.plots.panels import grid, history_axes
from shigen.results.facts import Facts
from shigen.stock.units import Units

__all__ = ["index_fits", "kobe_plots", "predicted_catches", "trajectories"]

_KOBE_DRAWS = 400


def trajectories(by_year: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw biomass, SSB, recruitment and F, with each model's 90% credible interval."""
    figure, panels = style.new_figure(2, 2, height_mm=115)
    axes = history_axes(units) | {"f": ("漁獲係数", "漁獲係数（年当たり）", lambda f: f)}
    style.label_panels(panels, [title for title, *_ in axes.values()])
    for panel, (quantity, (_, label, scaled)) in zip(panels, axes.items(), strict=True):
        for name, look in model_looks(facts["models"]).items():
            own = by_year[(by_year["model"] == name) & (by_year["quantity"] == quantity)]
            low, high = scaled(own["q05"]), scaled(own["q95"])
            panel.fill_between(own["year"], low, high, color=look["color"], alpha=0.13, lw=0)
            panel.plot(own["year"], scaled(own["median"]), **look)
        panel.set(ylabel=label, ylim=(0, None))
        style.year_axis(panel, units)
        style.commas(panel)
    style.legend_above(figure)
    return figure


def kobe_plots(by_year: pd.DataFrame, draws: Mapping[str, pd.DataFrame], facts: Facts) -> Figure:
    """Draw each model's median path, and the last year's draws and 90% credible intervals."""
    figure, panels = grid(len(facts["models"]), columns=2, row_mm=56)
    style.label_panels(panels, [model_label(model) for model in facts["models"].values()])
    ratios = by_year[by_year["quantity"].isin(["kobe_b", "kobe_f"])]
    table = ratios.pivot(
        index=["model", "year"], columns="quantity", values=["median", "q05", "q95"]
    )
    last = table.groupby("model").tail(1)["q95"]
    right, top = (
        1.1 * max(table["median"][k].max(), last[k].max(), 1.8) for k in ("kobe_b", "kobe_f")
    )
    paths = {name: table["median"].loc[name][["kobe_b", "kobe_f"]] for name in facts["models"]}
    for panel, (name, path) in zip(panels, paths.items(), strict=True):
        end, cloud = (
            table.loc[name].iloc[-1],
            draws[name][:: max(len(draws[name]) // _KOBE_DRAWS, 1)],
        )
        sns.scatterplot(
            cloud,
            x="kobe_b",
            y="kobe_f",
            ax=panel,
            s=3,
            color=lines.BLUE,
            alpha=0.3,
            lw=0,
            label="_最終年の事後標本",
            legend=False,
        )
        draw_kobe(panel, path, right, top, small=True)
        look: Facts = {"color": lines.BLUE, "lw": 1.3, "zorder": 3, "label": "_最終年の90%信用区間"}
        # As lines, which the years' labels keep off.
        panel.plot(
            [end[q, "kobe_b"] for q in ("q05", "q95")], [end["median", "kobe_f"]] * 2, **look
        )
        panel.plot(
            [end["median", "kobe_b"]] * 2, [end[q, "kobe_f"] for q in ("q05", "q95")], **look
        )
    name_years(figure, panels, list(paths.values()), every=10)
    return figure


def index_fits(fitted: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw each index over the models' 90% posterior predictive intervals."""
    count = len(facts["indices"])
    figure, panels = grid(count, columns=3 if count <= 15 else 4, row_mm=38)
    for panel, (index, described) in zip(panels, facts["indices"].items(), strict=True):
        for name, look in model_looks(facts["models"]).items():
            own = fitted[(fitted["model"] == name) & (fitted["index"] == index)]
            panel.fill_between(
                own["year"], own["q05"], own["q95"], color=look["color"], alpha=0.1, lw=0
            )
            panel.plot(own["year"], own["median"], linewidth=0.9, **look)
        _observed(panel, own["year"], own["observed"])
        panel.set(title=described["label"], ylim=(0, None))
        style.year_axis(panel, units)
        panel.set_xlabel("")
        style.commas(panel)
    figure.supxlabel(units.year_label, fontsize=9)
    figure.supylabel("資源量指標値", fontsize=9)
    style.legend_above(figure, 5)
    return figure


def predicted_catches(fitted: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw the catches over each model's 90% posterior predictive interval."""
    figure, panels = grid(len(facts["models"]), columns=2, row_mm=45)
    style.label_panels(panels, [model_label(model) for model in facts["models"].values()])
    for panel, (name, look) in zip(panels, model_looks(facts["models"]).items(), strict=True):
        own = fitted[(fitted["model"] == name) & (fitted["series"] == "catch")]
        time, catch = (
            own["year"] + own["step"] / 12,
            units.mass(own[["observed", "median", "q05", "q95"]]),
        )
        panel.fill_between(time, catch["q05"], catch["q95"], color=look["color"], alpha=0.3, lw=0)
        panel.plot(time, catch["median"], color=look["color"], linewidth=0.7, label="_予測の中央値")
        monthly = facts["models"][name]["step"] == "month"
        _observed(panel, time, catch["observed"], size=1 if monthly else 2.2)
        panel.set(
            ylabel=units.mass_label("月間漁獲量" if monthly else "年間漁獲量"), ylim=(0, None)
        )
        style.year_axis(panel, units)
        style.commas(panel)
    return figure


def _observed(panel: Axes, x: "pd.Series[float]", y: "pd.Series[float]", size: float = 2.2) -> None:
    panel.plot(x, y, "o", color=lines.BLACK, markersize=size, label="観測値")
