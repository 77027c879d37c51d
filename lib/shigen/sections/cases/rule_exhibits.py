"""The exhibits of a second type-2 rule: the basic rule's own again, and the two compared."""

from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from shigen.analysis import Figures, Tables
from shigen.plots import style
from shigen.plots.lines import BLACK, BLUE, GREY, PALE_GREY, RED
from shigen.plots.panels import finish_panel
from shigen.sections.cases.case import Case
from shigen.sections.catch_rule import figures as rule_figures
from shigen.sections.catch_rule import tables as rule_tables

BASIC = "基本規則"
_LOOKS: list[dict[str, Any]] = [{"color": BLACK}, {"color": RED, "linestyle": "--"}]


def figures(base: Case, case: Case) -> Figures:
    facts, units, catch = case.rule_facts, base.stock.units, case.results.read("catch_rule/catch")
    used = catch[catch["year"].isin(facts["years"])]
    yield (
        f"rule_{case.name}",
        partial(rule_figures.rule, case.results.read("catch_rule/curve"), facts),
    )
    yield f"advice_{case.name}", partial(rule_figures.advice, used, facts, units)
    yield f"curves_{case.name}", partial(_curves, base, case)
    yield f"replay_{case.name}", partial(_replay, base, case)


def tables(base: Case, case: Case) -> Tables:
    for name in ("levels", "abc"):
        lay_out = getattr(rule_tables, name)
        yield f"{name}_{case.name}", partial(lay_out, case.rule_facts, base.stock.units)


def _curves(base: Case, case: Case) -> Figure:
    figure, (panel,) = style.new_figure(height_mm=66)
    for own, label, look in zip((base, case), (BASIC, case.label), _LOOKS, strict=True):
        curve, now = own.results.read("catch_rule/curve"), own.rule_facts["now"]
        panel.plot(100 * curve["level"], curve["multiplier"], label=label, linewidth=1.5, **look)
        place = 100 * now["level"].value, now["multiplier"].value
        panel.plot(*place, "o", color=look["color"], label=f"_{label}の現状")
    panel.axhline(1, color=GREY, linewidth=0.5, zorder=1)
    panel.set(xlabel="資源水準（%）", xlim=(0, 101))
    panel.set(ylabel="漁獲量を増減させる係数", ylim=(0, 1.08 * panel.dataLim.ymax))
    style.legend_above(figure)
    return figure


def _replay(base: Case, case: Case) -> Figure:
    units, term = base.stock.units, base.rule_facts["term"]
    figure, panels = style.new_figure(3, height_mm=150, sharex=True)
    data, multiplier, advice = panels
    observed = base.results.read("catch_rule/by_year")
    data.bar(
        observed["year"], units.mass(observed["catch_t"]), color=PALE_GREY, lw=0, label="漁獲量"
    )
    index = data.twinx()
    index.plot(observed["year"], observed["observed"], color=BLUE, label="資源量指標値")
    for own, label, look in zip((base, case), (BASIC, case.label), _LOOKS, strict=True):
        past = _by_data_year(own.results.read("catch_rule/past"))
        multiplier.plot(past["multiplier"], label=label, marker="o", markersize=2.5, **look)
        advice.plot(units.mass(past["abc_t"]), marker="o", markersize=2.5, **look)
    multiplier.axhline(1, color=GREY, linewidth=0.5, zorder=1)
    labels = [units.mass_label("漁獲量"), "係数", units.mass_label(term), "資源量指標値"]
    for panel, label in zip([*panels, index], labels, strict=True):
        finish_panel(panel, label, units)
        panel.set_xlabel(f"データの最終{units.year_label}" if panel is advice else "")
    style.label_panels(panels, ["漁獲量と資源量指標値", "漁獲量を増減させる係数", term])
    style.legend_above(figure)
    return figure


def _by_data_year(past: pd.DataFrame) -> pd.DataFrame:
    """A year that the rule cannot be applied to leaves a gap in the line."""
    years = past["last_year"]
    return past.set_index("last_year").reindex(range(years.min(), years.max() + 1))
