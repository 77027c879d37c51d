"""Stocks for the state-space model's tests: frasam's cases, and draws from the model itself."""

import numpy as np

import shigen
from tests.support import REFERENCE
from tests.vpa.stocks import FILES, INDICES, read_table
from tools import simulate_iwashi as truth

UNITS = {"numbers": "百万尾", "weight": "g"}
_TWO_F = {"f": ["young", "old", "old", "old"]}
_SHARED = {"exponent": "estimate", "exponent_group": "young", "sigma_group": "young"}
_OPTIONS = {
    "age0_numbers": _SHARED,
    "age1_numbers": _SHARED,
    "age2plus_biomass": {"sigma_group": "old"},
    "age1plus_cpue": {"sigma_group": "old", "selected": True, "exponent": 0.9},
}
CASES = {
    "sim_a_rw": {"recruitment": "random_walk", "f_correlation": "independent"},
    "sim_a_bh": {"f_correlation": "independent", "sigma_groups": _TWO_F},
    "sim_a_options": {
        "recruitment": "ricker",
        "recruitment_autocorrelation": True,
        "f_correlation": "independent",
        "f_breaks": [2005],
        "oldest_f_ratio": 0.8,
        "survival_sd": 0.1,
        "sigma_groups": _TWO_F,
        "selectivity_scale": "mean",
        "indices": {name: own | _OPTIONS.get(name, {}) for name, own in INDICES.items()},
    },
    "sim_a_mesnil": {
        "recruitment": "mesnil",
        "smoothing_t": 50_000,
        "f_correlation": "full",
        "extra_year": True,
        "indices": {name: own | {"sigma_group": "all"} for name, own in INDICES.items()},
    },
    "sim_a_rho_at_bound": {"recruitment": "random_walk"},
}
SURVEYS = {
    "age0_survey": {"of": "numbers", "ages": 0},
    "age1_survey": {"of": "numbers", "ages": 1},
    "egg_survey": {"of": "ssb"},
}


def case_stock(name):
    data = {key: read_table(REFERENCE / "data" / file) for key, file in FILES.items()}
    if CASES[name].get("extra_year"):
        data["catch_at_age"][2019] = 0
    sam = {"indices": INDICES} | CASES[name]
    return shigen.make_stock(name="試験", assessment_year=2020, units=UNITS, data=data, sam=sam)


def drawn(seed=2, years=18):
    return truth.simulate(np.random.default_rng(seed), range(2025 - years, 2025))


def stock_of(simulated, **settings):
    """Return a simulated stock, under the model that made it."""
    data = {
        "catch_at_age": simulated.catch,
        "indices": simulated.indices,
        "weight": truth.WEIGHT.tolist(),
        "maturity": truth.MATURITY.tolist(),
        "natural_mortality": truth.M,
    }
    sam = {"f_correlation": "by_distance", "indices": SURVEYS}
    stock = shigen.make_stock(name="試験", assessment_year=2025, units=UNITS, data=data, sam=sam)
    return stock.replace(**settings) if settings else stock


def trial(simulated):
    """Fit a simulated stock, and set the last year's intervals against the truth."""
    fit = shigen.fit_sam(stock_of(simulated))
    last = fit.intervals.query("year == year.max()").set_index("quantity")
    true = {
        "ssb": simulated.ssb_t.iloc[-1],
        "biomass": truth.WEIGHT @ simulated.numbers.iloc[:, -1],
        "recruits": simulated.numbers.iloc[0, -1],
        "mean_f": simulated.f.iloc[:, -1].mean(),
    }
    table = last.loc[list(true)].assign(true=list(true.values())).reset_index()
    return table.assign(
        covered=table["true"].between(table["lower"], table["upper"]),
        below=table["true"] < table["lower"],
        ratio=table["estimate"] / table["true"],
        at_bound=fit.parameters["estimate_at_bound"].any(),
    )
