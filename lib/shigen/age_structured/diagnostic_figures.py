"""Figures of an age-structured model's diagnostics."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shigen.age_structured.figures import index_panels, with_gaps
from shigen.age_structured.labels import QUANTITY_COLUMNS, QUANTITY_NAMES, axis_label, scaled
from shigen.plots import style
from shigen.plots.lines import BLACK, BLUE, GREY, RED
from shigen.plots.panels import finish_panel, log_if_wide, year_ticks
from shigen.results.figure_names import name_parts
from shigen.stock.units import Units

__all__ = [
    "bootstrap",
    "index_fits",
    "index_relations",
    "leave_one_out",
    "m_sensitivity",
    "residuals",
    "retrospective",
]

# Refits differ only near the end, so their figures show no more years than this.
_RECENT_YEARS = 20


def index_fits(values: pd.DataFrame, units: Units) -> Figure:
    """Draw each index (points) and its fitted values (line) by year."""
    figure, panels = index_panels(values)
    for panel, (_, rows) in zip(panels, values.groupby("index", sort=False), strict=True):
        panel.plot(rows["year"], rows["observed"], "o", color=BLACK, ms=2.5, label="観測値")
        for _, period in rows.groupby("q_period"):
            panel.plot(period["year"], period["fitted"], color=RED, label="予測値")
        finish_panel(panel, "指標値", units, narrow=len(panels) > 1)
        log_if_wide(panel, pd.concat([rows["observed"], rows["fitted"]]))
    style.legend_above(figure)
    return figure


def index_relations(values: pd.DataFrame) -> Figure:
    """Draw each index against the quantity that it tracks, scaled to a largest value of 1."""
    figure, panels = index_panels(values)
    for panel, (_, rows) in zip(panels, values.groupby("index", sort=False), strict=True):
        rows = rows.assign(x=rows["tracked"] / rows["tracked"].max()).sort_values("x")
        dots = panel.plot(rows["x"], rows["observed"], "o", color=BLACK, ms=2.5, label="観測値")
        name_parts(dots, rows["year"])
        for _, period in rows.groupby("q_period"):
            panel.plot(period["x"], period["fitted"], color=RED, label="予測値")
        panel.set(xlabel="推定値（最大値＝1）", ylabel="指標値")
        panel.set(xlim=(0, 1.05), ylim=(0, 1.06 * panel.dataLim.ymax))
        style.commas(panel)
    style.legend_above(figure)
    return figure


def residuals(values: pd.DataFrame, units: Units) -> Figure:
    """Draw each index's log residuals by year, over the ranges that should hold 80% and 95%."""
    figure, panels = index_panels(values)
    sigmas = (values["residual"] / values["standardised"]).groupby(values["index"]).median()
    reach = 1.1 * max(values["residual"].abs().max(), 1.96 * sigmas.fillna(0).max()) or 1
    for panel, (name, rows) in zip(panels, values.groupby("index", sort=False), strict=True):
        series, sigma = with_gaps(rows)["residual"], sigmas.fillna(0).to_dict()[name]
        for width, label in [(1.28 * sigma, "_80%の範囲"), (1.96 * sigma, "_95%の範囲")]:
            panel.axhspan(-width, width, color=GREY, alpha=0.15, linewidth=0, label=label)
        panel.axhline(0, color=GREY, linewidth=0.7)
        panel.plot(series.index, series, "o-", color=BLUE, markersize=2.5, linewidth=0.7)
        panel.set(ylabel="対数残差", ylim=(-reach, reach))
        year_ticks(panel, units, narrow=len(panels) > 1)
    return figure


def retrospective(paths: pd.DataFrame, units: Units, f_ages: int = 0) -> Figure:
    """Draw the recent years of the estimate and of each peel, whose last year is a point."""
    ends = paths[paths["peel"] > 0].groupby("peel")["year"].max()
    labels = {peel: f"{units.year(year)}まで" for peel, year in ends.items()}
    recent = _recent(paths, max(_RECENT_YEARS, paths["peel"].max() + 5))
    colours = style.year_colours(max(len(labels), 2))[::-1]
    return _compare(recent, "peel", {0: "全データ", **labels}, colours, units, f_ages)


def m_sensitivity(paths: pd.DataFrame, units: Units, f_ages: int = 0) -> Figure:
    """Draw the history under each multiple of M."""
    labels = {m: f"Mの{m:g}倍" if m != 1 else "基本設定" for m in paths["m_factor"].unique()}
    return _compare(
        paths, "m_factor", labels, style.year_colours(max(len(labels) - 1, 2)), units, f_ages
    )


def leave_one_out(paths: pd.DataFrame, units: Units, f_ages: int = 0) -> Figure:
    """Draw the recent years with each index left out."""
    cases = paths.assign(case=paths["index"].fillna("")).drop_duplicates("case")
    labels = {
        case: textwrap.fill(f"{label}を除く", 24) if case else "全指標値"
        for case, label in zip(cases["case"], cases["label"], strict=True)
    }
    recent = _recent(paths.assign(case=paths["index"].fillna("")), _RECENT_YEARS)
    return _compare(recent, "case", labels, style.age_colours(len(labels)), units, f_ages)


def bootstrap(
    intervals: pd.DataFrame, units: Units, f_ages: int = 0, years: int = _RECENT_YEARS
) -> Figure:
    """Draw the recent years of the estimate inside its interval."""
    figure, panels = quantity_panels()
    recent = _recent(intervals, years)
    for quantity, panel in panels.items():
        rows = recent[recent["quantity"] == quantity]
        low, point, high = (
            scaled(quantity, rows[c], units, f_ages) for c in ("lower", "estimate", "upper")
        )
        panel.plot(rows["year"], point, color=BLACK, label="推定値")
        panel.fill_between(rows["year"], low, high, color=BLUE, alpha=0.3, lw=0, label="信頼区間")
        finish_panel(panel, axis_label(quantity, units, f_ages), units, narrow=True)
    style.legend_above(figure)
    return figure


def quantity_panels() -> tuple[Figure, dict[str, Axes]]:
    figure, panels = style.new_figure(2, 2, height_mm=100)
    style.label_panels(panels, list(QUANTITY_NAMES.values()))
    return figure, dict(zip(QUANTITY_NAMES, panels, strict=True))


def _recent(table: pd.DataFrame, years: int) -> pd.DataFrame:
    return table[table["year"] > table["year"].max() - years]


def _compare(
    paths: pd.DataFrame,
    case: str,
    labels: Mapping[Any, str],
    colours: Sequence[Any],
    units: Units,
    f_ages: int,
) -> Figure:
    """Draw a line per case. The first is the estimate itself, in black."""
    figure, panels = quantity_panels()
    for quantity, panel in panels.items():
        for number, (value, label) in enumerate(labels.items()):
            rows = paths[paths[case] == value]
            values = scaled(quantity, rows[QUANTITY_COLUMNS[quantity]], units, f_ages)
            look: dict[str, Any] = {"color": BLACK, "linewidth": 1.4, "zorder": 3}
            if number:
                look = {"color": colours[number - 1], "linewidth": 1, "marker": "o", "ms": 3}
            panel.plot(rows["year"], values, markevery=[-1], label=label, **look)
        finish_panel(panel, axis_label(quantity, units, f_ages), units, narrow=True)
    longest = max(len(line) for label in labels.values() for line in label.splitlines())
    style.legend_above(figure, min(6, max(1, 50 // (longest + 4))))
    return figure
