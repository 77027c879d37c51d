"""Figures that set a stock's models side by side. `facts` are the comparison's.

`truth` is a simulated stock's true history, and has no rows for any other stock.
"""

import pandas as pd
from matplotlib.figure import Figure

from shigen.plots import lines, style
from shigen.plots.kobe import draw_kobe, name_years
from shigen.plots.model_labels import model_label, model_looks
from shigen.plots.panels import grid, history_axes
from shigen.results.facts import Facts
from shigen.results.figure_names import name_parts
from shigen.stock.units import Units

__all__ = ["hindcasts", "kobe_plots", "recruitment_curves", "retrospectives", "trajectories"]

_RATIOS = ["b_ratio", "f_ratio"]


def trajectories(by_year: pd.DataFrame, truth: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw every model's biomass, SSB, recruitment, B/Bmsy and F/Fmsy."""
    axes = history_axes(units)
    axes["b_ratio"] = ("資源量の比", "B/Bmsy", lambda ratio: ratio)
    axes["f_ratio"] = ("漁獲圧の比", "F/Fmsy", lambda ratio: ratio)
    axes = {column: axis for column, axis in axes.items() if by_year[column].notna().any()}
    figure, panels = grid(len(axes), columns=3 if len(axes) > 4 else 2, row_mm=50)
    style.label_panels(panels, [title for title, *_ in axes.values()])
    for panel, (column, (_, label, scaled)) in zip(panels, axes.items(), strict=True):
        for name, look in model_looks(facts["models"]).items():
            own = by_year[by_year["model"] == name]
            panel.plot(own["year"], scaled(own[column]), linewidth=1, **look)
        if len(truth):
            panel.plot(truth["year"], scaled(truth[column]), color=lines.BLACK, label="真の値")
        if len(truth) and column == "biomass_t":
            mean = scaled(truth["mean_biomass_t"])
            panel.plot(truth["year"], mean, ":", color=lines.BLACK, label="真の値（年平均）")
        if column in _RATIOS:
            panel.axhline(1, color=lines.GREY, linewidth=0.6, zorder=0)
        panel.set(ylabel=label, ylim=(0, None))
        style.year_axis(panel, units)
        style.commas(panel)
    style.legend_above(figure)
    return figure


def recruitment_curves(
    curves: pd.DataFrame, by_year: pd.DataFrame, facts: Facts, units: Units
) -> Figure:
    """Draw each model's curve through its own estimates of SSB and recruitment."""
    names = list(curves["model"].unique())
    figure, panels = grid(len(names), columns=3 if len(names) > 4 else 2, row_mm=44)
    style.label_panels(panels, [model_label(facts["models"][name]) for name in names])
    looks, pairs = model_looks(facts["models"]), by_year[by_year["model"].isin(names)]
    right, top = units.mass(curves["ssb_t"].max()), 1.08 * units.numbers(pairs["recruits"].max())
    for panel, name in zip(panels, names, strict=True):
        own, curve = pairs[pairs["model"] == name], curves[curves["model"] == name]
        born = units.numbers(own["recruits"].shift(-facts["recruit_age"]))
        dots = panel.plot(
            units.mass(own["ssb_t"]), born, "o", mec=lines.BLACK, mfc="white", ms=2.6, mew=0.5
        )
        name_parts(dots, own["year"])
        panel.plot(
            units.mass(curve["ssb_t"]),
            units.numbers(curve["recruits"]),
            color=looks[name]["color"],
            lw=1.6,
            label="_再生産関係",
        )
        panel.set(xlim=(0, right), ylim=(0, top))
        style.commas(panel, "xy")
    figure.supxlabel(units.mass_label("親魚量"), fontsize=9)
    figure.supylabel(units.numbers_label("加入量"), fontsize=9)
    return figure


def kobe_plots(by_year: pd.DataFrame, truth: pd.DataFrame, facts: Facts) -> Figure:
    """Draw each model's Kobe plot on the same axes."""
    owns = [
        (model_label(m), by_year[by_year["model"] == name]) for name, m in facts["models"].items()
    ]
    paths = [
        (label, own.set_index("year")[_RATIOS].dropna())
        for label, own in [*owns, ("真の値", truth)]
    ]
    labels, drawn = zip(*((label, path) for label, path in paths if len(path)), strict=True)
    figure, panels = grid(len(drawn), columns=min(max(-(-len(drawn) // 2), 2), 4), row_mm=48)
    style.label_panels(panels, labels)
    right, top = (1.1 * max(pd.concat(drawn)[ratio].max(), 1.8) for ratio in _RATIOS)
    for panel, path in zip(panels, drawn, strict=True):
        draw_kobe(panel, path, right, top, small=True)
    if len(drawn) > 6:  # a label on every panel would leave them too narrow
        figure.supxlabel(panels[0].get_xlabel(), fontsize=9)
        figure.supylabel(panels[0].get_ylabel(), fontsize=9)
        for panel in panels:
            panel.set(xlabel="", ylabel="")
    name_years(figure, panels, drawn, every=10)
    return figure


def retrospectives(
    peeled: pd.DataFrame, by_year: pd.DataFrame, facts: Facts, units: Units
) -> Figure:
    """Draw recent biomass from all the data and from each peel. A dotted peel did not converge."""
    models = facts["models"]
    figure, panels = grid(len(models), columns=3 if len(models) > 4 else 2, row_mm=44)
    style.label_panels(panels, [model_label(model) for model in models.values()])
    colours = style.year_colours(facts["peels"])
    for panel, name in zip(panels, models, strict=True):
        full = by_year[by_year["model"] == name].tail(facts["peels"] + 10)
        panel.plot(full["year"], units.mass(full["biomass_t"]), color=lines.BLACK, label="全期間")
        own = peeled[(peeled["model"] == name) & (peeled["year"] >= full["year"].min())]
        for peel in own["peel"].unique():
            path = own[own["peel"] == peel]
            look = {"color": colours[-peel], "marker": "o", "ms": 3, "markevery": [-1], "lw": 0.9}
            look |= (
                {"ls": ":", "label": f"_{peel}年分を除く（未収束）"}
                if peel in models[name]["failed_peels"]
                else {"label": f"{peel}年分を除く"}
            )
            panel.plot(path["year"], units.mass(path["biomass_t"]), **look)
        style.year_axis(panel, units)
        panel.set(xlabel="", ylim=(0, 1.08 * panel.dataLim.ymax))
        style.commas(panel)
    figure.supxlabel(units.year_label, fontsize=9)
    figure.supylabel(units.mass_label("資源量"), fontsize=9)
    style.legend_above(figure, 6)
    return figure


def hindcasts(hindcast: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw each index beside what the peels that converged predicted for it a year earlier."""
    count = len(facts["indices"])
    figure, panels = grid(count, columns=3 if count <= 15 else 4, row_mm=36)
    for panel, (index, label) in zip(panels, facts["indices"].items(), strict=True):
        rows = hindcast[hindcast["index"] == index].sort_values("year")
        for name, look in model_looks(facts["models"]).items():
            own = rows[
                (rows["model"] == name) & ~rows["peel"].isin(facts["models"][name]["failed_peels"])
            ]
            panel.plot(own["year"], own["predicted"], linewidth=0.9, marker=".", ms=2.5, **look)
        seen = rows.drop_duplicates("year")
        panel.plot(seen["year"], seen["observed"], "o", color=lines.BLACK, ms=3, label="観測値")
        style.year_axis(panel, units)
        panel.set(title=label, xlabel="", ylim=(0, 1.08 * panel.dataLim.ymax))
        style.commas(panel)
    figure.supxlabel(units.year_label, fontsize=9)
    figure.supylabel("資源量指標値", fontsize=9)
    style.legend_above(figure)
    return figure
