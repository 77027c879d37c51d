"""The reference cases as settings, and small simulated logbooks."""

import json

import numpy as np
import pandas as pd

import shigen
from tests.support import REFERENCE

PURSE_SEINE = REFERENCE / "purse_seine"
MAIN = ["year", "month", "area", "vessel"]


def settings_of(case):
    """Return the keys of an index that ask for a reference case, with its levels' own names."""
    given = json.loads((case / "settings.json").read_text("utf-8"))
    *binomial, main = (
        {"terms": part["terms"], "select": part.get("select_by", "none")} for part in given["parts"]
    )
    own = {key: given[key] for key in ("catch", "effort", "covariates", "needs") if key in given}
    own |= {key: case / given[key] for key in ("area_sizes", "cells") if key in given}
    if (rows := given["rows"]) == "directed":
        rows = {"directed": given["explanation_level"], "other_catch": given["other_catch"]}
    return (
        own
        | main
        | {
            "logbook": case / given["data"],
            "rows": rows,
            "family": "delta_" * len(binomial) + given["parts"][-1]["family"],
            "binomial": binomial[0] if binomial else None,
            "random": given["parts"][-1].get("random", []),
            "separate": given.get("separate"),
            "confidential": [],
        }
    )


def bare_stock(**settings):
    return shigen.make_stock(name="試験", assessment_year=2025, data={}, **settings)


def fit(logbook, stock=None, **settings):
    own = {"logbook": logbook, "catch": "catch", "effort": "hauls", "terms": MAIN} | settings
    return shigen.fit_cpue(stock or bare_stock(), "test", **own)


def simulated(count=900, seed=1, zeros=0.0):
    """Return a logbook of six years, in which the stock falls by 10% a year."""
    rng = np.random.default_rng(seed)
    year, month, area, vessel = (rng.integers(size, size=count) for size in (6, 4, 3, 8))
    hauls = rng.integers(1, 5, count)
    eta = -0.1 * year + 0.2 * month + 0.3 * area + 0.1 * vessel + rng.normal(0, 0.4, count)
    return pd.DataFrame(
        {
            "year": 2015 + year,
            "month": 1 + 3 * month,
            "area": np.array(["north", "middle", "south"])[area],
            "vessel": [f"第{n + 1}秘密丸" for n in vessel],
            "depth": rng.uniform(50, 200, count).round(1),
            "hauls": hauls,
            "catch": (hauls * np.exp(eta)).round(3) * (rng.random(count) >= zeros),
        }
    )
