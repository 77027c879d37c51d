"""A bad stock folder gets one clear message for each fault."""

import numpy as np
import pandas as pd
import pytest

import shigen
from shigen.stock.spans import Span
from shigen.unsaved import Unsaved
from tests.stock.support import edit_table, refusals, replace_in
from tests.support import edit_settings
from tests.vpa.stocks import write_settings


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("catch_equation:", "catch_equaton:", ["catch_equaton: unknown key", "`catch_equation`"]),
        ("assessment_year:", "assesment_year:", ["assesment_year", "`assessment_year`"]),
        ("  maturity:", "  maturty:", ["data.maturty: unknown key", "`maturity`"]),
        ("exponent:", "exponant:", ["vpa.indices.age1plus_cpue.exponant", "`exponent`"]),
        ("caa.csv", "catch.csv", ["data.catch_at_age: catch.csv is not in the stock folder"]),
        ("caa.csv", "../caa.csv", ["outside the stock folder"]),
        ("plus_group: true", "plus_group: true\nplus_group: false", ["`plus_group` is repeated"]),
        ("  weight: waa", "\tweight: waa", ["stock.yaml: line ", "not valid YAML"]),
        ("format: 1", "format: 2", ["Upgrade shigen"]),
        ("M.csv", "[0.5, 0.5]", ["data.natural_mortality", "2 values for ages 0-3"]),
        ("maa.csv", "[0, 50, 100, 100]", ["data.maturity", "not a percentage"]),
        ("last 3", "2019-2017", ["current.years", "runs backwards"]),
        ("numbers: 百万尾", "numbers: millions", ["units.numbers", "百万尾"]),
    ],
)
def test_a_fault_in_the_settings(aji, old, new, said):
    replace_in(aji / "stock.yaml", old, new)
    (message,) = refusals(aji)
    assert all(words in message for words in said)


def test_a_negative_catch_is_named_by_cell(aji):
    replace_in(aji / "caa.csv", ",497.154", ",-497.154")
    assert refusals(aji) == [
        "caa.csv: row 3, column C (age 1 in 1986): the cell holds -497.154, below zero. Correct it."
    ]


@pytest.mark.parametrize("file", ["waa.csv", "maa.csv", "M.csv", "index.csv"])
def test_a_table_that_lacks_the_last_year(aji, file):
    edit_table(aji / file, lambda table: table.iloc[:, :-1])
    (message,) = refusals(aji)
    assert message.startswith(f"{file}: its years are 1985-2018, but caa.csv has 1985-2019")


def test_a_catch_table_that_was_not_brought_up_to_date(aji):
    edit_table(aji / "caa.csv", lambda table: table.iloc[:, :-1])
    (message,) = refusals(aji)
    assert message.startswith("caa.csv: its years are 1985-2018, but ")


def test_a_skipped_year(aji):
    edit_table(aji / "caa.csv", lambda table: table.drop(columns="2001"))
    (message,) = refusals(aji)
    assert "caa.csv: year 2001 is missing" in message


@pytest.mark.parametrize("value", ["497.154", "163.066"], ids=["a middle age", "the oldest age"])
def test_one_blank_catch_is_neither_zero_nor_a_new_plus_group(aji, value):
    replace_in(aji / "caa.csv", f",{value}", ",")
    (message,) = refusals(aji)
    assert "in 1986): the cell has no value" in message


def test_every_problem_is_listed_at_once(aji):
    replace_in(aji / "stock.yaml", "  beta:", "  betta:")
    replace_in(aji / "caa.csv", ",497.154", ",-1")
    (aji / "M.csv").unlink()
    assert len(refusals(aji)) == 3


def test_biology_may_be_a_number_a_list_or_a_table(aji):
    from_tables = shigen.read_stock(aji).data
    edit_settings(aji, data__natural_mortality=0.5, data__maturity=[0, 0.5, 1, 1])
    typed = shigen.read_stock(aji).data
    years = typed.catch_years
    for name in ("natural_mortality", "maturity"):
        np.testing.assert_array_equal(
            *(getattr(d, name).table(years) for d in (typed, from_tables))
        )


def test_settings_saved_by_notepad(aji):
    clean = shigen.read_stock(aji).settings
    text = (aji / "stock.yaml").read_text("utf-8").replace("\n", "\r\n")
    for encoding in ("cp932", "utf-8-sig", "utf-16"):
        (aji / "stock.yaml").write_bytes(text.encode(encoding))
        assert shigen.read_stock(aji).settings == clean


def test_stocked_fish_are_released_times_survival(aji):
    (aji / "stocked.csv").write_text("year,released,survival\n2018,200,0.1\n2019,100,5%\n")
    edit_settings(aji, data__stocked="stocked.csv")
    assert shigen.read_stock(aji).data.stocked.to_dict() == {2018: 20, 2019: 5}


@pytest.mark.parametrize(
    ("written", "years"),
    [
        ("2014-2016", (2014, 2015, 2016)),
        ("２０１４～２０１５", (2014, 2015)),
        ([2019, "2001-2002"], (2001, 2002, 2019)),
        ("last 2", (2018, 2019)),
    ],
)
def test_ways_to_write_years(written, years):
    assert Span.parse(written).resolve(2019) == years


@pytest.mark.slow
def test_a_stock_of_one_age_is_told_a_way_that_works(tmp_path):
    rng = np.random.default_rng(1)
    totals = {"ssb_t": rng.uniform(1e5, 4e5, 30), "recruits": rng.lognormal(3, 0.2, 30)}
    pd.DataFrame(totals, pd.RangeIndex(1994, 2024, name="year")).to_csv(tmp_path / "history.csv")
    write_settings(
        tmp_path,
        ages=[0],
        units={"numbers": "億尾", "weight": "g"},
        data={"history": "history.csv", "weight": 280, "maturity": 1, "natural_mortality": 0.6},
        recruitment={"adopted": "hs", "replicates": 5, "models": {"hs": {"form": "hockey_stick"}}},
        reference_points={"replicates": 50},
    )
    (message,) = refusals(tmp_path)
    assert "`ages: 0-1`, `plus_group: false` and `data.maturity: [0, 1]`" in message
    start = {"year": 2024, "numbers": {0: 20, 1: 8}}
    advised = {"ages": "0-1", "plus_group": False, "data__maturity": [0, 1]}
    projection = {"replicates": 50, "start": start}
    edit_settings(tmp_path, **advised, current={"f": [0.3, 0]}, projection=projection)
    abc = Unsaved(shigen.read_stock(tmp_path)).read("projection/abc")["abc_t"].item()
    assert 0 < abc < 20e8 * 280e-6  # the weight of a year's recruits
