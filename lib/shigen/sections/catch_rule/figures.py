"""Figures of the catch rules. `facts` are the section's."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shigen.plots import style
from shigen.plots.lines import BLACK, BLUE, GREY, PALE_GREY, RED, THRESHOLDS
from shigen.plots.panels import catch_by_year as catch
from shigen.plots.panels import finish_panel
from shigen.results.facts import Facts
from shigen.sections.catch_rule.words import each_area, level_name, result_name, threshold_name
from shigen.stock.units import Units

__all__ = ["advice", "catch", "density", "level", "past", "rule"]

_SERIES: dict[str, Any] = {"color": BLACK, "marker": "o", "markersize": 3, "linewidth": 0.9}
_NOW: dict[str, Any] = {
    "color": RED,
    "marker": "o",
    "markersize": 6,
    "linestyle": "",
    "zorder": 4,
    "clip_on": False,
}


def catch_by_area(table: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw each area's catch."""
    figure, (panel,) = style.new_figure(height_mm=68)
    catches = table.pivot_table(values="catch_t", index="year", columns="area")
    catches = catches.reindex(range(catches.index.min(), catches.index.max() + 1))
    looks = zip(style.age_colours(len(facts["areas"])), cycle("os^Dv"))
    for (name, own), (colour, marker) in zip(facts["areas"].items(), looks, strict=True):
        look = {**_SERIES, "color": colour, "marker": marker}
        panel.plot(units.mass(catches[name]), label=own["area_label"], **look)
    finish_panel(panel, units.mass_label("漁獲量"), units)
    style.legend_above(figure)
    return figure


def index(by_year: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw the index, with the values that lie at a few levels."""
    figure, panel = _judged_series(by_year, facts, units)
    _draw_guides(panel, facts)
    _finish(figure, panel, facts, units)
    return figure


def level(by_year: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw the series that the level is read from, with its thresholds and the latest value."""
    figure, panel = _judged_series(by_year, facts, units)
    scale = 1.0 if facts["by_index"] else units.mass(1.0)
    if not facts["is_old"]:
        thresholds = _thresholds(facts, scale)
        _draw_guides(panel, facts, list(thresholds))
        _draw_levels(panel, facts, thresholds, vertical=False)
        _finish(figure, panel, facts, units)
        return figure
    lower, upper = (scale * facts["now"][key].value for key in ("middle_from", "high_from"))
    for bound, label in [(lower, "_低位と中位の境界"), (upper, "_中位と高位の境界")]:
        panel.axhline(bound, color=GREY, linestyle="--", linewidth=0.9, label=label)
    panel.update_datalim([(facts["now"]["last_year"], 1.1 * upper)])  # room for the top label
    _finish(figure, panel, facts, units)
    middles = [lower / 2, (lower + upper) / 2, (upper + panel.get_ylim()[1]) / 2]
    _label_right(panel, dict(zip(["低位", "中位", "高位"], middles, strict=True)))
    return figure


def _judged_series(by_year: pd.DataFrame, facts: Facts, units: Units) -> tuple[Figure, Axes]:
    figure, (panel,) = style.new_figure(height_mm=68)
    by_index = facts["by_index"]
    scale, name = (1.0, "資源量指標値") if by_index else (units.mass(1.0), "漁獲量")
    judged = values = scale * by_year["observed" if by_index else "catch_t"]
    panel.plot(by_year["year"], values, label=name, **_SERIES)
    if facts["rule"] == "type3" or facts.get("smoothing"):
        judged = scale * by_year["judged" if by_index else "judged_t"]
        panel.plot(by_year["year"], judged, color=BLUE, label="移動平均")
    panel.plot(facts["now"]["last_year"], judged.iloc[-1], label="現状", **_NOW)
    return figure, panel


def _finish(figure: Figure, panel: Axes, facts: Facts, units: Units) -> None:
    finish_panel(panel, "資源量指標値" if facts["by_index"] else units.mass_label("漁獲量"), units)
    style.legend_above(figure, 6)


def _draw_guides(panel: Axes, facts: Facts, points: Sequence[str] = ()) -> None:
    """Name the levels of `points` on the right, and draw those of the others that have room."""
    wanted = [*(facts["at"][point] for point in points), *reversed(facts["guides"])]
    known = [at for at in wanted if at["index"] and at["index"] > 0]
    room = 0.055 * max([panel.dataLim.ymax, *(at["index"].value for at in known)])
    shown: dict[str, float] = {}
    for at in known:
        value = at["index"].value
        if all(abs(other - value) > room for other in shown.values()):
            shown[share := f"{100 * at['level'].value:.3g}%"] = value
            if at["level"] not in [facts["levels"][point] for point in points]:
                panel.axhline(
                    value,
                    color=GREY,
                    linestyle=":",
                    linewidth=0.7,
                    zorder=1,
                    label=f"_{level_name(facts)}{share}",
                )
    if shown:
        _label_right(panel, shown, level_name(facts))


def _label_right(panel: Axes, heights: dict[str, float], title: str = "") -> None:
    axis = panel.secondary_yaxis("right")
    axis.set_yticks(list(heights.values()), list(heights))
    axis.tick_params(length=0)
    axis.set_ylabel(title)


def rule(curve: pd.DataFrame, facts: Facts) -> Figure:
    """Draw the multiplier of recent catch against the level, and mark the present."""
    figure, (panel,) = style.new_figure(height_mm=66)
    panel.plot(100 * curve["level"], curve["multiplier"], color=BLACK, linewidth=1.8)
    levels = {point: 100 * level.value for point, level in facts["levels"].items() if level > 0}
    _draw_levels(panel, facts, levels, vertical=True)
    now = facts["now"]
    panel.plot(100 * now["level"].value, now["multiplier"].value, label="現状", **_NOW)
    panel.axhline(1, color=GREY, linewidth=0.5, zorder=1)
    panel.set_xlabel(f"{level_name(facts)}（%）")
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
        below["value"], below["density"], color=BLUE, alpha=0.25, lw=0, label="資源水準"
    )
    _draw_levels(panel, facts, _thresholds(facts, 1.0), vertical=True)
    panel.plot(*below.iloc[-1], label="現状", **_NOW)
    panel.set(xlabel="資源量指標値", ylabel="確率密度", ylim=(0, 1.1 * table["density"].max()))
    style.commas(panel, "xy")
    style.legend_above(figure, 5)
    return figure


def advice(by_year: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw the catch, the recent mean that the rule scales, and the result."""
    figure, (panel,) = style.new_figure(height_mm=62)
    now = facts["now"]
    years = sorted(year for own in each_area(facts) for year in own["catch_years"])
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


def _thresholds(facts: Facts, scale: float) -> dict[str, float]:
    """Return the levels in the unit of the series. One that it cannot reach is left out."""
    prefix = "index_at_" if facts["index"] else "catch_at_"
    values = {
        point: facts["now"][prefix + point] for point, at in facts["levels"].items() if at > 0
    }
    return {point: scale * value.value for point, value in values.items() if value and value > 0}


def _draw_levels(panel: Axes, facts: Facts, levels: dict[str, float], *, vertical: bool) -> None:
    for point, value in levels.items():
        line, draw = THRESHOLDS[point], panel.axvline if vertical else panel.axhline
        draw(value, color=line.colour, linestyle=line.dashes, label=threshold_name(facts, point))
