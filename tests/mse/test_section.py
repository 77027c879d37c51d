"""The section's tables and conclusions, and what it refuses."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import shigen
from tests.mse.stocks import PAIRS, evaluated, sentences, two_models
from tests.projection.stocks import CURVE, write_stock
from tests.support import EXAMPLES, REFERENCE, copy_stock

SHARED = ["mean_ssb_t", "mean_catch_t", "p_above_target", "p_above_limit", "p_above_ban"]


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    root = tmp_path_factory.mktemp("usual")
    return evaluated(two_models(root), root)


@pytest.fixture(scope="module")
def noiseless(tmp_path_factory):
    root = tmp_path_factory.mktemp("noiseless")
    folder = write_stock(
        root,
        recruitment__models__m__given=CURVE | {"sd": 0, "rho": 0.5},
        projection__catch_change={"lower": 0.9, "upper": 1.1, "years": "2023-2025"},
        projection__catch_t={2022: 50_000},
        mse={"pairs": [{"truth": "m", "assumed": "m"}], "replicates": 2, "constant_catch_t": 3e4},
    )
    return evaluated(folder, root)


def projected(built, rule, **keys):
    return built.read("mse/by_year", "year", kind="projection", truth="m", rule=rule, **keys)


def test_without_noise_a_right_manager_gives_the_plain_projection(noiseless):
    found = noiseless.read("mse/by_beta", ["beta", "year"])[SHARED]
    expected = noiseless.read("projection/by_beta", ["beta", "year"])[SHARED]
    pd.testing.assert_frame_equal(found, expected, rtol=1e-7)


def test_rules_are_compared_on_the_projections_own_deviations(usual):
    for rule, keys, expected in [
        ("type1", {"beta": 0.8}, usual.outlook()),
        ("current_f", {}, usual.read("projection/current_f", "year", model="m")),
    ]:
        pd.testing.assert_frame_equal(projected(usual, rule, **keys)[SHARED], expected[SHARED])


def test_a_constant_catch_is_the_given_one_or_the_last(usual, noiseless):
    catch = projected(noiseless, "constant_catch")["mean_catch_t"]
    np.testing.assert_allclose(catch.loc[2021:2024], [3e4, 5e4, 3e4, 3e4])
    last = usual.read("vpa/by_year", "year")["catch_t"][2019]
    assert projected(usual, "constant_catch")["mean_catch_t"][2021] == pytest.approx(last)


def test_constant_f_and_forty_ten_by_hand(noiseless):
    at_age = noiseless.read("projection/at_age", scenario="rule", year=2021)
    f_msy = noiseless.read("reference_points/f_msy")["f"].to_numpy()
    depletion = at_age["ssb_t"].sum() / noiseless.points()["ssb_t"]["unfished"]
    assert 0.1 < depletion < 0.4
    for rule, share in [("constant_f", 1), ("forty_ten", (depletion - 0.1) / 0.3)]:
        expected = at_age["biomass_t"] @ (1 - np.exp(-0.8 * share * f_msy)) * np.exp(-0.25)
        assert projected(noiseless, rule, beta=0.8)["mean_catch_t"][2021] == pytest.approx(expected)


def test_measures_cover_the_years_that_they_name(noiseless):
    catch = projected(noiseless, "type1", beta=0.8)["mean_catch_t"]
    keys = {"kind": "projection", "rule": "type1", "beta": 0.8}
    rows = noiseless.read("mse/performance", quantity="catch", measure="aav", **keys)
    assert len(rows) == 6
    for row in rows.itertuples():
        changes = catch.loc[row.first_year : row.last_year].pct_change()
        assert row.value == pytest.approx(changes.abs().mean())
    score = noiseless.read("mse/scores", **keys)["mean_catch_t"].item()
    assert score == pytest.approx(catch.loc[2021:2030].mean())


def test_only_the_listed_pairs_are_in_the_table_by_beta(usual):
    table = usual.read("mse/by_beta")
    assert table[["truth", "assumed"]].drop_duplicates().to_dict("records") == PAIRS
    assert list(table.columns[:9]) == ["truth", "assumed", "beta", "year", *SHARED]
    assert len(table) == 2 * 11 * 12


def test_the_verdict_follows_the_tables(usual):
    optimist, pessimist = usual.facts("mse")["pairs"]
    assert optimist["costs"]["p_above_target"]["direction"] == -1
    assert "リスクが高まる" in sentences(usual, "verdict", optimist)
    assert pessimist["costs"]["mean_catch"]["direction"] == -1
    assert "漁獲機会の損失が生じる" in sentences(usual, "verdict", pessimist)
    goal = usual.read("mse/by_beta", "beta", truth="poor", year=2031)["p_above_target"]
    largest = goal.index[goal >= 0.5].max()
    assert f"βが{largest}以下であれば" in sentences(usual, "which_beta", optimist)


def test_no_beta_meets_the_goal_in_a_collapsed_stock(tmp_path):
    changes = {"scale": 1e-5, "mse__pairs": PAIRS[:1], "mse__replicates": 20}
    built = evaluated(two_models(tmp_path, **changes), tmp_path)
    (pair,) = built.facts("mse")["pairs"]
    said = sentences(built, "which_beta", pair)
    assert "いずれのβでも50%に達しない" in said
    assert "いずれのβでも90%に達しない" in said
    assert "明確には認められない" in sentences(built, "verdict", pair)


def test_every_beta_meets_a_goal_that_is_already_passed(tmp_path):
    changes = {"scale": 20.0, "projection__goal_year": 2021, "mse__replicates": 20}
    built = evaluated(two_models(tmp_path, **changes, mse__pairs=PAIRS[:1]), tmp_path)
    said = sentences(built, "which_beta", built.facts("mse")["pairs"][0])
    assert "いずれのβでも50%以上" in said


def test_a_goal_missed_under_another_curve_is_a_caveat(usual):
    scores = usual.read("mse/scores", "truth", kind="mse", assumed="m", rule="type1", beta=0.8)
    least = scores["p_above_target"].sort_values()
    check = usual.failed("mse")["goal_holds"]
    assert not check.critical
    assert f"確率は{100 * least.iloc[0]:.0f}%で、50%に届かない" in check.caveat
    assert ("「低加入」" in check.caveat) == (least.index[0] == "poor")


def test_sardine_against_the_published_pair(tmp_path):
    pair = {"truth": "whole", "assumed": "normal"}
    changes = {"mse__pairs": [pair], "mse__replicates": 4000, "projection__until": 2031}
    folder = copy_stock(EXAMPLES / "maiwashi_tsushima", tmp_path, **changes)
    found = evaluated(folder, tmp_path).read("mse/by_beta", "year", beta=0.8)
    published = pd.read_csv(REFERENCE / "maiwashi_tsushima" / "mse_by_beta.csv")
    published = published.query("truth == 'whole' and assumed == 'normal' and beta == 0.8")
    for column, year, tolerance in [("mean_catch_t", 2021, 4000), ("p_above_limit", 2031, 0.06)]:
        expected = published.set_index("year")[column][year]
        assert found[column][year] == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize(
    ("changes", "key", "cause"),
    [
        ({"mse__pairs": [{"truth": "por", "assumed": "m"}]}, "mse.pairs", "named `por`"),
        ({"mse__pairs": [dict(PAIRS[0]), dict(PAIRS[0])]}, "mse.pairs", "listed twice"),
        ({"mse__rank": {"risk": [0.2, 0.1]}}, "mse.rank.risk", "the smaller first"),
        ({"projection": None}, "projection", "builds on the projection"),
        ({"mse__replicates": 1_000_000}, "mse.replicates", "this machine has 1 GB"),
    ],
)
def test_refusals(tmp_path, monkeypatch, changes, key, cause):
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(total=2**30))
    with pytest.raises(shigen.InputError) as refusal:
        shigen.read_stock(two_models(tmp_path, **changes))
    (problem,) = refusal.value.problems
    assert (problem.where, cause in problem.cause) == (key, True), problem
