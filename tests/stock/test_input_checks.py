"""Inputs that open, but may not mean what was read, fail a check that names the place."""

import numpy as np
import pandas as pd
import pytest

import shigen
from shigen.cli import main
from shigen.results.input_checks import input_checks
from shigen.stock.tables.by_year import read_year_table
from shigen.stock.tables.daily import read_daily
from shigen.stock.tables.delimited import parse_grid
from shigen.stock.understood import understood
from tests.stock.support import doubts, edit_table, refusals, replace_in
from tests.support import EXAMPLES, edit_settings
from tests.vpa.stocks import read_table, write_settings


def checks(folder):
    return {check.name: check for check in input_checks(shigen.read_stock(folder))}


def test_the_examples_fail_none():
    for path in EXAMPLES.glob("*/stock.yaml"):
        assert checks(path.parent) == {}, path


def blank_oldest(folder, file, years):
    def change(table):
        table.loc[3, list(map(str, years))] = np.nan
        return table

    edit_table(folder / file, change)
    edit_settings(folder, vpa={})


@pytest.mark.parametrize("years", [[2019], [2017, 2018, 2019], [2000, 2001]])
def test_blank_oldest_cells_are_critical_until_the_plus_group_is_declared(aji, years):
    blank_oldest(aji, "caa.csv", years)
    check = checks(aji)["plus_group_change"]
    assert check.critical
    assert f"(age 3 in {years[0]}): the cell is blank" in check.message
    assert "3歳が空欄" in check.caveat
    edit_settings(aji, data__catch_at_age={"file": "caa.csv", "oldest_age_from": {years[0]: 2}})
    assert checks(aji) == {}


def test_a_plus_group_that_starts_the_table_or_is_in_the_weights_too_is_meant(aji):
    blank_oldest(aji, "caa.csv", [1985, 1986, 2018, 2019])
    blank_oldest(aji, "waa.csv", [2018, 2019])
    assert checks(aji) == {}


def test_an_index_row_that_lost_its_leading_blanks(aji):
    text = (aji / "index.csv").read_text("utf-8")
    (row,) = (line for line in text.splitlines() if line.startswith("age0_numbers"))
    replace_in(aji / "index.csv", row, row.replace("NA,", "").replace(",,", ""))
    check = checks(aji)["short_row"]
    assert check.critical
    assert (
        "row 2: it has 19 of 35 cells, which were read as age0_numbers in 1985-2003"
        in check.message
    )
    edit_settings(aji, vpa={})
    assert not checks(aji)["short_row"].critical  # nothing uses it now
    edit_settings(aji, data__indices={"file": "index.csv", "short_rows": "missing"})
    assert checks(aji) == {}


@pytest.mark.parametrize(("last", "critical"), [("1.3", True), ("700", False)])
def test_a_short_year_is_critical_if_its_value_seems_to_have_slipped(last, critical):
    grid = parse_grid(f"year,catch_t,cpue\n2000,583,1.5\n2001,607,2\n2002,{last}\n", "history.csv")
    read_year_table(grid, "name")
    assert doubts(grid) == [("short_row", critical)]


@pytest.mark.parametrize(("factor", "critical"), [(1.005, None), (1.05, False), (1.23, True)])
def test_a_stated_catch_is_held_against_catch_at_age(aji, factor, critical):
    catch = (read_table(aji / "caa.csv") * read_table(aji / "waa.csv")).sum() * factor
    catch.round(-3).rename("catch_t").rename_axis("year").to_csv(aji / "history.csv")
    edit_settings(aji, data__history="history.csv")
    assert getattr(checks(aji).get("stated_catch"), "critical", None) == critical
    if critical:
        edit_settings(aji, data__history={"file": "history.csv", "totals": "differ"})
        check = checks(aji)["stated_catch"]
        assert not check.critical
        assert "年齢別漁獲尾数と体重の積と最大2" in check.caveat
        assert "本書には後者を示した" in check.caveat


def test_a_stale_title_over_the_stated_catch_still_opens(aji):
    catch = (read_table(aji / "caa.csv") * read_table(aji / "waa.csv")).sum()
    table = catch.rename("catch_t").rename_axis("year").to_csv()
    (aji / "history.csv").write_text(f"単位:千トン\n{table}", "utf-8")
    edit_settings(aji, data__history="history.csv")
    assert checks(aji)["stated_unit"].critical
    edit_settings(aji, data__history={"file": "history.csv", "unit": "t"})
    assert checks(aji) == {}


def test_a_unit_that_contradicts_the_settings_is_critical_and_changes_nothing(aji):
    clean = shigen.read_stock(aji)
    replace_in(aji / "caa.csv", ",1985", "(×10^3尾),1985")
    found = checks(aji)["stated_unit"]
    assert found.critical
    assert "row 1, column A: it says `×10^3尾`, but `units.numbers` is 百万尾" in found.message
    assert shigen.read_stock(aji).data.catch_at_age.equals(clean.data.catch_at_age)


AGES = "age,2017,2018,2019,計\n0,10.4,20,30,60\n1,5.4,25,35,65\n2,1.4,2,3,6\n計,17,47,68,131\n"
MONTHS = f"年,{','.join(map(str, range(1, 13)))},年計\n2017{',5' * 12},60\n2018{',2' * 12},24\n"
AREAS = (
    "年,北,南,合計,CPUE\n2017,10,20,30,4\n2018,15,25,40,7\n2019,12,,12,5\n平均,12.3,22.5,27.3,5.3\n"
)


