"""The figures of an index. None has a point for a row, as each figure's points are published."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from shigen.analysis import Figures
from shigen.plots import lines, panels, style
from shigen.sections.cpue.words import FAMILIES, Words
from shigen.stock.units import Units

if TYPE_CHECKING:
    from shigen.sections.cpue.one_index import CpueIndex

__all__ = ["all_indices", "boxes", "effects", "index", "influence", "residuals", "steps"]

_RELATIVE = "平均を1とした相対値"
_MARKERS = "osD^vP"


def index_figures(found: "CpueIndex") -> Figures:
    """Yield the figures of one index."""
    units, words = found.stock.units, found.words
    yield "index", lambda: index(found.index, units)
    yield "steps", lambda: steps(found.steps, words, units)
    if len(found.influence):
        yield "influence", partial(influence, found.influence, words, units)
    for name, factor in found.drawn_factors.items():
        yield name, partial(effects, found, factor)
    yield "residuals", lambda: residuals(found.residual_histogram, found.residual_quantiles)
    for family, own in found.residual_boxes.groupby("family", sort=False):
        yield f"boxes_{family}", partial(boxes, own, words)


def _every_year(table: pd.DataFrame) -> pd.DataFrame:
    """Break lines where a year of an otherwise yearly series is missing."""
    years = range(table["year"].min(), table["year"].max() + 1)
    own = table.set_index("year")
    return own.reindex(years) if len(own) > 0.7 * len(years) else own


def index(table: pd.DataFrame, units: Units, earlier: pd.DataFrame | None = None) -> Figure:
    """Draw the index with its interval, beside nominal CPUE or an `earlier` assessment's index."""
    figure, (panel,) = style.new_figure(height_mm=72)
    _draw_index(panel, table, units, earlier)
    style.legend_above(figure)
    return figure


def all_indices(table: pd.DataFrame, labels: Mapping[str, str], units: Units) -> Figure:
    """Draw each index beside its nominal CPUE."""
    figure, axes = panels.grid(len(labels), columns=1 + (len(labels) > 1), row_mm=56)
    for panel, name in zip(axes, labels, strict=True):
        _draw_index(panel, table[table["name"] == name], units, narrow=len(labels) > 1)
    if len(labels) > 1:
        style.label_panels(axes, list(labels.values()))
    style.legend_above(figure)
    return figure


def _draw_index(
    panel: Axes,
    table: pd.DataFrame,
    units: Units,
    earlier: pd.DataFrame | None = None,
    *,
    narrow: bool = False,
) -> None:
    own = _every_year(table)
    panel.vlines(
        own.index,
        own["lower"],
        own["upper"],
        color=lines.BLUE,
        alpha=0.3,
        lw=4,
        label="95%信頼区間",
    )
    panel.plot(own["value"], "o-", color=lines.BLUE, label="標準化CPUE")
    if earlier is None:
        panel.plot(own["nominal"], "s--", color=lines.GREY, mfc="white", label="ノミナルCPUE")
    else:
        panel.plot(
            _every_year(earlier)["scaled"], "^--", color=lines.RED, mfc="white", label="前回の評価"
        )
    panels.finish_panel(panel, _RELATIVE, units, narrow=narrow)


def steps(table: pd.DataFrame, words: Words, units: Units) -> Figure:
    """Draw the index after each term, beside that before it."""
    each = {str(term): _every_year(own)["value"] for term, own in table.groupby("term", sort=False)}
    figure, axes = panels.grid(len(each), columns=2 if len(each) < 5 else 3, row_mm=42)
    for at, (panel, own) in enumerate(zip(axes, each.values(), strict=True)):
        if at:
            panel.plot(
                list(each.values())[at - 1], "--", color=lines.GREY, label="その項を加える前"
            )
        panel.plot(own, "o-", color=lines.BLUE, ms=2, label="その項までを含むモデル")
        panels.finish_panel(panel, "相対値", units, narrow=True)
        panel.set_ylim(0, 1.06 * table["value"].max())
        panel.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    style.label_panels(axes, ["＋" * bool(at) + words.term(term) for at, term in enumerate(each)])
    style.legend_above(figure)
    return figure


def influence(table: pd.DataFrame, words: Words, units: Units) -> Figure:
    """Draw each term's influence by year."""
    figure, (panel,) = style.new_figure(height_mm=66)
    for at, (term, own) in enumerate(table.groupby("term", sort=False)):
        marker = _MARKERS[at % len(_MARKERS)]
        panel.plot(_every_year(own)["influence"], marker=marker, ms=3, label=words.term(str(term)))
    style.draw_guide(panel, 1)
    style.year_axis(panel, units)
    style.commas(panel)
    panel.set_ylabel("影響度")
    style.legend_above(figure, 6)
    return figure


