"""Stock folders for the cohort analysis' tests: the reference data, and simulated truth."""

import shutil
from dataclasses import dataclass

import numpy as np
import pandas as pd
from ruamel.yaml import YAML

import shigen
from tests.support import REFERENCE

FILES = {
    "catch_at_age": "caa.csv",
    "weight": "waa.csv",
    "maturity": "maa.csv",
    "natural_mortality": "M.csv",
    "indices": "index.csv",
}
INDICES = {
    "age0_numbers": {"of": "numbers", "ages": 0},
    "age1_numbers": {"of": "numbers", "ages": 1},
    "age2plus_biomass": {"of": "biomass", "ages": "2-3"},
    "ssb_survey": {"of": "ssb"},
    "age1plus_cpue": {"of": "biomass", "ages": "1-3"},
}
TUNED = {"terminal_f": "all", "fit": "likelihood", "indices": INDICES}


def with_index(name, settings=TUNED, **changes):
    indices = settings["indices"]
    return {**settings, "indices": {**indices, name: {**indices.get(name, {}), **changes}}}


def read_table(path):
    return pd.read_csv(path, index_col=0).rename(columns=int)


def by_age(estimate, column):
    return estimate.at_age.pivot(index="age", columns="year", values=column)


def write_settings(folder, **settings):
    folder.mkdir(parents=True, exist_ok=True)
    common = {"format": 1, "name": "試験", "assessment_year": 2020}
    units = {"units": {"numbers": "百万尾", "weight": "g"}}
    YAML().dump(common | units | settings, folder / "stock.yaml")
    return folder


def reference_folder(folder, vpa, source=REFERENCE / "data", edit=None, **settings):
    """Write a stock on the reference data. `edit` maps a file to a function of its table."""
    write_settings(folder, **{"data": FILES, "vpa": vpa, **settings})
    for file in FILES.values():
        shutil.copyfile(source / file, folder / file)
    for file, change in (edit or {}).items():
        change(read_table(folder / file)).to_csv(folder / file)
    return folder


def reference_stock(*args, **settings):
    return shigen.read_stock(reference_folder(*args, **settings))


def set_cell(row, year, value):
    def change(table):
        table.loc[row, year] = value
        return table

    return change


@dataclass
class Truth:
    """A stock run forwards, without error. Tables have ages down and years across."""

    numbers: pd.DataFrame
    f: pd.DataFrame
    catch: pd.DataFrame
    weight: pd.Series
    maturity: pd.Series
    m: pd.Series
    settings: dict

    def stock(self, folder, vpa, indices=None):
        data = {
            "catch_at_age": "caa.csv",
            "weight": self.weight.tolist(),
            "maturity": self.maturity.tolist(),
            "natural_mortality": self.m.tolist(),
        }
        if indices:
            data["indices"] = "index.csv"
        write_settings(folder, data=data, vpa=vpa, **self.settings)
        self.catch.to_csv(folder / "caa.csv", index_label="age")
        if indices:
            pd.DataFrame(indices).T.to_csv(folder / "index.csv", index_label="index")
        return shigen.read_stock(folder)

    def noisy(self, series, seed=0, sd=0.1):
        return series * np.exp(np.random.default_rng(seed).normal(0, sd, len(series)))

    @property
    def biomass(self):
        return self.numbers.mul(self.weight, axis="index")


def simulate(
    *,
    equation="pope",
    plus_group=True,
    ratio=1.0,
    first_age=0,
    oldest=None,
    level=0.5,
    seed=0,
    timing=0.5,
):
    """Run five ages forwards over 2000-2019. `oldest` maps a year to its last row, from 0."""
    rng = np.random.default_rng(seed)
    years, m = range(2000, 2020), np.array([0.6, 0.45, 0.3, 0.3, 0.3])
    top = [oldest(year) if oldest else 4 for year in years]
    effort = level * np.exp(rng.normal(0, 0.3, 20))
    f = np.outer([0.2, 0.6, 1, 1, 1], effort)
    numbers = np.full((5, 20), np.nan)
    numbers[0] = 1000 * np.exp(rng.normal(0, 0.6, 20))
    numbers[1 : top[0] + 1, 0] = [500, 250, 120, 90][: top[0]]
    for y in range(20):
        f[top[y], y] *= ratio
        if y == 19:
            break
        left = np.nan_to_num(numbers[:, y] * np.exp(-f[:, y] - m))
        last = top[y + 1]
        numbers[1 : last + 1, y + 1] = left[:last]
        numbers[last, y + 1] += left[last:].sum() * plus_group
    z = f + m[:, None]
    if equation == "baranov":
        catch = numbers * f / z * (1 - np.exp(-z))
    else:
        catch = numbers * np.exp(-timing * m[:, None]) * (1 - np.exp(-f))
    ages = range(first_age, first_age + 5)
    f[np.isnan(numbers)] = np.nan
    tables = (pd.DataFrame(values, ages, years) for values in (numbers, f, catch))
    lists = (pd.Series(v, ages) for v in ([20.0, 80, 170, 260, 350], [0, 0.4, 1, 1, 1], m))
    settings = {"catch_equation": equation, "catch_timing": timing, "plus_group": plus_group}
    return Truth(*tables, *lists, settings)
