"""Figures of a stock's biology, catches and estimated history."""

import math
import re
from collections.abc import Callable, Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shigen.age_structured.labels import age_labels
from shigen.plots import style
from shigen.plots.lines import BLACK, BLUE, GREY, RED
from shigen.plots.panels import catch_by_year, finish_panel, log_if_wide
from shigen.stock.units import Units

__all__ = [
    "biomass",
    "catch",
    "catch_at_age",
    "f_at_age",
    "growth",
    "indices",
    "maturity",
    "recruits_per_spawner",
    "ssb_and_recruits",
]

_LOW, _USUAL = 58, 72  # heights in mm
_AXIS_LETTERS = 12  # a longer name does not fit along an axis


def growth(at_age: pd.DataFrame, units: Units) -> Figure:
    """Draw weight at age in the last year of catches, with its range over all years."""
    return _by_age(at_age, at_age["weight"], f"体重（{units.weight_unit}）", units)


def maturity(at_age: pd.DataFrame, units: Units) -> Figure:
    """Draw maturity at age in the last year of catches, with its range over all years."""
    return _by_age(at_age, 100 * at_age["maturity"], "成熟割合（%）", units)


def catch(by_year: pd.DataFrame, units: Units) -> Figure:
    """Draw the catch in weight by year."""
    return catch_by_year(by_year[by_year["has_catch"]], units)


def catch_at_age(at_age: pd.DataFrame, units: Units) -> Figure:
    """Draw the catch in numbers by year, stacked by age."""
    return stacked_by_age(
        at_age, "catch_numbers", units.numbers, units.numbers_label("漁獲尾数"), units
    )


def indices(values: pd.DataFrame, units: Units) -> Figure:
    """Draw each abundance index by year."""
    figure, panels = index_panels(values)
    for panel, (_, rows) in zip(panels, values.groupby("index", sort=False), strict=True):
        series = with_gaps(rows)
        panel.plot(series.index, series["observed"], "o-", color=BLACK, markersize=2.5, lw=0.9)
        alone = len(panels) == 1 and len(label := rows["label"].iloc[0]) <= _AXIS_LETTERS
        finish_panel(panel, label if alone else "指標値", units, narrow=len(panels) > 1)
        log_if_wide(panel, series["observed"])
    return figure


def biomass(by_year: pd.DataFrame, units: Units) -> Figure:
    """Draw biomass, with the exploitation rate on the right axis."""
    figure, (panel,) = style.new_figure(height_mm=_USUAL)
    fished = by_year[by_year["has_catch"]]
    panel.plot(fished["year"], units.mass(fished["biomass_t"]), "o-", color=BLUE, label="資源量")
    finish_panel(panel, units.mass_label("資源量"), units)
    _right_axis(panel, fished["year"], 100 * fished["exploitation_rate"], "漁獲割合", "%")
    style.legend_above(figure)
    return figure


def ssb_and_recruits(by_year: pd.DataFrame, units: Units) -> Figure:
    """Draw spawning biomass, with recruitment on the right axis."""
    figure, (panel,) = style.new_figure(height_mm=_USUAL)
    fished = by_year[by_year["has_catch"]]
    panel.plot(fished["year"], units.mass(fished["ssb_t"]), "o-", color=BLUE, label="親魚量")
    finish_panel(panel, units.mass_label("親魚量"), units)
    recruits = units.numbers(fished["recruits"])
    _right_axis(panel, fished["year"], recruits, "加入量", units.number_unit)
    style.legend_above(figure)
    return figure


def recruits_per_spawner(by_year: pd.DataFrame, units: Units) -> Figure:
    """Draw recruits per kilogram of spawners, by year class."""
    figure, (panel,) = style.new_figure(height_mm=_LOW)
    fished = by_year[by_year["has_catch"]]
    per_kg = fished["recruits_per_spawner"] * units.to_fish_per_kg
    panel.plot(fished["year"], per_kg, "o-", color=BLUE)
    finish_panel(panel, "再生産成功率（尾/kg）", units)
    return figure


def f_at_age(at_age: pd.DataFrame, units: Units) -> Figure:
    """Draw F by year, a line per age. The oldest is dashed, as it often lies on the next."""
    figure, (panel,) = style.new_figure(height_mm=_USUAL)
    labels, table = age_labels(at_age), _years_by_ages(at_age, "f")
    for (age, label), colour in zip(labels.items(), style.age_colours(len(labels)), strict=True):
        dashes = "--" if age == max(labels) else "-"
        panel.plot(table.index, table[age], dashes, color=colour, label=label)
    finish_panel(panel, "漁獲係数", units)
    style.legend_above(figure, _legend_columns(len(labels)))
    return figure


