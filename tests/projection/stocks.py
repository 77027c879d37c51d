"""Stocks with known numbers at age, and a quick way through the sections."""

from contextlib import ExitStack, redirect_stdout
from io import StringIO
from unittest import mock

import numpy as np
import pandas as pd
from ruamel.yaml import YAML

import shigen
from shigen.results.store import read_checks
from shigen.sections import recruitment, vpa
from shigen.sections.projection import figures as projection_figures
from shigen.sections.reference_points import annual_figures
from shigen.sections.reference_points import figures as reference_points_figures
from tests.support import edit_settings, run_sections

YEARS = range(2000, 2020)
WEIGHT, MATURITY, M = [20.0, 80.0, 160.0, 320.0], [0, 0.5, 1, 1], 0.5
F = [0.2, 0.5, 0.7, 0.7]
CURVE = {"a": 0.02, "b": 250_000, "sd": 0.3}


def write_stock(parent, *, first_age=0, scale=1.0, f=F, tables=None, **changes):
    """Write a stock whose numbers and F are imported. `tables` may edit those two frames."""
    rng, folder = np.random.default_rng(0), parent / "stock"
    fishing = np.outer(f, np.linspace(0.7, 1.3, len(YEARS)))
    numbers = np.tile([[4000.0], [2000], [700], [300]], len(YEARS)) * scale
    for t in range(1, len(YEARS)):
        left = numbers[:, t - 1] * np.exp(-fishing[:, t - 1] - M)
        plus = left[3] * changes.get("plus_group", True)
        numbers[:, t] = [4000 * scale * rng.lognormal(0, 0.3), *left[:2], left[2] + plus]
    ages = pd.Index(range(first_age, first_age + 4), name="age")
    frames = [pd.DataFrame(values, index=ages, columns=YEARS) for values in (numbers, fishing)]
    folder.mkdir(parents=True)
    if tables:
        tables(*frames)
    for name, frame in zip(["naa.csv", "faa.csv"], frames, strict=True):
        frame.to_csv(folder / name)
    settings = {
        "format": 1,
        "name": "試験系群",
        "assessment_year": 2020,
        "units": {"numbers": "百万尾", "weight": "g"},
        "data": {"numbers_at_age": "naa.csv", "f_at_age": "faa.csv", "natural_mortality": M}
        | {"weight": WEIGHT, "maturity": MATURITY},
        "vpa": {},
        "recruitment": {"adopted": "m", "models": {"m": {"form": "hockey_stick", "given": CURVE}}},
        "reference_points": {"replicates": 200},
        "projection": {"replicates": 200, "until": 2031},
    }
    YAML().dump(settings, folder / "stock.yaml")
    edit_settings(folder, **changes)
    return folder


class Built:
    """A stock's results. The notebooks run as they are, but `saves` only the exhibits named."""

    def __init__(self, folder, root, *, saves=(), sections=("reference_points", "projection")):
        self.stock, self.root = shigen.read_stock(folder), root / "results"
        self._save_inputs()
        skipped = [(shigen, "read_stock")]
        if "tables" not in saves:
            skipped.append((shigen.Results, "save_table"))
        if "figures" not in saves:
            skipped.append((shigen.Results, "save_figure"))
            modules = (reference_points_figures, annual_figures, projection_figures)
            skipped += [(module, name) for module in modules for name in module.__all__]
        with ExitStack() as patches, redirect_stdout(StringIO()):
            for owner, name in skipped:
                patches.enter_context(mock.patch.object(owner, name, lambda *_: self.stock))
            self.results = run_sections(folder, self.root, *sections)

    def _save_inputs(self):
        stock = self.stock
        if stock.settings.vpa is not None:
            estimate, results = vpa.estimate(stock), shigen.Results(self.root, "vpa", stock.units)
            results.save_data("at_age", estimate.at_age)
            results.save_data("by_year", estimate.by_year)
        results = shigen.Results(self.root, "recruitment", stock.units)
        pairs = recruitment.stock_recruit_pairs(stock, results)
        models = recruitment.fit_models(stock, pairs)
        results.save_data("fits", recruitment.parameters(models, None))
        results.save_data("residuals", recruitment.residuals(pairs, models))

    def read(self, name, index=None, **keys):
        table = self.results.read(name)
        for key, value in keys.items():
            table = table[table[key] == value]
        return table.set_index(index) if index else table

    def points(self, model="m"):
        return self.read("reference_points/points", "point", model=model)

    def outlook(self, beta=0.8, model="m"):
        return self.read("projection/by_beta", "year", model=model, beta=beta)

    def mean(self, quantity, scenario="rule"):
        keys = {"model": "m", "scenario": scenario, "quantity": quantity}
        return self.read("projection/trajectories", "year", **keys)["mean"]

    def facts(self, section):
        return self.results.read_facts(section)

    def failed(self, section):
        checks = read_checks(self.root / section)
        return {c.name: c for c in checks if not c.passed and c.name != "replicates"}


def build(parent, *, saves=(), sections=("reference_points", "projection"), **changes):
    return Built(write_stock(parent, **changes), parent, saves=saves, sections=sections)


def build_points(parent, **changes):
    return build(parent, sections=["reference_points"], **changes)
