"""Carry-over and borrowing, against frasyr's current rule and by hand."""

import numpy as np
import pandas as pd
import pytest

import shigen
from shigen.errors import InputError
from shigen.numerics.forecast.carry_over import CarryOver
from shigen.numerics.forecast.policies import (
    ChangeLimit,
    ConstantF,
    ControlRule,
    GivenCatch,
    intended_catch,
)
from shigen.numerics.forecast.simulation import simulate
from shigen.numerics.forecast.summaries import project
from shigen.sections.mse.model.manager import Manager
from shigen.stock.roll_forward import moved_on
from tests.projection.stocks import write_stock
from tests.projection.worlds import F, load_case, read, small_world, source

SCENARIOS = {
    "carry_over_paths": ["default", "of_abc", "compound", "with_change_limits"],
    "borrowing_paths": ["alternate_years", "every_year", "bank_then_borrow", "debt_written_off"],
}


def paths_of(name, scenario):
    case = load_case(name)
    rule, own, policies = case.settings["hcr"], case.settings["scenarios"][scenario], []
    for year, rate in own["rate_by_year"].items():
        beta = own.get("beta_by_year", {}).get(year, rule["beta"])
        policy = ControlRule(case.f_target, beta, rule["SB_limit"], rule["SB_ban"])
        if "upper_ratio" in own:
            policy = ChangeLimit(policy, own["lower_ratio"], own["upper_ratio"])
        options = (own["rate_of"] == "abc", own["compound"])
        policies.append(CarryOver(policy, case.f_target, rate, rule["SB_limit"], *options))
    years = list(simulate(case.world, [*case.lead_in, *policies]))[2:]
    ours = {
        "ssb": [y.season.ssb for y in years],
        "abc": [intended_catch(p.policy, y.season) for p, y in zip(policies, years, strict=True)],
        "carried_in": [y.season.carried_in + 0 * y.catch for y in years],
        "catch": [y.catch for y in years],
    }
    theirs = read(name, "paths").query("scenario == @scenario and year > 2020")
    return {k: np.ravel(v) for k, v in ours.items()}, theirs.sort_values(["year", "sim"])


@pytest.mark.parametrize(
    ("name", "scenario"), [(n, s) for n, own in SCENARIOS.items() for s in own]
)
def test_paths(name, scenario):
    ours, theirs = paths_of(name, scenario)
    for column in ("ssb", "abc"):
        np.testing.assert_allclose(ours[column], theirs[column], rtol=5e-4)
    for column in ("catch", "carried_in"):
        np.testing.assert_allclose(ours[column], theirs[column], rtol=0, atol=50)


def test_a_year_that_debt_closes_takes_nothing_where_frasyr_takes_some_tonnes():
    ours, theirs = paths_of("borrowing_paths", "debt_written_off")
    closed = (theirs["intended_catch"] == 0.01).to_numpy()
    assert closed.any()
    assert (theirs["catch"][closed] > 10).all()
    assert not ours["catch"][closed].any()


@pytest.mark.parametrize(
    ("rates", "options", "catches"),
    [
        ([0.1, 0.1, 0.1, 0], {"of_abc": True}, [900, 1000, 900, 1100]),
        ([0.1, 0.1, 0.1, 0], {"of_abc": True, "compound": True}, [900, 1000, 1000, 1100]),
        ([0.1, 0.1, 0], {}, [900, 990, 1010]),
        ([-0.1, -0.1, 0], {}, [1100, 990, 910]),
        ([1, None, 0], {}, [0, 1000, 1000]),
    ],
)
def test_a_steady_abc_by_hand(rates, options, catches):
    given = GivenCatch(F, 1000)
    policies = [given if r is None else CarryOver(given, F, r, 0.0, **options) for r in rates]
    np.testing.assert_allclose(project(small_world(), policies).catch[:, 0], catches)


def test_a_manager_who_sees_the_future_carries_as_the_projection_does():
    world = small_world(source(sd=0))
    rule = ControlRule(F, 0.8, limit=1e4, ban=0)
    later = [
        (rule, 0.2),
        (ChangeLimit(rule, 0.95, 1.05), -0.1),
        (GivenCatch(F, 9e4), 0.1),
        (rule, 0),
    ]
    policies = [ConstantF(F)] * 2 + [CarryOver(own, F, rate, 1e4) for own, rate in later]
    managed = project(world, Manager(world, [source(sd=0)], F).applying(policies))
    np.testing.assert_allclose(managed.catch, project(world, policies).catch, rtol=1e-7)


@pytest.mark.parametrize("first", [1, 3])
def test_a_manager_borrows_on_the_spawners_of_two_years_ago(first):
    world, lead_in = small_world(replicates=50), [ConstantF(F)] * (first + 1)
    seen = project(world, lead_in).ssb[first - 2] if first > 1 else np.full(50, 1.0)
    limit = np.median(seen) if first > 1 else 2.0
    policies = [*lead_in[:first], CarryOver(GivenCatch(F, 1000), F, -0.5, limit)]
    catch = project(world, Manager(world, [source()], F, [9e9, 1.0]).applying(policies)).catch
    np.testing.assert_allclose(catch[-1], np.where(seen < limit, 1000, 1500))


@pytest.fixture(scope="module")
def points(tmp_path_factory):
    stock = shigen.read_stock(write_stock(tmp_path_factory.mktemp("carry")))
    return shigen.find_reference_points(stock)


def test_the_abc_is_the_catch_before_carry_over(points):
    plain = shigen.project(points)
    carrying = shigen.project(points, carry_over={"rate": {"2021-2022": 0.1, 2023: 0}})
    pd.testing.assert_frame_equal(carrying.abc, plain.abc, check_exact=True)
    pd.testing.assert_frame_equal(carrying.current_f, plain.current_f, check_exact=True)
    account = carrying.carry_over.set_index("year")
    assert (plain.carry_over, carrying.abc_t) == (None, plain.abc_t)
    assert account.loc[2021, "catch_t"] == pytest.approx(0.9 * plain.abc_t)
    assert account.loc[2022, "carried_in_t"] == pytest.approx(0.1 * plain.abc_t)
    for projection, column in [(carrying, "catch_t"), (plain, "catch_without_t")]:
        outlook = projection.by_beta.query("beta == 0.8 and year > 2020")
        np.testing.assert_allclose(account[column], outlook["mean_catch_t"])


@pytest.mark.parametrize(("rate", "repaid"), [({2025: -0.1}, False), ({2025: -0.1, 2026: 0}, True)])
def test_a_debt_that_lapses_is_flagged(points, rate, repaid):
    checks = shigen.project(points, carry_over={"rate": rate}).checks.set_index("name")
    assert checks.loc["borrowing_repaid", "passed"] == repaid


def test_past_years_leave_with_the_next_assessment():
    written = {"projection": {"carry_over": {"rate": {"2021-2022": 0.1}, "compound": True}}}
    later = moved_on(written, 2019, 1)["projection"]
    assert later == {"carry_over": {"rate": {2022: 0.1}, "compound": True}}
    assert not moved_on(written, 2019, 2).get("projection")


@pytest.mark.parametrize(
    ("rate", "said"),
    [
        ({2020: 0.1}, "Choose from 2021-2031"),
        ({2021: 10}, "Write 10% as 0.1"),
        ({"2021-2023": 0.1, 2023: 0}, "given twice"),
        (0.1, "carry_over.rate"),
    ],
)
def test_refusals(points, rate, said):
    with pytest.raises(InputError, match=said):
        shigen.project(points, carry_over={"rate": rate})
