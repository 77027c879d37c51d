"""Figures of the change since earlier assessments."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from shigen.past import FORESEEN
from shigen.plots import style
from shigen.plots.lines import BLACK, BLUE, GREY, RED
from shigen.results.facts import Fact
from shigen.results.rounding import number_text
from shigen.sections.changes.explanation import Explanation
from shigen.sections.changes.labels import change_text, heading, history_quantities, scaled
from shigen.sections.changes.quantities import QUANTITIES, STEPS
from shigen.stock.stock import Stock

__all__ = ["past_assessments", "projected_range", "waterfall"]

_YEARS_SHOWN = 15
_ASSESSMENTS_SHOWN = 6
_BEFORE_ADOPTION = 8  # years
_AHEAD = 5
_YEARS_AROUND = 10


def waterfall(stock: Stock, explanation: Explanation) -> Figure:
    """Draw each quantity's way from the archived value to today's, a bar for each step."""
    totals = explanation.totals[~explanation.totals["quantity"].str.startswith("same_year")]
    if len(totals) > 4:
        totals = totals[totals["quantity"] != "f_ratio"]  # the table has it
    columns = min(len(totals), 2)
    rows = -(-len(totals) // columns)
    figure, panels = style.new_figure(rows, columns, height_mm=52 * rows, sharey=True)
    for unused in panels[len(totals) :]:
        unused.remove()
    titles = []
    for panel, total in zip(panels, totals.to_dict("records"), strict=False):
        steps = explanation.steps[explanation.steps["quantity"] == total["quantity"]]
        _bars(panel, stock, total, steps)
        years = dict.fromkeys(map(stock.units.year, (total["year_before"], total["year_after"])))
        titles.append("→".join(years))
    names = [f"{explanation.since}年度評価", *(STEPS[step][1] for step in steps["step"])]
    panels[0].set_yticks(range(len(names) + 1), [*names, "本評価"])
    panels[0].invert_yaxis()
    style.label_panels(panels[: len(totals)], titles)
    return figure


def _bars(panel: Axes, stock: Stock, total: dict[Any, Any], steps: pd.DataFrame) -> None:
    quantity, units = total["quantity"], stock.units
    kind = QUANTITIES[quantity].fine_kind
    bars = [(0.0, total["before"], GREY, number_text(Fact(total["before"], kind, ""), units))]
    for change in steps["change"]:
        start = bars[-1][1]
        end = start if pd.isna(change) else start + change
        text = change_text(Fact(change, kind, ""), units)
        bars.append((start, end, BLUE if change > 0 else RED, text))
    bars.append((0.0, total["after"], GREY, number_text(Fact(total["after"], kind, ""), units)))
    for row, (start, end, colour, text) in enumerate(bars):
        start, end = scaled(quantity, start, units), scaled(quantity, end, units)
        panel.barh(row, end - start, 0.6, left=start, color=colour, linewidth=0)
        if row < len(bars) - 1:
            panel.plot(
                [end, end],
                [row - 0.3, row + 1.3],
                color=BLACK,
                linewidth=0.5,
                label="_棒をつなぐ線",
            )
        place: dict[str, Any] = {"xytext": (3, 0), "textcoords": "offset points", "va": "center"}
        panel.annotate(text, (max(start, end), row), fontsize=style.SMALL_TEXT, **place)
    widest = scaled(quantity, max(end for _, end, *_ in bars), units)
    panel.set(xlim=(0, 1.3 * widest or 1), xlabel=heading(stock, quantity))
    panel.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    panel.tick_params(axis="y", length=0)
    style.commas(panel, "x")


def past_assessments(stock: Stock, series: pd.DataFrame) -> Figure:
    """Draw recent history as each assessment estimated it. `series` is `past_series`."""
    quantities = history_quantities(series)
    figure, panels = style.new_figure(1, len(quantities), height_mm=62)
    years = sorted(set(series["assessment_year"]))[-_ASSESSMENTS_SHOWN:]
    recent = series[series["year"] > series["year"].max() - _YEARS_SHOWN]
    for panel, quantity in zip(panels, quantities, strict=True):
        for year, colour in zip(years, style.year_colours(len(years)), strict=True):
            own = recent[(recent["quantity"] == quantity) & (recent["assessment_year"] == year)]
            values = scaled(quantity, own["value"], stock.units)
            last: dict[str, Any] = {"marker": "o", "markevery": [-1]} if len(own) else {}
            panel.plot(own["year"], values, color=colour, label=f"{year}年度評価", **last)
        _finish(panel, stock, quantity)
    style.legend_above(figure)
    return figure


def past_outlook(stock: Stock, values: pd.DataFrame, since: int, quantities: list[str]) -> Figure:
    """Draw this assessment and that of `since`, each with its projection under the rule."""
    now, columns = stock.settings.assessment_year, min(len(quantities), 2)
    rows = -(-len(quantities) // columns)
    figure, panels = style.new_figure(rows, columns, height_mm=8 + 54 * rows)
    near = values[(values["year"] - now).abs() <= _YEARS_AROUND]
    for panel, quantity in zip(panels, quantities, strict=False):
        for made, colour in ((since, BLUE), (now, RED)):
            own = near[(near["quantity"] == quantity) & (near["assessment_year"] == made)]
            _estimated_and_projected(panel, stock, own.sort_values("year"), quantity, made, colour)
        _finish(panel, stock, quantity)
    for unused in panels[len(quantities) :]:
        unused.remove()
    style.legend_above(figure)
    return figure


def _estimated_and_projected(
    panel: Axes, stock: Stock, own: pd.DataFrame, quantity: str, made: int, colour: str
) -> None:
    value, low, high = (scaled(quantity, own[c], stock.units) for c in ("value", "q05", "q95"))
    years, known = own["year"], ~own["status"].isin(FORESEEN)
    ahead = ~known | ~known.shift(-1, fill_value=True)  # from the last estimate on
    panel.plot(years[known], value[known], "o-", color=colour, ms=2.5, label=f"{made}年度評価")
    panel.plot(years[ahead], value[ahead], "--", color=colour, label=f"_{made}年度評価の予測")
    panel.fill_between(years, low, high, color=colour, alpha=0.15, linewidth=0)


def projected_range(stock: Stock, table: pd.DataFrame, series: pd.DataFrame) -> Figure:
    """Draw today's estimates over the range projected at adoption.

    `table` is `against_projection`, and `series` this assessment's `Summary.series`.
    """
    quantities = [q for q in ("ssb_t", "recruits", "catch_t") if q in set(table["quantity"])]
    figure, panels = style.new_figure(1, len(quantities), height_mm=62)
    first, last = table["year"].min() - _BEFORE_ADOPTION, series["year"].max() + _AHEAD
    for panel, quantity in zip(panels, quantities, strict=True):
        ahead = table[(table["quantity"] == quantity) & (table["year"] <= last)]
        low, mean, high = (scaled(quantity, ahead[c], stock.units) for c in ("low", "mean", "high"))
        panel.fill_between(ahead["year"], low, high, color=RED, alpha=0.2, lw=0, label="予測の範囲")
        panel.plot(ahead["year"], mean, color=RED, label="予測の平均値")
        own = series[(series["quantity"] == quantity) & (series["year"] >= first)]
        values = scaled(quantity, own["value"], stock.units)
        panel.plot(own["year"], values, "o-", color=BLACK, markersize=2.5, label="本評価の値")
        _finish(panel, stock, quantity)
    style.legend_above(figure)
    return figure


def _finish(panel: Axes, stock: Stock, quantity: str) -> None:
    panel.set(ylabel=heading(stock, quantity), ylim=(0, None))
    style.year_axis(panel, stock.units)
    panel.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    style.commas(panel)
