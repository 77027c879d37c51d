"""Rules by area, their grades, rounding and reassessment, against worked calculations."""

import numpy as np
import pytest

import shigen
from shigen.sections.catch_rule.model import old
from tests.catch_rule.areas import AREAS, OLD, PAST, TYPE2, advice, history
from tests.production.stocks import write_stock


def test_each_area_has_its_own_rule_and_only_the_sum_is_rounded():
    found = advice()
    each, whole = found.by_area.set_index("area"), found.abc.iloc[0]
    assert each["abc_t"].to_dict() == pytest.approx({"east": 1206, "west": 30})
    assert each[["grade", "direction"]].to_numpy().tolist() == [
        ["high", "rising"],
        ["middle", "falling"],
    ]
    assert (whole["year"], whole["abc_t"], whole["abc_target_t"]) == (2021, 1240, 990)
    assert (whole["leading_area"], whole["grade"], whole["direction"]) == ("east", "high", "rising")
    assert whole["leading_share"] == pytest.approx(1105 / 1145)


def test_an_area_replaces_the_sections_keys():
    own = {"west": {"grade": "low", "trend": "flat", "delta": [1, 1, 0.5], "catch_years": 1}}
    each = advice(areas=own).by_area
    assert each["abc_t"].tolist() == pytest.approx([1206, 0.5 * 40 * 2 / 3])
    assert each["direction"].tolist() == ["rising", "flat"]


def test_the_mean_is_that_of_the_areas_years():
    east = advice(areas={"east": {"years": "2016-2019"}}).by_area.iloc[0]
    assert (east["high_from"], east["over_mean"]) == pytest.approx((1.3 * 1.375, 1.8 / 1.375))


@pytest.mark.parametrize("rule", ["type2", "type3", "old2-1", "old2-2"])
def test_areas_add_up_to_separate_stocks(rule):
    rng, by_index = np.random.default_rng(3), rule in ("type2", "old2-1")
    table = history(**{name: rng.lognormal(3, 0.4, 10) for name in ("east", "west", "west_t")})
    index = {name: {"index": name} if by_index else {} for name in AREAS}
    joint = advice(
        table, {"rule": rule, "areas": {n: {"catch": f"{n}_t", **index[n]} for n in AREAS}}
    )
    alone = [
        advice(table.assign(catch_t=table[f"{n}_t"]), {"rule": rule, **index[n]}) for n in AREAS
    ]
    assert joint.by_area["abc_t"].tolist() == pytest.approx([one.abc_t for one in alone])
    added = sum(one.past.set_index("year")["abc_t"] for one in alone)
    np.testing.assert_allclose(joint.past["abc_t"], added[joint.past["year"]])


@pytest.mark.parametrize(
    ("last", "grade"), [(1.31, "high"), (1.3, "middle"), (0.7, "middle"), (0.69, "low")]
)
def test_a_value_on_a_bound_is_middle(last, grade):
    rule = old.Rule((1, 1, 1), 1, 0.8, 1, 3, (0.7, 1.3))
    for scale in (0.1, 3.0, 70.0):
        series = scale * np.array([2 - last, 1, 1, last])
        assert old.advise(np.ones(4), series, rule).grade == grade


def test_a_half_is_rounded_up_without_areas_too():
    table = history(catch_t=[100] * 9 + [125], east=[3, 1, 2, 2, 2, 2, 2, 2, 2, 2])
    whole = advice(table, {"rule": "old2-1", "index": "east", "round_to_t": 10}).abc.iloc[0]
    assert (whole["unrounded_t"], whole["abc_t"], whole["abc_target_t"]) == (125, 130, 100)


def test_the_reassessment_cuts_the_data_at_each_abcs_own_year(tmp_path):
    data = {"history": "history.csv", "past_assessments": "past.csv"}
    folder = write_stock(tmp_path, history(), catch_rule=OLD, data=data)
    (folder / "past.csv").write_text(PAST)
    table = shigen.apply_catch_rule(shigen.read_stock(folder)).reassessment
    table = table.set_index(["year", "assessment_year"])
    # To 2018: 903.3 × (1 + 0.25/1.233) + 0.9 × 60 × 0.75 = 1,126.9 t.
    # To 2017, when the east was 中位: 0.9 × 801.7 × (1 + 0.1/1.067) + 0.9 × 70 × 0.8 = 839.5 t.
    assert table["abc_t"].to_dict() == {
        (2019, 2018): 850,
        (2019, 2019): 830,
        (2019, 2020): 840,
        (2020, 2019): 1130,
        (2020, 2020): 1130,
        (2021, 2020): 1240,
    }
    assert table["catch_t"].dropna().to_dict() == {(2019, 2020): 1145}
    assert table.loc[2020, "west_gamma"].tolist() == pytest.approx([0.75, 0.75])


def failed(found):
    return found.checks.query("not passed").set_index("name")["critical"].to_dict()


def test_areas_that_do_not_add_up_are_named():
    whole = history()["catch_t"]
    assert "areas_add_up" not in failed(advice())
    assert failed(advice(history(catch_t=1.1 * whole)))["areas_add_up"] is False
    assert failed(advice(history(catch_t=1000 * whole)))["areas_add_up"] is True


def test_coarse_rounding_and_an_areas_own_faults_are_named():
    assert "rounding" not in failed(advice())
    assert "rounding" in failed(advice(round_to_t=1000))
    # The west has 5% of the catch, which is too little to make the sum unsound.
    for name, critical in {"east": True, "west": False}.items():
        found = failed(advice(areas={name: {"years": "2015-2019"}}))
        assert {n: c for n, c in found.items() if "length" in n} == {
            f"series_length_{name}": critical
        }


@pytest.mark.parametrize(
    ("table", "settings", "message"),
    [
        (history(), {"areas": {"west": {"catch": "wst_t"}}}, "west.catch: .*Change it to `west_t`"),
        (history(), {"areas": {"west": {"catch": "east_t"}}}, "counted twice"),
        (history(), {"areas": {"west": {"index": None}}}, "areas.west.index: .*needs an abundance"),
        (history(), {"areas": {"west": {"grade_bounds": [1.4, 0.6]}}}, "the lower first"),
        (history(), {"areas": {"west": {"years": "2010-2018"}}}, "`east` in 2019, `west` in 2018"),
        (history(west=[1, 2] * 4 + [1, np.nan]), {}, "`catch_rule.areas.west.years` in 2018"),
        (history(west_t=[1, np.nan] + [1] * 8), {}, "areas.west: the catch of 2011 is missing"),
        (history(west_t=[1] * 9 + [-1]), {}, "negative"),
        (history().drop(columns="catch_t"), {}, "Add their total as the column `catch_t`"),
        (history(), {"beta": 0.8}, "catch_rule.beta: rule `old2-1` does not use it"),
    ],
)
def test_bad_areas_get_one_message(table, settings, message):
    with pytest.raises(shigen.InputError, match=message) as caught:
        advice(table, **settings)
    assert len(caught.value.problems) == 1


def test_an_areas_key_must_suit_the_rule():
    with pytest.raises(shigen.InputError, match=r"areas\.west\.grade: rule `type2` does not use"):
        advice(rule=TYPE2, areas={"west": {"grade": "low"}})
