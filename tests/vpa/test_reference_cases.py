"""Results computed with frasyr on simulated data."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from shigen.sections import vpa
from tests.support import REFERENCE
from tests.vpa.stocks import INDICES, TUNED, by_age, read_table, reference_stock, with_index

ALL_EXPONENTS = {name: {**index, "exponent": "estimate"} for name, index in INDICES.items()}
UPDATE = {"terminal_f": "selectivity_update", "indices": INDICES}
OF_MEAN_F = {**UPDATE, "terminal_f": "selectivity_of_mean_f"}
WITHOUT_RECRUITS = dict(list(INDICES.items())[1:])
CASES = {
    "vpa_untuned_pope": ({"reference_years": "2016-2018"}, {}),
    "vpa_untuned_baranov": ({}, {"catch_equation": "baranov"}),
    "vpa_sel_update_ls": (UPDATE, {}),
    "vpa_tuned_ml": (TUNED, {}),
    "vpa_ridge": ({**TUNED, "fit": "least_squares", "ridge": {"lambda": 0.4}}, {}),
    "vpa_ridge_eta": ({**TUNED, "ridge": {"lambda": 0.85, "eta": 0.9}}, {}),
    "vpa_estimated_b": (with_index("age1plus_cpue", exponent="estimate"), {}),
    "vpa_estimated_b_all": ({**TUNED, "indices": ALL_EXPONENTS}, {}),
    "vpa_alpha": ({**TUNED, "oldest_f_ratio": 0.3}, {}),
    "vpa_last_catch_zero": ({**TUNED, "extra_year": {"recruits": 2500}}, {}),
    "vpa_no_plus_group": (TUNED, {"plus_group": False}),
    "vpa_retrospective": ({**TUNED, "ridge": {"lambda": 0.5}}, {}),
    "vpa_tf_mat": ({**UPDATE, "mean_f": {0: "2017-2018"}, "indices": WITHOUT_RECRUITS}, {}),
    "vpa_tf_mat_two_ages": ({**UPDATE, "mean_f": {0: "last 3", 1: "2014-2018"}}, {}),
    "vpa_tf_mat_untuned": ({"mean_f": {0: "last 5", 1: [2015, 2017, 2018], 2: "last 2"}}, {}),
    "vpa_mean_f_selectivity": (OF_MEAN_F, {}),
    "vpa_catch_timing": ({**TUNED, "fit": "least_squares"}, {"catch_timing": 0.25}),
    "vpa_madara": (
        {**OF_MEAN_F, "selectivity_scale": "oldest", "fit": "least_squares_unlogged"},
        {},
    ),
}


@pytest.fixture(scope="module")
def estimates(tmp_path_factory):
    found = {}
    for case, (settings, top) in CASES.items():
        own = REFERENCE / case / "data"
        source = own if own.is_dir() else REFERENCE / "data"
        found[case] = vpa.estimate(
            reference_stock(tmp_path_factory.mktemp(case), settings, source, **top)
        )
    return found


def assert_matches(actual, expected, rtol):
    """frasyr has no recruitment in an extra year; everything that it does have must agree."""
    actual, expected = np.asarray(actual, float), np.asarray(expected, float)
    known = np.isfinite(expected)
    assert known.mean() > 0.9
    assert_allclose(actual[known], expected[known], rtol=rtol)


@pytest.mark.parametrize("case", CASES)
def test_history(estimates, case):
    estimate, rtol = estimates[case], 1e-5 if "untuned" in case else 1e-4
    assert_matches(by_age(estimate, "numbers"), read_table(REFERENCE / case / "naa.csv"), rtol)
    f = read_table(REFERENCE / case / "faa.csv")
    if case == "vpa_tf_mat_two_ages":  # frasyr leaves this cell at odds with its own numbers
        numbers, m = by_age(estimate, "numbers"), by_age(estimate, "natural_mortality")
        f.loc[0, 2018] = np.log(numbers.loc[0, 2018] / numbers.loc[1, 2019]) - m.loc[0, 2018]
    assert_matches(by_age(estimate, "f"), f, rtol)
    totals = estimate.by_year.fillna({"catch_t": 0})
    ours = totals[["year", "recruits", "ssb_t", "biomass_t", "catch_t", "exploitation_rate"]]
    assert_matches(ours, pd.read_csv(REFERENCE / case / "by_year.csv"), rtol)


@pytest.mark.parametrize("case", [case for case in CASES if "untuned" not in case])
def test_tuning(estimates, case):
    estimate = estimates[case]
    expected = pd.read_csv(REFERENCE / case / "fit.csv", index_col=0)["value"]
    summary = vpa.summary(estimate).set_index("name")["value"]
    within = {"rel": 1e-8} if case == "vpa_madara" else {"abs": 1e-6}
    assert summary["objective"] == pytest.approx(expected["objective"], **within)
    parts = expected.index.intersection(["misfit", "penalty"])
    assert_allclose(summary[parts], expected[parts], rtol=1e-4)
    if pd.notna(expected.get("loglik")):
        assert summary["log_likelihood"] == pytest.approx(expected["loglik"], abs=1e-5)

    ours, theirs = vpa.index_parameters(estimate), pd.read_csv(REFERENCE / case / "index_fit.csv")
    in_tonnes = np.array([INDICES[name]["of"] != "numbers" for name in ours["index"]])
    assert_allclose(ours["q"] * 1000 ** (ours["b"] * in_tonnes), theirs["q"], rtol=1e-4)
    assert_allclose(ours[["n", "b", "rss"]], theirs[["n", "b", "rss"]], rtol=1e-4)
    if case == "vpa_ridge":  # frasyr's sigma has the penalty in it; ours is the residuals' alone
        theirs["sigma"] = np.sqrt(theirs["rss"].sum() / theirs["n"].sum())
    if "sigma" in theirs:
        assert_allclose(ours["sigma"], theirs["sigma"], rtol=1e-4)

    predicted = read_table(REFERENCE / case / "pred_index.csv").stack()
    fitted = vpa.index_values(estimate).set_index(["index", "year"])["fitted"]
    assert_allclose(fitted, predicted[fitted.index], rtol=1e-4)


def test_retrospective(estimates):
    def plain(file):
        table = pd.read_csv(REFERENCE / "vpa_retrospective" / file)
        return table[table["index_rule"] == "plain"]

    peels = vpa.retrospective(estimates["vpa_retrospective"])
    assert_allclose(
        peels.summary["rho"], plain("mohn_rho.csv")[["B", "SSB", "R", "F"]].iloc[0], 0, 1e-4
    )
    ours = peels.by_year.query("peel > 0")
    assert_allclose(
        ours[["peel", "year", "numbers", "biomass_t", "ssb_t", "recruits", "f"]],
        plain("peels.csv")[["peel", "year", "N", "B", "SSB", "R", "F"]],
        rtol=1e-4,
    )


def test_every_start_finds_the_optimum_that_frasyr_misses_from_its_default(estimates):
    searches = vpa.restarts(estimates["vpa_tuned_ml"])
    assert searches["at_estimate"].all()
    assert_allclose(searches["objective"], -16.67, atol=0.005)  # frasyr stops at 1.83


def test_popes_plus_group_misses_the_oldest_catch_when_the_ratio_is_not_one(estimates):
    def implied_catch(case):
        return [c for c in vpa.section_checks(estimates[case], []) if c.name == "implied_catch"]

    assert not implied_catch("vpa_alpha")[0].passed
    assert not implied_catch("vpa_tuned_ml")
