"""Ordinary files read like clean ones, and doubtful ones are named."""

import unicodedata

import pandas as pd
import pytest

from shigen.errors import InputError
from shigen.stock.files import decode, read_text
from shigen.stock.tables.by_year import read_age_column, read_year_table
from shigen.stock.tables.delimited import parse_grid
from shigen.stock.tables.yearly import read_history

EXPECTED = pd.DataFrame({2017: [1279.5, 515.0], 2018: [1990.0, 0.25], 2019: [3.0, 2018.0]})
CLEAN = "age,2017,2018,2019\n0,1279.5,1990,3\n1,515,0.25,2018\n"
FULL_WIDTH = {code: code + 0xFEE0 for code in map(ord, "0123456789.")}

VARIANTS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "full width": CLEAN.translate(FULL_WIDTH).replace(",", ",　"),
    "thousands": CLEAN.replace("1279.5", '"1,279.5"'),
    "title and units": "表1 年齢別漁獲尾数,,,\n,,単位：百万尾,\n\n" + CLEAN,
    "empty margins": "題名\n" + "".join(f",{line},,\n,,,\n" for line in CLEAN.splitlines()),
    "totals and notes": CLEAN + "計,1794.5,1990.25,2021\n\n注：2019年は暫定値,,,\n",
    "a column of totals": "age,2017,2018,2019,合計\n0,1279.5,1990,3,9\n1,515,0.25,2018,9\n",
    "any order": "age,2019,2017,2018\n1,2018,515,0.25\n0,3,1279.5,1990\n",
    "years down": "年,0歳,1歳以上\n2017,1279.5,515\n2018,1990,0.25\n2019,3,2018\n",
    "years down, no heading": ",0,1+\n2017,1279.5,515\n2018,1990,0.25\n2019,3,2018\n",
    "labels": "年齢＼年,X2017,平成30年,令和元年漁期\n0歳,1279.5,1990,3\n1+,515,0.25,2018\n",
    "seasons": CLEAN.replace("2017,2018,2019", "2017/18,2018/2019年漁期,2019-20"),
    "both calendars": CLEAN.replace(
        "2017,2018,2019", "2017(H29),平成30(2018)年,2019年（令和元年）"
    ),
    "short eras": CLEAN.replace("2017,2018,2019", "H.29,平30,H31/R1"),
    "seasons of eras": CLEAN.replace("2017,2018,2019", "h29/30,H30/R1,R元年度"),
    "an era named once": "年,0,1\n平成29年,1279.5,515\n30,1990,0.25\n31,3,2018\n",
    "years under their heading": CLEAN.replace("age,", "年齢,漁期年,,\n,"),
    "years under a merged heading": CLEAN.replace("age,", "年齢,年,年,年\n年齢,"),
    "both calendars in two rows": CLEAN.replace("age,", ",H29,H30,R1\nage,"),
    "Japanese years below": CLEAN.replace("\n0,", "\n,(H29),(H30),(R1)\n0,"),
    "continued under a total": "age,2017,計\n0,1279.5,9\n1,515,9\nage,2018,2019\n0,1990,3\n"
    "1,0.25,2018\n",
    "labels last": "2017,2018,2019,age\n1279.5,1990,3,0\n515,0.25,2018,1\n",
    "labels amid words": "群,齢,単位,2017,2018,2019\n甲,0,尾,1279.5,1990,3\n"
    "甲,1,尾,515,0.25,2018\n",
    "row numbers": ",age,2017,2018,2019\n1,0,1279.5,1990,3\n2,1,515,0.25,2018\n",
    "years last": "0歳,1歳,漁期年（西暦）\n1279.5,515,2017\n1990,0.25,2018\n3,2018,2019\n",
    "a row of units": "年,0,1\n,（尾）,（尾）\n2017,1279.5,515\n2018,1990,0.25\n2019,3,2018\n",
    "a row of dashes": CLEAN.replace("\n0,", "\n-,-,-,-\n0,"),
    "two header rows": "年,年齢,\n,0,1\n2017,1279.5,515\n2018,1990,0.25\n2019,3,2018\n",
    "continued below": "age,2017,2018\n0,1279.5,1990\n1,515,0.25\n\nage,2019\n0,3\n1,2018\n",
    "derived rows": CLEAN + "%SPR,29,34,40\nF/Fmsy,1.7,1.3,1\n",
    "spaces for thousands": CLEAN.replace("1279.5", "1\u202f279.5").replace("1990", "1 990"),
    "points for thousands": "age;2017;2018;2019\n0;1.279,5;1.990;3\n1;515;0,25;2.018\n",
    "long, with more columns": "stock,catch,year,age,備考\n"
    + "".join(f"aji,{EXPECTED.loc[a, y]},{y},{a},\n" for y in EXPECTED for a in EXPECTED.index),
    "long": "age,year,catch\n"
    + "".join(f"{a},{y},{EXPECTED.loc[a, y]}\n" for y in EXPECTED for a in EXPECTED.index),
}


def read(text):
    return read_year_table(parse_grid(text, "caa.csv"), "age").values


