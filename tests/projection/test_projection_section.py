from math import exp, log

import numpy as np
import pandas as pd
import pytest

from tests.projection.stocks import CURVE, MATURITY, WEIGHT, F, M, build

START = {1: 3000, 2: 1000, 3: 500}
STEADY = CURVE | {"sd": 0}
TWO_MODELS = {
    "m": {"form": "hockey_stick", "fit": "least_squares"},
    "other": {"form": "ricker", "fit": "least_squares"},
}


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return build(tmp_path_factory.mktemp("plain"), saves=["figures", "tables"])


def curve(ssb):
    return CURVE["a"] * min(ssb, CURVE["b"])


def test_a_projection_carries_on_from_the_vpas_last_year(plain):
    last = plain.read("vpa/at_age", year=2019)
    left = (last["numbers"] * np.exp(-last["f"] - M)).to_numpy()
    first = plain.read("projection/at_age", scenario="rule", year=2020)
    np.testing.assert_allclose(first["numbers"][1:], [*left[:2], left[2:].sum()])
    np.testing.assert_allclose(first["f"], plain.read("reference_points/by_age")["current_f"])
    facts = plain.facts("projection")
    years = [facts[key] for key in ("start", "first_year", "rule_from", "goal_year")]
    assert years == ["vpa", 2020, 2021, 2031]


def test_the_abc_and_the_goal_come_from_the_table_by_beta(plain):
    model, table = plain.facts("projection")["models"]["m"], plain.read("projection/by_beta")
    assert model["abc"]["catch"].value == plain.outlook().at[2021, "mean_catch_t"]
    assert plain.mean("catch_t")[2021] == pytest.approx(model["abc"]["catch"].value, rel=1e-12)
    meeting = table.query("year == 2031 and p_above_target >= 0.5")["beta"]
    assert model["largest_beta"].value == meeting.max() < 1
    assert sorted(set(table["beta"])) == [tenths / 10 for tenths in range(11)]
    assert not plain.failed("projection")
    assert len(list(plain.root.glob("*/figures/*.svg"))) == 11


def test_no_beta_may_meet_the_goal(tmp_path):
    far = {"target_t": 9e6, "limit_t": 8e6, "ban_t": 7e6, "f_msy": F}
    model = build(tmp_path, reference_points__adopted=far).facts("projection")["models"]["m"]
    assert model["largest_beta"] is None
    assert model["abc"]["catch"].value == 0


def test_an_extra_year_has_its_given_recruits_and_is_fished_at_current_f(tmp_path):
    built = build(
        tmp_path,
        vpa={"extra_year": {"recruits": 9000}},
        recruitment__models__m__given=STEADY | {"rho": 0.5},
    )
    ssb, recruits = built.mean("ssb_t"), built.mean("recruits")
    assert (recruits[2020], built.mean("f_to_current")[2020]) == (9000, 1)
    assert recruits[2021] == pytest.approx(curve(ssb[2021]) * (9000 / curve(ssb[2020])) ** 0.5)
    assert built.facts("projection")["rule_from"] == 2021


@pytest.mark.parametrize("first_age", [0, 2])
def test_a_given_start_ignores_later_history_and_continues_its_residuals(tmp_path, first_age):
    numbers = {age + first_age: value for age, value in START.items()}
    built = build(
        tmp_path,
        first_age=first_age,
        recruitment__models__m__given=STEADY | {"rho": 0.5},
        projection={"replicates": 2, "start": {"year": 2015, "numbers": numbers}},
    )
    past = built.read("vpa/by_year", "year")
    ssb = pd.concat([past["ssb_t"].loc[:2014], built.mean("ssb_t")])
    residual = log(past.at[2014, "recruits"] / curve(ssb[2014 - first_age]))
    assert ssb[2015] == pytest.approx(np.multiply(WEIGHT, MATURITY)[1:] @ list(START.values()))
    for j, year in enumerate(range(2015, 2020), 1):
        expected = curve(ssb[year - first_age]) * exp(0.5**j * residual)
        assert built.mean("recruits")[year] == pytest.approx(expected)
    assert built.facts("reference_points")["models"]["m"]["latest"]["year"] == 2014
    assert built.facts("reference_points")["current"]["years"] == [2012, 2013, 2014]


def test_values_given_by_year(plain, tmp_path):
    built = build(
        tmp_path,
        projection__beta=0.85,
        projection__beta_by_year={2021: 1.3},
        projection__catch_t={2020: 50_000, "2024-2025": 0},
        projection__recruits={2019: 20_000, 2022: [1000, 3000]},
        projection__biology={2023: {"weight": 100, "maturity": 1}},
    )
    table = built.read("projection/by_beta")
    assert len(set(table["beta"])) == 12
    np.testing.assert_allclose(table.query("year == 2020")["mean_catch_t"], 50_000)
    assert not table.query("2024 <= year <= 2025")["mean_catch_t"].any()
    assert table.query("year == 2021")["mean_catch_t"].nunique() == 1
    assert built.mean("f_to_f_msy")[[2021, 2022]].tolist() == pytest.approx([1.3, 0.85])
    assert built.read("projection/abc")["beta"].item() == 1.3
    assert built.mean("recruits")[2022] == 2000
    yearlings = built.read("projection/at_age", scenario="rule", year=2020, age=1)["numbers"]
    assert yearlings.item() == pytest.approx(20_000 * exp(-M - 1.3 * F[0]))
    totals = built.read("projection/totals", "year", scenario="rule").loc[2023]
    assert totals["ssb_t"] == pytest.approx(100 * totals["numbers"])
    assert totals["catch_t"] == pytest.approx(100 * totals["catch_numbers"])


