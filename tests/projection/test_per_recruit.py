from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shigen.numerics import per_recruit as pr
from shigen.numerics.biology import Biology, caught_share, quick_caught_share
from tests.projection.worlds import BIOLOGY, F, columns, read


def case(equation):
    table = read("per_recruit", "biology")
    biology = Biology(*columns(table, "waa", "waa_catch", "maa", "M"), baranov=equation != "pope")
    return biology, table["F_current"].to_numpy()


@pytest.mark.parametrize("equation", ["pope", "baranov"])
def test_curves_match_frasyr(equation):
    biology, f = case(equation)
    curve = read("per_recruit", "curve").query("catch_equation == @equation")
    for column, function in [
        ("ypr", pr.yield_per_recruit),
        ("spr", pr.spawners_per_recruit),
        ("percent_spr", pr.spr_percent),
    ]:
        ours = [function(biology, largest * f / f.max()) for largest in curve["F"]]
        np.testing.assert_allclose(ours, curve[column], rtol=1e-7)


@pytest.mark.parametrize("equation", ["pope", "baranov"])
def test_f_reference_points_match_frasyr(equation):
    biology, f = case(equation)
    points = read("per_recruit", "reference_points").query("catch_equation == @equation")
    expected = points.set_index("name")["ratio_to_F_current"]
    pairs = read("per_recruit", "pairs")
    rps = pairs["R"] / pairs["SSB"]
    ours = {
        "Fmax": pr.f_max(biology, f),
        "Fmed": pr.f_at_spr(biology, f, 1 / rps.median()),
        "Fmean": pr.f_at_spr(biology, f, 1 / rps.mean()),
        # frasyr's names for these two are the reverse of the usual ones.
        "Flow": pr.f_at_spr(biology, f, 1 / rps.quantile(0.9)),
        "Fhigh": pr.f_at_spr(biology, f, 1 / rps.quantile(0.1)),
        **{f"F{p}%SPR": pr.f_at_spr_percent(biology, f, p) for p in (20, 30, 40, 50)},
    }
    assert ours == pytest.approx(expected[list(ours)].to_dict(), rel=1e-4)
    assert pr.f_tenth(biology, f) == pytest.approx(expected["F0.1"], rel=3e-3)


def test_scalars_match_frasyr():
    biology, f = case("pope")
    expected = read("per_recruit", "scalars").set_index("name")["value"]
    assert pr.generation_time(biology) == pytest.approx(expected["generation_time"], rel=1e-7)
    assert pr.spawners_per_recruit(biology, 0 * f) == pytest.approx(expected["spr0"], rel=1e-7)
    assert pr.spr_percent(biology, f) == pytest.approx(expected["percent_spr_at_F_current"], 1e-7)


def test_fish_that_do_not_grow_have_no_fmax_and_a_known_f_tenth():
    ones = np.ones(3)
    biology = Biology(ones, ones, ones, 0.3 * ones, baranov=True)
    # YPR is F/(F + M), whose slope M/(F + M)^2 falls to a tenth at M(sqrt(10) - 1).
    assert pr.f_max(biology, ones) is None
    assert pr.f_tenth(biology, ones) == pytest.approx(0.3 * (10**0.5 - 1), rel=1e-4)


def test_a_percentage_that_fishing_cannot_reach_is_none():
    only_the_oldest = np.array([0, 0, 0, 0.5])
    assert pr.f_at_spr_percent(BIOLOGY, only_the_oldest, 10) is None
    assert pr.f_ratio(BIOLOGY, only_the_oldest, 10) == pr.f_ratio(BIOLOGY, 0 * F, 40) == 0


def test_generation_time_counts_true_ages_and_only_fish_that_live():
    older = replace(BIOLOGY, first_age=2)
    assert pr.generation_time(older) == pytest.approx(pr.generation_time(BIOLOGY) + 2)
    spawners = np.array([0.5 * np.exp(-0.6), np.exp(-1.1), np.exp(-1.5)])
    by_hand = spawners @ [1, 2, 3] / spawners.sum()
    assert pr.generation_time(replace(BIOLOGY, plus_group=False)) == pytest.approx(by_hand)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.floats(0.01, 20), st.booleans(), st.booleans())
def test_f_ratio_recovers_a_multiplier(multiplier, plus_group, baranov):
    biology = replace(BIOLOGY, plus_group=plus_group, baranov=baranov)
    ratio = pr.f_ratio(biology, multiplier * F, pr.spr_percent(biology, F))
    assert ratio == pytest.approx(multiplier, rel=1e-8)


@pytest.mark.parametrize("baranov", [False, True])
def test_the_kernels_catch_equation_is_the_exact_one(baranov):
    f, m = np.random.default_rng(1).uniform(0, 3, (2, 200))
    quick = quick_caught_share(baranov, f, m, np.exp(-f), np.exp(-m))
    assert quick == pytest.approx(caught_share(f, m, baranov=baranov), rel=1e-12)
