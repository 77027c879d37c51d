"""Refits, the choice of ridge weights, and the named checks."""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from shigen.errors import InputError
from shigen.numerics.refits import FitError
from shigen.numerics.statistics import autocorrelation
from shigen.sections import vpa
from shigen.sections.vpa.model import bootstrap, refits
from shigen.sections.vpa.model.fit import fit
from tests.support import REFERENCE
from tests.vpa.stocks import (
    FILES,
    INDICES,
    TUNED,
    reference_stock,
    set_cell,
    simulate,
    with_index,
)

TOTALS = ["biomass_t", "ssb_t", "recruits"]
OWN_YEARS = {
    "terminal_f": "selectivity_of_mean_f",
    "mean_f": {0: "last 6"},
    "ridge": {"lambda": 0.1},
    "indices": INDICES,
}


def estimate(folder, settings, **options):
    return vpa.estimate(reference_stock(folder, settings, **options))


def verdicts(found, diagnostics=()):
    return {check.name: check for check in vpa.section_checks(found, diagnostics)}


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"terminal_f": "fixed_selectivity", "indices": INDICES},
        OWN_YEARS,
        {**TUNED, "oldest_f_ratio": 0.8, "ridge": {"lambda": 0.6, "penalty": "f_change"}},
    ],
)
def test_a_peel_is_the_assessment_of_shorter_tables(tmp_path, settings):
    peels = vpa.retrospective(estimate(tmp_path, settings))
    shorter = dict.fromkeys(FILES.values(), lambda table: table.loc[:, :2016])
    earlier = estimate(tmp_path, settings, edit=shorter)
    assert_allclose(peels.by_year.query("peel == 3")[TOTALS], earlier.by_year[TOTALS], rtol=1e-4)


def test_only_an_index_missing_in_the_last_year_keeps_its_delay(tmp_path):
    edit = {"index.csv": set_cell("age1plus_cpue", 2019, np.nan)}
    indices = refits.peeled(estimate(tmp_path, TUNED, edit=edit).fit, 3).indices
    assert [index.name for index in indices if np.isnan(index.values[-1])] == ["age1plus_cpue"]


def test_a_peel_holds_exponents_and_moves_the_extra_year_and_given_recruits(tmp_path):
    settings = with_index("ssb_survey", exponent="estimate") | {
        "extra_year": {"recruits": 2500},
        "given_recruits": {2019: 2400},
    }
    found = estimate(tmp_path, settings, source=REFERENCE / "vpa_last_catch_zero" / "data")
    peel = refits.peeled(found.fit, 2)
    assert peel.indices[3].exponent == vpa.index_parameters(found)["b"][3]
    assert refits.peeled(found.fit, 2, hold_exponents=False).indices[3].exponent is None
    assert np.flatnonzero(np.isfinite(peel.fishery.given_recruits)).tolist() == [32, 33]
    rho = vpa.retrospective(found).summary.set_index("quantity")["rho"]
    assert rho.isna().to_dict() == {"biomass": False, "ssb": False, "recruits": True, "f": False}


def test_mohns_rho_of_f_can_leave_out_the_oldest_age(tmp_path):
    found = estimate(tmp_path, {**TUNED, "retrospective": {"peels": 1, "oldest_f": False}})
    peel = fit(refits.peeled(found.fit, 1))
    row = vpa.retrospective(found).summary.iloc[-1]
    expected = peel.cohorts.f[-1, :3].sum() / found.cohorts.f[-2, :3].sum() - 1
    assert row["rho"] == pytest.approx(expected)
    assert "below the oldest" in row["definition"]


def test_a_peel_that_fails_is_named_counted_and_left_out(tmp_path):
    found = estimate(tmp_path, TUNED, edit={"index.csv": set_cell("age0_numbers", 2017, np.nan)})
    peels = vpa.retrospective(found)
    assert vpa.failed_refits([peels])["case"].tolist() == ["2"]
    assert set(peels.by_year["peel"]) == {0, 1, 3, 4, 5}
    assert set(peels.summary["peels"]) == {4}
    check = verdicts(found, [peels])["failed_refits"]
    assert not check.passed and "retrospective (2)" in check.message


