"""Figures of the catch rules. `facts` are the section's."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shigen.plots import style
from shigen.plots.lines import BLACK, BLUE, GREY, PALE_GREY, RED, THRESHOLDS
from shigen.plots.panels import catch_by_year as catch
from shigen.plots.panels import finish_panel
from shigen.results.facts import Facts
from shigen.stock.units import Units

__all__ = ["advice", "catch", "density", "level", "past", "rule"]

LEVEL_NAMES = {"target": "目標管理水準", "limit": "限界管理水準", "ban": "禁漁水準"}
_SERIES: dict[str, Any] = {"color": BLACK, "marker": "o", "markersize": 3, "linewidth": 0.9}
_NOW: dict[str, Any] = {
    "color": RED,
    "marker": "o",
    "markersize": 6,
    "linestyle": "",
    "zorder": 4,
    "clip_on": False,
}


def level(by_year: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw the series that the level is read from, with its thresholds and the latest value."""
    figure, (panel,) = style.new_figure(height_mm=68)
    by_index = facts["index"] is not None
    scale, name = (1.0, "資源量指標値") if by_index else (units.mass(1.0), "漁獲量")
    judged = values = scale * by_year["observed" if by_index else "catch_t"]
    panel.plot(by_year["year"], values, label=name, **_SERIES)
    if facts["rule"] == "type3" or facts.get("smoothing"):
        judged = scale * by_year["judged" if by_index else "judged_t"]
        panel.plot(by_year["year"], judged, color=BLUE, label="移動平均")
    now = facts["now"]
    panel.plot(now["last_year"], judged.iloc[-1], **_NOW)
    if facts["is_old"]:
        for key, label, dashes in [("high_from", "高位", "--"), ("middle_from", "中位", ":")]:
            panel.axhline(scale * now[key].value, color=GREY, ls=dashes, label=f"{label}の下限")
    else:
        _draw_levels(panel, _thresholds(facts, scale), vertical=False)
    finish_panel(panel, name if by_index else units.mass_label(name), units)
    style.legend_above(figure, 5)
    return figure


def rule(curve: pd.DataFrame, facts: Facts) -> Figure:
    """Draw the multiplier of recent catch against the level, and mark the present."""
    figure, (panel,) = style.new_figure(height_mm=66)
    panel.plot(100 * curve["level"], curve["multiplier"], color=BLACK, linewidth=1.8)
    levels = {point: 100 * level.value for point, level in facts["levels"].items() if level > 0}
    _draw_levels(panel, levels, vertical=True)
    now = facts["now"]
    panel.plot(100 * now["level"].value, now["multiplier"].value, label="現状", **_NOW)
    panel.axhline(1, color=GREY, linewidth=0.5, zorder=1)
    panel.set_xlabel("資源量水準（%）" if facts["index"] else "漁獲量水準（%）")
    panel.set_xlim(0, max(101, panel.dataLim.xmax + 1))
    panel.set(ylabel="漁獲量を増減させる係数", ylim=(0, 1.08 * panel.dataLim.ymax))
    style.legend_above(figure)
    return figure


def density(table: pd.DataFrame, facts: Facts) -> Figure:
    """Draw the normal distribution fitted to the index, shaded up to the present value."""
    figure, (panel,) = style.new_figure(height_mm=56)
    panel.plot(table["value"], table["density"], color=BLACK)
    below = table[table["value"] <= facts["now"]["index_value"].value]
    panel.fill_between(
        below["value"], below["density"], color=BLUE, alpha=0.25, lw=0, label="資源量水準"
    )
    _draw_levels(panel, _thresholds(facts, 1.0), vertical=True)
    panel.plot(*below.iloc[-1], label="現状", **_NOW)
    panel.set(xlabel="資源量指標値", ylabel="確率密度", ylim=(0, 1.1 * table["density"].max()))
    style.commas(panel, "xy")
    style.legend_above(figure, 5)
    return figure


def advice(by_year: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw the catch, the recent mean that the rule scales, and the result."""
    figure, (panel,) = style.new_figure(height_mm=62)
    now, years = facts["now"], facts["catch_years"]
    panel.plot(by_year["year"], units.mass(by_year["catch_t"]), label="漁獲量", **_SERIES)
    base = [units.mass(now["mean_catch"].value)] * 2
    look: dict[str, Any] = {"color": BLUE, "linewidth": 3, "alpha": 0.7, "solid_capstyle": "butt"}
    panel.plot([years[0] - 0.4, years[-1] + 0.4], base, label="基準とした漁獲量", **look)
    label = f"{units.year(now['year'])}の{result_name(facts)}"
    panel.plot(now["year"], units.mass(now["abc"].value), label=label, **_NOW)
    finish_panel(panel, units.mass_label("漁獲量"), units)
    style.legend_above(figure)
    return figure


def past(table: pd.DataFrame, by_year: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw what the rule would have advised for each year, over the catch that was taken."""
    figure, (panel,) = style.new_figure(height_mm=62)
    panel.bar(
        by_year["year"], units.mass(by_year["catch_t"]), color=PALE_GREY, lw=0, label="実際の漁獲量"
    )
    abc = table.set_index("year")["abc_t"]
    abc = abc.reindex(range(abc.index.min(), abc.index.max() + 1))
    panel.plot(units.mass(abc), label=result_name(facts), **{**_SERIES, "color": RED})
    finish_panel(panel, units.mass_label("漁獲量"), units)
    style.legend_above(figure)
    return figure


def result_name(facts: Facts) -> str:
    term: str = facts["term"]
    return "ABClimit" if facts["is_old"] and term == "ABC" else term


def _thresholds(facts: Facts, scale: float) -> dict[str, float]:
    """Return the levels in the unit of the series. One that it cannot reach is left out."""
    prefix = "index_at_" if facts["index"] else "catch_at_"
    values = {
        point: facts["now"][prefix + point] for point, at in facts["levels"].items() if at > 0
    }
    return {point: scale * value.value for point, value in values.items() if value and value > 0}


def _draw_levels(panel: Axes, levels: dict[str, float], *, vertical: bool) -> None:
    for point, value in levels.items():
        line, draw = THRESHOLDS[point], panel.axvline if vertical else panel.axhline
        draw(value, color=line.colour, linestyle=line.dashes, label=LEVEL_NAMES[point])
