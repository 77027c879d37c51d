"""Figures of the harvest control rule and the projections.

`points` is the facts of `reference_points`, and `name` a recruitment model's.
"""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shigen.plots import lines, style
from shigen.plots.levels import Levels, draw_levels
from shigen.results.facts import Facts
from shigen.stock.units import Units

__all__ = ["control_rule", "trajectories"]


QUANTITIES = ("biomass_t", "ssb_t", "catch_t", "recruits", "f_to_current", "exploitation_rate")
_TITLES = {
    "biomass_t": "資源量",
    "ssb_t": "親魚量",
    "catch_t": "漁獲量",
    "recruits": "加入量",
    "f_to_current": "努力量の増減率",
    "exploitation_rate": "漁獲割合",
    "f_to_f_msy": "漁獲圧の比",
}
_ANNUAL = ("recruits", "ssb_t", "biomass_t", "catch_t", "exploitation_rate", "f_to_f_msy")
_PAST_YEARS = 20


def control_rule(
    curve: pd.DataFrame, points: Facts, name: str, beta: float, units: Units
) -> Figure:
    """Draw the rule as F/Fmsy and as catch, against spawning biomass."""
    figure, panels = style.new_figure(1, 2, height_mm=68)
    style.label_panels(panels, ["漁獲圧", "漁獲量"])
    own, model = curve[curve["model"] == name], points["models"][name]
    ssb, f = units.mass(own["ssb_t"]), model["words"]["f"]
    ratios = [own["f_to_f_msy"], 0 * ssb + 1, 0 * ssb + beta]
    catches = [units.mass(own[column]) for column in ("catch_t", "f_msy_catch_t", "beta_catch_t")]
    for panel, (rule, full, share) in zip(panels, [ratios, catches], strict=True):
        draw_levels(panel, Levels.of(model), units, vertical=True)
        label = f"漁獲管理規則{model['suffix']}"
        panel.plot(ssb, rule, color=lines.BLACK, linewidth=2.2, zorder=3, label=label)
        panel.plot(ssb, full, color=lines.BLACK, linestyle="--", linewidth=0.9, label=f)
        if beta != 1:
            panel.plot(ssb, share, color=lines.GREY, ls="--", linewidth=0.9, label=f"{beta:g}{f}")
        panel.set(xlabel=units.mass_label("親魚量"), xlim=(0, ssb.max()))
        panel.set_ylim(0, 1.12 * max(full.max(), share.max()))
        panel.locator_params(axis="x", nbins=5)
        style.commas(panel, "x")
    panels[0].set_ylabel(f"漁獲圧の比（F/{f}）")
    panels[1].set_ylabel(units.mass_label("漁獲量"))
    style.commas(panels[1])
    style.legend_above(figure, 2 if beta == 1 else 3)
    return figure


def trajectories(
    projected: pd.DataFrame,
    history: pd.DataFrame,
    points: Facts,
    name: str,
    units: Units,
    quantities: Sequence[str] = QUANTITIES,
) -> Figure:
    """Draw the rule beside current F: means, 90% intervals and sample runs, after the past."""
    own, levels = projected[projected["model"] == name], Levels.of(points["models"][name])
    return future_panels(own, history, levels, units, quantities)


def annual_future(
    projected: pd.DataFrame, history: pd.DataFrame, kobe: pd.DataFrame, points: Facts, units: Units
) -> Figure:
    """Draw the adopted model's `trajectories` in the annual report's six panels."""
    name = points["adopted"]
    ratios = kobe[kobe["model"] == name].set_index("year")["f_ratio"]
    own, levels = projected[projected["model"] == name], Levels.of(points["models"][name])
    return future_panels(own, history.assign(f_to_f_msy=ratios), levels, units, _ANNUAL, lines.BLUE)


