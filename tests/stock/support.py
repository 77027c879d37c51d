"""Ways to rewrite a stock folder, and to hear what is said of it."""

import csv
import io
from dataclasses import replace

import pandas as pd
import pytest
import xlsxwriter

import shigen
from shigen.stock.tables.delimited import parse_grid
from tests.support import EXAMPLES


def replace_in(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")


def edit_table(path, change):
    change(pd.read_csv(path, index_col=0)).to_csv(path)


def grid_of(rows, **declared):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return replace(parse_grid(text.getvalue(), "table.csv"), **declared)


def doubts(grid):
    return sorted({(doubt.name, doubt.critical) for doubt in grid.reading.doubts})


def refusals(folder):
    with pytest.raises(shigen.InputError) as refusal:
        shigen.read_stock(folder)
    return str(refusal.value).replace(f"{folder.as_posix()}/", "").splitlines()


def write_aji_workbook(path, first_catch=None):
    """Write sim_aji's tables as an agency lays them out, and return the `data` that names them."""
    blocks = {
        "catch_at_age": ("caa", "漁獲尾数", "（百万尾）"),
        "weight": ("waa", "平均体重", "（g）"),
        "maturity": ("maa", "成熟率", ""),
        "natural_mortality": ("M", "自然死亡係数", ""),
    }
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("年齢別")
        sheet.merge_range("A1:H1", "補足表2-1　コホート解析の入力")
        for n, (file, title, unit) in enumerate(blocks.values()):
            table = pd.read_csv(EXAMPLES / "sim_aji" / f"{file}.csv", index_col=0)
            rows = [[f"年齢別{title}{unit}"], ["年齢＼年", *map(int, table.columns)]]
            rows += [[f"{age}歳", *values] for age, values in table.iterrows()]
            for row, cells in enumerate([*rows, ["計", *table.sum()]], start=2 + 8 * n):
                sheet.write_row(row, 0, cells)
        if first_catch:
            sheet.write("B5", first_catch)
        sheet = book.add_worksheet("指標値")
        table = pd.read_csv(EXAMPLES / "sim_aji" / "index.csv", index_col=0).T
        sheet.write_row(0, 0, ["年", *table.columns])
        for row, (year, values) in enumerate(table.iterrows(), start=1):
            sheet.write_row(row, 0, [int(year), *("-" if pd.isna(v) else v for v in values)])
    data = {
        k: {"file": path.name, "sheet": "年齢別", "block": b} for k, (_, b, _) in blocks.items()
    }
    return data | {"indices": {"file": path.name, "sheet": "指標値"}}
