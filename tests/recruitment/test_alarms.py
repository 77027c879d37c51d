"""What the checks and tables flag, and what they must not."""

from dataclasses import replace

import numpy as np
import pytest

import shigen
from shigen.numerics.curves import Form
from shigen.sections.recruitment import tables
from shigen.sections.recruitment.estimates import fit_rows
from shigen.sections.recruitment.saved import tied_parameters
from tests.recruitment.support import history, simulate, write_stock

STICK = {"form": "hockey_stick"}


def fitted(parent, table, **models):
    return shigen.fit_recruitment(shigen.read_stock(write_stock(parent, table, models)))


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    table = history(simulate(Form.HOCKEY_STICK, seed=1, rho=0.8))
    return fitted(tmp_path_factory.mktemp("a"), table, m=STICK | {"autocorrelation": "two_step"})


def test_a_two_step_fit_is_ranked_only_with_its_like(serial):
    rows = serial.candidates
    own, like = rows[rows["adopted"]].iloc[0], rows[rows["autocorrelation"] == "two_step"]
    assert own["aicc"] - rows["aicc"].min() > 4
    assert own["delta_aicc"] == pytest.approx(own["aicc"] - like["aicc"].min())
    assert own["rank"] <= len(like) == 6


def test_a_tie_is_one_thing_in_every_table(serial):
    best = serial._adopted.fit
    for width, tied in [(1.003, []), (1.02, ["b"])]:
        ranges = {"a_range": best.a_range * [1, 1.003], "b_range": best.b_range * [1, width]}
        (row,) = fit_rows(replace(best, **ranges), None)
        assert (row["tied"], tied_parameters(row)) == (bool(tied), tied)


def test_an_interval_that_ends_at_a_bound_is_marked_there(tmp_path):
    table = history(simulate(Form.HOCKEY_STICK, seed=1))
    noise = np.random.default_rng(0).lognormal(0, 0.3, len(table))
    table["recruits"] = 0.02 * table["ssb_t"] * noise
    fit = fitted(tmp_path, table, m=STICK, other={"form": "ricker"})
    b, sd = (fit.facts["diagnostics"]["bootstrap"]["intervals"][name] for name in ("b", "sd"))
    assert b["high"].value == pytest.approx(table["ssb_t"].max(), rel=0.01)
    assert [end.at_bound for end in (b["low"], b["high"], sd["high"])] == [False, True, False]
    row = tables.bootstrap_intervals(fit.stock, fit.bootstrap_intervals).rows[1]
    assert row[-1][-1].at_bound
    caveats = fit.checks.query("not passed").set_index("name")["caveat"]
    assert "頭打ちが見られない" in caveats["bound_m"]
    assert caveats["bound_other"] == ""