@pytest.mark.parametrize(
    ("text", "kind", "right", "wrong", "place"),
    [
        (AGES, "age", ",25,35,65", ",52,35,92", "row 5, column C"),
        (AGES, "age", ",30,60", ",30,90", "row 2, column E"),
        (AGES, "age", "計,17,47,68", "計,27,57,78", "row 5, column B"),
        (MONTHS, "month", "2018,2", "2018,20", "row 3, column N"),
        (AREAS, "name", "25,40", "25,80", "row 3, column D"),
        (AREAS, "name", "22.5", "32.5", "row 5, column C"),
    ],
)
def test_a_table_is_held_against_its_own_totals(text, kind, right, wrong, place):
    read_year_table(grid := parse_grid(text, "table.csv"), kind)
    assert doubts(grid) == []
    read_year_table(grid := parse_grid(text.replace(right, wrong), "table.csv"), kind)
    assert doubts(grid) == [("stated_total", True)]
    assert grid.reading.doubts[0].problem.where == place


def test_a_total_in_another_unit_is_of_something_else():
    read_year_table(
        grid := parse_grid("age,2017,2018\n0,1,2\n1,3,4\n計(トン),90,80\n", "caa"), "age"
    )
    assert doubts(grid) == []


@pytest.mark.parametrize(("total", "found"), [(12, []), (21, [("stated_total", True)])])
def test_the_daily_tables_totals(total, found):
    days = ["2004/7/30,3,1,0,", "2004/7/31,4,1,0,", "7月計,7,2,,", "2004/8/1,5,1,0,"]
    text = "\n".join(["date,catch,fleets,closed,trigger", *days, f"合計,{total},3,,"])
    assert len(read_daily(grid := parse_grid(text, "daily.csv"))) == 3
    assert doubts(grid) == found


def frasyr_folder(folder, current_f, biomass=(1.5, 1.5, 1.5, 1.5), **settings):
    blocks = {
        "catch at age": [[1] * 4] * 2,
        "maturity at age": [[0] * 4, [1] * 4],
        "weight at age (g)": [[50] * 4, [100] * 4],
        "M at age": [[0.4] * 4] * 2,
        "fishing mortality at age": [[0.1, 0.2, 0.3, 0.7], [0.2, 0.4, 0.6, 1.4]],
        "numbers at age": [[10] * 4] * 2,
    }
    years = range(2016, 2020)
    parts = [f"# {t}\n{pd.DataFrame(rows, columns=years).to_csv()}" for t, rows in blocks.items()]
    parts.append("# Current F\n" + "\n".join(map(str, current_f)))
    parts.append("# release alive dat (千尾)\n,2018,2019\n0,500,600\n")
    totals = pd.DataFrame([biomass], ["Total biomass"], years)
    parts.append(f"# total and spawning biomass\n{totals.to_csv()}")
    (folder / "vpa.csv").write_text("\n".join(parts), "utf-8")
    return write_settings(folder, data={"frasyr_results": "vpa.csv"}, vpa={}, **settings)


def test_a_frasyr_files_current_f_is_held_against_the_stocks(tmp_path):
    assert checks(frasyr_folder(tmp_path, [0.4, 0.8])) == {}
    assert shigen.read_stock(tmp_path).data.stocked.tolist() == [0.5, 0.6]
    check = checks(frasyr_folder(tmp_path, [0.2, 0.4]))["file_current_f"]
    assert "write `current: {years: 2016-2018}`" in check.message
    assert "2017～2019年の漁獲係数の平均を用いた" in check.caveat
    assert not check.critical  # no advice rests on it
    assert checks(frasyr_folder(tmp_path, [0.2, 0.4], current={"years": "2016-2018"})) == {}
    assert "f: [0.9, 0.1]" in checks(frasyr_folder(tmp_path, [0.9, 0.1]))["file_current_f"].message


def test_a_frasyr_files_totals_are_held_against_its_tables(tmp_path):
    check = checks(frasyr_folder(tmp_path, [], biomass=(1.51, 1.5, 1.5, 2.5)))["stated_total"]
    assert "(Total biomass in 2019): it is 2.5, but numbers at age × weight is 1.5" in check.message


def test_an_empty_extra_year_is_left_out(aji):
    clean = shigen.read_stock(aji).data
    for file in ("index.csv", "waa.csv"):
        edit_table(aji / file, lambda table: table.assign(**{"2020": np.nan}))
    data = shigen.read_stock(aji).data
    assert data.indices.equals(clean.indices)
    assert data.weight.values.equals(clean.weight.values)
    edit_table(aji / "index.csv", lambda table: table.assign(**{"2020": 1.0}))
    assert "its years are 1985-2020" in refusals(aji)[0]


def test_check_prints_failed_checks_and_what_it_understood(aji, tmp_path, monkeypatch, capsys):
    main(["init", str(tmp_path / "workspace")])
    monkeypatch.chdir(tmp_path / "workspace")
    blank_oldest(aji.rename(tmp_path / "workspace/data/aji"), "caa.csv", [2019])
    assert main(["check", "aji", "--show"]) == 0
    printed = capsys.readouterr().out
    assert "critical, plus_group_change: caa.csv: row 5, column AJ" in printed
    assert "years 1985-2019, ages 0-3+, in 百万尾 (no unit is stated" in printed


def test_what_was_understood_of_a_history(tmp_path):
    (tmp_path / "h.csv").write_text(
        "単位:100t\n年,漁獲量,cpue(kg/網),計\n2000,5,1,\n2001,6,,\n", "utf-8"
    )
    data = {"history": {"file": "h.csv", "columns": {"catch_t": "漁獲量", "cpue": "cpue"}}}
    assert list(understood(shigen.read_stock(write_settings(tmp_path, data=data)))) == [
        "history: h.csv",
        "  catch_t: years 2000-2001, in トン (from 100t in row 1, column A); 2001: 600",
        "  cpue: years 2000, stated as kg/網; 2000: 1",
        "  left out: 計",
    ]
