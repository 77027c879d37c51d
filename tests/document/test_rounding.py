"""A printed number stays on its own side of whatever it is compared with."""

import numpy as np
import pytest

from shigen import Check, Origin
from shigen.results.facts import Shown
from shigen.results.rounding import number_text
from shigen.results.store import checks_table
from shigen.results.table import cell_text
from shigen.stock.units import Units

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
