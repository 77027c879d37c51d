from math import exp

import numpy as np
import pytest

from shigen import InputError
from shigen.results.store import read_json
from shigen.sections.projection import figures as projection_figures
from shigen.sections.reference_points import figures as reference_points_figures
from shigen.stock.units import Units
from tests.projection.stocks import CURVE, MATURITY, WEIGHT, F, M, build, build_points

PINNED = {"target_t": 5e5, "limit_t": 2e5, "ban_t": 3e4, "f_msy": [0.1, 0.25, 0.35, 0.35]}
LATE = [0, 0, 0.5, 0.5]  # fish spawn twice before they are first caught


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return build(tmp_path_factory.mktemp("plain"), saves=["tables"])


def spr_by_hand(f):
    """%SPR with a plus group at the last age of `f`, summed over 200 ages."""
    totals = []
    for fishing in (f, [0] * len(f)):
        alive, total = 1.0, 0.0
        for age in (min(age, len(f) - 1) for age in range(200)):
            total += alive * WEIGHT[age] * MATURITY[age]
            alive *= exp(-M - fishing[age])
        totals.append(total)
    return 100 * totals[0] / totals[1]


def test_current_f_is_the_mean_of_the_last_three_years(plain):
    intensity = np.linspace(0.7, 1.3, 20)[-3:].mean()
    np.testing.assert_allclose(
        plain.read("reference_points/by_age")["current_f"], intensity * np.array(F)
    )
    facts = plain.facts("reference_points")
    assert facts["current"]["years"] == [2017, 2018, 2019]
    assert facts["years_to_equilibrium"] == round(20 * facts["generation_time"].value)
    assert facts["draft"]


def test_f_ratio_is_one_value_everywhere(plain):
    ratio = float(plain.read("reference_points/kobe", "year").at[2019, "f_ratio"])
    f_msy = plain.read("reference_points/f_msy")["f"]
    assert ratio == pytest.approx(1.3 * F[0] / f_msy[0])  # selectivity is the same in all years
    assert plain.facts("reference_points")["models"]["m"]["latest"]["f_ratio"].value == ratio
    for name in (
        "reference_points/annual_status",
        "reference_points/pressure_by_year",
        "projection/annual_recent_years",
    ):
        section, table = name.split("/")
        rows = read_json(plain.root / section / "tables" / f"{table}.json")["rows"]
        assert any(cell == ratio for row in rows for cell in row)


@pytest.mark.parametrize("merged", [range(2018, 2020), range(2000, 2018)])
def test_spr_follows_each_years_plus_group(tmp_path, merged):
    def merge(numbers, f):
        numbers.loc[2, merged] += numbers.loc[3, merged]
        numbers.loc[3, merged] = f.loc[3, merged] = np.nan

    built = build(tmp_path, tables=merge)
    spr = built.read("reference_points/kobe", "year")["spr_percent"]
    for year, intensity in [(2000, 0.7), (2019, 1.3)]:
        ages = 3 if year in merged else 4
        assert spr[year] == pytest.approx(spr_by_hand(intensity * np.array(F[:ages])))
    by_age = built.read("reference_points/by_age")
    assert len(by_age) == ages
    # 2017 has the other plus group, and is brought to 2019's before it is averaged.
    numbers = built.read("vpa/at_age", year=2017)["numbers"].to_numpy()[2:]
    in_2017 = np.average(WEIGHT[2:], weights=numbers) if ages == 3 else WEIGHT[2]
    assert by_age["weight"].iloc[-1] == pytest.approx((in_2017 + 2 * WEIGHT[ages - 1]) / 3)


def test_heavier_catch_weights_raise_the_catch_alone(plain, tmp_path):
    heavier = build(tmp_path, data__catch_weight=[1.2 * w for w in WEIGHT])
    for column, factor in [("ssb_t", 1), ("catch_t", 1.2), ("exploitation_rate", 1)]:
        np.testing.assert_allclose(heavier.points()[column], factor * plain.points()[column], 1e-5)
    for column, factor in [("mean_ssb_t", 1), ("mean_catch_t", 1.2)]:
        np.testing.assert_allclose(
            heavier.outlook()[column], factor * plain.outlook()[column], 1e-5
        )


