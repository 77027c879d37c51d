"""Write the tables of data/sim_aji_monthly, a simulated stock shaped like a jack mackerel's.

Run `python tools/simulate_aji_monthly.py [FOLDER]`. The stock is followed month by month in
explicit ages, with none of shigen's code, so the models are compared with an independent truth.
It prints the values that stock.yaml holds under `comparison.truth`.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize_scalar

SEED = 1
YEARS = np.arange(1973, 2020)
FIRST_MONTHLY_CATCH, FIRST_INDEX, Q_BREAK = 2002, 2003, 2008
AGES = np.arange(80)  # a fish is a year older each January; 3 and over are reported together
APRIL = 3
M = 0.5 / 12
MATURITY = np.minimum(AGES / 2, 1)
# Grams by [month, age]; age 0 does not exist before April.
WEIGHT = np.maximum(3.29 + 6.09 * (12 * AGES + np.arange(12)[:, None] - APRIL), 0)
SSB0, STEEPNESS, SIGMA_R = 1.585e6, 0.85, 0.3
SIGMA_CATCH = 0.17  # of each year's reported catch, and again of each month's
YEARLY_F = {1973: 0.6, 1978: 0.6, 1984: 0.33, 1990: 0.27, 1997: 0.4, 2003: 0.55, 2008: 0.55}
YEARLY_F |= {2013: 0.42, 2017: 0.38, 2021: 0.38}
SEASON = np.array([0.1, 0.0, 0.15, 0.3, 0.4, 0.2, -0.1, -0.25, -0.2, -0.15, -0.25, -0.2])
# Age, first and last month (13 is next January), sigma, and the change in q at the break.
INDICES = {
    "age0_seine": (0, 9, 13, 0.47, 1.5),
    "age0_coastal": (0, 8, 13, 0.75, 1),
    "age0_larvae": (0, 5, 6, 1.22, 1),
    "age0_acoustic": (0, 8, 9, 0.95, 1),
    "age0_midwater": (0, 5, 6, 0.70, 1),
    "age0_setnet": (0, 9, 12, 0.68, 1),
    "age1_coastal": (1, 3, 5, 1.13, 1),
    "age1_bottom": (1, 5, 6, 0.67, 1),
    "age1_seine": (1, 9, 12, 0.20, 1.5),
    "age2_seine": (2, 9, 12, 0.24, 1),
    "age3_seine": (3, 9, 12, 0.21, 1),
}


@dataclass
class Truth:
    f: np.ndarray  # [year, month], with one year more for the indices that run into January
    numbers: np.ndarray  # millions, by [year, month, age]


def per_recruit(f):
    """Return the numbers by [month, age] that one recruit each April keeps up."""
    z = np.tile(M + f, len(AGES))[APRIL:]
    return np.append(np.zeros(APRIL), np.exp(z - np.cumsum(z))).reshape(-1, 12).T


def spawners(april_numbers):
    return (april_numbers * WEIGHT[APRIL] * MATURITY).sum(axis=-1)


def caught(f, numbers):
    return (f / (M + f) * -np.expm1(-M - f))[..., None] * numbers


R0 = SSB0 / spawners(per_recruit(np.zeros(12))[APRIL])
ALPHA, BETA = np.array([4 * STEEPNESS * R0, SSB0 * (1 - STEEPNESS)]) / (5 * STEEPNESS - 1)


def equilibrium(f):
    numbers = per_recruit(f)
    return numbers * (ALPHA - BETA / spawners(numbers[APRIL]))


def msy(f):
    """Return MSY, Bmsy and the multiplier of `f` that gives them."""
    best = minimize_scalar(
        lambda x: -(caught(x * f, equilibrium(x * f)) * WEIGHT).sum(),
        bounds=(0.01, 2 / f.sum()),
        options={"xatol": 1e-10},
    )
    return -best.fun, (equilibrium(best.x * f) * WEIGHT).sum() / 12, best.x


def simulate(rng):
    count = len(YEARS) + 1
    time = YEARS[0] + np.arange(12 * count) / 12
    trend = CubicSpline(list(YEARLY_F), np.log(list(YEARLY_F.values())), bc_type="natural")(time)
    wobble = CubicSpline(YEARS[0] + np.arange(count + 1), rng.normal(0, 0.1, count + 1))(time)
    drift = np.cumsum(rng.normal(0, 0.04, (count, 12)), axis=0)
    drift -= drift[FIRST_MONTHLY_CATCH - YEARS[0]]
    drift[: FIRST_MONTHLY_CATCH - YEARS[0]] = 0
    season = SEASON + drift - drift.mean(axis=1, keepdims=True)
    f = np.exp((trend + wobble).reshape(count, 12) + season) / 12
    deviations = np.append(0, rng.normal(-(SIGMA_R**2) / 2, SIGMA_R, count - 1))
    numbers, alive = np.empty((count, 12, len(AGES))), equilibrium(f[0])[0]
    for year in range(count):
        for month in range(12):
            if month == APRIL:
                ssb = spawners(alive)
                alive[0] = ALPHA * ssb / (BETA + ssb) * np.exp(deviations[year])
            numbers[year, month] = alive
            alive = alive * np.exp(-M - f[year, month])
        alive = np.append(0, alive[:-1])
    return Truth(f, numbers)


def grouped(by_age):
    return np.concatenate([by_age[..., :3], by_age[..., 3:].sum(axis=-1, keepdims=True)], axis=-1)


def index_table(truth, rng):
    biomass, rows = truth.numbers * WEIGHT, {}
    # In January the same cohorts are a year older.
    january = np.roll(biomass[1:, :1], -1, axis=-1)
    followed = grouped(np.concatenate([biomass[:-1], january], axis=1))[YEARS >= FIRST_INDEX]
    years = YEARS[YEARS >= FIRST_INDEX]
    for name, (age, first, last, sigma, change) in INDICES.items():
        values = followed[:, first - 1 : last, age].mean(axis=1)
        values *= np.where(years >= Q_BREAK, change, 1) * rng.lognormal(0, sigma, len(years))
        rows[name] = values / values.mean()
    return pd.DataFrame(rows, index=years).T.rename_axis("index")


def truth_table(truth, weight):
    f, numbers = truth.f[:-1], truth.numbers[:-1]
    _, bmsy, multiplier = np.array([msy(pattern) for pattern in f]).T
    first_day = grouped(numbers[:, 0])
    first_day[:, 0] = numbers[:, APRIL, 0]
    mean_biomass = (numbers * WEIGHT).sum(axis=(1, 2)) / 12
    columns = {
        "true_biomass_t": (first_day * weight).sum(axis=1),
        "true_mean_biomass_t": mean_biomass,
        "true_ssb_t": spawners(numbers[:, APRIL]),
        "true_recruits": numbers[:, APRIL, 0],
        "true_b_ratio": mean_biomass / bmsy,
        "true_f_ratio": 1 / multiplier,
    }
    return pd.DataFrame(columns, index=pd.Index(YEARS, name="year"))


def tables(seed=SEED):
    """Return each file's table, and the true MSY and status of the last three years."""
    rng = np.random.default_rng(seed)
    truth = simulate(rng)
    error = rng.lognormal(0, SIGMA_CATCH, (len(YEARS), 12, 1))
    error *= rng.lognormal(0, SIGMA_CATCH, (len(YEARS), 1, 1))
    catch = caught(truth.f[:-1], truth.numbers[:-1]) * error
    at_age = grouped(catch.sum(axis=1))
    weight = grouped((catch * WEIGHT).sum(axis=1)) / at_age
    ages = pd.Index(["0", "1", "2", "3+"], name="age")
    monthly = pd.DataFrame((catch * WEIGHT).sum(axis=2), pd.Index(YEARS, name="year"), range(1, 13))
    files = {
        "caa.csv": pd.DataFrame(at_age.T, ages, YEARS),
        "waa.csv": pd.DataFrame(weight.T, ages, YEARS),
        "monthly_catch.csv": monthly.loc[FIRST_MONTHLY_CATCH:].round(),
        "index.csv": index_table(truth, rng),
        "truth.csv": truth_table(truth, weight),
    }
    most, bmsy, multiplier = msy(truth.f[-4:-1].mean(axis=0))
    b_ratio = files["truth.csv"]["true_mean_biomass_t"].iloc[-3:].mean() / bmsy
    status = {"msy_t": round(most), "b_ratio": b_ratio, "f_ratio": 1 / multiplier}
    return files, {name: round(float(value), 4) for name, value in status.items()}


def write(folder):
    files, status = tables()
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in files.items():
        digits = "%.7g" if name == "truth.csv" else "%.5g"
        table.to_csv(folder / name, float_format=digits, lineterminator="\n")
    return status


if __name__ == "__main__":
    default = Path(__file__).parents[1] / "data" / "sim_aji_monthly"
    print(write(Path(sys.argv[1]) if len(sys.argv) > 1 else default))
