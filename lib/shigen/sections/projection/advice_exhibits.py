"""The tables and the figure that set the ABC beside other catches."""

from typing import TYPE_CHECKING

import pandas as pd

from shigen.results.facts import Facts
from shigen.results.rows import Row
from shigen.results.table import Cell, Table
from shigen.stock.units import Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def first_year(table: pd.DataFrame, facts: Facts, current_f: str, units: Units) -> Table:
    """Lay out the adopted model's catch in the ABC's year, by beta and at current F."""
    model, year = facts["adopted"], units.year(facts["rule_from"])
    betas = [at["beta"] for at in facts["models"][model]["goal_by_beta"][::-1]]
    cases = [(["β=", beta], {"scenario": "rule", "beta": beta.value}) for beta in betas]
    abc, bold = facts["models"][model]["abc"], betas.index(facts["beta"])
    if abc["given"] or any(facts["rule_from"] in one["years"] for one in facts["beta_by_year"]):
        # This year's catch is the same whatever β the later years have.
        cases, bold = [(["仮定値"] if abc["given"] else ["β=", abc["beta"]], cases[bold][1])], 0
    rows: list[list[Cell]] = []
    for title, keys in [*cases, ([current_f], {"scenario": "current_f"})]:
        row = Row("projection/first_year", table, model=model, **keys)
        rows.append(
            [
                title,
                row.fact("catch_t", "mass"),
                [row.fact("catch_q05_t", "mass"), "～", row.fact("catch_q95_t", "mass")],
                row.fact("f_to_current", "ratio"),
                row.fact("exploitation_rate", "rate"),
            ]
        )
    header = [
        "項目",
        f"{year}の漁獲量\n予測平均値\n（{units.mass_unit}）",
        f"90%予測区間\n（{units.mass_unit}）",
        "現状の漁獲圧に\n対する比",
        f"{year}の\n漁獲割合（%）",
    ]
    title = [
        f"{year}の親魚量（予測平均値）：",
        abc["ssb"],
        units.mass_unit,
    ]
    carries = facts["carry_over"] and facts["carry_over"]["in_abc_year"]
    notes = ["繰越・繰入を行う前の値である。"] if carries else []
    return Table(header, rows, bold=[bold], boxed=True, title=title, notes=notes)


def fishing_year_table(
    shares: pd.DataFrame, at_age: pd.DataFrame, facts: Facts, points: Facts, units: Units
) -> Table:
    """Lay out each age's share, and its mean catches in the two calendar years."""
    own = facts["fishing_year"]
    years, keys = (own["year"], own["next_year"]), {"model": facts["adopted"], "scenario": "rule"}
    rows: list[list[Cell]] = [
        [
            label,
            Row("projection/fishing_year_shares", shares, age=age).fact("share", "percent"),
            *(
                Row("projection/at_age", at_age, **keys, year=year, age=age).fact("catch_t", "mass")
                for year in years
            ),
        ]
        for age, label in zip(shares["age"], points["age_labels"], strict=True)
    ]
    months = "12月" if own["starts"] == 12 else f"{own['starts']}～12月"
    catches = [f"{units.year(year)}の平均漁獲量\n（{units.mass_unit}）" for year in years]
    return Table(["年齢", f"{months}の漁獲の割合\n（%）", *catches], rows)


def fishing_year_figure(table: pd.DataFrame, units: Units) -> "Figure":
    """Draw past catches by calendar year and by fishing year, and their ratio."""
    from shigen.plots import style
    from shigen.plots.lines import BLACK, BLUE, PALE_GREY

    past = table[~table["projected"]]
    figure, (catch, ratio) = style.new_figure(2, height_mm=100, sharex=True, height_ratios=[2, 1])
    for column, label, colour, shift in [
        ("calendar_t", "暦年", PALE_GREY, -0.2),
        ("fishing_year_t", "漁期年", BLUE, 0.2),
    ]:
        catch.bar(past["year"] + shift, units.mass(past[column]), 0.4, color=colour, label=label)
    catch.set_ylabel(units.mass_label("漁獲量"))
    style.commas(catch)
    style.draw_guide(ratio, 100)
    ratio.plot(past["year"], 100 * past["ratio"], "o-", color=BLACK, markersize=2.5)
    ratio.set_ylabel("漁期年/暦年（%）")
    ratio.margins(y=0.15)
    style.year_axis(ratio, units)
    style.legend_above(figure)
    return figure