def test_a_catch_that_cannot_be_taken_fails_a_critical_check(tmp_path):
    built = build(tmp_path, projection__catch_t={2020: 5e7})
    assert built.failed("projection")["catches_can_be_taken"].critical


@pytest.mark.parametrize(
    ("below_ban", "ratio", "failed"),
    [("keep_lower", 0.9, "ban_respected"), ("close", 0, "fishery_reopens")],
)
def test_the_facts_say_whether_the_ban_or_the_limit_wins(tmp_path, below_ban, ratio, failed):
    high = {"target_t": 6e5, "limit_t": 5e5, "ban_t": 4e5, "f_msy": F}
    limits = {"lower": 0.9, "upper": 1.1, "years": "2021-2028", "below_ban": below_ban}
    built = build(tmp_path, reference_points__adopted=high, projection__catch_change=limits)
    for beta in (0.0, 0.8):
        catch = built.outlook(beta)["mean_catch_t"]
        assert catch[2021] == pytest.approx(ratio * catch[2020])
    assert built.outlook(0.0).at[2029, "mean_catch_t"] == 0
    assert built.facts("projection")["catch_change"]["ban_wins"] == (below_ban == "close")
    assert failed in built.failed("projection")


@pytest.mark.parametrize(
    ("key", "on", "off"),
    [
        ("residuals", {"method": "backward", "years": "last 12", "block_years": 3}, "lognormal"),
        ("bias_correction", False, True),
        ("stocking", {"released": 2000, "survival": [0.1, 0.3]}, 0),
    ],
)
def test_projections_inherit_variation_unless_they_restate_it(plain, tmp_path, key, on, off):
    both = build(tmp_path / "both", **{f"reference_points__{key}": on})
    points_only = build(
        tmp_path / "one", **{f"reference_points__{key}": on, f"projection__{key}": off}
    )
    assert not np.allclose(both.points()["ssb_t"], plain.points()["ssb_t"])
    assert not np.allclose(both.mean("ssb_t", "current_f"), plain.mean("ssb_t", "current_f"))
    assert points_only.mean("ssb_t", "current_f").equals(plain.mean("ssb_t", "current_f"))
    options = [built.facts("projection")["models"]["m"]["options"] for built in (both, plain)]
    assert options[0] != options[1]


def test_resampling_draws_from_the_chosen_years(tmp_path):
    built = build(tmp_path, projection__residuals={"method": "resample", "years": [2003, 2011]})
    pool = np.exp(built.read("recruitment/residuals", "year")["residual"][[2003, 2011]])
    row = built.read("projection/trajectories", scenario="rule", year=2020, quantity="recruits")
    expected = curve(built.mean("ssb_t")[2020]) * np.sort(pool) / pool.mean()
    np.testing.assert_allclose(row[["q05", "q95"]].to_numpy()[0], expected)


def test_stocked_fish_are_added_to_recruitment(plain, tmp_path):
    built = build(tmp_path, projection__stocking={"released": 2000, "survival": 0.1})
    assert built.mean("recruits")[2020] == pytest.approx(plain.mean("recruits")[2020] + 200)


def test_density_dependent_weight_recovers_an_exact_law(tmp_path):
    def law(numbers):
        return numbers.pow(-0.1).mul(WEIGHT, axis="index") * 2

    def write_weights(numbers, _):
        law(numbers).to_csv(tmp_path / "stock" / "waa.csv")

    built = build(
        tmp_path,
        tables=write_weights,
        data__weight="waa.csv",
        recruitment__models__m__given=STEADY,
        reference_points={"replicates": 2, "density_dependent_weight": "stock"},
    )
    year = built.read("projection/at_age", "age", scenario="rule", year=2025)
    np.testing.assert_allclose(year["biomass_t"] / year["numbers"], law(year["numbers"]))
    np.testing.assert_allclose(year["catch_t"] / year["catch_numbers"], law(year["numbers"]))


def test_a_list_of_models_is_averaged_by_aicc_in_place_of_the_adopted_one(tmp_path):
    built = build(
        tmp_path, recruitment__models=TWO_MODELS, reference_points__model_average=["m", "other"]
    )
    aicc = built.read("recruitment/fits")["aicc"]
    models = built.facts("projection")["models"]
    weights = [entry["weight"].value for entry in models["m"]["options"]["model_average"]]
    assert weights[0] / weights[1] == pytest.approx(exp((aicc[1] - aicc[0]) / 2))
    assert models["m"]["label"] == "モデル平均"
    assert not models["other"]["options"]["model_average"]


@pytest.mark.parametrize(
    "changes",
    [
        {"plus_group": False, "catch_equation": "baranov", "data__maturity": [0.3, 1, 1, 1]},
        {"f": [1e-4 * f for f in F]},
        {"scale": 1e-4, "first_age": 2},
    ],
    ids=["mature at birth", "barely fished", "collapsed"],
)
def test_unusual_stocks_get_complete_results(tmp_path, changes):
    built = build(tmp_path, **changes)
    assert not built.points().iloc[:3, :10].isna().any(axis=None)
    assert not built.read("projection/by_beta").isna().any(axis=None)
    assert (
        built.points()["ssb_t"].loc[["ban", "limit", "target", "unfished"]].is_monotonic_increasing
    )