def test_the_unit_of_numbers_changes_no_result(plain, tmp_path):
    thousands = build(
        tmp_path,
        scale=1e3,
        units={"numbers": "千尾", "weight": "kg"},
        data__weight=[w / 1e3 for w in WEIGHT],
        recruitment__models__m__given=CURVE | {"a": 1e3 * CURVE["a"]},
    )
    np.testing.assert_allclose(thousands.points()["ssb_t"], plain.points()["ssb_t"], 1e-5)
    np.testing.assert_allclose(
        thousands.outlook()["mean_catch_t"], plain.outlook()["mean_catch_t"], 1e-5
    )


def test_projection_settings_do_not_move_the_points(plain, tmp_path):
    settings = {"beta": 0.5, "rule_from": 2025, "catch_t": {2020: 1e4}, "residuals": "resample"}
    assert build_points(tmp_path, projection=settings).points().equals(plain.points())


def test_levels_as_a_share_of_sb0_or_a_biomass(tmp_path):
    built = build_points(
        tmp_path, reference_points__limit={"share_of_sb0": 0.2}, reference_points__ban={"ssb_t": 0}
    )
    points = built.points()
    assert points.at["limit", "ssb_t"] == pytest.approx(0.2 * points.at["unfished", "ssb_t"])
    assert points.at["limit", "f_multiplier"] > points.at["target", "f_multiplier"]
    assert (points.at["ban", "ssb_t"], points.at["ban", "reached"]) == (0, False)
    assert built.facts("reference_points")["models"]["m"]["limit"]["symbol"] == "20%SB0"


def test_another_selectivity_is_compared_with_current_f_through_spr(tmp_path):
    built = build_points(tmp_path, reference_points__selectivity=[1, 1, 2, 4])
    f_msy, target = built.read("reference_points/f_msy")["f"], built.points().loc["target"]
    np.testing.assert_allclose(f_msy / f_msy[0], [1, 1, 2, 4])
    current = built.read("reference_points/by_age")["current_f"]
    assert spr_by_hand(target["f_multiplier"] * current) == pytest.approx(spr_by_hand(f_msy))


def test_current_f_can_take_its_shape_from_other_years(tmp_path):
    def flatten(_, f):
        f[2005] = 0.3

    built = build_points(
        tmp_path, tables=flatten, current={"years": 2019, "selectivity_years": 2005}
    )
    current = built.read("reference_points/by_age")["current_f"]
    np.testing.assert_allclose(current, current[0])
    assert spr_by_hand(current) == pytest.approx(spr_by_hand(1.3 * np.array(F)))


def test_fmed_pairs_recruits_with_their_year_of_spawning(tmp_path):
    built = build_points(tmp_path, first_age=2, reference_points__fmed_years="2003-2007")
    totals = built.read("vpa/by_year", "year")
    success = totals["recruits"].loc[2005:2009].to_numpy() / totals["ssb_t"].loc[2003:2007]
    unfished = np.exp(-M * np.arange(200)) @ np.pad(np.multiply(WEIGHT, MATURITY), (0, 196), "edge")
    spr = built.read("reference_points/f_points", "point").at["Fmed", "spr_percent"]
    assert spr / 100 * unfished == pytest.approx(1 / success.median())