def future_panels(
    projected: pd.DataFrame,
    history: pd.DataFrame,
    levels: Levels,
    units: Units,
    quantities: Sequence[str],
    current_f_colour: str = lines.CURRENT_F_COLOUR,
) -> Figure:
    """Draw `trajectories` from one model's rows."""
    rows = -(-len(quantities) // 2)
    figure, panels = style.new_figure(rows, 2, height_mm=14 + 48 * rows)
    for spare in panels[len(quantities) :]:
        spare.remove()
    panels = panels[: len(quantities)]
    style.label_panels(panels, [_TITLES[quantity] for quantity in quantities])
    own = projected.set_index("year")
    past = history[history.index >= own.index.min() - _PAST_YEARS].dropna(how="all")
    for panel, quantity in zip(panels, quantities, strict=True):
        rows_of = own[own["quantity"] == quantity]
        top = _scenarios(panel, rows_of, quantity, levels, units, current_f_colour)
        if quantity in past and past[quantity].notna().any():
            shown = _scaled(past[quantity], quantity, units)
            marker = "o" if shown.count() < 3 else ""
            panel.plot(shown, color=lines.BLACK, marker=marker, markersize=2.5, label="過去の推移")
            _join(panel, shown.dropna(), rows_of, quantity, units)
            top = max(top, shown.max())
        top = max(top, _guides(panel, quantity, quantities, levels, units))
        if quantity == "f_to_current":
            panel.set_ylim(-105, top + max(15, 0.08 * top))
        else:
            panel.set_ylim(0, 1.08 * top)
        panel.set_xlim(min([*past.index, own.index.min()]) - 1, own.index.max())
        panel.set_ylabel(_axis_label(quantity, levels, units))
        style.year_axis(panel, units)
        panel.locator_params(axis="x", nbins=6)
        style.commas(panel)
    style.legend_above(figure, 4)
    return figure


def _join(
    panel: Axes, past: "pd.Series[float]", rows: pd.DataFrame, quantity: str, units: Units
) -> None:
    """Join the past to the first projected mean, if that is of the next year."""
    means = _scaled(rows.loc[rows["scenario"] == "rule", "mean"], quantity, units)
    if means.index[0] == past.index[-1] + 1:
        panel.plot(
            pd.concat([past.tail(1), means.head(1)]),
            color=lines.BLACK,
            label="_過去と予測をつなぐ線",
        )


def _scenarios(
    panel: Axes, rows: pd.DataFrame, quantity: str, levels: Levels, units: Units, current_f: str
) -> float:
    """Draw both scenarios, and return the top of all but the sample runs."""
    top = 0.0
    for scenario, colour, label in [
        ("current_f", current_f, "現状の漁獲圧"),
        ("rule", lines.RULE_COLOUR, "漁獲管理規則" + "案" * levels.proposed),
    ]:
        own = rows[rows["scenario"] == scenario].select_dtypes("number")
        own = _scaled(own, quantity, units)
        band = f"_{label}の90%区間"
        if scenario == "rule":
            panel.fill_between(
                own.index, own["q05"], own["q95"], color=colour, alpha=0.15, lw=0, label=band
            )
            panel.plot(
                own.filter(like="run_"),
                color=colour,
                linewidth=0.3,
                alpha=0.5,
                label=f"_{label}の試行例",
            )
        else:  # a second shaded band would blend with the first
            panel.plot(
                own[["q05", "q95"]],
                color=colour,
                linestyle=":",
                linewidth=0.8,
                label=[f"{band}の下限", f"{band}の上限"],
            )
        panel.plot(own["mean"], color=colour, linewidth=1.8, label=label, zorder=3)
        top = max(top, own[["mean", "q95"]].max().max())
    return float(top)


def _guides(
    panel: Axes, quantity: str, drawn: Sequence[str], levels: Levels, units: Units
) -> float:
    if quantity == "ssb_t":
        draw_levels(panel, levels, units, vertical=False)
        return float(units.mass(levels.ssb_t["target"]))
    if quantity == "f_to_f_msy":
        style.draw_guide(panel, 1)
        return 1.0
    guides = {"catch_t": levels.msy_t, "exploitation_rate": levels.exploitation_rate}
    if guides.get(quantity) is None:
        return 0.0
    level = float(_scaled(guides[quantity], quantity, units))
    names = {"catch_t": levels.words["catch"], "exploitation_rate": levels.words["u"]}
    known = [name for own, name in names.items() if own in drawn and guides[own] is not None]
    style.draw_guide(panel, level, "、".join(known))
    return level


def _scaled(values: Any, quantity: str, units: Units) -> Any:
    if quantity == "recruits":
        return units.numbers(values)
    if quantity.endswith("_t"):
        return units.mass(values)
    if quantity == "f_to_f_msy":
        return values
    return 100 * (values - 1 if quantity == "f_to_current" else values)


def _axis_label(quantity: str, levels: Levels, units: Units) -> str:
    if quantity == "recruits":
        return units.numbers_label(_TITLES[quantity])
    if quantity.endswith("_t"):
        return units.mass_label(_TITLES[quantity])
    ratios = {"f_to_current": "現状からの増減（%）", "f_to_f_msy": f"F/{levels.words['f']}"}
    return ratios.get(quantity, f"{_TITLES[quantity]}（%）")
