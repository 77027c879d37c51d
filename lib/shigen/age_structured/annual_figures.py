"""The figures of the estimated history that only the annual report has."""

import pandas as pd
from matplotlib.figure import Figure

from shigen.age_structured.figures import stacked_by_age
from shigen.plots import style
from shigen.plots.lines import BLUE, RED
from shigen.plots.panels import finish_panel
from shigen.stock.units import Units

__all__ = ["biomass_and_ssb", "catch_weight_at_age", "exploitation_rate", "numbers_at_age"]


def catch_weight_at_age(at_age: pd.DataFrame, units: Units) -> Figure:
    """Draw the catch in weight by year, stacked by age."""
    return stacked_by_age(at_age, "catch_t", units.mass, units.mass_label("漁獲量"), units)


def numbers_at_age(at_age: pd.DataFrame, units: Units) -> Figure:
    """Draw the stock's numbers by year, stacked by age."""
    return stacked_by_age(at_age, "numbers", units.numbers, units.numbers_label("資源尾数"), units)


def biomass_and_ssb(by_year: pd.DataFrame, units: Units) -> Figure:
    """Draw biomass and spawning biomass on one axis."""
    figure, (panel,) = style.new_figure(height_mm=72)
    fished = by_year[by_year["has_catch"]]
    panel.plot(fished["year"], units.mass(fished["biomass_t"]), "o-", color=BLUE, label="資源量")
    panel.plot(fished["year"], units.mass(fished["ssb_t"]), "^-", color=RED, label="親魚量")
    finish_panel(panel, units.mass_label("資源量・親魚量"), units)
    style.legend_above(figure)
    return figure


def exploitation_rate(by_year: pd.DataFrame, units: Units) -> Figure:
    """Draw catch over biomass."""
    figure, (panel,) = style.new_figure(height_mm=58)
    fished = by_year[by_year["has_catch"]]
    panel.plot(fished["year"], 100 * fished["exploitation_rate"], "o-", color=BLUE)
    finish_panel(panel, "漁獲割合（%）", units)
    return figure