def effects(found: "CpueIndex", factor: str) -> Figure:
    """Draw a factor's effects, each year's rows over its levels, and its influence."""
    ratios: Mapping[str, Sequence[float]] = {"width_ratios": [3.5, 1], "height_ratios": [1, 1.9]}
    figure, (top, spare, mix, side) = style.new_figure(
        2, 2, height_mm=88, sharex="col", sharey="row", **ratios
    )
    spare.remove()
    own = found.words.in_order(factor, found.level_effects.query("factor == @factor"))
    if (
        factor in found.inputs.settings.hidden
    ):  # their numbers mean nothing, and this shows turnover
        own = own.sort_values("effect", kind="stable")
    places = pd.Series(range(len(own)), own["level"])
    low, high = (np.exp(own["effect"] + sign * 1.96 * own["se"]) for sign in (-1, 1))
    top.vlines(places, low, high, color=lines.BLUE, lw=0.8, label="_95%信頼区間")
    top.plot(
        places.to_numpy(),
        np.exp(own["effect"]),
        "o",
        color=lines.BLUE,
        ms=3 if len(own) < 80 else 1,
    )
    style.draw_guide(top, 1)
    top.set_ylabel("効果（倍）")
    counts = found.level_counts
    counts = counts[(counts["factor"] == factor) & counts["level"].isin(places.index)]
    widest = min(280 / len(places), 130 / (np.ptp(counts["year"]) + 1), 14) * 1.15  # in points
    sizes = widest**2 * counts["share"] / counts["share"].max()
    mix.scatter(
        counts["level"].map(places),
        counts["year"],
        sizes,
        lines.BLUE,
        alpha=0.6,
        lw=0,
        label="_各年の行の割合",
    )
    mix.yaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
    mix.set(xlabel=found.words.axis(factor), ylabel=found.stock.units.year_label)
    _level_ticks(mix, own["level"].tolist(), 100)
    by_year = found.influence[found.influence["term"] == factor]
    side.plot(by_year["influence"], by_year["year"], "o-", color=lines.BLUE, ms=3, label="_影響度")
    side.axvline(1, color=lines.BLACK, linestyle="--", linewidth=0.8)
    side.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
    side.set_xlabel("影響度")
    return figure


def _level_ticks(panel: Axes, levels: Sequence[str], width_mm: float) -> None:
    """Label as many levels as fit, turning long names upright."""
    names = [name if len(name) <= 10 else f"{name[:9]}…" for name in levels]
    widest = max(sum(1.35 if letter.isascii() else 2.5 for letter in name) for name in names) + 1
    upright = widest * len(names) > width_mm and not all(map(str.isdecimal, names))
    step = int(np.ceil((3 if upright else widest) * len(names) / width_mm))
    panel.set_xticks(
        range(0, len(names), step), names[::step], size=style.SMALL_TEXT, rotation=90 * upright
    )
    panel.set_xlim(-0.7, len(names) - 0.3)


def residuals(histogram: pd.DataFrame, quantiles: pd.DataFrame) -> Figure:
    """Draw each part's histogram and normal Q–Q plot."""
    families = list(histogram["family"].unique())
    figure, axes = panels.grid(2 * len(families), columns=2, row_mm=46)
    titles = []
    for family, left, right in zip(families, axes[::2], axes[1::2], strict=True):
        bars, points = (table[table["family"] == family] for table in (histogram, quantiles))
        middles = (bars["from"] + bars["to"]) / 2
        left.bar(
            middles, bars["rows"], bars["to"] - bars["from"], color=lines.BLUE, alpha=0.6, lw=0.3
        )
        left.plot(middles, bars["normal"], color=lines.BLACK, lw=0.8, label="_正規分布")
        left.set(xlabel=_residual(family), ylabel="行数")
        ends = points["normal"].iloc[[0, -1]]
        right.plot(ends, ends, color=lines.BLACK, lw=0.8, label="_理論値")
        right.plot(points["normal"], points["residual"], "o", color=lines.BLUE, ms=2, mew=0)
        right.set(xlabel="正規分布の分位点", ylabel="残差の分位点")
        style.commas(left, "xy")
        style.commas(right, "xy")
        part = f"（{FAMILIES[family]}モデル）" * (len(families) > 1)
        titles += [f"ヒストグラム{part}", f"正規Q–Qプロット{part}"]
    style.label_panels(axes, titles)
    return figure


def _residual(family: str) -> str:
    return "残差" if family == "lognormal" else "分位点残差"


def boxes(table: pd.DataFrame, words: Words) -> Figure:
    """Draw one part's residuals by each variable."""
    groups = list(table.groupby("variable", sort=False))
    figure, axes = panels.grid(len(groups), columns=2, row_mm=29)
    for panel, (name, group) in zip(axes, groups, strict=True):
        own = words.in_order(str(name), group)
        places = np.arange(len(own))
        panel.vlines(places, own["q05"], own["q95"], color=lines.GREY, lw=0.6, label="_5～95%点")
        thickness = min(110 * (1 + (len(groups) == 1)) / len(own), 12)
        panel.vlines(
            places, own["q25"], own["q75"], color="#90B2D5", lw=thickness, label="_25～75%点"
        )
        panel.plot(places, own["median"], "_", color=lines.BLACK, ms=thickness, label="_中央値")
        style.draw_guide(panel, 0)
        _level_ticks(panel, own["level"].tolist(), 56)
        panel.set(xlabel=words.axis(str(name)), ylabel=_residual(own["family"].iloc[0]))
        style.commas(panel)
    return figure
