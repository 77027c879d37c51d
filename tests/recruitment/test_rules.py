"""What `shigen check` refuses, and by which key."""

import pytest

import shigen
from shigen.numerics.curves import Form
from tests.recruitment.support import history, simulate, write_stock
from tests.support import EXAMPLES, copy_stock

HISTORY = history(simulate(Form.HOCKEY_STICK, seed=1))  # 1980-2009
GIVEN = {"a": 0.02, "b": 8e4, "sd": 0.4}
SPLIT = {
    "regimes": {"x": {"years": "1980-1994"}, "y": {"years": "1995-2009"}},
    "future_regime": "y",
}


def second_regime(years):
    return SPLIT | {"regimes": SPLIT["regimes"] | {"y": {"years": years}}}


def refusal(folder):
    with pytest.raises(shigen.InputError) as raised:
        shigen.read_stock(folder)
    (problem,) = raised.value.problems
    return problem.where, str(problem)


@pytest.mark.parametrize(
    ("model", "key", "words"),
    [
        ({"form": "hockeystick"}, ".form", "hockey_stick"),
        ({"autocorelation": "joint"}, ".autocorelation", "autocorrelation"),
        ({"years": "1975-2009"}, ".years", "1975-1979"),
        ({"years": "last 31"}, ".years", "1979"),
        ({"years": "2006-2009"}, "", "3 unknowns need at least 5 pairs"),
        ({"years": "last 5", "autocorrelation": "joint"}, "", "4 unknowns"),
        ({"shared": ["b"]}, ".shared", "no regimes"),
        ({"future_regime": "x"}, ".future_regime", "no regimes"),
        ({"regimes": SPLIT["regimes"]}, ".future_regime", "missing"),
        (SPLIT | {"future_regime": "z"}, ".future_regime", "x, y"),
        (SPLIT | {"regimes": {"y": {"years": "1980-2009"}}}, ".regimes", "only one"),
        (SPLIT | {"autocorrelation": "joint"}, ".autocorrelation", "regimes"),
        (SPLIT | {"shared": ["a", "b", "sd"]}, ".shared", "do not differ"),
        (SPLIT | {"given": GIVEN}, ".given", "one regime"),
        (second_regime("1994-2009"), ".regimes", "1994"),
        (second_regime("1995-2012"), ".regimes.y.years", "2010-2012"),
        (second_regime("2008-2009"), ".regimes.y.years", "needs 3 pairs"),
        ({"given": GIVEN | {"rho": 1}}, ".given.rho", "1"),
        ({"given": GIVEN | {"rho": 0.5}, "autocorrelation": "none"}, ".autocorrelation", "rho"),
        ({"given": GIVEN, "autocorrelation": "joint"}, ".given.rho", "needs a rho"),
        ({"given": GIVEN, "form": "ricker"}, ".given.b", "per tonne"),
        ({"given": GIVEN | {"b": 2e-6}}, ".given.b", "in tonnes"),
    ],
)
def test_a_model_that_cannot_work(tmp_path, model, key, words):
    where, message = refusal(
        write_stock(tmp_path, HISTORY, {"m": {"form": "hockey_stick"} | model})
    )
    assert where == f"recruitment.models.m{key}"
    assert words in message


@pytest.mark.parametrize(
    ("model", "section", "words"),
    [
        ({}, {"adopted": "mm"}, "`m`"),
        ({}, {"change_years": ["1990-1995"]}, "no model has regimes"),
        (SPLIT, {"change_years": ["1990-1992", "1995-1997"]}, "lists 2"),
        (SPLIT, {"change_years": ["2005-2011"]}, "2010-2011"),
    ],
)
def test_a_section_key_that_cannot_work(tmp_path, model, section, words):
    models = {"m": {"form": "hockey_stick"} | model}
    where, message = refusal(write_stock(tmp_path, HISTORY, models, section=section))
    assert where == f"recruitment.{next(iter(section))}"
    assert words in message


@pytest.mark.parametrize(
    ("windows", "words"),
    [(["2000-2001", "1990-1991", "2005"], "out of order"), (["1985-2005"] * 3, "Narrow")],
)
def test_several_ranges_of_change_years(tmp_path, windows, words):
    regimes = {"x": {"years": "1980-1989, 2000-2004"}, "y": {"years": "1990-1999, 2005-2009"}}
    models = {"m": {"form": "ricker", "regimes": regimes, "future_regime": "y"}}
    folder = write_stock(tmp_path, HISTORY, models, section={"change_years": windows})
    assert words in refusal(folder)[1]


def test_names_that_would_share_a_file(tmp_path):
    models = {"hs": {"form": "ricker"}, "HS": {"form": "ricker"}}
    assert "only in case" in refusal(write_stock(tmp_path, HISTORY, models))[1]


def test_the_first_years_have_no_pair_when_recruits_are_older(tmp_path):
    models = {"m": {"form": "ricker", "years": "1980-2009"}}
    assert "1982-2009" in refusal(write_stock(tmp_path, HISTORY, models, ages="2-5"))[1]


def test_a_zero_is_refused_only_if_it_is_fitted(tmp_path):
    table = HISTORY.assign(recruits=HISTORY["recruits"].mask(HISTORY["year"] == 2009, 0))
    assert "2009" in refusal(write_stock(tmp_path, table, {"m": {"form": "ricker"}}))[1]
    shigen.read_stock(write_stock(tmp_path, table, {"m": {"form": "ricker", "years": "1980-2008"}}))


@pytest.mark.parametrize(
    ("example", "change", "words"),
    [
        (
            "maiwashi_tsushima",
            {"recruitment__models__whole__given": None},
            "no stock-recruit pairs",
        ),
        ("sim_aji", {"recruitment__models__hs__years": "1985-2020"}, "pair for 2020"),
    ],
)
def test_the_examples_with_a_fit_that_has_no_data(tmp_path, example, change, words):
    assert words in refusal(copy_stock(EXAMPLES / example, tmp_path, **change))[1]
