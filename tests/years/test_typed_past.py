"""Assessments made before shigen, typed into a table."""

import re
import shutil

import pandas as pd
import pytest

import shigen
from shigen.past import past_assessments
from shigen.recompute import rerun
from shigen.results.input_checks import input_checks
from shigen.sections import changes
from tests.support import REFERENCE, copy_stock, edit_settings

FROZEN = REFERENCE / "archive_format_1"  # assessed in 2020, with the archive of 2019
LAYOUTS = {
    "a column for each quantity": """\
assessment_year,year,ssb_t,recruits,abc_t
2018,2016,300000,4000,
2018,2017,310000,4100,
2018,2018,320000,,
2018,2019,,,110000
""",
    "one value a row, with units in the names": """\
assessment_year,year,quantity,value,status
2018,2016,ssb_kt,300,estimated
2018,2017,ssb_kt,310,
2018,2018,ssb_kt,320,projected
2018,2016,recruits_100millions,40,final
2018,2017,recruits_100millions,41,推定値
2018,2019,abc_limit_kt,110,
2020,2019,ssb_kt,999,estimated
""",
    "years across, as reports print it": """\
過去の評価,,,,,,
評価年度,項目,2016年,2017年,2018年,2019年,備考
平成30年度,親魚量（千トン）,300,310,320,－,2018年再評価
,加入量（億尾）,40,41,,,
,ABC（万トン）,,,,11,
注：報告書による。,,,,,,
""",
    "units in the title": """\
単位：親魚量とABCは千トン、加入量は億尾,,,,
年,親魚量,加入量,ABC,assessed_in
2016,300,40,,2018
2017,310,41,,2018
2018,320,,,2018
2019,,,110,2018
""",
}


def with_table(tmp_path, text, archived=False, **source):
    folder = copy_stock(FROZEN, tmp_path, data__past_assessments={"file": "past.csv", **source})
    (folder / "past.csv").write_text(text, "utf-8")
    if not archived:
        shutil.rmtree(folder / "archive")
    return folder


def cells(stock):
    table = past_assessments(stock).set_index(["assessment_year", "quantity", "year"])
    return {key: (pytest.approx(row["value"]), row["status"]) for key, row in table.iterrows()}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_every_layout_gives_the_same_values(tmp_path, text):
    stock = shigen.read_stock(with_table(tmp_path, text))
    assert cells(stock) == {
        (2018, "ssb_t", 2016): (300_000, "estimated"),
        (2018, "ssb_t", 2017): (310_000, "estimated"),
        (2018, "ssb_t", 2018): (320_000, "projected"),
        (2018, "recruits", 2016): (4000, "estimated"),
        (2018, "recruits", 2017): (4100, "estimated"),
        (2018, "abc_t", 2019): (110_000, "estimated"),
    }
    assert input_checks(stock) == []


def test_columns_maps_other_names_and_unknown_quantities_keep_theirs(tmp_path):
    text = "報告,year,産卵親魚（千トン）,north_gamma\n2018,2017,310,0.86\n"
    names = {"assessment_year": "報告", "ssb_t": "産卵親魚"}
    assert cells(shigen.read_stock(with_table(tmp_path, text, columns=names))) == {
        (2018, "ssb_t", 2017): (310_000, "estimated"),
        (2018, "north_gamma", 2017): (0.86, "estimated"),
    }


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("year,ssb_t,catch_t\n2017,1,2", "no column `assessment_year`"),
        ("評価年度,year,ssb_t\n去年,2017,1", "row 2, column A: `去年` is not the year"),
        ("評価年度,year,ssb_t\n2018,2017,1\n2018,2017,2", "already given in row 2"),
        ("評価年度,year,ssb_t\n2018,2016,1\n2018,2017,abc", "`abc` is not a number"),
        ("評価年度,year,ssb_t\n2018,2017,-1", "below zero"),
        ("評価年度,year,sbb\n2018,2017,1", "no quantity that shigen knows"),
        ("評価年度,year,ssb_t,status\n2018,2017,1,guess", "`guess` is not a status"),
        ("評価年度,year,ssb_t\n2020,2019,1", "no assessment before 2020"),
    ],
)
def test_a_bad_table_is_refused_plainly(tmp_path, text, words):
    with pytest.raises(shigen.InputError, match=words):
        shigen.read_stock(with_table(tmp_path, text))


def test_typed_years_stand_beside_the_archives_which_win(tmp_path):
    text = "評価年度,year,ssb_t\n2018,2017,310000\n2019,2018,1\n"
    stock = shigen.read_stock(with_table(tmp_path, text, archived=True))
    archived = pd.read_csv(FROZEN / "archive/2019/summary/headline.csv")
    current = rerun(stock.folder, stock.written, stock.data)
    advice = changes.past_advice(stock, current).groupby("assessment_year")
    assert advice.get_group(2018).to_numpy().tolist() == [[2018, "ssb_t", 2017, 310_000]]
    assert advice.get_group(2019).iloc[:, 1:].to_numpy().tolist() == archived.to_numpy().tolist()
    assert len(advice.get_group(2020)) == len(current.headline)


@pytest.mark.slow
def test_a_first_year_has_its_appendix_and_the_next_year_keeps_the_typed_rows(sandbox):
    folder = with_table(sandbox.root / "data", LAYOUTS["a column for each quantity"])
    few = {"recruitment__replicates": 10, "vpa__retrospective__peels": 1}
    edit_settings(folder, changes={}, documents=["annual"], **few)
    assert "ssb_t: assessments 2018, in トン" in sandbox.run(f"check {folder.name} --show")
    sandbox.run("build")
    totals = sandbox.result(folder.name, "changes/totals").set_index("quantity")
    ssb = sandbox.result(folder.name, "vpa/by_year").set_index("year")["ssb_t"]
    assert totals["before"].to_dict() == {"ssb_t": 310e3, "abc_t": 110e3, "same_year_ssb_t": 310e3}
    assert totals.loc["same_year_ssb_t", "after"] == pytest.approx(ssb[2017])
    text = sandbox.text(folder.name)
    assert "2018年度評価の値は当時の報告から転記した" in text
    assert "入力データに修正はない" not in text  # nothing is known of that year's inputs
    assert re.search(r"2018年度\W+300\W+310\W+\(320", text.replace("\\", ""))
    assert "cannot be split" in sandbox.run(f"diff {folder.name}")
    sandbox.run(f"next-year {folder.name}")
    assert set(past_assessments(shigen.read_stock(folder))["assessment_year"]) == {2018, 2020}


def test_a_table_that_nothing_shows_is_pointed_out(tmp_path):
    folder = with_table(tmp_path, LAYOUTS["a column for each quantity"])
    edit_settings(folder, changes={})
    assert input_checks(shigen.read_stock(folder)) == []
    edit_settings(folder, changes=None)
    (check,) = input_checks(shigen.read_stock(folder))
    assert (check.name, check.critical, check.caveat) == ("past_unused", False, "")
    assert "past.csv" in check.message and "`changes: {}`" in check.message