def test_sensitivity_runs_are_assessments_with_that_change(tmp_path):
    found = estimate(tmp_path, TUNED)
    higher_m = estimate(tmp_path, TUNED, edit={"M.csv": lambda table: 1.5 * table})
    runs = vpa.m_sensitivity(found).by_year
    assert_allclose(runs.query("m_factor == 1.5")[TOTALS], higher_m.by_year[TOTALS], rtol=1e-4)
    without = estimate(tmp_path, with_index("ssb_survey", weight=0))
    runs = vpa.leave_one_out(found).by_year
    assert_allclose(runs[runs["index"] == "ssb_survey"][TOTALS], without.by_year[TOTALS], 1e-4)


@pytest.mark.parametrize("settings", [TUNED, OWN_YEARS])
def test_a_bootstrap_replicate_is_a_full_fit_to_its_indices(tmp_path, settings):
    full = estimate(tmp_path, settings).fit
    draws = bootstrap.bootstrap(full, 60)
    simulated = bootstrap.simulate_indices(full, 60, bootstrap.normal_errors)
    indices = []
    for index, logs in zip(full.model.indices, simulated, strict=True):
        values = index.values.copy()
        values[index.rows] = np.exp(logs[55])
        indices.append(replace(index, values=values))
    alone = fit(replace(full.model, indices=tuple(indices)))
    assert_allclose(draws.cohorts.numbers[55], alone.cohorts.numbers, rtol=1e-4)


def test_the_bootstrap_is_the_same_on_any_number_of_cores(tmp_path, monkeypatch):
    full, found = estimate(tmp_path, TUNED).fit, []
    for cores in (1, 3):
        monkeypatch.setattr(
            "shigen.sections.vpa.model.bootstrap.cores", lambda _, cores=cores: cores
        )
        found.append(bootstrap.bootstrap(full, 120).cohorts.numbers)
    assert np.array_equal(*found)


@pytest.mark.parametrize("errors", ["normal", "resample", "smoothed"])
def test_bootstrap_intervals_are_as_wide_as_the_scatter_over_new_surveys(tmp_path, errors):
    truth = simulate()
    indices = {f"n{a}": {"of": "numbers", "ages": a} for a in range(4)}
    settings = {"terminal_f": "all", "indices": indices, "bootstrap": errors, "replicates": 400}
    series = {f"n{a}": truth.noisy(truth.numbers.loc[a], a, 0.2) for a in range(4)}
    found = vpa.estimate(truth.stock(tmp_path, settings, series))
    row = vpa.bootstrap(found).by_year.query("quantity == 'recruits'").iloc[-1]
    # The last recruitment rests on one value of one index, whose q comes from 19 others.
    sd = vpa.index_values(found).query("index == 'n0'")["residual"].std()
    assert np.log(row["upper"] / row["lower"]) == pytest.approx(2 * 1.96 * sd * 1.03, rel=0.25)


def test_bootstrap_replicates_that_diverge_are_left_out(tmp_path):
    truth = simulate(level=0.05, seed=13)
    settings = {"terminal_f": "selectivity_update", "indices": {"b": {"of": "biomass"}}}
    series = {"b": truth.noisy(truth.biomass.sum(), 13, 0.7).loc[2011:]}
    found = vpa.estimate(truth.stock(tmp_path, {**settings, "replicates": 30}, series))
    intervals = vpa.bootstrap(found)
    assert 0 < len(intervals.failures) < 30
    assert (intervals.summary["lower"] > 1e-5).all()
    checks = verdicts(found, [intervals])
    assert not checks["failed_refits"].passed and not checks["ssb_precision"].passed


