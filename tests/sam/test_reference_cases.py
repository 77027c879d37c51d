"""The fits against frasam's, to the tolerances that its own noise allows."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import shigen
from shigen.sections.sam import checks
from shigen.sections.sam.model import starts
from tests.sam.stocks import CASES, case_stock
from tests.support import REFERENCE
from tests.vpa.stocks import by_age, read_table

REAL = {
    "masaba_pacific": {},
    "masaba_pacific_rw": {
        "recruitment": "random_walk",
        "f_correlation": "common",
        "survival_sd": "estimate",
    },
}
SOUND = [name for name in CASES if name != "sim_a_rho_at_bound"]
TOTALS = {"mean_F": "mean_f", "catch_weight": "catch"}
PEELED = {"N": "numbers", "B": "biomass_t", "SSB": "ssb_t", "R": "recruits", "F": "f"}
RHOS = {"B": "biomass", "SSB": "ssb", "R": "recruits", "F": "f"}
LOG_THOUSAND = np.log(1000)


class Case:
    def __init__(self, stock, folder):
        self.stock, self.folder, self.result = stock, folder, shigen.fit_sam(stock)
        self.own = self.result.estimate
        self.objective = self.read("objective").set_index("quantity")["value"]

    def read(self, name):
        return pd.read_csv(self.folder / f"{name}.csv")

    def as_frasam(self):
        """Return the names of frasam's parameters in our order, and what to add to ours.

        frasam has biomass in thousand tonnes, and recruits in thousands of the stock's unit.
        """
        table, names = self.result.parameters, self.read("parameters")["parameter"].tolist()
        indices, kinds = self.stock.settings.sam.indices, table["parameter"].tolist()
        assert len(names) == len(kinds)
        order = [f"log_q_{name}" for name in indices]
        order += [name for name in names if not name.startswith("log_q_")]
        b, groups = self.result.indices["b"], self.own.setup.exponent
        shift = np.zeros(len(kinds))
        for k, index in enumerate(indices.values()):
            if index.of != "numbers":
                assert not isinstance(groups.members[k], str)
                shift[k] = b[k] * LOG_THOUSAND
        if "b" in kinds:
            is_mass = self.own.setup.recruitment == "mesnil"
            shift[kinds.index("b")] = -LOG_THOUSAND if is_mass else LOG_THOUSAND
        return order, shift


@cache
def _case(name, real=None):
    if real is None:
        return Case(case_stock(name), REFERENCE / "sam" / name)
    stock = shigen.read_stock(real / "masaba_pacific_sam").replace(sam=REAL[name])
    return Case(stock, real / "masaba_pacific_sam" / "refits" / name)


def any_case(request):
    name = request.param
    return _case(name, request.getfixturevalue("real")) if name in REAL else _case(name)


def _with_real(simulated, real):
    return [*simulated, *(pytest.param(name, marks=pytest.mark.slow) for name in real)]


case = pytest.fixture(any_case, params=_with_real(SOUND, REAL), name="case")
peeled = pytest.fixture(
    any_case, params=_with_real(["sim_a_rw"], ["masaba_pacific"]), name="peeled"
)


def test_the_joint_likelihood_at_frasams_estimates(case):
    order, shift = case.as_frasam()
    theta = case.read("parameters").set_index("parameter")["estimate"][order].to_numpy() - shift
    model, s = case.own.fit.model, case.own.setup
    parameters = model.objective.theta.unpack(theta)
    exponent = np.exp(s.exponent.logs(parameters["log_exponent"]).full().ravel())
    parameters["log_level"] += exponent * starts.data(s)["log_usual"]
    states = {
        name.lower(): rows.pivot(index="age", columns="year", values="mode").to_numpy()
        for name, rows in case.read("states").groupby("state")
    }
    assert model.joint(parameters, states) == pytest.approx(case.objective["joint_nll"], abs=1e-6)


def test_the_maximum(case):
    fit = case.result.fit.iloc[0]
    assert fit["log_likelihood"] == pytest.approx(case.objective["log_likelihood"], abs=1e-5)
    assert fit["aic"] == pytest.approx(case.objective["aic"], abs=2e-5)
    assert fit["states"] == case.objective["n_states"]
    assert not case.result.parameters["estimate_at_bound"].any()


def test_parameters_and_their_covariance(case):
    order, shift = case.as_frasam()
    theirs, ours = case.read("parameters").set_index("parameter").loc[order], case.result.parameters
    assert_allclose(ours["fitted"] + shift, theirs["estimate"], rtol=0, atol=1e-3)
    assert_allclose(ours["se"], theirs["se"], rtol=1e-3)
    covariance = case.read("covariance").set_index("parameter").loc[order, order].to_numpy()
    found = case.own.fit.estimate(case.own.quantities.parameters).covariance
    assert np.abs((found - covariance) / np.outer(theirs["se"], theirs["se"])).max() < 1e-3


def test_states_and_their_errors(case):
    assert_allclose(by_age(case.result, "numbers"), read_table(case.folder / "naa.csv"), rtol=5e-4)
    assert_allclose(by_age(case.result, "f"), read_table(case.folder / "faa.csv"), rtol=5e-4)
    states = case.read("states").merge(case.result.errors_at_age, on=["year", "age"])
    ours = states["log_numbers_se"].where(states["state"] == "log_N", states["log_f_se"])
    assert_allclose(ours, states["se"], rtol=1e-3)


def test_fitted_values(case):
    theirs, ours = case.read("fitted").sort_values(["age", "year"]), case.own.quantities.part
    catch = theirs[theirs["series"] == "catch"].pivot(
        index="age", columns="year", values="log_fitted"
    )
    assert_allclose(
        ours(case.own.fit, "catches").expected[:, : catch.shape[1]], catch, rtol=0, atol=5e-4
    )
    both = case.result.index_values.merge(
        theirs, left_on=["index", "year"], right_on=["series", "year"]
    )
    assert len(both) + catch.size == len(theirs)
    assert_allclose(np.log(both["fitted"]), both["log_fitted"], rtol=0, atol=5e-4)


def test_yearly_totals_and_the_bias_correction(case):
    corrected = shigen.fit_sam(case.stock, bias_correction=True)
    for column, file in (("numbers", "naa"), ("f", "faa")):
        theirs = read_table(case.folder / f"{file}_bias_corrected.csv")
        assert_allclose(by_age(corrected, column), theirs, rtol=5e-4)
    theirs = case.read("by_year").replace({"quantity": TOTALS})
    both = theirs.merge(corrected.intervals, on=["quantity", "year"], suffixes=("_frasam", ""))
    assert len(both) == len(theirs)
    assert_allclose(both["likeliest"], both["estimate_frasam"], rtol=5e-4)
    assert_allclose(both["estimate"], both["bias_corrected"], rtol=5e-4)
    assert_allclose(both["se"], both["se_frasam"], rtol=1e-3)
    assert_allclose(corrected.by_year["ssb_t"], both.query("quantity == 'ssb'")["estimate"])


@pytest.mark.parametrize("corrected", [False, True])
def test_the_peels(peeled, corrected):
    peels = shigen.fit_sam(peeled.stock, bias_correction=corrected).retrospective()
    ours = peels.by_year.set_index(["peel", "year"])
    for row in peeled.read("retrospective").query("horizon == 0").itertuples():
        theirs = row.peel_bias_corrected if corrected else row.peel_value
        assert ours.loc[(row.peel, row.year), PEELED[row.quantity]] == pytest.approx(
            theirs, rel=1e-3
        )
    theirs = peeled.read("mohns_rho").set_index("quantity").loc[list(RHOS)]
    for column in ("rho", "forecast_rho"):
        expected = theirs[column + "_bias_corrected" * corrected]
        assert_allclose(peels.summary[column], expected, rtol=0, atol=1e-3)


def test_a_correlation_that_runs_to_one_is_flagged():
    case = _case("sim_a_rho_at_bound")
    assert case.result.fit["log_likelihood"][0] == pytest.approx(7.2556, abs=1e-3)
    assert_allclose(by_age(case.result, "numbers"), read_table(case.folder / "naa.csv"), rtol=1e-3)
    assert_allclose(by_age(case.result, "f"), read_table(case.folder / "faa.csv"), rtol=1e-3)
    check = checks.at_bounds(case.result.parameters)
    assert not check.passed
    assert "rho (all) = 1" in check.message
    assert "`f_correlation: full`" in check.message
