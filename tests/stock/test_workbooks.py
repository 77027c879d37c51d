"""Workbooks, written here by XlsxWriter, read like the CSV files that hold the same tables."""

import shutil
from datetime import date

import pandas as pd
import pytest
import xlsxwriter

import shigen
from shigen.stock.cells import changed_cells, files_behind, tables
from shigen.stock.recognising import recognise
from shigen.stock.settings.data import Source
from shigen.stock.tables.by_year import read_year_table
from shigen.stock.tables.daily import read_daily
from shigen.stock.tables.reader import TableFile
from tests.stock.support import refusals, write_aji_workbook
from tests.support import edit_settings
from tests.vpa.stocks import read_table, write_settings

HEADER = ["年齢＼年", 2017, 2018]
SARDINE = "maiwashi-pacific-2024.xlsx"


@pytest.fixture
def book(tmp_path):
    """A sheet with a small table, for a test to write over before it calls `grid`."""
    book = xlsxwriter.Workbook(tmp_path / "book.xlsx")
    sheet = book.add_worksheet("表1 ")
    for row, cells in enumerate([HEADER, ["0歳", 1, 2], ["1歳以上", 3, 4]]):
        sheet.write_row(row, 0, cells)
    return book


def grid(book, **source):
    if not book.fileclosed:
        book.close()
    return TableFile(book.filename, "book.xlsx").grid(Source(file="book.xlsx", **source))


def values(book, *, is_rate=False, **source):
    return read_year_table(grid(book, **source), "age", is_rate=is_rate).values.to_numpy().tolist()


def style(book, code):
    return book.add_format({"num_format": code})


def test_a_stock_in_one_workbook_equals_its_csv_files(aji):
    clean = shigen.read_stock(aji).data
    edit_settings(aji, data=write_aji_workbook(aji / "aji.xlsx"))
    stock = shigen.read_stock(aji)
    assert stock.data.files == ("aji.xlsx",)
    for key, table in tables(clean).items():
        pd.testing.assert_frame_equal(tables(stock.data)[key], table, check_exact=True)

    write_aji_workbook(aji / "aji.xlsx", first_catch=500)
    (changed,) = changed_cells(stock.data, shigen.read_stock(aji).data)
    assert (changed["table"], changed["year"], changed["after"]) == ("catch_at_age", 1985, 500)
    wanted = {"catch_at_age": 2020, "indices": 2020}
    assert files_behind(stock.settings.data, stock.data, wanted) == {
        "aji.xlsx [年齢別, 漁獲尾数]": 2020,
        "aji.xlsx [指標値]": 2020,
    }


def test_cells_give_their_whole_value_whatever_their_format(book):
    sheet = book.worksheets()[0]
    sheet.write("B2", 1234.5678, style(book, "#,##0_);[Red](#,##0)"))
    sheet.write("C2", 0.196, style(book, "0%"))
    sheet.write_formula("B3", "=B2*2", None, 2469.1356)
    sheet.write_string("C3", "１．５")
    sheet.write_datetime("C1", date(2018, 4, 1), style(book, 'yyyy"年"'))
    assert values(book) == [[1234.5678, 0.196], [2469.1356, 1.5]]


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda b, s: s.write("B2", "59.77*"), "footnote mark"),
        (lambda b, s: s.write("B2", 59.77, style(b, '0.00"*"')), "footnote mark"),
        (
            lambda b, s: s.write_rich_string("B2", "59.77", b.add_format({"font_script": 1}), "1"),
            "footnote mark",
        ),
        (lambda b, s: s.write_formula("B2", "=C2/2"), "no saved value"),
        (lambda b, s: s.write_formula("B2", "=C2/2", None, ""), "no saved value"),
        (lambda b, s: s.write_formula("B2", "=C2/0", None, "#DIV/0!"), "`#DIV/0!` is not"),
        (lambda b, s: s.write_datetime("B2", date(2020, 1, 2), style(b, "m/d")), "not a number"),
        (lambda b, s: s.write_boolean("B2", True), "not a number"),
    ],
)
def test_a_doubtful_cell_is_named(book, spoil, said):
    spoil(book, book.worksheets()[0])
    with pytest.raises(shigen.InputError, match=rf"row 2, column B \(age 0 in 2017\).*{said}"):
        values(book)


def test_starred_values_are_left_out_or_used_as_the_settings_say(book):
    book.worksheets()[0].write("B2", "59.77*")
    assert values(book, starred="use")[0] == [59.77, 2]
    assert values(book, starred="missing")[0] == pytest.approx([float("nan"), 2], nan_ok=True)


def test_a_merged_rate_holds_in_each_cell_but_a_merged_catch_may_be_a_total(book):
    book.worksheets()[0].merge_range("B2:B3", 0.4)
    assert values(book, is_rate=True) == [[0.4, 2], [0.4, 4]]
    with pytest.raises(shigen.InputError, match=r"row 3, column B .*merged"):
        values(book)


