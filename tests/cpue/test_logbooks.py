"""A logbook, however Excel saved it, gives what the clean one gives."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import shigen
from tests.cpue.cases import bare_stock, fit, simulated

CLEAN = simulated(150, zeros=0.1)
DAYS = pd.to_datetime(CLEAN[["year", "month"]].assign(day=15))
JAPANESE = {"vessel": "船名", "area": "海区", "catch": "漁獲量（トン）", "hauls": "網数"}
OWN = {"catch": "漁獲量", "effort": "網数", "terms": ["年", "月", "海区", "船名"]}


@pytest.fixture(scope="module")
def clean():
    return fit(CLEAN).index


def dated(days):
    return CLEAN.drop(columns=["year", "month"]).rename(columns=JAPANESE).assign(操業日=days)


def saved(tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "logbook.csv").write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize(
    "written",
    [
        lambda day: f"{day.year}/{day.month}/{day.day} 5:30",
        lambda day: f"{day.year}年{day.month}月",
        lambda day: f"H{day.year - 1988}.{day.month}.{day.day}",
        lambda day: f"{day:%Y%m%d}",
        lambda day: str((day - pd.Timestamp("1899-12-30")).days),
    ],
)
def test_dates_in_cp932_under_a_title_and_above_a_total(tmp_path, clean, written):
    table = dated(DAYS.map(written)).to_csv(index=False, lineterminator="\r\n")
    text = f"操業記録,,\r\n\r\n{table},,,100,200,合計\r\n,,,,,注：速報値を含む\r\n"
    found = fit(saved(tmp_path, text, "cp932"), **OWN)
    pd.testing.assert_frame_equal(found.index, clean)
    assert found.dropped.set_index("reason")["rows"]["remark"] == 2
    assert "秘密" not in found.coefficients.to_csv()


def test_semicolons_and_decimal_commas(tmp_path, clean):
    path = saved(tmp_path, CLEAN.to_csv(index=False, sep=";", decimal=","), "utf-16")
    pd.testing.assert_frame_equal(fit(path).index, clean)


def test_a_workbook_with_real_dates_merged_cells_and_another_sheet(tmp_path, clean):
    book, table = openpyxl.Workbook(), dated(DAYS).sort_values("海区")
    book.active.append(["海区", "面積", 3])
    sheet = book.create_sheet("操業")
    for row in [["操業記録"], list(table), *table.itertuples(index=False)]:
        sheet.append(list(row))
    for cell in sheet["F"]:
        cell.number_format = '[$-411]ggge"年"m"月"d"日"'
    sheet["H9"] = "要確認"
    sheet.merge_cells("A3:A12")
    book.save(path := tmp_path / "logbook.xlsx")
    pd.testing.assert_frame_equal(fit(path, **OWN).index, clean)


@pytest.mark.parametrize(
    ("logbook", "settings"),
    [
        (CLEAN, {}),
        (CLEAN.drop(columns=["year", "month"]).assign(day=DAYS), {"columns": {"date": "day"}}),
        (CLEAN.assign(year=CLEAN["year"] - (CLEAN["month"] < 4)), {"year_is": "fishing"}),
        (CLEAN.drop(columns="year").assign(年度=CLEAN["year"] - (CLEAN["month"] < 4)), {}),
    ],
)
def test_rows_before_the_first_month_belong_to_the_fishing_year_before(logbook, settings):
    found = fit(logbook, bare_stock(fishing_year_starts=4), terms=["year"], **settings)
    wanted = (CLEAN["year"] - (CLEAN["month"] < 4)).value_counts().to_dict()
    assert found.by_year.set_index("year")["rows"].to_dict() == wanted


def test_every_dropped_row_is_counted_once_by_its_reason():
    logbook = CLEAN.assign(catch=CLEAN["catch"] + 1, year=CLEAN["year"].astype(float))
    for rows, column, value in [
        ([0], "year", np.nan),
        ([1, 2], "year", 2001),
        ([2, 3, 4, 5], "catch", np.nan),
        ([5, 6], "area", "-"),
        ([7, 8], "hauls", 0),
        ([8, 9, 10, 11], "catch", 0),
    ]:
        logbook.loc[rows, column] = value
    found = fit(logbook, years="2015-2020")
    assert found.dropped.to_numpy().tolist() == [
        ["missing", "year", 1],
        ["other_year", "", 2],
        ["missing", "catch", 3],
        ["missing", "area", 1],
        ["no_effort", "", 2],
        ["no_catch", "", 3],
    ]
    assert found.index["rows"].sum() == len(CLEAN) - 12


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("2015,1,north,秘密丸,80,2,秘密丸", r"row 4, column G \(catch\): this is not a number"),
        ("2015,1,north,秘密丸,80,2,-7.25", "row 4, column G .* negative"),
        ("2015,13,north,秘密丸,80,2,7.25", "row 4, column B .* not a month"),
        ("秘密丸,1,north,秘密丸,80,2,7.25", "row 4, column A .* not a year"),
        ("2015,1,north,秘密丸,2,7.25", "row 4: it has fewer cells"),
        ("2015,1,north,秘密丸,80,2,1,007.25", "row 4: it has more cells"),
    ],
)
def test_a_bad_row_is_refused_by_its_place_and_never_quoted(tmp_path, row, said):
    lines = CLEAN.to_csv(index=False).splitlines()
    with pytest.raises(shigen.InputError, match=said) as refusal:
        _ = fit(saved(tmp_path, "\n".join([*lines[:3], row, *lines[3:]]))).index
    assert "秘密" not in str(refusal.value) and "7.25" not in str(refusal.value)


def test_a_logbook_without_headings_is_not_quoted_either(tmp_path):
    path = saved(tmp_path, CLEAN.assign(vessel="vessels").to_csv(index=False, header=False))
    with pytest.raises(shigen.InputError, match="no column is headed `vessel`") as refusal:
        _ = fit(path).index
    assert "vessels" not in str(refusal.value)


def test_a_stock_that_is_given_another_dataframe_makes_its_index_again():
    history = pd.DataFrame({"year": range(2015, 2021), "catch_t": 100.0})
    stock = fit(CLEAN).stock.replace(
        data={"history": history}, catch_rule={"rule": "type2", "index": "test"}
    )
    before = shigen.apply_catch_rule(stock)
    risen = CLEAN.assign(catch=CLEAN["catch"] * (CLEAN["year"] - 2014))
    after = shigen.apply_catch_rule(before.stock.replace(cpue={"test": {"logbook": risen}}))
    assert after.abc_t > before.abc_t
