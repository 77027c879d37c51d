"""spict's own results, and the models that they are of."""

import json
from functools import cache

import pandas as pd

from shigen.sections.spict.model.fit import search
from shigen.sections.spict.model.grid import Index
from shigen.sections.spict.model.setup import Prior, Setup

NAMES = {
    "K": "k_t",
    "m": "m_t",
    "sigma_B": "sigma_biomass",
    "sigma_F": "sigma_f",
    "sigma_C": "sigma_catch",
    "B": "biomass_t",
    "F": "f",
    "B_over_Bmsy": "b_ratio",
    "F_over_Fmsy": "f_ratio",
}


def key(name):
    """Return our key for one of spict's quantities."""
    for prefix, own in [("q_", "q"), ("sigma_I_", "sigma_index"), ("alpha_", "alpha")]:
        if name.startswith(prefix):
            return own, name.removeprefix(prefix)
    return NAMES.get(name, name), ""


def setup_of(folder):
    settings = json.loads((folder / "settings.json").read_text("utf-8"))
    table = pd.read_csv(folder / "input.csv", index_col="year")
    known = {name: values.dropna().to_dict() for name, values in table.items()}
    return Setup(
        known["catch"],
        [Index(i["name"], known[i["name"]], i["timing"]) for i in settings["indices"]],
        settings["steps_per_year"],
        {key(n): Prior(own["median"], own["sd_log"]) for n, own in settings["priors"].items()},
        {key(n): value for n, value in settings.get("fixed", {}).items()},
        settings["stabilise"],
        settings["reference_points"] == "stochastic",
    )


@cache
def fitted(folder):
    return search(setup_of(folder), 0, 0).best
