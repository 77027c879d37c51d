"""What `shigen check` refuses, by key."""

from types import SimpleNamespace

import pytest

import shigen
from tests.projection.stocks import CURVE, F, write_stock
from tests.support import EXAMPLES, copy_stock

PINNED = {"target_t": 5e5, "limit_t": 2e5, "ban_t": 3e4, "f_msy": F}
# The key to set, its value, a part of the cause, and the key named if that is another.
WITH_A_VPA = [
    ("current.years", "2018-2021", "no F at age for 2020-2021"),
    ("current.f", [0.1, 0.2], "2 values for ages 0-3"),
    ("current.f", [0, 0, 0, 0], "every value is zero"),
    ("current.selectivity_years", 1990, "no F at age for 1990"),
    ("current.weight", [1, 2, 3], "3 values"),
    ("current.maturity", 0, "no age is mature"),
    ("current.wieght", 1, "unknown key"),
    ("recruitment", None, "need a stock-recruit model"),
    ("reference_points", None, "needs reference points"),
    ("reference_points.limit", 60, "not a share of MSY"),
    ("reference_points.limit", {"ssb_t": 1, "share_of_sb0": 0.1}, "one definition"),
    ("reference_points.ban", 0.7, "not below the limit"),
    ("reference_points.selectivity", [1, 1], "2 values"),
    ("reference_points.selectivity_years", 2030, "no F at age"),
    ("reference_points.fmed_years", "1995-2005", "1995-1999"),
    ("reference_points.adopted", PINNED | {"ban_t": 3e5}, "out of order"),
    ("reference_points.adopted.f_msy", [1], "1 values", {"reference_points__adopted": PINNED}),
    ("reference_points.model_average", {"m": 1, "bh": 1}, "no model is named `bh`"),
    ("reference_points.model_average", ["m"], "no AICc"),
    ("reference_points.model_average", {"m": 0}, "all are zero"),
    ("reference_points.stocking", {"released": 5}, "ambiguous"),
    ("projection.residuals", {"method": "lognormal", "years": 2010}, "draws no past"),
    ("projection.residuals", {"method": "resample", "block_years": 3}, "only `backward`"),
    (
        "projection.residuals.years",
        1999,
        "no residual",
        {"projection__residuals__method": "resample"},
    ),
    ("projection.rule_from", 2019, "before the first projected year"),
    ("projection.goal_year", 2020, "before the rule starts"),
    ("projection.until", 2025, "before the goal year"),
    ("projection.beta_by_year", {2020: 1}, "2020 is outside"),
    ("projection.beta_by_year", {2021: 1}, "already fixes", {"projection__catch_t": {2021: 5}}),
    ("projection.catch_t", {2019: 5}, "2019 is outside"),
    ("projection.catch_t", {"2020-2022": 5, 2021: 6}, "2021 is given twice"),
    ("projection.catch_t", {"last 2": 5}, "counts past years"),
    ("projection.recruits", {2018: 5}, "2018 is outside"),
    ("projection.biology.2021.weight", [1, 2], "2 values"),
    ("projection.catch_change", {"below_ban": "close"}, "limits nothing"),
    ("projection.catch_change.years", 2020, "outside", {"projection__catch_change__lower": 0.9}),
    (
        "projection.start.numbers",
        {1: 5, 3: 5},
        "age 2 is missing",
        {"projection__start__year": 2020},
    ),
    ("projection.start.numbers", {9: 5}, "no age 9", {"projection__start__year": 2020}),
]
WITHOUT = [
    ("current.f", None, "no model gives F"),
    ("projection.start", None, "nothing says where"),
    ("projection.residuals", "resample", "no past residuals"),
    ("projection.density_dependent_weight", "stock", "needs numbers at age"),
    ("recruitment.models.whole.given.last_residual", None, "continues from 2018"),
    (
        "projection.catch_change",
        {"lower": 0.9},
        "catch of 2019, which is unknown",
        {"projection__start__year": 2020, "projection__rule_from": 2020},
    ),
]


def assert_refused(folder, key, cause):
    with pytest.raises(shigen.InputError) as refusal:
        shigen.read_stock(folder)
    (problem,) = refusal.value.problems
    assert (problem.where, cause in problem.cause) == (key, True), problem


def changes(key, value, _, others=None):
    return {**(others or {}), key.replace(".", "__"): value}


@pytest.mark.parametrize("case", WITH_A_VPA, ids=lambda case: f"{case[0]}: {case[2]}")
def test_a_stock_with_a_vpa(tmp_path, case):
    assert_refused(write_stock(tmp_path, **changes(*case)), case[0], case[2])


@pytest.mark.parametrize("case", WITHOUT, ids=lambda case: case[0])
def test_a_stock_without_one(tmp_path, case):
    folder = copy_stock(EXAMPLES / "maiwashi_tsushima", tmp_path, **changes(*case))
    assert_refused(folder, case[0], case[2])


def test_recruits_whose_parents_are_unknown(tmp_path):
    start = {"year": 2022, "numbers": {3: 5, 4: 5, 5: 5}}
    folder = write_stock(tmp_path, first_age=2, projection={"start": start})
    assert_refused(folder, "projection.start", "spawners of 2020-2021")


def test_a_fitted_autocorrelation_needs_the_last_residual(tmp_path):
    models = {
        "m": {"form": "ricker", "autocorrelation": "joint"},
        "g": {"form": "hockey_stick", "given": CURVE},
    }
    start = {"year": 2022, "numbers": {1: 5, 2: 5, 3: 5}}
    folder = write_stock(tmp_path, recruitment__models=models, projection={"start": start})
    assert_refused(folder, "recruitment.models.m.autocorrelation", "continues from 2021")


def test_a_simulation_too_large_for_the_machine(tmp_path, monkeypatch):
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(total=2**30))  # a gigabyte
    folder = write_stock(tmp_path, projection__replicates=1_000_000)
    assert_refused(folder, "projection.replicates", "this machine has 1 GB")
