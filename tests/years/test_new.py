import pandas as pd
import pytest

import shigen
from shigen.stock.cells import changed_cells
from shigen.stock.settings_file import read_written
from tests.stock.support import write_aji_workbook
from tests.support import EXAMPLES

AJI, HOKKE = EXAMPLES / "sim_aji", EXAMPLES / "hokke_hokkaido" / "history.csv"
UNITS = "--numbers 百万尾 --weight g"


@pytest.mark.parametrize(
    ("kind", "table", "section"),
    [
        ("", "year,catch_t", {"rule": "type3"}),
        ("", "年,漁獲量,CPUE", {"rule": "type2", "index": "CPUE"}),
        (
            "--kind production",
            "year,catch,cpue",
            {"adopted": "s1", "scenarios": {"s1": {"index": "cpue"}}},
        ),
    ],
)
def test_yearly_totals_make_a_stock_that_passes_its_check(sandbox, kind, table, section):
    rows = [
        [year, 900 + year % 7, 3 + year % 5][: table.count(",") + 1] for year in range(2000, 2020)
    ]
    lines = [table, *(",".join(map(str, row)) for row in rows)]
    (sandbox.root / "totals.csv").write_text("\r\n".join(lines), "cp932")
    sandbox.run(f"new a --from totals.csv {kind} --name '=1+1: #魚'")
    stock = shigen.read_stock(sandbox.root / "data" / "a")
    assert stock.written["production" if kind else "catch_rule"] == section
    assert (stock.settings.name, stock.settings.assessment_year) == ("=1+1: #魚", 2020)
    assert stock.data.history["catch_t"][2019] == 900 + 2019 % 7


@pytest.mark.parametrize(
    "sheets",
    [
        {"データ": ["総漁獲量（トン）", "努力量", "CPUE"]},
        {"CPUE": ["Landings (t)", "曳網回数", "CPUE"]},
        {"漁獲量": ["北部", "南部", "合計"], "CPUE": ["CPUE"]},
        {"指標値": ["CPUE"], "水揚量": ["太平洋"]},
    ],
)
def test_a_workbook_of_catch_and_cpue_is_a_stock_without_ages(sandbox, sheets):
    years = pd.Index(range(2000, 2020), name="年")
    share = {"北部": 0.25, "南部": 0.75, "CPUE": 0.01}
    with pd.ExcelWriter(sandbox.root / "a.xlsx") as book:
        for sheet, names in sheets.items():
            columns = {name: share.get(name, 1) * (900 + 4 * (years % 7)) for name in names}
            pd.DataFrame(columns, years).to_excel(book, sheet_name=sheet)
    sandbox.run("new a --from a.xlsx")
    stock = shigen.read_stock(sandbox.root / "data" / "a")
    assert stock.written["catch_rule"] == {"rule": "type2", "index": "CPUE"}
    assert stock.data.history["catch_t"][2019] == 900 + 4 * (2019 % 7)
    assert stock.settings.assessment_year == 2020


def test_tables_are_known_by_the_words_in_their_names(sandbox):
    names = {"caa": "caa_2020", "waa": "年齢別体重", "maa": "aji.MAA", "M": "M-aji"}
    (source := sandbox.root / "old").mkdir()
    for name, renamed in [*names.items(), ("waa", "waa.catch"), ("caa", "naa"), ("M", "faa")]:
        (source / f"{renamed}.csv").write_bytes((AJI / f"{name}.csv").read_bytes())
    (source / "memo.txt").write_text("notes")
    assert "left out: memo.txt" in sandbox.run(f"new a --from old {UNITS}")
    assert "left out: naa.csv" in sandbox.run(f"new b --from old --kind catch-at-age {UNITS}")
    sandbox.run("check")
    assert read_written(sandbox.root / "data" / "a")["data"]["numbers_at_age"] == "naa.csv"
    assert read_written(sandbox.root / "data" / "b")["data"] == {
        "catch_at_age": "caa_2020.csv",
        "weight": "年齢別体重.csv",
        "maturity": "aji.MAA.csv",
        "natural_mortality": "M-aji.csv",
        "catch_weight": "waa.catch.csv",
    }


def test_a_workbooks_tables_are_known_by_their_sheets_and_titles(sandbox):
    write_aji_workbook(sandbox.root / "aji.xlsx")
    assert "Still to do" not in sandbox.run(f"new a --from aji.xlsx {UNITS}")
    stock = shigen.read_stock(sandbox.root / "data" / "a")
    assert list(changed_cells(shigen.read_stock(AJI).data, stock.data)) == []
    write_aji_workbook(sandbox.root / "aji.xlsx", first_catch="279*")
    assert "`279*` has a footnote mark" in sandbox.run(f"new b --from aji.xlsx {UNITS}")


def test_a_frasyr_results_file_is_known_by_its_contents(sandbox, real):
    sandbox.run(f"new a --from '{real / 'maaji_pacific_vpa_output'}' {UNITS}")
    assert shigen.read_stock(sandbox.root / "data" / "a").written["data"] == {
        "frasyr_results": "vpa.csv"
    }


@pytest.mark.parametrize(
    ("arguments", "asked"),
    [
        (f"--from '{AJI}'", "units.numbers"),
        (f"--from '{HOKKE}'", "catch_rule.index"),
        (f"--from '{HOKKE}' --kind production", "production.adopted"),
        (f"--kind estimates {UNITS}", "naa.csv is not in the stock folder"),
    ],
    ids=["units", "index", "scenario", "tables"],
)
def test_what_cannot_be_known_is_asked_for_and_not_guessed(sandbox, arguments, asked):
    assert asked in sandbox.run(f"new a {arguments}").partition("Still to do")[2]
    assert asked in sandbox.run("check", succeeds=False)


def test_nothing_is_made_or_overwritten_on_a_refusal(sandbox):
    sandbox.run("new a")
    (sandbox.root / "caa_new.csv").write_bytes((AJI / "caa.csv").read_bytes())
    for arguments, cause in [
        ("a --kind catch", "already exists"),
        ("'b c'", "cannot be a stock's id"),
        ("b --numbers 万", "not a unit"),
        (f"b --from '{AJI / 'index.csv'}'", "the kind of stock is not clear"),
        ("b --from nowhere", "no such file"),
        (f"b --from '{AJI}' caa_new.csv", "both this and caa.csv"),
        (f"b --from '{AJI / 'stock.yaml'}'", "not clear what this table holds"),
    ]:
        assert cause in sandbox.run(f"new {arguments}", succeeds=False)
    assert [path.name for path in (sandbox.root / "data").iterdir()] == ["a"]
    assert "vpa" in read_written(sandbox.root / "data" / "a")
