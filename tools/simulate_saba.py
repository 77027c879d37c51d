"""Write the tables of the example stock sim_saba: python tools/simulate_saba.py [FOLDER].

The daily fishery has the coefficients published for the Pacific chub mackerel purse seiners
(see docs/validation.md). Everything else is assumed. Nothing here comes from shigen, so
that its tests can use this as an independent statement of the model.
"""

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import expit

SEED = 1

# The published best models. None has a term for the day after a closure: there is no rebound.
PUBLISHED = {
    "fishing": {"intercept": -2.33, "chiom": 0.44, "pF": -0.38},
    "fleets": {"intercept": -7.23, "chiom": 0.52, "pbiom": 0.44, "ρ1": 0.34, "ρ2": 0.35},
    "catch": {"intercept": -1.73, "log L": 1.30, "chiom": 0.63, "pF": 0.10, "ρ1": 0.89, "ρ2": 0.06},
}

# Assumed, for a fishery of some 200,000 t and 25 closed days a year that peaks in autumn.
ASSUMED = {
    "closure": {"intercept": -0.5, "D": 4.5, "ppC": 2.0},
    "fishing": {},
    "fleets": {"σ": 0.7},
    "catch": {"σ": 0.3, "shape": 2.5},
}
MONTHS = (7, 8, 9, 10, 11, 12, 1, 2, 3, 4, 5, 6)
MONTH_EFFECTS = {
    "fishing": (0, 0.2, 0.5, 0.6, 0.5, 0.2, 0, -0.3, -0.6, -0.8, -0.6, -0.2),
    "fleets": (0, 0.3, 0.6, 0.7, 0.6, 0.4, 0.1, -0.2, -0.5, -0.7, -0.5, -0.2),
    "catch": (0, 0.4, 0.8, 1.0, 1.0, 0.8, 0.6, 0.4, 0.2, 0, 0, 0),
}
DAILY_YEARS = range(2004, 2009)
TRIGGER_T = dict(zip(DAILY_YEARS, (2000, 2000, 3000, 3000, 2500), strict=True))
LICENSED = dict(zip(DAILY_YEARS, (40, 40, 38, 36, 36), strict=True))
OTHER_BIOMASS_T = dict(zip(DAILY_YEARS, (450e3, 700e3, 600e3, 350e3, 500e3), strict=True))

# The stock, in millions of fish and grams, whose product is tonnes.
YEARS = range(1982, 2012)
WEIGHT = np.array([120, 290, 420, 540, 650, 780, 950])
MATURITY = np.array([0, 0, 0.5, 1, 1, 1, 1])
SELECTIVITY = np.array([0.3, 0.6, 0.8, 1, 1, 1, 1])
M = 0.4
RECRUITS_PER_T, BREAK_POINT_T, RECRUITMENT_SD = 0.014, 150e3, 0.4
STRONG_YEAR_CLASSES = {2004: 1.6}
PEAK_F = {1982: 0.45, 1990: 0.7, 1996: 0.95, 2003: 0.85, 2009: 0.55, 2011: 0.5}
INDEX_SD = 0.2

TRUTH = {
    part: PUBLISHED.get(part, {})
    | assumed
    | {f"MON{m}": e for m, e in zip(MONTHS, MONTH_EFFECTS.get(part, ()), strict=False)}
    for part, assumed in ASSUMED.items()
}


