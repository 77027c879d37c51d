"""The daily table as people write it, and what `shigen check` says of a wrong one."""

from datetime import date

import pandas as pd
import pytest

import shigen
from shigen.errors import InputError
from shigen.stock.tables.daily import read_daily
from shigen.stock.tables.dates import dates_of
from shigen.stock.tables.delimited import parse_grid
from tests.effort.support import SABA, edit_daily
from tests.support import copy_stock

HEADER = "date,catch,fleets,closed,trigger\n"
DAYS = ["2004-07-01,2500,12,0,2000", "2004-07-02,0,0,1,2000", "2004-07-03,80.5,3,0,2000"]
SPELLINGS = {
    "slashes": lambda d: f"{d.year}/{d.month}/{d.day}",
    "kanji": lambda d: f"{d.year}年{d.month}月{d.day}日",
    "era": lambda d: f"平成{d.year - 1988}年{d.month}月{d.day}日",
    "initial": lambda d: f"H{d.year - 1988}.{d.month}.{d.day}",
    "excel": lambda d: 38169 + (d - pd.Timestamp("2004-07-01")).days,
    "with a time": lambda d: f"{d:%Y/%m/%d} 0:00",
    "month first": lambda d: f"{d:%m/%d/%Y}",
    "day first": lambda d: f"{d:%d.%m.%Y}",
}


def read(text):
    return read_daily(parse_grid(text, "daily.csv")).drop(columns="row")


@pytest.fixture(scope="module")
def example():
    table = pd.read_csv(SABA / "daily.csv", parse_dates=["date"]).head(700)
    return table, read(table.to_csv(index=False))


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_of_dates_gives_the_same_table(example, spelling):
    table, expected = example
    written = table.assign(date=table["date"].map(SPELLINGS[spelling])).to_csv(index=False)
    pd.testing.assert_frame_equal(read(written), expected)


def test_eras_weekdays_and_dates_that_do_not_exist():
    labels = ["令和元年5月1日", "R01.5.1", "r1/5/1", "2019年5月1日(水)", "20190501", "43586.0"]
    assert set(dates_of(labels)) == {date(2019, 5, 1)}
    assert set(dates_of(["2005/2/29", "16.7.1", "7月1日", "2004", ""])) == {None}


def test_a_japanese_sheet_with_a_title_marks_units_and_a_total():
    sheet = """まき網の日別漁獲量
日付,備考,漁獲量（kg）,出漁統数,休漁,基準漁獲量（トン）
Ｈ１６．７．３,時化,"80,500",3,,"2,000"
H16.7.2,,,,○,"2,000"
H16.7.1,,"2,500,000",12,,"2,000"
合計,,"2,580,500",15,,
注：速報値
"""
    pd.testing.assert_frame_equal(read(sheet), read(HEADER + "\n".join(DAYS)))


@pytest.mark.parametrize(
    ("second_day", "message"),
    [
        ("", "2004-07-02: missing between rows 2 and 4"),
        ("2004-07-01,0,0,0,2000", "2004-07-01: the day is repeated, in rows 2 and 3"),
        ("2004-07-02,40,2,1,2000", r"2004-07-02 \(row 3\): there is a catch on a closed day"),
        ("2004-07-02,0,2,1,2000", "fleets are out on a closed day"),
        ("2004-07-02,40,0,0,2000", "a catch with no fleet out"),
        ("2004-07-02,,4,0,2000", "catch or fleets is blank"),
        ("2004-07-02,-4,4,0,2000", "negative"),
        ("2004-07-02,4,2.5,0,2000", "not a whole number"),
        ("2004-07-02,4,2,0,0", "trigger is not above 0"),
        ("2004-07-02,0,0,×,2000", "row 3, column D .*does not say"),
        ("2004-07-02,0,0,,2000", "row 3, column D .*does not say"),
        ("2004-07-02,少量,2,0,2000", "row 3, column B .*not a number"),
        ("2004-07-32,0,0,0,2000", "row 3, column A: `2004-07-32` cannot be read as a date"),
    ],
)
def test_a_faulty_day_is_named(second_day, message):
    with pytest.raises(InputError, match=f"daily.csv: .*{message}"):
        read(HEADER + "\n".join([DAYS[0], second_day, DAYS[2]]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,catch,fleets,closed\n2004-07-01,1,1,0", "no column is headed `trigger`"),
        (HEADER.replace("fleets", "漁獲量") + DAYS[0], "a second column holds `catch`"),
        (HEADER, "no days"),
        (HEADER + "2004-07-01,9,1,0,\n" + DAYS[1], "the day before has no trigger"),
    ],
)
def test_a_faulty_table_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"data__daily_catch": None}, "data.daily_catch: `effort` has no daily catches"),
        ({"vpa": None}, "effort: it needs the stock's numbers"),
        ({"effort__years": "2003-2008"}, "effort.years: 2003 is not wholly in .*2004-2008"),
        ({"effort__years": [2004, 2006]}, "cannot skip years"),
        ({"effort__licensed_fleets": 30}, r"\(row \d+\).*more fleets are out"),
        ({"effort__licensed_fleets": {"2004-2008": 40, 2005: 41}}, "two values for 2005"),
        ({"effort__other_biomass_t": {"2004-2007": 5e5}}, "no value for 2008"),
        ({"effort__final_recruits": 900}, "already has the recruitment of 2009"),
        ({"effort__alternatives": {"S1": {"closed_days": 2}}}, "a scenario has this name"),
        ({"effort__alternatives": {"same": {"label": "同じ"}}}, "it changes nothing"),
    ],
)
def test_settings_that_cannot_work_are_refused(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        shigen.read_stock(copy_stock(SABA, tmp_path, **changes))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.head(300), "cover no whole year"),
        (lambda t: t.assign(trigger=None, closed=0), "no day has a trigger"),
        (lambda t: t.assign(fleets=t["fleets"].clip(upper=1)), "the same fleets are out"),
        (lambda t: t.assign(catch=t["catch"] * (t.index < 30)), r"only \d+ days have a catch"),
    ],
)
def test_days_that_cannot_be_modelled_are_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        shigen.read_stock(edit_daily(copy_stock(SABA, tmp_path), change))