def test_lambda_is_chosen_for_the_least_bias(tmp_path):
    ridge = {"lambda": "retrospective", "bias_of": "f"}
    found = estimate(tmp_path, {**TUNED, "ridge": ridge})
    search = found.ridge_search.set_index("lambda")
    assert search.loc[0.5, "rho_f"] == pytest.approx(-0.00022366, abs=1e-4)  # frasyr's
    assert found.fit.model.ridge.weight == search["rho_f"].abs().idxmin()
    assert search["rho_f"].abs().min() < 3e-4
    rho = vpa.retrospective(found).summary["rho"].iloc[-1]
    assert rho == pytest.approx(search.query("chosen")["rho_f"].item(), abs=1e-5)


def test_eta_is_chosen_for_the_least_bias(tmp_path):
    ridge = {"lambda": 0.8, "eta": "retrospective"}
    found = estimate(tmp_path, {**TUNED, "ridge": ridge, "retrospective": {"peels": 2}})
    search = found.ridge_search.set_index("eta")
    assert len(search) == 11
    assert found.fit.model.ridge.eta == search["rho_ssb"].abs().idxmin()


def test_an_age_that_no_index_sees_stops_the_fit(tmp_path):
    with pytest.raises(InputError, match=r"vpa\.terminal_f: .*did not converge.* at age 0"):
        estimate(tmp_path, {"terminal_f": "all", "indices": {"ssb_survey": {"of": "ssb"}}})


def test_an_untuned_analysis_without_a_root_stops(tmp_path):
    with pytest.raises(InputError, match=r"vpa\.reference_years: .*no F between"):
        estimate(tmp_path, {}, edit={"caa.csv": set_cell(3, 2019, 5e4)})


def test_a_short_index_without_contrast_makes_the_advice_unsound(tmp_path):
    series = {"b": pd.Series([10, 10.1, 9.9, 10], range(2016, 2020))}
    settings = {"terminal_f": "selectivity_update", "indices": {"b": {"of": "biomass"}}}
    check = verdicts(vpa.estimate(simulate().stock(tmp_path, settings, series)))["index_contrast"]
    assert check.critical and not check.passed
    assert "add a longer index" in check.message


def test_f_at_its_bound_makes_the_advice_unsound(tmp_path):
    truth = simulate()
    series = truth.noisy(truth.biomass.sum())
    series.loc[2016:] *= [0.1, 0.01, 1e-3, 1e-4]
    settings = {"terminal_f": "selectivity_update", "indices": {"b": {"of": "biomass"}}}
    check = verdicts(vpa.estimate(truth.stock(tmp_path, settings, {"b": series})))[
        "f_within_bounds"
    ]
    assert check.critical and not check.passed


def test_a_drifting_q_shows_in_the_residuals_and_the_peels(tmp_path):
    truth = simulate(level=0.3)
    series = {"b": truth.noisy(truth.biomass.sum(), sd=0.02) * 1.08 ** np.arange(20)}
    settings = {"terminal_f": "selectivity_update", "indices": {"b": {"of": "biomass"}}}
    found = vpa.estimate(truth.stock(tmp_path, settings, series))
    checks = verdicts(found, [vpa.retrospective(found)])
    assert not checks["residual_autocorrelation"].passed
    assert not checks["retrospective_bias"].passed


def test_autocorrelation_by_hand():
    assert autocorrelation(np.array([1.0, 2, -1, -2])) == pytest.approx((2 - 2 + 2) / 10)


def test_a_refit_that_fails_from_its_first_starts_is_tried_from_others(tmp_path, monkeypatch):
    found = estimate(tmp_path, TUNED)
    expected, seeds = refits.retrospective(found.fit, 1).fits[1], []

    def failing_once(model, seed, n_starts):
        seeds.append(seed)
        if len(seeds) == 1:
            raise FitError("no start converged")
        return fit(model, seed, n_starts)

    monkeypatch.setattr(sys.modules[fit.__module__], "fit", failing_once)
    peel = refits.retrospective(found.fit, 1).fits[1]
    assert len(set(seeds)) == 2
    assert peel.cohorts.f == pytest.approx(expected.cohorts.f, rel=1e-5)
