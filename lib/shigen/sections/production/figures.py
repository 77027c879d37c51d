"""Figures of the production model's estimates. `facts` are the section's."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shigen.plots import style
from shigen.plots.kobe import draw_kobe, draw_path, name_years
from shigen.plots.lines import BLACK, BLUE, GREY, RED, THRESHOLDS
from shigen.plots.panels import catch_by_year as catch
from shigen.plots.panels import finish_panel
from shigen.results.facts import Facts
from shigen.stock.units import Units

__all__ = ["biomass", "catch", "kobe_plot", "rule", "scenarios", "surplus"]


# A band is cut off here, as a multiple of the estimate's peak, so as not to flatten it.
_TALLEST_BAND = 2.5


def rows_of(table: pd.DataFrame, scenario: str) -> pd.DataFrame:
    return table[table["scenario"] == scenario]


def scenario_colours(facts: Facts) -> dict[str, Any]:
    """Return a colour for each scenario, the adopted one's being blue."""
    names = sorted(facts["scenarios"], key=lambda name: name != facts["adopted"])
    return dict(zip(names, [BLUE, *style.age_colours(len(names))[1:]], strict=True))


def scenario_name(facts: Facts, scenario: str) -> str:
    return f"シナリオ{facts['scenarios'][scenario]['name']}"


