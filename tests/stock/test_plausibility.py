"""Inputs that can be read but can hardly be true are named, and sound ones are not."""

import pandas as pd
import pytest

import shigen
from shigen.results.input_checks import input_checks
from shigen.sections import vpa
from shigen.stock.plausibility import copied_years
from tests.stock.support import edit_table, refusals, replace_in
from tests.support import EXAMPLES, edit_settings


def state_catch(folder, factor, heading="catch_t"):
    numbers, weight = (pd.read_csv(folder / f"{name}.csv", index_col=0) for name in ("caa", "waa"))
    catch = (numbers * weight).sum()  # millions × g
    (catch * factor).rename(heading).rename_axis("year").to_csv(folder / "history.csv")
    edit_settings(folder, data__history={"file": "history.csv", "columns": {"catch_t": heading}})
    return catch


@pytest.mark.parametrize("factor", [1e-3, 0.5, 10])
def test_a_stated_catch_far_from_catch_at_age(aji, factor):
    state_catch(aji, factor)
    (message,) = refusals(aji)
    assert message.startswith("history.csv: row 2, column B (catch_t in 1985): the catch is ")
    assert "units.numbers" in message


def test_one_year_with_a_slipped_decimal_point(aji):
    state_catch(aji, 1.2)
    shigen.read_stock(aji)
    replace_in(aji / "caa.csv", ",497.154", ",4971.54")
    (message,) = refusals(aji)
    assert "(catch_t in 1986)" in message


def critical(folder):
    checks = input_checks(shigen.read_stock(folder))
    return "\n".join(check.message for check in checks if check.critical)


def test_yearly_totals_are_converted_from_the_unit_in_their_heading(aji):
    catch = state_catch(aji, 1e-4, "漁獲量（万トン）")
    assert shigen.read_stock(aji).data.history["catch_t"].tolist() == pytest.approx(list(catch))
    state_catch(aji, 1e-3, "漁獲量 千トン")
    assert shigen.read_stock(aji).data.history["catch_t"].tolist() == pytest.approx(list(catch))
    state_catch(aji, 1, "漁獲量（103トン）")
    assert "`103トン`, but that cannot be turned" in critical(aji)
    state_catch(aji, 1, "漁獲量（100t）")  # though the numbers are tonnes
    assert "(catch_t in " in critical(aji)
    state_catch(aji, 1e-3, "漁獲量")
    replace_in(aji / "history.csv", "漁獲量\n", "漁獲量\n,千トン\n")
    assert shigen.read_stock(aji).data.history["catch_t"].tolist() == pytest.approx(list(catch))
    replace_in(aji / "history.csv", "year,漁獲量\n,千トン\n", "単位：千トン\nyear,漁獲量\n")
    assert shigen.read_stock(aji).data.history["catch_t"].tolist() == pytest.approx(list(catch))


@pytest.mark.parametrize(
    ("change", "settings", "said"),
    [
        (lambda w: w / 1000, {}, "data.weight: the heaviest age weighs 0."),
        (lambda w: w, {"units__weight": "kg"}, "beyond any fishery"),
        (lambda w: w.assign(**{"2019": w["2019"] / 1000}), {}, "(age 0 in 2019)"),
        (lambda w: w, {"data__catch_weight": [3e4, 8e4, 15e4, 3e5]}, "data.catch_weight"),
        (lambda w: w, {"current__weight": [0.03, 0.08, 0.15, 0.3]}, "current.weight"),
        (lambda w: w.rename_axis("体重（kg）"), {}, "in kg, but `units.weight` is g"),
    ],
)
def test_weights_in_the_wrong_unit(aji, change, settings, said):
    edit_table(aji / "waa.csv", change)
    edit_settings(aji, **settings)
    assert said in refusals(aji)[0]


def test_a_title_that_contradicts_the_unit_of_numbers(aji):
    (aji / "caa.csv").write_text("単位：千尾\n" + (aji / "caa.csv").read_text(), "cp932")
    (message,) = refusals(aji)
    assert (
        "caa.csv: row 1, column A: the table is in 千尾, but `units.numbers` is 百万尾" in message
    )


def test_maturity_in_percent(aji):
    edit_table(aji / "maa.csv", lambda table: table * 100)
    (message,) = refusals(aji)
    assert "maa.csv: row 3, column B" in message
    assert "not a percentage" in message


def test_a_year_pasted_twice_fails_a_check_but_still_builds(aji):
    edit_table(aji / "caa.csv", lambda table: table.assign(**{"2001": table["2000"]}))
    edit_settings(aji, vpa={})
    failed = [
        c for c in vpa.section_checks(vpa.estimate(shigen.read_stock(aji)), []) if not c.passed
    ]
    assert [check.name for check in failed] == ["copied_catch", "last_year_informed"]
    assert "caa.csv has the same catches in 2000 and 2001" in failed[0].message


def test_round_or_steady_catches_are_not_taken_for_copies():
    assert copied_years(pd.DataFrame({2017: [10, 2], 2018: [10, 2], 2019: [3, 1]})) == []
    assert copied_years(pd.DataFrame(dict.fromkeys(range(2010, 2019), (123.4, 56.78)))) == []


def test_no_example_or_real_catch_is_taken_for_a_copy(real):
    for path in [*EXAMPLES.glob("*/caa.csv"), *real.glob("*/caa*.csv")]:
        assert copied_years(pd.read_csv(path, index_col=0)) == [], path
