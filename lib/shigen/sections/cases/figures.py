"""The figures that set assumptions and harvest scenarios beside the base."""

from collections.abc import Iterator
from itertools import cycle, product
from textwrap import fill
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from shigen.plots import style
from shigen.plots.lines import BLACK, BLUE, PALE_GREY, RED
from shigen.plots.panels import finish_panel, grid, history_axes
from shigen.results.facts import Facts
from shigen.results.rounding import fixed
from shigen.sections.cases.tables import RATIOS, marked
from shigen.stock.units import Units

__all__ = ["effects", "histories", "scenarios"]

_COLOURS = [RED, BLUE, "#8E44AD", "#009E73", "#E07B00", "#937860"]
_DASHES = ["--", "-.", ":", "-"]
_LABEL_CHARACTERS = 18  # in a line


def _lines(facts: Facts, table: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
    """Yield each case's rows and its look. The base lies under those that coincide with it."""
    looks = [{"color": BLACK, "linewidth": 1.6}] + [
        {"color": colour, "linestyle": _DASHES[(turn + number) % len(_DASHES)], "linewidth": 1.1}
        for turn, (number, colour) in product(range(len(_DASHES)), enumerate(_COLOURS))
    ]
    for case, look in zip([facts["base"], *facts["worked_out"]], cycle(looks)):
        label = fill(marked(case), _LABEL_CHARACTERS)
        yield table[table["case"] == case["name"]], {**look, "label": label}


def histories(by_year: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw each quantity whose history a case changes."""
    axes = history_axes(units) | {key: (name, name, lambda v: v) for key, name in RATIOS.items()}
    axes["level"] = ("資源水準", "資源水準（%）", lambda level: 100 * level)
    drawn = facts["drawn"]
    figure, panels = grid(len(drawn), columns=2 if len(drawn) <= 4 else 3, row_mm=46)
    for panel, quantity in zip(panels, drawn, strict=True):
        _, label, scale = axes[quantity]
        for rows, look in _lines(facts, by_year[by_year["quantity"] == quantity]):
            panel.plot(rows["year"], scale(rows["value"]), **look)
        if quantity in RATIOS:
            panel.axhline(1, color=PALE_GREY, linewidth=0.8, zorder=1)
        finish_panel(panel, label, units, narrow=len(drawn) > 1)
    if len(drawn) > 1:
        style.label_panels(panels, [axes[quantity][0] for quantity in drawn])
    style.legend_above(figure)
    return figure


def effects(facts: Facts) -> Figure:
    """Draw how far each case moves the result, the largest at the top."""
    cases = facts["ranked"]
    figure, (panel,) = style.new_figure(height_mm=min(22 + 8 * len(cases), 185))
    changes = [100 * case["change"].value for case in cases]
    colours = [
        PALE_GREY if case["unsound"] else BLUE if case["change"] > 0 else RED for case in cases
    ]
    bars = panel.barh(range(len(cases)), changes, height=0.6, color=colours, linewidth=0)
    texts = [f"{'+' * (change >= 0.05)}{fixed(change, 1)}%" for change in changes]
    panel.bar_label(bars, texts, padding=3, fontsize=style.SMALL_TEXT + 1)
    panel.set_yticks(range(len(cases)), [fill(marked(case), _LABEL_CHARACTERS) for case in cases])
    panel.axvline(0, color=BLACK, linewidth=0.8)
    reach = 1.3 * max(1.0, *map(abs, changes))
    panel.set(xlim=(-reach, reach), ylim=(len(cases) - 0.4, -0.6))
    panel.set_xlabel(f"{facts['measure']}の基本ケースからの変化（%）")
    style.commas(panel, "x")
    return figure


def scenarios(outlook: pd.DataFrame, facts: Facts, units: Units) -> Figure:
    """Draw the mean catch and spawning biomass, and the chances of being above two points."""
    shown = {
        "mean_catch_t": ("平均漁獲量", units.mass_label("漁獲量")),
        "mean_ssb_t": ("平均親魚量", units.mass_label("親魚量")),
        "p_above_target": ("目標管理基準値を上回る確率", "確率（%）"),
        "p_above_limit": ("限界管理基準値を上回る確率", "確率（%）"),
    }
    figure, panels = grid(len(shown), columns=2, row_mm=46)
    last = facts["years"][-1]
    for panel, (column, (_, label)) in zip(panels, shown.items(), strict=True):
        is_mass = column.endswith("_t")
        for rows, look in _lines(facts, outlook[outlook["year"] <= last]):
            panel.plot(
                rows["year"], units.mass(rows[column]) if is_mass else 100 * rows[column], **look
            )
        if column == "mean_ssb_t":
            levels = {
                point: units.mass(facts["base"][point].value) for point in ("target", "limit")
            }
            style.draw_thresholds(panel, levels, vertical=False, proposed=facts["proposed"])
        finish_panel(panel, label, units, narrow=True)
        if not is_mass:
            panel.set_ylim(-2, 103)
    an = "案" * facts["proposed"]
    style.label_panels(panels, [title.replace("値", f"値{an}") for title, _ in shown.values()])
    style.legend_above(figure, 3)
    return figure