def stacked_by_age(
    at_age: pd.DataFrame, column: str, scaled: Callable[[Any], Any], title: str, units: Units
) -> Figure:
    """Draw a column of `at_age` as a bar a year."""
    figure, (panel,) = style.new_figure(height_mm=_USUAL)
    labels, table = age_labels(at_age), scaled(_years_by_ages(at_age, column).fillna(0))
    below = table.cumsum(axis="columns") - table
    for (age, label), colour in zip(labels.items(), style.age_colours(len(labels)), strict=True):
        panel.bar(table.index, table[age], bottom=below[age], color=colour, label=label, lw=0)
    finish_panel(panel, title, units)
    style.legend_above(figure, _legend_columns(len(labels)))
    return figure


def index_panels(values: pd.DataFrame) -> tuple[Figure, Sequence[Axes]]:
    """Return a figure with a headed panel for each index."""
    labels = values.drop_duplicates("index")["label"].tolist()
    columns = 1 if len(labels) == 1 else 2 if len(labels) <= 4 else 3
    rows = math.ceil(len(labels) / columns)
    figure, panels = style.new_figure(rows, columns, height_mm=min(max(42 * rows, _LOW), 185))
    for spare in panels[len(labels) :]:
        spare.remove()
    if len(labels) > 1:
        titles = [_in_even_lines(label, 17 if columns == 2 else 10) for label in labels]
        style.label_panels(panels[: len(labels)], titles)
    return figure, panels[: len(labels)]


def _in_even_lines(label: str, room: int) -> str:
    """Break a name into lines of about `room` full-width letters, but not inside a Latin word.

    >>> _in_even_lines("2 歳以上の現存量調査", 10), _in_even_lines("北部まき網の標準化 CPUE", 10)
    ('2 歳以上の現存量調査', '北部まき網\\nの標準化 CPUE')
    """
    words = re.findall(r"[!-~]+ *|. *", label)
    ends = np.cumsum([sum(0.5 if letter.isascii() else 1 for letter in word) for word in words])
    line = np.ceil(ends / ends[-1] * math.ceil(ends[-1] / room))
    return "\n".join("".join(compress(words, line == n)).strip() for n in np.unique(line))


def with_gaps(rows: pd.DataFrame) -> pd.DataFrame:
    """Index rows by every year of their span, so that lines break at missing years."""
    return rows.set_index("year").reindex(range(rows["year"].min(), rows["year"].max() + 1))


def _by_age(at_age: pd.DataFrame, values: "pd.Series[float]", label: str, units: Units) -> Figure:
    figure, (panel,) = style.new_figure(height_mm=_LOW)
    table = _years_by_ages(at_age.assign(value=values), "value")
    low, high = table.min(), table.max()
    panel.plot(table.columns, table.iloc[-1], "o-", color=BLUE, label=units.year(table.index[-1]))
    if (high > low).any():
        span = f"{units.years(table.index)}の範囲"
        panel.fill_between(table.columns, low, high, color=GREY, alpha=0.25, lw=0, label=span)
        style.legend_above(figure)
    labels = age_labels(at_age)
    crowded = len(labels) > 9
    ticks = [
        text.replace("歳", "").replace("以上", "+") if crowded else text for text in labels.values()
    ]
    panel.set_xticks(list(labels), ticks)
    panel.set(xlabel="年齢", ylabel=label, ylim=(-0.03 * high.max(), 1.06 * high.max()))
    style.commas(panel)
    return figure


def _right_axis(
    panel: Axes, years: "pd.Series[int]", values: "pd.Series[float]", name: str, unit: str
) -> None:
    right = panel.twinx()
    right.plot(years, values, "s--", color=RED, mfc="white", ms=3, lw=0.9, label=f"{name}（右軸）")
    right.set(ylabel=f"{name}（{unit}）", ylim=(0, 1.06 * values.max()))
    style.commas(right)


def _years_by_ages(at_age: pd.DataFrame, column: str) -> pd.DataFrame:
    return at_age[at_age["has_catch"]].pivot(index="year", columns="age", values=column)


def _legend_columns(entries: int) -> int:
    return math.ceil(entries / math.ceil(entries / 6))
