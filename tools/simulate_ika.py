"""Write the tables of the example stock sim_ika: python tools/simulate_ika.py [FOLDER].

A trawl fleet fishes a squid from September to June. The stock falls, while stronger vessels
replace weaker ones and effort moves to the richest area, so nominal CPUE hides the fall. Every
value is assumed, and nothing here comes from shigen.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit

SEED = 1
YEARS = np.arange(2009, 2024)  # fishing years
MONTHS = np.array([9, 10, 11, 12, 1, 2, 3, 4, 5, 6])
DAYS = 200  # in the logbook each year
VESSELS = 16
AREAS = pd.DataFrame(
    {"面積": [2400, 1500, 700], "density": [-0.4, 0.0, 0.6], "trend": [-0.02, 0.0, 0.03]},
    index=pd.Index(["北部", "中部", "南部"], name="海区"),
)
SEASON = 0.5 * np.sin(np.linspace(-0.5, 3.8, len(MONTHS)))
LOGGED_SHARE = 0.04  # of the stock's catch


def abundance(rng):
    """Return ln of the stock by year, and of each area's part in it."""
    stock = np.linspace(0.4, -0.4, len(YEARS)) + rng.normal(0, 0.13, len(YEARS))
    since = np.arange(len(YEARS)) - len(YEARS) / 2
    return stock, AREAS["density"].to_numpy() + np.outer(since, AREAS["trend"])


def true_index(seed=SEED):
    """Return the mean catch of a haul by an average vessel over all areas, with a mean of 1."""
    stock, areas = abundance(np.random.default_rng(seed))
    density = stock[:, None] + areas
    level = (np.exp(density) * chance(density)) @ AREAS["面積"].to_numpy()
    return pd.Series(level / level.mean(), YEARS)


def chance(density):
    return expit(1.2 + 0.8 * density)


def logbook(seed=SEED, days=DAYS):
    """Return one row for each vessel and day."""
    rng = np.random.default_rng(seed)
    stock, areas = abundance(rng)
    power = np.linspace(-0.5, 0.5, VESSELS) + rng.normal(0, 0.1, VESSELS)
    names = np.array([f"第{number}模擬丸" for number in rng.permutation(VESSELS) + 1])
    year = np.repeat(np.arange(len(YEARS)), days)
    count, progress = len(year), year / (len(YEARS) - 1)
    vessel = np.round(progress * (VESSELS - 8)).astype(int) + rng.integers(8, size=count)
    area = (rng.random(count) > np.array([0.5 - 0.3 * progress, 0.8 - 0.35 * progress])).sum(axis=0)
    month = rng.integers(len(MONTHS), size=count)
    depth, hauls = rng.normal(150, 30, count).round(), rng.integers(1, 7, count)
    density = stock[year] + areas[year, area]
    weather = rng.normal(0, 0.15, (len(YEARS), len(MONTHS)))[year, month]
    size = density + SEASON[month] + power[vessel] + weather + rng.normal(0, 0.6, count)
    caught = rng.random(count) < chance(density)
    dates = {"year": YEARS[year] + (MONTHS[month] < MONTHS[0]), "month": MONTHS[month]}
    rows = {
        "操業日": pd.to_datetime({**dates, "day": rng.integers(1, 29, count)}),
        "船名": names[vessel],
        "海区": AREAS.index[area],
        "水深(m)": depth.astype(int),  # which has no effect
        "網数": hauls,
        "漁獲量(kg)": np.where(caught, 40 * hauls * np.exp(size), 0).round(1),
    }
    return pd.DataFrame(rows).sort_values(["操業日", "船名"], ignore_index=True)


def main(folder):
    rows = logbook()
    dates = rows["操業日"].dt
    catch = rows["漁獲量(kg)"].groupby(dates.year - (dates.month < MONTHS[0])).sum()
    history = (
        (catch / 1000 / LOGGED_SHARE).round().astype(int).rename("catch_t").rename_axis("year")
    )
    rows["操業日"] = [f"{day.year}/{day.month}/{day.day}" for day in rows["操業日"]]
    rows.to_csv(folder / "logbook.csv", index=False, lineterminator="\n")
    history.to_csv(folder / "history.csv", lineterminator="\n")
    AREAS["面積"].to_csv(folder / "areas.csv", lineterminator="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "data/sim_ika"))
