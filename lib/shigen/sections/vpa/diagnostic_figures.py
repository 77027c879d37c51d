"""The figure of a ridge weight's search, beside the diagnostic figures that all models share."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shigen.age_structured.diagnostic_figures import (
    bootstrap,
    index_fits,
    index_relations,
    leave_one_out,
    m_sensitivity,
    quantity_panels,
    residuals,
    retrospective,
)
from shigen.plots import style
from shigen.plots.lines import BLACK, GREY
from shigen.results.rounding import power_of_ten

__all__ = [
    "bootstrap",
    "index_fits",
    "index_relations",
    "leave_one_out",
    "m_sensitivity",
    "residuals",
    "retrospective",
    "ridge_search",
]

_LEAST_LINEAR_STEP = 0.01  # of a search for a ridge weight


def ridge_search(search: pd.DataFrame) -> Figure:
    """Draw Mohn's rho against the ridge weight that was searched, and mark the choice."""
    figure, panels = quantity_panels()
    x, symbol = ("lambda", "λ") if search["lambda"].nunique() > 1 else ("eta", "η")
    both = x == "lambda" and search["eta"].nunique() > 1
    curves = list(search.groupby("eta")) if both else [(None, search)]
    chosen = search[search["chosen"]]
    for quantity, panel in panels.items():
        column = f"rho_{quantity}"
        panel.axhline(0, color=GREY, linewidth=0.7)
        for (eta, rows), colour in zip(curves, style.year_colours(11), strict=False):
            label = f"η = {eta!s}" if both else None
            panel.plot(rows[x], rows[column], ".-", color=colour, ms=3, lw=0.8, label=label)
        panel.plot(chosen[x], chosen[column], "o", color=BLACK, mfc="none", ms=8, label="採用値")
        panel.margins(y=0.12)
        panel.set(xlabel=symbol, ylabel="Mohnのρ", xlim=(-0.05, 1.05))
        if (least := search.loc[search[x] > 0, x].min()) < _LEAST_LINEAR_STEP:
            _powers_of_ten(panel, least)
    style.legend_above(figure, 6)
    return figure


def _powers_of_ten(panel: Axes, least: float) -> None:
    """Space the x axis by powers of ten from `least` to 1, with 0 set apart on the left."""
    powers = range(0, round(np.log10(least)), -4)
    panel.set_xscale("symlog", linthresh=least, linscale=1.5)
    labels = ["0", *(power_of_ten(power) if power else "1" for power in powers)]
    panel.set_xticks([0, *(10.0**power for power in powers)], labels)
    panel.set_xlim(-least / 2, 3)
    panel.minorticks_off()