def biomass(by_year: pd.DataFrame, bands: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw the adopted scenario's biomass and harvest rate, with their intervals."""
    figure, (left, right) = style.new_figure(1, 2, height_mm=68)
    style.label_panels([left, right], ["資源量", "漁獲割合"])
    own, fit = rows_of(by_year, facts["adopted"]).merge(bands), _adopted(facts)["fit"]
    for panel, column, scale, label in [
        (left, "biomass_t", units.mass(1.0), units.mass_label("資源量")),
        (right, "harvest_rate", 100, "漁獲割合（%）"),
    ]:
        values, lower, upper = (scale * own[column + end] for end in ("", "_lower", "_upper"))
        upper = upper.clip(upper=1.1 * _TALLEST_BAND * values.max())
        panel.fill_between(own["year"], lower, upper, color=BLUE, alpha=0.2, lw=0)
        panel.plot(own["year"], values, color=BLUE)
        if panel is left:
            _draw_levels(panel, units.mass(fit["bmsy"].value), units.mass(fit["b_limit"].value))
        else:
            style.draw_guide(panel, 100 * fit["f_msy"].value, "Fmsy")
        finish_panel(panel, label, units, narrow=True)
        if upper.max() > _TALLEST_BAND * values.max():
            panel.set_ylim(0, upper.max())
    style.legend_above(figure, 3)
    return figure


def surplus(curves: pd.DataFrame, by_year: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw the adopted surplus production curve, and each year's catch against its biomass."""
    figure, (panel,) = style.new_figure(height_mm=76)
    curve, fit = rows_of(curves, facts["adopted"]), _adopted(facts)["fit"]
    production = units.mass(curve[["biomass_t", "surplus_t"]]).to_numpy()
    panel.plot(*production.T, color=BLUE, lw=1.8, label="余剰生産量")
    own = rows_of(by_year, facts["adopted"]).set_index("year")
    path = units.mass(own[["biomass_t", "catch_t"]].dropna())
    draw_path(panel, path, "漁獲量")
    levels = (units.mass(fit[name].value) for name in ("bmsy", "b_limit"))
    _draw_levels(panel, *levels, vertical=True)
    panel.set(xlabel=units.mass_label("資源量"), ylabel=units.mass_label("余剰生産量、漁獲量"))
    panel.set(xlim=(0, 1.03 * panel.dataLim.xmax), ylim=(0, 1.12 * panel.dataLim.ymax))
    style.commas(panel, "xy")
    style.legend_above(figure, 4)
    name_years(figure, [panel], [path])
    return figure


def kobe_plot(by_year: pd.DataFrame, facts: Facts) -> Figure:
    """Draw the adopted scenario's F/Fmsy against B/Bmsy, with the last year's intervals."""
    figure, (panel,) = style.new_figure(height_mm=88)
    own = rows_of(by_year, facts["adopted"]).set_index("year")
    path = own[["b_ratio", "f_ratio"]].dropna()
    _draw_levels(panel, 1, facts["rule"]["b_limit"].value, vertical=True)
    x, y = path.iloc[-1]
    across, up = ([end.value for end in _adopted(facts)["interval"][name]] for name in path)
    # The intervals are shown whole, unless that would crowd the path.
    reach = np.clip([across[1], up[1]], path.max(), 2 * path.max())
    right, top = np.maximum(1.12 * np.asarray(reach), 2.0)
    panel.plot(
        across,
        [y, y],
        [x, x],
        up,
        color=BLUE,
        lw=1.4,
        solid_capstyle="butt",
        label="_最終年の信頼区間",
    )
    draw_kobe(panel, path, right, top)
    panel.set(xlabel="資源量の比（B/Bmsy）", ylabel="漁獲割合の比（F/Fmsy）")
    style.legend_above(figure, 2)
    name_years(figure, [panel], [path])
    return figure


def rule(facts: Facts, units: Units) -> Figure:
    """Draw Flimit and Ftarget against biomass, and mark the ABC year."""
    figure, (panel,) = style.new_figure(height_mm=62)
    fit, shares = _adopted(facts)["fit"], facts["rule"]
    b_msy, b_limit, now = (units.mass(fit[n].value) for n in ("bmsy", "b_limit", "abc_biomass"))
    corners, f_msy = [0, b_limit, max(2 * b_msy, 1.1 * now)], 100 * fit["f_msy"].value
    f_limit = f_msy * shares["f_limit"].value * np.array([0, 1, 1])
    panel.plot(corners, f_limit, color=BLACK, lw=2, label="Flimit")
    panel.plot(corners, shares["safety"].value * f_limit, color=GREY, lw=1.4, label="Ftarget")
    style.draw_guide(panel, f_msy, "Fmsy")
    _draw_levels(panel, b_msy, b_limit, vertical=True)
    year = units.year(facts["abc_year"])
    panel.plot(now, 100 * fit["f_limit"].value, "o", color=RED, ms=6, label=year, clip_on=False)
    panel.set(xlim=(0, corners[-1]), ylim=(0, 1.15 * f_msy))
    panel.set(xlabel=units.mass_label("資源量"), ylabel="漁獲割合（%）")
    style.commas(panel, "xy")
    style.legend_above(figure, 6)
    return figure


def scenarios(by_year: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Compare the scenarios' biomass, and its ratio to Bmsy."""
    figure, (left, right) = style.new_figure(1, 2, height_mm=68)
    style.label_panels([left, right], ["資源量", "Bmsyに対する比"])
    colours = scenario_colours(facts)
    for name in facts["scenarios"]:
        own, adopted = rows_of(by_year, name), name == facts["adopted"]
        look = {"color": colours[name], "lw": 1.8 if adopted else 1.1, "zorder": 3 + adopted}
        left.plot(
            own["year"], units.mass(own["biomass_t"]), label=scenario_name(facts, name), **look
        )
        right.plot(own["year"], own["b_ratio"], **look)
    style.draw_guide(right, 1)
    finish_panel(left, units.mass_label("資源量"), units, narrow=True)
    finish_panel(right, "B/Bmsy", units, narrow=True)
    style.legend_above(figure, 4)
    return figure


def _adopted(facts: Facts) -> Any:
    return facts["scenarios"][facts["adopted"]]


def _draw_levels(panel: Axes, b_msy: float, b_limit: float, *, vertical: bool = False) -> None:
    draw = panel.axvline if vertical else panel.axhline
    for point, label, level in [("target", "Bmsy", b_msy), ("limit", "Blimit", b_limit)]:
        line = THRESHOLDS[point]
        draw(level, color=line.colour, linestyle=line.dashes, label=label, zorder=2)
