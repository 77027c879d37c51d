"""The figures of fishing pressure that only the annual report has."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from shigen.numerics.arrays import Floats
from shigen.plots import lines, style
from shigen.plots.panels import year_ticks
from shigen.results.facts import Facts
from shigen.stock.units import Units

__all__ = ["per_recruit_to_f_msy", "spr_by_year"]

_MARKED = ("F0.1", "Fcurrent", "F30%SPR", "Fmax")
_LETTER, _NAME_GAP = 0.014, 0.015  # of the axis


def spr_by_year(kobe: pd.DataFrame, name: str, units: Units) -> Figure:
    """Draw %SPR on an inverted axis, so that heavier fishing is higher."""
    figure, (panel,) = style.new_figure(height_mm=58)
    own = kobe[kobe["model"] == name]
    panel.plot(own["year"], own["spr_percent"], "o-", color=lines.BLUE, clip_on=False)
    panel.set(ylabel="%SPR", ylim=(100, 0))
    year_ticks(panel, units, narrow=False)
    return figure


def per_recruit_to_f_msy(
    curve: pd.DataFrame, points: pd.DataFrame, facts: Facts, units: Units
) -> Figure:
    """Draw %SPR and YPR against F/Fmsy, with a named line at each of the usual levels of F."""
    figure, (panel,) = style.new_figure(height_mm=75)
    model = facts["models"][facts["adopted"]]
    f_msy, symbol = model["target"]["to_current_f"].value, model["words"]["f"]
    ratio, right = curve["f_multiplier"] / f_msy, panel.twinx()
    panel.plot(ratio, curve["spr_percent"], color=lines.BLACK, label="%SPR")
    right.plot(ratio, curve["ypr"], "--", color=lines.BLUE, label="YPR（右軸）")
    marks = points.set_index("point")["f_multiplier"].reindex(_MARKED) / f_msy
    marks = pd.concat([marks.drop(symbol, errors="ignore"), pd.Series({symbol: 1.0})]).sort_values()
    marks = marks[marks <= ratio.max()].rename({"Fcurrent": facts["current"]["symbol"]})
    places = _spread(marks.to_numpy() / ratio.max(), _LETTER * marks.index.str.len().to_numpy())
    for (name, x), place in zip(marks.items(), places, strict=True):
        panel.axvline(x, color=lines.GREY, linewidth=0.7, label=f"_{name}")
        panel.annotate(
            str(name),
            (x, 100),
            (place, 1.09),
            textcoords="axes fraction",
            ha="center",
            fontsize=8,
            arrowprops={"arrowstyle": "-", "color": lines.GREY, "lw": 0.7, "relpos": (0.5, 0)},
        )
    panel.set(
        xlabel=f"漁獲圧の比（F/{symbol}）", ylabel="%SPR", xlim=(0, ratio.max()), ylim=(0, 100)
    )
    right.set(ylabel=f"YPR（{units.weight_unit}）", ylim=(0, 1.1 * curve["ypr"].max()))
    style.legend_above(figure)
    return figure


def _spread(places: Floats, widths: Floats) -> Floats:
    """Move sorted places between 0 and 1 apart, until a name of its width fits at each."""
    room = np.r_[0, np.cumsum((widths[:-1] + widths[1:]) / 2 + _NAME_GAP)]
    pushed_right = np.maximum.accumulate(places - room)
    pushed_left = np.minimum.accumulate((places - room)[::-1])[::-1]
    return np.clip((pushed_left + pushed_right) / 2, 0, 1 - room[-1]) + room
