"""Stock-recruit curves among their pairs."""

from itertools import cycle
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from shigen.numerics.arrays import Floats
from shigen.numerics.curves import Form, median_recruits
from shigen.plots.lines import BLACK, BLUE, GREEN, GREY, RED
from shigen.plots.point_labels import label_points
from shigen.plots.style import commas, label_panels, legend_above, new_figure
from shigen.results.figure_names import name_parts
from shigen.sections.recruitment.model.constant import BREAK_POINT_SHARE
from shigen.sections.recruitment.settings import JAPANESE
from shigen.stock.stock import Stock, required
from shigen.stock.units import Units

__all__ = ["candidate_curves", "curve", "refitted_curves"]

_FORM_COLOURS = {"hockey_stick": RED, "beverton_holt": BLUE, "ricker": GREEN}
_REGIME_COLOURS = (RED, BLUE, GREEN, GREY)
_REGIME_MARKERS = (("o", "white"), ("o", BLACK), ("^", "white"), ("s", GREY))
_REGIME_DASHES = ("-.", ":", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 3)))
_BAND = NormalDist().inv_cdf(0.95)
_MOST_CURVES = 200  # more would only swell the file


def curve(stock: Stock, model: str, fits: pd.DataFrame, residuals: pd.DataFrame) -> Figure:
    """Draw a model's curves, the range of 90% of recruitments, and its pairs by year class.

    A second panel enlarges the origin if the pairs crowd there.
    """
    units, pairs = stock.units, residuals[residuals["model"] == model]
    curves = fits[fits["model"] == model].sort_values("future", ascending=False, kind="stable")
    right = _right_limit(curves, pairs)
    highest = _recruits(curves, np.linspace(0, right, 100)) * _spread(curves)
    views = [(right, 1.06 * max([highest.max(), *pairs["recruits"]]))]
    views += _crowded_corner(pairs, *views[0])
    figure, panels = new_figure(len(views), height_mm=80 if len(views) == 1 else 150)
    for panel, view in zip(panels, views, strict=True):
        _draw_pairs(panel, units, curves, pairs)
        _draw_bands(panel, units, curves, view[0])
        _frame(panel, units, *view)
    if len(panels) > 1:
        label_panels(panels, ["全体", "原点付近の拡大"])
    legend_above(figure, columns=4 if len(curves) == 1 else 3)
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    latest_first = pairs.iloc[::-1]
    points = np.column_stack(_printed(units, latest_first))
    classes = [str(year - (stock.ages or [0])[0]) for year in latest_first["year"]]
    labels = dict(zip(classes, points, strict=True))
    for panel in panels[::-1]:  # a point that the enlarged corner names is not named again
        label_points(panel, labels, size=6)
        for text in panel.texts:
            labels.pop(text.get_text(), None)
    return figure


def candidate_curves(stock: Stock, candidates: pd.DataFrame, residuals: pd.DataFrame) -> Figure:
    """Draw every candidate, with a panel for each method, with and without regimes."""
    settings, units = required(stock.settings.recruitment, "recruitment"), stock.units
    groups = {
        (block, method): candidates.query("block == @block and method == @method")
        for block in candidates["block"].unique()
        for method in ("least_squares", "least_absolute")
    }
    rows = len(groups) // 2
    figure, panels = new_figure(rows, 2, height_mm=18 + 48 * rows)
    for name, colour in _FORM_COLOURS.items():
        panels[0].plot([], color=colour, label=JAPANESE[name])
    for panel, ((block, _), curves) in zip(panels, groups.items(), strict=True):
        model = settings.adopted if block == "pooled" else settings.regime_model
        pairs = residuals[(residuals["model"] == model) & residuals["used"]]
        right = 1.05 * pairs["ssb_t"].max()
        for label, dashes, own in _candidate_styles(curves):
            colours = own["form"].map(_FORM_COLOURS).tolist()
            _draw_curves(
                panel, units, own, right, colors=colours, linestyles=[dashes], label=f"_{label}"
            )
            panel.plot([], color=BLACK, linestyle=dashes, label=label)
        _dots(panel, units, pairs, markersize=3)
        _frame(panel, units, right, 1.1 * pairs["recruits"].max())
    split = {"pooled": "", "regimes": "（加入期を区分）"}
    label_panels(panels, [JAPANESE[method] + split[block] for block, method in groups])
    legend_above(figure, columns=3)
    return figure


