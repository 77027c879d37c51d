"""Ordinary files read like clean ones, and doubtful ones are named."""

import csv
import io
import unicodedata

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shigen.errors import InputError
from shigen.stock.files import read_text
from shigen.stock.tables.grid import parse_grid
from shigen.stock.tables.layout import read_age_column, read_year_table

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
        (CLEAN.replace("1279.5", "1,279.5"), ["row 2, column E", "no heading"]),
        (CLEAN.replace("\n1,", "\none,"), ["row 3, column A", "not an age"]),
        ("age;2017;2018\n0;1,279;1,990\n1;515;25\n", ["thousands or decimals"]),
        ("2017,2018,2019\n0,1,2,3\n1,4,5,6\n", ["caa.csv"]),
        ("\n\n", ["empty"]),
    ],
)
def test_doubtful_input_is_named(text, said):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert all(words in str(refusal.value) for words in said)


def test_a_workbook_is_not_taken_for_text(tmp_path):
    (tmp_path / "caa.csv").write_bytes(b"PK\x03\x04....")
    with pytest.raises(InputError, match="Save the sheet as CSV"):
        read_text(tmp_path / "caa.csv", "caa.csv")


def test_one_column_serves_for_every_year():
    column = read_age_column(parse_grid("年齢,成熟率\n1歳以上,100%\n0歳,25%\n", "maa.csv"))
    assert column.to_dict() == {0: 0.25, 1: 1.0}
    assert read_age_column(parse_grid(CLEAN, "maa.csv")) is None


WORDS = [
    "",
    "age",
    "year",
    "年",
    "計",
    "0",
    "1+",
    "2017",
    "2018",
    "H30",
    "1.5",
    "1,5",
    "x",
    '"',
    "#",
]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.sampled_from(WORDS), max_size=5), max_size=5), st.sampled_from(",;\t"))
def test_any_grid_gives_a_table_or_a_message(rows, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    try:
        read_age_column(parse_grid(text.getvalue(), "caa.csv"))
        assert read(text.getvalue()).size > 0
    except InputError as refusal:
        assert str(refusal).startswith("caa.csv: ")