def test_merged_titles_and_labels_in_long_form(book):
    sheet = book.add_worksheet("long")
    sheet.merge_range("A1:C1", "2018年")
    sheet.write_row("A2", ["年", "年齢", "尾数"])
    sheet.merge_range("A3:A4", 2017)
    sheet.merge_range("A5:A6", 2018)
    sheet.write_column("B3", [0, 1, 0, 1])
    sheet.write_column("C3", [1, 3, 2, 4])
    assert values(book, sheet="long") == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("part", "first"),
    [
        ({"block": "体重"}, 10),
        ({"block": "漁獲物の 体重"}, 20),
        ({"block": "資源尾数"}, 30),
        ({"range": "e6:$G$8"}, 20),
        ({"range": "11:13"}, 30),
    ],
)
def test_one_of_several_tables_on_a_sheet(book, part, first):
    sheet = book.worksheets()[0]
    blocks = {
        (4, 0): ("体重（g）", 10),
        (4, 4): ("漁獲物の体重", 20),
        (9, 0): ("年齢別資源尾数", 30),
    }
    for (top, left), (title, n) in blocks.items():
        for row, cells in enumerate([[title], HEADER, [0, n, n + 1], [1, n + 2, n + 3]], top):
            sheet.write_row(row, left, cells)
    assert values(book, sheet="表1", **part) == [[first, first + 1], [first + 2, first + 3]]
    with pytest.raises(shigen.InputError, match="`block` or `range`"):
        values(book, range="A:C")


def test_a_block_goes_on_past_a_note_and_where_it_says_so(book):
    sheet = book.add_worksheet("b")
    rows = [["漁獲尾数"], HEADER, [0, 1, 2], ["ここから推定値"], [1, 3, 4], ["漁獲尾数（続き）"]]
    rows += [[HEADER[0], 2019], [0, 5], [1, 6], ["体重"], HEADER, [0, 7, 8]]
    for row, cells in enumerate(rows):
        sheet.write_row(row, 0, cells)
    assert values(book, sheet="b", block="漁獲尾数") == [[1, 2, 5], [3, 4, 6]]


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("code", ["m/d", '[$-411]ggge"年"m"月"d"日"', 57])
def test_dates_of_the_daily_table(tmp_path, from_1904, code):
    book = xlsxwriter.Workbook(tmp_path / "book.xlsx", {"date_1904": from_1904})
    sheet = book.add_worksheet()
    sheet.write_row("B2", ["日付", "漁獲量", "統数", "休漁", "基準漁獲量"])
    sheet.write_row("C3", ["（kg）", "（統）", "", "（トン）"])
    for day in (1, 2):
        sheet.write_datetime(day + 2, 1, date(2004, 7, day), style(book, code))
        sheet.write_row(day + 2, 2, [500 * day, 3, False])
    sheet.merge_range("F4:F5", 2000)
    table = read_daily(grid(book))
    assert list(table.index.date) == [date(2004, 7, 1), date(2004, 7, 2)]
    assert table[["catch_t", "trigger_t"]].to_numpy().tolist() == [[0.5, 2000], [1, 2000]]


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ("aji.xlsx", "it has several sheets (年齢別, 指標値)"),
        ({"file": "aji.xlsx", "sheet": "年令別"}, "Change it to `年齢別`"),
        ({"file": "aji.xlsx", "sheet": "年齢別", "block": "漁獲尾教"}, "no block is titled"),
        ({"file": "aji.xlsx", "sheet": "年齢別", "block": "年齢別"}, "fits both"),
        ({"file": "aji.xlsx", "sheet": "年齢別", "range": "A900:B901"}, "it holds no table"),
        ({"file": "aji.xlsx", "range": "A1-B2"}, "data.weight: `A1-B2` is not a range"),
        ({"file": "aji.xlsx", "shet": "年齢別"}, "data.weight.shet: unknown key. Change it to"),
        ({"file": "waa.csv", "sheet": "年齢別"}, "not a workbook"),
        ("old.xls", "old .xls workbook"),
        ("cut.xlsx", "damaged"),
    ],
)
def test_a_wrong_entry_gets_one_message(aji, entry, said):
    write_aji_workbook(aji / "aji.xlsx")
    (aji / "cut.xlsx").write_bytes((aji / "aji.xlsx").read_bytes()[:3000])
    (aji / "old.xls").write_bytes(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(504))
    edit_settings(aji, data__weight=entry)
    (message,) = refusals(aji)
    assert said in message


def test_a_published_workbook_equals_the_tables_taken_from_it(real, tmp_path):
    source = real / "maiwashi_pacific_2024"
    shutil.copyfile(source / SARDINE, tmp_path / SARDINE)
    blocks = {
        "catch_at_age": ("漁獲尾数", "caa"),
        "weight": ("平均体重", "waa"),
        "f_at_age": ("漁獲係数", "expected/faa"),
        "numbers_at_age": ("資源尾数", "expected/naa"),
    }
    data = {k: {"file": SARDINE, "sheet": "補足表2-1", "block": b} for k, (b, _) in blocks.items()}
    names = dict(zip(["N0_trawl", "N1_trawl", "N0_autumn", "SSB_eggs"], "①②③④", strict=True))
    totals = {"catch_t": "漁獲量 太平洋合計", "ssb_t": "親魚量", "recruits": "加入量（億尾）"}
    data["indices"] = {"file": SARDINE, "sheet": "補足表2-2", "columns": names}
    data["history"] = {"file": SARDINE, "sheet": "表3-1", "columns": totals}
    (message,) = refusals(write_settings(tmp_path, data=data))
    assert "row 7, column D (N0_autumn in 2007): `59.77*`" in message

    data["indices"]["starred"] = "missing"
    read = shigen.read_stock(write_settings(tmp_path, data=data)).data
    for key, (_, file) in [*blocks.items(), ("indices", ("", "index"))]:
        expected = read_table(source / f"{file}.csv").dropna(axis="columns", how="all")
        assert tables(read)[key].astype(float).equals(expected.sort_index().astype(float))
    assert read.history.loc[2023, list(totals)].tolist() == pytest.approx([1354e3, 2791e3, 35100])

    found = recognise([source / SARDINE]).found
    assert {key: table.source.sheet for key, table in found.items()} == {
        **dict.fromkeys(blocks, "補足表2-1"),
        "indices": "補足表2-2",
    }
