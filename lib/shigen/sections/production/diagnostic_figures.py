"""Figures that show how well each scenario of the production model fits."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from shigen.plots import style
from shigen.plots.lines import BLACK, BLUE, RED
from shigen.plots.panels import finish_panel
from shigen.results.facts import Facts
from shigen.sections.production.figures import rows_of, scenario_colours, scenario_name
from shigen.stock.units import Units

__all__ = ["given", "index_fit", "profile", "residuals", "retrospective"]

_COLUMNS = 3


def index_fit(by_year: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw each scenario's index, observed and predicted."""
    figure, panels = _panels(facts, list(facts["scenarios"]))
    for name, panel in panels.items():
        own = rows_of(by_year, name).iloc[:-1]
        panel.plot(own["year"], own["observed"], "o", color=BLACK, ms=2.8, label="観測値")
        panel.plot(own["year"], own["predicted"], color=BLUE, label="モデルの予測値")
        finish_panel(panel, "資源量指標値", units)
    return _finished(figure, panels)


def residuals(by_year: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw each scenario's log residuals by year."""
    figure, panels = _panels(facts, list(facts["scenarios"]), height_mm=48)
    reach = max(1.1 * by_year["residual"].abs().max(), 0.01)
    for name, panel in panels.items():
        own = rows_of(by_year, name).dropna(subset="residual")
        panel.bar(own["year"], own["residual"], color=BLUE, lw=0)
        panel.axhline(0, color=BLACK, lw=0.6)
        panel.set(ylabel="対数残差", ylim=(-reach, reach))
        style.year_axis(panel, units)
    return _finished(figure, panels)


def retrospective(peels: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw each scenario's biomass as estimated without the last years."""
    figure, panels = _panels(facts, list(facts["scenarios"]))
    fished = peels[peels["year"] <= peels["last_year"]]
    ends = sorted(set(fished["last_year"]))
    colours = dict(zip(ends, [*style.year_colours(len(ends))[:-1], BLACK], strict=True))
    for name, panel in panels.items():
        for end, own in rows_of(fished, name).groupby("last_year"):
            biomass = units.mass(own["biomass_t"])
            panel.plot(
                own["year"],
                biomass,
                "o-",
                color=colours[end],
                ms=3,
                markevery=[-1],
                lw=0.9,
                label=f"{end}",
            )
        finish_panel(panel, units.mass_label("資源量"), units)
    return _finished(figure, panels)


def given(by_year: pd.DataFrame, replayed: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw the biomass that given parameters imply, beside that of the optimum."""
    figure, panels = _panels(facts, list(replayed["scenario"].unique()))
    for name, panel in panels.items():
        for table, look in [
            (by_year, {"color": BLUE, "label": "最適解"}),
            (
                replayed,
                {"color": RED, "ls": "--", "label": facts["scenarios"][name]["given"]["label"]},
            ),
        ]:
            own = rows_of(table, name)
            panel.plot(own["year"], units.mass(own["biomass_t"]), **look)
        finish_panel(panel, units.mass_label("資源量"), units)
    top = max(panel.get_ylim()[1] for panel in panels.values())
    for panel in panels.values():
        panel.set_ylim(0, top)
    return _finished(figure, panels)


def profile(table: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw SS and K against the r that was held, thick where the data do not reject it."""
    figure, (left, right) = style.new_figure(1, 2, height_mm=64, sharex=True)
    style.label_panels([left, right], ["残差平方和", "環境収容力"])
    colours, several = scenario_colours(facts), len(facts["scenarios"]) > 1
    accepted = table.loc[table["accepted"], "r"]
    low, high = max(accepted.min() / 2, table["r"].min()), min(accepted.max() * 2, table["r"].max())
    for name in facts["scenarios"]:
        own = rows_of(table, name).query("@low * 0.75 <= r <= @high * 1.3")
        title = scenario_name(facts, name)
        label = "_" * (not several) + title
        look = {"color": colours[name], "zorder": 2 + (name == facts["adopted"])}
        for panel, values in [(left, own["ss"]), (right, units.mass(own["k_t"]))]:
            best = own["ss"] == own["ss"].min()
            panel.plot(own["r"], values, lw=0.7, label=f"_{title}（棄却される範囲を含む）", **look)
            panel.plot(own["r"], values.where(own["accepted"]), lw=2.4, label=label, **look)
            panel.plot(
                own["r"][best], values[best], "o", mfc="w", ms=5, label=f"_{title}の最適解", **look
            )
    left.set(ylabel="残差平方和（SS）", ylim=(0, 1.8 * table["threshold"].max() + 1e-6))
    right.set(ylabel=units.mass_label("K"), ylim=(0, 1.06 * right.dataLim.ymax))
    for panel in (left, right):
        panel.set_xlabel("内的自然増加率（r）")
        if high > 10 * low:
            panel.set_xscale("log")
            panel.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        style.commas(panel, "xy")
    if several:
        style.legend_above(figure)
    return figure


def _panels(
    facts: Facts, names: Sequence[str], height_mm: float = 56
) -> tuple[Figure, dict[str, Axes]]:
    """Return a panel for each of the scenarios `names`."""
    columns = min(len(names), _COLUMNS)
    rows = -(-len(names) // columns)
    height = min(height_mm * rows + 4, 185)
    figure, panels = style.new_figure(rows, columns, height_mm=height)
    for spare in panels[len(names) :]:
        spare.remove()
    if len(facts["scenarios"]) > 1:
        style.label_panels(panels[: len(names)], [scenario_name(facts, name) for name in names])
    return figure, dict(zip(names, panels, strict=False))


def _finished(figure: Figure, panels: dict[str, Axes]) -> Figure:
    for number, panel in enumerate(panels.values()):
        if len(panels) > 1:
            panel.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
        if number % _COLUMNS:
            panel.set_ylabel("")
    if figure.axes[0].get_legend_handles_labels()[0]:
        style.legend_above(figure, 7)
    return figure
