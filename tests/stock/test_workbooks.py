"""Workbooks, written here by XlsxWriter, read like the CSV files that hold the same tables."""

import shutil
import zipfile
from datetime import date
from pathlib import Path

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
from shigen.stock.tables.yearly import read_history
from tests.stock.support import doubts, refusals, write_aji_workbook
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


def catch(book, **source):
    table = grid(book, **source)
    return read_history(table, {"catch_t": "漁獲量"}, "尾").values.iloc[0, 0], doubts(table)


def catch_sheet(book, name="漁獲", code="General", top=0):
    sheet = book.add_worksheet(name)
    sheet.write_row(top, 0, ["年", "漁獲量"])
    sheet.write_column(top + 1, 0, [2017, 2018])
    sheet.write_column(top + 1, 1, [1234567, 2000000], style(book, code))
    return sheet


@pytest.mark.parametrize(
    ("code", "tonnes", "shown", "is_named"),
    [
        ("#,##0,", 1234.567, "1,235", True),
        ("0.0,,", 1.234567, "1.2", True),
        ('0"000"', 1234567e3, "1234567000", True),
        (";;;", 1234567, "", True),
        ('#,##0,"千トン"', 1234567, "1,235千トン", False),
        ('0"."0,"万トン"', 1234567, "123.5万トン", False),
        ('[>=1000000]0.0,,"M";[>=1000]0,"K";0', 1234567, "1.2M", False),
        ('#,##0" kg"', 1234.567, "1,234,567 kg", False),
        (r"0\t_);[Red]\(0\)", 1234567, "1234567t", False),
        ("0.00E+00", 1234567, "1234567", False),
        ('_ * #,##0.0_ ;_ * \\-#,##0.0_ ;_ * "-"_ ;_ @_ ', 1234567, "1,234,567.0", False),
    ],
)
def test_a_format_is_read_as_it_is_seen(book, code, tonnes, shown, is_named):
    catch_sheet(book, code=code)
    assert catch(book, sheet="漁獲") == (
        pytest.approx(tonnes),
        [("number_format", True)] * is_named,
    )
    assert grid(book, sheet="漁獲").rows[1][1].shown == shown


def test_a_stated_unit_tells_what_a_format_in_thousands_means(book):
    catch_sheet(book, "漁獲量（千トン）", "#,##0,")
    assert catch(book, sheet="漁獲量（千トン）") == (pytest.approx(1234567), [])


@pytest.mark.parametrize(
    ("value", "code"),
    [(43191, '[$-411]ggge"年度"'), (43191, "[$-411]ge"), (43191, "yy"), (30, '"平成"0"年"')],
)
def test_a_year_that_a_format_shows(book, value, code):
    book.worksheets()[0].write("C1", value, style(book, code))
    assert read_year_table(grid(book), "age").years == [2017, 2018]


@pytest.mark.parametrize(
    ("state", "part"),
    [
        (lambda sheet: sheet.insert_textbox("D1", "単位：10トン"), {}),
        (lambda sheet: sheet.write_comment("B4", "担当者:\n単位は10トン"), {}),
        (lambda sheet: sheet.set_header("&L漁獲量&R&8（単位：10トン）"), {}),
        (lambda sheet: sheet.write("A3", "単位：10トン"), {"range": "A4:B6"}),
        (lambda sheet: sheet.write("A7", "注：単位は10トン"), {"range": "4:6"}),
        (lambda sheet: sheet.write_column("A1", ["単位：10トン", "", "表1"]), {"block": "表1"}),
    ],
)
def test_a_unit_outside_the_cells_that_are_read(book, state, part):
    state(catch_sheet(book, top=3))
    assert catch(book, sheet="漁獲", **part) == (12345670, [])


def test_the_unit_of_another_table_on_the_sheet_is_not_taken(book):
    sheet = catch_sheet(book, top=6)
    for row, cells in enumerate([["単位：千トン"], ["年", "量"], [2017, 1], ["注：単位は千トン"]]):
        sheet.write_row(row, 0, cells)
    sheet.write("A6", "表2")
    assert catch(book, sheet="漁獲", block="表2") == (1234567, [])
    assert catch(book, sheet="漁獲", range="7:9") == (1234567, [])


STRICT = "http://purl.oclc.org/ooxml/"
PRINT_TITLES = '<definedName name="_xlnm.Print_Titles" localSheetId="0">#N/A</definedName>'


@pytest.mark.parametrize(
    "changes",
    [
        {"</sheets>": f"</sheets><definedNames>{PRINT_TITLES}</definedNames>"},
        {'<family val="2"/>': '<family val="18"/>'},
        {"<t>0歳</t>": '<t>0歳</t><rPh sb="1" eb="2"><t>サイ</t></rPh>'},
        {'<c r="B2">': "<c>", '<row r="2"': "<row"},
        {
            "http://schemas.openxmlformats.org/spreadsheetml/2006/": f"{STRICT}spreadsheetml/",
            "http://schemas.openxmlformats.org/officeDocument/2006/": f"{STRICT}officeDocument/",
            's="1"><v>43191': 's="1" t="d"><v>2018-04-01',
        },
    ],
    ids=["print titles", "font family", "furigana", "no addresses", "strict"],
)
def test_what_other_programs_write_into_a_workbook(book, changes):
    book.worksheets()[0].write("C1", 43191, style(book, "yyyy"))
    book.close()
    with zipfile.ZipFile(book.filename) as saved:
        parts = {name: saved.read(name).decode() for name in saved.namelist()}
    for old, new in changes.items():
        assert any(old in text for text in parts.values())
        parts = {name: text.replace(old, new) for name, text in parts.items()}
    with zipfile.ZipFile(book.filename, "w") as saved:
        for name, text in parts.items():
            saved.writestr(name, text)
    assert values(book) == [[1, 2], [3, 4]]


def test_an_old_workbook():
    """It has a title of 10³トン, years as dates, and a catch shown in thousands."""
    table = TableFile(Path(__file__).with_name("old.xls"), "old.xls").grid(Source(file="old.xls"))
    read = read_history(table, {"catch_t": "漁獲量"}, "尾").values.loc["catch_t"]
    assert read.to_dict() == pytest.approx({2017: 1234567, 2018: 2000000})


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"<html><table>", "a web page"),
        (bytes.fromhex("d0cf11e0a1b11ae1") + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
)
def test_a_file_that_is_no_workbook_gets_its_true_cause(tmp_path, content, said):
    (tmp_path / "book.xls").write_bytes(content)
    with pytest.raises(shigen.InputError, match=said):
        TableFile(tmp_path / "book.xls", "book.xls")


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
