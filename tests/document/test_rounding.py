"""A printed number stays on its own side of whatever it is compared with."""

import re
from pathlib import Path

import numpy as np
import pytest

from shigen import Check, Origin, read_stock
from shigen.results.facts import Shown
from shigen.results.rounding import number_text
from shigen.results.showing import showing_of
from shigen.results.store import checks_table
from shigen.results.table import cell_text
from shigen.stock.units import Units
from tests.document.worded import SECTIONS, plain, run_without_figures

STOCKS = Path(__file__).parent / "stocks"
UNITS = Units(mass_unit="千トン")
FACT = Origin("a.csv")


def printed(fact, units=UNITS):
    return float(number_text(fact, units).replace(",", ""))


def near(centre, count=300):
    rng = np.random.default_rng(0)
    return centre * (1 + rng.choice([-1, 1], count) * 10 ** rng.uniform(-5, -1, count))


def test_a_ratio_is_on_its_side_of_one_and_a_chance_of_a_half():
    for ratio in near(1):
        assert np.sign(printed(FACT(ratio, "ratio")) - 1) == np.sign(ratio - 1)
    for chance in near(0.5):
        assert (printed(FACT(chance, "percent")) >= 50) == (chance >= 0.5)
    usual = [(0.498, "percent"), (0.502, "percent"), (0.98765, "ratio"), (1 + 1e-12, "ratio")]
    assert [number_text(FACT(*one), UNITS) for one in usual] == ["49.8", "50", "0.99", "1.00"]
    assert [number_text(FACT(p, "percent"), UNITS) for p in (0.8959, 0.902)] == ["89.6", "90"]


@pytest.mark.parametrize("limit", [164_000, 164_449, 164_500, 163_990])
def test_a_biomass_and_its_threshold_print_in_their_true_order(limit):
    for ssb in near(limit):
        one = Shown(ssb, "mass", "a.csv", rivals=(limit, 400_000))
        other = Shown(limit, "mass", "a.csv", rivals=(ssb,))
        assert np.sign(printed(one) - printed(other)) == np.sign(ssb - limit)


@pytest.mark.parametrize("unit", ["トン", "千トン", "万トン"])
def test_advice_keeps_two_figures(unit):
    units = Units(mass_unit=unit)
    for tonnes in 10 ** np.random.default_rng(0).uniform(-1, 6, 300):
        advice = Shown(tonnes, "mass", "a.csv", figures=2)
        assert printed(advice, units) == pytest.approx(units.mass(tonnes), rel=0.05)


@pytest.mark.parametrize(
    ("value", "criterion", "text"),
    [
        (FACT(-0.2004, "ratio"), "絶対値が0.2以下", "−0.2004"),
        (FACT(0.104, "percent"), "10%以下", "10.4"),
        (FACT(0.04996, "significant"), "0.05以上", "0.04996"),
        (FACT(0.131, "ratio"), "0.2以下", "0.13"),
    ],
)
def test_a_checks_value_is_not_rounded_onto_its_limit(value, criterion, text):
    table = checks_table([Check("a", "", value, criterion, False, "")])
    assert cell_text(table.rows[0][1], UNITS) == text


def meeting_report(tmp_path, name):
    stock = run_without_figures(tmp_path, STOCKS / name, *SECTIONS[1:4])
    return stock.results.read_facts("projection")["models"]["m"], plain(stock.assembled("meeting"))


@pytest.mark.slow
def test_a_chance_just_under_the_goal_is_not_printed_as_reaching_it(tmp_path):
    facts, report = meeting_report(tmp_path, "chance_rounds_to_goal")
    assert 0.495 <= facts["goal"]["chance"]["target"].value < 0.5
    assert "βが0.7以下であれば50%以上と予測された。βを0.8とした場合、この確率は49.8%" in report
    assert "という条件は満たされない" in report


@pytest.mark.slow
def test_a_small_abc_is_printed_with_two_figures(tmp_path):
    facts, report = meeting_report(tmp_path, "abc_one_digit")
    assert round(facts["abc"]["catch"].value) == 1366
    assert set(re.findall(r"2024年の平均漁獲量は([\d.]+)千トン", report)) == {"1.4"}


def test_a_biomass_is_told_from_the_reference_points_that_its_section_declares(tmp_path):
    stock = read_stock(STOCKS / "abc_one_digit")
    points = {"latest": {"ssb": FACT(19_620, "mass")}, "limit": {"ssb": FACT(19_680, "mass")}}
    facts = {"reference_points": {"models": {"m": points}}, "own": {"ssb": FACT(19_700, "mass")}}
    shown = showing_of(stock, tmp_path, facts, unsound=False).tree(facts)
    both = shown["reference_points"]["models"]["m"].values()
    assert [printed(one["ssb"]) for one in (*both, shown["own"])] == [19.6, 19.7, 20]
