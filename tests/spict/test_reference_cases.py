"""Every table of spict 1.3.9's six fits, to the tolerances that its own noise allows."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from shigen.sections.spict.acceptance import orders_spanned
from shigen.sections.spict.diagnostics import Diagnosis
from shigen.sections.spict.model import diagnostics
from shigen.sections.spict.model.fit import Z90
from shigen.sections.spict.model.setup import PARAMETERS
from tests.spict.cases import NAMES, fitted, key
from tests.support import REFERENCE

REAL = ["polacheck_albacore/spict"]
REAL += [f"urume_pacific_2025/spict/urume_{name}" for name in ("M2", "M3", "np05_r1")]
SIMULATED = ["spict_sim_two_index", "spict_sim_two_index_options"]


@pytest.fixture(params=[*SIMULATED, *(pytest.param(n, marks=pytest.mark.slow) for n in REAL)])
def case(request):
    folder = (
        request.getfixturevalue("real") if request.param in REAL else REFERENCE
    ) / request.param
    own = fitted(folder)
    return SimpleNamespace(
        own=own,
        fit=own.fit,
        grid=own.setup.grid,
        read=lambda name: pd.read_csv(folder / f"{name}.csv"),
    )


def agree(logs, expected):
    value, se, limit = logs.value, logs.se, 1.959964 * logs.se
    assert_allclose(np.exp(value), expected["estimate"], rtol=5e-4)
    assert_allclose(se, np.nan_to_num(expected["se_log"]), rtol=1e-3)
    if se.all():
        assert_allclose(np.exp(value - limit), expected["lower_95"], rtol=3e-3)
        assert_allclose(np.exp(value + limit), expected["upper_95"], rtol=3e-3)


def label(case, name):
    quantity, index = key(name)
    same = [own for kind, own in case.own.setup.graph.keys if kind == quantity]
    return PARAMETERS[quantity], same.index(index)


def test_the_joint_likelihood_at_spicts_own_values(case):
    theta, states = case.fit.mode.theta.copy(), case.read("states")
    for name, value, _ in case.read("parameters").to_numpy():
        theta[case.fit.labels.index(label(case, name))] = value
    model = case.fit.model
    u = {"log_b": states["log_B"], "log_f": states["log_F"]}
    joint = model.joint(model.objective.theta.unpack(theta), u, case.fit.data)
    expected = case.read("objective").set_index("quantity")["value"]
    assert joint == pytest.approx(expected["joint_nll"], abs=1e-5)


def test_the_optimum_and_its_covariance(case):
    expected, states = case.read("parameters"), case.read("states")
    places = [case.fit.labels.index(label(case, name)) for name in expected["parameter"]]
    assert case.own.converged
    assert case.fit.objective == pytest.approx(case.read("objective")["value"][0], abs=1e-5)
    assert_allclose(case.fit.mode.theta[places], expected["log_estimate"], atol=2e-4)
    assert_allclose(case.grid.times, states["time"])
    assert_allclose(case.fit.states["log_b"], states["log_B"], atol=2e-4)
    assert_allclose(case.fit.states["log_f"], states["log_F"], atol=2e-4)
    miss = case.fit.covariance[np.ix_(places, places)] - case.read("covariance").iloc[:, 1:]
    assert np.abs(miss.to_numpy() / np.outer(expected["se_log"], expected["se_log"])).max() < 1e-3


def test_estimates_and_reference_points(case):
    for row in case.read("estimates").to_dict("records"):
        agree(case.own.parameter(key(row["quantity"])), row)
    expected = case.read("reference_points")
    agree(case.own.both_points["deterministic"], expected[:3])
    agree(case.own.both_points["stochastic"], expected[3:6])
    for logs, row in zip(case.own.status, expected[6:10].to_dict("records"), strict=True):
        agree(logs, row)
    agree(case.own.catch[-1], expected[10:])


def test_each_year(case):
    for name, rows in case.read("by_year").groupby("quantity"):
        logs = case.own.catch if name == "catch" else getattr(case.own.by_year, NAMES[name])
        agree(logs[(rows["year"] - case.grid.years[0]).tolist()], rows)


def test_one_step_ahead_residuals_and_their_tests(case):
    own = Diagnosis(case.own, 0).residuals().dropna()
    expected = case.read("osa_residuals").dropna()
    assert_allclose(own["time"], expected["time"])
    assert_allclose(own["residual"], expected["residual"], atol=1e-3)
    assert_allclose(np.log(own["predicted"]), expected["log_predicted"], atol=1e-3)
    tests = [
        diagnostics.residual_tests(rows.to_numpy())
        for _, rows in own.groupby("series", sort=False)["residual"]
    ]
    assert_allclose(pd.DataFrame(tests), case.read("osa_tests")[diagnostics.TESTS], atol=2e-3)


def test_retrospective(case):
    peels = diagnostics.peels(case.own, 5)
    for row in case.read("retrospective").itertuples():
        peel = peels.fits[row.peel]
        means = diagnostics.year_means(peel, case.own.kind)[NAMES[row.quantity]]
        values = dict(zip(case.grid.years, means, strict=True))
        assert diagnostics.last_catch_year(peel) == row.last_catch_year
        assert peel.fit.objective == pytest.approx(row.objective, abs=1e-4)
        assert values[row.compared_year] == pytest.approx(row.peel_value, rel=1e-3)
        assert values[row.last_catch_year] == pytest.approx(
            row.peel_value_last_catch_year, rel=1e-3
        )
    for column, later in [("rho_last_catch_year", 0), ("rho", int(case.grid.step == 1))]:
        rho = diagnostics.mohn_rho(case.own, peels, later)
        assert_allclose(list(rho.values()), case.read("mohns_rho")[column], atol=1e-3)


def test_hindcast(case):
    diagnosis = Diagnosis(case.own, 5)
    own = diagnosis.hindcast()
    expected = case.read("hindcast").dropna()
    both = expected.merge(own, on=["index", "peel"], suffixes=("", "_own"))
    assert len(both) == len(own) == len(expected)
    assert_allclose(both["model_error_own"], both["model_error"], atol=1e-3)
    assert_allclose(both["naive_error_own"], both["naive_error"], atol=1e-3)
    mase = case.read("mase").set_index("index")["mase"].to_dict()
    assert {row["index"]: row["mase"] for row in diagnosis.mase()} == pytest.approx(mase, rel=2e-3)


def test_the_acceptance_checks(case):
    expected, own = case.read("checks").set_index("check")["value"], case.own
    peak = own.both_points["deterministic"][0] - own.parameter(("k_t", ""))
    assert np.exp(peak.value[0]) == pytest.approx(expected["Bmsy_over_K"], rel=5e-4)
    assert np.isfinite(own.parameters.se).all() == expected["finite_standard_errors"]
    for name, logs in [("B", own.status.b_ratio), ("F", own.status.f_ratio)]:
        orders = orders_spanned(np.exp(logs.value[0]), logs.se[0])
        assert orders == expected[f"orders_of_magnitude_{name}"]


@pytest.mark.parametrize("model", REAL[1:])
def test_the_herrings_published_table_whose_status_is_that_of_2020(real, model):
    own = fitted(real / model)
    for row in pd.read_csv(real / model / "published.csv").itertuples():
        if row.quantity.endswith("_2020"):
            logs = getattr(own.by_year, NAMES[row.printed_as])[own.setup.grid.years.index(2020)]
        else:
            logs = own.parameter(key(row.quantity))
        ours = np.exp(logs.value + Z90 * logs.se * [0, -1, 1])
        printed = [row.published, row.published_lower_90, row.published_upper_90]
        relative = row.quantity in ("K", "n") or row.quantity.startswith("q_")
        assert_allclose(ours, printed, rtol=0.01 * relative, atol=0.01 * (not relative))
