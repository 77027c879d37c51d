"""Diagnostics, missing catches, failures, and what later sections take from the model."""

from unittest import mock

import numpy as np
import pandas as pd
import pytest

import shigen
from shigen.errors import InputError
from shigen.numerics.laplace import search
from shigen.sections.sam import checks, residuals
from shigen.sections.sam.model import one_step
from tests.sam.stocks import SURVEYS, drawn, stock_of, truth
from tests.support import EXAMPLES, REFERENCE
from tests.vpa.stocks import by_age, read_table, write_settings

SIMULATED = drawn()
QUICK = {"restarts": 1, "m_factors": [], "retrospective": {"peels": 1}}
ADVICE = {
    "recruitment": {"adopted": "bh", "models": {"bh": {"form": "beverton_holt"}}},
    "reference_points": {"replicates": 50, "years_to_equilibrium": 15},
    "projection": {"replicates": 50},
}
RESULTS_FILE = REFERENCE / "sam" / "sim_a_bh" / "out_sam.csv"


@pytest.fixture(scope="module")
def fit():
    return shigen.fit_sam(stock_of(SIMULATED, sam=QUICK))


def with_catch(value, *cells, **settings):
    catch = SIMULATED.catch.copy()
    for cell in cells:
        catch.loc[cell] = value
    return stock_of(SIMULATED._replace(catch=catch), **settings)


def test_one_step_residuals_of_a_right_model_are_standard_normal(fit):
    ahead = fit.residuals.dropna(subset="one_step")
    assert len(ahead) == 8 * 14
    assert abs(ahead["one_step"].mean()) < 3 / np.sqrt(len(ahead))
    assert 0.8 < ahead["one_step"].std() < 1.2
    assert not fit.residual_tests["failed"].any()


def test_one_step_residuals_do_not_depend_on_their_blocks_of_years(fit):
    with mock.patch.object(one_step, "_BLOCK_YEARS", 8):
        in_blocks = residuals.observations(fit.estimate)
    np.testing.assert_allclose(in_blocks["one_step"], fit.residuals["one_step"], atol=1e-5)


def test_a_trend_in_one_series_is_named(fit):
    table = fit.residuals.copy()
    drifts = table["series"] == "egg_survey"
    table.loc[drifts, "one_step"] += np.linspace(1, 4, drifts.sum())
    assert checks.series_names(residuals.tests(table)) == ["egg_survey"]


def test_process_residuals_are_the_deviations_from_the_curve_and_from_survival(fit):
    found = fit.process_residuals.pivot_table("residual", ["kind", "series"], "year")
    a, b = fit.parameters.set_index("parameter").loc[["a", "b"], "estimate"]
    ssb, numbers, f = fit.by_year["ssb_t"].to_numpy(), by_age(fit, "numbers"), by_age(fit, "f")
    recruits = np.log(numbers.loc[0] / (a * ssb / (1 + b * ssb)))[1:]
    np.testing.assert_allclose(found.loc["recruitment", "0"], recruits, atol=1e-9)
    survivors = np.log(numbers.loc[2] / (numbers.loc[1] * np.exp(-f.loc[1] - truth.M)).shift())[1:]
    np.testing.assert_allclose(found.loc["survival", "2"], survivors, atol=1e-9)


def test_draws_have_the_estimates_errors(fit):
    logs = fit.draws.assign(n=np.log(fit.draws["numbers"]), f=np.log(fit.draws["f"]))
    spread = logs.groupby(["year", "age"])[["n", "f"]].std().reset_index().merge(fit.errors_at_age)
    assert spread["year"].max() == 2024
    np.testing.assert_allclose(spread[["n", "f"]], spread[["log_numbers_se", "log_f_se"]], rtol=0.1)


def test_refits_by_weights_equal_fits_to_the_changed_stock(fit):
    without = shigen.fit_sam(fit.stock, indices={"egg_survey": None}).by_year["ssb_t"]
    left_out = fit.leave_one_out().by_year.query("index == 'egg_survey'")["ssb_t"]
    np.testing.assert_allclose(left_out, without, rtol=1e-4)
    lower = shigen.fit_sam(fit.stock.replace(data={"natural_mortality": 0.2})).by_year["ssb_t"]
    halved = fit.m_sensitivity([0.5]).by_year.query("m_factor == 0.5")["ssb_t"]
    np.testing.assert_allclose(halved, lower, rtol=1e-4)


@pytest.mark.parametrize("seed", [3, 7])
def test_a_survival_error_that_runs_to_zero_is_flagged_and_is_no_failure(seed):
    found = shigen.fit_sam(stock_of(drawn(seed, years=28)), survival_sd="estimate")
    check = checks.at_bounds(found.parameters)
    assert found.estimate.start == 1
    assert not check.passed and not check.critical
    assert "sigma_numbers (ages 1-4) = 0.001" in check.message


def test_a_better_maximum_from_another_start_is_critical(fit):
    assert fit.restarts["at_estimate"].all()
    table = fit.restarts.assign(gain=[0, 3.0], ssb_ratio=[1, 1.5], at_estimate=[True, False])
    (check,) = checks.restarts_agree(table)
    assert check.critical and not check.passed
    assert "`sam.start: 2`" in check.message