def refitted_curves(
    stock: Stock,
    optimum: pd.DataFrame,
    jackknife: pd.DataFrame,
    bootstrap: pd.DataFrame,
    residuals: pd.DataFrame,
) -> Figure:
    """Draw the jackknife's curves, and the bootstrap's first 200, about a model's optimum."""
    units, regimes = stock.units, len(optimum)
    figure, panels = new_figure(regimes, 2, height_mm=min(14 + 46 * regimes, 185))
    titles = []
    for row, (_, best) in enumerate(optimum.iterrows()):
        own = (residuals["model"] == best["model"]) & (residuals["regime"] == best["regime"])
        pairs = residuals[own & residuals["used"]]
        right = 1.05 * pairs["ssb_t"].max()
        for column, (name, refits) in enumerate(
            {"ジャックナイフ": jackknife, "ブートストラップ": bootstrap}.items()
        ):
            panel = panels[2 * row + column]
            curves = refits[(refits["regime"] == best["regime"]) & refits["ok"]][:_MOST_CURVES]
            opacity = float(np.clip(20 / max(len(curves), 1), 0.1, 0.6))
            _draw_curves(
                panel,
                units,
                curves,
                right,
                colors=BLUE,
                alpha=opacity,
                linewidths=0.5,
                label="_再推定値",
            )
            _draw_curves(panel, units, optimum.iloc[[row]], right, colors=RED, label="推定値")
            panel.plot([], color=BLUE, linewidth=0.6, label="再推定値")
            _dots(panel, units, pairs, markersize=3)
            _dots(panel, units, pairs[-1:], markerfacecolor=BLACK, label="最終年")
            _frame(panel, units, right, 1.15 * pairs["recruits"].max())
            titles.append(name + (f"（{best['regime_label']}）" if regimes > 1 else ""))
    label_panels(panels, titles)
    legend_above(figure)
    return figure


def _candidate_styles(curves: pd.DataFrame) -> list[tuple[str, Any, pd.DataFrame]]:
    if (curves["block"] == "regimes").all():
        regimes = zip(curves.groupby("regime_label", sort=False), cycle(_REGIME_DASHES))
        return [(str(label), dashes, own) for (label, own), dashes in regimes]
    kind = curves["autocorrelation"]
    return [
        ("自己相関なし・二段階推定", "-", curves[kind == "none"]),
        ("同時推定", "--", curves[kind == "joint"]),
    ]


def _recruits(curves: pd.DataFrame, ssb: Floats) -> Floats:
    """Return a row of median recruitments for each curve."""
    parameters = zip(curves["form"], curves["a"], curves["b"], strict=True)
    return np.array([median_recruits(Form[form.upper()], a, b, ssb) for form, a, b in parameters])


def _spread(curves: pd.DataFrame) -> Floats:
    """Return a column of the factors from each median to the ends of its 90% range."""
    sd = curves["sd"] / np.sqrt(1 - curves["rho"] ** 2)
    return np.exp(_BAND * sd.to_numpy())[:, None]


def _is_constant(curves: pd.DataFrame) -> bool:
    return bool(curves["form"].iloc[0] == "constant")


def _right_limit(curves: pd.DataFrame, pairs: pd.DataFrame) -> float:
    b = curves["b"].to_numpy()
    if _is_constant(curves):
        return float(1.08 * pairs["ssb_t"].max() if len(pairs) else 3 * b[0] / BREAK_POINT_SHARE)
    bend = b.max() if curves["form"].iloc[0] == "hockey_stick" else 1 / b.min()
    if pairs.empty:
        return float(3 * bend)
    largest = pairs["ssb_t"].max()
    # A break point a little beyond the pairs is worth showing.
    shown = 1.15 * bend if curves["form"].iloc[0] == "hockey_stick" and bend < 3 * largest else 0
    return float(max(1.08 * largest, shown))


