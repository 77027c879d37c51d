"""Figures of the daily models and of the closures' effect."""

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from shigen.plots import style
from shigen.plots.lines import BLACK, BLUE, GREY, RULE_COLOUR
from shigen.sections.effort.labels import FORMS, PARTS, RATIOS, scenario_labels
from shigen.sections.effort.model import terms
from shigen.sections.effort.saved import matching
from shigen.stock.stock import Stock

__all__ = ["autocorrelation", "daily_bands", "ratios", "yearly_series"]

_ARMS = {"with": ("休漁あり", RULE_COLOUR, "-"), "without": ("休漁なし", BLUE, "--")}
_DAILY_AXES = {terms.FLEETS: "出漁統数（統）", terms.CATCH: "漁獲量（トン）"}


def daily_bands(bands: pd.DataFrame, part: str) -> Figure:
    """Draw the `fleets` or `catch` of each fishing day over each form's simulated 90% band."""
    figure, panels = style.new_figure(2, height_mm=88, sharex=True, sharey=True)
    for panel, form in zip(panels, FORMS, strict=True):
        days = matching(bands, part=part, form=form)
        band = panel.fill_between(days["date"], days["q05"], days["q95"], color=BLUE, alpha=0.3)
        band.set(linewidth=0, label="シミュレーションの90%区間")
        panel.plot(days["date"], days["observed"], "o", color=BLACK, ms=1.3, mew=0, label="観測値")
        if part == terms.CATCH:
            panel.set_yscale("log")
            panel.minorticks_off()
        else:
            panel.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        panel.set_ylabel(_DAILY_AXES[part])
        panel.margins(x=0.01)
        style.commas(panel)
    panels[-1].xaxis.set_major_locator(dates.AutoDateLocator(minticks=3, maxticks=8))
    panels[-1].xaxis.set_major_formatter(
        lambda day, _: "{0.year}年{0.month}月".format(dates.num2date(day))
    )
    style.label_panels(panels, list(FORMS.values()))
    style.legend_above(figure)
    return figure


def autocorrelation(correlograms: pd.DataFrame) -> Figure:
    """Draw the residuals' correlograms, with the bounds of independent residuals."""
    figure, panels = style.new_figure(2, 2, height_mm=85, sharex=True, sharey=True)
    cases = [(part, form) for part in terms.LATENT_PARTS for form in FORMS]
    for panel, (part, form) in zip(panels, cases, strict=True):
        lags = matching(correlograms, part=part, form=form)
        panel.bar(lags["lag"], lags["correlation"], width=0.5, color=BLACK, linewidth=0)
        panel.axhline(0, color=BLACK, linewidth=0.6)
        for side in (-1, 1):
            panel.plot(
                lags["lag"], side * lags["bound"], ":", color=BLUE, label="_独立な場合の範囲"
            )
        panel.set(xlabel="時間差（日）", ylabel="自己相関係数", xticks=[1, 5, 10, 15, 20])
        panel.label_outer()
    style.label_panels(panels, [f"{PARTS[part]}（{FORMS[form]}）" for part, form in cases])
    return figure


def yearly_series(
    stock: Stock, series: pd.DataFrame, yearly: pd.DataFrame, scenario: str = "S1"
) -> Figure:
    """Draw a scenario's catch, effort, biomass and closed days, with and without closures."""
    units = stock.units
    quantities = {
        "catch_t": ("漁獲量", units.mass_unit, units.mass(1.0)),
        "effort": ("努力量", "統日", 1.0),
        "biomass_t": ("資源量", units.mass_unit, units.mass(1.0)),
        "closed_days": ("休漁日数", "日", 1.0),
    }
    figure, panels = style.new_figure(2, 2, height_mm=105)
    for panel, (quantity, (name, unit, scale)) in zip(panels, quantities.items(), strict=True):
        for arm, (label, colour, dashes) in _ARMS.items():
            rows = matching(series, scenario=scenario, arm=arm, quantity=quantity)
            low, median, high = (rows[column] * scale for column in ("q05", "q50", "q95"))
            panel.plot(rows["year"], median, dashes, color=colour, label=label, clip_on=False)
            panel.fill_between(rows["year"], low, high, color=colour, alpha=0.18, linewidth=0)
            if len(rows) == 1:
                reach = [median - low, high - median]
                panel.errorbar(
                    rows["year"],
                    median,
                    reach,
                    fmt="_",
                    color=colour,
                    capsize=4,
                    label=f"_{label}の区間",
                )
                panel.set_xlim(rows["year"].iloc[0] - 1, rows["year"].iloc[0] + 1)
        panel.plot(yearly["year"], yearly[quantity] * scale, "o", color=BLACK, label="実際の値")
        panel.set_ylabel(f"{name}（{unit}）")
        panel.set_ylim(0, panel.get_ylim()[1] if panel.dataLim.y1 > 0 else 5)
        style.year_axis(panel, units)
        panel.locator_params(axis="x", nbins=6)
        style.commas(panel)
    style.label_panels(panels, [name for name, _, _ in quantities.values()])
    style.legend_above(figure)
    return figure


def ratios(stock: Stock, effects: pd.DataFrame) -> Figure:
    """Draw each scenario's median ratios, with the paired and the unpaired 90% intervals."""
    labels = scenario_labels(stock)
    height = min(28 + 5.5 * len(labels), 180)
    figure, panels = style.new_figure(1, 3, height_mm=height, sharey=True)
    for panel, quantity in zip(panels, RATIOS, strict=True):
        _intervals(panel, matching(effects, quantity=quantity).replace(np.inf, np.nan))
    panels[0].set_yticks(range(len(labels)), list(labels.values()))
    panels[0].set_ylim(len(labels) - 0.4, -0.6)
    style.label_panels(panels, list(RATIOS.values()))
    style.legend_above(figure)
    return figure


def _intervals(panel: Axes, rows: pd.DataFrame) -> None:
    places = np.arange(len(rows))
    panel.axvline(1, color=BLACK, linestyle=":", linewidth=0.8)
    low, high = rows["unpaired_q05"], rows["unpaired_q95"]
    panel.hlines(places, low, high, color=GREY, linewidth=0.8, label="無作為な対")
    panel.hlines(places, rows["q05"], rows["q95"], color=RULE_COLOUR, lw=3, label="同じ乱数の対")
    panel.plot(rows["q50"], places, "o", color=BLACK, markersize=3, label="中央値（同じ乱数の対）")
    panel.locator_params(axis="x", nbins=4)
    panel.set_xlabel("休漁あり÷休漁なし")
