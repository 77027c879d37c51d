"""Advice that the data do not support gets the check that fits it, and sound advice gets none."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import shigen
from shigen.results.support import closed_years
from shigen.sections.catch_rule.support_checks import scatter
from tests.projection.stocks import CURVE, MATURITY, WEIGHT, M, write_stock
from tests.soundness.stocks import LAST_YEAR, simulate
from tests.support import copy_stock

CASES = Path(__file__).parent / "cases"
FEW = {"replicates": 50}


def case(name, **changes):
    return shigen.read_stock(CASES / name).replace(**changes)


def failed(result, *, critical=False):
    """Return the message of each failed check of one section, by name."""
    checks = result.checks.query("not passed and name != 'replicates'")
    checks = checks[checks["critical"]] if critical else checks
    return dict(zip(checks["name"], checks["message"], strict=True))


def with_catch(stock, age, year, multiple):
    catch = stock.data.catch_at_age.copy()
    catch.loc[age, year] *= multiple
    return stock.replace(data={"catch_at_age": catch})


def imported(tmp_path, **changes):
    return shigen.read_stock(write_stock(tmp_path, **changes))


@pytest.mark.slow
def test_indices_that_ended_long_ago_leave_the_advice_without_support():
    fit = shigen.fit_vpa(case("index_ends_early", reference_points=FEW, projection=FEW))
    assert {"last_year_informed", "ssb_precision"} <= set(failed(fit, critical=True))
    assert "No index has a value after 2010" in failed(fit)["last_year_informed"]
    assert "within_past_catch" in failed(shigen.project(fit), critical=True)


def test_an_index_that_is_one_year_late_is_a_caveat_and_no_more():
    late = {name: {"years": "2000-2021"} for name in ("ssb", "rec")} | {"a1": None}
    fit = shigen.fit_vpa(case("retro_ended_index"), indices=late, m_factors=[], replicates=20)
    assert "last_year_informed" in failed(fit) and not failed(fit, critical=True)


@pytest.mark.parametrize("left", [0, 0.2])
def test_a_closure_in_the_reference_years_is_critical_until_they_leave_it_out(left):
    stock = case("closure_in_reference_years")
    catch = stock.data.catch_at_age.copy()
    catch[2021] = left * catch[2020]
    stock = stock.replace(data={"catch_at_age": catch})
    message = failed(shigen.fit_vpa(stock), critical=True)["years_without_catch"]
    assert "2021" in message and "`vpa.reference_years`" in message
    mended = shigen.fit_vpa(stock, reference_years=[2019, 2020, 2022])
    assert not failed(mended, critical=True)
    assert ("years_without_catch" in failed(mended)) == (left == 0)


def test_a_closure_in_current_f_is_named_and_critical_where_it_decides_it():
    stock = case("closure_in_reference_years", reference_points=FEW)
    fit = shigen.fit_vpa(stock, reference_years=[2019, 2020, 2022])
    points = shigen.find_reference_points(fit)
    assert "2021" in failed(points)["current_f_typical"] and not failed(points, critical=True)
    halved = fit.stock.replace(current={"years": "2021-2022"})
    assert "current_f_typical" in failed(shigen.find_reference_points(halved), critical=True)


def test_a_fit_that_a_closure_stops_names_the_year_and_the_key():
    with pytest.raises(shigen.InputError, match=r"vpa\.reference_years: .*no catch in 2021"):
        shigen.fit_vpa(case("closure_message"))
    years = {"reference_years": [2019, 2020, 2022]}
    with pytest.raises(shigen.InputError, match=r"vpa\.indices\.ssb: .*no catch in 2021"):
        shigen.fit_vpa(case("closure_message"), **years, indices={"ssb": {"selected": True}})


def test_a_zero_at_the_oldest_age_is_named_and_critical_if_it_is_recent():
    stock = case("zero_oldest_catch", vpa={"m_factors": [], "retrospective": {"peels": 0}})
    old, recent = shigen.fit_vpa(stock), shigen.fit_vpa(with_catch(stock, 7, 2021, 0))
    assert "age 7 in 2004" in failed(old)["cells_without_catch"] and not failed(old, critical=True)
    assert "in 2021 decides" in failed(recent, critical=True)["cells_without_catch"]


def test_closed_years_are_told_from_a_decline_and_from_a_young_fishery():
    def closed(*catches):
        return closed_years(pd.Series(catches, dtype=float))

    assert closed(90, 100, 1, 2, 80, 0, 70, 1) == [2, 3, 5, 7]
    assert closed(1, 2, 100, 90, 30, 9, 6, 2, 1) == []


def test_a_last_f_far_from_its_neighbours_is_named(tmp_path):
    def spoil(numbers, f):
        f.loc[3, 2019] /= 100
        numbers.loc[3, 2019] *= 60

    fit = shigen.fit_vpa(imported(tmp_path, tables=spoil))
    assert "at age 3" in failed(fit, critical=True)["terminal_f_usual"]


def test_an_ended_index_keeps_its_values_in_the_peels_and_a_late_one_does_not():
    stock = case("retro_ended_index")

    def rho(**a1):
        fit = shigen.fit_vpa(stock, indices={"a1": a1})
        return fit.retrospective().summary.set_index("quantity").at["ssb", "rho"]

    assert rho() == pytest.approx(0.053, abs=5e-4)
    assert abs(rho(ended=False) - 0.053) > 0.01
    facts = shigen.fit_vpa(stock, indices={"rec": {"years": "2000-2021"}}).facts["retrospective"]
    assert (facts["ended"], facts["late"]) == (["a1"], ["rec"])


def test_each_peel_is_shown_with_the_mean_of_their_absolute_errors():
    fit = shigen.fit_vpa(case("closure_in_reference_years"))
    peels = fit.retrospective()
    ssb = peels.by_year.pivot(index="year", columns="peel", values="ssb_t")
    errors = {n: ssb[n][2023 - n] / ssb[0][2023 - n] - 1 for n in ssb.columns[1:]}
    row = peels.summary.set_index("quantity").loc["ssb"]
    assert [row[f"peel_{n}"] for n in errors] == pytest.approx(list(errors.values()))
    assert row["mean_absolute_error"] == pytest.approx(np.abs(list(errors.values())).mean())
    assert len(fit.table("mohn")) == len(errors) + 2


def test_the_share_of_a_typed_recruitment_is_what_the_abc_loses_without_it(tmp_path):
    # Far above the limit F is fixed, and above the break point so is recruitment.
    stock = imported(tmp_path, recruitment__models__m__given=CURVE | {"a": 0.2, "b": 20_000})
    points = shigen.find_reference_points(
        stock, replicates=50, limit={"ssb_t": 1e4}, ban={"ssb_t": 0}
    )
    typed, without = (
        shigen.project(points, recruits={2020: recruits}, rule_from=2024, until=2034, **FEW)
        for recruits in (9000, 4500)
    )
    (assumed,) = typed.facts["abc_basis"]["assumed"]
    assert assumed["year"] == 2020  # by 2024 it is one cohort of the plus group
    assert assumed["share"].value == pytest.approx(2 * (1 - without.abc_t / typed.abc_t))
    assert "the recruitment of 2020" in failed(typed)["assumed_share"]


def test_a_typed_record_that_makes_up_most_of_the_abc_is_critical(tmp_path):
    stock = imported(tmp_path, vpa={"extra_year": {"recruits": 30_000}})
    assert "above any estimated" in failed(shigen.project(stock), critical=True)["assumed_share"]


def test_a_curve_far_above_recent_recruitment_is_critical(tmp_path):
    stock = imported(tmp_path, recruitment__models__m__given=CURVE | {"a": 0.5, "b": 100_000})
    pinned = {"target_t": 4e5, "limit_t": 2e5, "ban_t": 2e4, "f_msy": [0.2, 0.5, 0.7, 0.7]}
    stock = stock.replace(reference_points={"adopted": pinned})
    assert "recent_recruitment" in failed(shigen.project(stock), critical=True)


def test_a_collapsed_stock_has_the_reference_points_of_a_healthy_one():
    def points(scale):
        return shigen.find_reference_points(
            shigen.make_stock(
                name="試験系群",
                assessment_year=2020,
                ages="0-3",
                units={"numbers": "百万尾", "weight": "g"},
                data={"weight": WEIGHT, "maturity": MATURITY, "natural_mortality": M}
                | {"history": pd.DataFrame({"year": [2019], "ssb_t": [4e5 * scale]})},
                current={"f": [0.2, 0.5, 0.7, 0.7]},
                recruitment={
                    "adopted": "m",
                    "models": {"m": {"form": "hockey_stick", "given": CURVE}},
                },
                reference_points={},
                projection={
                    "start": {"year": 2020, "numbers": dict.fromkeys(range(4), 900 * scale)}
                },
            ),
            replicates=200,
        )

    healthy, collapsed = points(1), points(1e-4)
    assert collapsed.points["ssb_t"].tolist() == pytest.approx(healthy.points["ssb_t"], rel=0.03)
    assert "above_ban" in failed(collapsed) and "above_ban" not in failed(healthy)
    assert not failed(collapsed, critical=True)


def test_a_barely_fished_stock_may_not_be_advised_many_times_its_f(tmp_path):
    result = shigen.project(imported(tmp_path, f=[0.004, 0.01, 0.014, 0.014]))
    assert "times current F" in failed(result, critical=True)["within_past_f"]
    assert "within_past_catch" in failed(result, critical=True)


def test_the_scatter_of_an_index_is_that_about_its_course():
    noise = np.random.default_rng(0).normal(0, 0.2, 4000)
    assert scatter(pd.Series(np.exp(noise + np.linspace(0, 50, 4000)))) == pytest.approx(0.2, 0.05)


def test_a_catch_rule_names_closures_and_is_critical_where_it_is_steep():
    settings = simulate(12, "catch_rule", []).settings
    history = settings["data"]["history"].set_index("year")

    def rule(column, years, multiple):
        changed = history.copy()
        changed.loc[years, column] *= multiple
        return shigen.apply_catch_rule(
            shigen.make_stock(**settings | {"data": {"history": changed.reset_index()}})
        )

    one = rule("catch_t", [LAST_YEAR - 1], 0)
    assert "2022" in failed(one)["years_without_catch"] and not failed(one, critical=True)
    assert "years_without_catch" in failed(rule("catch_t", [2020, 2021, 2022], 0), critical=True)
    assert "advice_precision" in failed(rule("cpue", [LAST_YEAR], 0.3), critical=True)


@pytest.mark.parametrize(("seed", "name"), [(473, "index_signal"), (899, "index_collapsed")])
def test_a_level_that_is_chance_or_cannot_fall_further_is_critical(seed, name):
    case = simulate(seed, "catch_rule")
    rule = shigen.apply_catch_rule(shigen.make_stock(**case.settings))
    assert rule.abc_t > 100 * case.true_abc and name in failed(rule, critical=True)


def real_stock(real, tmp_path, name, **changes):
    few = {f"{key}__replicates": 100 for key in ("vpa", "reference_points", "projection")}
    folder = copy_stock(real / name, tmp_path, recruitment__replicates=20, **few, **changes)
    return shigen.read_stock(folder)


def is_sound(result):
    return result.all_checks.query("critical and not passed").empty


def test_a_real_anchovy_keeps_its_peels_and_passes_with_f_near_ten(real, tmp_path):
    fit = shigen.fit_vpa(real_stock(real, tmp_path, "katakuchi_setouchi_2025"))
    rho = fit.retrospective().summary.set_index("quantity")
    assert rho["peels"].tolist() == [10] * 4
    assert rho["rho"].iloc[:3].tolist() == pytest.approx([0.15, 0.56, 0.09], abs=0.005)
    caveats = fit.checks.set_index("name")["caveat"]
    assert caveats["retrospective_error"] == caveats["retrospective_bias"]  # all one way
    points = shigen.find_reference_points(fit)
    assert "msy_interior_hs" not in failed(points) and is_sound(shigen.project(points))
    wrong = shigen.fit_vpa(fit.stock, terminal_f="mean", mean_f=None)
    assert "at age 2" in failed(wrong, critical=True)["terminal_f_usual"]


def test_a_real_mackerel_has_caveats_and_nothing_critical(real, tmp_path):
    fit = shigen.fit_vpa(real_stock(real, tmp_path, "masaba_pacific"))
    assert {"retrospective_error", "bootstrap_centred"} <= set(failed(fit))
    assert not {"retrospective_bias", "years_without_catch"} & set(failed(fit))
    result = shigen.project(fit)
    (assumed,) = result.facts["abc_basis"]["assumed"]
    assert (assumed["year"], round(assumed["share"].value, 1)) == (2018, 0.4)
    assert is_sound(result)


def test_a_real_blue_mackerel_has_nothing_critical(real, tmp_path):
    assert is_sound(shigen.project(real_stock(real, tmp_path, "gomasaba_east_china_sea")))
