"""Figures of the state-space production model's estimates and projections."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from shigen.analysis import Figures
from shigen.plots import style
from shigen.plots.kobe import draw_kobe, name_years
from shigen.plots.lines import BLACK, BLUE, RED
from shigen.plots.model_labels import model_looks
from shigen.plots.panels import catch_by_year, finish_panel
from shigen.sections.spict import inputs
from shigen.sections.spict.model.status import region
from shigen.stock.units import Units

if TYPE_CHECKING:
    from shigen.sections.spict.analysis import SpictFit

__all__ = ["curves", "future", "kobe", "relative", "rule", "series", "trajectories"]

# A band or a region is cut off here, as a multiple of the estimates' peak, so as not to flatten it.
_TALLEST = 2.5
_KOBE = 3.5  # likewise, as a ratio
PAST: dict[str, Any] = {"color": BLACK, "label": "_推定値"}
_RATIOS = ["b_ratio", "f_ratio"]
_EDGED = [withStroke(linewidth=2.4, foreground="white")]  # or orange is lost on the red quadrant


def listed(fit: "SpictFit") -> Figures:
    units, plain = fit.stock.units, fit.stock.units.for_digest()
    if fit.kept:
        yield "trajectories", partial(trajectories, fit, units)
        yield "relative", partial(relative, fit)
        yield "kobe", partial(kobe, fit)
        yield "curves", partial(curves, fit)
    yield "series", partial(series, fit)
    yield "catch", partial(catch_by_year, fit.catch, units)
    yield "digest_catch", lambda: style.heightened(catch_by_year(fit.catch, plain))
    if fit.abc is not None:
        yield "rule", partial(rule, fit)
        yield "future", partial(future, fit, units)
        yield "digest_future", partial(future, fit, plain)


def looks(fit: "SpictFit") -> dict[str, dict[str, Any]]:
    """Return the line of each model that converged. A lone model needs no name."""
    found = model_looks(fit.facts["models"])
    unnamed = {"label": "_推定値"} if len(found) == 1 else {}
    return {name: found[name] | unnamed for name in fit.kept}


def with_legend(figure: Figure) -> Figure:
    if any(panel.get_legend_handles_labels()[1] for panel in figure.axes):
        style.legend_above(figure)
    return figure


def draw_band(
    panel: Axes, rows: pd.DataFrame, column: str, scale: float, look: dict[str, Any]
) -> None:
    lower, upper = [scale * rows[f"{column}_{end}"] for end in ("lower", "upper")]
    panel.fill_between(rows["year"], lower, upper, alpha=0.13, lw=0, **part_of(look, "90%区間"))


def part_of(look: dict[str, Any], name: str) -> dict[str, Any]:
    """Return a line's colour, with a label that the figure's data have but no legend shows."""
    return {"color": look["color"], "label": f"_{look['label'].lstrip('_')}（{name}）"}


def cut_off(panel: Axes, peak: float) -> None:
    panel.set_ylim(0, min(panel.get_ylim()[1], _TALLEST * peak))


def series(fit: "SpictFit") -> Figure:
    """Draw each index over its own mean."""
    figure, (panel,) = style.new_figure(height_mm=72)
    table, labels = fit.series.set_index("year"), inputs.index_labels(fit.stock)
    colours = style.age_colours(len(labels))
    for n, (name, label) in enumerate(labels.items()):
        values = table[name].where(table[name] > 0)
        look: dict[str, Any] = {"color": colours[n], "marker": "os^Dv<>"[n % 7], "ms": 2.8}
        panel.plot(values / values.mean(), lw=0.9, label=label, **look)
    finish_panel(panel, "平均値に対する比", fit.stock.units)
    return with_legend(figure)


def relative(fit: "SpictFit") -> Figure:
    """Draw each model's biomass and F over their means."""
    figure, panels = style.new_figure(1, 2, height_mm=68)
    style.label_panels(panels, ["資源量の相対値", "漁獲圧の相対値"])
    for panel, column in zip(panels, ["relative_biomass", "relative_f"], strict=True):
        for name, look in looks(fit).items():
            own = fit.by_year[fit.by_year["model"] == name]
            panel.plot(own["year"], own[column], **look)
        finish_panel(panel, "平均値に対する比", fit.stock.units, narrow=True)
    return with_legend(figure)


def trajectories(fit: "SpictFit", units: Units) -> Figure:
    """Draw each model's biomass, F and their ratios, with 90% intervals."""
    figure, panels = style.new_figure(2, 2, height_mm=118)
    style.label_panels(panels, ["資源量", "漁獲係数", "資源量の比", "漁獲圧の比"])
    labels = [units.mass_label("資源量"), "F", "B/Bmsy", "F/Fmsy"]
    for panel, column, label in zip(panels, ["biomass_t", "f", *_RATIOS], labels, strict=True):
        scale = units.mass(1.0) if column == "biomass_t" else 1.0
        for name, look in looks(fit).items():
            own = fit.by_year[fit.by_year["model"] == name]
            draw_band(panel, own, column, scale, look)
            panel.plot(own["year"], scale * own[column], **look)
        if column in _RATIOS:
            style.draw_guide(panel, 1)
        finish_panel(panel, label, units, narrow=True)
        cut_off(panel, max(scale * fit.by_year[column].max(), 0.5 * (column in _RATIOS)))
    return with_legend(figure)