class DailyFishery:
    """One fishery, which remembers its last days from one year to the next."""

    def __init__(self, rng, truth=TRUTH):
        self.rng, self.truth = rng, truth
        self.latent = {"fleets": (0.0, 0.0), "catch": (0.0, 0.0)}
        self.recent = {"pC": 0, "pF": 0, "D": -1.0, "ppC": 0}
        for _ in range(300):  # until the latent processes have forgotten their start
            self._advance_latent()

    def year(self, year, biomass_t, like=None):
        """Return a fishing year's days, under the rule and fleet of the year `like`, or its own."""
        like = like or year
        yearly = {"intercept": 1, "chiom": np.log(biomass_t / 1e3)}
        yearly["pbiom"] = np.log(OTHER_BIOMASS_T[like] / 1e3)
        dates = pd.date_range(f"{year}-07-01", f"{year + 1}-06-30")
        rows = [self._day(yearly | {f"MON{month}": 1}, like) for month in dates.month]
        table = pd.DataFrame(rows, columns=["catch", "fleets", "closed", "trigger"], index=dates)
        return table.rename_axis("date")

    def _day(self, given, year):
        rng, trigger = self.rng, TRIGGER_T[year]
        self._advance_latent()
        covariates = given | self.recent
        closed = int(rng.random() < expit(self._predictor("closure", covariates)))
        fleets, catch = 0, 0.0
        if not closed and rng.random() < expit(self._predictor("fishing", covariates)):
            chance = expit(self._predictor("fleets", covariates))
            fleets = 1 + rng.binomial(LICENSED[year] - 1, chance)
            mean = np.exp(self._predictor("catch", covariates | {"log L": np.log(fleets)}))
            shape = self.truth["catch"]["shape"]
            catch = max(round(rng.gamma(shape, mean / shape), 2), 0.01)
        overdue = int(self.recent["D"] > 0 and not closed)
        self.recent = {"pC": closed, "pF": int(catch > 0), "D": catch / trigger - 1, "ppC": overdue}
        return catch, fleets, closed, trigger

    def _predictor(self, part, covariates):
        fixed = sum(self.truth[part].get(term, 0) * value for term, value in covariates.items())
        return fixed + self.latent.get(part, (0,))[0]

    def _advance_latent(self):
        for part, (last, before) in self.latent.items():
            truth = self.truth[part]
            today = truth["ρ1"] * last + truth["ρ2"] * before + self.rng.normal(0, truth["σ"])
            self.latent[part] = (today, last)


def catch_at_age(numbers, peak_f):
    return numbers * (1 - np.exp(-peak_f * SELECTIVITY)) * np.exp(-M / 2)


def f_that_takes(numbers, catch_t):
    return brentq(lambda f: catch_at_age(numbers, f) @ WEIGHT - catch_t, 0, 50, xtol=1e-13)


def simulate(seed=SEED):
    """Return the example's tables, and the true numbers and F at age, by name."""
    stock_rng, survey_rng, daily_rng = np.random.default_rng(seed).spawn(3)
    fishery, days, columns = DailyFishery(daily_rng), [], defaultdict(dict)
    numbers = 2200 * np.exp(-np.cumsum([0, *(M + PEAK_F[YEARS[0]] * SELECTIVITY[:-1])]))
    for year in YEARS:
        ssb = numbers @ (WEIGHT * MATURITY)
        luck = stock_rng.lognormal(-(RECRUITMENT_SD**2) / 2, RECRUITMENT_SD)
        numbers[0] = RECRUITS_PER_T * min(ssb, BREAK_POINT_T) * STRONG_YEAR_CLASSES.get(year, luck)
        peak_f = np.interp(year, list(PEAK_F), list(PEAK_F.values())) * stock_rng.lognormal(0, 0.1)
        if year in DAILY_YEARS:
            days.append(fishery.year(year, numbers @ WEIGHT))
            peak_f = f_that_takes(numbers, days[-1]["catch"].sum())
        tracked = np.array([numbers[0] / 100, numbers[1] / 100, ssb / 1e3])
        columns["index"][year] = tracked * survey_rng.lognormal(0, INDEX_SD, 3)
        columns["caa"][year] = catch_at_age(numbers, peak_f)
        columns["numbers"][year], columns["f"][year] = numbers, peak_f * SELECTIVITY
        survivors = numbers * np.exp(-M - peak_f * SELECTIVITY)
        numbers = np.array([0, *survivors[:-2], survivors[-2:].sum()])
    tables = {name: pd.DataFrame(by_year).rename_axis("age") for name, by_year in columns.items()}
    tables["index"].index = pd.Index(["age0_survey", "age1_survey", "egg_survey"], name="index")
    return tables | {"daily": pd.concat(days)}


def write(folder):
    tables = simulate()
    for name in ("caa", "index", "daily"):
        tables[name].to_csv(folder / f"{name}.csv", float_format="%.7g", lineterminator="\n")


if __name__ == "__main__":
    write(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "data/sim_saba")
