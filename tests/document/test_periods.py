"""Histories as periods of rise and fall."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from shigen.document.language import Printer, make_environment
from shigen.document.tracing import Tracer, untraced
from shigen.results.trends import course
from shigen.stock.units import Units
from tests.support import ROOT


def described(values, first=1980):
    table = pd.DataFrame({"year": range(first, first + len(values)), "catch_t": values})
    return course("a", table, "catch_t", "mass")


def told(values):
    return [(p["direction"], p["end"]["year"]) for p in described(values)["periods"]]


@pytest.mark.parametrize("seed", range(5))
def test_known_turns_are_found_in_noise(seed):
    logs = np.interp(range(41), [0, 10, 24, 40], np.log([100, 900, 100, 700]))
    found = told(np.exp(logs + np.random.default_rng(seed).normal(0, 0.12, 41)))
    moves = [(direction, year) for direction, year in found if direction != "flat"]
    assert [direction for direction, _ in moves] == ["rising", "falling", "rising"]
    assert [year for _, year in moves] == pytest.approx([1990, 2004, 2020], abs=2)


def test_plain_shapes():
    assert told([5] * 20) == told([0] * 20) == told([100, 110] * 10) == [("flat", 1999)]
    assert told(np.geomspace(1, 1e-5, 20)) == [("falling", 1999)]
    assert told([100] * 19 + [10]) == [("flat", 1998), ("falling", 1999)]
    assert told([1, np.nan, 4, 8, np.nan]) == [("rising", 1983)]
    assert told([140, *[70, 170, 110] * 13, 100]) == [("flat", 2020)]  # only its ends fall
    assert told([55, *[170, 160, 50, 160, 170] * 4])[0][1] > 1981  # one year is no trend
    assert told([3]) == []
    assert described([np.nan]) is None


def test_a_swing_is_told_or_admitted():
    survey = [9, 9, 11, 5, 5.5, 2.3, 3.3, 2.4, 6, 6, 4, 9, 7, 6, 14.5, 8, 3.5, 3, 4]
    assert told(survey) == [("falling", 1985), ("rising", 1994), ("falling", 1998)]
    assert not any(period["uneven"] for period in described(survey)["periods"])
    waves = described(np.geomspace(1, 30, 48) * np.tile([1, 1, 1, 6, 6, 6], 8))["periods"]
    assert [(period["direction"], period["uneven"]) for period in waves] == [("rising", True)]


def test_a_fall_ends_at_its_lowest_year():
    values = pd.read_csv(ROOT / "data/hokke_hokkaido/history.csv")["cpue_a"]
    assert told(values)[0] == ("falling", 1980 + values.idxmin())


def test_a_fall_that_takes_in_a_plateau_starts_at_its_highest_year():
    rise, plateau = [35, 40, 45, 45, 80, 90, 80, 90, 125], [155, 130, 155, 160, 150, 163]
    fall = [145, 125, 120, 125, 140, 110, 110, 115, 105, 90, 85, 75, 54, 56, 55]
    assert told(rise + plateau + fall)[0] == ("rising", 1994)


def test_periods_cover_any_series_and_agree_with_their_own_numbers():
    rng = np.random.default_rng(0)
    for length in rng.integers(2, 45, 40):
        values = np.exp(rng.normal(0, 0.3, length).cumsum()) * (rng.random(length) > 0.05)
        whole = described(values, first=0)
        periods = whole["periods"]
        assert len(periods) <= 4
        assert (periods[0]["start"], periods[-1]["end"]) == (whole["first"], whole["latest"])
        for before, after in pairwise(periods):
            assert before["end"] == after["start"]
            assert before["direction"] != after["direction"]
        for period in periods:
            a, b = period["start"]["year"], period["end"]["year"]
            assert period["direction"] != "rising" or values[b] > 1.25 * values[a]
            assert period["direction"] != "falling" or values[a] > 1.25 * values[b]
            assert period["highest"]["value"] == values[a : b + 1].max()
            assert period["lowest"]["value"] == values[a : b + 1].min()


@pytest.mark.parametrize(
    ("values", "sentence"),
    [
        ([7], "1980年の漁獲量は7トンであった。"),
        ([7, 7, 7], "漁獲量は期間を通じて7トンであった。"),
        (
            [100, 110] * 5,
            "漁獲量は1980年以降、100～110トンの範囲で推移し、1989年は110トンであった。",
        ),
        (
            [10, 20, 40, 80, 160, 80, 40, 20, 10, 5],
            "漁獲量は1980年の10トンから1984年の160トンまで増加した。"
            "その後は減少傾向を示し、1989年には期間中で最低の5トンとなった。",
        ),
        (
            [320, 160, 80, 40, 20, 10, 20, 40, 80, 160, 320, 110, 40],
            "漁獲量は1980年の320トンから1985年の10トンまで減少した後、"
            "1990年の320トンまで増加した。その後は再び減少し、1992年は40トンであった。",
        ),
        (
            [80, 70, 50, 45, 78, 44, 40, 38, 35, 33, 30, 28, 110],
            "漁獲量は1980年の80トンから1991年の28トンまで変動しながら減少した。"
            "1992年は前年より増加し、期間中で最高の110トンとなった。",
        ),
        (
            [13, 10, 24, 15, 34, 24, 52, 38, 84, 60, 130, 95, 170, 150, 140],
            "漁獲量は1981年の10トンから1992年の170トンまで増加したが、1994年は140トンであった。",
        ),
    ],
)
def test_the_sentence(values, sentence):
    printer = Printer(Units(mass_unit="トン"), Tracer("stock", []))
    macros = make_environment(ROOT / "reports/templates", printer).get_template("parts/periods.qmd")
    said = untraced(str(macros.module.history("漁獲量", described(values))))
    assert re.sub(r"[\s\u2060]", "", said) == sentence