def kobe(fit: "SpictFit") -> Figure:
    """Draw each model's current status with its 90% region, and the models' mean path."""
    figure, (panel,) = style.new_figure(height_mm=96)
    logs = fit.kobe.set_index(["year", "model"])[_RATIOS].apply(np.log)
    path = logs.unstack().dropna().stack(future_stack=True).groupby("year").mean().apply(np.exp)
    widest = path.max().to_numpy()
    for name, look in looks(fit).items():
        row = fit.fits.set_index("model").loc[name]
        now, errors = (
            row[_RATIOS].to_numpy(float),
            row[["b_ratio_se", "f_ratio_se"]].to_numpy(float),
        )
        correlation = np.array([[1, row["correlation"]], [row["correlation"], 1]])
        outline = region(np.log(now), correlation * np.outer(errors, errors))
        panel.plot(*outline.T, lw=1.5, path_effects=_EDGED, **look)
        panel.plot(*now, "o", ms=7, mec="white", mew=0.6, zorder=4, **part_of(look, "直近年"))
        widest = np.maximum(widest, np.minimum(outline.max(axis=0), np.maximum(1.5 * now, _KOBE)))
    draw_kobe(panel, path, *np.maximum(1.08 * widest, 2), small=True)
    with_legend(figure)
    name_years(figure, [panel], [path], every=10)
    return figure


def curves(fit: "SpictFit") -> Figure:
    """Draw each model's surplus production, and the catches against its biomass."""
    figure, (panel,) = style.new_figure(height_mm=72)
    units = fit.stock.units
    years = fit.by_year.merge(fit.series[["year", "catch_t"]])
    for name, look in looks(fit).items():
        curve, own = (table[table["model"] == name] for table in (fit.curves, years))
        panel.plot(*units.mass(curve[["biomass_t", "production_t"]]).to_numpy().T, **look)
        points = units.mass(own[["biomass_t", "catch_t"]]).to_numpy().T
        panel.plot(*points, "o", ms=2.5, mfc="none", mew=0.6, **part_of(look, "漁獲量"))
    panel.set(xlabel=units.mass_label("資源量"), ylabel=units.mass_label("余剰生産量、漁獲量"))
    panel.set(xlim=(0, None), ylim=(0, None))
    style.commas(panel, "xy")
    return with_legend(figure)


def _draw_levels(panel: Axes, fit: "SpictFit", units: Units, *, vertical: bool) -> None:
    own = fit.facts["rule"] | {"target": fit.facts["pooled"]["bmsy"]["value"]}
    levels = {name: units.mass(own[name].value) for name in ("target", "limit", "ban")}
    style.draw_thresholds(panel, levels, vertical=vertical, proposed=False)


def rule(fit: "SpictFit") -> Figure:
    """Draw F/Fmsy against biomass, at the pooled thresholds."""
    figure, (panel,) = style.new_figure(height_mm=64)
    own, units = fit.facts["rule"], fit.stock.units
    right = 1.3 * max(fit.facts["pooled"]["bmsy"]["value"], own["biomass"], own["limit"]).value
    biomass = units.mass(np.array([0, own["ban"].value, own["limit"].value, right]))
    panel.plot(
        biomass, own["beta"].value * np.array([0, 0, 1, 1]), color=BLACK, lw=2, label="_規則"
    )
    _draw_levels(panel, fit, units, vertical=True)
    panel.set(xlabel=units.mass_label("資源量"), ylabel="F/Fmsy", xlim=(0, biomass[-1]))
    panel.set_ylim(0, 1.15 * max(1, own["beta"].value))
    style.commas(panel, "xy")
    return with_legend(figure)


def future(fit: "SpictFit", units: Units) -> Figure:
    """Draw biomass and catch: the past, and the future under the rule and at the current F."""
    figure, panels = style.new_figure(1, 2, height_mm=78)
    style.label_panels(panels, ["資源量", "漁獲量"])
    table, past, scale = fit.by_beta, fit.pooled_by_year, units.mass(1.0)
    past = past[past["year"] < table["year"].min()]
    futures = [
        (table[table["beta"].isna()], BLUE, "現状の漁獲圧"),
        (table[table["beta"] == fit.facts["rule"]["beta"].value], RED, "漁獲管理規則"),
    ]
    draw_band(panels[0], past, "biomass_t", scale, PAST)
    for panel, column, name in zip(
        panels, ["biomass_t", "catch_t"], ["資源量", "漁獲量"], strict=True
    ):
        panel.plot(past["year"], scale * past[column], **PAST)
        for rows, colour, label in futures:
            draw_band(panel, rows, column, scale, {"color": colour, "label": label})
            panel.plot(rows["year"], scale * rows[column], color=colour, lw=1.6, label=label)
        if column == "biomass_t":
            _draw_levels(panel, fit, units, vertical=False)
        finish_panel(panel, units.mass_label(name), units, narrow=True)
        cut_off(panel, scale * max(past[column].max(), table[column].max()))
    style.legend_above(figure, 3)
    return figure