@pytest.mark.parametrize("variant", VARIANTS)
def test_layouts_read_alike(variant):
    pd.testing.assert_frame_equal(read(VARIANTS[variant]), EXPECTED, check_index_type=False)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "cp932", "euc_jp", "utf-16", "utf-16-be", "utf-16-le"]
)
def test_encodings_and_line_ends_read_alike(tmp_path, encoding, newline):
    path = tmp_path / "caa.csv"
    path.write_bytes(VARIANTS["years down"].replace("\n", newline).encode(encoding))
    assert read_text(path, "caa.csv") == VARIANTS["years down"]


def test_names_match_however_their_accents_were_composed(tmp_path):
    path = tmp_path / "index.csv"
    path.write_text(unicodedata.normalize("NFD", "まき網ゴマサバ"), encoding="utf-8")
    assert read_text(path, "index.csv") == "まき網ゴマサバ"


@pytest.mark.parametrize("mark", ["", "NA", "-", "－", "#N/A"])
def test_marks_for_a_missing_value(mark):
    assert read(CLEAN.replace("515", mark)).isna().to_numpy().tolist() == [
        [False] * 3,
        [True, False, False],
    ]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (CLEAN.replace("515", "59.77*"), ["row 3, column B (age 1 in 2017)", "`59.77*`"]),
        (CLEAN.replace("515", "inf"), ["`inf` is not a number"]),
        (CLEAN.replace("2018,2019", "2018,2018"), ["age 0 in 2018 is already given"]),
        (CLEAN.replace("2018,2019", "20l8,2019"), ["row 1, column C", "not a year"]),
        (CLEAN.replace("2018,2019", "2018(H29),2019"), ["row 1, column C", "not a year"]),
        (CLEAN.replace("2018,2019", "2018,2014-2018"), ["row 1, column D", "not a year"]),
        (CLEAN.replace("515", "5.1万"), ["row 3, column B", "put its unit in the heading"]),
        (CLEAN.replace("1279.5", "1,279.5"), ["row 2, column E", "no heading"]),
        (CLEAN.replace("\n1,", "\none,"), ["row 3, column A", "not an age"]),
        ("age;2017;2018\n0;1,279;1,990\n1;515;25\n", ["thousands or decimals"]),
        ("age;2017;2018\n0;25.394;1.990\n1;515;25\n", ["row 2, column B", "thousands or"]),
        ("age\t2017\t2018\n0\t1,279\t1,99\n1\t515\t25\n", ["row 2, column C", "`1,99`"]),
        (CLEAN.replace("515", "51.5¹"), ["row 3, column B", "footnote mark"]),
        (CLEAN.replace("2019", "2019*"), ["row 1, column D", "starred: use"]),
        ('年,0,1,備考\n2017,1,2,\n2018,3,4,"暫定\n2019,5,6,\n', ["row 3", "not closed"]),
        ("year,age,n,w\n2017,0,1,2\n2017,1,3,4\n", ["one column of values"]),
        ("2017,2018,2019\n0,1,2,3\n1,4,5,6\n", ["caa.csv"]),
        ("\n\n", ["no table"]),
    ],
)
def test_doubtful_input_is_named(text, said):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert all(words in str(refusal.value) for words in said)


@pytest.mark.parametrize("word", ["年", "0歳", "計", "ﾏｲﾜｼ", "ｱｼﾞ", "まき網", "β", "定置"])
def test_a_single_word_is_enough_to_tell_the_encoding(word):
    for encoding in ["cp932", "utf-8"] + ["euc_jp"] * (word < "ｦ"):
        assert decode(f"{word},2018".encode(encoding), "") == f"{word},2018"


def test_text_that_reads_well_in_both_encodings_is_refused():
    assert "ｱｲ".encode("cp932").decode("euc_jp") == "渦"
    with pytest.raises(InputError, match="CP932 from EUC-JP"):
        decode("ｱｲ,2018".encode("cp932"), "index.csv")


@pytest.mark.parametrize("heading", ["catch_t", "Catch t"])
def test_columns_wins_over_a_column_of_that_name(heading):
    grid = parse_grid(f"year,{heading},other\n2017,900,950\n", "history.csv")
    assert read_history(grid, {"catch_t": "other"}, "尾").values[2017].to_dict() == {"catch_t": 950}


def test_values_that_look_like_a_run_of_years_are_values():
    assert read("年,0,1\n2016,2017,2018\n2017,5,6\n")[2016].tolist() == [2017, 2018]


def test_a_series_may_be_called_index():
    grid = parse_grid("year,catch_t,index\n2017,900,1.5\n2018,800,2\n", "history.csv")
    assert read_year_table(grid, "name").values[2018].to_dict() == {"catch_t": 800, "index": 2}


@pytest.mark.parametrize(
    "text",
    [
        "年齢,成熟率\n1歳以上,100%\n0歳,25%\n",
        "maturity,age,source\n0.25,0,survey\n1,1,assumed\n",
        "年齢,0歳,1歳\n成熟率,0.25,1\n",
    ],
)
def test_one_column_or_row_serves_for_every_year(text):
    assert read_age_column(parse_grid(text, "maa.csv")).to_dict() == {0: 0.25, 1: 1.0}
    assert read_age_column(parse_grid(CLEAN, "maa.csv")) is None
