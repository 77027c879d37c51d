"""The evaluation's figures.

`points` is the facts of `reference_points`. A `case` is an entry of this section's
`facts["pairs"]` or `facts["models"]`.
"""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shigen.plots import lines, style
from shigen.plots.levels import Levels, draw_levels
from shigen.plots.point_labels import label_points
from shigen.results.facts import Facts
from shigen.results.figure_names import name_parts
from shigen.stock.units import Units

__all__ = ["trade_off", "trajectories"]


_RULE_LOOKS = {
    "type1": (lines.RULE_COLOUR, "o"),
    "constant_f": (lines.BLUE, "s"),
    "forty_ten": (lines.GREY, "^"),
    "current_f": (lines.GREEN, "D"),
    "constant_catch": (lines.BLACK, "X"),
}
_NEAR = 0.03  # of an axis
_CHANCES = {"p_above_target": "目標達成確率", "risk_limit": "限界リスク"}


def trajectories(by_year: pd.DataFrame, pair: Facts, points: Facts, units: Units) -> Figure:
    """Draw a pair's spawning biomass and catch beside those under the right model."""
    figure, panels = style.new_figure(1, 2, height_mm=70)
    style.label_panels(panels, ["親魚量", "漁獲量"])
    truth, beta = pair["truth"], pair["rules"][0]["beta"].value
    rows = by_year[(by_year["rule"] == "type1") & (by_year["beta"] == beta)].set_index("year")
    wrong_label = f"MSE（{pair['assumed_label']}を仮定）"
    for panel, name, title in zip(panels, ["ssb", "catch"], ["親魚量", "漁獲量"], strict=True):
        columns = [f"mean_{name}_t", f"{name}_q05_t", f"{name}_q95_t"]
        projected, right, wrong = (
            units.mass(_of(rows, kind, truth, assumed)[columns])
            for kind, assumed in [("projection", truth), ("mse", truth), ("mse", pair["assumed"])]
        )
        _band(panel, wrong, lines.RED, wrong_label, layer=5)
        _band(panel, projected, lines.GREEN, "将来予測", layer=3)
        if pair["assumed"] != truth:
            panel.plot(
                right[columns[0]], color=lines.BLUE, lw=1, label="MSE（正しい仮定）", zorder=4
            )
        if name == "ssb":
            draw_levels(panel, Levels.of(points["models"][truth]), units, vertical=False)
        panel.set(ylabel=units.mass_label(title), ylim=(0, 1.05 * panel.dataLim.ymax or 1))
        panel.margins(x=0)
        style.year_axis(panel, units)
        panel.locator_params(axis="x", nbins=6)
        style.commas(panel)
    style.legend_above(figure, 2)
    return figure


def trade_off(scores: pd.DataFrame, case: Facts, points: Facts, units: Units) -> Figure:
    """Draw each rule's chance of the target, and risk of the limit, against its mean catch."""
    figure, panels = style.new_figure(1, 2, height_mm=70)
    style.label_panels(panels, ["漁獲量と目標の達成", "漁獲量とリスク"])
    rows = _of(scores, case["kind"], case["truth"], case["assumed"])
    rows = rows.assign(catch=units.mass(rows["mean_catch_t"]), **100 * rows[list(_CHANCES)])
    suffix = points["models"][case["assumed"]]["suffix"]
    for panel, (column, title) in zip(panels, _CHANCES.items(), strict=True):
        for scored in case["rules"][::-1]:
            label = scored["name"] + (suffix if scored["rule"] == "type1" else "")
            _rule(panel, rows[rows["rule"] == scored["rule"]], column, scored, label)
        panel.set(xlabel=units.mass_label("平均漁獲量"), ylabel=f"{title}（%）")
        top = 100 if column == "p_above_target" else min(max(1.1 * rows[column].max(), 5), 100)
        width = rows["catch"].max() or 1
        panel.set(xlim=(-0.05 * width, 1.14 * width), ylim=(-0.09 * top, 1.1 * top))
        panel.set_yticks([tick for tick in panel.get_yticks() if 0 <= tick <= top])
        style.commas(panel, "xy")
    handles, labels = panels[0].get_legend_handles_labels()
    figure.legend(handles[::-1], labels[::-1], loc="outside upper center", ncols=5, columnspacing=1)
    figure.draw_without_rendering()  # labels are placed by where the points really fall
    for panel, column in zip(panels, _CHANCES, strict=True):
        _label_betas(panel, rows, column, case["rules"][0]["beta"].value)
    return figure


def _label_betas(panel: Axes, rows: pd.DataFrame, column: str, own: float) -> None:
    """Name the stock's own beta and every other one, unless it falls on one already named."""
    type1 = rows[rows["rule"] == "type1"].set_index("beta")
    near = _NEAR * np.ptp([panel.get_xlim(), panel.get_ylim()], axis=1)
    places: dict[str, Any] = {}
    for beta in (own, 1.0, 0.0, 0.8, 0.6, 0.4, 0.2):
        place = np.array(type1.loc[beta][["catch", column]], float)
        if all((abs(place - other) > near).any() for other in places.values()):
            places[str(beta)] = place
    label_points(panel, places)


def _of(table: pd.DataFrame, kind: str, truth: str, assumed: str) -> pd.DataFrame:
    return table[
        (table["kind"] == kind) & (table["truth"] == truth) & (table["assumed"] == assumed)
    ]


def _band(panel: Axes, table: pd.DataFrame, colour: str, label: str, layer: int) -> None:
    mean, low, high = (table[column] for column in table)
    panel.fill_between(
        table.index, low, high, color=colour, alpha=0.17, linewidth=0, label=f"_{label}の90%区間"
    )
    panel.plot(mean, color=colour, linewidth=1.6, label=label, zorder=layer)


def _rule(panel: Axes, rows: pd.DataFrame, column: str, scored: Facts, label: str) -> None:
    """Join a rule's betas, and enlarge the stock's own."""
    colour, marker = _RULE_LOOKS[scored["rule"]]
    path = panel.plot(
        rows["catch"], rows[column], color=colour, marker=marker, ms=2.5, lw=0.7, label=f"_{label}"
    )
    own = rows[rows["beta"] == scored["beta"].value] if scored["beta"] else rows
    look: Facts = {"marker": marker, "ms": 6.5, "mec": "white", "mew": 0.5, "ls": "", "zorder": 3}
    dot = panel.plot(own["catch"], own[column], color=colour, label=label, **look)
    for drawn, betas in [(path, rows["beta"]), (dot, own["beta"])]:
        name_parts(drawn, ("" if pd.isna(beta) else f"β={beta:g}" for beta in betas))
