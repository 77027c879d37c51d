"""Whatever a file holds, it gives the right result or a message. `FUZZ=100` runs 100 times more."""

import csv
import io
import os
import re
import zipfile
from contextlib import contextmanager, suppress
from typing import get_args

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import BaseModel

import shigen
from shigen.stock.folder import checked_stock, read_tables
from shigen.stock.keys import edited
from shigen.stock.recognising import recognise
from shigen.stock.settings.data import Source
from shigen.stock.settings.stock import COMMON_KEYS
from shigen.stock.settings_file import parse_settings, read_written
from shigen.stock.tables.by_year import read_age_column, read_year_table
from shigen.stock.tables.daily import read_daily
from shigen.stock.tables.frasyr import split_blocks
from shigen.stock.tables.monthly import read_monthly_catch
from shigen.stock.tables.reader import TableFile
from shigen.stock.tables.yearly import read_history, read_stocking
from tests.support import EXAMPLES, copy_stock


def seeded(examples):
    count = examples * int(os.environ.get("FUZZ", "1"))
    return settings(max_examples=count, derandomize=True, deadline=None, database=None)


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def save(path, rows, form):
    if form == "xlsx":
        with xlsxwriter.Workbook(path, {"in_memory": True, "strings_to_numbers": True}) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    else:
        text = io.StringIO()
        csv.writer(text, delimiter=form[0]).writerows(rows)
        path.write_bytes(text.getvalue().encode(form[1:]))
    return path


FORMS = st.sampled_from([",cp932", ",utf-8-sig", ",euc_jp", "\tutf-16", "xlsx"])
# Values that could be taken for ages or years are the hard ones.
VALUES = st.sampled_from([0, 1, 2, 0.25, 1990, 2017, 2018, 1279.5, 25.394, 1234567])


@st.composite
def dressed_tables(draw):
    """Return a table's values, and its rows as someone might have laid them out."""

    def one_of(*choices):
        return draw(st.sampled_from(choices))

    ages = draw(st.permutations(range(draw(st.integers(2, 4)))))
    years = draw(st.permutations(range(2016, 2016 + draw(st.integers(2, 4)))))
    values = {(age, year): draw(VALUES) for age in ages for year in years}
    age, number = one_of("{}", "{}歳").format, one_of("{}", "{:,}", " {} ").format
    year = one_of(str, "{}年漁期".format, lambda year: f"H{year - 1988}")
    layout = one_of("across", "down", "long")
    if layout == "across":
        rows = [["年齢", *map(year, years)]]
        rows += [[age(a), *(number(values[a, y]) for y in years)] for a in ages]
    elif layout == "down":
        rows = [["年", *map(age, ages)]]
        rows += [[year(y), *(number(values[a, y]) for a in ages)] for y in years]
    else:
        rows = [
            ["年", "年齢", "尾数"],
            *([year(y), age(a), number(n)] for (a, y), n in values.items()),
        ]
    if draw(st.booleans()):
        rows.append(["計", *[""] * (layout == "long"), *["9"] * len(rows[0])][: len(rows[0])])
    if draw(st.booleans()):
        rows = [[*row, "暫定" if n else "備考"] for n, row in enumerate(rows)]
    order, margin = draw(st.permutations(range(len(rows[0])))), one_of([], [""])
    rows = [margin + [row[n] for n in order] for row in rows]
    above = one_of([], [["表1 年齢別漁獲尾数"], []], [["2019年度"], ["", "", "単位：千尾"]])
    return values, above + rows + one_of([], [[], ["注：2018年は暫定値"]])


@seeded(60)
@given(dressed_tables(), FORMS)
def test_any_ordinary_layout_gives_the_same_values(scratch, table, form):
    values, rows = table
    grid = TableFile(save(scratch / "caa", rows, form), "caa").grid(Source(file="caa"))
    assert read_year_table(grid, "age").values.stack().to_dict() == values


WORDS = st.sampled_from(
    re.split(
        r"\|",
        "|||age|year|年|月|index|計|備考|単位|題|(t)|0|1+|100|2017|2018|H30|2019*|1.5|1,5|1e999|-"
        '|x|"|#|# catch at age|catch_t|survivors|=A1|5%|2004/7/1|2004/2/30|date|closed',
    )
)
SEEDS = [
    [],
    [["題"], ["age", "2017", "2018"], ["0", "1", "2"], ["1", "3", "4"]],
    [["year", "catch_t", "index"], ["", "(t)", ""], ["2017", "1", "2"], ["2018", "3", "4"]],
    [["year", "age", "n"], ["2017", "0", "1"], ["2017", "1", "2"]],
    [["year", *map(str, range(1, 13))], ["2017", *"1" * 12]],
    [["date", "catch", "fleets", "closed", "trigger"], ["2004/7/1", "1", "2", "0", "9"]],
]
READERS = [
    lambda grid: read_year_table(grid, "age"),
    lambda grid: read_history(grid, {}, "尾"),
    lambda grid: read_history(grid, {"recruits": "index"}, "尾"),
    lambda grid: read_stocking(grid, {}),
    read_age_column,
    read_monthly_catch,
    read_daily,
    split_blocks,
]
PARTS = st.sampled_from([{}, {}, {"block": "題"}, {"range": "B2:C4"}, {"starred": "missing"}])


@contextmanager
def result_or_message():
    try:
        yield
    except shigen.InputError as refusal:
        assert all(problem.file and problem.cause and problem.fix for problem in refusal.problems)


