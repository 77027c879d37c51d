"""Simulated fisheries whose truth is known."""

from functools import cache

import numpy as np
import pandas as pd

import shigen
from shigen.sections import effort, vpa
from shigen.sections.effort.model.days import Calendar, Days, design
from shigen.sections.effort.model.glm import fit_glm
from shigen.sections.effort.model.state_space import fit_state_space
from tests.support import EXAMPLES, copy_stock, edit_settings
from tools import simulate_saba as saba

SABA = EXAMPLES / "sim_saba"
# Spread about as widely as the real stock's, in tonnes.
BIOMASS_T = (750e3, 830e3, 550e3, 450e3, 950e3)
TRUE_COVARIATES = {
    "closure": ("D", "ppC"),
    "fishing": ("chiom", "MON", "pF"),
    "fleets": ("chiom", "pbiom", "MON"),
    "catch": ("log L", "chiom", "MON", "pF"),
}


@cache
def true_tables():
    return saba.simulate()


def changed_truth(**changes):
    return {part: terms | changes.get(part, {}) for part, terms in saba.TRUTH.items()}


def simulated_days(seed, years=5, truth=saba.TRUTH):
    """Run the generator's fishery, going round its five years as often as it takes."""
    fishery, tables = saba.DailyFishery(np.random.default_rng(seed), truth), []
    for step in range(years):
        year, like, biomass = 2004 + step, 2004 + step % 5, BIOMASS_T[step % 5]
        given = {"licensed": saba.LICENSED[like], "other": saba.OTHER_BIOMASS_T[like]}
        tables.append(fishery.year(year, biomass, like).assign(year=year, biomass=biomass, **given))
    table = pd.concat(tables)
    day = {name: column.to_numpy() for name, column in table.items()}
    month, trigger = table.index.month.to_numpy(), day["trigger"].astype(float)
    calendar = Calendar(day["year"], month, trigger, day["licensed"], day["other"])
    return Days(calendar, day["biomass"], day["closed"] == 1, day["fleets"], day["catch"])


def both_forms(days, part, *more):
    data = design(days, part)
    glm = fit_glm(data, (*TRUE_COVARIATES[part], *more))
    return glm, fit_state_space(data, glm)


def edit_daily(folder, change):
    table = pd.read_csv(folder / "daily.csv")
    change(table).to_csv(folder / "daily.csv", index=False)
    return folder


def short_stock(parent, **changes):
    """Return sim_saba cut down to two years of days, which have a quarter of the candidates."""
    settings = {"replicates": 40, "licensed_fleets": 40}
    lean = dict.fromkeys(("recruitment", "reference_points", "projection"))
    folder = copy_stock(SABA, parent, **({"effort": settings} | lean | changes))
    return edit_daily(folder, lambda table: table[table["date"] < "2006-07-01"])


def with_given_tables(folder, **scaled):
    """Replace the stock's cohort analysis by the generator's true numbers and F."""
    tables = true_tables()
    for name in ("numbers", "f"):
        (tables[name] * scaled.get(name, 1)).to_csv(folder / f"{name}.csv")
    edit_settings(
        folder,
        vpa={},
        data__numbers_at_age="numbers.csv",
        data__f_at_age="f.csv",
        data__catch_at_age=None,
        data__indices=None,
    )
    return folder


def save_assessment(folder, root):
    """Save the one result of the `vpa` section that `effort` reads, and return the stock."""
    stock = shigen.read_stock(folder)
    shigen.Results(root, "vpa", stock.units).save_data("at_age", vpa.estimate(stock).at_age)
    return stock


def record_of(folder):
    root = folder.parent / "results"
    stock = save_assessment(folder, root)
    return effort.read_record(stock, shigen.Results(root, "effort", stock.units))
