"""The diagnostics of one stock-recruit fit. `optimum` is that model's rows of `optima`."""

from itertools import cycle
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from shigen.plots.lines import BLACK, BLUE, GREEN, GREY, PALE_GREY, RED
from shigen.plots.style import commas, label_panels, legend_above, new_figure, year_axis
from shigen.results.figure_names import name_parts
from shigen.results.rounding import power_of_ten
from shigen.stock.stock import Stock
from shigen.stock.units import Units

__all__ = ["bootstrap", "jackknife", "profile", "residual_distribution", "residual_series"]

_NAMES = {
    "a": "a",
    "b": "b",
    "sd": "S.D.",
    "rho": "ρ",
    "sb0_t": "SB0",
    "steepness": "スティープネス",
}
_SERIES = {"residual": ("残差", BLACK), "innovation": ("自己相関を除いた残差", GREEN)}
_BARS: dict[str, Any] = {
    "color": PALE_GREY,
    "edgecolor": GREY,
    "linewidth": 0.5,
    "histtype": "stepfilled",
}
_DROPS = [0, 0.5, 1, 2, 3, 5, 10, 20]  # contours of log-likelihood below the maximum


def residual_series(stock: Stock, standardised: pd.DataFrame, correlogram: pd.DataFrame) -> Figure:
    """Draw the standardised residuals by year, their correlogram and Ljung-Box p-values."""
    figure, (series, spare, correlations, p_values) = new_figure(2, 2, height_mm=90)
    series.set_subplotspec(figure.axes[0].get_gridspec()[0, :])  # type: ignore[index]
    spare.remove()
    years = standardised["year"]
    yearly = standardised.set_index("year").reindex(range(years.min(), years.max() + 1))
    series.axhline(0, color=GREY, linewidth=0.6)
    series.plot(yearly["standardised"], "o-", color=BLACK, linewidth=0.5, markersize=3)
    series.plot(years, standardised["trend"], color=RED, label="平滑化曲線")
    for year in years[standardised["regime"] != standardised["regime"].shift()][1:]:
        series.axvline(year - 0.5, color=GREY, linestyle="--", label="加入期の切り替わり")
    series.set_ylabel("標準化残差")
    year_axis(series, stock.units)
    _draw_correlogram(correlations, p_values, correlogram)
    titles = ["残差の時系列", "コレログラム", "Ljung-Box検定"]
    label_panels([series, correlations, p_values], titles)
    legend_above(figure)
    return figure


def residual_distribution(standardised: pd.DataFrame) -> Figure:
    """Draw the innovations' histogram, that of their cumulative probabilities, and a QQ plot."""
    figure, (values, probabilities, quantiles) = new_figure(1, 3, height_mm=55)
    reach = ceil(standardised["innovation"].abs().max())
    values.hist(standardised["innovation"], np.linspace(-reach, reach, 13).tolist(), **_BARS)
    values.set(xlabel="標準化残差", ylabel="年数")
    probabilities.hist(standardised["probability"], 10, range=(0, 1), **_BARS)
    probabilities.axhline(len(standardised) / 10, color=RED, label="_期待される年数")
    probabilities.set(xlabel="累積確率", ylabel="年数", xlim=(0, 1))
    for panel in (values, probabilities):
        panel.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    quantiles.axline((0, 0), slope=1, color=RED, label="_理論値")
    points = standardised["expected_probability"], standardised["probability"]
    name_parts(quantiles.plot(*points, "o", color=BLACK, markersize=2), standardised["year"])
    quantiles.set(xlabel="累積確率の理論値", ylabel="累積確率", xlim=(0, 1), ylim=(0, 1))
    label_panels([values, probabilities, quantiles], ["残差", "累積確率", "QQプロット"])
    return figure


def jackknife(stock: Stock, optimum: pd.DataFrame, refits: pd.DataFrame) -> Figure:
    """Draw each parameter as estimated without each year."""
    names = ["a", "b", "sd"] + ["rho"] * (optimum["autocorrelation"].iloc[0] != "none")
    figure, panels = new_figure(len(names), height_mm=16 + 23 * len(names), sharex=True)
    for panel, name in zip(panels, names, strict=True):
        scale, label = _scale(stock.units, name, optimum["form"].iloc[0], optimum[name].max())
        for (_, best), colour in zip(optimum.iterrows(), cycle([BLACK, BLUE, GREEN, GREY])):
            own = refits[refits["regime"] == best["regime"]]
            panel.axhline(best[name] * scale, color=RED, linewidth=0.8, label="全データでの推定値")
            legend = best["regime_label"] if len(optimum) > 1 else "その年を除いた推定値"
            panel.plot(own["year"], own[name] * scale, "o", color=colour, ms=2.5, label=legend)
        panel.set_ylabel(label.replace("（", "\n（"))
        commas(panel)
    year_axis(panels[-1], stock.units)
    panels[-1].set_xlabel(f"除いた{stock.units.year_label}")
    figure.align_ylabels()
    legend_above(figure)
    return figure


