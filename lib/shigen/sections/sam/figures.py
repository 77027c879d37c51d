"""Figures of how the state-space model fits."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from shigen.plots import style
from shigen.plots.lines import BLACK, BLUE, RED
from shigen.plots.panels import grid, year_ticks
from shigen.results.figure_names import name_parts
from shigen.stock.units import Units

__all__ = ["catch_fits", "one_step_residuals", "process_residuals"]

_ROW_MM, _FRAME_MM, _TALLEST_MM = 5.5, 44, 185
_AREA = 22  # of a residual of 1, in square points
_NAME_LETTERS = 16


def catch_fits(residuals: pd.DataFrame, units: Units) -> Figure:
    """Draw each age's catch (points) and its fitted values (line), on a logarithmic axis."""
    ages = list(residuals[residuals["kind"] == "catch"].groupby("label", sort=False))
    figure, panels = grid(len(ages), columns=2 if len(ages) <= 4 else 3, row_mm=38)
    style.label_panels(panels, [str(label) for label, _ in ages])
    for panel, (_, rows) in zip(panels, ages, strict=True):
        seen, fitted = (units.numbers(np.exp(rows[c])) for c in ("log_observed", "log_fitted"))
        panel.plot(rows["year"], seen, "o", color=BLACK, ms=2.5, label="観測値")
        panel.plot(rows["year"], fitted, color=RED, label="予測値")
        panel.set_yscale("log")
        if seen.max() < 100 * seen.min():  # or it might have one tick, or none
            panel.yaxis.get_major_locator().set_params(subs=(1, 2, 5))  # type: ignore[call-arg]
        year_ticks(panel, units, narrow=True)
        style.commas(panel)
    figure.supylabel(units.numbers_label("漁獲尾数"), size=panels[0].xaxis.label.get_fontsize())
    style.legend_above(figure)
    return figure


def one_step_residuals(residuals: pd.DataFrame, units: Units) -> Figure:
    """Draw the one-step-ahead residuals of the catch at age and of the indices."""
    parts = {"年齢別漁獲尾数": ["catch"], "資源量指標値": ["index"]}
    return _bubbles(residuals.rename(columns={"one_step": "value"}), parts, units)


def process_residuals(residuals: pd.DataFrame, units: Units) -> Figure:
    """Draw the standardised process residuals of numbers and of F."""
    parts = {"資源尾数": ["recruitment", "survival"], "漁獲係数": ["f_steps"]}
    return _bubbles(residuals.rename(columns={"standardised": "value"}), parts, units)


def _bubbles(table: pd.DataFrame, parts: dict[str, list[str]], units: Units) -> Figure:
    """Draw a panel for each part, with a row for each series, and areas as the values."""
    tables = [table[table["kind"].isin(kinds)] for kinds in parts.values()]
    rows = [own["series"].nunique() for own in tables]
    height = min(_ROW_MM * sum(rows) + _FRAME_MM, _TALLEST_MM)
    figure, panels = style.new_figure(
        len(parts), height_mm=height, height_ratios=[n + 0.5 for n in rows], sharex=True
    )
    style.label_panels(panels, list(parts))
    for panel, own in zip(panels, tables, strict=True):
        places, series = pd.factorize(own["series"])
        for sign in (1, -1):
            shown = (sign * own["value"] > 0).to_numpy()
            areas = _AREA * own["value"].abs()
            dots = panel.scatter(own["year"][shown], places[shown], areas[shown], **_look(sign))
            dots.set_label("_正の残差" if sign > 0 else "_負の残差")
            name_parts(dots, own["value"][shown])
        labels = own.drop_duplicates("series")["label"]
        panel.set_yticks(range(len(series)), [textwrap.fill(x, _NAME_LETTERS) for x in labels])
        panel.set_ylim(len(series) - 0.25, -0.75)
    for value in (-2, -1, 1, 2):
        label = f"{value:+d}".replace("-", "−")
        panels[0].scatter([], [], _AREA * abs(value), label=label, **_look(value))
    year_ticks(panels[-1], units, narrow=False)
    style.legend_above(figure)
    return figure


def _look(sign: int) -> dict[str, Any]:
    """Positive values are filled and negative ones open, which tells them apart in grey too."""
    face, edge = (BLUE, BLUE) if sign > 0 else ("white", RED)
    return {"facecolor": face, "edgecolor": edge, "linewidth": 0.7}