def test_pinned_points_govern_and_the_computed_ones_stand_beside_them(plain, tmp_path):
    built = build(tmp_path, saves=["tables"], reference_points__adopted=PINNED)
    points, model = built.points(), built.facts("reference_points")["models"]["m"]
    assert points["ssb_t"].tolist()[:3] == [5e5, 2e5, 3e4]
    assert points["computed_ssb_t"].equals(plain.points()["ssb_t"])
    assert points.at["target", "spr_percent"] == pytest.approx(spr_by_hand(PINNED["f_msy"]))
    assert (model["suffix"], plain.facts("reference_points")["models"]["m"]["suffix"]) == ("", "案")
    assert {"案" in path.read_text("utf-8") for path in built.root.glob("*/tables/*")} == {False}
    f = built.read("projection/at_age", scenario="rule", year=2031)["f"]
    np.testing.assert_allclose(f, 0.8 * np.array(PINNED["f_msy"]))
    assert "adopted_points_hold" in built.failed("reference_points")


def test_a_limit_that_no_f_reaches_stops_the_adopted_model(tmp_path):
    with pytest.raises(InputError, match=r"reference_points\.ban: .*no F above Fmsy.*share_of_sb0"):
        build_points(tmp_path, f=LATE, current={"f": LATE}, reference_points__limit=0.99)


def test_an_alternative_without_points_is_named_and_left_out(tmp_path):
    steady = {"form": "hockey_stick", "given": CURVE | {"a": 5, "b": 1000}}
    built = build(
        tmp_path,
        current={"f": [0, 0.5, 0.5, 0.5]},
        data__maturity=[0, 0.1, 1, 1],
        recruitment__models__steady=steady,
    )
    assert built.facts("reference_points")["left_out"] == ["steady"]
    assert not built.failed("reference_points")["points_found_steady"].critical
    assert set(built.read("projection/by_beta")["model"]) == {"m"}


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({"recruitment__models__m__given": CURVE | {"a": 0.003}}, "equilibrium_m"),
        ({"reference_points__limit": {"share_of_sb0": 0.9}}, "limit_below_target_m"),
        (
            {
                "current": {"f": [0.01, 0.01, 0.05, 1]},
                "reference_points__limit": {"share_of_sb0": 0.1},
                "reference_points__ban": {"ssb_t": 0},
            },
            "msy_interior_m",
        ),
    ],
)
def test_unsound_points_fail_a_critical_check(plain, tmp_path, changes, name):
    assert not plain.failed("reference_points")
    assert build_points(tmp_path, **changes).failed("reference_points")[name].critical


def test_a_target_far_beyond_the_data_fails_a_check(tmp_path):
    built = build_points(tmp_path, recruitment__models__m__given=CURVE | {"b": 3e6})
    assert set(built.failed("reference_points")) == {"within_experience_m", "above_ban"}


def test_few_noisy_replicates_fail_the_check_on_their_error(tmp_path):
    noisy = {"reference_points__replicates": 20, "projection__replicates": 20}
    built = build(tmp_path, recruitment__models__m__given=CURVE | {"sd": 1}, **noisy)
    for section in ("reference_points", "projection"):
        assert "monte_carlo_error_m" in built.failed(section)


def test_figures_change_unit_as_a_whole(plain):
    facts, history = plain.facts("reference_points"), plain.read("vpa/by_year", "year")
    paths, curve = plain.read("projection/trajectories"), plain.read("reference_points/equilibria")

    def heights(unit):
        units = Units(mass_unit=unit)
        figures = [
            projection_figures.trajectories(
                paths, history, facts, "m", units, ["ssb_t", "catch_t"]
            ),
            reference_points_figures.yield_curve(curve, history, facts, "m", units, paths),
        ]
        panels = [panel for figure in figures for panel in figure.axes]
        assert all(unit in panel.get_ylabel() for panel in panels)
        lines = [line for panel in panels for line in panel.lines]
        # A vertical threshold runs from 0 to 1 of its panel.
        values = [
            ln.get_xdata() if list(ln.get_ydata()) == [0, 1] else ln.get_ydata() for ln in lines
        ]
        bands = [c.get_paths()[0].vertices[:, 1] for panel in panels for c in panel.collections]
        return np.concatenate([*values, *bands, *(panel.get_ylim() for panel in panels)])

    np.testing.assert_allclose(heights("千トン"), 10 * heights("万トン"))
