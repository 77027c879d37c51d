"""Figures by which the state-space production model's fits are judged."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shigen.analysis import Figures
from shigen.plots import style
from shigen.plots.lines import BLACK, BLUE, GREEN, GREY, RED
from shigen.plots.panels import finish_panel, grid, year_ticks
from shigen.sections.spict import inputs
from shigen.sections.spict.figures import PAST, cut_off, draw_band, looks, with_legend
from shigen.sections.spict.model.grid import CATCH

if TYPE_CHECKING:
    from shigen.sections.spict.analysis import SpictFit

__all__ = ["causes", "index_fit", "residuals", "retrospective"]

_MOST_MODELS = 6  # that have panels of their own on one page


def listed(fit: "SpictFit") -> Figures:
    if fit.kept:
        yield "index_fit", partial(index_fit, fit)
        yield "residuals", partial(residuals, fit)
        yield "causes", partial(causes, fit)
    if fit.retrospective is not None:
        yield "retrospective", partial(retrospective, fit)


def _by_series(fit: "SpictFit", labels: dict[str, str]) -> tuple[Figure, dict[str, Axes]]:
    names = [name for name in labels if name in set(fit.residuals["series"])]
    figure, panels = grid(len(names), columns=2 if len(names) <= 8 else 4, row_mm=44)
    for panel, name in zip(panels, names, strict=True):
        panel.set_title(labels[name])
    return figure, dict(zip(names, panels, strict=True))


def _title(fit: "SpictFit", model: str) -> str:
    return str(fit.facts["models"][model]["label"]) * (len(fit.facts["models"]) > 1)


def index_fit(fit: "SpictFit") -> Figure:
    """Draw each index, and what each model expects of it."""
    figure, panels = _by_series(fit, inputs.index_labels(fit.stock))
    for name, panel in panels.items():
        rows = fit.residuals[fit.residuals["series"] == name]
        panel.plot(
            np.floor(rows["time"]),
            rows["observed"],
            "o",
            color=BLACK,
            ms=2.5,
            mew=0,
            label="_観測値",
        )
        for model, look in looks(fit).items():
            own = rows[rows["model"] == model]
            panel.plot(np.floor(own["time"]), own["fitted"], **look)
        finish_panel(panel, "指標値", fit.stock.units, narrow=True)
    return with_legend(figure)


def residuals(fit: "SpictFit") -> Figure:
    """Draw each series' one-step-ahead residuals."""
    figure, panels = _by_series(fit, {CATCH: "漁獲量", **inputs.index_labels(fit.stock)})
    for name, panel in panels.items():
        rows = fit.residuals[fit.residuals["series"] == name]
        for level, dashes in [(0, "-"), (-1.96, ":"), (1.96, ":")]:
            panel.axhline(level, color=GREY, lw=0.7, ls=dashes)
        for model, look in looks(fit).items():
            own = rows[rows["model"] == model]
            dots: dict[str, Any] = look | {"linestyle": "", "marker": "o"}
            panel.plot(np.floor(own["time"]), own["residual"], ms=3, mfc="none", mew=0.7, **dots)
        panel.set_ylabel("残差")
        year_ticks(panel, fit.stock.units, narrow=True)
        style.commas(panel)
    return with_legend(figure)


def retrospective(fit: "SpictFit") -> Figure:
    """Draw each model's ratios as estimated without the last years."""
    table = fit.retrospective
    models = table["model"].unique()[:_MOST_MODELS]
    figure, panels = grid(2 * len(models), columns=2, row_mm=48)
    ends = sorted(set(table["last_year"]))
    colours = dict(zip(ends, [*style.year_colours(len(ends))[:-1], BLACK], strict=True))
    each = [(m, *own) for m in models for own in [("b_ratio", "B/Bmsy"), ("f_ratio", "F/Fmsy")]]
    for panel, (model, column, label) in zip(panels, each, strict=True):
        rows = table[table["model"] == model]
        draw_band(panel, fit.by_year[fit.by_year["model"] == model], column, 1, PAST)
        for _, own in rows.groupby("peel"):
            end = own["last_year"].iloc[0]
            look: dict[str, Any] = {"color": colours[end], "label": str(end), "markevery": [-1]}
            panel.plot(own["year"], own[column], "o-", ms=3, lw=0.9, **look)
        panel.set_title(_title(fit, model))
        finish_panel(panel, label, fit.stock.units, narrow=True)
        cut_off(panel, rows[column].max())
    style.legend_above(figure, 6)
    return figure


def causes(fit: "SpictFit") -> Figure:
    """Draw what made up each year's change in biomass."""
    models, units = list(fit.kept)[:_MOST_MODELS], fit.stock.units
    columns = 1 if len(models) <= 3 else 2
    figure, panels = grid(len(models), columns=columns, row_mm=50)
    parts = [("余剰生産", GREEN), ("漁獲", RED), ("プロセス誤差", BLUE)]
    for panel, model in zip(panels, models, strict=True):
        own = fit.causes[fit.causes["model"] == model]
        values = units.mass(own[["production_t", "catch_t", "process_error_t"]]) * [1, -1, 1]
        above, below = np.zeros((2, len(own)))
        for (label, colour), part in zip(parts, values.to_numpy().T, strict=True):
            # One collection draws far quicker than a bar for each year.
            base = np.where(part >= 0, above, below)
            width = 280 / len(own) / columns  # points
            panel.vlines(
                own["year"], base, base + part, color=colour, lw=min(width, 8), label=label
            )
            above, below = above + part.clip(min=0), below + part.clip(max=0)
        change = units.mass(own["change_t"])
        panel.plot(own["year"], change, "o-", color=BLACK, ms=2, lw=0.7, label="資源量の変化")
        panel.set(title=_title(fit, model), ylabel=units.mass_label("増減"))
        year_ticks(panel, units, narrow=columns > 1)
        style.commas(panel)
    return with_legend(figure)