def _crowded_corner(pairs: pd.DataFrame, right: float, top: float) -> list[tuple[float, float]]:
    crowd = pairs[(pairs["ssb_t"] < 0.15 * right) & (pairs["recruits"] < 0.2 * top)]
    if len(crowd) < max(10, len(pairs) / 4):
        return []
    return [(1.15 * crowd["ssb_t"].quantile(0.9), 1.25 * crowd["recruits"].quantile(0.9))]


def _draw_bands(panel: Axes, units: Units, curves: pd.DataFrame, right: float) -> None:
    """Draw each regime's median and 90% range."""
    ssb = np.union1d(np.linspace(0, right, 300), curves["b"].clip(upper=right))
    kind = "再生産関係"
    if _is_constant(curves):  # its break point is a device, and no finding
        ssb, kind = ssb[ssb >= curves["b"].iloc[0]], "仮定した加入量"
    x, medians, spreads = units.mass(ssb), units.numbers(_recruits(curves, ssb)), _spread(curves)
    names = curves["regime_label"].astype("str").fillna("")
    for name, median, spread, colour in zip(names, medians, spreads, cycle(_REGIME_COLOURS)):
        label = f"{kind}（{name}）" if name else kind
        panel.plot(x, median, color=colour, linewidth=1.5, label=label)
        for end, values in [("上限", median * spread), ("下限", median / spread)]:
            panel.plot(x, values, color=colour, linestyle=":", label=f"_{label}の90%範囲の{end}")
    panel.plot([], color=RED if len(curves) == 1 else BLACK, linestyle=":", label="90%範囲")


def _draw_curves(
    panel: Axes, units: Units, curves: pd.DataFrame, right: float, **style: Any
) -> None:
    lines = []
    for name, a, b in zip(curves["form"], curves["a"], curves["b"], strict=True):
        bends = [0, min(b, right), right]
        ssb = np.array(bends) if name == "hockey_stick" else right * np.linspace(0, 1, 40) ** 2
        recruits = median_recruits(Form[name.upper()], a, b, ssb)
        lines.append(np.column_stack([units.mass(ssb), units.numbers(recruits)]))
    name_parts(panel.add_collection(LineCollection(lines, **style)), curves["form"].map(JAPANESE))


def _draw_pairs(panel: Axes, units: Units, curves: pd.DataFrame, pairs: pd.DataFrame) -> None:
    names = curves["regime_label"].astype("str").fillna("")
    for regime, name, (marker, fill) in zip(curves["regime"], names, cycle(_REGIME_MARKERS)):
        own = pairs[(pairs["regime"] == regime) & pairs["used"]]
        if len(own):
            label = name or "対象年"
            _dots(panel, units, own, marker=marker, markerfacecolor=fill, label=label)
    if not pairs["used"].all():
        unused = pairs[~pairs["used"]]
        _dots(panel, units, unused, marker="x", markeredgecolor=GREY, label="対象外の年")


def _dots(panel: Axes, units: Units, pairs: pd.DataFrame, **style: Any) -> None:
    usual: dict[str, Any] = {
        "marker": "o",
        "markerfacecolor": "white",
        "markeredgecolor": BLACK,
        "label": "_対象年",
    }
    dots = panel.plot(*_printed(units, pairs), ls="", mew=0.7, zorder=3, **(usual | style))
    name_parts(dots, (f"{year}年加入" for year in pairs["year"]))


def _printed(units: Units, pairs: pd.DataFrame) -> tuple[Floats, Floats]:
    ssb, recruits = pairs["ssb_t"].to_numpy(float), pairs["recruits"].to_numpy(float)
    return units.mass(ssb), units.numbers(recruits)


def _frame(panel: Axes, units: Units, right: float, top: float) -> None:
    panel.set(xlim=(0, units.mass(right)), ylim=(0, units.numbers(top)))
    panel.set(xlabel=units.mass_label("親魚量"), ylabel=units.numbers_label("加入量"))
    if panel.get_position().width < 0.5:  # room for about 30 digits
        panel.locator_params(axis="x", nbins=3 if units.mass(right) >= 1e4 else 6)
    commas(panel, "xy")