def test_a_zero_and_a_blank_catch_are_both_missing_and_are_named():
    cells = (1, 2015), (4, 2024), (slice(None), 2012)
    zero, blank = (shigen.fit_sam(with_catch(value, *cells)) for value in (0, np.nan))
    assert zero.fit["observations"][0] == 8 * 18 - 7
    pd.testing.assert_frame_equal(zero.fit, blank.fit)
    assert zero.by_year["ssb_t"].iloc[-1] == pytest.approx(SIMULATED.ssb_t.iloc[-1], rel=0.4)
    # A zero stays in the catch's history. A blank is filled in.
    catches = [own.by_year.set_index("year")["catch_t"][2012] for own in (zero, blank)]
    assert catches == [0, pytest.approx(truth.WEIGHT @ SIMULATED.catch[2012], rel=0.4)]
    check = checks.missing_catch(blank.estimate.inputs)
    assert not check.passed
    assert "age 1 in 2012, 2015" in check.message
    assert "2012年の0歳以上、2015年の1歳、2024年の4歳以上" in check.caveat


def test_a_fit_that_did_not_converge_gives_no_advice():
    with (
        mock.patch.object(search, "_STEPS", 0),
        pytest.raises(InputError, match="did not converge"),
    ):
        _ = shigen.project(stock_of(SIMULATED, **ADVICE)).abc


def test_projections_take_baranovs_equation_even_beside_a_vpa_with_popes():
    both = stock_of(SIMULATED, **ADVICE, catch_equation="pope", vpa={}, advice="sam")
    first = (
        shigen.project(both).at_age.query("scenario == 'rule' and year == 2025").query("age > 0")
    )
    z = first["f"] + truth.M
    expected = first["numbers"] * first["f"] / z * (1 - np.exp(-z))
    np.testing.assert_allclose(first["catch_numbers"], expected, rtol=1e-9)


def imported(folder, **settings):
    write_settings(folder, data={"frasyr_results": "out_sam.csv"}, **settings)
    (folder / "out_sam.csv").write_bytes(RESULTS_FILE.read_bytes())
    return shigen.read_stock(folder)


@pytest.mark.parametrize("section", ["sam", "vpa"])
def test_frasams_file_is_read_as_estimates_made_elsewhere(tmp_path, section):
    result = getattr(shigen, f"fit_{section}")(imported(tmp_path, **{section: {}}))
    for column, file in (("numbers", "naa"), ("f", "faa")):
        theirs = read_table(RESULTS_FILE.with_name(f"{file}_bias_corrected.csv"))
        np.testing.assert_allclose(by_age(result, column), theirs, rtol=1e-8)
    np.testing.assert_allclose(
        by_age(result, "catch_numbers"), read_table(REFERENCE / "data/caa.csv")
    )
    assert result.facts["imported"] and result.facts["smoothed"]
    assert result.facts["method"]["catch_equation"] == "baranov"
    assert result.checks["passed"].all()


def test_frasams_ages_count_from_the_stocks_first(tmp_path):
    assert shigen.fit_sam(imported(tmp_path, sam={}, ages="1-4")).at_age["age"].min() == 1


def test_frasams_estimates_refuse_popes_equation(tmp_path):
    with pytest.raises(InputError, match=r"catch_equation.*rest on Baranov's"):
        imported(tmp_path, vpa={}, catch_equation="pope")


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"catch_equation": "pope"}, "rest on Baranov's"),
        ({"catch_timing": 0.3}, "catch_timing: `sam` spreads the catch"),
        ({"vpa": {}}, "`advice: vpa` or `advice: sam`"),
        ({"sam": {"indices": dict.fromkeys(SURVEYS)}}, "without an index"),
        ({"sam": {"indices": {"egg_survey": {"years": "2023-2024"}}}}, "2 values are too few"),
        ({"sam": {"indices": {"egg_survey": {"ages": 7}}}}, "age 7 is not in the catch table"),
        ({"sam": {"indices": {"egg_survey": {"exponent_group": "a"}}}}, "only an estimated"),
        ({"sam": {"sigma_groups": {"catch": ["a", "b"]}}}, "2 values for ages 0-4"),
        ({"sam": {"sigma_groups": {"f": list("aaaab")}}}, "no F of its own"),
        ({"sam": {"sigma_groups": {"numbers": list("abbbb")}}}, "nothing to group"),
        (
            {
                "sam": {
                    "sigma_groups": {"numbers": list("abbbb")},
                    "survival_sd": ["estimate", 1, 1, 1],
                }
            },
            "ages of one group differ",
        ),
        ({"sam": {"survival_sd": 0}}, "`0` is not usable"),
        ({"sam": {"f_breaks": [2007]}}, "cannot start afresh in 2007"),
        ({"sam": {"smoothing_t": 10}}, "`recruitment: beverton_holt` does not use it"),
        ({"sam": {"recruitment": "mesnil", "break_point_range_t": [9, 2]}}, "not below the second"),
    ],
)
def test_settings_that_cannot_be_honoured_are_refused(fit, changes, said):
    with pytest.raises(InputError, match=said):
        fit.stock.replace(**changes)


@pytest.mark.parametrize(
    ("value", "cells", "settings", "said"),
    [
        (
            np.nan,
            [(4, 2007), (4, 2008)],
            {},
            "blank in 2007-2008, but `sam` cannot change its plus",
        ),
        (0, [(0, slice(None))], {}, "age 0 has a catch in fewer than two years"),
        (0, [(slice(None), 2024)], {}, "Set `sam.extra_year: true`"),
        (np.nan, [(1, 2015)], {"vpa": {}, "advice": "sam"}, "the cell has no value"),
    ],
)
def test_catches_that_cannot_be_used_are_refused(value, cells, settings, said):
    with pytest.raises(InputError, match=said):
        with_catch(value, *cells, **settings)


def test_the_example_is_what_its_script_writes(tmp_path):
    truth.write(tmp_path)
    for path in tmp_path.iterdir():
        pd.testing.assert_frame_equal(
            read_table(path), read_table(EXAMPLES / "sim_iwashi" / path.name), rtol=1e-4
        )
