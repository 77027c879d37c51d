"""The digest's figures: the reports' own where it has them, cut down and in the digest's unit.

`points` is the facts of `reference_points`, and `units` is `stock.units.for_digest()`.
"""

from dataclasses import replace

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shigen.plots import lines, style
from shigen.plots.levels import Levels
from shigen.results.facts import Facts
from shigen.sections.projection.figures import future_panels
from shigen.sections.recruitment.figures import curve
from shigen.sections.reference_points.figures import kobe_panels, kobe_views
from shigen.stock.stock import Stock
from shigen.stock.units import Units

__all__ = ["catch", "future", "kobe", "numbers_at_age", "recruitment_curve"]


_LOW_MM, _TALL_MM = 48, 168
_RECENT_YEARS = 15
_DWARFED = 0.2  # recent years below this share of the peak get a panel of their own


def catch(totals: pd.DataFrame, units: Units) -> Figure:
    """Draw the catch by year."""
    figure, (panel,) = style.new_figure(height_mm=_LOW_MM)
    catches = units.mass(totals["catch_t"].dropna()).to_frame("漁獲量")
    _bars(panel, catches, units.mass_label("漁獲量"), units)
    return figure


def numbers_at_age(numbers: pd.DataFrame, recruits: "pd.Series[float]", units: Units) -> Figure:
    """Stack numbers by year and age. One year alone is drawn by age, after any `recruits`."""
    numbers, label = units.numbers(numbers), units.numbers_label("資源尾数")
    if len(numbers) == 1:
        return _one_year(numbers, units.numbers(recruits), units)
    recent = numbers[-_RECENT_YEARS:]
    dwarfed = recent.sum(axis=1).max() < _DWARFED * numbers.sum(axis=1).max()
    views = [numbers, recent] if dwarfed else [numbers]
    figure, panels = style.new_figure(1, len(views), height_mm=_LOW_MM + 6)
    for panel, view in zip(panels, views, strict=True):
        _bars(panel, view, label, units)
    if dwarfed:
        style.label_panels(panels, ["全期間", "近年の拡大"])
    style.legend_above(figure, min(numbers.shape[1], 7))
    return figure


def recruitment_curve(
    stock: Stock, model: str, fits: pd.DataFrame, residuals: pd.DataFrame
) -> Figure:
    """Draw the report's stock-recruit curve, without its enlargement."""
    figure = curve(replace(stock, units=stock.units.for_digest()), model, fits, residuals)
    whole, *enlargements = figure.axes
    if enlargements:
        # The panel keeps its size, as its labels were placed to clear one another.
        for panel in enlargements:
            panel.remove()
        whole.set_title("", loc="left")
        box, outline = whole.get_position(), whole.get_tightbbox()
        cut = outline.y0 / figure.bbox.height - 0.01 if outline else 0.0
        figure.set_figheight(figure.get_figheight() * (1 - cut))
        whole.set_position((box.x0, (box.y0 - cut) / (1 - cut), box.width, box.height / (1 - cut)))
    return figure


def kobe(ratios: pd.DataFrame, points: Facts) -> Figure:
    """Draw the adopted model's Kobe plot against F, or against U if F is not known."""
    name = points["adopted"]
    model = points["models"][name]
    views = kobe_views(model) | {"axes": model["kobe"]["axes"][:1]}
    return kobe_panels(ratios[ratios["model"] == name], Levels.of(model), **views)


def future(projected: pd.DataFrame, totals: pd.DataFrame, points: Facts, units: Units) -> Figure:
    """Draw the adopted model's projected spawning biomass above its catch, filling a page."""
    name = points["adopted"]
    levels = replace(Levels.of(points["models"][name]), exploitation_rate=None)
    own = projected[projected["model"] == name]
    figure = future_panels(own, totals, levels, units, ["ssb_t", "catch_t"])
    figure.set_figheight(figure.get_figwidth() * _TALL_MM / style.TEXT_WIDTH_MM)
    rows = figure.add_gridspec(2, 1)
    for row, panel in enumerate(figure.axes):
        panel.set_subplotspec(rows[row])
    return figure


def _one_year(numbers: pd.DataFrame, recruits: "pd.Series[float]", units: Units) -> Figure:
    figure, panels = style.new_figure(1, 2 if len(recruits) else 1, height_mm=_LOW_MM + 6)
    count = numbers.shape[1]
    by_age = panels[-1]
    by_age.bar(range(count), numbers.iloc[0], color=style.age_colours(count), linewidth=0)
    step = -(-count * len(panels) // 11)
    by_age.set_xticks(range(count)[::-step], list(numbers.columns)[::-step])
    by_age.set(xlabel="年齢", ylabel=units.numbers_label("資源尾数"))
    style.commas(by_age)
    if len(recruits):
        _bars(panels[0], recruits.to_frame("加入量"), units.numbers_label("加入量"), units)
        style.label_panels(panels, ["加入量", f"{units.year(numbers.index[0])}の資源尾数"])
    return figure


def _bars(panel: Axes, table: pd.DataFrame, label: str, units: Units) -> None:
    below, count = table.cumsum(axis="columns") - table, table.shape[1]
    colours = style.age_colours(count) if count > 1 else [lines.BLUE]
    for column, colour in zip(table, colours, strict=True):
        panel.bar(table.index, table[column], bottom=below[column], fc=colour, label=column, lw=0)
    panel.set(ylabel=label, ylim=(0, 1.06 * table.sum(axis=1).max() or 1))
    panel.margins(x=0.01)
    style.year_axis(panel, units)
    style.commas(panel)