def bootstrap(stock: Stock, draws: pd.DataFrame, intervals: pd.DataFrame) -> Figure:
    """Draw each quantity's bootstrap distribution, less its outer 1% on either side."""
    regimes = intervals["regime"].nunique()
    drawn = intervals[intervals["quantity"].isin(_NAMES if regimes == 1 else ["a", "b", "sd"])]
    rows = ceil(len(drawn) / 3)
    figure, panels = new_figure(rows, 3, height_mm=min(10 + 42 * rows, 185))
    for panel in panels[len(drawn) :]:
        panel.remove()
    for panel, (_, row) in zip(panels, drawn.iterrows(), strict=False):
        name = row["quantity"]
        scale, label = _scale(stock.units, name, draws["form"].iloc[0], row["median"])
        _histogram(panel, draws.loc[draws["regime"] == row["regime"], name].dropna() * scale)
        panel.axvline(row["estimate"] * scale, color=RED, label="推定値")
        panel.axvline(row["median"] * scale, color=GREEN, linestyle="--", label="中央値")
        for end in ("low", "high"):
            panel.axvline(row[end] * scale, color=BLUE, linewidth=0.8, label="80%信頼区間")
        panel.set(xlabel=label, title=row["regime_label"] if regimes > 1 else "")
    for panel in panels[::3]:
        panel.set_ylabel("回数")
    legend_above(figure)
    return figure


def profile(stock: Stock, optimum: pd.DataFrame, surface: pd.DataFrame) -> Figure:
    """Draw how far the log-likelihood falls below its maximum as a and b vary."""
    columns = min(len(optimum), 2)
    rows = ceil(len(optimum) / columns)
    figure, panels = new_figure(rows, columns, height_mm=min(68 * rows, 185))
    for panel in panels[len(optimum) :]:
        panel.remove()
    colours = [str(shade) for shade in np.linspace(0.4, 1.0, len(_DROPS))]
    for panel, (_, best) in zip(panels, optimum.iterrows(), strict=False):
        own = surface[surface["regime"] == best["regime"]]
        grid = own.pivot(index="a", columns="b", values="log_likelihood")
        (b_scale, b_label), (a_scale, a_label) = (
            _scale(stock.units, name, best["form"], best[name]) for name in ("b", "a")
        )
        drop = (best["log_likelihood"] - grid).clip(lower=0)
        b, a = grid.columns.to_numpy() * b_scale, grid.index.to_numpy() * a_scale
        bands = panel.contourf(b, a, drop, _DROPS, colors=colours, extend="max")
        panel.plot(
            best["b"] * b_scale,
            best["a"] * a_scale,
            "x",
            c=RED,
            mew=1.5,
            clip_on=False,
            label="_推定値",
        )
        panel.set(xlabel=b_label, ylabel=a_label, title=best["regime_label"] if columns > 1 else "")
        if b[-1] > 30 * b[0]:
            panel.set_xscale("log")
        if columns > 1:
            _few_ticks(panel.xaxis)
        commas(panel, "xy")
    figure.colorbar(bands, ax=figure.axes, label="対数尤度の最大値からの差", format="%g")
    return figure


def _draw_correlogram(correlations: Axes, p_values: Axes, table: pd.DataFrame) -> None:
    several = table["series"].nunique() > 1
    for number, (series, own) in enumerate(table.groupby("series", sort=False)):
        label, colour = _SERIES[str(series)]
        lags = own["lag"] + 0.3 * (number - 0.5) * several
        correlations.vlines(lags, 0, own["correlation"], color=colour, label=f"_{label}")
        p_values.plot(
            own["lag"], own["ljung_box_p"], "o", c=colour, ms=3, label="_" * (not several) + label
        )
    for level in (-table["limit"].max(), table["limit"].max()):
        correlations.axhline(level, color=BLUE, linestyle=":", label="_95%信頼区間")
    correlations.axhline(0, color=GREY, linewidth=0.6)
    p_values.axhline(0.05, color=BLUE, linestyle=":", label="_有意水準")
    correlations.set(xlabel="ラグ（年）", ylabel="自己相関係数", ylim=(-1, 1))
    p_values.set(xlabel="ラグ（年）", ylabel="p値", ylim=(-0.05, 1.05))
    for panel in (correlations, p_values):
        panel.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))


def _histogram(panel: Axes, values: "pd.Series[float]") -> None:
    low, high = values.quantile([0.01, 0.99]) if len(values) else (0.0, 1.0)
    margin = 0.02 * (abs(high) or 1.0) if np.isclose(low, high, rtol=1e-3, atol=0) else 0.0
    if 0 < 30 * low < high:
        panel.set_xscale("log")
        edges = np.geomspace(low, high, 26)
    else:
        edges = np.linspace(low - margin, high + margin, 26)
    panel.hist(values, edges.tolist(), **_BARS)
    _few_ticks(panel.xaxis)
    commas(panel, "xy")


def _few_ticks(axis: Axis) -> None:
    logarithmic = axis.get_scale() == "log"
    axis.set_major_locator(LogLocator(numticks=4) if logarithmic else MaxNLocator(3))


def _scale(units: Units, name: str, form: str, typical: float) -> tuple[float, str]:
    """Return the factor to a quantity's printed unit, and its label."""
    if name == "sb0_t" or (name, form) == ("b", "hockey_stick"):
        return units.mass(1.0), units.mass_label(_NAMES[name])
    if name not in ("a", "b"):
        return 1.0, _NAMES[name]
    unit = f"{units.input_number_unit}/トン" if name == "a" else "/トン"
    exponent = int(np.floor(np.log10(typical)))
    if -3 <= exponent <= 4:
        return 1.0, f"{name}（{unit}）"
    return 10.0**-exponent, f"{name}（×{power_of_ten(exponent)}{unit}）"