def read_every_way(path, **part):
    with result_or_message():
        recognise([path])
    with result_or_message():
        grid = TableFile(path, "table").grid(Source(file="table", **part))
        for reader in READERS:
            with result_or_message():
                reader(grid)


@seeded(60)
@given(
    st.sampled_from(SEEDS),
    st.lists(st.tuples(st.integers(0, 5), st.integers(0, 4), WORDS), max_size=12),
    st.sampled_from([",utf-8", ";cp932", "\tutf-16", "xlsx"]),
    PARTS,
)
def test_any_cells_give_a_table_or_a_message(scratch, seed, edits, form, part):
    rows = [[*row, *[""] * 5] for row in [*seed, *[[]] * 6]]
    for row, column, word in edits:
        rows[row][column] = word
    read_every_way(save(scratch / "caa.csv", rows, form), **part)


@seeded(30)
@given(st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"age,2017\n0,"]), st.binary(max_size=30))
def test_any_bytes_give_a_table_or_a_message(scratch, start, content):
    (scratch / "caa.csv").write_bytes(start + content)
    read_every_way(scratch / "caa.csv")


@seeded(15)
@given(st.data(), st.sampled_from(["", "0", "-1", "x", "1e999", "99999999", "A1:XFD1048576", "<"]))
def test_a_damaged_workbook_gives_a_table_or_a_message(scratch, data, junk):
    with zipfile.ZipFile(save(scratch / "caa.xlsx", SEEDS[1], "xlsx")) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    parts["xl/worksheets/sheet1.xml"] = parts["xl/worksheets/sheet1.xml"].replace(
        "</sheetData>", '</sheetData><mergeCells><mergeCell ref="B3:C3"/></mergeCells>'
    )
    name = data.draw(st.sampled_from([n for n in parts if re.search("sheet|book|Strings|sty", n)]))
    spans = [found.span() for found in re.finditer(r'(?<==")[^"]+|(?<=>)[^<]+', parts[name])]
    start, end = data.draw(st.sampled_from(spans))
    parts[name] = parts[name][:start] + junk + parts[name][end:]
    with zipfile.ZipFile(scratch / "caa.xlsx", "w") as book:
        for name, text in parts.items():
            book.writestr(name, text)
    read_every_way(scratch / "caa.xlsx")


@pytest.fixture(scope="module")
def stocks(scratch):
    folders = [copy_stock(path.parent, scratch) for path in sorted(EXAMPLES.glob("*/stock.yaml"))]
    return [(f, read_written(f), shigen.read_stock(f)) for f in folders]


def keys_of(settings, above=()):
    """Yield the keys that the settings accept, going into those that are filled in."""
    if isinstance(settings, BaseModel):
        fields = type(settings).model_fields
        inner = {field.alias or name: getattr(settings, name) for name, field in fields.items()}
        for name, field in fields.items():
            for model in get_args(field.annotation) if getattr(settings, name) is None else ():
                yield from ((*above, name, key) for key in getattr(model, "model_fields", ()))
    else:
        inner = settings if isinstance(settings, dict) else {}
    for name, value in inner.items():
        yield (*above, str(name))
        yield from keys_of(value, (*above, str(name)))


SCALARS = st.sampled_from(
    [
        *(
            None,
            True,
            0,
            1,
            2,
            -1,
            0.5,
            1e-300,
            1e300,
            10**400,
            float("nan"),
            1800,
            2010,
            2019,
            2500,
        ),
        *(
            "",
            "x",
            "hs",
            "last 3",
            "last 999",
            "0-3",
            "2010-2030",
            "caa.csv",
            "index.csv",
            "x" * 300,
        ),
    ]
)
JUNK = SCALARS | st.lists(SCALARS, max_size=4) | st.dictionaries(SCALARS, SCALARS, max_size=2)


@seeded(60)
@given(st.data(), JUNK)
def test_any_setting_gives_a_stock_or_a_message(stocks, data, value):
    folder, written, stock = data.draw(st.sampled_from(stocks))
    key = data.draw(st.sampled_from(list(keys_of(stock.settings))))
    with suppress(TypeError, ValueError):  # where the key's parent is written in a short form
        written = edited(written, {key: value})
    with result_or_message():
        settings = parse_settings(written)
        tables = read_tables(folder, written)[1] if key[0] in COMMON_KEYS else stock.data
        checked_stock(folder, settings, tables, written)


MARKS = st.sampled_from(
    [*"\t\n:-[]{}#&*!|>'\"%?　\x00\x85", "- ", "? ", "<<: ", "*a", "&a ", "\n---\n", "2020-13-45"]
    + [
        f"!!{tag} "
        for tag in ("int", "bool", "set", "omap", "binary", "timestamp", "python/name:id")
    ]
)


@seeded(30)
@given(st.lists(st.tuples(st.integers(0, 400), st.integers(0, 3), MARKS), min_size=1, max_size=3))
def test_any_slip_in_stock_yaml_gives_settings_or_a_message(scratch, slips):
    text = (EXAMPLES / "hokke_hokkaido" / "stock.yaml").read_text("utf-8")
    for at, dropped, mark in slips:
        text = text[:at] + mark + text[at + dropped :]
    (scratch / "stock.yaml").write_text(text, "utf-8")
    with result_or_message():
        parse_settings(read_written(scratch))
